"""Charts of one plan: each site's room, when it acts, and a single future's overcrowding."""

from typing import Any

import numpy as np
import pandas as pd

from macsim.language import joined, tr, trn
from macsim.reports.kit import style
from macsim.reports.kit.event_marks import mark_events
from macsim.reports.kit.panels import Panels
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart, Look
from macsim.reports.plan.run_tables import period_columns, spread
from macsim.runs.estimates import in_released_order
from macsim.runs.run import Run
from macsim.scenario.names import site_name

_MOST_PANELS = 12


def residents_and_places(run: Run, *, narrow: bool = False) -> Chart:
    scenario, centres = run.scenario, run.ledger.centres[:, :-1]
    residents, places = spread(centres["residents"]), spread(centres["places"])
    tables = [
        pd.DataFrame(
            {"site": site.name}
            | period_columns(run)
            | {f"residents_{part}": values[:, index] for part, values in residents.items()}
            | {f"places_{part}": places[part][:, index] for part in ("mean", "median")}
        )
        for index, site in enumerate(scenario.sites)
    ]
    emergency = run.model.calendar["emergency"][: centres.shape[1]]
    beyond = run.ledger.extra.sum(axis=(0, 1)) + run.ledger.rented.sum(axis=(0, 1))
    shown = sorted(np.argsort(-beyond, kind="stable")[:_MOST_PANELS])
    titles = [for_chart(site_name(scenario.sites[index])) for index in shown]
    panels = Panels(titles, narrow=narrow)
    x, colours = style.times(scenario, len(tables[0])), style.site_colours(scenario)
    traces, y_axes, with_emergency = [], [], []
    for panel, index in enumerate(shown):
        table, colour = tables[index], colours[index]
        place: dict[str, Any] = panels.place(panel) | {"showlegend": False}
        low, high = table["residents_p25"], table["residents_p75"]
        traces += [
            style.band(x, low, high, style.faint(colour, 0.25), **place),
            style.line(x, table["residents_median"], tr("Residents"), Look(colour), **place),
            style.one_in_ten(x, table["residents_p90"], colour, **place),
            style.line(x, table["places_median"], tr("Places"), Look(style.RED, "dash"), **place),
        ]
        beds = table["places_median"] + emergency[:, index]
        if emergency[:, index].any():
            look = Look(style.GREY, "dashdot")
            traces.append(style.line(x, beds, tr("With emergency places"), look, **place))
            with_emergency.append(traces[-1])
        top = max(style.axis_top(high.max(), table["residents_p90"].max()), beds.max())
        y_axes.append(
            style.count_axis(
                "" if panel % panels.columns else tr("People"), nticks=5, range=[0, 1.05 * top]
            )
        )
    for trace in traces[1:4] + with_emergency[:1]:
        trace["showlegend"] = True
    figure = panels.figure(
        traces, [style.time_axis(scenario, nticks=4, tickangle=0) for _ in shown], y_axes
    )
    mark_events(figure, scenario, narrow=narrow).layout.hovermode = "x unified"
    note = tr(
        "The middle future, with a band for half of the futures. Each site has its own scale."
    )
    if len(shown) < len(tables):
        left_out = trn(
            "The {count} most crowded site is drawn; the data has all.",
            "The {count} most crowded sites are drawn; the data has all.",
            len(shown),
        )
        note = joined(note, left_out)
    data = in_released_order(pd.concat(tables, ignore_index=True))
    if scenario.has_emergency_places:
        data["emergency_places"] = emergency.T.ravel()
    return Chart(
        "residents-and-places", tr("Residents against places, by site"), note, figure, data
    )


def action_frequency(run: Run, *, narrow: bool = False) -> Chart:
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
    panels = Panels([tr("Orders places"), tr("Moves people")], 1, 26 * len(everywhere) + 84)
    hover = tr("{site}, {date}: in {share} of futures", site="%{y}", date="%{x}", share="%{z:.0%}")
    traces, y_axes = [], []
    for panel, (shares, rows) in enumerate([(builds, everywhere), (transfers, islands)]):
        names = [for_chart(site_name(scenario.sites[index])) for index in rows]
        heat: dict[str, Any] = {
            "type": "heatmap",
            "x": style.times(scenario, len(shares)),
            "y": names,
        }
        heat |= {"z": shares[:, rows].T.tolist(), "coloraxis": "coloraxis", "xgap": 2, "ygap": 2}
        traces.append(heat | panels.place(panel) | {"hovertemplate": f"{hover}<extra></extra>"})
        y_axes.append(style.axis(type="category", autorange="reversed", showgrid=False))
    figure = panels.figure(
        traces, [style.time_axis(scenario, nticks=3 if narrow else 0)] * 2, y_axes
    )
    figure.update_layout(
        margin_t=26,
        coloraxis={
            "colorscale": [[0, style.faint(style.BLUE, 0.07)], [1, style.faint(style.BLUE, 1)]],
            "showscale": not narrow,
            "cmin": 0,
            "cmax": 1,
            "colorbar": {"title": tr("Futures"), "tickformat": ".0%", "thickness": 12, "len": 0.7},
        },
    )
    mark_events(figure, scenario, narrow=narrow)
    note = tr("A strong colour is a step to prepare for; a faint one depends on who arrives.")
    return Chart("how-often", tr("How often each site orders or moves"), note, figure, data)
