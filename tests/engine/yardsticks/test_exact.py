import datetime as dt
from itertools import product

import numpy as np
import pytest
from quantecon.markov import DiscreteDP, backward_induction
from scipy.sparse import coo_array

from macsim.engine.model import build_model
from macsim.engine.policy import Control
from macsim.engine.simulator import simulate
from macsim.engine.yardsticks import exact
from macsim.errors import InputError
from tests.engine import enumeration
from tests.networks import case, ledger_of

EXTENSIONS = {
    "start": dt.date(2024, 1, 1),
    "arrivals.transitions": [[0.9, 0.1], [0.3, 0.7]],
    "arrivals.current": 2,
    "arrivals.seasonality": [1, 1.5, 0.5, *[1] * 9],
    "expansion.total_budget": 100,
    "sites.Island A.delay": 0,
    "sites.Island A.max_capacity": 260,
    "sites.Island B.pending_places": 15,
    "sites.Island B.pending_opens": 3,
    "sites.departure_percent": 2.5,
}


def solve(scenario):
    return exact.train(scenario, build_model(scenario), 1, Control())


def optimum_by_quantecon(scenario):
    """A state holds its period and level, and the closing states are all one."""
    model, prices = build_model(scenario), enumeration.place_costs(scenario)
    forecast, levels = model.forecast, range(len(model.forecast.first))
    states = ["closed", *((0, enumeration.state_of(model.opening), level) for level in levels)]
    numbers = {state: number for number, state in enumerate(states)}
    pairs, rewards, chances = [(0, 0)], [0.0], [(0, 0, 1.0)]
    for number, state in enumerate(states):
        if state == "closed":
            continue
        period, centres, level = state
        for choice, action in enumerate(enumeration.feasible_actions(scenario, centres)):
            arrivals = forecast.arrivals[period, level]
            after = enumeration.following(scenario, period, centres, arrivals, action)
            for next_level in levels:
                successor = (
                    "closed" if period + 1 == model.horizon else (period + 1, after, next_level)
                )
                if numbers.setdefault(successor, len(states)) == len(states):
                    states.append(successor)
                chances.append(
                    (len(pairs), numbers[successor], forecast.transitions[level, next_level])
                )
            pairs.append((number, choice))
            crowding = scenario.costs.alpha2 * enumeration.extra(centres)
            rewards.append(-float(enumeration.spending(prices, action)) - crowding)
    rows, columns, weights = zip(*chances, strict=True)
    transitions = coo_array((weights, (rows, columns))).tocsr()
    with pytest.warns(UserWarning, match="infinite horizon"):
        problem = DiscreteDP(np.array(rewards), transitions, 1, *np.transpose(pairs))
    values, _ = backward_induction(problem, model.horizon)
    return -forecast.first @ values[0, 1 : 1 + len(levels)]


def test_it_finds_the_reference_optimum():
    assert solve(case("tiny")).diagnostics["expected_cost"] == pytest.approx(341.9731, abs=1e-4)


@pytest.mark.parametrize("values", [{"expansion.budget": 50, "expansion.delay": 0}, EXTENSIONS])
def test_it_agrees_with_quantecon(values):
    scenario = case("tiny", values | {"periods": 4, "costs.alpha2": 5})
    expected_cost = solve(scenario).diagnostics["expected_cost"]
    assert expected_cost == pytest.approx(optimum_by_quantecon(scenario))


@pytest.mark.parametrize(
    ("periods", "look_beyond"), [(2, 0), (2, 1), (2, 3), (3, 0), (4, 1), (4, 2), (6, 0)]
)
def test_the_expected_cost_is_what_the_policy_pays_over_all_futures(periods, look_beyond):
    scenario = case("tiny", EXTENSIONS | {"periods": periods, "look_beyond": look_beyond})
    model, policy = build_model(scenario), solve(scenario)
    forecast, levels = model.forecast, np.array(list(product([0, 1], repeat=model.reported)))
    chances = forecast.first[levels[:, 0]] * forecast.transitions[
        levels[:, :-1], levels[:, 1:]
    ].prod(1)
    ledger = simulate(model, policy, forecast.totals[np.arange(model.reported), levels])[0]
    assert policy.diagnostics["expected_cost"] == pytest.approx(chances @ ledger.cost.sum((1, 2)))


@pytest.mark.parametrize(("name", "periods"), [("aegean-2023", 20), ("tiny", 12), ("tiny", 400)])
def test_a_large_network_is_refused(name, periods):
    with pytest.raises(InputError, match=r"too large for 'exact'.*Use 'adp'"):
        solve(case(name, {"periods": periods}))


def test_arrivals_that_are_no_level_are_refused():
    with pytest.raises(InputError, match="33 people in period 2"):
        ledger_of(case("tiny", {"periods": 4}), "exact", totals=[[10, 33, 60]])
