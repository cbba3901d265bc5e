"""When the futures are few enough to list, search them for better decisions than the planner's.

Each decision has *rivals*, found by nudging the charges, and each rival is valued exactly by
following the planner through every future that remains. The most promising lead to states that are
searched in turn. Backward induction over the searched states then writes the book. The planner's
own decision is always among the rivals, so the expected cost can only fall.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from macsim.engine.adp.decision import Planner
from macsim.engine.adp.effort import Training
from macsim.engine.adp.following import Journeys, Page, as_keys, costs_from, follow
from macsim.engine.adp.sharing import CHARGES
from macsim.engine.model import Floats, Ints, Model, Records
from macsim.engine.policy import Actions

_WORK = 5e8
_FEWEST_RIVALS, _MOST_RIVALS = 4, 16
_NUDGES_PER_RIVAL = 6
# Nudges grow between these shares of the cost of overcrowding, so that near rivals are found first.
_SMALLEST_NUDGE, _LARGEST_NUDGE = 0.05, 3.0
# States searched for each sequence of arrivals.
_WIDEST_BEAM = 32


class _Rivals(NamedTuple):
    """By rival. Those of one situation (a state at one level) are together, the planner's first."""

    situation: Ints
    units: Ints
    steps: Ints
    centres: Records
    cost: Floats


class _Layer(NamedTuple):
    """One period of the search."""

    situations: Journeys
    rivals: _Rivals
    # By rival: the expected cost of later periods, if the planner decides them.
    later: Floats


