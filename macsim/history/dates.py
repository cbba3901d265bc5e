"""Dates as people write them. A month, a week or a year is read as its first day."""

import datetime as dt
import re
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim.history.cells import fold, name_rows, quote
from macsim.history.questions import Interview
from macsim.history.sheets import Texts
from macsim.history.steps import find_step
from macsim.history.vocabulary import DATE_FILLERS, MONTHS

Days: TypeAlias = NDArray[np.datetime64]

_YEARS = range(1900, 2201)
_SERIALS = range(20_000, 80_000)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_NUMPY_EPOCH = dt.date(1970, 1, 1).toordinal()
_NO_DAY = np.iinfo(np.int64).min
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ]+|M)(\d{1,2})(?:[-/. ]+(\d{1,2}))?\.?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)\.?")
_MONTH_YEAR = re.compile(r"(\d{1,2})[-/. ](\d{4})")
_WEEK = re.compile(r"(\d{4})[- ]?W(\d{1,2})", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"(\d{4,5})([.,]\d+)?")


def _bare(text: str) -> str:
    return _TIME.sub("", text).strip("'* ") if len(text) < 60 else ""


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 69 else 1900)


def parse_date(text: str, day_first: bool = True) -> dt.date | None:
    """The date, or None if the text is none or names a day that doesn't exist."""
    try:
        day = _parse(_bare(text), day_first)
    except (ValueError, OverflowError):
        return None
    return day if day and day.year in _YEARS else None


def _parse(text: str, day_first: bool) -> dt.date | None:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return dt.date(int(found[1]), int(found[2]), int(found[3] or 1))
    if found := _YEAR_LAST.fullmatch(text):
        day, month = found.group(1, 2) if day_first else found.group(2, 1)
        return dt.date(_year(found[3]), int(month), int(day))
    if found := _MONTH_YEAR.fullmatch(text):
        return dt.date(int(found[2]), int(found[1]), 1)
    if found := _WEEK.fullmatch(text):
        return dt.date.fromisocalendar(int(found[1]), int(found[2]), 1)
    if found := _BARE_NUMBER.fullmatch(text):
        number = int(found[1])
        return _EXCEL_EPOCH + dt.timedelta(number) if number in _SERIALS else dt.date(number, 1, 1)
    return _parse_named(fold(text))


def _parse_named(text: str) -> dt.date | None:
    words, numbers = re.findall(r"[^\d ]+", text), re.findall(r"\d+", text)
    months = [MONTHS[word] for word in words if word in MONTHS]
    if not months or not 1 <= len(numbers) <= 2:
        return None
    if any(word not in MONTHS and word not in DATE_FILLERS for word in words):
        return None
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    if len(year) not in (2, 4):
        return None
    # The last, because "mar" may be a Tuesday.
    return dt.date(_year(year), months[-1], int(numbers[0]) if numbers else 1)


def is_date(text: str) -> bool:
    return bool(parse_date(text) or parse_date(text, day_first=False))


def parse_dates(cells: Texts, day_first: bool = True) -> Days:
    codes, distinct = pd.factorize(cells)
    # Times of day make every cell distinct, though few days are.
    inner, bare = pd.factorize(np.array([*map(_bare, distinct)], object))
    days = [parse_date(text, day_first) for text in bare]
    numbers = [day.toordinal() - _NUMPY_EPOCH if day else _NO_DAY for day in days]
    return np.array(numbers, np.int64).view("datetime64[D]")[inner[codes]]


def read_dates(cells: Texts, rows: NDArray[np.int64], interview: Interview) -> tuple[Days, bool]:
    """A column's dates, NaT where there is none, and whether days come before months."""
    day_first = parse_dates(cells)
    if not any(_YEAR_LAST.match(text.lstrip("'")) for text in pd.unique(cells)):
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
    converted = np.array([_YEAR_FIRST.match(text) is not None for text in cells]) & ~np.isnat(days)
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
