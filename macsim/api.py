"""The public Python API, which `macsim` exports."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from macsim.arrivals.outlook import arrival_futures
from macsim.errors import InputError
from macsim.reports.plan.run_tables import ledger_table, policy_table, summary
from macsim.runs.run import Run, all_cores, solve, solve_on
from macsim.scenario.editing import change
from macsim.scenario.files import load_scenario
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import FUTURES, SEED, Setup
from macsim.studies import sweeps

__all__ = [
    "InputError",
    "Run",
    "Scenario",
    "change",
    "draw_arrivals",
    "ledger_table",
    "load_scenario",
    "policy_table",
    "run",
    "summary",
    "sweep",
]


def run(
    scenario: Scenario,
    method: str = "adp",
    *,
    futures: int = FUTURES,
    seed: int = SEED,
    arrivals: ArrayLike | None = None,
) -> Run:
    """Find a policy and follow it through random futures.

    `arrivals`, totals by [future, period], replaces the random futures. It is never trained on.
    """
    if arrivals is not None:
        return solve_on(scenario, arrivals, method, seed, all_cores())
    return solve(Setup(scenario, futures, seed), method, all_cores())


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Sequence[object]],
    method: str = "adp",
    *,
    futures: int = FUTURES,
    seed: int = SEED,
) -> pd.DataFrame:
    """One row for each combination of values, as `macsim sweep` writes it."""
    return sweeps.sweep(Setup(scenario, futures, seed), vary, method, all_cores())


def draw_arrivals(
    scenario: Scenario, *, futures: int = FUTURES, seed: int = SEED
) -> NDArray[np.int64]:
    """The totals, by [future, period], that `run` follows with the same seed."""
    Setup(scenario, futures, seed)  # Checks them.
    return arrival_futures(scenario, seed, futures)
