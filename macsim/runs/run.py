"""One run: train a policy, and follow it through futures."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import joblib
import numpy as np
from cachetools import LRUCache
from numpy.typing import ArrayLike, NDArray

from macsim import limits
from macsim.engine import methods
from macsim.engine.clock import work_seconds
from macsim.engine.model import Ints, Model, build_model
from macsim.engine.policy import Actions, Control, Policy
from macsim.engine.simulator import Ledger, Replay, simulate
from macsim.errors import InputError
from macsim.runs.cache import cached, one_at_a_time
from macsim.runs.estimates import Estimate, estimate
from macsim.runs.money import in_euros
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup

MEASURES = ("cost", "extra_migrants", "added_capacity", "transported", "peak_extra")
_TRAINING_SHARE = 0.9
_POLICY_BYTES = 200 * 2**20

# One number for each future, by measure.
Outcomes = dict[str, NDArray[Any]]


class Solution(NamedTuple):
    """All that the cache stores of a run. The rules give the rest again."""

    actions: Actions
    seconds: float
    diagnostics: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A policy's results. Read them with `summary`, `policy_table` and `ledger_table`."""

    setup: Setup
    method: str
    model: Model
    solution: Solution
    ledger: Ledger
    future_numbers: Ints

    def __repr__(self) -> str:
        return f"<Run of {self.scenario.name!r}: {self.method}, {self.setup.futures} futures>"

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    @cached_property
    def arrivals(self) -> Ints:
        """Totals by [future, period]."""
        return np.asarray(self.ledger.arrivals.sum(axis=2))

    @cached_property
    def without_place(self) -> Ints:
        """People without a place, over all sites, by [future, period]."""
        return np.asarray(self.ledger.extra.sum(axis=2))

    @cached_property
    def outcomes(self) -> Outcomes:
        return {
            "cost": self.ledger.cost.sum(axis=(1, 2)),
            "extra_migrants": self.without_place.sum(axis=1),
            "added_capacity": self.ledger.ordered.sum(axis=(1, 2)),
            "transported": self.ledger.transferred.sum(axis=(1, 2)),
            "peak_extra": self.without_place.max(axis=1),
        } | in_euros(self.scenario, self.ledger)

    def estimate(self, measure: str) -> Estimate:
        return estimate(self.outcomes[measure])


def all_cores() -> Control:
    return Control(threads=joblib.cpu_count())


def plan_inputs(scenario: Scenario, method: str) -> str:
    """The part of a scenario that a method's results depend on: no names or positions."""
    ignored: dict[str, Any] = dict.fromkeys(("name", "notes"), True)
    ignored["prices"] = True if scenario.expansion.spending_limit is None else {"transfer"}
    ignored["sites"] = {"__all__": {"name", "latitude", "longitude"}}
    ignored["events"] = {"__all__": {"name", "site"}}
    if method not in ("lookup", "basis"):
        ignored |= {"lookup": True, "basis": True}
    where = [[event.touches(site) for site in scenario.sites] for event in scenario.events]
    return f"{method} {scenario.model_dump_json(exclude=ignored)} {where}"


def cache_key(setup: Setup, method: str) -> object:
    return plan_inputs(setup.scenario, method), int(setup.futures), int(setup.seed)


_guard = threading.Lock()
# Policies are too large for the disk cache, yet a planner may put several questions to one.
# There is room for a plan to outlast the studies that are made of it.
_policies: LRUCache[tuple[str, int], tuple[Policy, float]] = LRUCache(
    _POLICY_BYTES, lambda known: max(getattr(known[0], "nbytes", 0), _POLICY_BYTES // 24)
)


def trained(scenario: Scenario, method: str, seed: int, control: Control) -> tuple[Policy, float]:
    """A method's policy, and the seconds that its training took."""
    if method != "adp":  # The others are either quick to train or seldom asked twice.
        return _timed(
            method, partial(methods.train, method, scenario, build_model(scenario), seed, control)
        )
    key = (plan_inputs(scenario, method), seed)
    with one_at_a_time(key, control):
        with _guard:
            known = _policies.get(key)
        if known is None:
            train = partial(
                methods.load(method).train, scenario, build_model(scenario), seed, control
            )
            known = _timed(
                method, partial(train, lambda other, part: trained(other, method, seed, part)[0])
            )
            with _guard, suppress(ValueError):  # Too large to keep.
                _policies[key] = known
    return known


def _timed(method: str, train: Callable[[], Policy]) -> tuple[Policy, float]:
    methods.load(method)
    began = work_seconds()
    return train(), work_seconds() - began


def _solution(setup: Setup, model: Model, method: str, totals: Ints, control: Control) -> Solution:
    policy, training = trained(setup.scenario, method, setup.seed, control.part(0, _TRAINING_SHARE))
    began = work_seconds()
    _, actions = simulate(model, policy, totals, control.part(_TRAINING_SHARE, 1))
    return Solution(actions, training + work_seconds() - began, getattr(policy, "diagnostics", {}))


def _replayed(setup: Setup, model: Model, method: str, totals: Ints, solution: Solution) -> Run:
    ledger, _ = simulate(model, Replay(solution.actions), totals)
    return Run(setup, method, model, solution, ledger, np.arange(1, len(totals) + 1))


def solve(setup: Setup, method: str, control: Control) -> Run:
    """Run a method on the setup's random futures, through the cache."""
    methods.check_method(method)
    model = build_model(setup.scenario)
    totals = model.forecast.draw_totals(setup.futures, setup.seed, model.reported)
    solution = cached(
        cache_key(setup, method),
        lambda: _solution(setup, model, method, totals, control),
        control,
    )
    return _replayed(setup, model, method, totals, solution)


def solve_on(
    scenario: Scenario, arrivals: ArrayLike, method: str, seed: int, control: Control
) -> Run:
    """Run a method on given totals by [future, period], which may stop short of the horizon.

    Nothing is written to disk, since the totals may be somebody's own data.
    """
    totals = _checked_totals(arrivals, scenario.periods - 1)
    setup, model = Setup(scenario, len(totals), seed), build_model(scenario)
    return _replayed(setup, model, method, totals, _solution(setup, model, method, totals, control))


def _checked_totals(arrivals: ArrayLike, periods: int) -> Ints:
    try:
        totals = np.asarray(arrivals, dtype=float)
    except (TypeError, ValueError, OverflowError):
        totals = np.empty(0)
    if totals.ndim != 2 or not 1 <= totals.shape[1] <= periods:
        raise InputError(f"arrivals: give a row for each future, of 1 to {periods} totals each.")
    if not ((totals >= 0) & (totals <= limits.PEOPLE) & (totals == totals.round())).all():
        raise InputError(
            f"arrivals: each total must be a whole number from 0 to {limits.PEOPLE:,}."
        )
    return totals.astype(np.int64)
