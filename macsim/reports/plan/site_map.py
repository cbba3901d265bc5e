"""A map of the sites, drawn on coastlines that ship with macsim so that it needs no network."""

import json
from functools import cache
from math import cos, radians
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim.language import joined, tr, trc
from macsim.paths import DATA
from macsim.reports.kit import style, words
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart
from macsim.runs.run import Run
from macsim.scenario.names import site_names
from macsim.scenario.schema import Scenario

# A wide chart shows more than the sites' own box, so the coast is drawn well beyond it.
_COAST_REACH = np.array([3.0, 1.2])
_MOST_IN_INSET = 6


def has_map(scenario: Scenario) -> bool:
    return any(site.latitude is not None for site in scenario.sites)


@cache
def _coastlines() -> list[NDArray[np.float64]]:
    content = json.loads((DATA / "coastlines.json").read_text("utf-8"))
    return [np.array(ring) for ring in content["rings"]]


def _land(centre: NDArray[np.float64], size: float) -> dict[str, Any]:
    low, high = centre - size * _COAST_REACH, centre + size * _COAST_REACH
    points: list[list[float | None]] = []
    for ring in _coastlines():
        if (ring.max(axis=0) < low).any() or (ring.min(axis=0) > high).any():
            continue
        # Flatten what lies outside onto the frame, and keep only the ends of each flat stretch.
        flat = ring.clip(low, high)
        on_edge = (flat == np.roll(flat, 1, axis=0)) & (flat == np.roll(flat, -1, axis=0))
        points += [*flat[~(on_edge & (flat != ring)).any(axis=1)].tolist(), [None, None]]
    outline = {"x": [point[0] for point in points], "y": [point[1] for point in points]}
    shade = {"fill": "toself", "fillcolor": style.faint(style.GREY, 0.25), "hoverinfo": "skip"}
    return {"type": "scatter", "mode": "none"} | outline | shade


def _sites_table(run: Run, period: int) -> pd.DataFrame:
    ledger, sites = run.ledger, run.scenario.sites
    counts = {
        "residents": ledger.centres["residents"][:, period - 1],
        "places": ledger.centres["places"][:, period - 1],
        "without_place": ledger.extra[:, period - 1],
        "transferred": ledger.transferred[:, period - 1],
    }
    table = pd.DataFrame(
        {
            "period": period,
            "site": [site.name for site in sites],
            "latitude": np.array([site.latitude for site in sites], float),
            "longitude": np.array([site.longitude for site in sites], float),
        }
        | {f"{name}_mean": each.mean(axis=0) for name, each in counts.items()}
        | {f"{name}_median": np.median(each, axis=0) for name, each in counts.items()}
    )
    if not run.scenario.has_emergency_places:
        return table
    rented = ledger.rented[:, period - 1]
    return table.assign(rented_mean=rented.mean(axis=0), rented_median=np.median(rented, axis=0))


def _routes(placed: pd.DataFrame, mainland: int, boat_capacity: int) -> list[dict[str, Any]]:
    if mainland not in placed.index:
        return []
    traces: list[dict[str, Any]] = []
    for index in placed.index[placed["transferred_median"] >= 1]:
        ends, people = placed.loc[[index, mainland]], placed["transferred_median"][index]
        x, y = ends["longitude"], ends["latitude"]
        stroke = {"color": style.faint(style.BLUE, 0.55), "width": 1 + 10 * people / boat_capacity}
        label = {"text": [words.about(people)], "textposition": "top center", "mode": "text"}
        traces += [
            {"type": "scatter", "x": x, "y": y, "mode": "lines", "line": stroke},
            {"type": "scatter", "x": [x @ [0.6, 0.4]], "y": [y @ [0.6, 0.4]]} | label,
        ]
    return [trace | {"hoverinfo": "skip"} for trace in traces]


def _hover(*, rents: bool) -> str:
    residents, places, without, rented = (f"%{{customdata[{part}]:,.0f}}" for part in range(4))
    rows = [
        "%{text}",
        tr("{residents} residents in {places} places", residents=residents, places=places),
        *[tr("{people} in emergency places", people=rented)] * rents,
        tr("{people} without a place", people=without),
    ]
    return "<br>".join(rows) + "<extra></extra>"


