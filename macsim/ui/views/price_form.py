"""Asking for the prices that a budget needs, and owning up to those that are assumed."""

from collections.abc import Sequence

import streamlit as st

from macsim.errors import InputError
from macsim.language import tr
from macsim.reports.kit.input_words import shown_as
from macsim.reports.money import prices
from macsim.scenario.editing import change
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario
from macsim.scenario.validation import ScenarioError
from macsim.studies.money.reference_prices import assumed, missing, with_reference_prices
from macsim.ui import changes, price_faults, state, widgets
from macsim.ui.number_boxes import number_in, optional_number_box

PLACE = "budget"


def _box_key(key: str) -> str:
    return state.input_key(f"asked-{key}")


def _priced(scenario: Scenario, keys: Sequence[str]) -> Scenario:
    try:
        return change(scenario, {key: number_in(_box_key(key)) for key in keys})
    except ScenarioError as error:
        if (fault := error.faults[0]).path[0] != "prices":
            raise
        raise InputError(tr("Prices: {problem}", problem=price_faults.in_words(fault))) from None


def _use_typed(keys: Sequence[str]) -> None:
    changes.attempt(PLACE, lambda scenario: _priced(scenario, keys))


def ask(scenario: Scenario) -> None:
    """For whichever are missing: one click for the reference values, or a box for each."""
    keys = missing(scenario)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            tr("Use reference prices"),
            on_click=changes.attempt,
            args=(PLACE, with_reference_prices),
            type="primary",
        )
        with st.popover(tr("Type your own")), st.form("own-prices", border=False):
            for key in keys:
                low, high = map(float, INPUTS[key].limits or (0, 1))
                label, meaning = shown_as(scenario, key)[0], tr(INPUTS[key].meaning)
                optional_number_box(label, low, high, None, 1.0, key=_box_key(key), help=meaning)
            st.form_submit_button(
                tr("Use these prices"), key="use-prices", on_click=_use_typed, args=(keys,)
            )
        widgets.note(tr(prices.NO_GREEK_FIGURE))
    widgets.table(*prices.sources_grid(scenario, keys), "words")


def lead(text: str, scenario: Scenario) -> None:
    widgets.lead(text, tr("Some prices are assumed, as listed below.") if assumed(scenario) else "")


def small_print(scenario: Scenario) -> None:
    widgets.note(prices.implied_night(scenario))
    if said := prices.assumptions(scenario):
        widgets.note(said)
        with st.expander(tr("Sources of the assumed prices")):
            widgets.table(*prices.sources_grid(scenario, assumed(scenario)), "words")
