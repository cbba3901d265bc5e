"""`macsim run`"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from macsim import maxima
from macsim.commands import options
from macsim.commands.cautions import caution
from macsim.commands.output import check_writable, console, counted, print_table, save, working
from macsim.reports.kit import words
from macsim.reports.plan import rival
from macsim.reports.plan.headline import headline
from macsim.scenario.files import DEFAULT_PRESET, read_file
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import FUTURES, SEED, Setup

if TYPE_CHECKING:
    from macsim.engine.policy import Control
    from macsim.runs.run import Run

_FILES = ("ledger.csv", "policy.csv", "policy_by_site.csv", "summary.json")
_BUDGET = "budget.csv"


def run(
    source: options.ScenarioSource = DEFAULT_PRESET,
    method: options.Method = "adp",
    futures: options.Futures = FUTURES,
    seed: options.Seed = SEED,
    changes: options.Changes = None,
    arrivals: Annotated[
        Path | None,
        typer.Option(help="A table of future,period,arrivals, in place of random futures."),
    ] = None,
    bound: Annotated[
        bool, typer.Option("--bound", help="Add the lower bound that hindsight gives.")
    ] = False,
    lift: Annotated[
        bool,
        typer.Option(
            "--limits", help="Lift the limits, alone and together, and say what that buys."
        ),
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            help=f"A folder for {', '.join(_FILES)} and, with prices and a start, {_BUDGET}."
        ),
    ] = None,
) -> None:
    """Solve a scenario, simulate the plan and print a summary."""
    scenario = options.scenario_from(source, changes)
    paths = [out / name for name in _FILES] if out else []
    for path in paths:
        check_writable(path)

    from macsim.reports.exports.files import csv_bytes, json_bytes
    from macsim.reports.money import budget
    from macsim.reports.plan import run_tables
    from macsim.runs.estimates import estimate
    from macsim.runs.solving import solve
    from macsim.studies.lower_bound import check_boundable, lower_bounds

    if bound:
        check_boundable(scenario)
    with working("Solving") as control:
        if arrivals:
            plan = _solve_on_file(scenario, arrivals, method, seed, control)
        else:
            plan = solve(Setup(scenario, futures, seed), method, control)
    summary = run_tables.summary(plan)
    if bound:
        with working("Finding the lower bound") as control:
            summary["lower_bound"] = estimate(lower_bounds(plan, control))._asdict()
    _print_summary(plan, summary, on_forecast=not arrivals)
    if lift:
        summary |= _lift_limits(plan, given_arrivals=bool(arrivals))
    if out:
        contents = (
            csv_bytes(run_tables.ledger_table(plan)),
            csv_bytes(run_tables.policy_table(plan)),
            csv_bytes(run_tables.site_table(plan)),
        )
        files = dict(zip(paths, (*contents, json_bytes(summary)), strict=True))
        if plan.euros and scenario.start:
            files[out / _BUDGET] = csv_bytes(budget.budget_table(plan)[budget.CSV_COLUMNS])
        save(files)


def _lift_limits(plan: "Run", *, given_arrivals: bool) -> dict[str, Any]:
    from macsim.reports.why import binding_limits
    from macsim.studies.why.lifted_limits import lift_limits

    with working("Lifting the limits") as control:
        lifts = lift_limits(plan, control, given_arrivals=given_arrivals)
    console.print(binding_limits.bottleneck(plan, lifts))
    for finding in binding_limits.findings(plan, lifts):
        console.print(f"{finding.title}: {finding.action} {finding.effect}")
    print_table(*binding_limits.limits_grid(plan, lifts))
    console.print(binding_limits.HOW_FOUND)
    return binding_limits.limits_summary(lifts)


def _solve_on_file(
    scenario: Scenario, path: Path, method: str, seed: int, control: "Control"
) -> "Run":
    import numpy as np

    from macsim.reading.futures import read_futures
    from macsim.runs.solving import solve_on

    data = read_file(path, maxima.UPLOAD_BYTES)
    numbers, totals = read_futures(data, str(path), scenario.periods - 1)
    plan = solve_on(scenario, totals, method, seed, control)
    return replace(plan, future_numbers=np.array(numbers))


def _print_summary(plan: "Run", summary: dict[str, Any], *, on_forecast: bool) -> None:
    from macsim.reports.plan import sentences
    from macsim.reports.plan.cautions import notes, slips_in_run

    weeks = words.weeks(plan.arrivals.shape[1] * plan.scenario.weeks_per_period)
    console.print(plan.scenario.name, style="bold")
    console.print(
        f"Method {plan.method}, {counted(plan.setup.futures, 'future')} of "
        f"{weeks}, seed {plan.setup.seed}, solved in {plan.solution.seconds:.2f} s\n"
    )
    for event in sentences.events_in_full(plan.scenario):
        console.print(f"Event: {event}")
    console.print(headline(plan))
    labels = {key: f"{named.label} ({named.unit})" for key, named in words.MEASURES.items()}
    labels |= {"lower_bound": "Lower bound (points)"}
    labels |= {
        key: f"{named.label} ({named.unit})" for key, named in (words.RENTED | words.EUROS).items()
    }
    rows = [
        (
            label,
            *(f"{figures[part]:,.0f}" for part in ("median", "p90", "mean")),
            f"±{figures['ci_high'] - figures['mean']:,.0f}",
        )
        for key, label in labels.items()
        if (figures := summary.get(key))
    ]
    print_table(("", "Median", "1 in 10", "Mean", "95% CI"), rows)
    if "expected_cost" in summary:
        console.print(f"The optimal expected cost is {summary['expected_cost']:,.4f}.")
    if plan.method == "threshold":
        console.print(rival.standing_rule(plan.solution.diagnostics))
    record = sentences.steady_record(plan.scenario) if on_forecast else None
    for note in (record, *notes(plan.setup)):
        if note:
            console.print(note)
    caution(slips_in_run(plan))
