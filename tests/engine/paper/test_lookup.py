from collections import Counter

import numba
import numpy as np
import pytest

from macsim.engine.model import CENTRE, build_model
from macsim.engine.paper import lookup
from macsim.engine.paper.visited import trace_path
from macsim.engine.policy import Control
from macsim.engine.simulator import simulate
from macsim.engine.state_keys import slot_of
from macsim.errors import InputError
from macsim.scenario.editing import change
from tests.engine import enumeration
from tests.networks import case, ledger_of, random_scenario

ONE_LEVEL = {"arrivals.levels": [60], "arrivals.probabilities": [1]}


def learn(scenario, seed=1):
    return lookup.learn(scenario, build_model(scenario), seed, Control())


@numba.njit
def table_value(rules, table, period, centres, level, otherwise):
    path = np.empty(len(centres) + 2, np.int64)
    trace_path(rules, table.bucket, period, centres, level, path)
    slot = slot_of(table.keys, path[-1])
    return table.values[slot] if table.keys[slot] else otherwise


def action_value(scenario, model, table, period, state, level, action):
    value = float(enumeration.spending(enumeration.place_costs(scenario), action))
    if period + 1 == model.horizon:
        return value
    arrivals = model.forecast.arrivals[period, level]
    after = enumeration.following(scenario, period, state, arrivals, action)
    crowding = float(scenario.costs.alpha2 * enumeration.extra(after))
    centres = np.array([tuple(centre) for centre in after], CENTRE)
    return value + sum(
        chance * table_value(model.rules, table, period + 1, centres, following, crowding)
        for following, chance in enumerate(model.forecast.transitions[level])
    )


@pytest.mark.parametrize("bucket", [1, 150, 100_000])
@pytest.mark.parametrize("seed", range(12))
def test_it_takes_the_best_of_all_actions_against_its_table(seed, bucket):
    scenario = random_scenario(seed, islands=1 + seed % 2, periods=5, extensions=seed % 3)
    scenario = change(scenario, {"lookup.bucket": bucket, "lookup.iterations": 20 * (1 + seed)})
    model, table = build_model(scenario), learn(scenario).table
    policy = lookup.train(scenario, model, 1, Control())
    totals = model.forecast.draw_totals(1, seed, model.reported)
    ledger = simulate(model, policy, totals)[0]
    for period in range(model.horizon):
        state = enumeration.state_of(ledger.centres[0, period])
        level = model.forecast.nearest_levels(period, totals[:, period])[0]
        actions = enumeration.feasible_actions(scenario, state)
        values = {a: action_value(scenario, model, table, period, state, level, a) for a in actions}
        arrivals = ledger.arrivals[0, period]
        taken = enumeration.decision(policy, period, state, arrivals, level, actions)
        assert values[taken] == pytest.approx(min(values.values()), abs=1e-3)


@pytest.mark.parametrize(("slope", "expected_slope"), [(None, 0.95 / 40), (0.1, 0.1)])
def test_a_known_state_is_smoothed_by_the_rising_weight(slope, expected_slope):
    scenario = case("tiny", ONE_LEVEL | {"lookup.iterations": 40, "lookup.b": slope})
    diagnostics = learn(scenario).diagnostics
    first, *later = diagnostics["trace_cost"]
    expected = [first]
    for number, cost in enumerate(later, 2):
        weight = min(0.05 + expected_slope * number, 1)
        expected.append(weight * expected[-1] + (1 - weight) * cost)
    assert len(set(later)) > 10
    assert diagnostics["trace_estimate"] == pytest.approx(expected)


def test_it_explores_all_feasible_actions_evenly_in_the_first_half_only():
    values = {"periods": 2, "lookup.iterations": 8000, "lookup.exploration": 1}
    scenario = case("tiny", values)
    state = enumeration.state_of(build_model(scenario).opening)
    prices, actions = (
        enumeration.place_costs(scenario),
        enumeration.feasible_actions(scenario, state),
    )
    expected = Counter(60 + enumeration.spending(prices, action) for action in actions)
    costs = np.rint(learn(scenario).diagnostics["trace_cost"])
    seen = Counter(costs[:4000].tolist())
    assert set(seen) == set(expected)
    for cost, count in expected.items():
        assert seen[cost] == pytest.approx(4000 * count / len(actions), rel=0.3)
    assert set(costs[4000:]) == {60}


def test_ties_are_broken_at_random_in_training_only():
    # Places at the mainland are free, and nobody needs them.
    values = {"costs.mainland_ratio": 0, "lookup.exploration": 0, "lookup.iterations": 1}
    scenario = case("tiny", ONE_LEVEL | values | {"costs.alpha2": 0})
    assert len({learn(scenario, seed).table.keys.tobytes() for seed in range(5)}) > 1
    assert not ledger_of(scenario, "lookup").ordered.any()


def test_with_nothing_to_decide_every_state_recurs():
    values = {"expansion.budget": 0, "transfers.boat_capacity": 0, "lookup.iterations": 10}
    diagnostics = learn(case("tiny", ONE_LEVEL | values)).diagnostics
    assert (diagnostics["states"], diagnostics["visits"]) == (6, 60)
    assert diagnostics["revisit_share"] == pytest.approx(0.9)


def test_buckets_make_states_recur():
    plain, pooled = (learn(case("tiny", {"lookup.bucket": size})).diagnostics for size in (1, 50))
    assert pooled["states"] < plain["states"]
    assert pooled["revisit_share"] > plain["revisit_share"]


def test_it_beats_myopic_where_states_recur():
    by_table, myopic = (ledger_of(case("tiny"), m, 500).cost.sum() for m in ("lookup", "myopic"))
    assert by_table < 0.8 * myopic


def test_too_large_a_table_is_refused():
    with pytest.raises(InputError, match=r"lookup\.iterations.*at most 5,012"):
        learn(case("light", {"periods": 400, "lookup.iterations": 100_000}))
