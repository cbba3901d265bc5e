import numpy as np
import pytest

from macsim.engine.model import build_model
from macsim.engine.paper import basis
from macsim.engine.paper.greedy import Greedy
from macsim.engine.policy import Control
from macsim.engine.simulator import simulate
from tests.engine import enumeration
from tests.networks import case, ledger_of, random_scenario


def fitted_value(scenario, weights, period, state, arrivals, action):
    prices = [float(price) for price in enumeration.place_costs(scenario)]
    after = enumeration.following(scenario, period, state, arrivals, action)
    places = np.dot(prices, [centre.places + centre.pending for centre in after])
    features = [places, scenario.costs.alpha2 * enumeration.extra(after)]
    return enumeration.spending(prices, action) + np.dot(weights, features)


@pytest.mark.parametrize("seed", range(48))
def test_it_takes_the_best_of_all_actions_whatever_the_signs_of_the_weights(seed):
    scenario = random_scenario(seed, islands=1 + seed % 2, periods=6, extensions=seed % 3)
    model = build_model(scenario)
    weights = np.random.default_rng(seed).uniform(-4, 4, (model.horizon, 2))
    policy = Greedy(model, weights, at_once=False)
    ledger = simulate(model, policy, model.forecast.draw_totals(1, seed, model.reported))[0]
    for period in range(model.horizon):
        state, arrivals = (
            enumeration.state_of(ledger.centres[0, period]),
            ledger.arrivals[0, period],
        )
        actions = enumeration.feasible_actions(scenario, state)
        values = {
            a: fitted_value(scenario, weights[period], period, state, arrivals, a) for a in actions
        }
        taken = enumeration.decision(policy, period, state, arrivals, 0, actions)
        assert values[taken] == pytest.approx(min(values.values()), abs=1e-3)


def without_choices(by_period):
    """Extra migrants are 20, 70 and 130, so the values are 660, 600 and 390 on every path."""
    values = {"arrivals.levels": [60], "arrivals.probabilities": [1], "periods": 4}
    values |= {"expansion.budget": 0, "transfers.boat_capacity": 0, "basis.by_period": by_period}
    scenario = case("tiny", values | {"lookup.iterations": 5})
    return basis.train(scenario, build_model(scenario), 1, Control()).diagnostics


def test_the_fit_matches_one_made_by_hand():
    # The places feature is a constant, 0.4 × 400 + 2 × 300, so it stands in for an intercept.
    crowding, values = [60, 210, 390], [660, 600, 390]
    slope, intercept = np.polyfit(crowding, values, 1)
    diagnostics = without_choices(by_period=False)
    assert diagnostics["place_weight"] == pytest.approx([intercept / 760])
    assert diagnostics["crowding_weight"] == pytest.approx([slope])
    assert diagnostics["r_squared"] == pytest.approx(np.corrcoef(crowding, values)[0, 1] ** 2)


def test_weights_by_period_fit_each_period_apart():
    diagnostics = without_choices(by_period=True)
    fitted = np.multiply(diagnostics["place_weight"], 760)
    fitted += np.multiply(diagnostics["crowding_weight"], [60, 210, 390])
    assert fitted == pytest.approx([660, 600, 390])
    assert diagnostics["r_squared"] == pytest.approx(1)


@pytest.mark.parametrize("by_period", [False, True])
def test_it_does_nothing_in_the_last_period(by_period):
    ledger = ledger_of(case("tiny", {"basis.by_period": by_period}), "basis")
    assert ledger.transferred[:, :-1].any()
    assert not ledger.transferred[:, -1].any()
    assert not ledger.ordered[:, -1].any()
