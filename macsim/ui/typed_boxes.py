"""Text boxes that hold a number. Their text means what it meant in the language it was typed in."""

import re
from collections.abc import Callable

import streamlit as st

from macsim.errors import InputError
from macsim.language import formats, joined, tr
from macsim.language.choice import current, using
from macsim.maxima import PEOPLE
from macsim.reading.sheets.cells import quote
from macsim.reading.typed import read_figure

_TYPED_IN = "typed-in"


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


def written(number: float | None) -> str:
    """A fourth decimal keeps 1.125 from being read as 1,125."""
    text = "" if number is None else formats.number(number, 12)
    return re.sub(rf"({re.escape(formats.decimal_mark())}\d{{3}})$", r"\g<1>0", text)


def follow_language(key: str, read: Callable[[str], float | None]) -> None:
    """Call it before drawing the box, to have its number written anew after a change of language.

    Text that `read` refused is cleared, since the new language might take it for some number.
    """
    languages = st.session_state.setdefault(_TYPED_IN, {})
    before, languages[key] = languages.get(key, current().code), current().code
    if before == current().code or not (text := st.session_state.get(key)):
        return
    try:
        with using(before):
            number = read(text)
    except InputError:
        number = None
    st.session_state[key] = written(number)
