"""The view of the Sensitivity page that says what holds the plan back."""

import streamlit as st

from macsim.language import joined, marktr, tr
from macsim.paths import ROOT
from macsim.reports.kit import markup
from macsim.reports.why import binding_limits
from macsim.runs.queue import Priority
from macsim.runs.solving import solve
from macsim.scenario.setup import Setup
from macsim.studies.why.lifted_limits import Lifts, lift_limits
from macsim.ui import state, widgets
from macsim.ui.work.results import compute

TITLE = marktr("What holds the plan back?")
CHOICE = "sensitivity-view"


def go_there() -> None:
    widgets.ask_for_view(CHOICE, TITLE)
    state.go_to(ROOT / "pages" / "sensitivity.py")


def _offer(setup: Setup, finding: binding_limits.Finding, *, is_first: bool) -> None:
    with st.container(border=True, gap="xsmall", height="stretch"):
        st.html(markup.labelled(finding.title, finding.action))
        widgets.say(joined(finding.effect, tr(binding_limits.UNPRICED)))
        if st.button(
            tr("Try it"), f"try-{finding.group}", type="primary" if is_first else "secondary"
        ):
            # So that Overview shows the very change that is promised here.
            state.keep_as_baseline()
            state.put_in_force(setup.changed(finding.values).scenario)
            state.go_to(ROOT / "pages" / "overview.py")


def draw(setup: Setup) -> None:
    plan = compute(marktr("Finding the plan…"), solve, setup, "adp", priority=Priority.ANSWER)
    if not plan.without_place.any():
        widgets.lead(binding_limits.bottleneck(plan, Lifts([], [])))
        return
    lifts = compute(marktr("Lifting the limits, alone and together…"), lift_limits, plan)
    widgets.lead(binding_limits.bottleneck(plan, lifts))
    if found := binding_limits.findings(plan, lifts):
        for column, finding in zip(st.columns(len(found)), found, strict=True):
            with column:
                _offer(setup, finding, is_first=finding is found[0])
    widgets.table(*binding_limits.limits_grid(plan, lifts))
