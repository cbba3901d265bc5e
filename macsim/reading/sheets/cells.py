"""What a cell's text means as a word or a number."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from macsim.language import tr, trc, trn
from macsim.reading.sheets.arrays import Floats, Texts, coded, each, texts_in

MOST_NAMED, _MOST_ODD_TEXTS = 6, 3
_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<gap>[., '’])\d{3}((?P=gap)\d{3})*(?P<rest>[.,]\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_NO_VALUE = re.compile(r"#?n[./]?[ad]\.?|nan|null|none|[-–—.:?…]*", re.IGNORECASE)
_TOTAL = re.compile(
    r"\b((sub|grand ?)?tota(l|ls|le|li|les|al|ux)|sum|somma|summe|suma|\w*gesamt\w*|toplam"
    r"|(υπο)?συνολ\w*|αθροισμα)\b|^(overall|ensemble|totaal|razem|ogołem|всего|итого)\b"
    r"|^(all|alle|tutt[ei]|tou(s|tes)|tod[oa]s|ολ(α|οι|εσ)|tum)\b(?!.*\b(other|andere|altr|autre))"
)
# A footnote or a flag after a figure: 1,234*, 56 [r], 78 (provisional), 90 p.
_MARKS = re.compile(
    r"(\s?([*†‡¹²³⁴⁵⁽⁾ᵃᵇᵉᵖʳ]|[\[(]([^\W\d_][^\d()\[\]]{0,19}|\d)[\])]|(?<=\d)[per]\b)"
    r"| [bcdepruz]{1,3}| \d\))+$"
)
_GUARD = re.compile(r"""^'(?=[-=+@])|(?<=[;\t\r\n])'(?=[ "]*[-=+@])""")
_HIDDEN = re.compile(
    r"(?:[<≤]=?|1 ?(?:-|–|to)|(?:under|less|fewer|moins|meno|weniger|unter|menos|κάτω)\D{0,6})"
    r" ?(\d{1,2})",
    re.IGNORECASE,
)
# Publishers' signs for a count too small to show.
_WITHHELD, _MOST_WITHHELD = ("*", "--", "[c]", "[low]", "D"), 5


def fold(text: str) -> str:
    """Words without case, accents or punctuation, for matching headers and month names."""
    # The Turkish ı has the same capital as the English i.
    letters = unicodedata.normalize("NFD", text[:200].casefold().replace("ı", "i"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def label_key(label: str) -> str:
    """Labels that differ only in case, accents or width are one. Signs count, as in "<18"."""
    label = unicodedata.normalize("NFKC", label)
    return fold(label) + "".join(sign for sign in label if sign in "<>≤≥+")


def is_blank(text: str) -> bool:
    return _NO_VALUE.fullmatch(text) is not None


def is_total(text: str) -> bool:
    return _TOTAL.search(fold(text)) is not None


def beside_total(text: str) -> str:
    return _TOTAL.sub("", fold(text)).strip() * is_total(text)


def unmarked(text: str) -> str:
    return text if text[-1:].isdecimal() or len(text) > 80 else _MARKS.sub("", text)


def is_empty(text: str) -> bool:
    """Blank, even if it is marked."""
    return is_blank(unmarked(text))


def hidden_count(text: str) -> float:
    """The middle of a small count that is given only as `<5`; NaN for any other text."""
    found = None if text.isdecimal() else _HIDDEN.fullmatch(unmarked(text))
    return int(found[1]) // 2 if found else np.nan


def leeway(text: str) -> float:
    """How far a count that is hidden or withheld may be from the figure taken for it."""
    return _MOST_WITHHELD if text in _WITHHELD else max(0, hidden_count(text) + 1)


def is_figure(text: str) -> bool:
    """A number, even if it is marked or hidden."""
    return text.isdecimal() or is_number(unmarked(text)) or not np.isnan(hidden_count(text))


def holds_figures(cells: Texts) -> bool:
    """Odd cells don't disqualify a column, as long as they are a few codes and not its labels."""
    figures, filled = each(cells, is_figure), ~each(cells, is_empty)
    odd = texts_in(cells[filled & ~figures])
    are_codes = len(odd) <= _MOST_ODD_TEXTS and all(len(x) <= 3 or x[0] in "#[" for x in odd)
    is_banded = len(odd) > 1 and not np.isnan(each(cells[figures], hidden_count, float)).any()
    are_most = figures.sum() >= filled.sum() / 2
    return bool(figures.any() and not is_banded and (are_codes or are_most))


def parse_figures(cells: Texts, decimal_marks: str = "") -> Floats:
    """`parse_counts`, for cells that may be marked or hidden."""
    codes, distinct = coded(cells)
    numbers = parse_counts(np.array([*map(unmarked, distinct)], object), decimal_marks)
    unread = np.isnan(numbers)
    numbers[unread] = [*map(hidden_count, distinct[unread])]
    return np.asarray(numbers[codes])


def parse_number(text: str, decimal_marks: str = "") -> float:
    """The number, or NaN. 1.250 and 1,250 are thousands unless their mark is a decimal one."""
    text = text.removeprefix("'").replace("−", "-")
    if len(text) > 40:
        return np.nan
    if text.isdecimal():
        return float(text)
    either = _EITHER.fullmatch(text)
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (either and either[1] in decimal_marks):
        if (grouped["rest"] or "").startswith(grouped["gap"]):
            return np.nan
        text = text.replace(grouped["gap"], "")
    number = float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else np.nan
    return number if np.isfinite(number) else np.nan


def is_number(text: str) -> bool:
    return not np.isnan(parse_number(text))


def parse_counts(cells: Texts, decimal_marks: str = "") -> Floats:
    """A column of people. They are whole, so a mark is decimal only if another cell shows it."""
    for text in texts_in(cells):
        decimals = re.search(r"([.,])\d+$", text)
        if decimals and is_number(text):
            grouped = _GROUPED.fullmatch(text)
            if (not grouped or grouped["rest"]) and decimals[1] not in decimal_marks:
                decimal_marks += decimals[1]
    return each(cells, lambda text: parse_number(text, decimal_marks), float)


def could_be_decimals(cells: Texts) -> bool:
    """Whether every number is like 12.000, which is twelve as easily as twelve thousand."""
    numbers = [text for text in texts_in(cells) if is_number(text)]
    return bool(numbers) and all(_EITHER.fullmatch(x) and x.endswith("000") for x in numbers)


def name_rows(rows: Iterable[int]) -> str:
    """As in "row 4" or "rows 4, 9 and 12"."""
    numbers = sorted(set(map(int, rows)))
    return trn("row {rows}", "rows {rows}", len(numbers), rows=name_some([*map(str, numbers)]))


def name_some(words: list[str]) -> str:
    if (more := len(words) - MOST_NAMED) > 1:
        words = [*words[:MOST_NAMED], trc("the end of a list", "{number} more", number=more)]
    return trc("a list on its own", "{items}", items=words)


def unguarded(name: str) -> str:
    """Without the apostrophes that keep a spreadsheet from running a name in macsim's own CSV."""
    return _GUARD.sub("", name)


def quote(text: str) -> str:
    return tr("'{text}'", text=text[:60] if len(text) > 60 else text)


def quote_some(texts: Iterable[str]) -> str:
    """The first few that are distinct."""
    return name_some([*map(quote, dict.fromkeys(texts))])
