"""How close a run comes to the least cost that hindsight would allow."""

import hashlib
from functools import partial

from macsim import maxima
from macsim.engine.model import Floats
from macsim.engine.policy import Control
from macsim.engine.yardsticks.hindsight import hindsight_costs
from macsim.errors import InputError
from macsim.language import tr
from macsim.runs.cache import cached
from macsim.runs.keys import plan_inputs
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario


def check_boundable(scenario: Scenario) -> None:
    if scenario.periods * len(scenario.sites) > maxima.BOUND_CELLS:
        raise InputError(
            tr(
                "The lower bound has a limit of {most} for periods × sites. "
                "Shorten the horizon, or do without the bound.",
                most=maxima.BOUND_CELLS,
            )
        )


def lower_bounds(run: Run, control: Control) -> Floats:
    """For each of the run's futures, a cost that no policy can go below."""
    check_boundable(run.scenario)
    futures = (run.arrivals.shape, hashlib.sha256(run.arrivals.tobytes()).hexdigest())
    return cached(
        (plan_inputs(run.scenario, "bound"), futures),
        partial(hindsight_costs, run.model, run.arrivals),
        control,
    )
