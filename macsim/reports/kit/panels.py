"""Small charts in a grid, and the three outputs side by side."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from macsim.language import tr
from macsim.reports.kit import style, words

OUTPUTS = ("extra_migrants", "added_capacity", "transported")


# Not plotly's make_subplots, with which a figure takes nearly three times the CPU time to build.
class Panels:
    """The layout of small charts in a grid, each under its own title."""

    def __init__(
        self,
        titles: Sequence[str],
        columns: int = 3,
        row_height: int = 210,
        *,
        narrow: bool = False,
    ) -> None:
        """`narrow` is for a phone, where the panels are stacked and a legend takes more lines."""
        self.titles, self.columns = titles, 1 if narrow else min(columns, len(titles))
        self.rows = -(-len(titles) // self.columns)
        self._top = 104 if narrow else 58
        self.height = self.rows * row_height + self._top - 8
        self._row_gap = (96 if any("<br>" in title for title in titles) else 78) / self.height

    def place(self, panel: int) -> dict[str, str]:
        """What a trace needs to be drawn in a panel."""
        suffix = panel + 1 if panel else ""
        return {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}

    def figure(
        self,
        traces: Sequence[dict[str, Any]],
        x_axes: Sequence[dict[str, Any]],
        y_axes: Sequence[dict[str, Any]],
    ) -> go.Figure:
        layout: dict[str, Any] = {
            "annotations": [],
            "margin": {"l": 8, "r": 8, "t": self._top, "b": 8},
        }
        # On a tablet, 20k fits between two panels and 20,000 doesn't.
        short_ticks = style.short_ticks() if self.columns > 1 else {}
        gap = 0.11 if "labelalias" in short_ticks else 0.08
        width, height = (1 + gap) / self.columns, (1 + self._row_gap) / self.rows
        for panel, title in enumerate(self.titles):
            row, column = divmod(panel, self.columns)
            left, top = column * width, 1 - row * height
            across = [left, min(left + width - gap, 1)]
            down = [max(top - height + self._row_gap, 0), top]
            x, y = self.place(panel).values()
            # An axis's title would run into the title of the panel below.
            untitled = {"title": None} if panel + self.columns < len(self.titles) else {}
            layout[f"xaxis{x[1:]}"] = x_axes[panel] | untitled | {"domain": across, "anchor": y}
            layout[f"yaxis{y[1:]}"] = y_axes[panel] | short_ticks | {"domain": down, "anchor": x}
            layout["annotations"].append(
                {"text": f"<b>{title}</b>", "x": left, "y": top, "showarrow": False}
                | {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
            )
        return style.figure(traces, self.height, **layout)


def with_intervals(table: pd.DataFrame, measure: str, x: Sequence[Any]) -> dict[str, Any]:
    """A trace of a measure's means with their 95% intervals."""
    means = table[f"{measure}_mean"]
    margins = (table[f"{measure}_ci_high"] - means).tolist()
    return {
        "x": list(x),
        "y": means.tolist(),
        "error_y": {"array": margins, "thickness": 1.5, "width": 5},
        "mode": "lines+markers",
    }


def output_panels(*, narrow: bool) -> Panels:
    """One for each of `OUTPUTS`."""
    titles = [tr(words.MEASURES[name].label) for name in OUTPUTS]
    return Panels(titles, row_height=330, narrow=narrow)


def output_axes() -> list[dict[str, Any]]:
    return [style.count_axis(tr(words.MEASURES[name].unit).capitalize()) for name in OUTPUTS]
