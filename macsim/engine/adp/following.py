"""Following a planner through many futures, and the policy that training hands back."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.forecast import Clues
from macsim.engine.adp.decision import Desk, Planner, appraise, choose, enact, new_desk
from macsim.engine.adp.regimes import Regimes
from macsim.engine.adp.sharing import CHARGES
from macsim.engine.adp.training import Journeys, Training
from macsim.engine.jit import lean_kernel
from macsim.engine.model import Floats, Ints, Records
from macsim.engine.policy import Actions

Keys: TypeAlias = NDArray[np.bytes_]


class Outcome(NamedTuple):
    """By future: the last decision, the state after it, and the cost of the whole journey."""

    actions: Actions
    centres: Records
    costs: Floats


@lean_kernel
def _follow(
    planner: Planner, desk: Desk, journeys: Journeys, nudges: Floats, outcome: Outcome
) -> None:
    for future in range(len(journeys.regimes)):
        centres = outcome.centres[future]
        for offset in range(journeys.regimes.shape[1]):
            period, regime = journeys.start + offset, journeys.regimes[future, offset]
            arrivals = journeys.arrivals[future, offset]
            funds = appraise(planner, period, regime, centres, arrivals, desk.menus)
            for index in range(nudges.shape[1]):
                for kind in range(CHARGES):
                    desk.menus[index]["charges"][kind] += nudges[future, index, kind]
            choose(planner, period, regime, funds, desk)
            outcome.costs[future] += enact(planner, period, centres, arrivals, desk)
        for index in range(len(centres)):
            outcome.actions.units[future, index] = desk.units[index]
            outcome.actions.steps[future, index] = desk.steps[index]


def follow(planner: Planner, journeys: Journeys, nudges: Floats | None = None) -> Outcome:
    """`nudges`, by [future, site, charge], are added to the planner's charges."""
    start, centres, arrivals, regimes = journeys
    actions = Actions(*np.empty((2, *centres.shape), np.int64))
    outcome = Outcome(actions, centres.copy(), np.zeros(len(centres)))
    # Arrays of another layout would have the kernel compiled again.
    journeys = Journeys(int(start), outcome.centres, arrivals.copy(), regimes.copy())
    nudges = np.empty((0, 0, CHARGES)) if nudges is None else nudges
    _follow(planner, new_desk(planner), journeys, nudges, outcome)
    return outcome


def costs_of(training: Training, planner: Planner, journeys: Journeys) -> Floats:
    """What a planner pays on each journey."""
    work = journeys.regimes.size * training.effort.decision_work
    tasks = training.split(np.arange(len(journeys.regimes)), work)
    return np.concatenate(
        training.run(lambda some: follow(planner, journeys.only(some)).costs, tasks)
    )


def as_keys(*columns: Records) -> Keys:
    """One sortable key for each row of some arrays."""
    rows = np.hstack([column.reshape(len(column), -1).copy().view(np.uint8) for column in columns])
    return rows.view(f"S{rows.shape[1]}").ravel()


class Page(NamedTuple):
    """Decisions worked out in advance for one period, by sorted keys of state, arrivals, regime."""

    keys: Keys
    actions: Actions


@dataclass(frozen=True)
class TablePolicy:
    """Follows the planner, except where the book, a page for each period, knows better."""

    planner: Planner
    regimes: Regimes
    book: tuple[Page, ...] = ()

    @property
    def nbytes(self) -> int:
        return self.planner.tables.values.nbytes + sum(page.keys.nbytes for page in self.book)

    def decide(self, period: int, centres: Records, arrivals: Ints, clues: Clues) -> Actions:
        regimes = self.regimes.of(clues)
        journeys = Journeys(period, centres, arrivals[:, None], regimes[:, None])
        actions = follow(self.planner, journeys).actions
        if period < len(self.book):
            page, keys = self.book[period], as_keys(centres, arrivals, regimes.astype(np.float32))
            rows = np.searchsorted(page.keys, keys).clip(max=len(page.keys) - 1)
            found = page.keys[rows] == keys
            for chosen, booked in zip(actions, page.actions, strict=True):
                chosen[found] = booked[rows[found]]
        return actions
