"""The paper's approximation: regress the lookup table's values on two features, and act on the fit.

    value ≈ w1 × Σ place cost × places + w2 × α2 × Σ extra migrants

Places include pending ones, and there is no intercept.
"""

import numpy as np

from macsim.engine.model import Floats, Model
from macsim.engine.paper.greedy import Greedy
from macsim.engine.paper.lookup import learn
from macsim.engine.policy import Control, Policy
from macsim.scenario.schema import Scenario


def _r_squared(values: Floats, fitted: Floats) -> float:
    """About the values' mean, so a fit with no intercept can score below 0."""
    if np.allclose(values, values[0], rtol=1e-12):
        return float(np.allclose(fitted, values))
    return float(1 - np.mean((values - fitted) ** 2) / values.var())


def train(scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    table, visits, diagnostics = learn(scenario, model, seed, control)
    first_visits = visits["new"] > 0
    states, periods = visits[first_visits], first_visits.nonzero()[1]
    features = np.column_stack([states["places"], states["crowding"]])
    values = table.values[states["slot"]]

    # Which fit serves each period.
    fit_of = np.arange(model.horizon) if scenario.basis.by_period else np.zeros(model.horizon, int)
    fits = fit_of[periods]
    weights = np.array(
        [np.linalg.lstsq(features[fits == fit], values[fits == fit])[0] for fit in np.unique(fits)]
    )
    # An action is judged by the next period's weights, and the closing state is worth nothing.
    policy = Greedy(model, np.vstack([weights[fit_of[1:]], [0.0, 0.0]]), at_once=False)
    policy.diagnostics = diagnostics | {
        "place_weight": weights[:, 0].tolist(),
        "crowding_weight": weights[:, 1].tolist(),
        "r_squared": _r_squared(values, (features * weights[fits]).sum(axis=1)),
    }
    return policy
