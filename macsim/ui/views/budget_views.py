"""The Budget page's views of each year's cost, and of contracts for emergency places."""

from functools import partial

import streamlit as st

from macsim import maxima
from macsim.language import marktr, tr
from macsim.reports.money import budget, contract_sizes, prices
from macsim.runs.run import Run
from macsim.scenario.editing import change
from macsim.scenario.setup import Setup
from macsim.studies.money.contracts import Contracts, held, try_contracts, with_contract
from macsim.studies.money.years import by_year, periods_to_finish
from macsim.ui import browser, changes, widgets
from macsim.ui.views import price_form
from macsim.ui.views.price_form import PLACE
from macsim.ui.work.results import compute, plan_of


def _offer_whole_year(plan: Run) -> None:
    """Next year's budget needs a horizon that reaches its end."""
    scenario, years = plan.scenario, by_year(plan)
    if not scenario.start:
        widgets.note(tr("With no start date, years count from the plan's first day."))
    elif len(years) == 2 and all(year.is_part for year in years):
        periods = periods_to_finish(scenario, years[-1])
        if periods <= maxima.PERIODS:
            st.button(
                tr("Plan to the end of {year}", year=str(years[-1].number)),
                on_click=changes.attempt,
                args=(PLACE, partial(change, values={"periods": periods})),
            )


def each_year(setup: Setup) -> None:
    scenario = setup.scenario
    if scenario.prices.running_night is None:
        widgets.lead(tr("What does a place cost to run? A full budget needs that price."))
        price_form.ask(scenario)
    if not (plan := plan_of(setup)).euros:
        return
    if plan.scenario.prices.running_night is None:
        widgets.heading(tr("Without running costs"))
        widgets.say(budget.budget_sentence(plan))
    else:
        price_form.lead(budget.budget_sentence(plan), plan.scenario)
    if plan.scenario.has_emergency_places and (warning := prices.favours_renting(plan.scenario)):
        widgets.warning(warning)
    widgets.table(*budget.budget_grid(plan))
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.say(budget.left_out(plan))
        _offer_whole_year(plan)
    widgets.chart(budget.budget_chart(plan, narrow=browser.is_narrow()))
    price_form.small_print(plan.scenario)


def _offer_contract(found: Contracts) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        position = st.selectbox(
            tr("Contract"),
            range(len(found.tried)),
            [each.places for each in found.tried].index(found.suggested.places),
            lambda position: contract_sizes.size_in_words(found.tried[position]),
            # Other sizes start again at the one suggested.
            widgets.key_for("contract", str([each.places for each in found.tried])),
            label_visibility="collapsed",
            width=170,
        )
        chosen = found.tried[position]
        st.button(
            tr("Put it in force"),
            on_click=changes.attempt,
            args=(PLACE, partial(with_contract, places=chosen.places)),
            disabled=chosen.places == held(found.scenario),
        )
        widgets.say(contract_sizes.where_to_hold(found, chosen))


def emergency_places(setup: Setup) -> None:
    scenario = setup.scenario
    if scenario.prices.emergency_night is None:
        widgets.lead(tr("What does a night in a hotel or a tent cost? Contracts need that price."))
        price_form.ask(scenario)
        return
    found = compute(marktr("Finding a plan for each contract…"), try_contracts, setup)
    price_form.lead(contract_sizes.contract_sentence(found), scenario)
    if warning := prices.favours_renting(scenario):
        widgets.warning(warning)
    _offer_contract(found)
    widgets.table(*contract_sizes.contracts_grid(found))
    widgets.note(contract_sizes.left_out_of_bill(found))
    widgets.chart(contract_sizes.contracts_chart(found))
    price_form.small_print(scenario)
