"""The Backtest view: one start date in full, or the forecast's record over many."""

from functools import partial
from typing import TypeVar

import streamlit as st

from macsim.arrivals.defaults import FIT_YEARS
from macsim.arrivals.fit import Fitting
from macsim.paths import DATA
from macsim.reading.residents import read_residents
from macsim.reports.past import backtest as report
from macsim.reports.past.history import fan_chart
from macsim.scenario.setup import Setup
from macsim.studies.backtest import Backtest, backtest, default_start
from macsim.studies.coverage import coverage
from macsim.ui import widgets
from macsim.ui.computing import compute
from macsim.ui.data import source
from macsim.ui.data.forecast import fit_options

Result = TypeVar("Result")

_VIEWS = ("One start date", "Many start dates")
_REPORTED = DATA / "reported-residents.csv"


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    history = source.history(scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        one_date = widgets.views(_VIEWS, "backtest-view") == _VIEWS[0]
        start = st.date_input(
            "Start",
            default_start(scenario, history),
            history.first_day,
            history.last_day,
            source.widget_key(f"start-{scenario.start}", history),
            disabled=not one_date,
            width=150,
            persist_state="session",
        )
        years = st.number_input(
            "Years to fit on", 1, 30, FIT_YEARS, key="fit-years", width=150, persist_state="session"
        )
        fitting = Fitting(years, *fit_options())
    if one_date:
        job = partial(backtest, scenario, history, start, fitting, setup.seed)
        _one_date(setup, _kept("Replaying the real arrivals…", job))
        return
    record = _kept(
        "Trying each start date…", partial(coverage, scenario, history, fitting, setup.seed)
    )
    widgets.lead(report.coverage_sentence(record))
    widgets.chart(report.coverage_chart(record))
    widgets.table(*report.coverage_table(record))


def _kept(label: str, job: "partial[Result]") -> Result:
    """The session keeps its last result, since a user's history may not enter the shared cache."""
    inputs, _ = st.session_state.get(label, (None, None))
    if inputs != job.args:
        st.session_state[label] = (job.args, compute(label, job))
    result: Result = st.session_state[label][1]
    return result


def _one_date(setup: Setup, result: Backtest) -> None:
    widgets.lead(report.headline(result))
    widgets.say(report.forecast_verdict(result))
    for caution in report.cautions(result, setup.scenario):
        widgets.warning(caution)
    widgets.chart(report.crowding_chart(result))
    widgets.table(*report.outcomes(result))
    widgets.note("No plan could have cost less than the bound, even with the arrivals known ahead.")
    widgets.chart(fan_chart(setup.scenario, result.fit, result.start, result.plan.arrivals[0]))
    reports = read_residents(_REPORTED.read_bytes(), _REPORTED.name)
    header, rows = report.against_reported(result, reports)
    if source.is_shipped() and result.start == setup.scenario.start and len(rows) == len(reports):
        widgets.heading("Residents, simulated and reported", "Reports are from the press.")
        widgets.table(header, rows)
