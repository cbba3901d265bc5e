"""Labels that give a part of a date: a year, or a month, week or quarter without its year."""

import re
from typing import Literal

from macsim.reading.sheets.cells import fold, unmarked
from macsim.reading.sheets.month_names import DATE_FILLERS, MONTHS

YEAR_SPAN = re.compile(r"(?<!\d)((?:19|20)\d\d) ?[-/–] ?(?:19|20)?(\d\d)(?![-/.]?\d)")
_POINTED_YEAR = re.compile(r"(?:1\.9|2\.0)\d\d")
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
ROMAN = {numeral: str(number) for number, numeral in enumerate(_NUMERALS, 1)}
WEEKS = (
    r"(?:w|wk|week|kw|s|sem|semaine|semana|settimana|woche|εβδομαδα|hafta|tydzien|v|vecka|uge|uke)"
)
QUARTERS = r"(?:q|t|quarter|trim|trimestre|quartal|kwartał|kwartaal|τριμηνο|ceyrek)"
ORDINAL = r"(?:st|nd|rd|th|er|e|eme|o|º|ª|ο|η)?"
UNTIL = "to|until|al|au|a|à|até|bis|tot|t/m|do|έως|μέχρι"
_MONTH_RANGE = re.compile(rf"(?i)([^\W\d]+)\.?(?: (?:{UNTIL}) | ?[-–—] ?)([^\W\d]+)\.?")


def full_year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 69 else 1900)


def in_figures(folded: str) -> str:
    return " ".join(ROMAN.get(word, word) for word in folded.split())


def is_roman(text: str) -> bool:
    return fold(unmarked(text)) in ROMAN


def year_in(text: str) -> int | None:
    """The one year that a label names, as in "FY22" or "Arrivals in 2023". 2021/22 gives 2021."""
    if found := re.fullmatch(r"FY ?'?(\d\d)", text, re.IGNORECASE):
        return full_year(found[1])
    if _POINTED_YEAR.fullmatch(text):
        return int(text.replace(".", ""))
    if found := YEAR_SPAN.search(text):
        return int(found[1]) if (int(found[1]) + 1) % 100 == int(found[2]) else None
    years = set(re.findall(r"(?<![\d.,])((?:19|20)\d\d)(?![.,]?\d)", text.removesuffix(".0")))
    return int(years.pop()) if len(years) == 1 else None


def month_in(text: str) -> int | None:
    """A month with no year: "Oct", "10", "X", "M10", or a name with a number beside it."""
    folded = fold(unmarked(text))
    words, numbers = (re.findall(kind, ROMAN.get(folded, folded)) for kind in (r"[^\d ]+", r"\d+"))
    if len(numbers) > 1 or any(len(number) > 2 for number in numbers):
        return None
    if words in ([], ["m"]):
        return int(numbers[0]) if numbers and 1 <= int(numbers[0]) <= 12 else None
    words = [word for word in words if word in MONTHS or word not in DATE_FILLERS]
    return MONTHS.get(words[0]) if len(words) == 1 else None


def month_range(text: str) -> tuple[int, int] | None:
    """The first and last month of "January to March" or "Jan-Mar"."""
    found = _MONTH_RANGE.fullmatch(unmarked(text))
    first, last = (MONTHS.get(fold(word)) for word in found.groups()) if found else (None, None)
    return (first, last) if first and last else None


def number_in(text: str) -> int | None:
    """A day, week or quarter's number: "7", "W07", "7th week" or "III quarter"."""
    text = unmarked(text)
    found = re.fullmatch(r"[^\d]{0,12}(\d\d?)(?:[.,]0)?\.?", text) or re.fullmatch(
        rf"(?:{QUARTERS} )?(\d\d?) ?{ORDINAL}(?: ?(?:{WEEKS}|{QUARTERS}))?", in_figures(fold(text))
    )
    return int(found[1]) if found and not text.endswith("%") else None


def unit_in(text: str) -> Literal["week", "quarter"] | None:
    """What a label such as "KW 7" or "2nd quarter" says that it numbers."""
    if not number_in(text):
        return None
    folded = fold(unmarked(text))
    word = re.sub(rf"\d+ ?{ORDINAL}\b|[\d ]", "", in_figures(folded))
    # In Polish, "II kw." is a quarter.
    if re.fullmatch(QUARTERS, word) or (word == "kw" and in_figures(folded) != folded):
        return "quarter"
    return "week" if re.fullmatch(WEEKS, word) else None
