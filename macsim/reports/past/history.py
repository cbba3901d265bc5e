"""A history and its fit, in sentences."""

import datetime as dt
from dataclasses import replace

import numpy as np

from macsim.arrivals.fit import Fit, has_seasons
from macsim.arrivals.series import History
from macsim.reading.history.layout import DATE_PARTS
from macsim.reading.history.reader import Reading
from macsim.reports.kit.words import count, day, listed
from macsim.reports.past.fit_cautions import doubts

_MOST_NAMED = 8


def understood(history: Reading) -> str:
    if not (layout := history.layout):
        return f"{extent(history)} It is a clean table, taken as it is."
    if layout.frame.across_from:
        return f"{extent(history)} The figures run across the columns."
    dates, counts = (
        [f"'{name}'" for name in layout.named(*roles)]
        for roles in (("date", *DATE_PARTS), ("count",))
    )
    counted = listed(counts) if len(counts) <= _MOST_NAMED else f"{len(counts)} columns"
    return f"{extent(history)} Dates are from {listed(dates)}, and counts from {counted}."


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


def warnings(fit: Fit, start: dt.date) -> list[str]:
    """The cautions that call for action. A one-off month has been dealt with already."""
    return doubts(replace(fit, stray_months=()), start)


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
