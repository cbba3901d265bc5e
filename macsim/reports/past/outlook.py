"""What a forecast says is to come, in sentences, tables and a fan."""

import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.fit import Fit
from macsim.arrivals.outlook import arrival_futures, forecast_alone, without_persistence
from macsim.engine.model import Ints
from macsim.reports.kit import style
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart, Look
from macsim.reports.kit.words import about, count, day, horizon, percent, span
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


def _total(scenario: Scenario) -> Estimate:
    return estimate(arrival_futures(scenario).sum(axis=1))


def headline(scenario: Scenario, fit: Fit, start: dt.date) -> str:
    total = _total(forecast_alone(scenario, fit, start))
    sentence = (
        f"Expect about {about(total.median)} arrivals in the {horizon(scenario)} from {day(start)}."
    )
    if about(total.p90) == about(total.median):
        return sentence
    return f"{sentence} There is a 1 in 10 chance of over {about(total.p90)}."


def in_numbers(scenario: Scenario, fit: Fit, start: dt.date) -> str:
    total = _total(forecast_alone(scenario, fit, start))
    sentence = (
        f"Over {horizon(scenario)}, {span(total.p25, total.p75)} people arrive in half of the "
        f"futures, and {span(total.p05, total.p95)} in 9 out of 10. "
        f"The average is {about(total.mean)} "
        f"(95% interval {span(total.ci_low, total.ci_high)})."
    )
    if carry_over := fit.arrivals_from(start).carry_over:
        return (
            f"{sentence} Surprises last: if a period brings 10% more people than expected, "
            f"later ones are expected to bring about {100 * (1.1**carry_over - 1):.1f}% more."
        )
    return sentence


def levels_table(arrivals: Arrivals) -> Grid:
    period = "a period, before the season" if arrivals.seasonality else "a period"
    header = ["Level", f"People in {period}", "Chance"]
    rows = []
    for index, level in enumerate(arrivals.levels):
        name = f"Level {index + 1}{' (the latest)' if arrivals.current == index + 1 else ''}"
        rows.append([name, f"{level:,}", percent(arrivals.probabilities[index])])
        if arrivals.transitions:
            rows[-1].append(percent(arrivals.transitions[index][index]))
    return Grid(header + ["Chance that it stays"] * bool(arrivals.transitions), rows)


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
    notes = {
        f"The window's last {_YEARS_DRAWN} years are drawn.": len(drawn) < len(past),
        f"The pale band goes on up to {about(highest)}.": highest > top,
        "Your events are left out.": bool(scenario.events),
    }
    # Periods between the window and the start break the line.
    unseen = [(fit.next_day, np.nan)] if start - fit.next_day >= period else []
    days, arrived = zip(*sorted([*drawn.itertuples(index=False), *unseen]), strict=True)
    bands = [
        style.band(after, ahead[low], ahead[high], style.faint(style.BLUE, shade), name=name)
        | {"showlegend": True}
        for low, high, shade, name in (
            ("p05", "p95", 0.14, "9 futures out of 10"),
            ("p25", "p75", 0.3, "Half of the futures"),
        )
    ]
    figure = style.figure(
        [
            *bands,
            style.line(after, ahead["median"], "Middle forecast", FORECAST),
            style.line(days, arrived, "Arrived", REAL),
        ],
        300,
        xaxis=style.axis(showgrid=False, hoverformat="%-d %b %Y"),
        yaxis=style.count_axis(f"People in {count(fit.weeks_per_period, 'week')}", range=[0, top]),
        hovermode="x unified",
        legend_traceorder="reversed",
    )
    return Chart(
        "history-and-forecast",
        "Arrivals, and the forecast after them",
        " ".join(note for note, applies in notes.items() if applies),
        figure,
        past.merge(ahead, how="outer", on="period_start"),
    )


def independent(scenario: Scenario) -> Scenario:
    """The same levels, with neither drift nor persistence."""
    return change(without_persistence(scenario), {"arrivals.carry_over": 0})


def _memory(scenario: Scenario) -> str:
    return "drift" if scenario.arrivals.carry_over else "persistence"


def _wider(ours: Estimate, plain: Estimate) -> str:
    width, other = ours.p95 - ours.p05, plain.p95 - plain.p05
    if not other or abs(width / other - 1) < 0.05:
        return "wider" if width > 1.05 * other else "about as wide"
    return f"{width / other:.1f} times as wide" if width > other else "narrower"


def memory_risk(scenario: Scenario, *peaks: Estimate) -> str:
    """`peaks` are the scenario's own, and those of independent periods."""
    return (
        f"With {_memory(scenario)}, the range for the peak of people without a place is "
        f"{_wider(*peaks)}."
    )


def risk_table(scenario: Scenario, *peaks: Estimate) -> Grid:
    totals = _total(scenario), _total(independent(scenario))
    measures = {f"People arriving in {horizon(scenario)}": totals, "Peak without a place": peaks}
    rows = [[name, *(span(x.p05, x.p95) for x in pair)] for name, pair in measures.items()]
    return Grid(["In 9 futures out of 10", f"With {_memory(scenario)}", "Without"], rows)
