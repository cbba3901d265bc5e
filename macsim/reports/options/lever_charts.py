"""One lever at a time: the tornado."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from macsim.language import joined, marktr, tr
from macsim.reports.kit import cases, style
from macsim.reports.kit.input_words import setting
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about
from macsim.runs.estimates import estimate, in_released_order
from macsim.runs.money import SPENDING
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario
from macsim.studies.levers import DEPARTURES, EMERGENCY_PLACES, Move, Swing, lever_value

_SIDES = {"down": (marktr("Lowered"), style.ORANGE, "/"), "up": (marktr("Raised"), style.BLUE, "")}
# For each case: the move that helps most, and the one that hurts most.
_RANKED = (
    (
        marktr(
            "Setting “{lever}” to {value} helps most: overcrowding in the middle future falls from "
            "{before} to {after} person-periods."
        ),
        marktr(
            "Setting “{lever}” to {value} hurts most: the middle future rises from {before} to "
            "{after}."
        ),
    ),
    (
        marktr(
            "Setting “{lever}” to {value} helps most: overcrowding in the 1-in-10 case falls from "
            "{before} to {after} person-periods."
        ),
        marktr(
            "Setting “{lever}” to {value} hurts most: the 1-in-10 case rises from {before} to "
            "{after}."
        ),
    ),
)


def lever_label(key: str) -> str:
    return tr(INPUTS[key].label)


def departures_note(scenario: Scenario) -> str | None:
    """What the lever's one figure means, where that isn't plain."""
    said = []
    if len({site.departure_percent for site in scenario.sites}) > 1:
        said.append(
            tr(
                "Sites' departures differ: the figure is the highest, and the rest move in "
                "proportion."
            )
        )
    if any(event.departure_percent is not None for event in scenario.events):
        said.append(tr("Where an event sets departures, the lever doesn't change them."))
    return joined(*said) or None


def _emergency_note(scenario: Scenario) -> str:
    if lever_value(scenario, EMERGENCY_PLACES):
        said = tr("Emergency places are one total, and the sites keep their proportions.")
    else:
        said = tr("Emergency places are one total, split between the sites by share of arrivals.")
    if any(event.emergency_places is not None for event in scenario.events):
        return joined(said, tr("Where an event sets them, the lever doesn't change them."))
    return said


def lever_notes(scenario: Scenario, *keys: str) -> str:
    """For those of the levers that stand for a figure at every site."""
    notes = {DEPARTURES: departures_note, EMERGENCY_PLACES: _emergency_note}
    return joined(*(note(scenario) for key, note in notes.items() if key in keys))


def _bars(
    scenario: Scenario, names: Sequence[str], swings: Sequence[Swing], side: str, case: int
) -> list[dict[str, Any]]:
    """One side's bars in one panel, then their labels."""
    title, colour, pattern = _SIDES[side]
    changes, labels = [], []
    for swing in swings:
        move: Move = getattr(swing, side)
        moved = cases.shifts(move.outcomes, move.base)[case]
        changes.append(moved.change if moved.is_clear else 0)
        result = f"<b>{about(moved.after)}</b>" if moved.is_clear else moved.signed()
        labels.append(f" {setting(scenario, swing.key, move.value)}: {result} ")
    bars: dict[str, Any] = {"type": "bar", "name": tr(title), "x": changes, "showlegend": not case}
    bars["marker"] = {"color": colour, "pattern": {"shape": pattern, "solidity": 0.75}}
    bars["hovertemplate"] = "%{x:+,.0f}<extra></extra>"
    # Each label starts at the zero line, on the side that its bar leaves free.
    texts: dict[str, Any] = {"type": "scatter", "mode": "text", "x": [0] * len(names)}
    texts["text"] = labels
    texts["textposition"] = ["middle left" if x > 0 else "middle right" for x in changes]
    texts |= {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False}
    place = {"orientation": "h", "y": names, "offsetgroup": side, "xaxis": ("x", "x2")[case]}
    return [bars | place, texts | place]


