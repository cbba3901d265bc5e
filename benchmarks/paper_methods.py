"""What the paper's two methods cost, how long they train, and what each repair buys.

Run with `python -m benchmarks.paper_methods`. Every method meets the same fresh futures.
"""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from benchmarks.markdown import print_table
from macsim.engine.methods import train
from macsim.engine.model import Floats, build_model
from macsim.engine.policy import Control
from macsim.engine.simulator import simulate
from macsim.paths import ROOT
from macsim.scenario.editing import change
from macsim.scenario.files import load_scenario
from macsim.scenario.schema import Scenario

CASES = ("aegean-2023", "aegean-2020", "light", "tight", "tiny")
FUTURES = 1000
SEED = 1
BUCKETS = (50, 500, 5000)
VARIANTS: dict[str, tuple[str, dict[str, object]]] = {
    "`lookup`": ("lookup", {}),
    **{f"`lookup`, buckets of {n:,}": ("lookup", {"lookup.bucket": n}) for n in BUCKETS},
    "`basis`": ("basis", {}),
    "`basis`, by period": ("basis", {"basis.by_period": True}),
}


class Trial(NamedTuple):
    costs: Floats
    seconds: float
    diagnostics: dict[str, Any]


def run_trial(scenario: Scenario, method: str) -> Trial:
    model, started = build_model(scenario), time.process_time()
    policy = train(method, scenario, model, SEED, Control())
    seconds = time.process_time() - started
    ledger, _ = simulate(model, policy, model.forecast.draw_totals(FUTURES, SEED, model.reported))
    return Trial(ledger.cost.sum(axis=(1, 2)), seconds, getattr(policy, "diagnostics", {}))


def against(trial: Trial, myopic: Trial) -> str:
    """The paired difference, and half the width of its 95% interval."""
    percent = 100 * (trial.costs - myopic.costs) / myopic.costs.mean()
    margin = 1.96 * percent.std(ddof=1) / np.sqrt(FUTURES)
    return f"{percent.mean():+.1f}% ± {margin:.1f}".replace("-", "−")


def print_by_case(title: str, rows: dict[str, Sequence[str]]) -> None:
    header = [title, *(f"`{name}`" for name in CASES)]
    print_table(header, ([label, *cells] for label, cells in rows.items()))


def main() -> None:
    scenarios = [load_scenario(ROOT / "benchmarks" / "cases" / f"{name}.toml") for name in CASES]
    run_trial(scenarios[-1], "lookup")  # So that no time below includes compiling.
    myopic = [run_trial(scenario, "myopic") for scenario in scenarios]
    trials = {
        label: [run_trial(change(scenario, values), method) for scenario in scenarios]
        for label, (method, values) in VARIANTS.items()
    }

    def diagnostic(key: str, method: str, form: str) -> dict[str, Sequence[str]]:
        return {
            label: [format(trial.diagnostics[key], form).replace("-", "−") for trial in row]
            for label, row in trials.items()
            if VARIANTS[label][0] == method
        }

    print_by_case(
        "Cost against `myopic`",
        {"`myopic`, mean cost": [f"{trial.costs.mean():,.0f}" for trial in myopic]}
        | {label: list(map(against, row, myopic)) for label, row in trials.items()},
    )
    print_by_case("Visits that met a known state", diagnostic("revisit_share", "lookup", ".1%"))
    print_by_case("R²", diagnostic("r_squared", "basis", ".2f"))
    seconds = [f"{trial.seconds:.2f}" for trial in trials["`lookup`"]]
    print_by_case("Seconds to train", {"`lookup`, 1,000 iterations": seconds})


if __name__ == "__main__":
    main()
