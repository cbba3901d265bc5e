"""The methods side by side, the lookup table's training, and the gap to the bound."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macsim.engine.model import Floats
from macsim.reports.kit import style, words
from macsim.reports.kit.differences import difference, spending_against
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.panels import OUTPUTS
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, percent
from macsim.runs.estimates import estimate, in_released_order
from macsim.runs.money import BUILDING, euros_row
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
    "This scenario looks beyond the horizon, so the scores shown include building that pays off "
    "later. That counts against the methods that plan ahead."
)


def _rivals(runs: Mapping[str, Run]) -> list[str]:
    """The fair rival first, if it was run, and then the paper's baseline."""
    return [method for method in ("threshold", "myopic") if method in runs]


def _cost_gaps(runs: Mapping[str, Run], rival: str) -> pd.DataFrame:
    theirs = runs[rival].outcomes
    return pd.DataFrame(
        difference(run.outcomes, theirs, "cost").change.flat(f"cost_less_{rival}")
        for run in runs.values()
    )


def methods_table(runs: Mapping[str, Run]) -> pd.DataFrame:
    figures = pd.DataFrame(
        {"method": method, "solve_seconds": run.solution.seconds} | measures_row(run.outcomes)
        for method, run in runs.items()
    )
    table = in_released_order(figures.join(_cost_gaps(runs, "myopic")))
    if "threshold" in runs:
        table = table.join(_cost_gaps(runs, "threshold"))
    return table.join(pd.DataFrame(euros_row(run.outcomes) for run in runs.values()))


def methods_grid(runs: Mapping[str, Run]) -> Grid:
    named, rivals = words.MEASURES | words.EUROS, _rivals(runs)
    measures = [name for name in ("cost", *OUTPUTS, BUILDING) if name in runs["myopic"].outcomes]
    header = [f"{named[name].label}\n{named[name].unit}" for name in measures]
    header[0] += ", lower is better"
    header[1:1] = [f"Against {words.METHODS[rival].lower()}\naverage score" for rival in rivals]
    rows = []
    for method, run in runs.items():
        cells = [words.middle_and_average(run.estimate(measure)) for measure in measures]
        gaps = {rival: difference(run.outcomes, runs[rival].outcomes, "cost") for rival in rivals}
        cells[1:1] = [
            "" if rival == method else f"{gap.in_percent()}\n{gap.with_interval()}"
            for rival, gap in gaps.items()
        ]
        name = f"{words.METHODS[method]}\n{_ORIGINS[method]}"
        rows.append([name, *cells, f"{run.solution.seconds:.2f}"])
    return Grid(["Method", *header, "Time\nseconds"], rows)


def methods_sentence(runs: Mapping[str, Run]) -> str:
    best, rival = min(runs, key=lambda name: runs[name].estimate("cost").mean), _rivals(runs)[0]
    gap = difference(runs[best].outcomes, runs[rival].outcomes, "cost")
    rule = f"the {words.METHODS[rival].lower()}"
    if not gap.is_clear:
        return f"On the same futures, no method here clearly scores better than {rule}."
    name = {"adp": "this plan"}.get(best, f"the {words.METHODS[best].lower()}")
    money = spending_against(runs[best].outcomes, runs[rival].outcomes, "under the rule")
    return f"On average, {name} scores best: {percent(-gap.share)} below {rule}.{money}"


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
    paid = f"Score, mean of the last {_AVERAGED_ITERATIONS}"
    figure = style.figure(
        [
            style.line(x, shown["estimate"], "The table's estimate", style.METHOD_LOOKS["lookup"]),
            style.line(x, shown["smooth"], paid, style.Look(style.GREY)),
            style.line([x[0], x[-1]], [level] * 2, "Myopic rule", style.METHOD_LOOKS["myopic"]),
        ],
        xaxis=style.axis("Iteration", showgrid=False),
        yaxis=style.count_axis("Score (points)"),
    )
    note = "The first half of training mixes in random actions."
    return Chart("convergence", "The lookup table, as it trains", note, figure, data)


def bound_sentence(plan: Run, rule: Run, bounds: Floats) -> str:
    ours, theirs = plan.estimate("cost").mean, rule.estimate("cost").mean
    least = float(bounds.mean())
    if np.isclose(ours, least):
        return "No plan could score better than this one, even with hindsight."
    gap = percent((ours - least) / ours)
    sentence = (
        f"Even with every arrival known in advance, the average score could fall by {gap} at most."
    )
    if ours >= theirs:
        return sentence
    taken = percent((theirs - ours) / (theirs - least))
    return f"{sentence} The plan takes {taken} of the possible gain on the standing rule."


def bound_chart(runs: Mapping[str, Run], bounds: Floats) -> Chart:
    """`runs` holds the plan and both rules."""
    shown = ("myopic", "threshold", "adp")
    names = [*(words.METHODS[method] for method in shown), "Hindsight bound"]
    costs = [*(runs[method].estimate("cost") for method in shown), estimate(bounds)]
    colours = [*(style.METHOD_LOOKS[method].colour for method in shown), style.GREY]
    medians, means = [each.median for each in costs], [each.mean for each in costs]
    bars: dict[str, object] = {"type": "bar", "orientation": "h", "y": names, "hoverinfo": "x"}
    bars |= {"marker": {"color": [style.faint(colour, 0.55) for colour in colours]}}
    bars |= {"textposition": "auto", "insidetextanchor": "start"}
    whiskers = {"array": [each.margin for each in costs], "color": style.GREY}
    axis = {"showgrid": True, "anchor": "y", "nticks": 5}
    figure = style.figure(
        [
            bars | {"x": medians, "text": [*map(about, medians)]},
            bars | {"x": means, "text": [*map(about, means)], "error_x": whiskers, "xaxis": "x2"},
        ],
        height=260,
        showlegend=False,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        xaxis=style.count_axis("Score in the middle future (points)", domain=[0, 0.47], **axis),
        xaxis2=style.count_axis("Average score (points)", domain=[0.53, 1], **axis),
        yaxis=style.axis(autorange="reversed", showgrid=False),
    )
    by_future = {f"{method}_cost": runs[method].outcomes["cost"] for method in shown}
    data = pd.DataFrame({"future": runs["adp"].future_numbers, "lower_bound": bounds} | by_future)
    data = data[["future", "myopic_cost", "adp_cost", "lower_bound", "threshold_cost"]]
    note = (
        "Lower is better. All on the same futures. The scales differ. Whiskers are 95% intervals."
    )
    return Chart("lower-bound", "The plan, between the rules and the bound", note, figure, data)
