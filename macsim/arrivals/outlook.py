"""What a forecast says about arrivals alone, before any plan is made."""

import datetime as dt

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.fit import Fit, with_forecast
from macsim.arrivals.forecast import build_forecast
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import FUTURES, SEED


def arrival_futures(
    scenario: Scenario, seed: int = SEED, futures: int = FUTURES
) -> NDArray[np.int64]:
    """Totals by [future, period], up to the horizon."""
    periods = scenario.periods - 1
    return build_forecast(scenario, periods).draw_totals(futures, seed, periods)


def forecast_alone(scenario: Scenario, fit: Fit, start: dt.date) -> Scenario:
    """Under a fitted forecast and with no events, for setting beside what really happened."""
    return with_forecast(change(scenario, {"events": None}), fit, start)


def without_persistence(scenario: Scenario) -> Scenario:
    return change(scenario, {"arrivals.transitions": None, "arrivals.current": None})


def with_some_persistence(scenario: Scenario) -> Scenario:
    """A table to start editing from: half the time a level stays, else it is drawn afresh.

    The levels' chances in the long run are unchanged.
    """
    chances = scenario.arrivals.probabilities
    rows = [
        [round((chance + (after == before)) / 2, 10) for after, chance in enumerate(chances)]
        for before in range(len(chances))
    ]
    return change(scenario, {"arrivals.transitions": rows})
