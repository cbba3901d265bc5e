"""One number as a person types it. A browser's own number box would read 4.300 as 4."""

import re

from macsim.errors import InputError
from macsim.language import formats, joined, tr, typed
from macsim.maxima import PEOPLE
from macsim.reading.sheets.cells import parse_number, quote

# Where no value can be much above this, a point or a comma can only mark decimals.
_SMALL = 2000


def read_figure(text: str, low: float, high: float) -> float:
    """Whole if `high` is an `int`. A language with a decimal comma takes only its own marks."""
    text, is_whole = text.strip().strip("%€° "), isinstance(high, int)
    if formats.has_decimal_comma():
        return typed.read_number(re.sub(r"[\s'’]", formats.thousands_mark(), text), low, high)
    number = parse_number(text, "" if is_whole or high > _SMALL else ".,")
    if not low <= number <= high or (is_whole and number % 1):
        raise typed.not_between(low, high)
    return int(number) if is_whole else number


def read_number(label: str, text: str, most: float) -> float | None:
    """From 0 to `most`, and whole if that is an `int`. None if the text is blank."""
    try:
        return read_figure(text, 0, most) if text.strip() else None
    except InputError as remedy:
        fault = tr("{label}: is {text}.", label=label, text=quote(text.strip()))
        raise InputError(joined(fault, str(remedy))) from None


def read_people(label: str, text: str) -> int | None:
    number = read_number(label, text, PEOPLE)
    return None if number is None else int(number)