def _markers(placed: pd.DataFrame, mainland: int, largest: float) -> dict[str, Any]:
    full = placed["residents_median"] / placed["places_median"].clip(lower=1)
    names = [for_chart(name) for name in placed["site"]]
    states = map(words.how_full, placed["residents_median"], placed["places_median"])
    title = trc("how full a site is", "Full")
    figures = ["residents_median", "places_median", "without_place_median", "rented_median"]
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": placed["longitude"],
        "y": placed["latitude"],
        "text": [f"<b>{name}</b> {state}" for name, state in zip(names, states, strict=True)],
        "textposition": [
            "top center" if row == mainland else "middle right" for row in placed.index
        ],
        "cliponaxis": False,
        "customdata": placed.filter(figures),
        "hovertemplate": _hover(rents="rented_median" in placed),
        "marker": {
            "size": 8 + 44 * np.sqrt(placed["residents_median"] / largest),
            "color": full,
            "colorscale": [[0, style.SKY], [0.5, "#f0e4c0"], [1, style.RED]],
            "cmin": 0.7,
            "cmax": 1.3,
            "opacity": 1,
            "line": {"color": style.GREY, "width": 1},
            "showscale": True,
            "colorbar": {"title": title, "tickformat": ".0%", "thickness": 12, "len": 0.7},
        },
    }


def _inset(unplaced: pd.DataFrame, largest: float) -> dict[str, Any]:
    """The fullest sites that have no coordinates, in a column of their own."""
    fullness = unplaced["residents_median"] / unplaced["places_median"].clip(lower=1)
    shown = unplaced.loc[fullness.nlargest(_MOST_IN_INSET).index]
    trace = _markers(shown.assign(longitude=0, latitude=-np.arange(len(shown))), -1, largest)
    trace["marker"]["showscale"] = False
    return trace | {"xaxis": "x2", "yaxis": "y2"}


def site_map(run: Run, period: int, *, narrow: bool = False) -> Chart:
    data = _sites_table(run, period)
    named = data.assign(site=list(site_names(run.scenario).values()))
    placed = named.dropna()
    points = placed[["longitude", "latitude"]].to_numpy()
    low, high = points.min(axis=0), points.max(axis=0)
    centre, size = (low + high) / 2, max(float((high - low).max()), 1.0)
    reach = (high - low) / 2 + 0.12 * size
    largest = max(float(np.median(run.ledger.centres["residents"], axis=0).max()), 1.0)
    rules = run.model.rules
    hidden = {"visible": False, "fixedrange": True}
    figure = style.figure(
        [
            _land(centre, size),
            *_routes(placed, rules.mainland, rules.boat_capacity),
            _markers(placed, rules.mainland, largest),
        ],
        height=390,
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        xaxis=hidden | {"range": [centre[0] - reach[0], centre[0] + reach[0] + 0.15 * size]},
        yaxis=hidden
        | {"range": [centre[1] - reach[1], centre[1] + reach[1]]}
        | {"scaleanchor": "x", "scaleratio": 1 / max(cos(radians(centre[1])), 0.1)},
    )
    if narrow:
        # The labels say how full each site is, and need the room.
        figure.update_traces(marker_showscale=False, textfont_size=11, selector=-1)
        figure.data[-1].text = [
            text.replace("</b> ", "</b><br>") if side == "top center" else text
            for text, side in zip(figure.data[-1].text, figure.data[-1].textposition, strict=True)
        ]
        figure.update_xaxes(range=[centre[0] - 1.2 * reach[0], centre[0] + reach[0] + 0.6 * size])
    note = tr(
        "The middle future. Circles show residents and how full a site is; lines, people moved."
    )
    if run.scenario.has_emergency_places:
        note = joined(
            note, tr("Fullness leaves emergency places out, so people over 100% may have a bed.")
        )
    if len(unplaced := named.drop(placed.index)):
        figure.add_trace(_inset(unplaced, largest)).update_layout(
            xaxis2=hidden | {"domain": [0, 0.3], "range": [-0.15, 1]},
            yaxis2=hidden | {"range": [-_MOST_IN_INSET, 1], "anchor": "x2"},
        )
        heading = {
            "text": tr("No coordinates given"),
            "xref": "paper",
            "yref": "paper",
            "x": 0,
            "y": 1,
        }
        figure.add_annotation(heading, showarrow=False, xanchor="left")
    title = tr("The sites: {period}", period=words.period_name(run.scenario, period))
    return Chart("map", title, note, figure, data)
