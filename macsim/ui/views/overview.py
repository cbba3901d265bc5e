"""The parts of Overview beside and below its main chart."""

from functools import partial

import streamlit as st

from macsim.language import tr, trc, trn
from macsim.paths import ROOT
from macsim.reports.kit import markup, words
from macsim.reports.plan import plan_charts
from macsim.reports.plan.brief import in_brief
from macsim.reports.plan.settings_changed import settings_changed
from macsim.reports.plan.site_map import has_map, site_map
from macsim.reports.why.empty_places import empty_at_the_peak
from macsim.runs.run import Run
from macsim.studies.baseline import FirstScreen
from macsim.ui import browser, state, widgets
from macsim.ui.views import limits_view


def do_now(found: FirstScreen, height: int) -> None:
    with st.container(
        key="do-now", gap=None, height="content" if browser.is_narrow() else height, border=False
    ):
        if found.plan.scenario.has_emergency_places:
            # With a third thing to do, a button takes the end of this line.
            given = trn("if {count} arrives", "if {count} arrive", found.arrivals)
        else:
            given = trn(
                "if {count} arrives this period", "if {count} arrive this period", found.arrivals
            )
        widgets.heading(tr("Do now"), given)
        st.html(markup.explained(in_brief(found.plan.scenario, found.decision)))
        if st.button(
            trc("a short link", "Reasons"),
            key="reasons",
            type="tertiary",
            icon=":material/arrow_forward:",
        ):
            state.go_to(ROOT / "pages" / "policy.py")
        if empty := empty_at_the_peak(found.plan):
            with st.container(key="empty-places", gap=None):
                widgets.say(empty)
                if st.button(
                    tr("Why?"), key="why-empty", type="tertiary", icon=":material/arrow_forward:"
                ):
                    limits_view.go_there()


def baseline_line(plan: Run, baseline: Run | None) -> None:
    with st.container(key="baseline", horizontal=True, vertical_alignment="center"):
        if not baseline:
            widgets.say(tr("Move a slider to see what it changes."))
            return
        st.html(
            markup.labelled(
                trc("settings that differ from the baseline", "Changed"),
                settings_changed(baseline.setup, plan.setup),
            )
        )
        st.button(
            tr("Keep as baseline"),
            key="keep-as-baseline",
            on_click=state.keep_as_baseline,
            type="tertiary",
            icon=":material/keep:",
        )


@st.fragment
def by_site(plan: Run) -> None:
    """Each is drawn only while its fold is open, so that it doesn't slow a slider."""
    sites = st.expander(tr("By site"), key="fold-sites", on_change="rerun")
    if sites.open:
        with sites:
            widgets.chart(plan_charts.residents_and_places(plan, narrow=browser.is_narrow()))
    if has_map(plan.scenario):
        fold = st.expander(tr("Map"), key="fold-map", on_change="rerun")
        if fold.open:
            with fold:
                _map(plan)


def _map(plan: Run) -> None:
    scenario, slot = plan.scenario, st.container()
    periods = range(1, scenario.periods)
    name = partial(words.period_name, scenario)
    period = 1
    if len(periods) > 1:
        period = st.select_slider(tr("Date on the map"), periods, 1, name, key="map-period")
    with slot:
        widgets.chart(site_map(plan, period, narrow=browser.is_narrow()))
