"""A number typed as the language in use writes it. Whatever could mean two things is refused."""

import re

from babel.numbers import NumberFormatError, parse_decimal

from macsim.errors import InputError
from macsim.language import formats, tr
from macsim.language.choice import current

_LONGEST = 40


def _parse(text: str) -> float | None:
    """Babel's strict mode checks that thousands are marked in threes, so 0.5 is never 5."""
    marks = re.escape(formats.decimal_mark() + formats.thousands_mark())
    if len(text) > _LONGEST or not re.fullmatch(rf"-?[0-9{marks}]+", text):
        return None
    try:
        return float(parse_decimal(text, current().locale, strict=True))
    except NumberFormatError:
        return None


def not_between(low: float, high: float) -> InputError:
    """What to write instead. It must be whole if `high` is an `int`."""
    if isinstance(high, int):
        return InputError(tr("Give a whole number from {low} to {high}.", low=low, high=high))
    return InputError(
        tr(
            "Give a number from {low} to {high}, with decimals written as in {example}.",
            low=low,
            high=high,
            example=0.5,
        )
    )


def read_number(text: str, low: float, high: float) -> float:
    """It must be whole, and is given as an `int`, if `high` is an `int`."""
    text = re.sub(r"[\s'’]", formats.thousands_mark(), text.strip()).replace("−", "-")
    value, is_whole, mark = _parse(text), isinstance(high, int), formats.decimal_mark()
    if value is None or not low <= value <= high or (is_whole and mark in text):
        raise not_between(low, high)
    if is_whole:
        return int(value)
    # Whoever is used to English may mean twenty thousand by 20,000.
    if re.fullmatch(rf"[1-9]\d{{0,2}}{re.escape(mark)}\d{{3}}", text) and 1000 * value <= high:
        raise InputError(
            tr(
                "{typed} could be read in two ways. Write {thousands}, or {decimals} for decimals.",
                typed=text,
                thousands=text.replace(mark, ""),
                decimals=f"{text}0",
            )
        )
    return value
