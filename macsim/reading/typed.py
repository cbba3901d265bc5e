"""One number as a person types it. A browser's own number box would read 4.300 as 4."""

import re

from macsim.language import formats, typed
from macsim.reading.sheets.cells import parse_number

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
