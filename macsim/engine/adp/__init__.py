"""The default method: approximate dynamic programming with a value table for each site.

Training has three parts, which docs/engine.md explains. Prices tie the tables together; learnt
charges correct them for the state of the other sites; and where the futures are few enough to
list, close calls are checked against them all.
"""

from macsim.engine.adp.charges import learn_charges
from macsim.engine.adp.decision import FULL_PATIENCE
from macsim.engine.adp.effort import start_training
from macsim.engine.adp.following import TablePolicy
from macsim.engine.adp.lookahead import write_book
from macsim.engine.adp.prices import settle_prices
from macsim.engine.model import Model
from macsim.engine.policy import Control, Policy
from macsim.scenario.schema import Scenario


def train(scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    with start_training(model, seed, control) as training:
        planner = settle_prices(training.part(0, 0.25))
        planner = learn_charges(training.part(0.25, 0.875), planner)
        planner = planner._replace(patience=FULL_PATIENCE)
        return TablePolicy(planner, training.regimes, write_book(training.part(0.875, 1), planner))
