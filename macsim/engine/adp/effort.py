"""The most work that training may do. It usually stops sooner, by the rules of stopping.py.

Every count follows from the scenario's size alone, never from the clock or the number of threads.
Work is reckoned in rough nanoseconds of one core.
"""

from math import ceil, log, sqrt
from typing import NamedTuple

import numpy as np

from macsim import maxima
from macsim.engine.adp.regimes import regime_count
from macsim.engine.adp.values import layer_counts, phase_count
from macsim.engine.model import WHOLE, Model
from macsim.errors import InputError
from macsim.language import tr

# Layers and nodes, finest first. The first that fits the two allowances below is used.
_RESOLUTIONS = ((7, 72), (5, 72), (5, 48), (4, 32), (3, 24), (2, 16))
# A bent grid needs fewer nodes.
_DRIFT_RESOLUTIONS = ((3, 40), (3, 24), (2, 16))
_TABLE_CELLS = 24_000_000
_INDUCTION_WORK = 4e8

_ROUNDS = 18
_PRICING_WORK = 8e9
_ROUND_PATHS = 128
_ITERATIONS = 32
_ITERATION_PATHS = 96
_VALIDATION_PATHS = 192
_DEPTHS = (8, 16)
# Above this much work for one future, each batch has fewer of them.
_ORDINARY_FUTURE = 15_000


class Effort(NamedTuple):
    layers: int
    nodes: int
    induction_work: float
    decision_work: float
    # Rounds of the multipliers, and the sample paths of each.
    most_rounds: int
    round_paths: int
    # Policy iterations, the sample paths of each, and the periods that a rollout runs for.
    most_iterations: int
    iteration_paths: int
    validation_paths: int
    depth: int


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
    if sheets > maxima.ADP_SHEETS:
        raise InputError(
            tr(
                "This scenario is too large to plan. Periods × sites × (2 + longest delay × "
                "units in one order), times {regimes} for the pattern of arrivals, comes to "
                "{size}; the limit is {most}. Use longer periods and fewer of "
                "them, or larger units and fewer in one order.",
                regimes=regimes,
                size=sheets,
                most=maxima.ADP_SHEETS,
            )
        )
    for layers, nodes in _DRIFT_RESOLUTIONS if model.forecast.drift else _RESOLUTIONS:
        cells = sheets * layer_counts(model, layers).max() * nodes
        if cells <= _TABLE_CELLS and _induction_work(model, layers, nodes) <= _INDUCTION_WORK:
            return layers, nodes
    return _RESOLUTIONS[-1]


def _depth(model: Model) -> int:
    """A rollout lasts until an order has opened, and half of those then present have left."""
    leaving = model.calendar["leaving"].mean() / WHOLE
    half_life = log(2) / leaving if leaving else np.inf
    return round(float(np.clip(model.sites["delay"].max() + half_life, *_DEPTHS)))


def plan_effort(model: Model, origins: int) -> Effort:
    layers, nodes = _resolution(model)
    induction, decision = _induction_work(model, layers, nodes), _decision_work(model)
    future = decision * model.horizon
    share = min(sqrt(_ORDINARY_FUTURE / future), 1)
    round_paths = ceil(_ROUND_PATHS * share) if len(model.forecast.first) * origins > 1 else 1
    rounds = _PRICING_WORK / (induction + 2 * round_paths * future)
    return Effort(
        layers,
        nodes,
        induction,
        decision,
        most_rounds=int(np.clip(rounds, 4, _ROUNDS)),
        round_paths=round_paths,
        # A few very large futures teach nothing but noise.
        validation_paths=ceil(_VALIDATION_PATHS * share),
        most_iterations=_ITERATIONS if share >= 1 / 16 else 0,
        iteration_paths=ceil(_ITERATION_PATHS * share),
        depth=_depth(model),
    )
