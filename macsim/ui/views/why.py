"""The measured reasons. Each is drawn into a place kept for it, once the answer is on screen."""

from functools import partial

import streamlit as st

from macsim.reports.kit import markup
from macsim.reports.plan.instructions import Instruction
from macsim.reports.why import decisions, held_back
from macsim.runs.run import Run
from macsim.studies.why.lifted_limits import lift_limits
from macsim.studies.why.reasons import reasons
from macsim.studies.why.triggers import triggers
from macsim.ui import widgets
from macsim.ui.computing import fill_in


def limits(plan: Run) -> None:
    if not plan.without_place.any():
        return
    lifts = fill_in("Lifting each limit in turn…", plan.setup, partial(lift_limits, plan))
    if lifts and (sentence := held_back.main_limit(plan, lifts)):
        widgets.heading("What holds the plan back")
        widgets.say(sentence)
        with st.expander("Each limit in turn"):
            widgets.table(*held_back.limits_grid(plan, lifts))
            widgets.note(held_back.HOW_FOUND)


def with_reasons(plan: Run, arrivals: int, todo: list[Instruction]) -> str:
    """The instructions as HTML, once their reasons are found."""
    found = fill_in(
        "Finding the reasons…", (plan.setup, arrivals), partial(reasons, plan, arrivals)
    )
    return markup.explained(decisions.explained(plan.scenario, todo, found or []))


def next_orders(plan: Run, arrivals: int) -> None:
    job = partial(triggers, plan, arrivals)
    if found := fill_in("Reading the plan's triggers…", (plan.setup, arrivals), job):
        widgets.note(decisions.triggers_note(plan.scenario, found))
        widgets.table(*decisions.triggers_grid(plan.scenario, found), "words")
    else:
        widgets.note("The plan has no further period in which to order.")
