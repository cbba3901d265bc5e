"""Dates as people write them. A month, a week or a year is read as its first day."""

import datetime as dt
import re
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim.reading.sheets.cells import fold
from macsim.reading.sheets.decoding import Texts
from macsim.reading.sheets.month_names import DATE_FILLERS, MONTHS

Days: TypeAlias = NDArray[np.datetime64]

_YEARS = range(1900, 2201)
_SERIALS = range(20_000, 80_000)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_NUMPY_EPOCH = dt.date(1970, 1, 1).toordinal()
_NO_DAY = np.iinfo(np.int64).min
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*")
YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ]+|M)(\d{1,2})(?:[-/. ]+(\d{1,2}))?\.?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?")
YEAR_LAST = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)\.?")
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
    if found := YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return dt.date(int(found[1]), int(found[2]), int(found[3] or 1))
    if found := YEAR_LAST.fullmatch(text):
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
