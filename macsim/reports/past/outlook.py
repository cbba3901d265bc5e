"""What a forecast says is to come, in sentences, tables and a fan."""

import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.fit import Fit
from macsim.arrivals.outlook import arrival_futures, forecast_alone, without_persistence
from macsim.engine.model import Ints
from macsim.language import formats, joined, marktr, tr, trc
from macsim.reports.kit import style
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart, Look
from macsim.reports.kit.words import about, horizon, percent, span, weeks
from macsim.runs.estimates import Estimate, estimate
from macsim.scenario.editing import change
from macsim.scenario.schema import Arrivals, Scenario
from macsim.scenario.setup import SEED

REAL = Look(style.GREY)
FORECAST = Look(style.BLUE, "dash")
_PERCENTILES = {"p05": 5, "p95": 95, "p25": 25, "median": 50, "p75": 75}
# A longer past would squeeze the fan into a corner.
_YEARS_DRAWN = 3
# The axis reaches at most this far above the band for half of the futures.
_HEADROOM = 1.6
_WITH_DRIFT = (
    marktr("With drift, the range for the peak of people without a place is about as wide."),
    marktr("With drift, the range for the peak of people without a place is narrower."),
    marktr("With drift, the range for the peak of people without a place is wider."),
    marktr(
        "With drift, the range for the peak of people without a place is {times} times as wide."
    ),
)
_WITH_PERSISTENCE = (
    marktr("With persistence, the range for the peak of people without a place is about as wide."),
    marktr("With persistence, the range for the peak of people without a place is narrower."),
    marktr("With persistence, the range for the peak of people without a place is wider."),
    marktr(
        "With persistence, the range for the peak of people without a place is {times} "
        "times as wide."
    ),
)


def _total(scenario: Scenario) -> Estimate:
    return estimate(arrival_futures(scenario).sum(axis=1))


def headline(scenario: Scenario, fit: Fit, start: dt.date) -> str:
    total = _total(forecast_alone(scenario, fit, start))
    sentence = tr(
        "Expect about {median} arrivals in the {weeks} from {start}.",
        median=about(total.median),
        weeks=horizon(scenario),
        start=start,
    )
    if about(total.p90) == about(total.median):
        return sentence
    return joined(
        sentence, tr("There is a 1 in 10 chance of over {arrivals}.", arrivals=about(total.p90))
    )


def in_numbers(scenario: Scenario, fit: Fit, start: dt.date) -> str:
    total = _total(forecast_alone(scenario, fit, start))
    sentences = [
        tr(
            "Over {weeks}, {half} people arrive in half of the futures, and {most} in 9 out of 10.",
            weeks=horizon(scenario),
            half=span(total.p25, total.p75),
            most=span(total.p05, total.p95),
        ),
        tr(
            "The average is {mean} (95% interval {interval}).",
            mean=about(total.mean),
            interval=span(total.ci_low, total.ci_high),
        ),
    ]
    if carry_over := fit.arrivals_from(start).carry_over:
        sentences.append(
            tr(
                "Surprises last: if a period brings 10% more people than expected, later ones are "
                "expected to bring about {rise}% more.",
                rise=formats.fixed(100 * (1.1**carry_over - 1), 1),
            )
        )
    return joined(*sentences)


def levels_table(arrivals: Arrivals) -> Grid:
    people = (
        tr("People in a period, before the season")
        if arrivals.seasonality
        else tr("People in a period")
    )
    header = [tr("Level"), people, tr("Chance")]
    rows = []
    for index, level in enumerate(arrivals.levels):
        name = tr("Level {number}", number=index + 1)
        if arrivals.current == index + 1:
            name = tr("Level {number} (the latest)", number=index + 1)
        rows.append([name, formats.number(level), percent(arrivals.probabilities[index])])
        if arrivals.transitions:
            rows[-1].append(percent(arrivals.transitions[index][index]))
    return Grid(header + [tr("Chance that it stays")] * bool(arrivals.transitions), rows)


