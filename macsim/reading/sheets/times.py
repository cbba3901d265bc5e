"""Times as people write them: whole dates, and parts such as a month without its year.

A month, a week or a year is read as its first day.
"""

import datetime as dt
import re
from collections import defaultdict
from contextlib import suppress
from itertools import product
from typing import Literal

from babel import Locale

from macsim.reading.sheets.arrays import Days, Mask, Texts, each
from macsim.reading.sheets.cells import fold, is_figure, is_number, unmarked

# The languages whose months are read. Weekdays, which add nothing to a date, are known in fewer.
_WEEKDAY_LANGUAGES = ("en", "el", "it", "fr", "de", "es", "nl")
LOCALES = [*map(Locale, (*_WEEKDAY_LANGUAGES, "pt", "tr", "pl", "sv", "ro"))]
YEAR_SPAN = re.compile(r"(?<!\d)((?:19|20)\d\d) ?[-/–] ?(?:19|20)?(\d\d)(?![-/.]?\d)")
_POINTED_YEAR = re.compile(r"(?:1\.9|2\.0)\d\d")
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN = {numeral: str(number) for number, numeral in enumerate(_NUMERALS, 1)}
_WEEKS = (
    r"(?:w|wk|week|kw|s|sem|semaine|semana|settimana|woche|εβδομαδα|hafta|tydzien|v|vecka|uge|uke)"
)
_QUARTERS = r"(?:q|t|quarter|trim|trimestre|quartal|kwartał|kwartaal|τριμηνο|ceyrek)"
_ORDINAL = r"(?:st|nd|rd|th|er|e|eme|o|º|ª|ο|η)?"
_UNTIL = "to|until|al|au|a|à|até|bis|tot|t/m|do|έως|μέχρι"
_MONTH_RANGE = re.compile(rf"(?i)([^\W\d]+)\.?(?: (?:{_UNTIL}) | ?[-–—] ?)([^\W\d]+)\.?")
# A longer range is no step of a history. It is a subtotal, or the year so far.
_LONGEST_STEP, _LONGEST_RANGE = 93, 366
_YEARS, _SERIALS = range(1900, 2201), range(20_000, 80_000)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_TIME = re.compile(r"[T ,]+(\d{1,2}):(\d\d).*")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/._ ]+[Mm]?|MM?|m)(\d{1,2})(?:[-/. ]+(\d{1,2}))?\.?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?")
YEAR_LAST = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)\.?")
_MONTH_YEAR = re.compile(r"[Mm]?(\d{1,2})[-/._ ](\d{4})")
_STEP_WORDS = re.compile(
    r"(?i)^(?:w[/.]?[ec]\.?|week (?:(?:end|commenc|beginn|start)\w*|of)|year end\w*(?! \d{4}$)):? "
)
_YEAR_CODE = re.compile(r"(?i)^[XYM]_?(?=\d{4}\D)")
_YEAR_WORD = re.compile(r"(?<=\d{4}) ?(?:r|roku|г|года?|р)\.?$")
ROMAN_AND_YEAR = re.compile(r"[ivx]+ \d{4}|\d{4} [ivx]+")
_BARE_NUMBER = re.compile(r"(\d{4,5})([.,]\d+)?")
_FROM = r"(?i)(?:(?:from|dal|du|vom|del|van|από) )?"
_RANGES = (
    re.compile(rf"{_FROM}(.+?)(?: (?:{_UNTIL}|-) |\s?[–—]\s?)(.+)"),
    re.compile(r"(\d{4}-\d\d-\d\d)/(.+)"),
    # A bare hyphen also stands within dates, so it comes last.
    re.compile(rf"{_FROM}(.+?)(?:(?<=[^\d\s])-(?=\d)|(?<=\d)-(?=\d+[ ./,]))(.+)"),
    re.compile(r"([^\W\d]+\.?)-([^\W\d].+)"),
)


def _beginnings(name: str) -> list[str]:
    return [fold(name)[:length] for length in range(3, len(name) + 1)]


def _months() -> dict[str, int]:
    """Each name, alone or as in a date, and any beginning of one that fits no other month."""
    meanings = defaultdict(set, mrz={3}, mrt={3})
    for locale, context in product(LOCALES, ("stand-alone", "format")):
        for month, name in locale.months[context]["wide"].items():
            for beginning in _beginnings(name):
                meanings[beginning].add(month)
    return {word: min(months) for word, months in meanings.items() if len(months) == 1}


