"""What the forecast and the backtest share: the options of a fit, and its record."""

from collections.abc import Callable
from typing import TypeVar

import pandas as pd
import streamlit as st

from macsim import limits
from macsim.arrivals.defaults import FIT_LEVELS
from macsim.arrivals.fit import Fitting
from macsim.arrivals.series import History
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.scenario.setup import Setup
from macsim.studies.coverage import KINDS, coverage
from macsim.ui.computing import compute

Result = TypeVar("Result")

DAY_FIRST = "DD/MM/YYYY"
_CAPTIONS = {
    "drifting": "Can move to levels never seen before",
    "persistent": "Past levels, in runs (a Markov chain)",
    "independent": "Past levels, drawn afresh each period",
}


def fit_options() -> tuple[str, Fitting]:
    """The kind of forecast, and how to fit it."""
    with st.popover("Fit options", icon=":material/tune:"):
        kind = st.radio(
            "Arrivals are",
            list(KINDS),
            format_func=str.capitalize,
            captions=[_CAPTIONS[kind] for kind in KINDS],
            key="fit-kind",
            persist_state="session",
        )
        levels = st.number_input(
            "Most arrival levels",
            1,
            limits.LEVELS,
            FIT_LEVELS,
            key="fit-levels",
            persist_state="session",
        )
        seasonality = st.toggle("Fit seasonality", True, "fit-seasons", persist_state="session")
    return kind, Fitting(None, levels, KINDS[kind], seasonality)


def kept(label: str, inputs: object, job: Callable[[Control], Result]) -> Result:
    """The session keeps its last result, since a user's history may not enter the shared cache."""
    if st.session_state.get(label, (None, None))[0] != inputs:
        st.session_state[label] = (inputs, compute(label, job))
    result: Result = st.session_state[label][1]
    return result


def record_of(setup: Setup, history: History, fitting: Fitting) -> pd.DataFrame | InputError:
    """The record of every kind of forecast on past start dates, or why there is none."""
    scenario, any_kind = setup.scenario, fitting._replace(persistence=None)

    def job(control: Control) -> pd.DataFrame | InputError:
        try:
            return coverage(scenario, history, any_kind, setup.seed, control)
        except InputError as problem:
            return problem

    inputs = (scenario.weeks_per_period, scenario.periods, history, any_kind, setup.seed)
    return kept("Trying the forecast on past start dates…", inputs, job)
