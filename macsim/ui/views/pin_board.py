"""The top of the Compare page: pinning scenarios, and keeping the pins in a file."""

from functools import partial
from itertools import count

import streamlit as st

from macsim import limits
from macsim.errors import InputError
from macsim.reports.kit.safe_text import for_markdown
from macsim.scenario.pins import parse_pins, pins_to_toml, with_pin
from macsim.ui import changes, state, widgets


def draw() -> None:
    pins = state.session().pins
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with (
            st.form("pin", clear_on_submit=True, border=False, width=480),
            st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
        ):
            st.text_input(
                "Name for the sidebar's scenario", key="pin-name", placeholder=_spare_name()
            )
            st.form_submit_button("Pin it", on_click=_pin, type="primary", icon=":material/keep:")
        if pins:
            widgets.download("Save pins", "pins.toml", partial(pins_to_toml, pins))
        with st.popover("Load pins", icon=":material/upload:"):
            st.file_uploader(
                "A file of pins, to add to these", "toml", key="pin-file", on_change=_load
            )
    changes.show_outcome("pins")
    with st.container(horizontal=True, vertical_alignment="center"):
        for position, name in enumerate(pins):
            key = widgets.key_for("pin", name)
            with st.popover(for_markdown(name), icon=":material/keep:", key=key):
                show = partial(state.put_in_force, pins[name])
                st.button("Put in the sidebar", f"{key}-show", on_click=show)
                if position:
                    first = partial(_put_first, name)
                    st.button("Make the baseline", f"{key}-first", on_click=first)
                st.button("Remove", f"{key}-remove", on_click=partial(_remove, name))
        widgets.note(f"Up to {limits.PINS} pins. A reload clears them, so save them to keep them.")


def _spare_name() -> str:
    names = (f"Option {number}" for number in count(1))
    return next(name for name in names if name not in state.session().pins)


def _pin() -> None:
    session, name = state.session(), st.session_state["pin-name"].strip() or _spare_name()
    try:
        session.pins = with_pin(session.pins, name, session.setup.scenario)
    except InputError as problem:
        changes.refuse("pins", problem)


def _put_first(name: str) -> None:
    session = state.session()
    session.pins = dict(sorted(session.pins.items(), key=lambda pin: pin[0] != name))


def _remove(name: str) -> None:
    session = state.session()
    session.pins = {other: pinned for other, pinned in session.pins.items() if other != name}


def _load() -> None:
    session, upload = state.session(), st.session_state["pin-file"]
    if upload is None:
        return
    try:
        pins = session.pins
        for name, scenario in parse_pins(upload.getvalue(), upload.name).items():
            pins = pins if pins.get(name) == scenario else with_pin(pins, name, scenario)
        session.pins = pins
    except InputError as problem:
        changes.refuse("pins", problem)
