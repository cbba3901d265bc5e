"""One lever at a time: the tornado, a sweep, and the search for a target."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from macsim.reports.kit import style, words
from macsim.reports.kit.differences import more_or_less_money
from macsim.reports.kit.panels import OUTPUTS, Panels, with_intervals
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, setting, signed
from macsim.runs.estimates import in_released_order
from macsim.runs.money import BUILDING, SPENDING
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario
from macsim.studies.goal_seek import Search, Target
from macsim.studies.levers import SPENDING_LIMIT, Swing, lever_value

_SIDES = {"down": ("Lowered", style.ORANGE, "/"), "up": ("Raised", style.BLUE, "")}


def _named(key: str) -> str:
    label = INPUTS[key].label
    return f"the {label[0].lower()}{label[1:]}"


def departures_note(scenario: Scenario) -> str | None:
    """What the lever's one figure means, where that isn't plain."""
    said = []
    if len({site.departure_percent for site in scenario.sites}) > 1:
        said.append(
            "Sites' departures differ: the figure is the highest, and the rest move in proportion."
        )
    if any(event.departure_percent is not None for event in scenario.events):
        said.append("Where an event sets departures, the lever doesn't change them.")
    return " ".join(said) or None


def _bars(
    names: Sequence[str], changes: Sequence[float], labels: Sequence[str], side: str
) -> list[dict[str, Any]]:
    """One side's bars, then their labels."""
    title, colour, pattern = _SIDES[side]
    bars: dict[str, Any] = {"type": "bar", "name": title, "x": changes, "customdata": labels}
    bars["marker"] = {"color": colour, "pattern": {"shape": pattern, "solidity": 0.75}}
    bars["hovertemplate"] = "%{customdata}: %{x:+,.0f}<extra></extra>"
    # Each label starts at the zero line, on the side that its bar leaves free.
    texts: dict[str, Any] = {"type": "scatter", "mode": "text", "x": [0] * len(names)}
    texts["text"] = [f" to {label.split()[0]} " for label in labels]
    texts["textposition"] = ["middle left" if x > 0 else "middle right" for x in changes]
    texts |= {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False}
    return [
        trace | {"orientation": "h", "y": names, "offsetgroup": side} for trace in (bars, texts)
    ]


def _change_axis(
    title: str, unit: str, changes: Sequence[float], domain: list[float]
) -> dict[str, Any]:
    margin = 0.3 * max(*map(abs, changes), 1)
    return style.count_axis(
        f"<b>{title}</b><br>{unit}",
        range=[min(*changes, 0) - margin, max(*changes, 0) + margin],
        domain=domain,
        anchor="y",
        nticks=5,
        tickformat="~s",
        tickangle=0,
        showgrid=True,
        zeroline=True,
        zerolinecolor=style.GREY,
    )


def tornado(scenario: Scenario, swings: Sequence[Swing]) -> Chart:
    names = [
        f"{INPUTS[key].label}<br>now {setting(scenario, key, lever_value(scenario, key))}"
        for key, *_ in swings
    ]
    traces, rows, spent = [], [], []
    for side in _SIDES:
        moves = {swing.key: getattr(swing, side) for swing in swings}
        labels = [setting(scenario, key, move.value) for key, move in moves.items()]
        traces += _bars(names, [move.median_shift for move in moves.values()], labels, side)
        means, texts = _bars(names, [move.change.mean for move in moves.values()], labels, side)
        whiskers = {"array": [move.change.margin for move in moves.values()], "color": style.GREY}
        beside = {"xaxis": "x2", "showlegend": False}
        traces += [means | beside | {"error_x": whiskers}, texts | beside]
        if euros := [move.spending for move in moves.values() if move.spending]:
            bars, _ = _bars(names, [each.mean for each in euros], labels, side)
            whiskers = {"array": [each.margin for each in euros], "color": style.GREY}
            traces.append(bars | {"xaxis": "x3", "showlegend": False, "error_x": whiskers})
            spent += euros
        rows += [
            {"lever": key, "value": move.value}
            | move.change.flat("extra_migrants_change")
            | {"shift_in_median": move.median_shift}
            for key, move in moves.items()
        ]
    data = in_released_order(pd.DataFrame(rows))
    data = data.join(pd.DataFrame(each.flat(f"{SPENDING}_change") for each in spent))
    ends = [*data["extra_migrants_change_ci_low"], *data["extra_migrants_change_ci_high"]]
    axes = {
        "xaxis": ("Change in the middle future", "person-periods", [*data["shift_in_median"]]),
        "xaxis2": ("Change in the average", "person-periods", ends),
    }
    domains = [[0, 0.47], [0.53, 1]]
    if spent:
        reach = [end for each in spent for end in (each.ci_low, each.ci_high)]
        axes["xaxis3"] = ("Change in spending", "euros, on average", reach)
        domains = [[0, 0.35], [0.39, 0.74], [0.78, 1]]
    figure = style.figure(
        traces,
        height=60 + 55 * len(swings),
        barmode="group",
        scattermode="group",
        scattergap=0.2,
        yaxis=style.axis(autorange="reversed", showgrid=False),
        **{
            name: _change_axis(*axis, domain)
            for (name, axis), domain in zip(axes.items(), domains, strict=True)
        },
    )
    note = (
        "Each is moved down and up by about half, and ranked by the average. Left is better. "
        "The scales differ. Whiskers are 95% intervals."
    )
    return Chart("levers", "The levers, ranked by their effect on overcrowding", note, figure, data)


