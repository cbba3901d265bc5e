"""How do the pinned options differ? Each is planned on the same futures."""

from collections.abc import Mapping, Sequence

from macsim.engine.policy import Control
from macsim.language import marktr
from macsim.runs.run import Run
from macsim.runs.solving import solve
from macsim.scenario.pins import Pins
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup, most_futures

NOW = marktr("Current settings")
NOT_PINNED = marktr("Current settings (not pinned)")

# By name. The others are measured against the first.
Runs = Mapping[str, Run]


def solve_pins(setup: Setup, pins: Pins | Sequence[tuple[str, Scenario]], control: Control) -> Runs:
    """The pins, and the setup itself unless it is one of them, all on the setup's futures."""
    scenarios = dict(pins)
    if setup.scenario not in scenarios.values():
        scenarios[NOW if NOW not in scenarios else NOT_PINNED] = setup.scenario
    futures = min(setup.futures, *map(most_futures, scenarios.values()))
    return {
        name: solve(
            Setup(scenario, futures, setup.seed),
            "adp",
            control.part(position / len(scenarios), (position + 1) / len(scenarios)),
        )
        for position, (name, scenario) in enumerate(scenarios.items())
    }
