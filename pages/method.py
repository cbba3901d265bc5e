"""Why should I believe it?"""

from collections.abc import Callable

import streamlit as st

from macsim.engine.methods import METHODS
from macsim.language import choice, marktr, tr
from macsim.reports.kit import glossary, words
from macsim.reports.paper import findings, method_tables
from macsim.reports.paper.experiment_charts import without_drift
from macsim.reports.plan import rival
from macsim.reports.plan.crowding import plan_against_rule
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.lower_bound import lower_bounds
from macsim.studies.replication import replicate, run_methods
from macsim.ui import browser, state, widgets
from macsim.ui.views import explainer
from macsim.ui.work.results import compute, fill_in

PLAN_AND_RULES = ("adp", "threshold", "myopic")


def obstacle_to_papers_methods(scenario: Scenario) -> str | None:
    if scenario.arrivals.carry_over and scenario.events:
        return tr(
            "Those three can't plan with drift or events. Switch off drift and remove the events."
        )
    if scenario.arrivals.carry_over:
        return tr("Those three need steady arrivals. Switch off drift in the sidebar to add them.")
    return (
        tr("Those three can't plan with events. Remove the events to add them.")
        if scenario.events
        else None
    )


def against_the_rules(setup: Setup) -> None:
    runs, _ = compute(marktr("Running the plan and the rules…"), run_methods, setup, PLAN_AND_RULES)
    plan, rule = runs["adp"], runs["threshold"]
    verdict, beside = rival.rule_verdict(plan, rule)
    widgets.lead(verdict)
    widgets.say(beside)
    widgets.say(rival.standing_rule(rule.solution.diagnostics))
    above, bounds = st.container(), None
    if st.toggle(tr("Add the bound: the best that hindsight could do"), key="with-bound"):
        bounds = fill_in(marktr("Solving each future with hindsight…"), lower_bounds, plan)
    if bounds is not None:
        widgets.say(method_tables.bound_sentence(plan, bounds))
    with above:
        widgets.chart(method_tables.bound_chart(runs, bounds))
    widgets.note(tr(method_tables.LOOK_BEYOND) if setup.scenario.look_beyond else None)
    widgets.chart(plan_against_rule(plan, rule, narrow=browser.is_narrow()))


def how_good(setup: Setup) -> None:
    against_the_rules(setup)
    obstacle = obstacle_to_papers_methods(setup.scenario)
    slow = st.toggle(
        tr("Add the paper's two methods, and the exact optimum"),
        disabled=bool(obstacle),
        help=obstacle,
        key="with-papers-methods",
    )
    names = tuple(name for name in METHODS if name in PLAN_AND_RULES or (slow and not obstacle))
    runs, refusals = compute(marktr("Running each method…"), run_methods, setup, names)
    note = tr("Averages, the paper's measure, ± their 95% intervals.")
    widgets.titled_data(
        tr("The methods side by side"), note, "methods", method_tables.methods_table(runs)
    )
    widgets.table(*method_tables.methods_grid(runs))
    for method, reason in refusals.items():
        name = tr(words.METHODS[method])
        widgets.note(
            tr(
                "{method} was not run: it suits only tiny networks, of about two islands and seven "
                "periods.",
                method=name,
            )
            if method == "exact"
            else tr("{method} was not run. {reason}", method=name, reason=reason)
        )
    if "lookup" in runs:
        widgets.chart(method_tables.convergence(runs["lookup"], runs["myopic"]))
        widgets.say(method_tables.training_sentence(runs["lookup"]))
    if "basis" in runs:
        widgets.say(method_tables.fit_sentence(runs["basis"]))


def papers_findings(setup: Setup) -> None:
    widgets.say(tr(findings.PREFACE))
    widgets.note(without_drift(setup.scenario))
    # Asked for one scenario at a time, so that moving a slider doesn't set it all off again.
    if st.session_state.get("replicated") != setup:
        st.button(
            tr("Run the paper's experiments"),
            on_click=st.session_state.update,
            args=({"replicated": setup},),
            type="primary",
            help=tr("Over thirty plans, so it can take a minute."),
        )
        return
    replication = compute(marktr("Running the experiments…"), replicate, setup)
    found = findings.findings(replication)
    with choice.using(choice.ENGLISH):
        data = findings.findings_table(findings.findings(replication))
    widgets.lead(findings.findings_sentence(found))
    widgets.titled_data(tr("Finding by finding"), "", "findings", data)
    widgets.table(*findings.findings_grid(found), "words")


VIEWS: dict[str, Callable[[Setup], None]] = {
    marktr("How it works"): lambda _: explainer.draw(),
    marktr("How good is it?"): how_good,
    marktr("The paper's findings"): papers_findings,
    marktr("Glossary"): lambda _: widgets.table(
        [tr("Word"), tr("Meaning")], glossary.terms(), "words"
    ),
}

setup = state.current()
VIEWS[widgets.views(list(VIEWS), "method-view")](setup)
