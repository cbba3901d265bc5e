"""Moving on one period: what really happened, and the scenario that follows from it."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from macsim import limits
from macsim.errors import InputError
from macsim.reports.kit import words
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.past.provenance import redated
from macsim.reports.plan.instructions import this_period
from macsim.scenario.editing import change
from macsim.scenario.files import to_toml
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows, move_on
from macsim.ui import state, widgets
from macsim.ui.changes import confirm, show_outcome

_FOLD = "move-on"
_COLUMNS = ("Arrived", "Places ordered", "Moved out", "Departed")
# Streamlit's least column width would hide the last ones on a phone.
_STYLES = '<style>.st-key-happened [data-testid="stColumn"] { min-width: 1.5rem; }</style>'


def draw(scenario: Scenario, decision: Sequence[Flows]) -> None:
    show_outcome(_FOLD)
    fold = st.expander("Move on one period", key=_FOLD, on_change="rerun")
    if fold.open:
        with fold:
            _next_scenario(scenario, _what_happened(scenario, decision))


def _what_happened(scenario: Scenario, decision: Sequence[Flows]) -> list[Flows]:
    """Plain boxes, since a grid drops keys that are typed while its cell is opening."""
    st.html(_STYLES)
    widgets.note(
        "The figures start from the plan. Correct them to what really happened. "
        "A site can't order again until its last order has opened."
    )
    key = f"happened-{hash((scenario.start, scenario.sites, *decision))}"
    width = 1 + len(_COLUMNS)
    happened = []
    with st.container(gap="xsmall", key="happened"):
        titles = st.columns(width, gap="xsmall", vertical_alignment="bottom", wrap=False)
        for column, title in zip(titles[1:], _COLUMNS, strict=True):
            with column:
                widgets.note(title)
        for number, (site, planned) in enumerate(zip(scenario.sites, decision, strict=True)):
            first, *columns = st.columns(
                width, gap="xsmall", vertical_alignment="center", wrap=False
            )
            first.text(site.name)
            figures = (
                column.number_input(
                    for_markdown(f"{site.name} {title.lower()}"),
                    0,
                    max(limits.PEOPLE, int(figure)),
                    int(figure),
                    key=f"{key}-{number}-{title}",
                    persist_state="session",
                    label_visibility="collapsed",
                )
                for column, title, figure in zip(columns, _COLUMNS, planned, strict=True)
            )
            happened.append(Flows(*figures))
    return happened


def _next_scenario(scenario: Scenario, happened: Sequence[Flows]) -> None:
    keep_end = scenario.periods > 2 and st.checkbox(
        "Keep the plan's last day fixed", help="Otherwise the horizon rolls forward by one period."
    )
    try:
        following = move_on(scenario, happened, keep_end=keep_end)
        if following.start:
            following = change(following, {"name": redated(following.name, following.start)})
    except InputError as problem:
        widgets.error(problem)
        return
    residents = words.count(sum(site.population for site in following.sites), "resident")
    widgets.say(
        f"The next scenario plans {this_period(following)}, with {residents} in all."
        f"{_money_left(following)}"
    )
    with st.container(horizontal=True):
        name = f"scenario-{following.start or 'next'}.toml"
        widgets.download("Save the next scenario", name, partial(to_toml, following))
        st.button("Plan from it now", on_click=_plan_from, args=(following,), type="primary")


def _money_left(following: Scenario) -> str:
    left = following.expansion.spending_limit
    return "" if left is None else f" Of the spending limit, {words.euros(left)} is left."


def _plan_from(following: Scenario) -> None:
    state.put_in_force(following, loaded=True)
    confirm(_FOLD, f"The plan has moved on: its new decisions are above.{_money_left(following)}")
    st.session_state[_FOLD] = False
