"""The session's pins, merged with those that the browser keeps."""

from dataclasses import dataclass, field

import streamlit as st

from macsim.errors import InputError
from macsim.language import tr
from macsim.scenario.pins import Pins, parse_pins, pins_to_toml, with_pin
from macsim.ui import state
from macsim.ui.storage import store


def read(text: str) -> Pins:
    return parse_pins(text.encode(errors="surrogatepass"), tr("The stored text")) if text else {}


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
class KeptPins:
    slot: store.Slot[Pins]
    # The stored pins that the session's own were last merged with.
    base: Pins = field(default_factory=dict)
    clash: InputError | None = None

    def reconcile(self, pins: Pins) -> Pins:
        """The session's pins with the stored ones, which are rewritten if they differ."""
        stored, self.clash = self.slot.value, None
        self.slot.write(None)
        if self.slot.problem:
            return pins
        try:
            pins = merged(stored if self.slot.is_own else self.base, pins, stored)
        except InputError as problem:
            self.clash = problem
            return pins
        self.base = stored
        if list(pins.items()) != list(stored.items()):
            self.slot.write(pins_to_toml(pins) if pins else "")
        return pins

    def discard(self) -> None:
        """Give up text that can't be read, so that the session's pins take its place."""
        self.base = {}
        self.slot.discard()

    def troubles(self) -> tuple[bool, bool, bool]:
        return self.slot.blocked, self.slot.problem is not None, self.clash is not None


def kept() -> KeptPins:
    found: KeptPins = st.session_state.setdefault(
        "kept-pins", KeptPins(store.slot("macsim.pins", read))
    )
    return found


def watch() -> KeptPins:
    """For a page that shows the pins: it is drawn again when the browser has news of them."""
    store.watch(lambda: (list(state.session().pins.items()), kept().troubles()))
    return kept()
