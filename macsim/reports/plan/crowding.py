"""People without a place, over time and at each future's worst point."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from macsim.reports.kit import style, words
from macsim.reports.kit.event_marks import Mark, draw_marks, marks_of
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart, Look
from macsim.reports.plan.run_tables import period_columns, spread
from macsim.runs.estimates import Estimate, in_released_order
from macsim.runs.run import Run

_TITLE = "People without a place, over time"
# Two columns of worst points leave each a free side for its figures.
_LABEL_SIDES = ("middle left", "middle right")


class Curve(NamedTuple):
    name: str
    look: Look
    run: Run


def method_curves(*runs: Run) -> list[Curve]:
    return [Curve(words.METHODS[run.method], style.METHOD_LOOKS[run.method], run) for run in runs]


def _table(curve: Curve) -> pd.DataFrame:
    run = curve.run
    return pd.DataFrame({"series": curve.name} | period_columns(run) | spread(run.without_place))


def crowding_table(curves: Sequence[Curve]) -> pd.DataFrame:
    return in_released_order(pd.concat(map(_table, curves), ignore_index=True))


def _over_time(curve: Curve, x: Sequence[Any], *, band: bool, keyed: bool) -> list[dict[str, Any]]:
    """With `keyed`, the legend explains the band and the dots too."""
    table, name, look = _table(curve), for_chart(curve.name), curve.look
    middle = style.line(
        x,
        table["median"],
        name,
        look,
        customdata=table[["p25", "p75", "p90"]].to_numpy().tolist(),
        hovertemplate="%{y:,.0f} (half: %{customdata[0]:,.0f} to %{customdata[1]:,.0f}; "
        "1 in 10: over %{customdata[2]:,.0f})",
    )
    if not band:
        return [middle]
    key: dict[str, Any] = {"showlegend": keyed, "legendrank": 2000, "hoverinfo": "skip"}
    shade = style.faint(look.colour, 0.2)
    return [
        style.band(x, table["p25"], table["p75"], shade, name="Half of futures", **key),
        style.one_in_ten(x, table["p90"], look.colour, **key),
        middle,
    ]


def _worst_point(
    curve: Curve, peak: Estimate, column: int, top: float, side: str | None
) -> list[dict[str, Any]]:
    """A bar for half of the futures, and marks for the headline's two figures."""
    colour, is_cut = curve.look.colour, peak.p90 > top
    heights = [peak.median, min(peak.p90, top)]
    figures = [f" <b>{words.about(peak.median)}</b> ", f" {words.about(peak.p90)} "]
    if heights[1] - heights[0] < 0.06 * top:
        figures[1] = ""
    meanings = [
        f"{words.about(peak.median)} in the middle future",
        f"over {words.about(peak.p90)} in 1 future of 10",
    ]
    place = {"type": "scatter", "xaxis": "x2", "x": [column] * 2, "showlegend": False}
    stroke = place | {"mode": "lines", "hoverinfo": "skip"}
    marks = {
        "y": heights,
        "mode": "markers+text" if side else "markers",
        "text": figures,
        "textposition": side,
        "cliponaxis": False,
        "hovertext": [f"{for_chart(curve.name)}: {meaning}" for meaning in meanings],
        "hovertemplate": "%{hovertext}<extra></extra>",
        "marker": {
            "color": colour,
            "opacity": 1,
            "size": [11, 11 if is_cut else 7],
            "symbol": [curve.look.symbol, "arrow-up" if is_cut else "circle-open"],
        },
    }
    return [
        stroke | {"y": [peak.p25, peak.p75], "line": {"color": style.faint(colour), "width": 14}},
        stroke | {"y": heights, "line": {"color": colour, "width": 1, "dash": "dot"}},
        place | marks,
    ]


def _event_marks(curves: Sequence[Curve], *, in_weeks: bool) -> list[Mark]:
    """An event that only some curves have says whose it is."""
    owners: dict[Mark, dict[str, Look]] = {}
    for curve in curves:
        for mark in marks_of(curve.run.scenario, in_weeks=in_weeks):
            owners.setdefault(mark, {})[curve.name] = curve.look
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


def crowding_over_time(curves: Sequence[Curve], *, bands: int = 1, narrow: bool = False) -> Chart:
    """The first `bands` curves show their spread. The scale doesn't depend on how many do."""
    scenarios = [curve.run.scenario for curve in curves]
    same_calendar = len({(each.start, each.weeks_per_period) for each in scenarios}) == 1
    peaks = [curve.run.estimate("peak_extra") for curve in curves]
    top = style.axis_top(max(peak.p75 for peak in peaks), max(peak.p90 for peak in peaks))
    sides, split = ((_LABEL_SIDES[0], None), 0.64) if narrow else (_LABEL_SIDES, 0.72)
    traces = []
    for position, (curve, scenario, peak) in enumerate(zip(curves, scenarios, peaks, strict=True)):
        periods = curve.run.without_place.shape[1]
        weeks = [period * scenario.weeks_per_period for period in range(periods)]
        x = style.times(scenario, periods) if same_calendar else weeks
        side = sides[position] if len(curves) <= len(_LABEL_SIDES) else None
        traces += _over_time(curve, x, band=position < bands, keyed=bands == 1)
        traces += _worst_point(curve, peak, position, top, side)
    time = style.time_axis(scenarios[0]) if same_calendar else style.axis("Weeks from the start")
    middle = (len(curves) - 1) / 2
    reach = [middle - 3.6, middle + 3.6]
    figure = style.figure(
        traces,
        height=310,
        xaxis=time | {"domain": [0, split - 0.03], "nticks": 3 if narrow else 6, "tickangle": 0},
        xaxis2=style.axis(showgrid=False, zeroline=False, tickangle=0)
        | {"domain": [split, 1], "anchor": "y", "range": [-3.4, 1.6] if narrow else reach}
        | {"tickvals": [middle], "ticktext": ["Worst point"]},
        yaxis=style.count_axis("" if narrow else "People", range=[-0.02 * top, 1.04 * top]),
        hovermode="x unified",
        showlegend=True,
    )
    figure.layout.legend.traceorder = "normal"
    if narrow:  # The legend takes two lines.
        figure.layout.margin.t += 20
    draw_marks(figure, _event_marks(curves, in_weeks=not same_calendar), ["x"])
    note = "Thick lines are the middle future at each date. Worst points are at the right."
    if bands > 1:
        note += " Shading is half of the futures, and 1 in 10 lies above the dots."
    return Chart("without-a-place", _TITLE, note, figure, crowding_table(curves))


def plan_against_rule(plan: Run, rule: Run, *, narrow: bool = False) -> Chart:
    return crowding_over_time(method_curves(plan, rule), narrow=narrow)