def fan_chart(scenario: Scenario, fit: Fit, start: dt.date, real: Ints, seed: int = SEED) -> Chart:
    """The window, the forecast from `start`, and any `real` totals that followed."""
    period = dt.timedelta(weeks=fit.weeks_per_period)
    futures = arrival_futures(forecast_alone(scenario, fit, start), seed)
    before = [fit.next_day - back * period for back in range(len(fit.totals), 0, -1)]
    after = [start + ahead * period for ahead in range(futures.shape[1])]
    past = pd.DataFrame(
        {"period_start": before + after[: len(real)], "arrivals": [*fit.totals.round(), *real]}
    )
    ahead = pd.DataFrame(
        {"period_start": after, "forecast_mean": futures.mean(axis=0)}
        | {name: np.percentile(futures, rank, axis=0) for name, rank in _PERCENTILES.items()}
    )
    drawn = past[past["period_start"] >= fit.next_day - dt.timedelta(365 * _YEARS_DRAWN)]
    highest = ahead["p95"].max()
    top = 1.05 * np.nanmax([*drawn["arrivals"], min(highest, _HEADROOM * ahead["p75"].max()), 10])
    note = joined(
        tr("The window's last {years} years are drawn.", years=_YEARS_DRAWN)
        if len(drawn) < len(past)
        else "",
        tr("The pale band goes on up to {highest}.", highest=about(highest))
        if highest > top
        else "",
        tr("Your events are left out.") if scenario.events else "",
    )
    # Periods between the window and the start break the line.
    unseen = [(fit.next_day, np.nan)] if start - fit.next_day >= period else []
    days, arrived = zip(*sorted([*drawn.itertuples(index=False), *unseen]), strict=True)
    bands = [
        style.band(after, ahead[low], ahead[high], style.faint(style.BLUE, shade), name=name)
        | {"showlegend": True}
        for low, high, shade, name in (
            ("p05", "p95", 0.14, tr("9 futures out of 10")),
            ("p25", "p75", 0.3, tr("Half of the futures")),
        )
    ]
    figure = style.figure(
        [
            *bands,
            style.line(after, ahead["median"], tr("Middle forecast"), FORECAST),
            style.line(days, arrived, tr("Arrived"), REAL),
        ],
        300,
        xaxis=style.axis(showgrid=False, hoverformat="%-d %b %Y"),
        yaxis=style.count_axis(
            tr("People in {weeks}", weeks=weeks(fit.weeks_per_period)), range=[0, top]
        ),
        hovermode="x unified",
        legend_traceorder="reversed",
    )
    return Chart(
        "history-and-forecast",
        tr("Arrivals, and the forecast after them"),
        note,
        figure,
        past.merge(ahead, how="outer", on="period_start"),
    )


def independent(scenario: Scenario) -> Scenario:
    """The same levels, with neither drift nor persistence."""
    return change(without_persistence(scenario), {"arrivals.carry_over": 0})


def memory_risk(scenario: Scenario, *peaks: Estimate) -> str:
    """`peaks` are the scenario's own, and those of independent periods."""
    drifts = scenario.arrivals.carry_over
    same, narrower, wider, times = _WITH_DRIFT if drifts else _WITH_PERSISTENCE
    width, other = (peak.p95 - peak.p05 for peak in peaks)
    if width == other or abs(width - other) < 0.05 * other:
        return tr(same)
    if width < other:
        return tr(narrower)
    return tr(times, times=formats.fixed(width / other, 1)) if other else tr(wider)


def risk_table(scenario: Scenario, *peaks: Estimate) -> Grid:
    totals = _total(scenario), _total(independent(scenario))
    measures = (
        (tr("People arriving in {weeks}", weeks=horizon(scenario)), totals),
        (tr("Peak without a place"), peaks),
    )
    rows = [[name, *(span(x.p05, x.p95) for x in pair)] for name, pair in measures]
    header = [
        tr("In 9 futures out of 10"),
        tr("With drift") if scenario.arrivals.carry_over else tr("With persistence"),
        trc("drift or persistence", "Without"),
    ]
    return Grid(header, rows)
