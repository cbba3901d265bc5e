"""How much work training does, and how it is spread over threads.

Every count follows from the scenario's size alone, never from the clock or the number of threads.
Work is reckoned in rough nanoseconds of one core.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import ceil, sqrt
from typing import NamedTuple, TypeVar

import numpy as np

from macsim import limits
from macsim.arrivals.forecast import Clues, Stream
from macsim.engine.adp.regimes import Regimes, build_regimes, regime_count
from macsim.engine.adp.values import layer_counts, phase_count
from macsim.engine.model import Floats, Ints, Model, Records
from macsim.engine.policy import Control
from macsim.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Layers and nodes, finest first. The first that fits the two allowances below is used.
_RESOLUTIONS = ((5, 72), (5, 48), (4, 32), (3, 24), (2, 16))
# A bent grid needs fewer nodes.
_DRIFT_RESOLUTIONS = ((3, 40), (3, 24), (2, 16))
_TABLE_CELLS = 24_000_000
_INDUCTION_WORK = 4e8

_ROUNDS = 18
_PRICING_WORK = 8e9
_SURVEY_FUTURES = 128
_LESSONS = 24
# Rounds and lessons. A round costs several times as much under drift, and more gained nothing.
_UNDER_DRIFT = (10, 12)
_LESSON_FUTURES = 144
_REACH = 16
# Above this much work for one future, each batch has fewer of them.
_ORDINARY_FUTURE = 15_000
# Progress is reported between tasks.
_TASK_WORK = 1e7


class Effort(NamedTuple):
    layers: int
    nodes: int
    induction_work: float
    decision_work: float
    # Rounds of pricing, and the futures that each surveys.
    rounds: int
    survey_futures: int
    # Steps of learning the charges, the futures of each, and the periods that a trial runs for.
    lessons: int
    lesson_futures: int
    reach: int


def _decision_work(model: Model) -> float:
    rules, sites = model.rules, len(model.sites)
    affordable = min(rules.budget // rules.unit, sites * rules.max_units)
    reading = 40 + 10 * (rules.max_steps + rules.max_units)
    sharing = (sites * rules.max_steps + affordable * rules.max_units) / 2
    return sites * (reading + sharing)


def _induction_work(model: Model, layers: int, nodes: int) -> float:
    rows = model.horizon * layer_counts(model, layers).sum() * len(model.forecast.first)
    options, regimes = model.rules.max_steps + 1, regime_count(model.forecast)
    # Under drift each regime has outcomes of its own; otherwise they share them.
    passes = (options + 2) * regimes if model.forecast.drift else options + regimes
    return float(rows * nodes * (phase_count(model) + 4) * passes / 2)


def _resolution(model: Model) -> tuple[int, int]:
    regimes = regime_count(model.forecast)
    sheets = model.horizon * len(model.sites) * phase_count(model) * regimes
    if sheets > limits.ADP_SHEETS:
        raise InputError(
            f"This scenario is too large to plan. Periods × sites × (2 + longest delay × "
            f"units in one order), times {regimes} for the pattern of arrivals, comes to "
            f"{sheets:,}; the limit is {limits.ADP_SHEETS:,}. Use longer periods and fewer of "
            "them, or larger units and fewer in one order."
        )
    for layers, nodes in _DRIFT_RESOLUTIONS if model.forecast.drift else _RESOLUTIONS:
        cells = sheets * layer_counts(model, layers).max() * nodes
        if cells <= _TABLE_CELLS and _induction_work(model, layers, nodes) <= _INDUCTION_WORK:
            return layers, nodes
    return _RESOLUTIONS[-1]


def plan_effort(model: Model) -> Effort:
    layers, nodes = _resolution(model)
    induction, decision = _induction_work(model, layers, nodes), _decision_work(model)
    future = decision * model.horizon
    share = min(sqrt(_ORDINARY_FUTURE / future), 1)
    survey_futures = ceil(_SURVEY_FUTURES * share) if len(model.forecast.first) > 1 else 1
    rounds = _PRICING_WORK / (induction + 2 * survey_futures * future)
    most_rounds, lessons = _UNDER_DRIFT if model.forecast.drift else (_ROUNDS, _LESSONS)
    return Effort(
        layers,
        nodes,
        induction,
        decision,
        rounds=int(np.clip(rounds, 4, most_rounds)),
        survey_futures=survey_futures,
        # A few very large futures teach nothing but noise.
        lessons=lessons if share >= 1 / 16 else 0,
        lesson_futures=ceil(_LESSON_FUTURES * share),
        reach=_REACH,
    )


class Journeys(NamedTuple):
    """Futures from some period on.

    centres   [future, site]
    arrivals  [future, period, site]
    regimes   [future, period]  once the period's arrivals are seen
    """

    start: int
    centres: Records
    arrivals: Ints
    regimes: Floats

    def only(self, futures: Ints) -> "Journeys":
        return Journeys(
            self.start, self.centres[futures], self.arrivals[futures], self.regimes[futures]
        )


@dataclass(frozen=True)
class Training:
    """What every part of training works with."""

    model: Model
    regimes: Regimes
    effort: Effort
    random: np.random.Generator
    control: Control
    pool: Executor | None

    def part(self, start: float, end: float) -> "Training":
        return replace(self, control=self.control.part(start, end))

    def draw_levels(self, futures: int) -> Ints:
        """By [future, period]. Stratified: in each period the futures spread over all the odds."""
        ranks = np.tile(np.arange(futures)[:, None], self.model.horizon)
        uniforms: Floats = self.random.permuted(ranks, axis=0) + self.random.random(ranks.shape)
        return self.model.forecast.levels_from(uniforms / futures)

    def journeys(
        self, levels: Ints, start: int, centres: Records, before: Clues | None
    ) -> Journeys:
        """Where levels lead, from states whose last clues were `before`."""
        forecast = self.model.forecast
        totals, clues = forecast.unfold(levels, start, before)
        periods = start + np.arange(levels.shape[1])
        arrivals = forecast.split(totals) if forecast.drift else forecast.arrivals[periods, levels]
        return Journeys(start, centres, arrivals, self.regimes.of(clues))

    def from_the_start(self, levels: Ints, before: Clues | None = None) -> Journeys:
        return self.journeys(levels, 0, np.tile(self.model.opening, (len(levels), 1)), before)

    @staticmethod
    def split(items: Ints, work: float, least: int = 2) -> list[Ints]:
        """Cut items, which take so much work in all, into short tasks: a multiple of `least`."""
        tasks = least * max(ceil(work / _TASK_WORK / least), 1)
        return np.array_split(items, max(min(tasks, len(items)), 1))

    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
        """The results of some tasks, in order. After each, the caller may cancel the rest."""
        results = []
        for result in self.pool.map(function, tasks) if self.pool else map(function, tasks):
            self.control.progress(0)
            results.append(result)
        return results


@contextmanager
def start_training(model: Model, seed: int, control: Control) -> Iterator[Training]:
    effort, random = plan_effort(model), np.random.default_rng([seed, Stream.TRAINING])
    pool = ThreadPoolExecutor(control.threads) if control.threads > 1 else None
    try:
        yield Training(model, build_regimes(model.forecast), effort, random, control, pool)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
