"""A scenario as the numbers and arrays that kernels take. Here periods count from 0."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.forecast import Forecast, build_forecast
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.entries import PERCENT_DECIMALS

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
# Arrays of SITE or CENTRE, and one element of them. Kernels read the fields as attributes.
Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

# Rates are whole parts of WHOLE, because floats would round 29% of 100 people down to 28.
WHOLE: int = 100 * 10**PERCENT_DECIMALS
UNLIMITED = 2**60

# What never changes about a site.
SITE = np.dtype(
    [("place_cost", np.float64), ("delay", np.int64), ("ceiling", np.int64), ("leaving", np.int64)]
)
# A site's state. `pending` places are usable from period `opens`; with none, both are 0.
CENTRE = np.dtype(
    [("places", np.int64), ("residents", np.int64), ("pending", np.int64), ("opens", np.int64)]
)


class Rules(NamedTuple):
    """What holds for the whole network."""

    mainland: int
    crowding_cost: float
    unit: int
    max_units: int
    budget: int
    # The total budget, as the most places, pending ones included, that the network may reach.
    network_ceiling: int
    step: int
    max_steps: int
    boat_capacity: int


@dataclass(frozen=True)
class Model:
    """`horizon` periods of decisions are planned, and the first `reported` are simulated."""

    rules: Rules
    sites: Records
    opening: Records
    forecast: Forecast
    horizon: int
    reported: int


def _rate(percent: float) -> int:
    return round(percent * (WHOLE // 100))


def build_rules(scenario: Scenario) -> Rules:
    expansion, transfers = scenario.expansion, scenario.transfers
    step = _rate(transfers.step_percent)
    places = sum(site.capacity + site.pending_places for site in scenario.sites)
    total_budget = expansion.total_budget
    return Rules(
        mainland=[site.mainland for site in scenario.sites].index(True),
        crowding_cost=scenario.costs.alpha2,
        unit=expansion.unit,
        max_units=expansion.max_units,
        budget=expansion.budget,
        network_ceiling=UNLIMITED if total_budget is None else places + total_budget,
        step=step,
        max_steps=min(transfers.max_steps, WHOLE // step) if step else 0,
        boat_capacity=transfers.boat_capacity,
    )


def build_model(scenario: Scenario) -> Model:
    costs = scenario.costs
    sites = [
        (
            costs.alpha1 * (costs.mainland_ratio if site.mainland else 1),
            scenario.delay_at(site),
            UNLIMITED if site.max_capacity is None else site.max_capacity,
            _rate(site.departure_percent),
        )
        for site in scenario.sites
    ]
    opening = [
        (
            site.capacity,
            site.population,
            site.pending_places,
            site.pending_opens - 1 if site.pending_places and site.pending_opens else 0,
        )
        for site in scenario.sites
    ]
    horizon = scenario.periods - 1 + scenario.look_beyond
    return Model(
        rules=build_rules(scenario),
        sites=np.array(sites, SITE),
        opening=np.array(opening, CENTRE),
        forecast=build_forecast(scenario, horizon),
        horizon=horizon,
        reported=scenario.periods - 1,
    )