_MONTHS = _months()
_WEEKDAYS = [day for x in _WEEKDAY_LANGUAGES for day in Locale(x).days["format"]["wide"].values()]
# Words that may stand in a date and add nothing to it.
_DATE_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "del", "η"}
_DATE_FILLERS.update(("mo", "di", "mi", "do", "fr", "sa", "so"), *map(_beginnings, _WEEKDAYS))


def _full_year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 69 else 1900)


def _in_figures(folded: str) -> str:
    return " ".join(_ROMAN.get(word, word) for word in folded.split())


def is_roman(text: str) -> bool:
    return fold(unmarked(text)) in _ROMAN


def year_in(text: str) -> int | None:
    """The one year that a label names, as in "FY22" or "Arrivals in 2023". 2021/22 gives 2021."""
    if found := re.fullmatch(r"FY ?'?(\d\d)", text, re.IGNORECASE):
        return _full_year(found[1])
    if _POINTED_YEAR.fullmatch(text):
        return int(text.replace(".", ""))
    if found := YEAR_SPAN.search(text):
        return int(found[1]) if (int(found[1]) + 1) % 100 == int(found[2]) else None
    years = set(re.findall(r"(?<![\d.,])((?:19|20)\d\d)(?![.,]?\d)", text.removesuffix(".0")))
    return int(years.pop()) if len(years) == 1 else None


def month_in(text: str) -> int | None:
    """A month with no year: "Oct", "10", "X", "M10", or a name with a number beside it."""
    folded = fold(unmarked(text))
    words, numbers = (re.findall(kind, _ROMAN.get(folded, folded)) for kind in (r"[^\d ]+", r"\d+"))
    if len(numbers) > 1 or any(len(number) > 2 for number in numbers):
        return None
    if words in ([], ["m"]):
        return int(numbers[0]) if numbers and 1 <= int(numbers[0]) <= 12 else None
    words = [word for word in words if word in _MONTHS or word not in _DATE_FILLERS]
    return _MONTHS.get(words[0]) if len(words) == 1 else None


def month_range(text: str) -> tuple[int, int] | None:
    """The first and last month of "January to March" or "Jan-Mar"."""
    found = _MONTH_RANGE.fullmatch(unmarked(text))
    first, last = (_MONTHS.get(fold(word)) for word in found.groups()) if found else (None, None)
    return (first, last) if first and last else None


def number_in(text: str) -> int | None:
    """A day, week or quarter's number: "7", "W07", "7th week" or "III quarter"."""
    text = unmarked(text)
    found = re.fullmatch(r"[^\d]{0,12}(\d\d?)(?:[.,]0)?\.?", text) or re.fullmatch(
        rf"(?:{_QUARTERS} )?(\d\d?) ?{_ORDINAL}(?: ?(?:{_WEEKS}|{_QUARTERS}))?",
        _in_figures(fold(text)),
    )
    return int(found[1]) if found and not text.endswith("%") else None


def unit_in(text: str) -> Literal["week", "quarter"] | None:
    """What a label such as "KW 7" or "2nd quarter" says that it numbers."""
    if not number_in(text):
        return None
    folded = fold(unmarked(text))
    word = re.sub(rf"\d+ ?{_ORDINAL}\b|[\d ]", "", _in_figures(folded))
    # In Polish, "II kw." is a quarter.
    if re.fullmatch(_QUARTERS, word) or (word == "kw" and _in_figures(folded) != folded):
        return "quarter"
    return "week" if re.fullmatch(_WEEKS, word) else None


def _bare(text: str) -> str:
    text = _YEAR_CODE.sub("", text) if len(text) < 80 else ""
    return _YEAR_WORD.sub("", _STEP_WORDS.sub("", unmarked(_TIME.sub("", text)).strip("' ")))


def parse_date(text: str, day_first: bool = True, range_ends: bool = False) -> dt.date | None:
    """The date, or None if the text is none or names a day that doesn't exist."""
    if range_ends and (ends := parse_range(text, day_first)):
        return ends[1]
    if day := _one_date(_bare(text), day_first):
        return day
    ends = parse_range(text, day_first)
    return ends[0] if ends and (ends[1] - ends[0]).days < _LONGEST_STEP else None


def _one_date(text: str, day_first: bool) -> dt.date | None:
    with suppress(ValueError, OverflowError):
        if (day := _parse(text, day_first)) and day.year in _YEARS:
            return day
    return None


