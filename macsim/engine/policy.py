"""What every method provides, and what it is given while it trains."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from macsim.arrivals.forecast import Clues
from macsim.engine.model import Ints, Records


class Actions(NamedTuple):
    """Units ordered and transfer steps, with the sites along the last axis."""

    units: Ints
    steps: Ints


class Policy(Protocol):
    def decide(self, period: int, centres: Records, arrivals: Ints, clues: Clues, /) -> Actions:
        """Act in many futures at once, each from its own state alone. Safe to call from threads.

        `centres` and `arrivals` are by [future, site], and are left unchanged.
        `clues`, by [future], is the level that its arrivals count as, or under drift the new scale.
        """


def _ignore(done: float) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True)
class Control:
    """How the work is run; it never changes a result.

    `progress` hears the share of the work done, between short steps and on the calling thread.
    It may raise, which abandons the work.
    """

    progress: Callable[[float], None] = _ignore
    threads: int = 1

    def part(self, start: float, end: float) -> "Control":
        """The control for a stretch of this work."""
        return Control(lambda done: self.progress(start + done * (end - start)), self.threads)
