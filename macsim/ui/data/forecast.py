"""The history and forecast view: choose a window, see the fit, and put it in force."""

from functools import partial

import streamlit as st

from macsim import limits
from macsim.arrivals.defaults import FIT_LEVELS, FIT_YEARS
from macsim.arrivals.fit import Fit, fit_forecast, with_forecast
from macsim.arrivals.series import History
from macsim.errors import InputError
from macsim.reading.sites import with_shares
from macsim.reports.kit import words
from macsim.reports.past import history as report
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.backtest import real_totals
from macsim.ui import widgets
from macsim.ui.changes import attempt, show_outcome
from macsim.ui.data import source


def fit_options() -> tuple[int, bool, bool]:
    """Levels, persistence and seasonality. The backtest shares them."""
    with st.popover("Fit options", icon=":material/tune:"):
        levels = st.number_input(
            "Most arrival levels",
            1,
            limits.LEVELS,
            FIT_LEVELS,
            key="fit-levels",
            persist_state="session",
        )
        persistence, seasonality = (
            st.toggle(label, True, f"fit-{label}", persist_state="session")
            for label in ("Fit persistence", "Fit seasonality")
        )
    return levels, persistence, seasonality


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    history = source.history(scenario)
    span = history.first_day, history.last_day
    recent = history.last_years(FIT_YEARS) if history.step.months < 12 else history
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first, last = (
            st.date_input(
                label,
                day,
                *span,
                source.widget_key(label, history),
                width=150,
                persist_state="session",
            )
            for label, day in (("Fit from", recent.first_day), ("to", recent.last_day))
        )
        levels, persistence, seasonality = fit_options()
        apply_slot = st.container(horizontal=True, vertical_alignment="center")
    show_outcome("forecast")
    window = None
    try:
        window = history.window(first, last)
        fit = fit_forecast(
            window,
            scenario.weeks_per_period,
            levels=levels,
            persistence=persistence,
            seasonality=seasonality,
        )
    except InputError as problem:
        widgets.error(problem)
    else:
        with apply_slot:
            _apply_button(scenario, fit)
        widgets.lead(report.fitted(fit))
        widgets.say(report.outlook(scenario, fit))
        later = real_totals(history, fit.next_day, scenario)
        widgets.chart(report.fan_chart(scenario, fit, fit.next_day, later))
        widgets.table(*report.levels_table(fit.arrivals))
        widgets.note(" ".join([*report.fit_cautions(fit), report.CHECK_THE_RANGE]))
    if window and window.shares():
        _shares(window)


def _apply_button(scenario: Scenario, fit: Fit) -> None:
    button, start = st.container(width="content"), scenario.start or fit.next_day
    if not fit.leads_into(start) and st.checkbox(f"Start the plan on {words.day(fit.next_day)}"):
        start = fit.next_day
    done = f"The plan now uses this forecast, from {words.day(start)}."
    if scenario.start not in (None, start):
        done += " Check that the residents under Sites are those of that date."
    edit = partial(with_forecast, fit=fit, start=start)
    button.button(
        "Use this forecast", type="primary", on_click=attempt, args=("forecast", edit, done)
    )


def _shares(window: History) -> None:
    widgets.heading("Where people landed", "In the same window.")
    widgets.say(report.shares(window))
    edit = partial(with_shares, shares=window.shares())
    st.button(
        "Use these shares",
        on_click=attempt,
        args=("shares", edit, "The plan now uses these shares."),
    )
    show_outcome("shares")
