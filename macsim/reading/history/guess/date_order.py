"""Whether a column's dates put the day or the month first."""

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.steps import find_step
from macsim.reading.history.dating import stored_as_dates
from macsim.reading.history.questions import Interview
from macsim.reading.sheets.cells import quote, texts_in
from macsim.reading.sheets.dates import YEAR_LAST, Days, parse_dates
from macsim.reading.sheets.decoding import Texts


def find_order(cells: Texts, rows: NDArray[np.int64], interview: Interview) -> tuple[bool, bool]:
    """Whether days come first, and whether a spreadsheet swapped some with their months."""
    if not any(YEAR_LAST.search(text) and not text[:4].isdecimal() for text in texts_in(cells)):
        return True, False
    day_first, month_first = parse_dates(cells), parse_dates(cells, day_first=False)
    only_day_first = ~np.isnat(day_first) & np.isnat(month_first)
    only_month_first = np.isnat(day_first) & ~np.isnat(month_first)
    differ = ~np.isnat(day_first) & ~np.isnat(month_first) & (day_first != month_first)
    if only_day_first.any() != only_month_first.any():
        is_day_first = bool(only_day_first.any())
    elif not differ.any():
        return True, False
    elif not only_day_first.any() and _is_regular(day_first) != _is_regular(month_first):
        is_day_first = _is_regular(day_first)
    else:
        first = np.flatnonzero(differ)[0]
        answer = interview.ask(
            "date-order",
            f"Days and months can't be told apart in {interview.name_rows(rows[differ])}. "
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
    return is_day_first, not differ.any() and _is_swapped(days, cells, rows, interview)


def _is_regular(days: Days) -> bool:
    distinct = np.unique(days[~np.isnat(days)])
    step = find_step(distinct)
    return step.is_usual and len(step.edges(distinct)) == len(distinct) + 1


def _is_swapped(days: Days, cells: Texts, rows: NDArray[np.int64], interview: Interview) -> bool:
    """A spreadsheet set to another country turns 02/01 into 1 February and leaves 13/01 as text."""
    converted = stored_as_dates(cells) & ~np.isnat(days)
    dates = days[converted].tolist()
    if any(date.day > 12 for date in dates) or all(date.day == date.month for date in dates):
        return False
    answer = interview.ask(
        "swapped-dates",
        "Only dates up to the 12th are stored as dates, in "
        f"{interview.name_rows(rows[converted])}; the "
        "rest are text. A spreadsheet may have swapped their days and months.",
        {"swap": "Swap them back", "keep": "They are right as they are"},
        rows[converted],
    )
    if not answer:
        interview.settle()
    return answer == "swap"
