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
from macsim.reports.past.history import REAL
from macsim.reports.plan.plan_charts import plan_against_myopic
from macsim.runs.estimates import estimate
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.checks import name_key
from macsim.studies.backtest import Backtest

_KINDS = {True: "With persistence", False: "Without persistence"}
_SLIGHT = 0.005
_WIDE_SCALE = 100
# A 90% range that holds less often than this is called too narrow.
_POOR_COVERAGE = 0.8


def _weeks(result: Backtest) -> str:
    return count(result.plan.arrivals.shape[1] * result.fit.weeks_per_period, "week")


def headline(result: Backtest) -> str:
    ours, theirs = (run.estimate("cost").mean for run in (result.plan, result.myopic))
    if abs(ours - theirs) <= _SLIGHT * theirs:
        verdict = "about the same as"
    elif ours > 3 * theirs:
        verdict = f"{about(ours / theirs)} times as much as" if theirs else "more than"
    else:
        verdict = f"{percent(abs(ours / theirs - 1))} {'less' if ours < theirs else 'more'} than"
    return (
        f"In the {_weeks(result)} from {day(result.start)}, the plan would have cost {verdict} the "
        f"myopic rule, with {about(result.plan.without_place.max())} people without a place at "
        "the peak."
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
    found = []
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
    runs = (result.plan, result.myopic)
    rows = [
        [
            f"{measure.label} ({measure.unit})",
            *(f"{run.estimate(key).mean:,.0f}" for run in runs),
            f"{result.bound:,.0f}" if key == "cost" else "",
        ]
        for key, measure in words.MEASURES.items()
    ]
    return Grid(["", *(words.METHODS[run.method] for run in runs), "Hindsight bound"], rows)


def crowding_chart(result: Backtest) -> Chart:
    chart = plan_against_myopic(result.plan, result.myopic, bands=False)
    chart.figure.update_traces(hovertemplate="%{y:,.0f}").update_layout(height=300)
    data = chart.data.drop(columns=["p05", "p95"]).rename(columns={"mean": "without_place"})
    title = "People without a place, on the real arrivals"
    return chart._replace(name="backtest", title=title, note="", data=data)


def against_reported(result: Backtest, reports: Sequence[Reported]) -> Grid:
    """Reports that fall within the replay, beside its residents, interpolated to the day."""
    sites, length = result.plan.scenario.sites, 7 * result.fit.weeks_per_period
    groups = {name_key(site.name): [index] for index, site in enumerate(sites)}
    groups[name_key(ALL_ISLANDS)] = [index for index, site in enumerate(sites) if not site.mainland]
    rows = []
    for report in reports:
        at, group = (report.day - result.start).days / length, groups.get(name_key(report.site))
        if group and 0 <= at <= result.plan.arrivals.shape[1]:
            rows.append([day(report.day), report.site, f"{report.residents:,}"])
            for run in (result.plan, result.myopic):
                residents = run.ledger.centres["residents"][0][:, group].sum(axis=1)
                rows[-1].append(f"{np.interp(at, np.arange(len(residents)), residents):,.0f}")
    return Grid(["Date", "Site", "Reported", words.METHODS["adp"], words.METHODS["myopic"]], rows)


def _inside(record: pd.DataFrame) -> "pd.Series[bool]":
    return record["real"].between(record["p05"], record["p95"])


def _longest(record: pd.DataFrame, persistence: bool) -> pd.DataFrame:
    longest = record[record["weeks"] == record["weeks"].max()]
    return pd.DataFrame(longest[longest["persistence"] == persistence])


def coverage_sentence(record: pd.DataFrame) -> str:
    persistent, independent = (_inside(_longest(record, kind)) for kind in _KINDS)
    sentence = (
        f"Over {count(len(persistent), 'start date')}, the next {record['weeks'].max()} weeks' "
        f"arrivals fell within the forecast's 90% range {percent(persistent.mean())} of the time "
        f"with persistence, and {percent(independent.mean())} without."
    )
    if max(persistent.mean(), independent.mean()) < _POOR_COVERAGE:
        return f"{sentence} The real risk is wider than either says."
    return sentence


def coverage_table(record: pd.DataFrame) -> Grid:
    rows = [
        [
            f"{weeks} weeks, {_KINDS[persistence].lower()}",
            f"{len(part):,}",
            percent(_inside(part).mean()),
            percent((part["real"] > part["p95"]).mean()),
            percent((part["real"] < part["p05"]).mean()),
        ]
        for weeks, of_span in record.groupby("weeks")
        for persistence in _KINDS
        for part in [of_span[of_span["persistence"] == persistence]]
    ]
    return Grid(["Total over", "Start dates", "Within the range", "Above", "Below"], rows)


def coverage_chart(record: pd.DataFrame) -> Chart:
    traces = []
    for (persistence, name), colour in zip(_KINDS.items(), (style.BLUE, style.ORANGE), strict=True):
        part = _longest(record, persistence)
        starts, edge = list(part["start"]), {"color": colour, "width": 1, "dash": "dot"}
        look = {} if persistence else {"mode": "lines", "line": edge}
        band = style.band(starts, part["p05"], part["p95"], style.faint(colour), name=name)
        traces.append(band | look | {"showlegend": True})
    traces.append(style.line(starts, part["real"], "Arrived", REAL))
    note = "Neighbouring start dates share most of their weeks, so they are not separate trials."
    scale = {}
    if 0 < _WIDE_SCALE * part[["real", "p05"]].to_numpy().min() < part["p95"].max():
        scale, note = {"type": "log", "dtick": 1}, f"{note} Each gridline is ten times the last."
    figure = style.figure(
        traces,
        xaxis=style.axis("Start date", showgrid=False, hoverformat="%b %Y"),
        yaxis=style.count_axis(f"People in the next {record['weeks'].max()} weeks", **scale),
    )
    return Chart("coverage", "Real arrivals against each date's 90% range", note, figure, record)
