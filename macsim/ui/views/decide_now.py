"""The top of the Policy page: what to do now, and moving on once it is done."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from macsim import limits
from macsim.errors import InputError
from macsim.reports.kit import markup, words
from macsim.reports.plan.instructions import (
    instructions,
    level_label,
    levels_by_instructions,
    likeliest_level,
    opening_levels,
    same_at_every_level,
    this_period,
)
from macsim.reports.why import decisions
from macsim.runs.run import Run
from macsim.scenario.files import to_toml
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows, decide_now, move_on
from macsim.ui import state, widgets
from macsim.ui.computing import compute
from macsim.ui.views import why

_TYPED = "Another number"
_COLUMNS = ("Arrived", "Places ordered", "Moved out", "Departed")


def draw(plan: Run) -> Callable[[], None]:
    """Returns what fills in the reasons, for the page to call when all else is drawn."""
    widgets.lead(f"Decide now: {this_period(plan.scenario)}")
    arrivals = _arrivals(plan)
    decision = compute("Deciding…", partial(decide_now, plan, arrivals))
    todo, todo_slot = instructions(plan.scenario, decision), st.empty()
    todo_slot.html(markup.explained(decisions.explained(plan.scenario, todo, [])))
    same = same_at_every_level(compute("Deciding…", partial(levels_by_instructions, plan)))
    note_slot = st.empty()
    triggers = st.expander("Triggers for next period's orders", key="triggers", on_change="rerun")
    triggers_slot = triggers.empty()
    fold = st.expander("Move on one period", key="move-on", on_change="rerun")
    if fold.open:
        with fold:
            _move_on(plan.scenario, decision)

    def fill_in_reasons() -> None:
        with note_slot.container():
            todo_slot.html(why.with_reasons(plan, arrivals, todo))
            widgets.note(f"{decisions.how_found(plan.scenario)} {same or ''}")
        if triggers.open:
            with triggers_slot.container():
                why.next_orders(plan, arrivals)

    return fill_in_reasons


def _arrivals(plan: Run) -> int:
    levels = opening_levels(plan)
    labels = {level_label(total, chance): total for total, chance in levels.items()}
    likeliest = level_label(usual := likeliest_level(plan), levels[usual])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.segmented_control(
            "How many people arrive this period?",
            [*labels, _TYPED],
            default=likeliest,
            wrap=True,
            key=f"arrivals-now-{list(labels)}",
            persist_state="session",
            required=True,
        )
        if chosen in labels:
            return labels[chosen]
        return st.number_input(
            "People",
            0,
            limits.PEOPLE,
            usual,
            100,
            key="typed-arrivals",
            persist_state="session",
            width=170,
        )


def _move_on(scenario: Scenario, decision: Sequence[Flows]) -> None:
    widgets.note("The table starts from the plan. Correct it to what really happened.")
    planned = pd.DataFrame(decision, [site.name for site in scenario.sites], _COLUMNS)
    whole = st.column_config.NumberColumn(
        min_value=0, max_value=limits.PEOPLE, step=1, format="localized", required=True
    )
    key = f"happened-{hash((scenario.start, scenario.sites, *decision))}"
    # Streamlit forgets a table's edits once it is off screen, so a new one starts from a copy.
    if key not in st.session_state:
        kept = st.session_state.get(f"{key}-kept")
        st.session_state[f"{key}-start"] = (
            planned.reset_index(names="Site") if kept is None else kept
        )
    edited = st.session_state[f"{key}-kept"] = st.data_editor(
        st.session_state[f"{key}-start"],
        key=key,
        hide_index=True,
        disabled=["Site"],
        column_config=dict.fromkeys(_COLUMNS, whole),
    )
    table = edited[list(_COLUMNS)]
    keep_end = scenario.periods > 2 and st.checkbox(
        "Keep the plan's last day fixed", help="Otherwise the horizon rolls forward by one period."
    )
    try:
        if table.isna().to_numpy().any():
            raise InputError("A cell is empty. Enter 0 where nothing happened.")
        happened = [Flows(*row) for row in table.to_numpy(int).tolist()]
        following = move_on(scenario, happened, keep_end=keep_end)
    except InputError as problem:
        widgets.error(problem)
        return
    residents = words.count(sum(site.population for site in following.sites), "resident")
    widgets.say(f"The next scenario plans {this_period(following)}, with {residents} in all.")
    with st.container(horizontal=True):
        name = f"scenario-{following.start or 'next'}.toml"
        widgets.download("Save the next scenario", name, partial(to_toml, following))
        st.button("Plan from it now", on_click=_plan_from, args=(following,), type="primary")


def _plan_from(following: Scenario) -> None:
    state.put_in_force(following, loaded=True)
    st.session_state["move-on"] = False
