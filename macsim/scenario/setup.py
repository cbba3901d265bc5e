"""A scenario together with the futures on which it is judged."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral

from macsim import maxima
from macsim.errors import InputError
from macsim.language import tr
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario

FUTURES = 1000
SEED = 2021


def _check_whole(name: str, value: object, low: int, high: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(
            tr("{key}: must be a whole number from {low} to {high}.", key=name, low=low, high=high)
        )


def most_futures(scenario: Scenario) -> int:
    return maxima.LEDGER_ROWS // (scenario.periods * len(scenario.sites))


@dataclass(frozen=True)
class Setup:
    """Equal setups give equal numbers, on any page and in any command."""

    scenario: Scenario
    futures: int = FUTURES
    seed: int = SEED

    def __post_init__(self) -> None:
        _check_whole("futures", self.futures, 1, maxima.FUTURES)
        _check_whole("seed", self.seed, 0, maxima.SEED)
        if self.futures > (most := most_futures(self.scenario)):
            raise InputError(
                tr(
                    "futures: futures × periods × sites is past the limit of {limit}. "
                    "Use {most} futures or fewer.",
                    limit=maxima.LEDGER_ROWS,
                    most=most,
                )
            )

    def changed(self, values: Mapping[str, object]) -> "Setup":
        return replace(self, scenario=change(self.scenario, values))
