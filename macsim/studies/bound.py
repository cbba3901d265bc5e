"""How close a run comes to the least cost that hindsight would allow."""

import hashlib

from macsim.engine.model import Floats
from macsim.engine.policy import Control
from macsim.studies.cache import cached
from macsim.studies.hindsight import hindsight_costs
from macsim.studies.run import Run, plan_inputs


def lower_bounds(run: Run, control: Control) -> Floats:
    """For each of the run's futures, a cost that no policy can go below."""
    futures = (run.arrivals.shape, hashlib.sha256(run.arrivals.tobytes()).hexdigest())
    return cached(
        (plan_inputs(run.scenario, "bound"), futures),
        lambda: hindsight_costs(run.model, run.arrivals, control),
        control,
    )
