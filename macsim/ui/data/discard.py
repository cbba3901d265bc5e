"""Discard my data: what it takes from the session and from the browser."""

import streamlit as st

from macsim.language import tr
from macsim.ui import changes, state, widgets
from macsim.ui.data import site_columns, source
from macsim.ui.data.site_draft import draft
from macsim.ui.storage import counts, plans


def button(place: str) -> None:
    """It asks first, as Undo can't bring everything back."""
    key = f"discard-{place}-{state.session().revision}"  # A new key closes it.
    with st.popover(tr("Discard my data"), icon=":material/delete:", key=key):
        widgets.say(
            tr(
                "This deletes the plans and typed counts that this browser keeps, and puts the "
                "built-in example in place of your sites, forecast, events, levers and uploads."
            )
        )
        widgets.say(
            tr(
                "Undo brings back only the plan that is open now. Pins stay until you remove them "
                "on Compare, and links stay in the browser's history."
            )
        )
        if st.button(tr("Yes, discard it"), f"{key}-yes", type="primary"):
            _discard()
            if place == "scenario":
                changes.confirm(place, tr("Your data is discarded, and the example is in force."))
            st.rerun()


def _discard() -> None:
    example = state.matching_preset(state.session().loaded) or state.OPENING_PRESET
    state.put_in_force(state.presets()[example], loaded=True)
    draft().clear()
    site_columns.forget()
    source.forget()
    plans.kept().discard()
    counts.kept().discard()
