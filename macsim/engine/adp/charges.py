"""Learning the charges, by policy iteration on close calls.

In each period of a simulated future the charges are nudged at random. If that changes the decision,
the other decision is followed through the same arrivals. The difference in cost, less the
difference that the planner foresaw, is its *surprise*, and the weights are fitted to the surprises
by least squares. Only close calls are tried, as only they can turn on a small correction.
"""

from typing import NamedTuple

import numpy as np

from macsim.engine.adp.decision import (
    Desk,
    Planner,
    appraise,
    choose,
    enact,
    new_desk,
    stage_of,
    worth,
)
from macsim.engine.adp.following import costs_of
from macsim.engine.adp.sharing import CHARGES, PER_ORDER, PER_PERSON, PER_PLACE, SIGNALS
from macsim.engine.adp.training import Journeys, Training
from macsim.engine.jit import inlined, inner, lean_kernel
from macsim.engine.model import CENTRE, Floats, Ints, Records

# The standard deviation of a nudge, as a share of the cost of overcrowding. Early lessons look for
# large errors, and later ones at the closest calls alone.
_FIRST_NUDGE = 0.3
_LAST_NUDGE = 0.1
_NUDGES_DRAWN = 4099
# The share of the fitted correction that one lesson makes. Each charge is fitted as if the others
# stood still, so whole steps would overshoot.
_STEP = 0.3
# The most that one lesson moves a charge, as a share of the cost of overcrowding.
_LONGEST_STEP = 0.15
# As if so many trials had already found no surprise.
_PRIOR_TRIALS = 10.0
# Evidence is shared with nearby stages, fading over this many, and among the islands.
_NEARBY_STAGES = 3.0
_ISLAND_SHARE = 0.3
# The curvature is a running mean, in which the latest lesson has at least this share.
_LATEST_SHARE = 0.3
# Futures on which the candidates are compared, for each future of a lesson.
_EXAM_SIZE = 5


class _Lesson(NamedTuple):
    nudges: Floats  # A pool, used in turn.
    reach: int
    # A change of so many people or places is small. Larger ones are noisier, and weigh less.
    small: float


class _Way(NamedTuple):
    """One future, by period, from the state `centres`."""

    centres: Records
    arrivals: Ints
    regimes: Floats


class _Notes(NamedTuple):
    """The planner's own way through one future, by period, and working space for trials."""

    centres: Records  # As the period began.
    units: Ints
    steps: Ints
    paid: Floats  # Until the period ended.
    worth: Floats  # Of the state in which it ended.
    trial: Records
    change: Floats  # [site, charge]  how much more of what is charged the trial does
    learnt: Floats  # [site, charge]  the charges before the nudge
    desk: Desk
    side_desk: Desk


class _Evidence(NamedTuple):
    """The normal equations, by [stage, site, charge, ...]."""

    gradient: Floats
    curvature: Floats


