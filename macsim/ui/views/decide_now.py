"""The top of the Policy page: what to do now and why, and moving on once it is done."""

from collections.abc import Callable

import streamlit as st

from macsim import maxima
from macsim.language import marktr, tr
from macsim.reports.kit import markup
from macsim.reports.plan.instructions import instructions, level_label
from macsim.reports.why import decisions
from macsim.runs.run import Run
from macsim.studies.this_period import Flows, likeliest_level, opening_levels
from macsim.studies.why.reasons import reasons
from macsim.ui import widgets
from macsim.ui.number_boxes import number_box
from macsim.ui.views import move_on
from macsim.ui.work.results import fill_in

_TYPED = marktr("Another number")


def ask_arrivals(plan: Run) -> int:
    move_on.announce(plan.scenario)
    if start := plan.scenario.start:
        widgets.lead(tr("Decide now: the period from {date}", date=start))
    else:
        widgets.lead(tr("Decide now: period 1"))
    levels, period = opening_levels(plan), move_on.period_key(plan.scenario)
    labels: dict[int | str, str] = {total: level_label(total, levels[total]) for total in levels}
    labels[_TYPED] = tr(_TYPED)
    usual = likeliest_level(plan)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.segmented_control(
            tr("How many people arrive this period?"),
            list(labels),
            format_func=labels.__getitem__,
            default=usual,
            wrap=True,
            key=f"arrivals-now-{levels}-{period}",
            persist_state="session",
            required=True,
            label_visibility="collapsed",
        )
        if isinstance(chosen, int):
            return chosen
        return number_box(
            tr("People"),
            0,
            maxima.PEOPLE,
            usual,
            100,
            key=f"typed-arrivals-{period}",
            persist_state="session",
            width=170,
        )


def draw(plan: Run, arrivals: int, decision: list[Flows]) -> Callable[[], None]:
    """Returns what fills in the reasons, for the page to call when all else is drawn."""
    scenario = plan.scenario
    todo, todo_slot = instructions(scenario, decision), st.empty()
    todo_slot.html(markup.explained(decisions.explained(scenario, todo, [])))
    note_slot, waiting_slot = st.empty(), st.empty()
    move_on.draw(scenario, decision)

    def fill_in_reasons() -> None:
        with note_slot.container():
            found = fill_in(marktr("Finding the reasons…"), reasons, plan, arrivals)
            widgets.say(decisions.how_found(scenario) if found else None)
        todo_slot.html(markup.explained(decisions.explained(scenario, todo, found or [])))
        if waiting := decisions.left_waiting(scenario, found or []):
            fold = waiting_slot.expander(tr("Crowded sites that get no order"))
            fold.html(markup.explained(waiting))

    return fill_in_reasons
