"""Between a site's box, which follows the language, and its cell, which reads as a file's does."""

from math import isnan

from macsim.errors import InputError
from macsim.language import formats
from macsim.reading.sheets.cells import parse_number
from macsim.reading.sites import FIELDS
from macsim.reading.sites.table import amount
from macsim.ui.typed_boxes import read_figure

# It is invisible, and no number begins with it. So a text that the language refused stays at fault,
# though a file could hold it.
REFUSED = "\N{WORD JOINER}"
_PERCENTS = ("share", "departure_percent")
# Each field's own limits are checked later. No rate or position reaches a thousand.
_MOST = {"whole number": 10**12, "number": 999.0}


def as_cell(key: str, typed: str) -> str:
    """The boxes for shares and departures are in percent, with or without the sign."""
    text = typed.strip()
    if formats.has_decimal_comma() and _number_in(key, text) is not None:
        most = _MOST[FIELDS[key].kind]
        try:
            text = f"{read_figure(text, -most, most):.13g}"
        except InputError:
            return REFUSED + text
    return f"{text}%" if key in _PERCENTS and text and "%" not in text else text


def as_shown(key: str, cell: str) -> str:
    number = _number_in(key, cell)
    if number is None or not formats.has_decimal_comma() or cell.isdecimal():
        return cell.removeprefix(REFUSED)
    return formats.number(number, 12) + "%" * ("%" in cell)


def number_typed(key: str, typed: str) -> float | None:
    return _number_in(key, as_cell(key, typed))


def _number_in(key: str, cell: str) -> float | None:
    kind = FIELDS[key].kind
    number = amount(cell) if kind == "number" else parse_number(cell)
    return None if kind not in _MOST or isnan(number) else number
