"""Whether counts are new arrivals, or totals that run on."""

import numpy as np
import pandas as pd

from macsim.reading.history import vocabulary as words
from macsim.reading.history.adding_up import spelt_once
from macsim.reading.history.layout import Layout
from macsim.reading.history.questions import Interview
from macsim.reading.sheets.cells import parse_figures
from macsim.reading.sheets.dates import Days
from macsim.reading.sheets.header import Table

# So many rises in a row are no accident; fewer will do if they start from about one step's worth.
_LONG_RISE, _SHORT_RISE = 24, 7
# A revision lowers a running total a little. A new year takes off most of it.
_RESTART_FALL = 0.5


def _series(layout: Layout, table: Table, days: Days) -> "pd.Series[float]":
    keep = np.ones(len(days), bool)
    for split in layout.splits:
        keep &= pd.Series(spelt_once(table.column(split.column))).isin(split.added).to_numpy()
    people = pd.DataFrame(
        {name: parse_figures(table.column(name)) for name in layout.named("count")}
    )
    return people[keep].sum(axis=1, min_count=1).groupby(days[keep]).sum(min_count=1).dropna()


def with_running(
    layout: Layout, table: Table, days: Days, title: str, interview: Interview
) -> Layout:
    series = _series(layout, table, days)
    people, dates = series.to_numpy(), pd.DatetimeIndex(series.index)
    rises, restarts = np.diff(people), people[1:] < _RESTART_FALL * people[:-1]
    # Figures dated the morning of 1 January may still hold the whole of the year before.
    is_morning = restarts.any() and (dates[:-1][restarts].day_of_year == 1).all()
    months = {*dates[1:][restarts].month} if not is_morning else {1}
    restart = months.pop() if len(months) == 1 else None
    crosses = np.diff(dates.year - (dates.month < (restart or 1))) > 0
    is_yearly = bool(restart) and (is_morning or np.array_equal(crosses, restarts))
    within = rises[~restarts] if is_yearly else rises
    only_rises = bool(len(within)) and within.min() >= 0
    starts_low = len(within) >= _SHORT_RISE and people[0] <= 4 * np.median(within)
    is_long = len(within) >= (_SHORT_RISE if is_yearly else _LONG_RISE)
    looks_so = only_rises and len({*within}) > 3 and (is_long or starts_low)

    header = " ".join(layout.named("count"))
    said = f"{header} {title}" if only_rises else header
    is_said = words.mentions(said, words.RUNNING)
    fits_years = is_yearly or not crosses.any()
    if (
        is_said
        and only_rises
        and fits_years
        and (is_yearly or words.mentions(said, words.SINCE_NEW_YEAR))
    ):
        evident = ["year-to-date"]
    else:
        evident = [] if is_said or looks_so else ["keep"]
    options = {
        "year-to-date": "A total so far, which starts again each year",
        "differences": "A running total: count the rise from each row to the next",
        "keep": "New arrivals",
    }
    message = (
        "What are the counts?" if evident else "The counts look like a running total. Are they?"
    )
    (chosen,) = interview.choose("running-totals", message, options, evident)
    if chosen == "keep":
        return layout
    interview.notes.append("The counts are running totals, so arrivals are their rises.")
    update: dict[str, object] = {"running": True}
    if chosen == "year-to-date":
        update["restarts"] = restart or layout.dates.starts
        # A total so far holds on its date, so that date ends its step.
        if layout.named("date") and not interview.given("date-means"):
            update["dates"] = layout.dates.model_copy(
                update={"marks": "after" if is_morning else "last"}
            )
            interview.notes[:] = [x for x in interview.notes if not x.startswith("Each date is")]
    return layout.model_copy(update=update)
