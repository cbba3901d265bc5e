"""One scenario, planned afresh under one spending limit after another."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil, floor, inf, log10

from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import tr
from macsim.runs.estimates import Outcomes
from macsim.runs.money import BUILDING
from macsim.runs.solving import solve, solve_all
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.levers import SPENDING_LIMIT

NO_LIMIT = inf
# Four rounds of two tries tell 81 answers apart: the limits from 0 to 79 steps, and none.
_MOST_STEPS = 79


def can_be_limited(scenario: Scenario) -> bool:
    return None not in (scenario.prices.island_place, scenario.prices.mainland_place)


def under_limit(setup: Setup, limit: float) -> Setup:
    return setup.changed({SPENDING_LIMIT: None if limit == NO_LIMIT else limit})


def limit_in(scenario: Scenario) -> float:
    limit = scenario.expansion.spending_limit
    return NO_LIMIT if limit is None else limit


@dataclass(frozen=True)
class LimitsTried:
    """`candidates` are the round sums from which limits are picked."""

    setup: Setup
    candidates: list[float]
    outcomes: dict[float, Outcomes] = field(default_factory=dict)

    @property
    def current(self) -> float:
        return limit_in(self.setup.scenario)

    @property
    def limits(self) -> list[float]:
        """In rising order, so `NO_LIMIT` is the last."""
        return sorted(self.outcomes)

    def attempt(self, limits: Sequence[float], control: Control) -> None:
        new = [limit for limit in dict.fromkeys(limits) if limit not in self.outcomes]
        solved = solve_all([under_limit(self.setup, limit) for limit in new], "adp", control)
        self.outcomes.update(zip(new, solved, strict=True))


def round_sums(most: float) -> list[float]:
    """From 0 to `most` or just past it, in steps of 1, 2 or 5 times a power of ten."""
    power = 10 ** floor(log10(max(most / _MOST_STEPS, 1)))
    step = next(each * power for each in (1, 2, 5, 10) if each * power * _MOST_STEPS >= most)
    return [float(step * steps) for steps in range(ceil(most / step) + 1)]


def sums_to_try(setup: Setup, control: Control) -> list[float]:
    """Round sums, from 0 to the most that the plan ever spends unhindered."""
    scenario = setup.scenario
    if not can_be_limited(scenario):
        raise InputError(
            tr("A spending limit needs the price of an island and of a mainland place.")
        )
    free = solve(under_limit(setup, NO_LIMIT), "adp", control).outcomes
    # A limit also covers the orders beyond the horizon, which no outcome reports.
    most = float(free[BUILDING].max()) * (1 + scenario.look_beyond / (scenario.periods - 1))
    _, highest = INPUTS[SPENDING_LIMIT].limits or (0, most)
    return round_sums(min(most, highest))


def thirds(between: Sequence[float]) -> list[float]:
    """The two values that cut these into three near-equal runs; fewer if there are fewer."""
    return sorted({between[len(between) * part // 3] for part in (1, 2) if between})
