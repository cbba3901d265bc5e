"""A backtest and the forecast's record, in sentences, tables and charts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macsim.arrivals.outlook import arrival_futures
from macsim.reading.residents import ALL_ISLANDS, Reported
from macsim.reports.kit import style, words
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, count, day, percent, span
from macsim.reports.past.outlook import REAL
from macsim.reports.plan.run_tables import period_columns
from macsim.runs.estimates import estimate
from macsim.runs.money import SPENDING
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.checks import name_key
from macsim.studies.backtest import Backtest

WITHOUT_EVENTS = "A backtest replays what really happened, so it leaves your events out."
_SLIGHT = 0.005
# A 90% range that holds less often than this is called too narrow.
_POOR_COVERAGE = 0.8
_AMPLE_COVERAGE = 0.97
_FEW_STARTS = 10
_WIDE_SCALE = 100
_OVERLAP = "Neighbouring start dates share most of their weeks, so they are not separate trials."


def _weeks(result: Backtest) -> str:
    return count(result.plan.arrivals.shape[1] * result.fit.weeks_per_period, "week")


def headline(result: Backtest) -> str:
    ours, theirs = (run.estimate("cost").mean for run in (result.plan, result.standing_rule))
    if abs(ours - theirs) <= _SLIGHT * theirs:
        verdict = "about the same as"
    elif ours > 3 * theirs:
        verdict = f"{about(ours / theirs)} times as badly as" if theirs else "worse than"
    else:
        verdict = f"{percent(abs(ours / theirs - 1))} {'better' if ours < theirs else 'worse'} than"
    return (
        f"In the {_weeks(result)} from {day(result.start)}, the plan would have scored {verdict} "
        f"the standing rule, with {about(result.plan.without_place.max())} people without a place "
        "at the peak."
    )


def forecast_verdict(result: Backtest) -> str:
    run, window = result.plan, result.fit.window
    real, periods = int(run.arrivals.sum()), run.arrivals.shape[1]
    total = estimate(arrival_futures(run.scenario, run.setup.seed)[:, :periods].sum(axis=1))
    side = "below" if real < total.p05 else "above" if real > total.p95 else "within"
    return (
        f"{real:,} people arrived, {side} the forecast's 90% range of "
        f"{span(total.p05, total.p95)}. It was fitted only on {day(window.first_day)} to "
        f"{day(window.last_day)}."
    )


def cautions(result: Backtest, scenario: Scenario) -> list[str]:
    found = [WITHOUT_EVENTS] if scenario.events else []
    if scenario.start != result.start:
        found.append(
            f"The sites begin with the scenario's residents and places, not those of "
            f"{day(result.start)}."
        )
    if result.plan.arrivals.shape[1] < scenario.periods - 1:
        found.append(
            f"The known history ends after {_weeks(result)}, so the plan pays for places whose "
            "benefit is not counted."
        )
    return found


def outcomes(result: Backtest) -> Grid:
    runs = (result.plan, result.standing_rule, result.myopic)
    rows = [
        [
            f"{measure.label} ({measure.unit})",
            *(f"{run.estimate(key).mean:,.0f}" for run in runs),
            f"{result.bound:,.0f}" if key == "cost" else "",
        ]
        for key, measure in (words.MEASURES | words.EUROS).items()
        if key in result.plan.outcomes and key != SPENDING
    ]
    return Grid(["", *(words.METHODS[run.method] for run in runs), "Hindsight bound"], rows)


def crowding_chart(result: Backtest) -> Chart:
    scenario, traces, tables = result.plan.scenario, [], []
    for run in (result.plan, result.standing_rule):
        name, (people,) = words.METHODS[run.method], run.without_place
        look = style.METHOD_LOOKS[run.method]
        traces.append(style.line(style.times(scenario, len(people)), people, name, look))
        columns = {"series": name} | period_columns(run) | {"without_place": people}
        tables.append(pd.DataFrame(columns))
    figure = style.figure(
        traces,
        300,
        xaxis=style.time_axis(scenario),
        yaxis=style.count_axis("People without a place"),
        hovermode="x unified",
    )
    title = "People without a place, on the real arrivals"
    return Chart("backtest", title, "", figure, pd.concat(tables, ignore_index=True))


def against_reported(result: Backtest, reports: Sequence[Reported]) -> Grid:
    """Reports that fall within the replay, beside its residents, interpolated to the day."""
    sites, length = result.plan.scenario.sites, 7 * result.fit.weeks_per_period
    groups = {name_key(site.name): [index] for index, site in enumerate(sites)}
    groups[name_key(ALL_ISLANDS)] = [index for index, site in enumerate(sites) if not site.mainland]
    runs, rows = (result.plan, result.standing_rule), []
    for report in reports:
        at, group = (report.day - result.start).days / length, groups.get(name_key(report.site))
        if group and 0 <= at <= result.plan.arrivals.shape[1]:
            rows.append([day(report.day), report.site, f"{report.residents:,}"])
            for run in runs:
                residents = run.ledger.centres["residents"][0][:, group].sum(axis=1)
                rows[-1].append(f"{np.interp(at, np.arange(len(residents)), residents):,.0f}")
    return Grid(["Date", "Site", "Reported", *(words.METHODS[run.method] for run in runs)], rows)


def _held(record: pd.DataFrame) -> float:
    return float(record["real"].between(record["p05"], record["p95"]).mean())


def _longest(record: pd.DataFrame, kind: str) -> pd.DataFrame:
    longest = record[record["weeks"] == record["weeks"].max()]
    return pd.DataFrame(longest[longest["forecast"] == kind])


def own_record(record: pd.DataFrame, kind: str) -> str:
    """The record of one kind of forecast, over the longest span."""
    part = _longest(record, kind)
    held, verdict = _held(part), "has been about right"
    if held < _POOR_COVERAGE:
        verdict = "has been too narrow, so the real risk is wider"
    elif held > _AMPLE_COVERAGE:
        verdict = "has been on the wide side"
    if len(part) < _FEW_STARTS and held >= _POOR_COVERAGE:
        verdict = "has had too few trials to judge"
    return (
        f"The {kind} forecast's range {verdict}. It should hold the next "
        f"{record['weeks'].max()} weeks' arrivals 90% of the time. On "
        f"{count(len(part), 'past start date')} in this series, it did {percent(held)} of the time."
    )


def coverage_sentence(record: pd.DataFrame) -> str:
    drifting, persistent, independent = (
        _longest(record, kind) for kind in ("drifting", "persistent", "independent")
    )
    sentence = (
        f"Over {count(len(drifting), 'start date')}, the next {record['weeks'].max()} weeks' "
        f"arrivals fell within the forecast's 90% range {percent(_held(drifting))} of the time "
        f"with drift, {percent(_held(persistent))} with persistence, and "
        f"{percent(_held(independent))} with neither."
    )
    if max(map(_held, (drifting, persistent, independent))) < _POOR_COVERAGE:
        return f"{sentence} The real risk is wider than any of them says."
    return sentence


def coverage_table(record: pd.DataFrame) -> Grid:
    rows = [
        [
            f"{weeks} weeks, {kind}",
            f"{len(part):,}",
            percent(_held(part)),
            percent((part["real"] > part["p95"]).mean()),
            percent((part["real"] < part["p05"]).mean()),
        ]
        for weeks, of_span in record.groupby("weeks")
        for kind, part in of_span.groupby("forecast", sort=False)
    ]
    return Grid(["Total over", "Start dates", "Within the range", "Above", "Below"], rows)


def coverage_chart(record: pd.DataFrame, kind: str) -> Chart:
    part, note = _longest(record, kind), _OVERLAP
    starts = list(part["start"])
    named = {"name": f"The {kind} forecast's 90% range", "showlegend": True}
    scale = {}
    if 0 < _WIDE_SCALE * part[["real", "p05"]].to_numpy().min() < part["p95"].max():
        scale, note = {"type": "log", "dtick": 1}, f"{note} Each gridline is ten times the last."
    figure = style.figure(
        [
            style.band(starts, part["p05"], part["p95"], style.faint(style.BLUE), **named),
            style.line(starts, part["real"], "Arrived", REAL),
        ],
        xaxis=style.axis("Start date", showgrid=False, hoverformat="%b %Y"),
        yaxis=style.count_axis(f"People in the next {record['weeks'].max()} weeks", **scale),
    )
    return Chart("coverage", "Real arrivals against each date's 90% range", note, figure, record)
