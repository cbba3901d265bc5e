"""A history and its forecast, in sentences and charts."""

import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.fit import Fit, has_seasons, with_forecast
from macsim.arrivals.outlook import arrival_futures, without_persistence
from macsim.arrivals.series import History
from macsim.engine.model import Ints
from macsim.reading.history.reader import Reading
from macsim.reports.kit import style
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart, Look
from macsim.reports.kit.words import about, count, day, horizon, listed, percent, span
from macsim.reports.past.fit_cautions import doubts
from macsim.runs.estimates import Estimate, estimate
from macsim.scenario.schema import Arrivals, Scenario

REAL = Look(style.GREY)
FORECAST = Look(style.BLUE, "dash")
_MOST_NAMED = 8
CHECK_THE_RANGE = (
    "The range assumes a future like the window. The backtest shows how often that held."
)


def understood(history: Reading) -> str:
    dates, *counts = (f"'{name}'" for name in history.columns)
    counted = listed(counts) if len(counts) <= _MOST_NAMED else f"{len(counts)} columns"
    return f"{extent(history)} Dates are from {dates}, and counts from {counted}."


def extent(history: History) -> str:
    unknown = int(np.isnan(history.counts).sum())
    steps = count(len(history.counts), history.step.name)
    return (
        f"{history.total:,} people in {steps}{f' ({unknown:,} unknown)' if unknown else ''}, "
        f"{day(history.first_day)} to {day(history.last_day)}."
    )


def shares(history: History) -> str:
    parts = [f"{site} {share:.1%}" for site, share in history.shares().items()]
    return f"Shares of arrivals: {', '.join(parts)}." if parts else ""


def fitted(fit: Fit) -> str:
    length = "week" if fit.weeks_per_period == 1 else f"{fit.weeks_per_period} weeks"
    return (
        f"From {day(fit.window.first_day)} to {day(fit.window.last_day)}, {fit.mean:,.0f} people "
        f"arrived in an average {length}."
    )


def fit_cautions(fit: Fit, start: dt.date | None = None) -> list[str]:
    window, days = fit.window, 7 * fit.weeks_per_period
    spare = len(window.daily()) % days
    cautions = {
        f"Periods are counted back from the window's end. The {count(spare, 'day')} left over "
        "count towards the average only.": spare and not fit.drifts,
        f"Each {window.step.name}'s count is spread evenly over its days, which smooths the "
        "periods and overstates persistence.": not fit.drifts
        and (window.step.months or days % window.step.days),
        "There is no seasonality: it needs three years, and periods of six weeks or less.": (
            not has_seasons(window, fit.weeks_per_period)
        ),
    }
    return doubts(fit, start) + [caution for caution, applies in cautions.items() if applies]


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


def wider(persistent: Estimate, independent: Estimate) -> str:
    """How the range with persistence compares with the range without."""
    width, plain = persistent.p95 - persistent.p05, independent.p95 - independent.p05
    if not plain or abs(width / plain - 1) < 0.05:
        return "wider" if width > 1.05 * plain else "about as wide"
    return f"{width / plain:.1f} times as wide" if width > plain else "narrower"


def arrival_totals(scenario: Scenario) -> tuple[Estimate, Estimate]:
    """Arrivals over the horizon, with the scenario's persistence and without."""
    persistent, independent = (
        estimate(arrival_futures(each).sum(axis=1))
        for each in (scenario, without_persistence(scenario))
    )
    return persistent, independent


def outlook(scenario: Scenario, fit: Fit) -> str:
    total, plain = arrival_totals(with_forecast(scenario, fit, fit.next_day))
    sentence = (
        f"The forecast expects about {about(total.mean)} in the {horizon(scenario)} after that: "
        f"{span(total.p05, total.p95)} in 9 futures out of 10."
    )
    if not fit.arrivals.transitions:
        return sentence
    return (
        f"{sentence} Without persistence it would say {span(plain.p05, plain.p95)}, "
        f"so persistence makes the range {wider(total, plain)}."
    )


def fan_chart(scenario: Scenario, fit: Fit, start: dt.date, real: Ints) -> Chart:
    """The window, the forecast from `start`, and any `real` totals that followed."""
    period = dt.timedelta(weeks=fit.weeks_per_period)
    futures = arrival_futures(with_forecast(scenario, fit, start))
    before = [fit.next_day - back * period for back in range(len(fit.totals), 0, -1)]
    after = [start + ahead * period for ahead in range(futures.shape[1])]
    low, high = np.percentile(futures, [5, 95], axis=0)
    past = pd.DataFrame(
        {"period_start": before + after[: len(real)], "arrivals": [*fit.totals.round(), *real]}
    )
    ahead = pd.DataFrame(
        {"period_start": after, "forecast_mean": futures.mean(axis=0), "p05": low, "p95": high}
    )
    fan = {"name": "9 futures out of 10", "showlegend": True}
    figure = style.figure(
        [
            style.band(after, low, high, style.faint(style.BLUE), **fan),
            style.line(list(past["period_start"]), past["arrivals"], "Arrived", REAL),
            style.line(after, ahead["forecast_mean"], "Forecast average", FORECAST),
        ],
        300,
        xaxis=style.axis(showgrid=False, hoverformat="%-d %b %Y"),
        yaxis=style.count_axis(f"People in {count(fit.weeks_per_period, 'week')}"),
        hovermode="x unified",
    )
    data = past.merge(ahead, how="outer", on="period_start")
    return Chart("history-and-forecast", "Arrivals, and the forecast after them", "", figure, data)


def persistence_risk(persistent: Estimate, independent: Estimate) -> str:
    return (
        "With persistence, the range for the peak of people without a place is "
        f"{wider(persistent, independent)}."
    )


def risk_table(scenario: Scenario, *peaks: Estimate) -> Grid:
    """`peaks` are with persistence, and without."""
    measures = {
        f"People arriving in {horizon(scenario)}": arrival_totals(scenario),
        "Peak without a place": peaks,
    }
    rows = [[name, *(span(x.p05, x.p95) for x in pair)] for name, pair in measures.items()]
    return Grid(["In 9 futures out of 10", "With persistence", "Without"], rows)
