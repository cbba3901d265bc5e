"""Whether a column's dates put the day or the month first."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim.arrivals.steps import find_step
from macsim.reading.history.questions import Interview
from macsim.reading.sheets.cells import name_rows, quote
from macsim.reading.sheets.dates import YEAR_FIRST, YEAR_LAST, Days, parse_dates
from macsim.reading.sheets.decoding import Texts


def read_dates(cells: Texts, rows: NDArray[np.int64], interview: Interview) -> tuple[Days, bool]:
    """A column's dates, NaT where there is none, and whether days come before months."""
    day_first = parse_dates(cells)
    if not any(YEAR_LAST.match(text.lstrip("'")) for text in pd.unique(cells)):
        return day_first, True
    month_first = parse_dates(cells, day_first=False)
    only_day_first = ~np.isnat(day_first) & np.isnat(month_first)
    only_month_first = np.isnat(day_first) & ~np.isnat(month_first)
    differ = ~np.isnat(day_first) & ~np.isnat(month_first) & (day_first != month_first)
    if only_day_first.any() != only_month_first.any():
        is_day_first = bool(only_day_first.any())
    elif not differ.any():
        return np.where(np.isnat(day_first), month_first, day_first), True
    elif not only_day_first.any() and _is_regular(day_first) != _is_regular(month_first):
        is_day_first = _is_regular(day_first)
    else:
        first = np.flatnonzero(differ)[0]
        answer = interview.ask(
            "date-order",
            f"Days and months can't be told apart in {name_rows(rows[differ])}. "
            f"Which date is {quote(cells[first])}?",
            {
                "day-first": f"Day first: {day_first[first].item():%d %B %Y}",
                "month-first": f"Month first: {month_first[first].item():%d %B %Y}",
            },
            rows[differ],
        )
        if not answer:
            interview.settle()
        is_day_first = answer == "day-first"
    interview.notes.append(f"Dates are read {'day' if is_day_first else 'month'} first.")
    days = day_first if is_day_first else month_first
    return days if differ.any() else _mend_swaps(days, cells, rows, interview), is_day_first


def _is_regular(days: Days) -> bool:
    distinct = np.unique(days[~np.isnat(days)])
    step = find_step(distinct)
    return step.is_usual and len(step.edges(distinct)) == len(distinct) + 1


def _mend_swaps(days: Days, cells: Texts, rows: NDArray[np.int64], interview: Interview) -> Days:
    """A spreadsheet set to another country turns 02/01 into 1 February and leaves 13/01 as text."""
    converted = np.array([YEAR_FIRST.match(text) is not None for text in cells]) & ~np.isnat(days)
    dates = days[converted].tolist()
    if any(date.day > 12 for date in dates) or all(date.day == date.month for date in dates):
        return days
    answer = interview.ask(
        "swapped-dates",
        f"Only dates up to the 12th are stored as dates, in {name_rows(rows[converted])}; the "
        "rest are text. A spreadsheet may have swapped their days and months.",
        {"swap": "Swap them back", "keep": "They are right as they are"},
        rows[converted],
    )
    if not answer:
        interview.settle()
    if answer == "swap":
        days[converted] = [date.replace(month=date.day, day=date.month) for date in dates]
    return days
