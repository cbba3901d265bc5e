"""What a plan would spend in euros."""

import numpy as np

from macsim.engine.model import Floats
from macsim.runs.run import Run


def spending(run: Run) -> Floats | None:
    """Euros in each future, for the items that have a price. None if none has."""
    prices = run.scenario.prices
    if not prices.model_dump(exclude_none=True):
        return None
    place_prices = [
        (prices.mainland_place if site.mainland else prices.island_place) or 0.0
        for site in run.scenario.sites
    ]
    building = run.ledger.ordered.sum(axis=1) @ np.array(place_prices)
    return np.asarray(building + run.outcomes["transported"] * (prices.transfer or 0.0))
