"""The stress test as a sentence, a chart and tables."""

from typing import Any

import pandas as pd

from macsim.language import joined, marktr, retell, tr
from macsim.language.choice import ENGLISH, using
from macsim.reports.kit import cases, style, words
from macsim.reports.kit.event_words import when
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart
from macsim.runs.estimates import Outcomes, in_released_order
from macsim.scenario.schema import Scenario
from macsim.studies.stress import Stress, shock_period
from macsim.studies.sweeps import measures_row, optional_columns

AS_IT_IS = marktr("As it is")


def _rows(stress: Stress) -> list[tuple[str, Outcomes]]:
    return [(tr(AS_IT_IS), stress.base), *((retell(x.name), own) for x, own in stress.ranked)]


def stress_table(stress: Stress) -> pd.DataFrame:
    """A shock that can't apply has no figures, and its `note` says why."""
    with using(ENGLISH):
        rows = _rows(stress)
        skipped = [(retell(shock.name), retell(shock.obstacle)) for shock in stress.skipped]
    table = pd.DataFrame(
        [{"event": str(name)} | measures_row(own) for name, own in rows]
        + [{"event": str(name)} for name, _ in skipped]
    )
    notes = [""] * len(rows) + [str(obstacle) for _, obstacle in skipped]
    optional = optional_columns([own for _, own in rows])
    return in_released_order(table).assign(note=notes).join(optional)


def _worst_first(stress: Stress) -> list[tuple[str, Outcomes]]:
    return sorted(_rows(stress)[1:], key=lambda row: cases.levels(row[1]), reverse=True)


def weakest_point(stress: Stress) -> str:
    if not stress.ranked:
        return tr("None of the four shocks can apply to this scenario.")
    # The middle future decides, unless no shock moves it.
    for case in range(len(cases.STATISTICS)):
        harmful = [
            (name, own)
            for name, own in _worst_first(stress)
            if (moved := cases.shifts(own, stress.base)[case]).is_clear and moved.change > 0
        ]
        if not harmful:
            continue
        (worst, own), *others = sorted(harmful, key=lambda row: -cases.levels(row[1])[case])
        effect = cases.change_sentence(own, stress.base)
        if others and not cases.shifts(own, others[0][1])[case].is_clear:
            said = tr(
                "The weakest point is “{shock}”, with “{other}” about as bad.",
                shock=worst,
                other=others[0][0],
            )
        else:
            said = tr("The weakest point is “{shock}”.", shock=worst)
        return joined(said, effect)
    return tr("No shock clearly leaves more people without a place.")


def how_tested(scenario: Scenario) -> str:
    date = when(scenario, shock_period(scenario))
    if scenario.events:
        said = tr(
            "Each shock comes alone and without warning from {date}, on top of your events, and "
            "the plan then does its best.",
            date=date,
        )
    else:
        said = tr(
            "Each shock comes alone and without warning from {date}, and the plan then does its "
            "best.",
            date=date,
        )
    return joined(said, tr("Lost places and slower departures last for good."))


def not_applied(stress: Stress) -> list[str]:
    return [
        joined(tr("“{shock}” was not run.", shock=shock.name), shock.obstacle)
        for shock in stress.skipped
    ]


def stress_grid(scenario: Scenario, stress: Stress) -> Grid:
    """Under events, the labels keep a shock from being taken for an event of the same name."""
    base, shocks = tr(AS_IT_IS), _worst_first(stress)
    if scenario.events:
        base = tr("Your events alone")
        shocks = [(tr("{shock}\nas well as your events", shock=name), own) for name, own in shocks]
    return cases.cases_grid(tr("Shock"), [(base, stress.base), *shocks])


def stress_chart(stress: Stress) -> Chart:
    rows = [(tr(AS_IT_IS), stress.base), *_worst_first(stress)]
    bars: dict[str, Any] = {"type": "bar", "orientation": "h", "hoverinfo": "skip"}
    bars |= {"y": [for_chart(name) for name, _ in rows], "textposition": "outside"}
    traces, axes = [], {}
    for case, (heading, colour) in enumerate(
        zip(cases.names(), (style.BLUE, style.RED), strict=True)
    ):
        x, suffix = [cases.levels(own)[case] for _, own in rows], ("", "2")[case]
        colours = [style.GREY, *[colour] * len(stress.ranked)]
        own = {"x": x, "text": [*map(words.about, x)], "marker_color": colours}
        traces.append(bars | own | {"xaxis": f"x{suffix}", "cliponaxis": False})
        axes[f"xaxis{suffix}"] = style.count_axis(
            f"<b>{heading}</b><br>{tr('overcrowding, person-periods')}",
            range=[0, 1.3 * max(*x, 1)],
            domain=[[0, 0.48], [0.52, 1]][case],
            anchor="y",
            side="top",
            showticklabels=False,
            showgrid=False,
        )
    figure = style.figure(
        traces,
        height=70 + 36 * len(rows),
        showlegend=False,
        margin={"l": 8, "r": 8, "t": 56, "b": 8},
        yaxis=style.axis(type="category", autorange="reversed", showgrid=False),
        **axes,
    )
    note = tr("All are on the same futures. Each panel has its own scale.")
    return Chart("stress-test", tr("The shocks, worst first"), note, figure, stress_table(stress))
