"""Keeping the session and the browser's storage in step, on every page."""

import datetime as dt

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from macsim.ui import state
from macsim.ui.storage import counts, offer, pins, plans, store


def keep() -> None:
    """Call it once the sidebar's values are in force, and before anything reads what is kept."""
    store.watched().clear()
    with st.container(key="storage"):
        _synchronise(state.inputs_as_set(), _page())


def _page() -> str | None:
    context = get_script_run_ctx()
    return context.page_script_hash if context else None


# The browser's reply to a fragment waits its turn. Any other reply would restart the page.
@st.fragment
def _synchronise(inputs: dict[str, object], page: str | None) -> None:
    # A slider moved at the moment of a reply travels with it, and Streamlit runs only this.
    if any(st.session_state.get(key, value) != value for key, value in inputs.items()):
        st.rerun()
    # A reply that crossed a change of page takes the browser back, to a page with nothing on it.
    if _page() != page:
        st.rerun()
    session = state.session()
    before = [shown() for shown in store.watched()]
    store.receive()
    session.pins = pins.kept().reconcile(session.pins)
    counts.kept().reconcile()
    plans.kept().reconcile(session.setup, session.loaded, dt.date.today())
    store.send()
    if before != [shown() for shown in store.watched()]:
        st.rerun()
    offer.draw()
