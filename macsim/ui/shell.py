"""What surrounds every page: the session, the styles, the sidebar and the header."""

import html
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from macsim.errors import InputError
from macsim.language import joined, tr
from macsim.reports.kit import markup
from macsim.reports.plan import sentences
from macsim.reports.plan.cautions import cautions as cautions_on
from macsim.reports.plan.slips import not_rescaled
from macsim.runs.run import Run
from macsim.scenario.editing import change
from macsim.scenario.names import scenario_name
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.ui import browser, callbacks, language_switch, state, widgets
from macsim.ui.server import keep_uploads_in_memory
from macsim.ui.share import exports, menu
from macsim.ui.sidebar import levers
from macsim.ui.storage import keeping
from macsim.ui.work import ahead, results

keep_uploads_in_memory()


@contextmanager
def around(
    start_page: StreamlitPage | None,
    pages: Sequence[StreamlitPage] = (),
    *,
    with_cautions: bool = True,
) -> Iterator[None]:
    """Run a page within it. The header leads to `start_page`, and on a phone to the `pages` too."""
    callbacks.begin_run()
    own_styles = Path(__file__).with_name("page.css").read_text("utf-8")
    st.html(f"<style>{markup.stylesheet()}{own_styles}</style>")
    try:
        state.begin()
    except InputError as problem:
        widgets.error(problem)
        st.button(tr("Start from a preset instead"), on_click=state.forget_link)
        st.stop()
    state.hide_replaced_inputs()
    browser.attach(language_switch.to_remember())
    refused = levers.draw()
    state.write_link()
    keeping.keep()
    with results.page():
        # One container however many notices it holds, so that the page below keeps its place.
        with st.container(gap="xxsmall"):
            if browser.is_narrow():
                _page_links(pages)
            _header(start_page)
            exports.deliver()
            _events(state.current().scenario)
            if refused:
                meanwhile = tr("Until then, the page shows the last valid values.")
                widgets.error(f"{refused}\n{meanwhile}")
            if with_cautions:
                cautions(state.current())
        yield
        ahead.solve_next_notches()
    callbacks.end_run()


def cautions(setup: Setup, plan: Run | None = None) -> None:
    widgets.say(sentences.steady_record(setup.scenario))
    rescaling = not_rescaled(state.session().baseline.scenario, setup.scenario)
    for caution in [*rescaling, *cautions_on(setup, plan)]:
        widgets.warning(caution)


def _page_links(pages: Sequence[StreamlitPage]) -> None:
    """On a phone, Streamlit hides its own in the closed sidebar."""
    with st.container(horizontal=True, gap="xxsmall", key="page-links"):
        for page in pages:
            st.page_link(page)


def _events(scenario: Scenario) -> None:
    if not (sentence := sentences.events_in_force(scenario)):
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="events-line"):
        widgets.say(sentence)
        st.button(
            tr("Remove events"),
            on_click=lambda: state.put_in_force(change(state.current().scenario, {"events": None})),
            type="tertiary",
            icon=":material/close:",
            help=tr("Undo brings them back."),
        )


def _header(start_page: StreamlitPage | None) -> None:
    setup = state.current()
    scenario = setup.scenario
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="header"):
        is_example = any(scenario.notes == each.notes for each in state.presets().values())
        title = f'<div class="macsim title"><h1>{html.escape(scenario_name(scenario))}</h1></div>'
        notes = tr("Unofficial reconstruction.") if is_example else scenario.notes
        purpose = joined(tr("Where to build and whom to move."), notes)
        st.html(title + markup.paragraph(purpose, "purpose"))
        if start_page and st.button(tr("Start from today"), icon=":material/today:"):
            state.go_to(start_page)
        menu.popover(setup)
