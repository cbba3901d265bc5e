"""The line above the page that offers a returning user their plans."""

import streamlit as st

from macsim.language import tr
from macsim.reports.kit.safe_text import for_markdown
from macsim.scenario.names import scenario_name
from macsim.ui import state, widgets
from macsim.ui.data import discard
from macsim.ui.storage import plans, unreadable


def draw() -> None:
    """It stays through a slider's move, so that the page below doesn't jump."""
    kept = plans.kept()
    if kept.slot.problem:
        with st.container(key="kept-plan"):
            warning = tr(
                "The plans kept in this browser can't be read, and have been left as they are. "
                "Until you discard them, only this page's address keeps your plan."
            )
            unreadable.draw(kept.slot, warning, "stored-plans.json", kept.slot.discard)
    elif offered := kept.offered():
        _offer(*offered)


def _offer(latest: plans.Plan, *earlier: plans.Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="kept-plan"):
        name, day = scenario_name(latest.setup.scenario), latest.changed
        widgets.say(
            tr(
                "This browser has kept your plan “{name}”, last changed on {day}.",
                name=name,
                day=day,
            )
        )
        if st.button(tr("Open my plan"), type="primary"):
            _open(latest)
        if earlier:
            with st.popover(tr("Earlier plans")):
                for position, plan in enumerate(earlier):
                    name, day = scenario_name(plan.setup.scenario), plan.changed
                    label = tr("Open “{name}”, last changed on {day}", name=name, day=day)
                    key = widgets.key_for(f"plan-{position}", plan.link)
                    if st.button(for_markdown(label), key):
                        _open(plan)
        discard.button("offer")
        st.button(tr("Not now"), on_click=_close, type="tertiary")


def _close() -> None:
    plans.kept().is_offering = False


def _open(plan: plans.Plan) -> None:
    state.open_setup(plan.setup)
    plans.kept().resume(plan)
    st.rerun()