def _breadth(training: Training) -> tuple[int, int]:
    """The rivals for each decision and the beam's width, within the allowance of work."""
    periods, levels = training.model.horizon, len(training.model.forecast.first)
    # In logarithms, as the futures can outnumber any float. The last period needs no decision.
    decisions = np.log(periods**2 / 2 + 2 * _NUDGES_PER_RIVAL) + (periods - 1) * np.log(levels)
    allowed = int(np.exp(np.log(_WORK / training.effort.decision_work) - decisions))
    return min(allowed, _MOST_RIVALS), min(max(allowed // _MOST_RIVALS, 1), _WIDEST_BEAM)


def _continuations(model: Model, period: int) -> tuple[Ints, Floats]:
    """All levels after a period, by [future, period], and their chances by [its level, future]."""
    transitions = model.forecast.transitions
    # Nothing depends on the last period's arrivals.
    choices = [range(len(transitions))] * (model.horizon - period - 2) + [range(1)]
    futures = np.array(list(product(*choices)))
    chances = np.ones((len(transitions), len(futures)))
    previous = np.arange(len(transitions))[:, None]
    for levels in futures.T[:-1]:
        chances, previous = chances * transitions[previous, levels], levels
    return futures, chances


def _find_rivals(training: Training, planner: Planner, situations: Journeys, most: int) -> _Rivals:
    tries, (count, sites) = most * _NUDGES_PER_RIVAL, situations.centres.shape
    sizes = np.geomspace(_SMALLEST_NUDGE, _LARGEST_NUDGE, tries) * planner.rules.crowding_cost
    sizes[0] = 0
    nudges = training.random.standard_normal((tries, sites, CHARGES)) * sizes[:, None, None]
    # Random weights turn a decision into one number that tells it from the others.
    digits = training.random.integers(2**50, size=(3, sites))

    def find(some: Ints) -> _Rivals:
        owners = np.repeat(some, tries)
        period, centres, arrivals, levels = situations
        repeated = Journeys(period, centres[owners], arrivals[owners], levels[owners])
        (units, steps), reached, costs = follow(
            planner, repeated, np.tile(nudges, (len(some), 1, 1))
        )
        codes = units @ digits[0] + steps @ digits[1] + owners * digits[2, 0]
        kept = np.sort(np.unique(codes, return_index=True)[1])
        kept = kept[np.arange(len(kept)) - np.searchsorted(owners[kept], owners[kept]) < most]
        return _Rivals(owners[kept], units[kept], steps[kept], reached[kept], costs[kept])

    tasks = training.split(np.arange(count), count * tries * training.effort.decision_work)
    return _Rivals(*map(np.concatenate, zip(*training.run(find, tasks), strict=True)))


def _search(
    training: Training, planner: Planner, period: int, states: Records, most: int
) -> _Layer:
    forecast = training.model.forecast
    levels = np.tile(np.arange(len(forecast.first)), len(states))[:, None]
    centres = np.repeat(states, len(forecast.first), axis=0)
    situations = Journeys(period, centres, forecast.arrivals[period, levels], levels)
    rivals = _find_rivals(training, planner, situations, most)

    futures, chances = _continuations(training.model, period)
    starts = np.repeat(rivals.centres, len(futures), axis=0)
    paths = np.tile(futures, (len(rivals.cost), 1))
    costs = costs_from(training, planner, period + 1, starts, paths).reshape(len(rivals.cost), -1)
    return _Layer(situations, rivals, (costs * chances[levels[rivals.situation, 0]]).sum(axis=1))


def _best_rivals(rivals: _Rivals, expected: Floats) -> Ints:
    """For each situation. The sort is stable, so a tie goes to the planner's own decision."""
    ranked = np.lexsort((expected.round(6), rivals.situation))
    return np.asarray(ranked[np.unique(rivals.situation, return_index=True)[1]])


def _narrow(layer: _Layer, regrets: Floats, width: int) -> tuple[Records, Floats, Ints]:
    """The states to search next, their regrets, and each rival's row among them, or −1.

    A state's regret is what the decisions on the way to it seemed to lose against the best.
    """
    rivals, expected = layer.rivals, layer.rivals.cost + layer.later
    inherited = np.repeat(regrets, len(layer.situations.levels) // len(regrets))
    regret = expected + (inherited - expected[_best_rivals(rivals, expected)])[rivals.situation]
    ranked = np.argsort(regret, kind="stable")
    _, first, state = np.unique(
        as_keys(rivals.centres[ranked]), return_index=True, return_inverse=True
    )
    chosen = np.argsort(first)[:width]
    row_of_state, rows = np.full(len(first), -1), np.empty_like(ranked)
    row_of_state[chosen] = np.arange(len(chosen))
    rows[ranked] = row_of_state[state]
    return rivals.centres[ranked[first[chosen]]], regret[ranked[first[chosen]]], rows


def _page(layer: _Layer, best: Ints) -> Page:
    keys = as_keys(*layer.situations[1:])
    order = np.argsort(keys)
    return Page(
        keys[order], Actions(layer.rivals.units[best[order]], layer.rivals.steps[best[order]])
    )


def write_book(training: Training, planner: Planner) -> tuple[Page, ...]:
    """A page for each period but the last; none if there are too many futures."""
    model, (most_rivals, beam) = training.model, _breadth(training)
    if most_rivals < _FEWEST_RIVALS:
        return ()
    transitions = model.forecast.transitions
    searched, states, regrets = [], model.opening[None], np.zeros(1)
    for period in range(model.horizon - 1):
        part = training.part(period / model.horizon, 1)
        layer = _search(part, planner, period, states, most_rivals)
        states, regrets, rows = _narrow(layer, regrets, beam * len(transitions) ** (period + 1))
        searched.append((layer, rows))

    pages: list[Page] = []
    values = np.empty((0, 0))  # By [searched state, level], for the period after.
    for layer, rows in reversed(searched):
        rivals, later = layer.rivals, layer.later
        if pages:
            chances = transitions[layer.situations.levels[rivals.situation, 0]]
            later = np.where(rows >= 0, (values[rows] * chances).sum(axis=1), later)
        best = _best_rivals(rivals, rivals.cost + later)
        values = (rivals.cost + later)[best].reshape(-1, len(transitions))
        pages.append(_page(layer, best))
    return tuple(reversed(pages))
