"""Many runs at once, on this machine's cores."""

import threading
from collections.abc import Sequence

import joblib

from macsim.engine.policy import Control
from macsim.runs.cache import wait_for
from macsim.runs.run import Outcomes, solve
from macsim.scenario.setup import Setup

# All studies share the cores in turn, so however many are under way, a single run (a user's
# slider) competes with no more than one solve a core.
_cores = threading.Semaphore(joblib.cpu_count())


def solve_all(setups: Sequence[Setup], method: str, control: Control) -> list[Outcomes]:
    """The outcomes of each setup, in order. Here progress is reported from several threads."""
    distinct = list(dict.fromkeys(setups))
    shares = [0.0] * len(distinct)

    def solve_one(position: int) -> Outcomes:
        def progress(share: float) -> None:
            shares[position] = share
            control.progress(sum(shares) / len(shares))

        wait_for(_cores, Control(progress))
        try:
            outcomes = solve(distinct[position], method, Control(progress)).outcomes
        finally:
            _cores.release()
        progress(1)
        return outcomes

    # Threads, because kernels release the GIL and a server must not fork.
    parallel = joblib.Parallel(n_jobs=control.threads, backend="threading")
    solved = parallel(map(joblib.delayed(solve_one), range(len(distinct))))
    by_setup = dict(zip(distinct, solved, strict=True))
    return [by_setup[setup] for setup in setups]