def parse_range(text: str, day_first: bool = True) -> tuple[dt.date, dt.date] | None:
    """As in "26 Dec to 1 Jan 2023": the start borrows what it lacks from the end."""
    text = _bare(text)
    if not (found := next(filter(None, (each.fullmatch(text) for each in _RANGES)), None)):
        return None
    left, right = found[1].rstrip("./ "), found[2]
    # In "May 1–7, 2023" it is the end that lacks a month.
    month = "" if re.search(r"[^\W\d]|\d[-./]\d", right) else re.sub(r"\d", "", left)
    if not (end := _one_date(f"{month} {right}".strip(), day_first)):
        return None
    before = end.replace(day=1) - dt.timedelta(1)
    if re.fullmatch(r"(\w+\.? )?\d\d?", left) and not month_in(left.rpartition(" ")[0]):
        texts = [f"{each:%Y-%m}-{left.rpartition(' ')[2]}" for each in (end, before)]
    else:
        texts = [f"{left} {end.year}", f"{left} {end.year - 1}", left]
    starts = (_one_date(each, day_first) for each in texts)
    return next(((x, end) for x in starts if x and 0 < (end - x).days < _LONGEST_RANGE), None)


def _parse(text: str, day_first: bool) -> dt.date | None:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return dt.date(int(found[1]), int(found[2]), int(found[3] or 1))
    if found := YEAR_LAST.fullmatch(text):
        day, month = found.group(1, 2) if day_first else found.group(2, 1)
        return dt.date(_full_year(found[3]), int(month), int(day))
    if found := _MONTH_YEAR.fullmatch(text):
        return dt.date(int(found[2]), int(found[1]), 1)
    if found := _BARE_NUMBER.fullmatch(text):
        number = int(found[1])
        return _EXCEL_EPOCH + dt.timedelta(number) if number in _SERIALS else dt.date(number, 1, 1)
    folded = fold(text)
    figures = _in_figures(folded)
    if week := _numbered(_WEEKS, folded):
        return dt.date.fromisocalendar(*week, 1)
    if quarter := _numbered(_QUARTERS, figures):
        return dt.date(quarter[0], 3 * quarter[1] - 2, 1)
    if ROMAN_AND_YEAR.fullmatch(re.sub(r"^\d\d? ", "", folded)) and figures != folded:
        return _parse(figures, day_first=True)
    return _parse_named(folded)


def _numbered(unit: str, text: str) -> tuple[int, int] | None:
    """The year, and the number of its week or quarter, whichever comes first."""
    number = rf"(?:{unit} ?(\d\d?)|(\d\d?){_ORDINAL} {unit})"
    if found := re.fullmatch(rf"(\d{{4}}) ?{number}", text):
        return int(found[1]), int(found[2] or found[3])
    found = re.fullmatch(rf"{number} (?:de )?(\d{{4}})", text)
    return (int(found[3]), int(found[1] or found[2])) if found else None


def _parse_named(text: str) -> dt.date | None:
    words, numbers = re.findall(r"[^\d ]+", text), re.findall(r"\d+", text)
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    is_known = all(word in _MONTHS or word in _DATE_FILLERS for word in words)
    if not (months and is_known and 1 <= len(numbers) <= 2):
        return None
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    if len(year) not in (2, 4) or (not numbers and months[-1] - months[0] > 2):
        return None
    # The last, because "mar" may be a Tuesday. Months further apart were a range.
    return dt.date(_full_year(year), months[-1], int(numbers[0]) if numbers else 1)


def is_date(text: str) -> bool:
    return any(parse_date(text, order) or parse_range(text, order) for order in (True, False))


def parse_dates(cells: Texts, day_first: bool = True, range_ends: bool = False) -> Days:
    # Times of day make every cell distinct, though few days are, so they come off first.
    bare = each(cells, _bare, object)
    return each(bare, lambda text: parse_date(text, day_first, range_ends), "datetime64[D]")


def months_spanned(text: str) -> int:
    """12 for a bare year, 3 for a year's quarter, and 0 for any other text."""
    figures = _in_figures(fold(_bare(text))) if len(text) < 20 else ""
    return 12 if len(figures) == 4 and year_in(figures) else 3 * bool(_numbered(_QUARTERS, figures))


def is_month_name(text: str) -> bool:
    return month_in(text) is not None and not is_figure(text) and not is_roman(text)


def is_full_date(text: str) -> bool:
    return is_date(text) and not is_number(text) and not is_month_name(text)


def hour_of(text: str) -> float:
    found = _TIME.search(text)
    return int(found[1]) + int(found[2]) / 60 if found else 0.0


def stored_as_dates(cells: Texts) -> Mask:
    return each(cells, lambda text: _YEAR_FIRST.match(text) is not None)
