"""The top of the Compare page: pinning scenarios, and saving or loading the pins."""

from functools import partial

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import joined, tr
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.options import pin_names
from macsim.scenario.editing import change
from macsim.scenario.pins import parse_pins, pins_to_toml, with_pin
from macsim.ui import changes, state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.storage import pins as kept_pins
from macsim.ui.storage import unreadable

_ALREADY = "already-pinned"


def draw() -> None:
    pins, store = state.session().pins, kept_pins.watch()
    spare = pin_names.spare(pins)
    shown = pin_names.shown([*pins, spare])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with (
            st.form("pin", clear_on_submit=True, border=False, width=480),
            st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
        ):
            st.text_input(
                tr("Name for the sidebar's scenario"), key="pin-name", placeholder=shown[spare]
            )
            st.form_submit_button(
                tr("Pin it"), on_click=_pin, type="primary", icon=":material/keep:"
            )
        if pins:
            widgets.download(tr("Save pins"), "pins.toml", partial(pins_to_toml, pins))
        with st.popover(tr("Load pins"), icon=":material/upload:"):
            st.file_uploader(
                tr("A file of pins, to add to these"),
                "toml",
                key="pin-file",
                on_change=while_drawn(_load),
            )
    changes.show_outcome("pins")
    with st.container():
        if already := st.session_state.pop(_ALREADY, None):
            said = tr(
                "This scenario is already pinned, as “{name}”. Change it to pin another.",
                name=shown.get(already, already),
            )
            st.info(for_markdown(said), icon=":material/keep:")
        _storage_trouble(store)
    with st.container(horizontal=True, vertical_alignment="center"):
        for position, name in enumerate(pins):
            key = widgets.key_for("pin", name)
            with st.popover(for_markdown(shown[name]), icon=":material/keep:", key=key):
                show = partial(state.put_in_force, pins[name])
                st.button(tr("Put in the sidebar"), f"{key}-show", on_click=show)
                if position:
                    first = partial(_put_first, name)
                    st.button(tr("Compare the others with this"), f"{key}-first", on_click=first)
                st.button(tr("Remove"), f"{key}-remove", on_click=partial(_remove, name))
        if any(store.troubles()):
            widgets.note(tr("Up to {most} pins.", most=maxima.PINS))
        else:
            widgets.note(tr("Up to {most} pins, kept in this browser.", most=maxima.PINS))


def offer_without_events() -> None:
    session = state.session()
    if session.setup.scenario.events and not session.pins:
        st.button(tr("Compare with the plan without events"), on_click=_pin_without_events)


def _storage_trouble(store: kept_pins.KeptPins) -> None:
    save_them = tr("Use “Save pins” to keep them.")
    if store.slot.problem:
        warning = tr(
            "The pins kept in this browser can't be read, and have been left as they are. Until "
            "you discard them, new pins won't last past a reload."
        )
        unreadable.draw(store.slot, warning, "stored-pins.toml", store.discard)
    elif store.slot.blocked:
        why = tr("This browser's storage is blocked or full, so new pins won't last past a reload.")
        widgets.warning(joined(why, save_them))
    elif store.clash:
        why = joined(tr("This tab's new pins can't join those from another tab."), str(store.clash))
        meanwhile = joined(tr("Until then, they won't last past a reload."), save_them)
        widgets.warning(f"{why}\n{meanwhile}")


def _pin() -> None:
    session = state.session()
    name = st.session_state["pin-name"].strip() or pin_names.spare(session.pins)
    scenario = session.setup.scenario
    if same := [other for other, pinned in session.pins.items() if pinned == scenario]:
        st.session_state[_ALREADY] = same[0]
        return
    try:
        session.pins = with_pin(session.pins, name, scenario)
    except InputError as problem:
        changes.refuse("pins", problem)


def _pin_without_events() -> None:
    session = state.session()
    if not session.pins:
        session.pins = {pin_names.WITHOUT_EVENTS: change(session.setup.scenario, {"events": None})}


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
