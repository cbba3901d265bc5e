"""Following a planner through many futures, and the policy that training hands back."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from macsim.engine.adp.decision import Desk, Planner, appraise, choose, enact, new_desk
from macsim.engine.adp.effort import Training
from macsim.engine.adp.sharing import CHARGES
from macsim.engine.jit import lean_kernel
from macsim.engine.model import Floats, Ints, Records
from macsim.engine.policy import Actions

Keys: TypeAlias = NDArray[np.bytes_]


class Journeys(NamedTuple):
    """Futures from some period on.

    centres   [future, site]
    arrivals  [future, period, site]
    levels    [future, period]
    """

    start: int
    centres: Records
    arrivals: Ints
    levels: Ints


class Outcome(NamedTuple):
    """By future: the last decision, the state after it, and the cost of the whole journey."""

    actions: Actions
    centres: Records
    costs: Floats


@lean_kernel
def _follow(
    planner: Planner, desk: Desk, journeys: Journeys, nudges: Floats, outcome: Outcome
) -> None:
    for future in range(len(journeys.levels)):
        centres = outcome.centres[future]
        for offset in range(journeys.levels.shape[1]):
            period, level = journeys.start + offset, journeys.levels[future, offset]
            arrivals = journeys.arrivals[future, offset]
            affordable = appraise(planner, period, level, centres, arrivals, desk.menus)
            for index in range(nudges.shape[1]):
                for kind in range(CHARGES):
                    desk.menus[index]["charges"][kind] += nudges[future, index, kind]
            choose(planner, period, level, affordable, desk)
            outcome.costs[future] += enact(planner, period, centres, arrivals, desk)
        for index in range(len(centres)):
            outcome.actions.units[future, index] = desk.units[index]
            outcome.actions.steps[future, index] = desk.steps[index]


def follow(planner: Planner, journeys: Journeys, nudges: Floats | None = None) -> Outcome:
    """`nudges`, by [future, site, charge], are added to the planner's charges."""
    start, centres, arrivals, levels = journeys
    actions = Actions(*np.empty((2, *centres.shape), np.int64))
    outcome = Outcome(actions, centres.copy(), np.zeros(len(centres)))
    # Arrays of another layout would have the kernel compiled again.
    journeys = Journeys(int(start), outcome.centres, arrivals.copy(), levels.copy())
    nudges = np.empty((0, 0, CHARGES)) if nudges is None else nudges
    _follow(planner, new_desk(planner), journeys, nudges, outcome)
    return outcome


def costs_from(
    training: Training, planner: Planner, start: int, centres: Records, levels: Ints
) -> Floats:
    """What a planner pays from states by [future, site], through levels by [future, period]."""
    arrivals, periods = training.model.forecast.arrivals, start + np.arange(levels.shape[1])

    def costs(some: Ints) -> Floats:
        landing = arrivals[periods, levels[some]]
        return follow(planner, Journeys(start, centres[some], landing, levels[some])).costs

    tasks = training.split(np.arange(len(levels)), levels.size * training.effort.decision_work)
    return np.concatenate(training.run(costs, tasks))


def as_keys(*columns: Records) -> Keys:
    """One sortable key for each row of some arrays."""
    rows = np.hstack([column.reshape(len(column), -1).copy().view(np.uint8) for column in columns])
    return rows.view(f"S{rows.shape[1]}").ravel()


class Page(NamedTuple):
    """Decisions worked out in advance for one period, by sorted keys of state, arrivals, level."""

    keys: Keys
    actions: Actions


@dataclass(frozen=True)
class TablePolicy:
    """Follows the planner, except where the book, a page for each period, knows better."""

    planner: Planner
    book: tuple[Page, ...] = ()

    def decide(self, period: int, centres: Records, arrivals: Ints, levels: Ints, /) -> Actions:
        journeys = Journeys(period, centres, arrivals[:, None], levels[:, None])
        actions = follow(self.planner, journeys).actions
        if period < len(self.book):
            page, keys = self.book[period], as_keys(centres, arrivals, levels)
            rows = np.searchsorted(page.keys, keys).clip(max=len(page.keys) - 1)
            found = page.keys[rows] == keys
            for chosen, booked in zip(actions, page.actions, strict=True):
                chosen[found] = booked[rows[found]]
        return actions
