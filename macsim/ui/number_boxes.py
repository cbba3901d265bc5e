"""A box for one number, typed as the user's language writes it.

A browser's own number box follows the browser's language, not the page's, and drops a comma that it
doesn't expect, so that 0,5 becomes 5. A language with a decimal comma gets a text box instead.
"""

from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

import streamlit as st

from macsim.errors import InputError
from macsim.language import formats
from macsim.language.choice import current, using
from macsim.language.typed import read_number
from macsim.ui import widgets

Number = TypeVar("Number", int, float)
_DRAWN = "number-boxes"


class _Drawn(NamedTuple):
    """A box as it was last drawn, with the last number that it accepted."""

    widget_key: str
    language: str
    low: float
    high: float
    is_optional: bool
    value: float | None

    @property
    def is_text(self) -> bool:
        with using(self.language):
            return formats.has_decimal_comma()


def _drawn() -> dict[str, _Drawn]:
    found: dict[str, _Drawn] = st.session_state.setdefault(_DRAWN, {})
    return found


def _written(value: float | None) -> str:
    return "" if value is None else formats.number(value, 12)


def _read(box: _Drawn) -> Any:
    typed = st.session_state.get(box.widget_key)
    if not box.is_text:
        return typed
    if box.is_optional and not (typed or "").strip():
        return None
    if typed == _written(box.value) and box.value is not None:
        return min(max(box.value, box.low), box.high)
    return read_number(typed or "", box.low, box.high)


def number_in(key: str) -> float | None:
    """For a callback: what is typed in a box. Raises `InputError` if that is no such number."""
    found: float | None = _read(_drawn()[key])
    return found


def _draw(label: str, key: str, box: _Drawn, step: Any, settings: dict[str, Any]) -> Any:
    if last := _drawn().get(key):
        # A change of language replaces the widget, and what was typed passes to the new one.
        is_same = last.language == box.language
        box = box._replace(widget_key=last.widget_key if is_same else f"{key}-{uuid4().hex}")
        is_within = last.value is None or box.low <= last.value <= box.high
        if is_within and last.widget_key in st.session_state:
            box = box._replace(value=last.value)
    if box.is_text:
        st.text_input(label, _written(box.value), key=box.widget_key, **settings)
    else:
        if box.is_optional:
            # Only a box that begins empty can be emptied, so its value is put in through state.
            st.session_state.setdefault(box.widget_key, box.value)
        start = None if box.is_optional else box.value
        written = "%g" if isinstance(box.high, float) else "%d"
        st.number_input(label, box.low, box.high, start, step, written, box.widget_key, **settings)
    try:
        box = box._replace(value=_read(box))
    except InputError as problem:
        widgets.error(problem)
    _drawn()[key] = box
    return box.value


def number_box(
    label: str,
    low: Number,
    high: Number,
    value: Number,
    step: Number | None = None,
    *,
    key: str,
    **settings: Any,
) -> Number:
    """It refuses other text with a message, and then gives the last number that it accepted.

    `settings` are any that Streamlit's number and text boxes share, such as `help`.
    """
    box = _Drawn(key, current().code, low, high, False, value)
    found: Number = _draw(label, key, box, step, settings)
    return found


def optional_number_box(
    label: str,
    low: Number,
    high: Number,
    value: Number | None,
    step: Number | None = None,
    *,
    key: str,
    **settings: Any,
) -> Number | None:
    """`number_box`, which may be empty."""
    box = _Drawn(key, current().code, low, high, True, value)
    found: Number | None = _draw(label, key, box, step, settings)
    return found
