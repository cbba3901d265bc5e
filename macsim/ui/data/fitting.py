"""What the forecast and the backtest share: the options of a fit, and its record."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import pandas as pd
import streamlit as st

from macsim import maxima
from macsim.arrivals.defaults import FIT_LEVELS
from macsim.arrivals.fit import Fitting
from macsim.arrivals.series import History
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.coverage import KINDS, coverage
from macsim.ui import state
from macsim.ui.number_boxes import number_box
from macsim.ui.work.results import compute

Result = TypeVar("Result")

DAY_FIRST = "DD/MM/YYYY"
# Each kind's name and caption.
_KINDS = {
    "drifting": (marktr("Drifting"), marktr("Can move to levels never seen before")),
    "persistent": (marktr("Persistent"), marktr("Past levels, in runs (a Markov chain)")),
    "independent": (marktr("Independent"), marktr("Past levels, drawn afresh each period")),
}


def fit_options() -> tuple[str, Fitting]:
    """The kind of forecast, and how to fit it."""
    with st.popover(tr("Fit options"), icon=":material/tune:"):
        kind = st.radio(
            tr("Arrivals are"),
            list(KINDS),
            format_func={kind: tr(_KINDS[kind][0]) for kind in KINDS}.__getitem__,
            captions=[tr(_KINDS[kind][1]) for kind in KINDS],
            key="fit-kind",
            persist_state="session",
        )
        levels = number_box(
            tr("Most arrival levels"),
            1,
            maxima.LEVELS,
            FIT_LEVELS,
            key="fit-levels",
            persist_state="session",
        )
        seasonality = st.toggle(tr("Fit seasonality"), True, "fit-seasons", persist_state="session")
    return kind, Fitting(None, levels, KINDS[kind], seasonality)


def kept(label: str, study: Callable[..., Result], *inputs: Hashable) -> Result:
    """The session keeps its last result, since a user's history may not enter the shared cache."""
    if st.session_state.get(label, (None, None))[0] != inputs:
        st.session_state[label] = (inputs, compute(label, study, *inputs))
    result: Result = st.session_state[label][1]
    return result


def _record(
    scenario: Scenario, history: History, fitting: Fitting, seed: int, control: Control
) -> pd.DataFrame | InputError:
    try:
        return coverage(scenario, history, fitting, seed, control)
    except InputError as problem:
        return problem


def record_of(setup: Setup, history: History, fitting: Fitting) -> pd.DataFrame | InputError:
    """The record of every kind of forecast on past start dates, or why there is none."""
    # Only the calendar matters, so that no slider sets it all off again.
    calendar = setup.scenario.model_dump(include={"weeks_per_period", "periods"})
    scenario = change(state.opening_setup().scenario, calendar)
    inputs = (scenario, history, fitting._replace(persistence=None), setup.seed)
    return kept(marktr("Trying the forecast on past start dates…"), _record, *inputs)
