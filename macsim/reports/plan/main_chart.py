"""The main chart: people without a place on each date, in the middle future and in 1 in 10.

People in emergency places have a line of their own, in a scenario that has such places.
"""

from collections.abc import Sequence
from functools import partial
from math import floor, log10
from typing import Any

import numpy as np
import plotly.graph_objects as go

from macsim.language import marktr, tr, trn
from macsim.reports.kit import style, words
from macsim.reports.kit.event_marks import draw_marks, marks_of
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart, Look
from macsim.reports.plan.crowding import Curve, crowding_table
from macsim.reports.plan.peaks import CASES, Peak, peaks, rented_peaks
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario

BASELINE = marktr("Baseline")
_TITLE = marktr("People without a place")
_HEADINGS = (marktr("{case}: half are worse"), marktr("{case}: the bad case"))
_WITHOUT = (marktr("Without a place"), marktr("Without a place, 1 in 10"))
_LOOKS = (Look(style.BLUE), Look(style.RED))
_GREY = Look(style.GREY)
_RENTED, _RENTED_LOOK = words.RENTED["rented"].label, Look(style.GREEN, "dash", "square")
_ROUND_TOPS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)
# Room above a line, so that its label and the next few notches fit.
_HEADROOM = 1.4
_FLAT, _LABEL_HEIGHT = 0.3, 0.22
_LEAST_TOP = 10
# What the line that names the events, and their titles, take from a laptop's window.
_EVENTS_PIXELS = 50
_LEGEND_PIXELS = 22

# The top of each panel's axis.
Tops = tuple[float, ...]


def _round_top(peak: float) -> float:
    wanted = max(_HEADROOM * peak, _LEAST_TOP)
    power = 10 ** floor(log10(wanted))
    return next(float(top * power) for top in _ROUND_TOPS if top * power >= wanted)


def axis_tops(plan: Run, baseline: Run | None = None, earlier: Tops | None = None) -> Tops:
    """The `earlier` tops, unless a line would leave them, or lies flat with none to compare."""
    drawn = [run.lines for run in (plan, baseline or plan)]
    drawn += [plan.rented_lines] if plan.scenario.has_emergency_places else []
    highest = np.max([each.max(axis=1) for each in drawn], axis=0)
    return tuple(
        top if top and top >= peak and (baseline or peak >= _FLAT * top) else _round_top(peak)
        for peak, top in zip(highest.tolist(), earlier or (0, 0), strict=True)
    )


def _times(run: Run, axis: Scenario) -> list[Any]:
    """A run's periods on the time axis of another scenario: by date, or else from the start."""
    own, periods = run.scenario, run.without_place.shape[1]
    if own.start and axis.start:
        return style.times(own, periods)
    first, second = style.times(axis, 2)
    step = (second - first) * own.weeks_per_period / axis.weeks_per_period
    return [first + period * step for period in range(periods)]


def _label(run: Run, axis: Scenario, panel: int, point: Peak, text: str) -> dict[str, Any]:
    """Above a point of a line, on the side where the line leaves room."""
    line, index = run.lines[panel], point.period - 1
    before, after = (line[max(index - 1, 0)], line[min(index + 1, len(line) - 1)])
    along, side = index / max(len(line) - 1, 1), "center"
    if along > 0.9 or (after > point.people and along > 0.1):
        side = "right"
    elif along < 0.1 or before > point.people:
        side = "left"
    suffix = panel + 1 if panel else ""
    return {
        "text": text,
        "x": _times(run, axis)[index],
        "y": point.people,
        "xref": f"x{suffix}",
        "yref": f"y{suffix}",
        "xanchor": side,
        "yanchor": "bottom",
        "ax": 0,
        "ay": -5,
        "arrowhead": 6,
        "arrowcolor": style.GREY,
        "font": {"size": 18, "color": _LOOKS[panel].colour},
    }


def _labels(
    plan: Run, baseline: Run | None, panel: int, top: float, period: int | None
) -> list[dict[str, Any]]:
    """Each line's figure in a period, or else at its peak. Two that would collide are joined."""
    own, old = (
        Peak(run.lines[panel, period - 1], period) if period else peaks(run)[panel]
        for run in (plan, baseline or plan)
    )
    figure, was = f"<b>{words.about(own.people)}</b>", words.about(old.people)
    label = partial(_label, axis=plan.scenario, panel=panel)
    if not baseline or was == words.about(own.people):
        return [label(plan, point=own, text=figure)]
    grey = f'<span style="color:{style.GREY};font-size:15px">{{}}</span>'.format
    if abs(own.people - old.people) > _LABEL_HEIGHT * top:
        return [label(plan, point=own, text=figure), label(baseline, point=old, text=grey(was))]
    joined = label(plan, point=own, text=f"{grey(f'{was} → ')}{figure}")
    # It stands clear of both lines, and points at the plan's.
    return [joined | {"ayref": joined["yref"], "ay": max(own.people, old.people) + 0.03 * top}]


