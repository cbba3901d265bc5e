"""A backtest and the forecast's record, in sentences, tables and charts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macsim.arrivals.outlook import arrival_futures
from macsim.language import formats, joined, marktr, tr, trc, trn
from macsim.reading.residents import ALL_ISLANDS, Reported
from macsim.reports.kit import style, words
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, day, percent, span
from macsim.reports.past.outlook import REAL
from macsim.reports.plan.run_tables import period_columns
from macsim.runs.estimates import estimate
from macsim.runs.money import SPENDING
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.checks import name_key
from macsim.studies.backtest import Backtest

WITHOUT_EVENTS = marktr("A backtest replays what really happened, so it leaves your events out.")
_SLIGHT = 0.005
# A 90% range that holds less often than this is called too narrow.
_POOR_COVERAGE = 0.8
_AMPLE_COVERAGE = 0.97
_FEW_STARTS = 10
_WIDE_SCALE = 100
_RANGES = {
    "drifting": marktr("The drifting forecast's 90% range"),
    "persistent": marktr("The persistent forecast's 90% range"),
    "independent": marktr("The independent forecast's 90% range"),
}
# For each kind of forecast: too narrow, untried, wide, and about right.
_VERDICTS = {
    "drifting": (
        marktr("The drifting forecast's range has been too narrow, so the real risk is wider."),
        marktr("The drifting forecast's range has had too few trials to judge."),
        marktr("The drifting forecast's range has been on the wide side."),
        marktr("The drifting forecast's range has been about right."),
    ),
    "persistent": (
        marktr("The persistent forecast's range has been too narrow, so the real risk is wider."),
        marktr("The persistent forecast's range has had too few trials to judge."),
        marktr("The persistent forecast's range has been on the wide side."),
        marktr("The persistent forecast's range has been about right."),
    ),
    "independent": (
        marktr("The independent forecast's range has been too narrow, so the real risk is wider."),
        marktr("The independent forecast's range has had too few trials to judge."),
        marktr("The independent forecast's range has been on the wide side."),
        marktr("The independent forecast's range has been about right."),
    ),
}


def _weeks(result: Backtest) -> str:
    return words.weeks(result.plan.arrivals.shape[1] * result.fit.weeks_per_period)


def headline(result: Backtest) -> str:
    ours, theirs = (run.estimate("cost").mean for run in (result.plan, result.standing_rule))
    peak = about(result.plan.without_place.max())
    values = {"weeks": _weeks(result), "start": result.start, "peak": peak}
    if abs(ours - theirs) <= _SLIGHT * theirs:
        return tr(
            "In the {weeks} from {start}, the plan would have scored about the same as the "
            "standing rule, with {peak} people without a place at the peak.",
            **values,
        )
    if not theirs:
        return tr(
            "In the {weeks} from {start}, the plan would have scored worse than the "
            "standing rule, with {peak} people without a place at the peak.",
            **values,
        )
    if ours > 3 * theirs:
        return tr(
            "In the {weeks} from {start}, the plan would have scored {times} times as badly as the "
            "standing rule, with {peak} people without a place at the peak.",
            times=about(ours / theirs),
            **values,
        )
    if ours > theirs:
        return tr(
            "In the {weeks} from {start}, the plan would have scored {percent} worse than the "
            "standing rule, with {peak} people without a place at the peak.",
            percent=percent(ours / theirs - 1),
            **values,
        )
    return tr(
        "In the {weeks} from {start}, the plan would have scored {percent} better than the "
        "standing rule, with {peak} people without a place at the peak.",
        percent=percent(1 - ours / theirs),
        **values,
    )


def forecast_verdict(result: Backtest) -> str:
    run, window = result.plan, result.fit.window
    real, periods = int(run.arrivals.sum()), run.arrivals.shape[1]
    total = estimate(arrival_futures(run.scenario, run.setup.seed)[:, :periods].sum(axis=1))
    values = {"real": real, "range": span(total.p05, total.p95)}
    if real < total.p05:
        verdict = tr("{real} people arrived, below the forecast's 90% range of {range}.", **values)
    elif real > total.p95:
        verdict = tr("{real} people arrived, above the forecast's 90% range of {range}.", **values)
    else:
        verdict = tr("{real} people arrived, within the forecast's 90% range of {range}.", **values)
    return joined(
        verdict,
        tr(
            "It was fitted only on {first} to {last}.", first=window.first_day, last=window.last_day
        ),
    )


def cautions(result: Backtest, scenario: Scenario) -> list[str]:
    found = [tr(WITHOUT_EVENTS)] if scenario.events else []
    if scenario.start != result.start:
        found.append(
            tr(
                "The sites begin with the scenario's residents and places, not those of {start}.",
                start=result.start,
            )
        )
    if result.plan.arrivals.shape[1] < scenario.periods - 1:
        found.append(
            tr(
                "The known history ends after {weeks}, so the plan pays for places whose benefit "
                "is not counted.",
                weeks=_weeks(result),
            )
        )
    return found


def outcomes(result: Backtest) -> Grid:
    runs = (result.plan, result.standing_rule, result.myopic)
    rows = [
        [
            f"{tr(measure.label)} ({tr(measure.unit)})",
            *(formats.fixed(run.estimate(key).mean) for run in runs),
            formats.fixed(result.bound) if key == "cost" else "",
        ]
        for key, measure in (words.MEASURES | words.EUROS).items()
        if key in result.plan.outcomes and key != SPENDING
    ]
    return Grid(["", *(tr(words.METHODS[run.method]) for run in runs), tr("Hindsight bound")], rows)


def crowding_chart(result: Backtest) -> Chart:
    scenario, traces, tables = result.plan.scenario, [], []
    for run in (result.plan, result.standing_rule):
        name, (people,) = words.METHODS[run.method], run.without_place
        look = style.METHOD_LOOKS[run.method]
        traces.append(style.line(style.times(scenario, len(people)), people, tr(name), look))
        columns = {"series": name} | period_columns(run) | {"without_place": people}
        tables.append(pd.DataFrame(columns))
    figure = style.figure(
        traces,
        300,
        xaxis=style.time_axis(scenario),
        yaxis=style.count_axis(tr("People without a place")),
        hovermode="x unified",
    )
    title = tr("People without a place, on the real arrivals")
    return Chart("backtest", title, "", figure, pd.concat(tables, ignore_index=True))


def against_reported(result: Backtest, reports: Sequence[Reported]) -> Grid:
    """Reports that fall within the replay, beside its residents, interpolated to the day."""
    sites, length = result.plan.scenario.sites, 7 * result.fit.weeks_per_period
    groups = {name_key(site.name): [index] for index, site in enumerate(sites)}
    groups[name_key(ALL_ISLANDS)] = [index for index, site in enumerate(sites) if not site.mainland]
    names = {name_key(site.name): site_name(site) for site in sites}
    runs, rows = (result.plan, result.standing_rule), []
    for report in reports:
        at, group = (report.day - result.start).days / length, groups.get(name_key(report.site))
        if group and 0 <= at <= result.plan.arrivals.shape[1]:
            name = names.get(name_key(report.site)) or tr("All islands")
            rows.append([day(report.day), name, formats.number(report.residents)])
            for run in runs:
                residents = run.ledger.centres["residents"][0][:, group].sum(axis=1)
                rows[-1].append(formats.fixed(np.interp(at, np.arange(len(residents)), residents)))
    header = [tr("Date"), tr("Site"), trc("residents", "Reported")]
    return Grid([*header, *(tr(words.METHODS[run.method]) for run in runs)], rows)


def _held(record: pd.DataFrame) -> float:
    return float(record["real"].between(record["p05"], record["p95"]).mean())


def _longest(record: pd.DataFrame, kind: str) -> pd.DataFrame:
    longest = record[record["weeks"] == record["weeks"].max()]
    return pd.DataFrame(longest[longest["forecast"] == kind])


def own_record(record: pd.DataFrame, kind: str) -> str:
    """The record of one kind of forecast, over the longest span."""
    part = _longest(record, kind)
    held, (narrow, untried, wide, right) = _held(part), _VERDICTS[kind]
    verdict = untried if len(part) < _FEW_STARTS else wide if held > _AMPLE_COVERAGE else right
    return joined(
        tr(narrow if held < _POOR_COVERAGE else verdict),
        tr(
            "It should hold the next {weeks} weeks' arrivals 90% of the time.",
            weeks=record["weeks"].max(),
        ),
        trn(
            "On {count} past start date in this series, it did {percent} of the time.",
            "On {count} past start dates in this series, it did {percent} of the time.",
            len(part),
            percent=percent(held),
        ),
    )


def coverage_sentence(record: pd.DataFrame) -> str:
    held = {kind: _held(_longest(record, kind)) for kind in _RANGES}
    sentence = trn(
        "Over {count} start date, the next {weeks} weeks' arrivals fell within the forecast's 90% "
        "range {drifting} of the time with drift, {persistent} with persistence, and "
        "{independent} with neither.",
        "Over {count} start dates, the next {weeks} weeks' arrivals fell within the forecast's 90% "
        "range {drifting} of the time with drift, {persistent} with persistence, and "
        "{independent} with neither.",
        len(_longest(record, "drifting")),
        weeks=record["weeks"].max(),
        drifting=percent(held["drifting"]),
        persistent=percent(held["persistent"]),
        independent=percent(held["independent"]),
    )
    if max(held.values()) < _POOR_COVERAGE:
        return joined(sentence, tr("The real risk is wider than any of them says."))
    return sentence


def _trial_name(weeks: str, kind: str) -> str:
    return {
        "drifting": tr("{weeks}, drifting", weeks=weeks),
        "persistent": tr("{weeks}, persistent", weeks=weeks),
        "independent": tr("{weeks}, independent", weeks=weeks),
    }[kind]


def coverage_table(record: pd.DataFrame) -> Grid:
    rows = [
        [
            _trial_name(words.weeks(part["weeks"].max()), str(kind)),
            formats.number(len(part)),
            percent(_held(part)),
            percent((part["real"] > part["p95"]).mean()),
            percent((part["real"] < part["p05"]).mean()),
        ]
        for _, of_span in record.groupby("weeks")
        for kind, part in of_span.groupby("forecast", sort=False)
    ]
    header = [tr("Total over"), tr("Start dates"), tr("Within the range")]
    return Grid([*header, trc("a range", "Above"), trc("a range", "Below")], rows)


def coverage_chart(record: pd.DataFrame, kind: str) -> Chart:
    part = _longest(record, kind)
    note = tr(
        "Neighbouring start dates share most of their weeks, so they are not separate trials."
    )
    starts = list(part["start"])
    named = {"name": tr(_RANGES[kind]), "showlegend": True}
    scale = {}
    if 0 < _WIDE_SCALE * part[["real", "p05"]].to_numpy().min() < part["p95"].max():
        scale = {"type": "log", "dtick": 1}
        note = joined(note, tr("Each gridline is ten times the last."))
    figure = style.figure(
        [
            style.band(starts, part["p05"], part["p95"], style.faint(style.BLUE), **named),
            style.line(starts, part["real"], tr("Arrived"), REAL),
        ],
        xaxis=style.axis(tr("Start date"), showgrid=False, hoverformat="%b %Y"),
        yaxis=style.count_axis(
            tr("People in the next {weeks} weeks", weeks=record["weeks"].max()), **scale
        ),
    )
    title = tr("Real arrivals against each date's 90% range")
    return Chart("coverage", title, note, figure, record)
