"""Text boxes that hold a number. Their text means what it meant in the language it was typed in."""

import re
from collections.abc import Callable

import streamlit as st

from macsim.errors import InputError
from macsim.language import formats, joined, tr, typed
from macsim.language.choice import current, using
from macsim.maxima import PEOPLE
from macsim.reading.sheets.cells import parse_number, quote
from macsim.reports.kit.safe_text import for_markdown

_TYPED_IN = "typed-in"
# Where no value can be much above this, a point or a comma can only mark decimals.
_SMALL = 2000


def read_figure(text: str, low: float, high: float) -> float:
    """Whole if `high` is an `int`. A language with a decimal comma takes only its own marks."""
    text, is_whole = text.strip().strip("%€° "), isinstance(high, int)
    if formats.has_decimal_comma():
        return typed.read_number(text, low, high)
    number = parse_number(text, "" if is_whole or high > _SMALL else ".,")
    if not low <= number <= high or (is_whole and number % 1):
        raise typed.not_between(low, high)
    return int(number) if is_whole else number


def read_box(label: str, text: str, most: float) -> float | None:
    """From 0 to `most`, and whole if that is an `int`. None if the text is blank."""
    try:
        return read_figure(text, 0, most) if text.strip() else None
    except InputError as remedy:
        fault = tr("{label}: is {text}.", label=label, text=quote(text.strip()))
        raise InputError(joined(fault, str(remedy))) from None


def read_people(label: str, text: str) -> int | None:
    number = read_box(label, text, PEOPLE)
    return None if number is None else int(number)


def written(number: float | None) -> str:
    """A fourth decimal keeps 1.125 from being read as 1,125."""
    text = "" if number is None else formats.number(number, 12)
    return re.sub(rf"({re.escape(formats.decimal_mark())}\d{{3}})$", r"\g<1>0", text)


def say_emptied(text: str) -> None:
    said = tr("{text} was refused as a number, so its box is now empty.", text=quote(text.strip()))
    st.toast(for_markdown(said), icon=":material/warning:", duration="long")


def rewritten(text: str, typed_in: str, read: Callable[[str], float | None]) -> str:
    """Text that `read` refused is emptied, since the new language might take it for some number."""
    try:
        with using(typed_in):
            number = read(text)
    except InputError:
        number = None
    if number is None and text.strip():
        say_emptied(text)
    return written(number)


def follow_language(key: str, read: Callable[[str], float | None]) -> None:
    """Call it before drawing the box, to have it `rewritten` after a change of language."""
    languages = st.session_state.setdefault(_TYPED_IN, {})
    before, languages[key] = languages.get(key, current().code), current().code
    if before != current().code and (text := st.session_state.get(key)):
        st.session_state[key] = rewritten(text, before, read)
