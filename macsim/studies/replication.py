"""Everything that the paper computes, for one scenario."""

from typing import NamedTuple

from macsim.engine.methods import beyond_reach
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import tr
from macsim.runs.run import Run
from macsim.runs.solving import solve
from macsim.scenario.setup import Setup
from macsim.studies.experiments import DESIGNS, Experiment, as_in_the_paper, run_experiments

# The weights of the paper's Table 3.
_TABLE_WEIGHTS = {"costs.alpha1": 2.0, "costs.alpha2": 3.0}


class MethodRuns(NamedTuple):
    """By method: its run on the setup's futures, or its reason for refusing the scenario."""

    runs: dict[str, Run]
    refusals: dict[str, str]


class Replication(NamedTuple):
    methods: MethodRuns
    experiments: dict[str, Experiment]
    table_run: Run


def run_methods(setup: Setup, methods: tuple[str, ...], control: Control) -> MethodRuns:
    found = MethodRuns({}, {})
    for position, method in enumerate(methods):
        part = control.part(position / len(methods), (position + 1) / len(methods))
        if beyond := beyond_reach(method, setup.scenario):
            found.refusals[method] = tr("It can't plan for {these}.", these=[*map(tr, beyond)])
            continue
        try:
            found.runs[method] = solve(setup, method, part)
        except InputError as refusal:
            if method in ("adp", "myopic", "threshold"):
                raise
            found.refusals[method] = str(refusal)
    return found


def replicate(setup: Setup, control: Control) -> Replication:
    setup = as_in_the_paper(setup)
    methods = run_methods(setup, ("adp", "myopic", "lookup", "basis"), control.part(0, 0.2))
    experiments = run_experiments(setup, list(DESIGNS), control.part(0.2, 1))
    table_run = solve(setup.changed(_TABLE_WEIGHTS), "adp", control.part(1, 1))
    return Replication(methods, {each.name: each for each in experiments}, table_run)
