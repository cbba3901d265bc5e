"""A keyed store over the browser's localStorage, which all its tabs share.

A new key is one line, `slot("macsim.name", read)`, in `keeping.py`. Read the slot's `value`, and
call its `write` on each run until the browser holds what it should.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import tr

Value = TypeVar("Value")

_COMPONENT, _SLOTS, _WATCHED = "browser-store", "browser-slots", "browser-watched"
_component = st.components.v2.component(
    "store", js=Path(__file__).with_suffix(".js").read_text("utf-8")
)


class Slot(Generic[Value]):
    """What one session knows of one key. `read` is given "" for a key that is absent."""

    def __init__(self, read: Callable[[str], Value], *, patient: bool = False) -> None:
        self._read = read
        # Whether the browser may take its time to confirm a write.
        self.patient = patient
        self.text = ""
        self.value = read("")
        # Why `text` can't be read. It is then left alone, and `value` is that of an absent key.
        self.problem: InputError | None = None
        self.blocked = False
        # What the browser is asked to put in place of `text`.
        self.wanted: str | None = None
        # Whether `text` is what this session last asked for.
        self.is_own = False
        self._is_discarding = False

    def hear(self, text: str, *, blocked: bool = False) -> None:
        self.blocked = blocked
        if text == self.text:
            return
        self.text, self.is_own = text, text == self.wanted
        self.wanted, self.problem, self._is_discarding = None, None, False
        try:
            if len(text) > maxima.STORED_CHARACTERS:
                raise InputError(
                    tr(
                        "The stored text is past the limit of {most} characters.",
                        most=maxima.STORED_CHARACTERS,
                    )
                )
            self.value = self._read(text)
        except InputError as problem:
            self.value, self.problem = self._read(""), problem

    def write(self, text: str | None) -> None:
        """Ask for this text, or with None for no change. The request lapses if news comes first."""
        if text is None and self._is_discarding:
            text = ""
        self.wanted = None if self.problem or text == self.text else text

    def discard(self) -> None:
        """Give up the stored text, even if it can't be read."""
        self.value, self.problem, self._is_discarding = self._read(""), None, True
        self.write(None)


def _slots() -> dict[str, Slot[Any]]:
    found: dict[str, Slot[Any]] = st.session_state.setdefault(_SLOTS, {})
    return found


def slot(key: str, read: Callable[[str], Value], *, patient: bool = False) -> Slot[Value]:
    if key not in _slots():
        _slots()[key] = Slot(read, patient=patient)
    return _slots()[key]


def receive() -> None:
    """Pass the browser's latest reply to the slots."""
    found = st.session_state.get(_COMPONENT, {}).get("found")
    for key, each in _slots().items():
        match found.get(key) if isinstance(found, dict) else None:
            case {"text": str(text), "blocked": bool(blocked)}:
                each.hear(text, blocked=blocked)


def send() -> None:
    """The browser replies only if it then holds something that the slots haven't seen."""
    data = {
        key: {
            "seen": each.text,
            "blocked": each.blocked,
            "wanted": each.wanted,
            "patient": each.patient,
        }
        for key, each in _slots().items()
    }
    with st.container(key="unseen-store"):
        _component(key=_COMPONENT, data=data, on_found_change=lambda: None)


def watched() -> list[Callable[[], object]]:
    found: list[Callable[[], object]] = st.session_state.setdefault(_WATCHED, [])
    return found


def watch(shown: Callable[[], object]) -> None:
    """Draw this page again when news from the browser changes what `shown` returns."""
    watched().append(shown)
