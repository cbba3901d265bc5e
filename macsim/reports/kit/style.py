"""What all charts share. Colours are after Okabe and Ito, and read on light and dark alike."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from macsim.language import formats, tr, trn
from macsim.language.choice import ENGLISH, current, using
from macsim.scenario.schema import Scenario

BLUE, ORANGE, GREEN, PINK = "#1f83c9", "#e08a00", "#009e73", "#cc79a7"
RED, SKY, OLIVE, GREY = "#d55e00", "#56b4e9", "#a89c1e", "#8a8f98"
GRID = "rgba(138,143,152,0.22)"
_PREFIXES = {"k": 10**3, "M": 10**6, "G": 10**9}
# The distances between ticks from which plotly chooses.
_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)


class Look(NamedTuple):
    """A series is told by its dash and marker as well as its colour."""

    colour: str
    dash: str = "solid"
    symbol: str = "circle"


SERIES = (
    Look(BLUE),
    Look(GREEN, "dashdot", "square"),
    Look(PINK, "dot", "diamond"),
    Look(OLIVE, "longdash", "triangle-up"),
    Look(GREY, "longdashdot", "x"),
)
METHOD_LOOKS = dict(zip(("adp", "lookup", "basis", "exact"), SERIES, strict=False))
METHOD_LOOKS["myopic"] = Look(RED, "dashdot", "triangle-down")
METHOD_LOOKS["threshold"] = Look(ORANGE, "dash", "x")
_ISLAND_COLOURS = (BLUE, GREEN, PINK, OLIVE, SKY, ORANGE)


class Chart(NamedTuple):
    """A figure with the data that it draws. `name` names the download; `title` is plain text."""

    name: str
    title: str
    note: str
    figure: go.Figure
    data: pd.DataFrame


def site_colours(scenario: Scenario) -> list[str]:
    colours = [_ISLAND_COLOURS[i % len(_ISLAND_COLOURS)] for i in range(len(scenario.sites) - 1)]
    colours.insert([site.mainland for site in scenario.sites].index(True), GREY)
    return colours


def faint(colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    plain = {"gridcolor": GRID, "zerolinecolor": GRID, "automargin": True, "fixedrange": True}
    labels = {"title": {"text": title, "standoff": 18}, "tickfont": {"size": 13}}
    return plain | labels | settings


def count_axis(title: str = "", **settings: Any) -> dict[str, Any]:
    return axis(
        title, **{"rangemode": "tozero", "tickformat": ",~f", "hoverformat": ",.0f"} | settings
    )


@cache
def _short_labels(language: str) -> dict[str, str]:
    """For each round number that an axis may show: plotly's label, and the language's."""
    labels = {}
    with using(language):
        for (prefix, scale), step, times in product(_PREFIXES.items(), _STEPS, range(1, 11)):
            if 1 <= (size := round(step * times, 1)) < 1000:
                labels[formats.number(size) + prefix] = formats.compact(round(size * scale))
    return labels | {f"−{plotlys}": f"−{own}" for plotlys, own in labels.items()}


def short_ticks() -> dict[str, Any]:
    """20k for 20,000. Plotly knows only those letters, so another language's replace them."""
    code = current().code
    return {"tickformat": "~s"} | ({} if code == ENGLISH else {"labelalias": _short_labels(code)})


def time_axis(scenario: Scenario, **settings: Any) -> dict[str, Any]:
    if scenario.start:
        return axis(showgrid=False, hoverformat="%-d %b %Y", **settings)
    weeks = scenario.weeks_per_period
    title = trn("Period ({count} week each)", "Period ({count} weeks each)", weeks)
    return axis(title, showgrid=False, **settings)


def times(scenario: Scenario, periods: int) -> list[Any]:
    """Positions on `time_axis` of the first periods."""
    return [scenario.first_day(period) or period for period in range(1, periods + 1)]


def band(x: Sequence[Any], low: Any, high: Any, colour: str, **settings: Any) -> dict[str, Any]:
    outline = {"x": [*x, *reversed(x)], "y": [*high, *reversed(list(low))], "mode": "none"}
    filled = {"fill": "toself", "fillcolor": colour, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter"} | outline | filled | settings


def line(x: Sequence[Any], y: Any, name: str, look: Look, **settings: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "x": list(x),
        "y": list(y),
        "name": name,
        "mode": "lines" if len(x) > 1 else "markers",
        "line": {"color": look.colour, "dash": look.dash, "width": 2.5},
        "marker": {"color": look.colour, "symbol": look.symbol, "size": 9},
    } | settings


def one_in_ten(x: Sequence[Any], y: Any, colour: str, **settings: Any) -> dict[str, Any]:
    """The fine line that 1 future in 10 lies above."""
    fine = {"line": {"color": colour, "dash": "dot", "width": 1.3}}
    return line(x, y, tr("1 in 10"), Look(colour, symbol="circle-open")) | fine | settings


def axis_top(p75: float, p90: float) -> float:
    """Room for half of the futures. "1 in 10" runs off the top where it would flatten them."""
    return max(p90 if p90 <= 4 * p75 else max(1.6 * p75, p90 / 4), 10)


def layout(height: int = 340, **settings: Any) -> dict[str, Any]:
    plain = {
        # Importing Streamlit changes the default template to one that is black outside it.
        "template": {"layout": {}},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 36, "b": 8},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "legend": {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
        "hoverlabel": {"namelength": -1},
        "font": {"size": 13},
    }
    return plain | settings


def config() -> dict[str, Any]:
    """What plotly needs to write numbers and dates on axes as the language in use does."""
    language = current()
    if language.code == ENGLISH:
        return {"displayModeBar": False}
    months = language.locale.months["format"]
    written = {
        "months": [months["wide"][month] for month in range(1, 13)],
        "shortMonths": [months["abbreviated"][month] for month in range(1, 13)],
        "decimal": formats.decimal_mark(),
        "thousands": formats.thousands_mark(),
        "dayMonth": "%-d %b",
        "dayMonthYear": "%-d %b %Y",
    }
    locales = {language.code: {"format": written}}
    return {"displayModeBar": False, "locale": language.code, "locales": locales}


def figure(traces: Sequence[dict[str, Any]], height: int = 340, **settings: Any) -> go.Figure:
    return go.Figure(list(traces), layout(height, **settings))
