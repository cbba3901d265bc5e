"""What a reader should know of a fit before leaning on it."""

import datetime as dt

from macsim.arrivals.fit import Fit
from macsim.language import joined, tr, trn
from macsim.reports.kit import words

_MOST_NAMED = 4


def doubts(fit: Fit, start: dt.date | None = None) -> list[str]:
    """Faults of the history that bear on the forecast from `start`, the gravest first."""
    found = []
    if fit.is_sparse:
        found.append(
            tr(
                "There is too little to forecast from: hardly anyone arrives in the history, or in "
                "its last year, so the levels say nothing of what may come. Check the column and "
                "the dates, or set the arrival levels yourself."
            )
        )
    if start and fit.is_stale(start):
        found.append(_stale(fit, start))
    if fit.is_short:
        found.append(
            tr(
                "The history is short, with less than a year of counts, so the forecast is wide, "
                "and rests mostly on how much other routes have moved."
            )
            if fit.drifts
            else tr(
                "The history is short, with less than a year of counts, so the chances are rough."
            )
        )
    if fit.fell_at_end:
        found.append(
            tr(
                "Arrivals fall by over four fifths at the very end of the history. The forecast "
                "follows only part of the way, and is wider. Check that the counts are complete."
            )
        )
    if months := [*map(words.month, fit.stray_months)]:
        if len(months) > _MOST_NAMED:
            months = [trn("{count} month", "{count} months", len(months))]
        found.append(
            tr(
                "{months} had far fewer arrivals than the months around: taken as one-off.",
                months=months,
            )
        )
    return found


def _stale(fit: Fit, start: dt.date) -> str:
    weeks = words.weeks(fit.unseen_days(start) // 7)
    return joined(
        tr(
            "The history ends on {last}, {weeks} before the start.",
            last=fit.window.last_day,
            weeks=weeks,
        ),
        tr("Arrivals may have drifted since, so the forecast is wider.")
        if fit.drifts
        else tr("A steady forecast takes no account of that."),
        tr("Add later counts if you have them."),
    )
