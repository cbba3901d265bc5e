"""The view of the Budget page that shows what money buys."""

import streamlit as st

from macsim.language import marktr, tr
from macsim.reports.money import money_charts
from macsim.scenario.setup import Setup
from macsim.studies.money.curve import what_money_buys
from macsim.studies.money.limits_tried import can_be_limited
from macsim.studies.money.priced_weights import weigh_by_prices
from macsim.ui import browser, state, widgets
from macsim.ui.work.results import compute


def has_prices(setup: Setup) -> bool:
    """Asks for them if not."""
    if not can_be_limited(setup.scenario):
        widgets.lead(tr("This needs prices in euros."))
        widgets.say(tr(money_charts.NEEDS_PRICES))
    return can_be_limited(setup.scenario)


def money_buys(setup: Setup) -> None:
    if not has_prices(setup):
        return
    tried = compute(marktr("Finding a plan for each sum…"), what_money_buys, setup)
    widgets.lead(money_charts.curve_sentence(tried))
    widgets.say(money_charts.insurance_sentence(tried))
    widgets.say(money_charts.where_it_stops(tried))
    widgets.chart(money_charts.curve_chart(tried, narrow=browser.is_narrow()))
    widgets.heading(tr("Could less money do as much?"))
    reweighed = compute(marktr("Trying weights taken from the prices…"), weigh_by_prices, setup)
    widgets.say(money_charts.weights_sentence(reweighed))
    if reweighed.cheaper and (grid := money_charts.weights_grid(reweighed)):
        widgets.table(*grid)
        cheaper = reweighed.cheaper.scenario
        st.button(tr("Use these weights"), on_click=state.put_in_force, args=(cheaper,))
