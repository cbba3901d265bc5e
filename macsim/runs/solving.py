"""Making runs: train a policy, and follow it through futures."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from macsim import maxima
from macsim.engine import methods
from macsim.engine.model import Ints, Model, build_model
from macsim.engine.policy import Control
from macsim.engine.simulator import Replay, simulate
from macsim.errors import InputError
from macsim.language import tr
from macsim.runs.cache import cached, is_cached
from macsim.runs.estimates import Outcomes
from macsim.runs.keys import cache_key
from macsim.runs.policies import trained
from macsim.runs.queue import QUEUE
from macsim.runs.run import Run, Solution
from macsim.runs.stopwatch import Stopwatch
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup

_TRAINING_SHARE = 0.9


def _solution(setup: Setup, model: Model, method: str, totals: Ints, control: Control) -> Solution:
    policy, training = trained(setup.scenario, method, setup.seed, control.part(0, _TRAINING_SHARE))
    watch = Stopwatch(control.part(_TRAINING_SHARE, 1))
    _, actions = simulate(model, policy, totals, watch.control)
    return Solution(actions, training + watch.seconds(), getattr(policy, "diagnostics", {}))


def _replayed(setup: Setup, model: Model, method: str, totals: Ints, solution: Solution) -> Run:
    ledger, _ = simulate(model, Replay(solution.actions), totals)
    return Run(setup, method, model, solution, ledger, np.arange(1, len(totals) + 1))


def solve(setup: Setup, method: str, control: Control) -> Run:
    """Run a method on the setup's random futures, through the cache."""
    methods.check_method(method)
    model = build_model(setup.scenario)
    totals = model.forecast.draw_totals(setup.futures, setup.seed, model.reported)
    work = partial(_solution, setup, model, method, totals)
    return _replayed(setup, model, method, totals, cached(cache_key(setup, method), work, control))


def solve_to_cache(setup: Setup, control: Control) -> None:
    """So that a later `solve` with `adp` finds it there."""
    if not is_cached(cache_key(setup, "adp")):
        solve(setup, "adp", control)


def solve_all(setups: Sequence[Setup], method: str, control: Control) -> list[Outcomes]:
    """The outcomes of each setup, in order, solved side by side."""

    def outcomes(setup: Setup, part: Control) -> Outcomes:
        return solve(setup, method, part).outcomes

    works = {(setup, method): partial(outcomes, setup) for setup in setups}
    solved = dict(zip(works, QUEUE.run_all(works, control), strict=True))
    return [solved[setup, method] for setup in setups]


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
    if not ((totals >= 0) & (totals <= maxima.PEOPLE) & (totals == totals.round())).all():
        raise InputError(
            tr("arrivals: each total must be a whole number from 0 to {most}.", most=maxima.PEOPLE)
        )
    return totals.astype(np.int64)
