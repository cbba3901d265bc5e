"""The two lines that planners' pages speak of, and their highest points.

Both are percentiles taken date by date, so each says something of a date, never of a whole future.
"""

from typing import NamedTuple

import numpy as np

from macsim.engine.model import Floats, Ints
from macsim.reports.kit.cases import STATISTICS
from macsim.reports.kit.shifts import Shift, shift
from macsim.runs.run import LINE_PERCENTILES, Run

CASES = tuple(STATISTICS)


class Peak(NamedTuple):
    """`period` is from 1: the first in which the line is at its highest."""

    people: float
    period: int


def _highest(drawn: Floats) -> list[Peak]:
    return [Peak(float(line.max()), int(line.argmax()) + 1) for line in drawn]


def peaks(run: Run) -> list[Peak]:
    """One for each of `CASES`."""
    return _highest(run.lines)


def rented_peaks(run: Run) -> list[Peak]:
    return _highest(run.rented_lines)


def middle_peak(without_place: Ints) -> float:
    """The headline's first figure, from people by [future, period]."""
    return float(np.median(without_place, axis=0).round().max())


def closing_surge(run: Run) -> int:
    """The middle future's people without a place in the closing state, which no line shows.

    It is 0 unless they are over twice its worst point. A plan gains nothing by moving people in
    its last period, so those whom it could have moved then are no sign of a surge.
    """
    centres, moved = run.ledger.centres, run.ledger.transferred[:, -1]
    rules = run.model.rules_in(run.ledger.transferred.shape[1] - 1)
    beds = centres["places"][:, -1] + run.model.calendar["emergency"][centres.shape[1] - 1]
    extra = (centres["residents"][:, -1] - beds).clip(0)
    movable = centres["residents"][:, -2] * run.scenario.transfers.most_percent // 100 - moved
    movable[:, rules.mainland] = 0
    spared = np.minimum(extra, movable).sum(axis=1).clip(0, rules.boat_capacity - moved.sum(axis=1))
    people, worst = extra.sum(axis=1), np.median(run.without_place.max(axis=1))
    return int(np.median(people)) if np.median(people - spared) > 2 * worst else 0


def shift_on_date(changed: Run, base: Run, case: int, period: int) -> Shift:
    """How far one of the two lines has moved in a period, from 1."""

    def line(by_future: Ints) -> float:
        return float(np.percentile(by_future, LINE_PERCENTILES[case]).round())

    return shift(changed.without_place[:, period - 1], base.without_place[:, period - 1], line)
