"""One lever at a time: the tornado, a sweep, and the search for a target."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from macsim.reports.kit import style, words
from macsim.reports.kit.panels import OUTPUT_PANELS, OUTPUTS, output_panels, with_intervals
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, setting, signed
from macsim.scenario.editing import value_of
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario
from macsim.studies.goal_seek import Search
from macsim.studies.levers import Swing


def _named(key: str) -> str:
    label = INPUTS[key].label
    return f"the {label[0].lower()}{label[1:]}"


def tornado(scenario: Scenario, swings: Sequence[Swing]) -> Chart:
    names = [
        f"{INPUTS[key].label}<br>now {setting(scenario, key, value_of(scenario, key))}"
        for key, *_ in swings
    ]
    sides = (("down", "Lowered", style.ORANGE, "/"), ("up", "Raised", style.BLUE, ""))
    traces, rows = [], []
    for side, title, colour, pattern in sides:
        moves = [(swing.key, getattr(swing, side)) for swing in swings]
        labels = [setting(scenario, key, move.value) for key, move in moves]
        bars: dict[str, Any] = {"type": "bar", "orientation": "h", "name": title, "y": names}
        bars["x"] = [move.change.mean for _, move in moves]
        bars["error_x"] = {"array": [move.change.margin for _, move in moves], "color": style.GREY}
        bars["marker"] = {"color": colour, "pattern": {"shape": pattern, "solidity": 0.75}}
        bars |= {"customdata": labels, "hovertemplate": "%{customdata}: %{x:+,.0f}<extra></extra>"}
        # Each label starts at the zero line, on the side that its bar leaves free.
        texts: dict[str, Any] = {"type": "scatter", "mode": "text", "orientation": "h", "y": names}
        texts |= {"x": [0] * len(names), "text": [f" to {label.split()[0]} " for label in labels]}
        texts["textposition"] = ["middle left" if x > 0 else "middle right" for x in bars["x"]]
        texts |= {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False}
        traces += [bars | {"offsetgroup": side}, texts | {"offsetgroup": side}]
        rows += [
            {"lever": key, "value": move.value} | move.change.flat("extra_migrants_change")
            for key, move in moves
        ]
    changes = [row[f"extra_migrants_change_{end}"] for row in rows for end in ("ci_low", "ci_high")]
    margin = 0.2 * max(*map(abs, changes), 1)
    figure = style.figure(
        traces,
        height=430,
        barmode="group",
        scattermode="group",
        scattergap=0.2,
        xaxis=style.count_axis(
            "Change in extra migrants (person-periods)",
            range=[min(*changes, 0) - margin, max(*changes, 0) + margin],
            showgrid=True,
            zeroline=True,
            zerolinecolor=style.GREY,
        ),
        yaxis=style.axis(autorange="reversed", showgrid=False),
    )
    note = "Each is moved down and up by about half. Left is better. Whiskers are 95% intervals."
    title = "The levers, ranked by their effect on extra migrants"
    return Chart("levers", title, note, figure, pd.DataFrame(rows))


def tornado_sentence(scenario: Scenario, swings: Sequence[Swing]) -> str:
    moves = [(swing.key, move) for swing in swings for move in (swing.down, swing.up)]
    if not any(move.change.is_clear_of_zero for _, move in moves):
        return "No lever makes a clear difference to extra migrants here."
    moves.sort(key=lambda pair: pair[1].change.mean)
    said = []
    for (key, move), sign, effect in ((moves[0], -1, "helps"), (moves[-1], 1, "hurts")):
        if move.change.is_clear_of_zero and sign * move.change.mean > 0:
            said.append(
                f"Setting {_named(key)} to {setting(scenario, key, move.value)} {effect} most: "
                f"{signed(move.change.mean)} person-periods."
            )
    return " ".join(said)


def sweep_chart(scenario: Scenario, key: str, table: pd.DataFrame) -> Chart:
    label, scale = words.shown_as(scenario, key)
    traces = [
        style.line(
            name=words.MEASURES[measure].label,
            look=style.METHOD_LOOKS["adp"],
            showlegend=False,
            **with_intervals(table, measure, (table[key] * scale).tolist()),
            **OUTPUT_PANELS.place(panel),
        )
        for panel, measure in enumerate(OUTPUTS)
    ]
    figure = output_panels(traces, style.axis(for_chart(label), showgrid=False, tickformat=",~f"))
    figure.layout.margin.t = 30
    note = "The plan is found afresh at each point. Whiskers are 95% intervals."
    return Chart("sweep", f"{words.input_label(key)}: the three outputs", note, figure, table)


def sweep_sentence(scenario: Scenario, key: str, table: pd.DataFrame) -> str:
    extra = table["extra_migrants_mean"]
    if table["extra_migrants_ci_low"].max() <= table["extra_migrants_ci_high"].min():
        return f"Extra migrants stay near {about(extra.mean())} person-periods over this range."
    least, most = (
        setting(scenario, key, table[key].tolist()[row]) for row in (extra.argmin(), extra.argmax())
    )
    return (
        f"{words.input_label(key)}: extra migrants are fewest at {least} ({about(extra.min())} "
        f"person-periods), and most at {most} ({about(extra.max())})."
    )


def search_sentence(scenario: Scenario, search: Search) -> str:
    key, target, reached = search.key, search.target, search.tried[search.best]
    measure = words.MEASURES[target.measure]
    now, best = setting(scenario, key, search.current), setting(scenario, key, search.best)
    subject = "the peak stays" if target.measure == "peak_extra" else "extra migrants stay"
    result = f"{subject} within {reached:,.0f} {measure.unit} in {target.share:.0%} of futures"
    if search.is_met and search.best == search.current:
        return f"The plan meets this target already: {result}."
    if search.is_met:
        verb = "Raise" if search.best > search.current else "Lower"
        return f"{verb} {_named(key)} from {now} to {best}. Then {result}."
    closest = "Today's value comes closest" if best == now else f"At best, with {best}"
    return f"None of the values tried for {_named(key)} meets this target. {closest}: {result}."


def values_tried(scenario: Scenario, search: Search) -> str:
    said = [setting(scenario, search.key, value) for value in sorted(search.tried)]
    # The unit is said once, at the end.
    return f"Tried: {words.listed([*(each.split()[0] for each in said[:-1]), said[-1]])}."


def search_chart(scenario: Scenario, search: Search) -> Chart:
    label, scale = words.shown_as(scenario, search.key)
    measure, values = words.MEASURES[search.target.measure], sorted(search.tried)
    reached, x = [search.tried[value] for value in values], [value * scale for value in values]
    target = style.Look(style.RED, "dot")
    answer = style.line(
        [search.best * scale],
        [search.tried[search.best]],
        "Nearest that meets it" if search.is_met else "Closest",
        style.Look(style.GREEN),
        marker={"color": style.GREEN, "symbol": "star", "size": 17},
    )
    figure = style.figure(
        [
            style.line(x, reached, "Values tried", style.SERIES[0], mode="lines+markers"),
            style.line([x[0], x[-1]], [search.target.most] * 2, "Target", target),
            answer,
        ],
        xaxis=style.axis(label, showgrid=False, tickformat=",~f"),
        yaxis=style.count_axis(f"{measure.label} ({measure.unit})"),
    )
    title = f"{measure.label}: the level kept to in {search.target.share:.0%} of futures"
    note = (
        "Found on the simulated futures, so leave a margin. A target has no lower end, so the top "
        "of Overview's range corresponds to 19 futures in 20."
    )
    data = pd.DataFrame({search.key: values, "reached": reached, "target": search.target.most})
    return Chart("target-search", title, note, figure, data)
