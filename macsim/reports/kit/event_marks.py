"""Events on a chart's time axes: a faint span for one that ends, a thin line for one that stays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from macsim.language import trn
from macsim.reports.kit import event_words, style
from macsim.reports.kit.safe_text import for_chart
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.events import episodes

# Titles go in lanes above the plot, where they hide no data. A chart's width isn't known here,
# so they are spaced for the briefing's, or for a phone's.
_LETTERS_ACROSS, _LETTERS_ON_A_PHONE = 84, 38
_LONGEST_TITLE = 48
_MOST_LANES = 5
_LANE_PIXELS = 16


class Mark(NamedTuple):
    """Dates or numbers, as the axis has them. `step` is a period; without `end` it is for good."""

    title: str
    start: Any
    end: Any
    step: Any
    title_colour: str | None = None


def marks_of(scenario: Scenario, *, in_weeks: bool = False) -> list[Mark]:
    """For `style.time_axis`, or for an axis of weeks from the start."""
    origin, following = (0, scenario.weeks_per_period) if in_weeks else style.times(scenario, 2)
    step, marks = following - origin, []
    for episode in episodes(scenario.events):
        start, periods = origin + (episode[0].period - 1) * step, episode[0].periods
        end = start + periods * step if periods else None
        marks.append(Mark(event_words.title(scenario, episode), start, end, step))
    return marks


def mark_events(figure: go.Figure, scenario: Scenario, *, narrow: bool = False) -> go.Figure:
    """For a figure whose every x axis is the scenario's time."""
    axes = dict.fromkeys(trace.xaxis or "x" for trace in figure.data)
    return draw_marks(figure, marks_of(scenario), list(axes), narrow=narrow)


def draw_marks(
    figure: go.Figure, marks: Sequence[Mark], axes: Sequence[str], *, narrow: bool = False
) -> go.Figure:
    """Marks on each of the axes, which cover the same times, and titles over the first."""
    if not marks:
        return figure
    traces = [trace for trace in figure.data if (trace.xaxis or "x") == axes[0]]
    times = [time for trace in traces for time in trace.x]
    # A heat map's cell is centred on its date, and a lone point needs room on either side.
    has_cells = traces[0].type == "heatmap"
    pad = marks[0].step / 2 * (has_cells or min(times) == max(times))
    first, last, back = min(times) - pad, max(times) + pad, pad * has_cells
    shown = [
        mark._replace(start=mark.start - back, end=mark.end and min(mark.end - back, last))
        for mark in sorted(marks, key=lambda mark: mark.start)
        if mark.start - back <= last
    ]
    shapes = []
    for axis in axes:
        # Or plotly would stretch the axis to hold the titles.
        figure.layout[f"xaxis{axis[1:]}"].range = [first, last]
        place = {"xref": axis, "yref": f"y{axis[1:]} domain", "y0": 0, "y1": 1}
        shapes += [shape | place for shape in _shapes(shown, over_cells=has_cells)]
    figure.layout.shapes = [*figure.layout.shapes, *shapes]
    left, right = figure.layout[f"xaxis{axes[0][1:]}"].domain or (0, 1)
    across = [left + (right - left) * ((mark.start - first) / (last - first)) for mark in shown]
    letters = _LETTERS_ON_A_PHONE if narrow else _LETTERS_ACROSS
    _add_titles(figure, _titles(shown, across, letters))
    return figure


def _shapes(marks: Sequence[Mark], *, over_cells: bool) -> list[dict[str, Any]]:
    """Always grey, so that a span can't pass for a series' band."""
    distinct = dict.fromkeys((mark.start, mark.end) for mark in marks)
    # Spans that overlap add up, and must stay faint.
    opacity = min(0.14, 0.6 / max(len(distinct), 1))
    stroke = {"color": style.GREY, "width": 1.2}
    span = {"fillcolor": style.faint(style.GREY, opacity), "line": {"width": 0}}
    if over_cells:
        # Shading would alter the colours, which are the data.
        span = {"fillcolor": style.faint(style.GREY, 0), "line": stroke | {"dash": "dot"}}
    return [
        {"layer": "above" if over_cells else "below", "x0": start}
        | (
            {"type": "line", "x1": start, "line": stroke}
            if end in (None, start)
            else {"type": "rect", "x1": end} | span
        )
        for start, end in distinct
    ]


class _Title(NamedTuple):
    """`left` and `right` are the room that it takes, as shares of the figure's width."""

    lane: int
    left: float
    right: float
    annotation: dict[str, Any]


def _titles(marks: Sequence[Mark], across: Sequence[float], letters: int) -> list[_Title]:
    """Each in the lowest lane with room for it. Too many to tell apart are only counted."""
    placed: list[_Title] = []
    for mark, x in zip(marks, across, strict=True):
        room = min(int(max(x, 1 - x) * letters) - 3, _LONGEST_TITLE)
        short = mark.title if len(mark.title) <= room else f"{mark.title[: room - 1].rstrip()}…"
        width = (len(short) + 3) / letters
        if x + width <= 1:
            left, words = x, {"text": f"▾ {for_chart(short)}", "xanchor": "left", "xshift": -5}
        else:
            left = x - width
            words = {"text": f"{for_chart(short)} ▾", "xanchor": "right", "xshift": 5}
        taken = {each.lane for each in placed if each.left < left + width and left < each.right}
        if len(taken) == _MOST_LANES:
            text = trn(
                "Grey spans and lines mark {count} event",
                "Grey spans and lines mark {count} events",
                len(marks),
            )
            return [_Title(0, 0, 1, {"text": text, "x": 0, "xanchor": "left"})]
        own = {"x": x, "hovertext": for_chart(mark.title)}
        colour = {"font_color": mark.title_colour}
        lane = min(set(range(_MOST_LANES)) - taken)
        placed.append(_Title(lane, left, left + width, words | own | colour))
    return placed


def _add_titles(figure: go.Figure, titles: Sequence[_Title]) -> None:
    layout = figure.layout
    added = _LANE_PIXELS * len({title.lane for title in titles})
    layout.height += added
    layout.margin.t += added
    # The top panels' own titles move up to make way.
    figure.update_annotations({"yshift": added}, selector={"y": 1})
    above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    for title in titles:
        figure.add_annotation(
            above | title.annotation, yshift=title.lane * _LANE_PIXELS - 2, font_size=12
        )
