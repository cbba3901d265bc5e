"""Numbers, euros, dates and lists as the language in use writes them."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from math import isfinite
from numbers import Integral

from babel import dates, lists, numbers

from macsim.language.choice import current

_pattern = cache(numbers.parse_pattern)


def _decimal(value: float, digits: int) -> Decimal:
    return Decimal(int(value) if isinstance(value, Integral) else f"{value:.{digits}g}")


def number(value: float, digits: int = 10) -> str:
    """With its thousands marked. All but an integer is cut to so many significant digits."""
    if not isfinite(value):
        return str(value)
    exact = _decimal(value, digits)
    return str(_pattern("#,##0.###").apply(exact, current().locale, decimal_quantization=False))


def fixed(value: float, decimals: int = 0) -> str:
    """With its thousands marked, and just so many decimals."""
    if not isfinite(value):
        return str(value)
    pattern = _pattern(f"#,##0.{'0' * decimals}".rstrip("."))
    return str(pattern.apply(Decimal(f"{value:.{decimals}f}"), current().locale))


def compact(value: int) -> str:
    """As in 20K, with up to two decimals."""
    return numbers.format_compact_decimal(value, locale=current().locale, fraction_digits=2)


def percent(share: float, digits: int = 6) -> str:
    """0.125 is 12.5%."""
    exact = _decimal(share, digits)
    return numbers.format_percent(exact, locale=current().locale, decimal_quantization=False)


def euros(value: float) -> str:
    """With cents only where it has some."""
    locale, exact = current().locale, _decimal(value, 12)
    standard = locale.currency_formats["standard"].pattern
    pattern = _pattern(standard if exact != int(exact) else standard.replace(".00", ""))
    return str(pattern.apply(exact, locale, "EUR", False, decimal_quantization=False))


def date(day: dt.date, pattern: str) -> str:
    """`pattern` is CLDR's. MMMM is a month as it stands in a date, and LLLL as it stands alone."""
    return dates.format_date(day, pattern, current().locale)


def listed(items: Iterable[str]) -> str:
    """As in "a, b and c"."""
    return lists.format_list(list(items), locale=current().locale)


def alternatives(items: Iterable[str]) -> str:
    """As in "a, b or c"."""
    return lists.format_list(list(items), "or", current().locale)


def decimal_mark() -> str:
    return numbers.get_decimal_symbol(current().locale)


def has_decimal_comma() -> bool:
    """Then numbers are typed otherwise than in English, in which they are kept."""
    return decimal_mark() != "."


def thousands_mark() -> str:
    return numbers.get_group_symbol(current().locale)