@inlined
def _copy(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inner
def _live(
    planner: Planner, period: int, regime: float, centres: Records, arrivals: Ints, desk: Desk
) -> float:
    funds = appraise(planner, period, regime, centres, arrivals, desk.menus)
    choose(planner, period, regime, funds, desk)
    return enact(planner, period, centres, arrivals, desk)


@inlined
def _take_notes(planner: Planner, way: _Way, notes: _Notes) -> None:
    centres, desk, paid = notes.trial, notes.desk, 0.0
    _copy(way.centres, centres)
    for period, regime in enumerate(way.regimes):
        _copy(centres, notes.centres[period])
        paid += _live(planner, period, regime, centres, way.arrivals[period], desk)
        _copy(desk.units, notes.units[period])
        _copy(desk.steps, notes.steps[period])
        notes.paid[period], notes.worth[period] = paid, worth(planner, period, regime, centres)


@inlined
def _measure_change(unit: int, period: int, notes: _Notes) -> float:
    """Compare the decision on the desk with the planner's own. Returns the size of the change."""
    desk, size = notes.desk, 0.0
    for index in range(len(desk.menus)):
        loads, change = desk.menus[index]["load"], notes.change[index]
        units, before = desk.units[index], notes.units[period, index]
        change[PER_PERSON] = loads[desk.steps[index]] - loads[notes.steps[period, index]]
        change[PER_PLACE] = (units - before) * unit
        change[PER_ORDER] = (min(units, 1) - min(before, 1)) * unit
        size += abs(change[PER_PERSON]) + abs(change[PER_PLACE])
    return size


@inlined
def _surprise(planner: Planner, lesson: _Lesson, way: _Way, period: int, notes: _Notes) -> float:
    """Take the decision on the desk, follow the planner for a while, then trust the tables."""
    centres, regime = notes.trial, way.regimes[period]
    _copy(notes.centres[period], centres)
    # This period's cost is known exactly, so it is on neither side of the comparison.
    enact(planner, period, centres, way.arrivals[period], notes.desk)
    foreseen = worth(planner, period, regime, centres) - notes.worth[period]
    for index in range(len(centres)):
        for kind in range(CHARGES):
            foreseen += notes.change[index, kind] * notes.learnt[index, kind]
    last = min(period + lesson.reach, len(way.regimes) - 1)
    found = notes.paid[period] - notes.paid[last] - notes.worth[last]
    for later in range(period + 1, last + 1):
        arrivals = way.arrivals[later]
        found += _live(planner, later, way.regimes[later], centres, arrivals, notes.side_desk)
    return float(found + worth(planner, last, way.regimes[last], centres) - foreseen)


@inlined
def _record(notes: _Notes, stage: int, surprise: float, weight: float, evidence: _Evidence) -> None:
    for index in range(len(notes.change)):
        signals = notes.desk.menus[index]["signals"]
        for kind in range(CHARGES):
            change = notes.change[index, kind]
            if change == 0:
                continue
            for row in range(SIGNALS):
                term = weight * change * signals[row]
                evidence.gradient[stage, index, kind, row] += term * surprise
                for column in range(SIGNALS):
                    evidence.curvature[stage, index, kind, row, column] += (
                        term * change * signals[column]
                    )


@lean_kernel
def _try_close_calls(
    planner: Planner, lesson: _Lesson, futures: Journeys, notes: _Notes, evidence: _Evidence
) -> None:
    desk, menus, drawn = notes.desk, notes.desk.menus, 0
    for future in range(len(futures.regimes)):
        way = _Way(futures.centres[future], futures.arrivals[future], futures.regimes[future])
        _take_notes(planner, way, notes)
        for period in range(len(way.regimes) - 1):
            regime, centres = way.regimes[period], notes.centres[period]
            funds = appraise(planner, period, regime, centres, way.arrivals[period], menus)
            for index in range(len(menus)):
                _copy(menus[index]["charges"], notes.learnt[index])
            # Transfers and orders are nudged apart, lest the noise of one hide the other.
            for transfers in (True, False):
                for index in range(len(menus)):
                    for kind in range(CHARGES):
                        drawn = (drawn + 1) % _NUDGES_DRAWN
                        nudge = lesson.nudges[drawn] if (kind == PER_PERSON) == transfers else 0.0
                        menus[index]["charges"][kind] = notes.learnt[index, kind] + nudge
                choose(planner, period, regime, funds, desk)
                size = _measure_change(planner.rules.unit, period, notes)
                if size > 0:
                    surprise = _surprise(planner, lesson, way, period, notes)
                    weight = 1 / ((size + lesson.small) * lesson.small)
                    _record(notes, stage_of(planner, period), surprise, weight, evidence)


def _new_notes(planner: Planner) -> _Notes:
    periods, sites = len(planner.usual), len(planner.opening)
    return _Notes(
        centres=np.empty((periods, sites), CENTRE),
        units=np.empty((periods, sites), np.int64),
        steps=np.empty((periods, sites), np.int64),
        paid=np.empty(periods),
        worth=np.empty(periods),
        trial=np.empty(sites, CENTRE),
        change=np.empty((sites, CHARGES)),
        learnt=np.empty((sites, CHARGES)),
        desk=new_desk(planner),
        side_desk=new_desk(planner),
    )


def _pooled(planner: Planner, evidence: Floats) -> Floats:
    stages = np.arange(len(evidence))
    nearness = np.exp(-abs(stages[:, None] - stages) / _NEARBY_STAGES)
    pooled: Floats = np.einsum("ab,b...->a...", nearness, evidence)
    islands = np.arange(len(planner.opening)) != planner.rules.mainland
    pooled[:, islands] += _ISLAND_SHARE * pooled[:, islands].sum(axis=1, keepdims=True)
    return pooled


def _gather_evidence(training: Training, planner: Planner, nudge: float) -> _Evidence:
    model, effort = training.model, training.effort
    futures = training.draw(effort.lesson_futures).journeys
    work = futures.regimes.size * (3 + effort.reach) * effort.decision_work
    batches = [
        futures.only(some) for some in training.split(np.arange(effort.lesson_futures), work)
    ]
    spread = nudge * model.rules.crowding_cost
    nudges = training.random.normal(0, spread, (len(batches), _NUDGES_DRAWN))
    landing = model.forecast.totals.mean() / (len(model.sites) - 1)
    small = float(max(min(model.rules.unit, landing or np.inf) / 2, 1))

    def gather(batch: int) -> _Evidence:
        lesson = _Lesson(nudges[batch], effort.reach, small)
        shape = planner.weights.shape
        evidence = _Evidence(np.zeros(shape), np.zeros((*shape, SIGNALS)))
        _try_close_calls(planner, lesson, batches[batch], _new_notes(planner), evidence)
        return evidence

    parts = zip(*training.run(gather, range(len(batches))), strict=True)
    return _Evidence(*(_pooled(planner, np.sum(part, axis=0)) for part in parts))


def _correction(gradient: Floats, curvature: Floats, longest: float) -> Floats:
    """A damped Newton step for each stage, site and charge, no longer than `longest`."""
    matrix = curvature + _PRIOR_TRIALS * np.eye(SIGNALS)
    step = _STEP * np.linalg.solve(matrix, gradient[..., None])[..., 0]
    # The root mean square of the change in the charge, over the trials.
    length = np.sqrt(_STEP * (step * gradient).sum(axis=-1).clip(min=0) / matrix[..., 0, 0])
    return np.asarray(step * (longest / length.clip(min=longest))[..., None])


def _cheapest(training: Training, planners: list[Planner]) -> Planner:
    exam = training.draw(_EXAM_SIZE * training.effort.lesson_futures).journeys
    return min(planners, key=lambda one: costs_of(training, one, exam).sum())


def learn_charges(training: Training, planner: Planner) -> Planner:
    """The planner with its charges learnt, if that does better on fresh futures."""
    lessons, longest = training.effort.lessons, _LONGEST_STEP * planner.rules.crowding_cost
    if not lessons or not longest:
        return planner
    history, curvature = [planner.weights], np.zeros(())
    for done, nudge in enumerate(np.geomspace(_FIRST_NUDGE, _LAST_NUDGE, lessons)):
        part = training.part(done / lessons, 1)
        evidence = _gather_evidence(part, planner._replace(weights=history[-1]), nudge)
        curvature = curvature + (evidence.curvature - curvature) * max(
            1 / (done + 1), _LATEST_SHARE
        )
        history.append(history[-1] + _correction(evidence.gradient, curvature, longest))
    # The weights wander about the answer, so their mean over a stretch is nearer than any one.
    stretches = [history[-(lessons // 2) :], history[-(lessons // 6) :], history[2 : lessons // 2]]
    learnt = [planner._replace(weights=np.mean(stretch, axis=0)) for stretch in stretches]
    return _cheapest(training.part(1, 1), [planner, *learnt])
