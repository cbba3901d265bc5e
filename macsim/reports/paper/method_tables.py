"""The methods side by side, the lookup table's training, and the gap to the bound."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macsim.engine.model import Floats
from macsim.reports.kit import style, words
from macsim.reports.kit.differences import difference
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.panels import OUTPUTS
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, percent
from macsim.runs.estimates import estimate
from macsim.runs.run import Run
from macsim.studies.sweeps import measures_row

_AVERAGED_ITERATIONS = 50
_ORIGINS = {
    "adp": "macsim's ADP",
    "myopic": "no looking ahead",
    "lookup": "the paper's Algorithm 1",
    "basis": "the paper's regression",
    "exact": "tiny networks only",
    "threshold": "two tuned numbers",
}
LOOK_BEYOND = (
    "This scenario looks beyond the horizon, so the costs shown include building that pays off "
    "later. That counts against the methods that plan ahead."
)


def methods_table(runs: Mapping[str, Run]) -> pd.DataFrame:
    myopic = runs["myopic"].outcomes
    return pd.DataFrame(
        {"method": method, "solve_seconds": run.solution.seconds}
        | measures_row(run.outcomes)
        | difference(run.outcomes, myopic, "cost").change.flat("cost_less_myopic")
        for method, run in runs.items()
    )


def methods_grid(runs: Mapping[str, Run]) -> Grid:
    measures = ("cost", *OUTPUTS)
    header = [f"{words.MEASURES[name].label}\n{words.MEASURES[name].unit}" for name in measures]
    rows = []
    for method, run in runs.items():
        figures = [
            f"{about(each.mean)}\n±{about(each.margin)}" for each in map(run.estimate, measures)
        ]
        gap = difference(run.outcomes, runs["myopic"].outcomes, "cost")
        against = "" if method == "myopic" else f"{gap.in_percent()}\n{gap.with_interval()}"
        name = f"{words.METHODS[method]}\n{_ORIGINS[method]}"
        rows.append([name, figures[0], against, *figures[1:], f"{run.solution.seconds:.2f}"])
    return Grid(
        ["Method", header[0], "Cost against myopic\npaired", *header[1:], "Time\nseconds"], rows
    )


def methods_sentence(runs: Mapping[str, Run]) -> str:
    best = min(runs, key=lambda method: runs[method].estimate("cost").mean)
    gap = difference(runs[best].outcomes, runs["myopic"].outcomes, "cost")
    if not gap.is_clear:
        return "On the same futures, no method here clearly costs less than the myopic rule."
    name = {"adp": "this plan"}.get(best, f"the {words.METHODS[best].lower()}")
    return f"On the same futures, {name} costs least: {percent(-gap.share)} below the myopic rule."


def training_sentence(lookup: Run) -> str:
    learnt = lookup.solution.diagnostics
    sentence = (
        f"The lookup table holds {learnt['states']:,.0f} states, and "
        f"{percent(learnt['revisit_share'])} of its visits after period 1 met one it knew."
    )
    seldom = learnt["revisit_share"] < 0.1
    return f"{sentence} A table learns only where states recur." if seldom else sentence


def fit_sentence(basis: Run) -> str:
    learnt = basis.solution.diagnostics
    places, crowding = (
        " to ".join(dict.fromkeys(f"{end(learnt[name]):.3g}" for end in (min, max)))
        for name in ("place_weight", "crowding_weight")
    )
    return (
        f"The two-feature fit weighs places by {places} and overcrowding by {crowding}, "
        f"with an R² of {learnt['r_squared']:.2f}."
    )


def convergence(lookup: Run, myopic: Run) -> Chart:
    learnt = lookup.solution.diagnostics
    data = pd.DataFrame({"estimate": learnt["trace_estimate"], "path_cost": learnt["trace_cost"]})
    data.insert(0, "iteration", data.index + 1)
    shown = data.assign(
        smooth=data["path_cost"].rolling(_AVERAGED_ITERATIONS, min_periods=1).mean()
    )
    shown = shown[:: -(-len(data) // 1000)]
    x, level = shown["iteration"].tolist(), myopic.estimate("cost").mean
    paid = f"Cost paid, mean of the last {_AVERAGED_ITERATIONS}"
    figure = style.figure(
        [
            style.line(x, shown["estimate"], "The table's estimate", style.METHOD_LOOKS["lookup"]),
            style.line(x, shown["smooth"], paid, style.Look(style.GREY)),
            style.line([x[0], x[-1]], [level] * 2, "Myopic rule", style.METHOD_LOOKS["myopic"]),
        ],
        xaxis=style.axis("Iteration", showgrid=False),
        yaxis=style.count_axis("Cost (points)"),
    )
    note = "The first half of training mixes in random actions."
    return Chart("convergence", "The lookup table, as it trains", note, figure, data)


def bound_sentence(plan: Run, myopic: Run, bounds: Floats) -> str:
    ours, theirs = plan.estimate("cost").mean, myopic.estimate("cost").mean
    least = float(bounds.mean())
    if np.isclose(ours, least):
        return "No plan could cost less than this one, even with hindsight."
    gap = percent((ours - least) / ours)
    sentence = f"Even with every arrival known in advance, the cost could fall by {gap} at most."
    if ours >= theirs:
        return sentence
    taken = percent((theirs - ours) / (theirs - least))
    return f"{sentence} The plan takes {taken} of the possible saving on the myopic rule."


def bound_chart(plan: Run, myopic: Run, bounds: Floats) -> Chart:
    costs = {
        words.METHODS["myopic"]: myopic.outcomes["cost"],
        words.METHODS["adp"]: plan.outcomes["cost"],
        "Hindsight bound": bounds,
    }
    means = [estimate(by_future) for by_future in costs.values()]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [each.mean for each in means],
        "y": [f"{name}: {about(each.mean)}" for name, each in zip(costs, means, strict=True)],
        "error_x": {"array": [each.margin for each in means], "color": style.GREY},
        "marker": {"color": [style.ORANGE, style.BLUE, style.faint(style.GREY, 0.6)]},
        "hoverinfo": "x",
    }
    figure = style.figure(
        [bars],
        height=240,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        xaxis=style.count_axis("Average cost (points)", showgrid=True),
        yaxis=style.axis(autorange="reversed", showgrid=False),
    )
    data = pd.DataFrame(
        {"future": plan.future_numbers}
        | dict(zip(("myopic_cost", "adp_cost", "lower_bound"), costs.values(), strict=True))
    )
    note = "All on the same futures. Whiskers are 95% intervals."
    return Chart(
        "lower-bound", "The plan, between the myopic rule and the bound", note, figure, data
    )