def _rented_label(
    plan: Run, panel: int, top: float, others: Sequence[dict[str, Any]]
) -> list[dict[str, Any]]:
    """The peak in emergency places, moved clear of the `others`: under its line, or over them."""
    peak, times = rented_peaks(plan)[panel], _times(plan, plan.scenario)
    if not peak.people:
        return []
    label = _label(plan, plan.scenario, panel, peak, f"<b>{words.about(peak.people)}</b>")
    along, room = (peak.period - 1) / max(len(times) - 1, 1), _LABEL_HEIGHT * top
    label["xanchor"] = "left" if along < 0.1 else "right" if along > 0.9 else "center"
    label["font"] = {"size": 16, "color": _RENTED_LOOK.colour}
    near = [
        other["ay"] if "ayref" in other else other["y"]
        for other in others
        if abs(other["x"] - label["x"]) <= (times[-1] - times[0]) / 2
        and abs(other["y"] - peak.people) < room
    ]
    is_lower = min(near, default=plan.lines[panel, peak.period - 1]) >= peak.people
    if is_lower and peak.people > room:
        label |= {"yanchor": "top", "ay": 5}
    elif near:
        label |= {"ayref": label["yref"], "ay": max(near) + room, "arrowwidth": 1}
    return [label]


def main_chart(
    plan: Run,
    baseline: Run | None = None,
    *,
    tops: Tops | None = None,
    baseline_name: str = BASELINE,
    labelled: Sequence[int | None] = (None, None),
    narrow: bool = False,
) -> Chart:
    """Two panels, each on an axis of its own, with the baseline as a grey line.

    In each, the lines' figures are written at their peaks, or else in the period `labelled`.
    `baseline_name` is marked, not translated, since the data has it too.
    """
    scenario, traces, annotations = plan.scenario, [], []
    layout: dict[str, Any] = {}
    rents = scenario.has_emergency_places
    for panel, top in enumerate(tops or axis_tops(plan, baseline)):
        suffix = panel + 1 if panel else ""
        place: dict[str, Any] = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        if baseline:
            grey = _times(baseline, scenario), baseline.lines[panel], for_chart(tr(baseline_name))
            traces.append(style.line(*grey, _GREY, showlegend=not panel, **place))
        case = tr(CASES[panel])
        own = _times(plan, scenario), plan.lines[panel], case, _LOOKS[panel]
        traces.append(style.line(*own, showlegend=False, cliponaxis=False, **place))
        traces[-1]["line"]["width"] = 4
        labels = _labels(plan, baseline, panel, top, labelled[panel])
        if rents:
            traces[-1] |= {"name": tr(_WITHOUT[panel]), "showlegend": True}
            rented = own[0], plan.rented_lines[panel], tr(_RENTED), _RENTED_LOOK
            traces.append(style.line(*rented, showlegend=bool(panel), **place))
            labels += _rented_label(plan, panel, top, labels)
        across = [0, 1] if narrow else [[0, 0.45], [0.55, 1]][panel]
        down = [[0.6, 1], [0, 0.4]][panel] if narrow else [0, 1]
        layout[f"xaxis{suffix}"] = style.time_axis(
            scenario, nticks=5, tickangle=0, automargin=False
        ) | {
            "domain": across,
            "anchor": place["yaxis"],
        }
        layout[f"yaxis{suffix}"] = style.count_axis(
            (tr("People") if rents else tr(_TITLE)) if narrow or not panel else "",
            range=[-0.02 * top, top],
            nticks=6,
            automargin=False,
        ) | {"domain": down, "anchor": place["xaxis"]}
        text = tr(_HEADINGS[panel], case=f"<b>{case}</b>")
        heading = {"text": text, "x": across[0], "y": down[1], "font": {"size": 15}}
        heading |= {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        annotations += [heading | {"showarrow": False}, *labels]
    layout |= style.layout(
        height=470 if narrow else 262,
        # Fixed, so that a longer figure on the axis can't shift the lines.
        margin={"l": 84, "r": 8, "t": 26, "b": 26 if scenario.start else 52},
        legend={"x": 1 if narrow else 0.45, "y": 1, "xanchor": "right", "bgcolor": "rgba(0,0,0,0)"},
        showlegend=bool(baseline),
        annotations=annotations,
        hovermode="x unified",
    )
    if rents:
        # Several entries would cover the lines, so they go below.
        layout["margin"]["b"] += _LEGEND_PIXELS * (4 if narrow else 1) + 6
        layout["legend"] |= {"orientation": "h", "x": 0, "xanchor": "left", "xref": "container"}
        layout["legend"] |= {"y": 0, "yanchor": "bottom", "yref": "container", "font": {"size": 13}}
        layout["showlegend"] = True
    # Checking takes most of the time, and every move of a slider waits. Events' marks need it.
    figure = go.Figure(traces, layout, _validate=bool(scenario.events))
    draw_marks(figure, marks_of(scenario), ["x", "x2"], narrow=narrow)
    if scenario.events and not narrow:
        figure.layout.height -= _EVENTS_PIXELS
    curves = [Curve(words.METHODS[plan.method], _LOOKS[0], plan)]
    curves += [Curve(baseline_name, _GREY, baseline)] if baseline else []
    note = trn(
        "Each date is ranked over {count} simulated future.",
        "Each date is ranked over {count} simulated futures.",
        plan.setup.futures,
    )
    return Chart("without-a-place", tr(_TITLE), note, figure, crowding_table(curves))
