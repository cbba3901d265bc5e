"""When the futures are few enough to list, check the planner's close calls against all of them.

This is one step of exact policy iteration, from the opening state forwards. Each decision has
rivals, found by nudging the charges. Each rival is followed by the planner through every future
that remains, and the cheapest goes into the book. The planner's own decision is always among
them, so the expected cost can only fall.
"""

from itertools import product

import numpy as np

from macsim.engine.adp.decision import Planner
from macsim.engine.adp.effort import Training
from macsim.engine.adp.policy import Journeys, Outcome, Page, as_keys, costs_from, follow
from macsim.engine.adp.sharing import CHARGES
from macsim.engine.model import Floats, Ints, Model, Records
from macsim.engine.policy import Actions

_WORK = 5e8
_FEWEST_RIVALS, _MOST_RIVALS = 4, 24
_NUDGES_PER_RIVAL = 6
# Nudges grow between these shares of the cost of overcrowding, so that near rivals are found first.
_SMALLEST_NUDGE, _LARGEST_NUDGE = 0.05, 3.0


def _rival_count(training: Training) -> int:
    """As many rivals as the allowance of work can follow. The last period needs no decision."""
    periods, levels = training.model.horizon, len(training.model.forecast.first)
    # In logarithms, as the futures can outnumber any float.
    decisions = np.log(periods**2 / 2 + 2 * _NUDGES_PER_RIVAL) + (periods - 1) * np.log(levels)
    rivals = np.exp(np.log(_WORK / training.effort.decision_work) - decisions)
    return int(min(rivals, _MOST_RIVALS))


def _continuations(model: Model, period: int) -> tuple[Ints, Floats]:
    """All levels after a period, by [future, period], and their chances by [its level, future]."""
    transitions = model.forecast.transitions
    # Nothing depends on the last period's arrivals.
    choices = [range(len(transitions))] * (model.horizon - period - 2) + [range(1)]
    futures = np.array(list(product(*choices)))
    chances, previous = (
        np.ones((len(transitions), len(futures))),
        np.arange(len(transitions))[:, None],
    )
    for levels in futures.T[:-1]:
        chances, previous = chances * transitions[previous, levels], levels
    return futures, chances


def _find_rivals(
    training: Training, planner: Planner, now: Journeys, most: int
) -> tuple[Ints, Outcome]:
    """Distinct decisions for each state, the planner's own first, and the state each is for."""
    tries, (states, sites) = most * _NUDGES_PER_RIVAL, now.centres.shape
    sizes = np.geomspace(_SMALLEST_NUDGE, _LARGEST_NUDGE, tries) * planner.rules.crowding_cost
    sizes[0] = 0
    nudges = training.random.standard_normal((tries, sites, CHARGES)) * sizes[:, None, None]
    owners = np.repeat(np.arange(states), tries)
    repeated = Journeys(now.start, now.centres[owners], now.arrivals[owners], now.levels[owners])
    (units, steps), centres, costs = follow(planner, repeated, np.tile(nudges, (states, 1, 1)))
    kept = np.sort(np.unique(as_keys(owners, units, steps), return_index=True)[1])
    rank = np.arange(len(kept)) - np.searchsorted(owners[kept], owners[kept])
    kept = kept[rank < most]
    return owners[kept], Outcome(Actions(units[kept], steps[kept]), centres[kept], costs[kept])


def _write_page(
    training: Training, planner: Planner, period: int, states: Records, most_rivals: int
) -> tuple[Page, Records]:
    """The best decision for some states at every level, and the states that these lead to."""
    forecast = training.model.forecast
    levels = np.tile(np.arange(len(forecast.first)), len(states))
    centres, arrivals = (
        np.repeat(states, len(forecast.first), axis=0),
        forecast.arrivals[period, levels],
    )
    now = Journeys(period, centres, arrivals[:, None], levels[:, None])
    owners, rivals = _find_rivals(training, planner, now, most_rivals)

    futures, chances = _continuations(training.model, period)
    starts = np.repeat(rivals.centres, len(futures), axis=0)
    later = costs_from(training, planner, period + 1, starts, np.tile(futures, (len(owners), 1)))
    expected = rivals.costs + (later.reshape(len(owners), -1) * chances[levels[owners]]).sum(axis=1)
    # A stable sort, so that a tie goes to the planner's own decision.
    ranked = np.lexsort((expected.round(6), owners))
    best = ranked[np.searchsorted(owners, np.arange(len(centres)))]

    keys = as_keys(centres, arrivals, levels)
    order = np.argsort(keys)
    page = Page(keys[order], Actions(*(choice[best[order]] for choice in rivals.actions)))
    reached = rivals.centres[best]
    return page, reached[np.unique(as_keys(reached), return_index=True)[1]]


def write_book(training: Training, planner: Planner) -> tuple[Page, ...]:
    """A page for each period but the last; none if there are too many futures."""
    model, rivals = training.model, _rival_count(training)
    if rivals < _FEWEST_RIVALS:
        return ()
    pages, states = [], model.opening[None]
    for period in range(model.horizon - 1):
        step = training.part(period / model.horizon, 1)
        page, states = _write_page(step, planner, period, states, rivals)
        pages.append(page)
    return tuple(pages)
