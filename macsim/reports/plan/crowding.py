"""People without a place, on each date, under several plans."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from macsim.language import tr
from macsim.reports.kit import cases, style, words
from macsim.reports.kit.event_marks import Mark, draw_marks, marks_of
from macsim.reports.kit.panels import Panels
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart, Look
from macsim.reports.plan.peaks import CASES, peaks
from macsim.reports.plan.run_tables import period_columns, spread
from macsim.runs.estimates import in_released_order
from macsim.runs.run import Run

# The room that a peak's label takes, as shares of a panel.
_LABEL_HEIGHT, _LABEL_WIDTH = 0.09, 0.25


class Curve(NamedTuple):
    """`name` goes in the data, and on the chart too unless there is a translated `label`."""

    name: str
    look: Look
    run: Run
    label: str = ""

    @property
    def shown(self) -> str:
        return self.label or self.name


def method_curves(*runs: Run) -> list[Curve]:
    named = ((words.METHODS[run.method], run) for run in runs)
    return [Curve(name, style.METHOD_LOOKS[run.method], run, tr(name)) for name, run in named]


def _table(curve: Curve) -> pd.DataFrame:
    run = curve.run
    return pd.DataFrame({"series": curve.name} | period_columns(run) | spread(run.without_place))


def crowding_table(curves: Sequence[Curve]) -> pd.DataFrame:
    table = in_released_order(pd.concat(map(_table, curves), ignore_index=True))
    if any(curve.run.scenario.has_emergency_places for curve in curves):
        rented = (pd.DataFrame(spread(curve.run.rented))[["median", "p90"]] for curve in curves)
        return table.join(pd.concat(rented, ignore_index=True).add_prefix("rented_"))
    return table


def _peak_labels(
    curves: Sequence[Curve], times: Sequence[Sequence[Any]], case: int, top: float
) -> list[dict[str, Any]]:
    """From the lowest peak up, each lifted clear of the labels near it."""
    first, last = min(x[0] for x in times), max(x[-1] for x in times)
    found = [(peaks(curve.run)[case], x, curve) for curve, x in zip(curves, times, strict=True)]
    labels, suffix = [], ("", "2")[case]
    placed: list[tuple[float, float]] = []
    for peak, x, curve in sorted(found, key=lambda each: each[0]):
        when = x[peak.period - 1]
        along = (when - first) / (last - first) if last > first else 0.5
        near = [y + _LABEL_HEIGHT * top for at, y in placed if abs(at - along) < _LABEL_WIDTH]
        placed.append((along, max([peak.people, *near])))
        labels.append(
            {"text": f"<b>{words.about(peak.people)}</b>", "x": when, "y": placed[-1][1]}
            | {"xref": f"x{suffix}", "yref": f"y{suffix}", "showarrow": False, "yanchor": "bottom"}
            | {"xanchor": "left" if along < 0.1 else "right" if along > 0.9 else "center"}
            | {"font": {"size": 15, "color": curve.look.colour}, "yshift": 2}
        )
    return labels


def _event_marks(curves: Sequence[Curve], *, in_weeks: bool) -> list[Mark]:
    """An event that only some curves have says whose it is."""
    owners: dict[Mark, dict[str, Look]] = {}
    for curve in curves:
        for mark in marks_of(curve.run.scenario, in_weeks=in_weeks):
            owners.setdefault(mark, {})[curve.shown] = curve.look
    marks = []
    for mark, looks in owners.items():
        if len(looks) == len(curves):
            marks.append(mark)
        else:
            colour = next(iter(looks.values())).colour if len(looks) == 1 else None
            marks.append(
                mark._replace(title=f"{', '.join(looks)}: {mark.title}", title_colour=colour)
            )
    return marks


def crowding_over_time(curves: Sequence[Curve], *, narrow: bool = False) -> Chart:
    """Overview's two panels, with one line for each curve and its peak labelled."""
    scenarios = [curve.run.scenario for curve in curves]
    same_calendar = len({(each.start, each.weeks_per_period) for each in scenarios}) == 1
    drawn = [curve.run.lines for curve in curves]
    times = [
        style.times(each, own.shape[1])
        if same_calendar
        else [period * each.weeks_per_period for period in range(own.shape[1])]
        for each, own in zip(scenarios, drawn, strict=True)
    ]
    panels = Panels(cases.names(), row_height=260, narrow=narrow)
    traces, labels, y_axes = [], [], []
    for case in range(len(CASES)):
        # Room for every label, should all the peaks coincide.
        top = max(10, *(own[case].max() for own in drawn)) / (1 - _LABEL_HEIGHT * len(curves))
        traces += [
            style.line(x, own[case], for_chart(curve.shown), curve.look, showlegend=not case)
            | panels.place(case)
            for curve, x, own in zip(curves, times, drawn, strict=True)
        ]
        labels += _peak_labels(curves, times, case, top)
        title = tr("People") if narrow or not case else ""
        y_axes.append(style.count_axis(title, range=[-0.02 * top, top], nticks=5))
    time = (
        style.time_axis(scenarios[0]) if same_calendar else style.axis(tr("Weeks from the start"))
    )
    figure = panels.figure(traces, [time | {"nticks": 4, "tickangle": 0}] * len(CASES), y_axes)
    figure.update_layout(
        annotations=[*figure.layout.annotations, *labels], hovermode="x unified", showlegend=True
    )
    draw_marks(figure, _event_marks(curves, in_weeks=not same_calendar), ["x", "x2"], narrow=narrow)
    note = tr("Each date is ranked apart. The figures are each line's peak.")
    title = tr("People without a place, over time")
    return Chart("without-a-place", title, note, figure, crowding_table(curves))


def plan_against_rule(plan: Run, rule: Run, *, narrow: bool = False) -> Chart:
    return crowding_over_time(method_curves(plan, rule), narrow=narrow)