def _change_axis(title: str, changes: Sequence[float], domain: list[float]) -> dict[str, Any]:
    """As long on both sides of zero, which leaves the labels room."""
    reach = 1.05 * max(*map(abs, changes), 1)
    return style.count_axis(
        title,
        range=[-reach, reach],
        domain=domain,
        anchor="y",
        side="top",
        nticks=5,
        tickangle=0,
        showgrid=False,
        zeroline=True,
        zerolinecolor=style.GREY,
        **style.short_ticks(),
    )


def _moves_table(swings: Sequence[Swing]) -> pd.DataFrame:
    moves = [(swing.key, getattr(swing, side)) for side in _SIDES for swing in swings]
    changes = pd.DataFrame(
        {"lever": key, "value": move.value}
        | move.change.flat("extra_migrants_change")
        | {"shift_in_median": cases.levels(move.outcomes)[0] - cases.levels(move.base)[0]}
        for key, move in moves
    )
    spent = pd.DataFrame(
        estimate(move.outcomes[SPENDING] - move.base[SPENDING]).flat(f"{SPENDING}_change")
        for _, move in moves
        if SPENDING in move.base
    )
    columns = ["extra_migrants_median", "extra_migrants_p90"]
    levels = pd.DataFrame([cases.levels(move.outcomes) for _, move in moves], columns=columns)
    return in_released_order(changes).join(spent).join(levels)


def tornado(scenario: Scenario, swings: Sequence[Swing]) -> Chart:
    values = {key: setting(scenario, key, lever_value(scenario, key)) for key, *_ in swings}
    names = [f"{lever_label(key)}<br>{tr('now {value}', value=x)}" for key, x in values.items()]
    traces = []
    axes: dict[str, Any] = {}
    today = zip(cases.names(), cases.levels(swings[0].down.base), strict=True)
    for case, (name, now) in enumerate(today):
        heading = tr("{case}: now {value}", case=name, value=about(now))
        own = [trace for side in _SIDES for trace in _bars(scenario, names, swings, side, case)]
        axes[("xaxis", "xaxis2")[case]] = _change_axis(
            f"<b>{heading}</b><br>{tr('change in person-periods')}",
            [x for trace in own for x in trace["x"]],
            [[0, 0.48], [0.52, 1]][case],
        )
        traces += own
    figure = style.figure(
        traces,
        height=90 + 46 * len(swings),
        barmode="group",
        scattermode="group",
        scattergap=0.2,
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "top"},
        yaxis=style.axis(autorange="reversed", showgrid=False),
        **axes,
    )
    title = tr("The levers, ranked by their effect on overcrowding")
    note = tr("Each is moved down and up by about half. Left is better.")
    return Chart("levers", title, note, figure, _moves_table(swings))


def tornado_grid(scenario: Scenario, swings: Sequence[Swing]) -> Grid:
    """The chart's figures, for a phone, which has no room for its labels."""
    rows = [
        [
            f"{lever_label(key)}: {setting(scenario, key, move.value)}",
            *map(cases.cell, cases.shifts(move.outcomes, move.base)),
        ]
        for key, down, up in swings
        for move in (down, up)
    ]
    return Grid([tr("Input"), *cases.names()], rows)


def tornado_sentence(scenario: Scenario, swings: Sequence[Swing]) -> str:
    """Of the middle future, or of 1 in 10 if no lever moves the middle one."""
    moves = [(swing.key, move) for swing in swings for move in (swing.down, swing.up)]
    for case, (helps, hurts) in enumerate(_RANKED):
        found = [(cases.shifts(x.outcomes, x.base)[case], key, x.value) for key, x in moves]
        if not (clear := sorted(each for each in found if each[0].is_clear)):
            continue
        ends = ((clear[0], -1, helps), (clear[-1], 1, hurts))
        said = (
            tr(
                sentence,
                lever=lever_label(key),
                value=setting(scenario, key, value),
                before=about(moved.before),
                after=about(moved.after),
            )
            for (moved, key, value), sign, sentence in ends
            if sign * moved.change > 0
        )
        return joined(*said)
    return tr("No lever makes a clear difference to overcrowding here.")
