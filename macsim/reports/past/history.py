"""A history and its fit, in sentences."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from macsim.arrivals.fit import Fit, has_seasons
from macsim.arrivals.series import History
from macsim.language import formats, joined, tr, trn
from macsim.reading.history.layout import DATE_PARTS
from macsim.reading.history.reader import Reading
from macsim.reading.history.reshape import quoted, shown
from macsim.reports.kit import words
from macsim.reports.past.fit_cautions import doubts

_MOST_NAMED = 8


def understood(history: Reading) -> str:
    if not (layout := history.layout):
        return joined(extent(history), tr("It is a clean table, taken as it is."))
    if layout.frame.across_from:
        return joined(extent(history), tr("The figures run across the columns."))
    dates, counts = (
        [quoted(name) for name in layout.named(*roles)]
        for roles in (("date", *DATE_PARTS), ("count",))
    )
    if len(counts) > _MOST_NAMED:
        counts = [trn("{count} column", "{count} columns", len(counts))]
    columns = tr("Dates are from {dates}, and counts from {counts}.", dates=dates, counts=counts)
    return joined(extent(history), columns)


def _extent(history: History) -> dict[str, object]:
    steps = history.step.times(len(history.counts))
    if unknown := int(np.isnan(history.counts).sum()):
        steps = trn("{steps} ({count} unknown)", "{steps} ({count} unknown)", unknown, steps=steps)
    people = words.people(history.total)
    return {"people": people, "steps": steps, "first": history.first_day, "last": history.last_day}


def extent(history: History) -> str:
    return tr("{people} in {steps}, {first} to {last}.", **_extent(history))


def typed(history: History) -> str:
    return tr("You typed {people} in {steps}, {first} to {last}.", **_extent(history))


def shares(history: History, names: Mapping[str, str] | None = None) -> str:
    """`names` are the sites' as they are shown."""
    names = {site: shown(site) for site in history.sites} | {**(names or {})}
    parts = [
        tr("{site} {share}%", site=names[site], share=formats.fixed(100 * x, 1))
        for site, x in history.shares().items()
    ]
    return (
        tr("Shares of arrivals: {shares}.", shares=joined(*parts, separator=", ")) if parts else ""
    )


def fitted(fit: Fit) -> str:
    values = {"first": fit.window.first_day, "last": fit.window.last_day, "mean": round(fit.mean)}
    if fit.weeks_per_period == 1:
        return tr("From {first} to {last}, {mean} people arrived in an average week.", **values)
    return tr(
        "From {first} to {last}, {mean} people arrived in an average {weeks}.",
        weeks=words.weeks(fit.weeks_per_period),
        **values,
    )


def warnings(fit: Fit, start: dt.date) -> list[str]:
    """The cautions that call for action. A one-off month has been dealt with already."""
    return doubts(replace(fit, stray_months=()), start)


def fit_cautions(fit: Fit, start: dt.date | None = None) -> list[str]:
    window, days = fit.window, 7 * fit.weeks_per_period
    found = doubts(fit, start)
    if (spare := len(window.daily()) % days) and not fit.drifts:
        found.append(
            trn(
                "Periods are counted back from the window's end. The {count} day left over counts "
                "towards the average only.",
                "Periods are counted back from the window's end. The {count} days left over count "
                "towards the average only.",
                spare,
            )
        )
    if not fit.drifts and (window.step.months or days % window.step.days):
        found.append(
            tr(
                "Each month's count is spread evenly over its days, which smooths the periods and "
                "overstates persistence."
            )
            if window.step.months
            else tr(
                "Each count is spread evenly over its days, which smooths the periods and "
                "overstates persistence."
            )
        )
    if not has_seasons(window, fit.weeks_per_period):
        found.append(
            tr("There is no seasonality: it needs three years, and periods of six weeks or less.")
        )
    return found
