"""The methods side by side, the lookup table's training, and the gap to the bound."""

from collections.abc import Mapping, Sequence

import pandas as pd

from macsim.engine.model import Floats
from macsim.language import formats, joined, marktr, tr
from macsim.reports.kit import style, words
from macsim.reports.kit.cases import average_cell
from macsim.reports.kit.differences import difference
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.panels import OUTPUTS
from macsim.reports.kit.shifts import Shift, shift
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, percent
from macsim.runs.estimates import average, estimate, in_released_order
from macsim.runs.money import BUILDING, euros_row
from macsim.runs.run import Run
from macsim.studies.sweeps import measures_row

_AVERAGED_ITERATIONS = 50
_ORIGINS = {
    "adp": marktr("macsim's ADP"),
    "myopic": marktr("no looking ahead"),
    "lookup": marktr("the paper's Algorithm 1"),
    "basis": marktr("the paper's regression"),
    "exact": marktr("tiny networks only"),
    "threshold": marktr("two tuned numbers"),
}
# The fair rival first, and then the paper's.
_AGAINST = {
    "threshold": marktr("Score against\nstanding rule"),
    "myopic": marktr("Score against\nmyopic rule"),
}
LOOK_BEYOND = marktr(
    "This scenario looks beyond the horizon, so the scores shown include building that pays off "
    "later. That counts against the methods that plan ahead."
)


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


def _scores(own: Run, rival: Run) -> Shift:
    return shift(own.outcomes["cost"], rival.outcomes["cost"], average)


def methods_grid(runs: Mapping[str, Run]) -> Grid:
    """In averages, the paper's measure."""
    named, rivals = words.MEASURES | words.EUROS, [x for x in _AGAINST if x in runs]
    measures = [name for name in ("cost", *OUTPUTS, BUILDING) if name in runs["myopic"].outcomes]
    header = [
        tr("{measure}\naverage {unit}", measure=tr(named[name].label), unit=tr(named[name].unit))
        for name in measures
    ]
    header[1:1] = [tr(_AGAINST[rival]) for rival in rivals]
    rows = []
    for method, run in runs.items():
        cells = [average_cell(run.outcomes, measure).replace(" ±", "\n±") for measure in measures]
        cells[1:1] = [
            "" if rival == method else _scores(run, runs[rival]).signed(in_percent=True)
            for rival in rivals
        ]
        name = f"{tr(words.METHODS[method])}\n{tr(_ORIGINS[method])}"
        rows.append([name, *cells, formats.fixed(run.solution.seconds, 2)])
    return Grid([tr("Method"), *header, tr("Time\nseconds")], rows)


def training_sentence(lookup: Run) -> str:
    learnt = lookup.solution.diagnostics
    sentence = tr(
        "The lookup table holds {states} states, and {percent} of its visits after period 1 met "
        "one it knew.",
        states=round(learnt["states"]),
        percent=percent(learnt["revisit_share"]),
    )
    seldom = learnt["revisit_share"] < 0.1
    return joined(sentence, tr("A table learns only where states recur.") if seldom else None)


def _range(weights: Sequence[float]) -> str:
    low, high = (formats.number(float(end(weights)), 3) for end in (min, max))
    return low if low == high else tr("{low} to {high}", low=low, high=high)


def fit_sentence(basis: Run) -> str:
    learnt = basis.solution.diagnostics
    return tr(
        "The two-feature fit weighs places by {places} and overcrowding by {crowding}, "
        "with an R² of {fit}.",
        places=_range(learnt["place_weight"]),
        crowding=_range(learnt["crowding_weight"]),
        fit=formats.fixed(learnt["r_squared"], 2),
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
    paid = tr("Score, mean of the last {number}", number=_AVERAGED_ITERATIONS)
    figure = style.figure(
        [
            style.line(
                x, shown["estimate"], tr("The table's estimate"), style.METHOD_LOOKS["lookup"]
            ),
            style.line(x, shown["smooth"], paid, style.Look(style.GREY)),
            style.line([x[0], x[-1]], [level] * 2, tr("Myopic rule"), style.METHOD_LOOKS["myopic"]),
        ],
        xaxis=style.axis(tr("Iteration"), showgrid=False),
        yaxis=style.count_axis(tr("Score (points)")),
    )
    note = tr("The first half of training mixes in random actions.")
    return Chart("convergence", tr("The lookup table, as it trains"), note, figure, data)


def bound_sentence(plan: Run, bounds: Floats) -> str:
    room = shift(bounds, plan.outcomes["cost"], average)
    if not room.is_clear:
        return tr("Even with every arrival known in advance, the best score is about the same.")
    return tr(
        "Even with every arrival known in advance, the average score could fall only from "
        "{before} to {after}, by {percent}. "
        "Nobody knows the future, so a better plan could gain only part of that.",
        before=about(room.before),
        after=about(room.after),
        percent=percent(-(room.share or 0)),
    )


def bound_chart(runs: Mapping[str, Run], bounds: Floats | None = None) -> Chart:
    """The average score of the plan and both rules, which `runs` holds, and of any bound."""
    shown = ("myopic", "threshold", "adp")
    scores = {tr(words.METHODS[method]): runs[method].estimate("cost") for method in shown}
    colours = [style.METHOD_LOOKS[method].colour for method in shown]
    by_future = {f"{method}_cost": runs[method].outcomes["cost"] for method in shown}
    data = pd.DataFrame({"future": runs["adp"].future_numbers} | by_future)
    data = data[["future", "myopic_cost", "adp_cost", "threshold_cost"]]
    if bounds is not None:
        scores[tr("Hindsight bound")] = estimate(bounds)
        colours.append(style.GREY)
        data.insert(3, "lower_bound", bounds)
    means = [each.mean for each in scores.values()]
    bars: dict[str, object] = {"type": "bar", "orientation": "h", "y": list(scores), "x": means}
    bars |= {"marker": {"color": [style.faint(colour, 0.55) for colour in colours]}}
    bars |= {"text": [*map(about, means)], "textposition": "auto", "insidetextanchor": "start"}
    bars["error_x"] = {"array": [each.margin for each in scores.values()], "color": style.GREY}
    figure = style.figure(
        [bars | {"hoverinfo": "x"}],
        height=70 + 36 * len(scores),
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        xaxis=style.count_axis(
            tr("Average score (points); lower is better"), showgrid=True, nticks=5
        ),
        yaxis=style.axis(autorange="reversed", showgrid=False),
    )
    name = "scores" if bounds is None else "lower-bound"
    title = tr("The score: building, moves and overcrowding, by your weights")
    note = tr(
        "Whiskers are 95% intervals. All face the same futures, so the gaps are surer than that."
    )
    return Chart(name, title, note, figure, data)