def tornado_sentence(scenario: Scenario, swings: Sequence[Swing]) -> str:
    moves = [(swing.key, move) for swing in swings for move in (swing.down, swing.up)]
    if not any(move.change.is_clear_of_zero for _, move in moves):
        return "No lever makes a clear difference to overcrowding here."
    moves.sort(key=lambda pair: pair[1].change.mean)
    said = []
    for (key, move), sign, effect in ((moves[0], -1, "helps"), (moves[-1], 1, "hurts")):
        if move.change.is_clear_of_zero and sign * move.change.mean > 0:
            money = f", {more_or_less_money(move.spending)}" if move.spending else ""
            said.append(
                f"Setting {_named(key)} to {setting(scenario, key, move.value)} {effect} most: "
                f"{signed(move.change.mean)} person-periods on average{money}."
            )
    return " ".join(said)


def _money_swept(scenario: Scenario, key: str, table: pd.DataFrame) -> str | None:
    """Under a limit it is building alone, since with fares it would seem to pass the limit."""
    limited = key == SPENDING_LIMIT or scenario.expansion.spending_limit is not None
    part = BUILDING if limited else SPENDING
    return part if f"{part}_mean" in table else None


def sweep_chart(scenario: Scenario, key: str, table: pd.DataFrame) -> Chart:
    label, scale = words.shown_as(scenario, key)
    shown = [*OUTPUTS, *filter(None, [_money_swept(scenario, key, table)])]
    x = ((table[key] - words.uncounted(key)) * scale).tolist()
    named = [(words.MEASURES | words.EUROS)[one] for one in shown]
    # The averages get panels of their own, since a few severe futures can set their scale.
    kinds = ("middle future", "average")
    headings = [f"{each.label},<br>{kind}" for kind in kinds for each in named]
    panels = Panels(headings, len(named), row_height=235)
    points = [
        *({"x": x, "y": table[f"{name}_median"], "mode": "lines+markers"} for name in shown),
        *(with_intervals(table, name, x) for name in shown),
    ]
    traces = [
        style.line(name="", look=style.SERIES[0], showlegend=False, **each) | panels.place(panel)
        for panel, each in enumerate(points)
    ]
    titles = [""] * len(named) + [for_chart(label)] * len(named)
    figure = panels.figure(
        traces,
        [style.axis(title, showgrid=False, tickformat=",~f") for title in titles],
        [style.count_axis(each.unit.capitalize()) for each in named] * len(kinds),
    )
    figure.layout.margin.t = 44
    note = "The plan is found afresh at each point. Whiskers are 95% intervals."
    return Chart("sweep", f"{words.input_label(key)}: what it changes", note, figure, table)


