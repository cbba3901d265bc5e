"""The header's "Share and print": the briefing, the workbook and the scenario as files."""

from functools import partial

import streamlit as st

from macsim.engine.policy import Control
from macsim.language import choice, tr
from macsim.reports.exports.briefing import briefing
from macsim.reports.exports.workbook import workbook
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.options import pin_names
from macsim.scenario.files import to_toml
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies import evidence
from macsim.ui import state, widgets
from macsim.ui.share import exports
from macsim.ui.storage import pins as kept_pins

# The queue tells one job from another by its inputs, which must be hashable.
Named = tuple[tuple[str, Scenario], ...]


def _sheet(setup: Setup, pins: Named, language: str, control: Control) -> bytes:
    found = evidence.for_sheet(setup, dict(pins), control)
    with choice.using(language):
        return briefing(found)


def _with_annex(setup: Setup, pins: Named, language: str, control: Control) -> bytes:
    found = evidence.with_annex(setup, dict(pins), control)
    with choice.using(language):
        return briefing(*found)


def _workbook(setup: Setup, pins: Named, control: Control) -> bytes:
    return workbook(evidence.for_workbook(setup, dict(pins), control))


def _picked(pins: Named) -> Named:
    """None at first, since a briefing goes to people who may not be meant to see a draft."""
    if not pins:
        return ()
    shown = pin_names.shown(dict(pins))
    with st.container(gap="xxsmall", key="briefed-pins"):
        widgets.say(tr("Pins to put in the briefing:"))
        return tuple(
            (name, pin)
            for name, pin in pins
            if st.checkbox(for_markdown(shown[name]), key=widgets.key_for("brief", name))
        )


def popover(setup: Setup) -> None:
    # Stored pins arrive after the page is drawn, so opening it draws the page again.
    menu = st.popover(
        tr("Share and print"), icon=":material/share:", key="share", on_change="rerun"
    )
    if menu.open:
        kept_pins.watch()
    with menu:
        widgets.say(tr("This page's address holds the whole scenario. Bookmark it, or share it."))
        pins = (*state.session().pins.items(),)
        # The language is an input, so that users who differ in it never share a job.
        briefed = setup, _picked(pins), choice.current().code
        exports.button(tr("Briefing, on one sheet (HTML)"), "briefing.html", _sheet, *briefed)
        exports.button(tr("With the annex (HTML)"), "briefing.html", _with_annex, *briefed)
        label = tr("Workbook, with every pin (Excel)") if pins else tr("Workbook (Excel)")
        exports.button(label, "workbook.xlsx", _workbook, setup, pins)
        widgets.download(
            tr("Scenario file (TOML)"), "scenario.toml", partial(to_toml, setup.scenario)
        )
