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
from macsim.engine.adp.following import Page, as_keys, costs_of, follow
from macsim.engine.adp.sharing import CHARGES
from macsim.engine.adp.training import Journeys, Training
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
    # By situation: the level drawn, and the scale that follows, which is 1 without drift.
    levels: Ints
    scales: Floats
    rivals: _Rivals
    # By rival: the expected cost of later periods, if the planner decides them.
    later: Floats


def _breadth(training: Training, origins: int) -> tuple[int, int]:
    """The rivals for each decision and the beam's width, within the allowance of work."""
    periods, levels = training.model.horizon, len(training.model.forecast.first)
    # In logarithms, as the futures can outnumber any float. The last period needs no decision.
    decisions = np.log(periods**2 / 2 + 2 * _NUDGES_PER_RIVAL) + (periods - 1) * np.log(levels)
    allowed = int(np.exp(np.log(_WORK / origins / training.effort.decision_work) - decisions))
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
        repeated = situations.only(owners)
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
    training: Training, planner: Planner, period: int, states: Records, before: Floats, most: int
) -> _Layer:
    forecast, count = training.model.forecast, len(training.model.forecast.first)
    levels, before = np.tile(np.arange(count), len(states)), np.repeat(before, count)
    situations = training.journeys(
        levels[:, None], period, np.repeat(states, count, axis=0), before
    )
    scales = forecast.unfold(levels[:, None], period, before)[1][:, 0] if forecast.drift else before
    rivals = _find_rivals(training, planner, situations, most)

    futures, chances = _continuations(training.model, period)
    starts = (
        np.repeat(part, len(futures), 0) for part in (rivals.centres, scales[rivals.situation])
    )
    onward = training.journeys(np.tile(futures, (len(rivals.cost), 1)), period + 1, *starts)
    costs = costs_of(training, planner, onward).reshape(len(rivals.cost), -1)
    later = (costs * chances[levels[rivals.situation]]).sum(axis=1)
    return _Layer(situations, levels, scales, rivals, later)


def _best_rivals(rivals: _Rivals, expected: Floats) -> Ints:
    """For each situation. The sort is stable, so a tie goes to the planner's own decision."""
    ranked = np.lexsort((expected.round(6), rivals.situation))
    return np.asarray(ranked[np.unique(rivals.situation, return_index=True)[1]])


def _narrow(layer: _Layer, regrets: Floats, width: int) -> tuple[Ints, Floats, Ints]:
    """The rivals whose states are searched next, their regrets, and each rival's row, or −1.

    A state's regret is what the decisions on the way to it seemed to lose against the best.
    """
    rivals, expected = layer.rivals, layer.rivals.cost + layer.later
    inherited = np.repeat(regrets, len(layer.levels) // len(regrets))
    regret = expected + (inherited - expected[_best_rivals(rivals, expected)])[rivals.situation]
    ranked = np.argsort(regret, kind="stable")
    keys = as_keys(rivals.centres[ranked], layer.scales[rivals.situation[ranked]])
    _, first, state = np.unique(keys, return_index=True, return_inverse=True)
    chosen = np.argsort(first)[:width]
    row_of_state, rows = np.full(len(first), -1), np.empty_like(ranked)
    row_of_state[chosen] = np.arange(len(chosen))
    rows[ranked] = row_of_state[state]
    return ranked[first[chosen]], regret[ranked[first[chosen]]], rows


def _page(layer: _Layer, best: Ints) -> Page:
    _, centres, arrivals, regimes = layer.situations
    keys = as_keys(centres, arrivals, regimes.astype(np.float32))
    order = np.argsort(keys)
    return Page(
        keys[order], Actions(layer.rivals.units[best[order]], layer.rivals.steps[best[order]])
    )


def write_book(training: Training, planner: Planner) -> tuple[Page, ...]:
    """A page for each period but the last; none if there are too many futures."""
    model, (states, clues) = training.model, training.origins
    scales = clues if model.forecast.drift and clues is not None else np.ones(len(states))
    distinct = np.unique(as_keys(states, scales), return_index=True)[1]
    states, scales = states[distinct], scales[distinct]
    most_rivals, beam = _breadth(training, len(distinct))
    if most_rivals < _FEWEST_RIVALS:
        return ()
    transitions = model.forecast.transitions
    searched, regrets = [], np.zeros(len(states))
    for period in range(model.horizon - 1):
        part = training.part(period / model.horizon, 1)
        layer = _search(part, planner, period, states, scales, most_rivals)
        width = beam * len(distinct) * len(transitions) ** (period + 1)
        kept, regrets, rows = _narrow(layer, regrets, width)
        states, scales = layer.rivals.centres[kept], layer.scales[layer.rivals.situation[kept]]
        searched.append((layer, rows))

    pages: list[Page] = []
    values = np.empty((0, 0))  # By [searched state, level], for the period after.
    for layer, rows in reversed(searched):
        rivals, later = layer.rivals, layer.later
        if pages:
            chances = transitions[layer.levels[rivals.situation]]
            later = np.where(rows >= 0, (values[rows] * chances).sum(axis=1), later)
        best = _best_rivals(rivals, rivals.cost + later)
        values = (rivals.cost + later)[best].reshape(-1, len(transitions))
        pages.append(_page(layer, best))
    return tuple(reversed(pages))
