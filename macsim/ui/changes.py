"""Making a change from a callback, which can't draw: the outcome waits for the view."""

from collections.abc import Callable

import streamlit as st

from macsim.errors import InputError
from macsim.language import marktr, retell, tr
from macsim.reports.kit.safe_text import for_markdown
from macsim.scenario.schema import Scenario
from macsim.ui import state, widgets

KEEP_THEIR_DATES = marktr(
    "Events keep their dates, to the nearest period, and any that are over have gone."
)


def attempt(
    place: str, edit: Callable[[Scenario], Scenario], done: str = "", *, loaded: bool = False
) -> None:
    """Put the edited scenario in force, or leave the old one and keep the reason for `place`."""
    try:
        state.put_in_force(edit(state.current().scenario), loaded=loaded)
        confirm(place, done)
    except InputError as problem:
        refuse(place, problem)


def confirm(place: str, done: str) -> None:
    st.session_state[f"outcome-{place}"] = done


def refuse(place: str, problem: InputError) -> None:
    st.session_state[f"outcome-{place}"] = problem


def show_outcome(place: str) -> None:
    outcome = st.session_state.pop(f"outcome-{place}", None)
    # Always one container, so that what follows keeps its place and its state.
    with st.container():
        if isinstance(outcome, InputError):
            widgets.error(f"{outcome}\n{tr('Nothing was changed.')}")
        elif outcome:
            st.success(for_markdown(retell(outcome)), icon=":material/check:")
