"""Text boxes that hold a number. Their text means what it meant in the language it was typed in."""

import re
from collections.abc import Callable

import streamlit as st

from macsim.errors import InputError
from macsim.language import formats
from macsim.language.choice import current, using

_TYPED_IN = "typed-in"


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
