"""Keeping the session's pins in the browser's localStorage, which all its tabs share."""

from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from macsim.errors import InputError
from macsim.scenario.pins import Pins, parse_pins, pins_to_toml, with_pin
from macsim.ui import state

_KEY = "kept-pins"
_exchange = st.components.v2.component(
    "kept_pins", js=Path(__file__).with_suffix(".js").read_text("utf-8")
)


def merged(base: Pins, ours: Pins, theirs: Pins) -> Pins:
    """Both sides' changes since `base`. Raises `InputError` if they don't fit together."""
    if list(theirs.items()) == list(base.items()):
        return ours
    pins: Pins = {
        name: pin for name, pin in theirs.items() if base.get(name) != pin or ours.get(name) == pin
    }
    for name, pin in ours.items():
        if pin not in (base.get(name), pins.get(name)):
            pins = with_pin(pins, name, pin)
    return pins


@dataclass
class Store:
    """What one session knows of the browser's storage."""

    text: str = ""
    blocked: bool = False
    # What `text` holds, or why it can't be read.
    stored: Pins | InputError = field(default_factory=dict)
    # The stored pins that the session's own were last merged with.
    base: Pins = field(default_factory=dict)
    # What the browser is asked to put in place of `text`.
    wanted: str | None = None
    clash: InputError | None = None
    is_discarding: bool = False
    is_on_screen: bool = False

    def hear(self, text: str, *, blocked: bool) -> None:
        self.blocked = blocked
        if text == self.text:
            return
        self.text, self.is_discarding = text, False
        try:
            data = text.encode(errors="surrogatepass")
            self.stored = parse_pins(data, "The stored text") if text else {}
        except InputError as problem:
            self.stored = problem
            return
        if text == self.wanted:
            self.base = self.stored

    def reconcile(self, pins: Pins) -> Pins:
        """The session's pins with the stored ones. It sets `wanted` if those must change."""
        self.wanted = self.clash = None
        if isinstance(self.stored, InputError):
            return pins
        try:
            pins = merged(self.base, pins, self.stored)
        except InputError as problem:
            self.clash = problem
            return pins
        self.base = self.stored
        if self.is_discarding or list(pins.items()) != list(self.stored.items()):
            self.wanted = pins_to_toml(pins) if pins else ""
        return pins

    def discard(self) -> None:
        """Give up text that can't be read, so that the session's pins take its place."""
        self.stored, self.base, self.is_discarding = {}, {}, True

    def troubles(self) -> tuple[bool, bool, bool]:
        return self.blocked, isinstance(self.stored, InputError), self.clash is not None


def _store() -> Store:
    found: Store = st.session_state.setdefault("pin-store", Store())
    return found


def watch() -> Store:
    """For a page that shows the pins: it is drawn again when the browser has news of them."""
    _store().is_on_screen = True
    return _store()


def keep() -> None:
    """Call it on every page, before anything reads the pins."""
    _store().is_on_screen = False
    with st.container(key="unseen-pins"):
        _synchronise()


# The browser's reply to a fragment waits its turn. Any other reply would restart the page.
@st.fragment
def _synchronise() -> None:
    session, store = state.session(), _store()
    before = list(session.pins.items()), store.troubles()
    match st.session_state.get(_KEY, {}).get("found"):
        case {"text": str(text), "blocked": bool(blocked)}:
            store.hear(text, blocked=blocked)
    session.pins = store.reconcile(session.pins)
    data = {"seen": store.text, "blocked": store.blocked, "wanted": store.wanted}
    _exchange(key=_KEY, data=data, on_found_change=lambda: None)
    if store.is_on_screen and before != (list(session.pins.items()), store.troubles()):
        st.rerun()
