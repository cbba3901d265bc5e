"""Charts of one plan: overcrowding over time, each site's room, and when it acts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from macsim.reports.kit import style, words
from macsim.reports.kit.panels import Panels
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart, Look
from macsim.reports.plan.run_tables import period_columns
from macsim.runs.run import Run

_MOST_PANELS = 12


class Curve(NamedTuple):
    name: str
    look: Look
    run: Run


def _spread(by_future: Any) -> dict[str, Any]:
    low, high = np.percentile(by_future, [5, 95], axis=0).round(6)
    return {"mean": by_future.mean(axis=0), "p05": low, "p95": high}


def crowding_over_time(curves: Sequence[Curve], *, bands: bool = True) -> Chart:
    """The scale always holds every curve's range, so it stays put when the bands are hidden."""
    scenarios = [curve.run.scenario for curve in curves]
    same_calendar = len({(each.start, each.weeks_per_period) for each in scenarios}) == 1
    areas: list[dict[str, Any]] = []
    lines, tables = [], []
    for name, look, run in curves:
        table = pd.DataFrame({"series": name} | period_columns(run) | _spread(run.without_place))
        weeks = list((table["period"] - 1) * run.scenario.weeks_per_period)
        x = style.times(run.scenario, len(table)) if same_calendar else weeks
        # The first band is the strongest, and lies on top.
        shade = style.faint(look.colour, 0.11 if areas else 0.24)
        areas.insert(0, style.band(x, table["p05"], table["p95"], shade))
        hover = "%{y:,.0f} (%{customdata[0]:,.0f} to %{customdata[1]:,.0f})"
        ranges = table[["p05", "p95"]].to_numpy().tolist()
        lines.append(
            style.line(
                x, table["mean"], for_chart(name), look, customdata=ranges, hovertemplate=hover
            )
        )
        tables.append(table)
    data = pd.concat(tables, ignore_index=True)
    top = 1.05 * max(data["p95"].max(), data["mean"].max(), 10)
    figure = style.figure(
        [*areas, *lines] if bands else lines,
        xaxis=style.time_axis(scenarios[0])
        if same_calendar
        else style.axis("Weeks from the start"),
        yaxis=style.count_axis("People without a place", range=[-0.01 * top, top]),
        hovermode="x unified",
        showlegend=True,
    )
    note = "Lines are averages, which lie below the peak because futures peak at different times."
    note += " Bands hold 9 futures out of 10." if bands else ""
    return Chart("without-a-place", "People without a place, over time", note, figure, data)


def plan_against_myopic(*runs: Run, bands: bool = True) -> Chart:
    return crowding_over_time(
        [Curve(words.METHODS[run.method], style.METHOD_LOOKS[run.method], run) for run in runs],
        bands=bands,
    )


def residents_and_places(run: Run) -> Chart:
    scenario, centres = run.scenario, run.ledger.centres[:, :-1]
    residents, places = _spread(centres["residents"]), centres["places"].mean(axis=0)
    tables = [
        pd.DataFrame(
            {"site": site.name}
            | period_columns(run)
            | {f"residents_{part}": values[:, index] for part, values in residents.items()}
            | {"places_mean": places[:, index]}
        )
        for index, site in enumerate(scenario.sites)
    ]
    shown = sorted(np.argsort(-run.ledger.extra.sum(axis=(0, 1)), kind="stable")[:_MOST_PANELS])
    panels = Panels([for_chart(scenario.sites[index].name) for index in shown])
    x, colours, traces = style.times(scenario, len(places)), style.site_colours(scenario), []
    for panel, index in enumerate(shown):
        table, colour = tables[index], colours[index]
        place: dict[str, Any] = panels.place(panel) | {"showlegend": False}
        low, high = table["residents_p05"], table["residents_p95"]
        traces += [
            style.band(x, low, high, style.faint(colour, 0.25), **place),
            style.line(x, table["residents_mean"], "Residents", Look(colour), **place),
            style.line(x, table["places_mean"], "Places", Look(style.RED, "dot"), **place),
        ]
    for trace in traces[1:3]:
        trace["showlegend"] = True
    figure = panels.figure(
        traces,
        [style.time_axis(scenario, nticks=4, tickangle=0) for _ in shown],
        [style.count_axis("" if panel % 3 else "People", nticks=5) for panel in range(len(shown))],
    )
    figure.layout.hovermode = "x unified"
    note = "Averages, with a band for 9 futures out of 10. Each site has its own scale."
    if len(shown) < len(tables):
        note += f" The {len(shown)} most crowded sites are drawn; the data has all."
    data = pd.concat(tables, ignore_index=True)
    return Chart("residents-and-places", "Residents against places, by site", note, figure, data)


def action_frequency(run: Run) -> Chart:
    scenario = run.scenario
    builds, transfers = (run.ledger.ordered > 0).mean(0), (run.ledger.transferred > 0).mean(0)
    data = pd.concat(
        pd.DataFrame(
            {"site": site.name}
            | period_columns(run)
            | {"share_ordering": builds[:, index], "share_transferring": transfers[:, index]}
        )
        for index, site in enumerate(scenario.sites)
    )
    everywhere = list(range(len(scenario.sites)))
    islands = [index for index in everywhere if not scenario.sites[index].mainland]
    panels = Panels(["Orders places", "Transfers people"], 1, 26 * len(everywhere) + 84)
    traces, y_axes = [], []
    for panel, (shares, rows) in enumerate([(builds, everywhere), (transfers, islands)]):
        names = [for_chart(scenario.sites[index].name) for index in rows]
        heat: dict[str, Any] = {
            "type": "heatmap",
            "x": style.times(scenario, len(shares)),
            "y": names,
        }
        heat |= {"z": shares[:, rows].T.tolist(), "coloraxis": "coloraxis", "xgap": 2, "ygap": 2}
        hover = "%{y}, %{x}: in %{z:.0%} of futures<extra></extra>"
        traces.append(heat | panels.place(panel) | {"hovertemplate": hover})
        y_axes.append(style.axis(type="category", autorange="reversed", showgrid=False))
    figure = panels.figure(traces, [style.time_axis(scenario)] * 2, y_axes)
    figure.update_layout(
        margin_t=26,
        coloraxis={
            "colorscale": [[0, style.faint(style.BLUE, 0.07)], [1, style.faint(style.BLUE, 1)]],
            "cmin": 0,
            "cmax": 1,
            "colorbar": {"title": "Futures", "tickformat": ".0%", "thickness": 12, "len": 0.7},
        },
    )
    note = "A strong colour is a step to prepare for; a faint one depends on who arrives."
    return Chart("how-often", "How often each site builds or transfers", note, figure, data)
