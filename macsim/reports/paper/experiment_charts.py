"""The paper's Figures 3 and 4, each with a computed sentence."""

from typing import Any

import pandas as pd

from macsim.reports.kit import style
from macsim.reports.kit.differences import difference
from macsim.reports.kit.panels import OUTPUT_PANELS, OUTPUTS, output_panels, with_intervals
from macsim.reports.kit.style import Chart
from macsim.runs.estimates import in_released_order
from macsim.scenario.schema import Scenario
from macsim.studies.experiments import ALPHA2, BASE, Experiment
from macsim.studies.sweeps import measures_row

TITLES = {
    "weights": "The two weights",
    "delay": "Building delay",
    "unit": "Expansion unit",
    "transport": "Transport percentage",
    "demand": "Arrivals",
}
_AXES = {
    "weights": "Cost of a place (α1)",
    "delay": "Building delay",
    "unit": "Expansion unit; the delay grows with it",
    "transport": "Transport percentage",
    "demand": "Chance moved from the middle level: up to 10 points",
}


def experiment_table(experiment: Experiment) -> pd.DataFrame:
    column = "alpha1" if experiment.name == "weights" else experiment.name
    table = pd.DataFrame(
        {column: setting, "alpha2": alpha2} | measures_row(outcomes)
        for (setting, alpha2), outcomes in experiment.outcomes.items()
    )
    return in_released_order(table)


def without_drift(scenario: Scenario) -> str | None:
    """What the paper's experiments leave out of a scenario with drift or events."""
    if not scenario.arrivals.carry_over:
        return (
            "The paper's experiments leave your events out, since its model has none."
            if scenario.events
            else None
        )
    events = " and no events" if scenario.events else ""
    return (
        "The paper's experiments run on steady arrivals, as in the paper: this scenario's levels, "
        f"with no carry-over{events}. So their figures differ from those of the drifting plan."
    )


def _lines(table: pd.DataFrame, measure: str, **settings: Any) -> list[dict[str, Any]]:
    traces = []
    for alpha2, look in zip(ALPHA2, style.SERIES, strict=False):
        rows = table[table["alpha2"] == alpha2]
        points = with_intervals(rows, measure, rows.iloc[:, 0].tolist())
        traces.append(style.line(name=f"α2 = {alpha2:g}", look=look, **points, **settings))
    return traces


def experiment_chart(experiment: Experiment) -> Chart:
    table, name = experiment_table(experiment), experiment.name
    x_axis = style.axis(_AXES[name], type="category", showgrid=False)
    if name == "weights":
        traces = [
            trace
            for panel, measure in enumerate(OUTPUTS)
            for trace in _lines(table, measure, showlegend=not panel, **OUTPUT_PANELS.place(panel))
        ]
        figure, title = (
            output_panels(traces, x_axis),
            "The three outputs, under nine pairs of weights",
        )
    else:
        y_axis = style.count_axis("Overcrowding (person-periods)")
        figure = style.figure(_lines(table, "extra_migrants"), 380, xaxis=x_axis, yaxis=y_axis)
        title = f"Overcrowding, by {TITLES[name].lower()}"
    number = 3 if name == "weights" else 4
    note = f"The paper's Figure {number}. α2 weighs overcrowding. Averages and 95% intervals."
    return Chart(f"figure{number}-{name}", title, note, figure, table)


def base_setting(experiment: Experiment) -> str:
    """The setting that the others are measured from."""
    return {"delay": experiment.settings[1], "demand": BASE}.get(
        experiment.name, experiment.settings[0]
    )


def experiment_sentence(experiment: Experiment) -> str:
    outcomes, (low, _, high) = experiment.outcomes, ALPHA2
    if experiment.name == "weights":
        alpha1 = experiment.settings[-1]
        pair = outcomes[alpha1, high], outcomes[alpha1, low]
        return (
            f"With α1 at {alpha1}, taking α2 from {low:g} to {high:g} "
            f"{difference(*pair).as_verb('overcrowding')} and "
            f"{difference(*pair, 'added_capacity').as_verb('places added')}."
        )
    base = base_setting(experiment)
    effects = [
        ("having " if experiment.name == "demand" else "going to ")
        + f"{setting.lower()} "
        + difference(outcomes[setting, high], outcomes[base, high]).as_verb(subject)
        for setting, subject in zip(
            (setting for setting in experiment.settings if setting != base),
            ("overcrowding", "it"),
            strict=False,
        )
    ]
    start = "" if experiment.name == "demand" else f" and starting from {base}"
    return f"With α2 at {high:g}{start}, {'; '.join(effects)}."