def sweep_sentence(scenario: Scenario, key: str, table: pd.DataFrame) -> str:
    extra, middle = table["extra_migrants_mean"], table["extra_migrants_median"]
    rows, part = (extra.argmin(), extra.argmax()), _money_swept(scenario, key, table)
    label, spent = (words.EUROS[part].label, table[f"{part}_mean"].tolist()) if part else ("", [])
    if table["extra_migrants_ci_low"].max() <= table["extra_migrants_ci_high"].min():
        money = f" {label} averages €{words.span(min(spent), max(spent))}." if part else ""
        return (
            f"Over this range, overcrowding stays near {about(extra.mean())} person-periods on "
            f"average, and is {words.span(middle.min(), middle.max())} in the middle future."
            f"{money}"
        )
    least, most = (setting(scenario, key, table[key].tolist()[row]) for row in rows)
    there = [words.euros(spent[row]) for row in rows if part]
    money = f" {label} there averages {words.listed(there)}." if part else ""
    return (
        f"{words.input_label(key)}: on average, overcrowding is least at {least} "
        f"({about(extra.min())} person-periods), and most at {most} ({about(extra.max())}).{money}"
    )


def kept_within(target: Target, reached: float, median: float | None) -> str:
    subject = "the worst point stays" if target.measure == "peak_extra" else "overcrowding stays"
    unit = words.MEASURES[target.measure].unit
    result = f"{subject} within {reached:,.0f} {unit} in {target.share:.0%} of futures"
    if target.share > 0.5 and median is not None:
        return f"{result}, and within {median:,.0f} in half of them"
    return result


def _search_spending(search: Search) -> str:
    if not search.spending:
        return ""
    now, best = (words.euros(search.spending[value]) for value in (search.current, search.best))
    if now == best:
        return f" Building and fares average {now}."
    return f" Building and fares go from {now} to {best} on average."


def search_sentence(scenario: Scenario, search: Search) -> str:
    key = search.key
    now, best = setting(scenario, key, search.current), setting(scenario, key, search.best)
    kept = kept_within(search.target, search.tried[search.best], search.medians.get(search.best))
    result = f"{kept}.{_search_spending(search)}"
    if search.is_met and search.best == search.current:
        return f"The plan meets this target already: {result}"
    if search.is_met:
        verb = "Raise" if search.best > search.current else "Lower"
        return f"{verb} {_named(key)} from {now} to {best}. Then {result}"
    closest = (
        "Today's value does about as well as any" if best == now else f"With {best}, about the best"
    )
    return f"None of the values tried for {_named(key)} meets this target. {closest}: {result}"


def values_tried(scenario: Scenario, search: Search) -> str:
    said = [setting(scenario, search.key, value) for value in sorted(search.tried)]
    # The unit is said once, at the end.
    return f"Tried: {words.listed([*(each.split()[0] for each in said[:-1]), said[-1]])}."


def search_chart(scenario: Scenario, search: Search) -> Chart:
    label, scale = words.shown_as(scenario, search.key)
    measure, values = words.MEASURES[search.target.measure], sorted(search.tried)
    reached, x = [search.tried[value] for value in values], [value * scale for value in values]
    medians = [search.medians[value] for value in values]
    target = style.Look(style.RED, "dot")
    kept_in = f"In {search.target.share:.0%} of futures"
    answer = style.line(
        [search.best * scale],
        [search.tried[search.best]],
        "Nearest that meets it" if search.is_met else "Closest",
        style.Look(style.GREEN),
        marker={"color": style.GREEN, "symbol": "star", "size": 17},
    )
    figure = style.figure(
        [
            style.line(x, reached, kept_in, style.SERIES[0], mode="lines+markers"),
            style.line(x, medians, "Middle future", style.SERIES[-1], mode="lines+markers"),
            style.line([x[0], x[-1]], [search.target.most] * 2, "Target", target),
            answer,
        ],
        xaxis=style.axis(label, showgrid=False, tickformat=",~f"),
        yaxis=style.count_axis(f"{measure.label} ({measure.unit})"),
    )
    title = f"{measure.label}: the level kept to in {search.target.share:.0%} of futures"
    note = "Each point is a value tried. It is found on the simulated futures, so leave a margin."
    data = pd.DataFrame(
        {search.key: values, "reached": reached, "target": search.target.most, "median": medians}
    )
    if search.spending:
        data[f"{SPENDING}_mean"] = [search.spending[value] for value in values]
    return Chart("target-search", title, note, figure, data)
