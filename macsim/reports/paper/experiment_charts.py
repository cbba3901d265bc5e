"""The paper's Figures 3 and 4, each with a computed sentence."""

from typing import Any

import pandas as pd

from macsim.language import choice, formats, joined, marktr, tr
from macsim.reports.kit import style
from macsim.reports.kit.cases import point_labels
from macsim.reports.kit.panels import OUTPUTS, output_axes, output_panels, with_intervals
from macsim.reports.kit.shifts import Shift, shift
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, places, weeks
from macsim.runs.estimates import Outcomes, average, in_released_order
from macsim.scenario.schema import Scenario
from macsim.studies.experiments import ALPHA1, ALPHA2, BASE, FEWER, MORE, Experiment, Setting
from macsim.studies.sweeps import measures_row

TITLES = {
    "weights": marktr("The two weights"),
    "delay": marktr("Building delay"),
    "unit": marktr("Expansion unit"),
    "transport": marktr("Transport percentage"),
    "demand": marktr("Arrivals"),
}
_AXES = {
    "weights": marktr("Cost of a place (α1)"),
    "delay": marktr("Building delay"),
    "unit": marktr("Expansion unit; the delay grows with it"),
    "transport": marktr("Transport percentage"),
    "demand": marktr("Chance moved from the middle level: up to 10 points"),
}
_CHART_TITLES = {
    "weights": marktr("The three outputs, under nine pairs of weights"),
    "delay": marktr("Overcrowding, by building delay"),
    "unit": marktr("Overcrowding, by expansion unit"),
    "transport": marktr("Overcrowding, by transport percentage"),
    "demand": marktr("Overcrowding, by arrivals"),
}


def _named(experiment: Experiment, setting: Setting) -> str:
    if isinstance(setting, str):
        return tr(setting)
    if experiment.name == "transport":
        return formats.percent(setting / 100)
    return {"delay": weeks, "unit": places}.get(experiment.name, formats.number)(setting)


@choice.using(choice.ENGLISH)
def experiment_table(experiment: Experiment) -> pd.DataFrame:
    column = "alpha1" if experiment.name == "weights" else experiment.name
    table = pd.DataFrame(
        {column: _named(experiment, setting), "alpha2": alpha2} | measures_row(outcomes)
        for (setting, alpha2), outcomes in experiment.outcomes.items()
    )
    return in_released_order(table)


def without_drift(scenario: Scenario) -> str | None:
    """What the paper's experiments leave out of a scenario with drift or events."""
    if scenario.arrivals.carry_over and scenario.events:
        return tr(
            "The paper's experiments use steady arrivals and no events, so their figures differ "
            "from Overview's."
        )
    if scenario.arrivals.carry_over:
        return tr(
            "The paper's experiments use steady arrivals, so their figures differ from Overview's."
        )
    if scenario.events:
        return tr("The paper's experiments leave your events out, since its model has none.")
    return None


def _is_quoted(experiment: str, setting: int, alpha2: float) -> bool:
    """Whether the sentence can quote a point, by its position on its line."""
    if experiment == "weights":
        return setting == len(ALPHA1) - 1 and alpha2 != ALPHA2[1]
    return alpha2 == ALPHA2[-1]


def _lines(table: pd.DataFrame, name: str, measure: str, **settings: Any) -> list[dict[str, Any]]:
    traces, side = [], "middle right" if name == "weights" else "top right"
    for alpha2, look in zip(ALPHA2, style.SERIES, strict=False):
        rows = table[table["alpha2"] == alpha2]
        points = with_intervals(rows, measure, rows["shown"].tolist())
        points |= point_labels(
            [about(y) if _is_quoted(name, at, alpha2) else "" for at, y in enumerate(points["y"])]
        ) | {"textposition": side, "textfont": {"color": look.colour}}
        label = f"α2 = {formats.number(alpha2)}"
        traces.append(style.line(name=label, look=look, **points, **settings))
    return traces


def experiment_chart(experiment: Experiment, *, narrow: bool = False) -> Chart:
    data, name = experiment_table(experiment), experiment.name
    table = data.assign(shown=[_named(experiment, setting) for setting, _ in experiment.outcomes])
    x_axis = style.axis(tr(_AXES[name]), type="category", showgrid=False)
    if name == "weights":
        x_axis["range"] = [-0.3, len(ALPHA1) - 0.1]  # Room for the last points' figures.
        panels = output_panels(narrow=narrow)
        traces = [
            trace
            for panel, measure in enumerate(OUTPUTS)
            for trace in _lines(table, name, measure, showlegend=not panel, **panels.place(panel))
        ]
        figure = panels.figure(traces, [x_axis] * len(OUTPUTS), output_axes())
    else:
        y_axis = style.count_axis(tr("Overcrowding (person-periods)"))
        figure = style.figure(
            _lines(table, name, "extra_migrants"), 380, xaxis=x_axis, yaxis=y_axis
        )
    number = 3 if name == "weights" else 4
    note = tr(
        "The paper's Figure {number}. α2 weighs overcrowding. Averages and 95% intervals.",
        number=number,
    )
    return Chart(f"figure{number}-{name}", tr(_CHART_TITLES[name]), note, figure, data)


def base_setting(experiment: Experiment) -> Setting:
    """The setting that the others are measured from."""
    return {"delay": experiment.settings[1], "demand": BASE}.get(
        experiment.name, experiment.settings[0]
    )


def _averages(changed: Outcomes, base: Outcomes, measure: str = "extra_migrants") -> Shift:
    return shift(changed[measure], base[measure], average)


def _ends(moved: Shift) -> dict[str, str]:
    return {"before": about(moved.before), "after": about(moved.after)}


def _weights_sentence(experiment: Experiment) -> str:
    alpha1, (low, _, high) = experiment.settings[-1], ALPHA2
    pair = experiment.outcomes[alpha1, high], experiment.outcomes[alpha1, low]
    crowding, built = _averages(*pair), _averages(*pair, "added_capacity")
    weights = {"high": high, "low": low, "alpha1": alpha1}
    if crowding.is_clear and built.is_clear:
        return tr(
            "When α2 is {high} instead of {low}, with α1 at {alpha1}, average overcrowding goes "
            "from {before} to {after}, and the number of places added goes from {places_before} "
            "to {places_after}.",
            **weights,
            **_ends(crowding),
            places_before=about(built.before),
            places_after=about(built.after),
        )
    if crowding.is_clear:
        return tr(
            "When α2 is {high} instead of {low}, with α1 at {alpha1}, average overcrowding goes "
            "from {before} to {after}, and the number of places added stays about the same.",
            **weights,
            **_ends(crowding),
        )
    if built.is_clear:
        return tr(
            "When α2 is {high} instead of {low}, with α1 at {alpha1}, average overcrowding stays "
            "about the same, and the number of places added goes from {before} to {after}.",
            **weights,
            **_ends(built),
        )
    return tr(
        "When α2 is {high} instead of {low}, with α1 at {alpha1}, average overcrowding stays "
        "about the same, and the number of places added stays about the same.",
        **weights,
    )


def _effect(experiment: Experiment, setting: Setting, moved: Shift) -> str:
    name, ends = _named(experiment, setting), _ends(moved)
    if moved.is_clear:
        if setting == FEWER:
            return tr("With fewer arrivals, it goes from {before} to {after}.", **ends)
        if setting == MORE:
            return tr("With more arrivals, it goes from {before} to {after}.", **ends)
        return tr("With {setting}, it goes from {before} to {after}.", setting=name, **ends)
    if setting == FEWER:
        return tr("With fewer arrivals, it stays about the same.")
    if setting == MORE:
        return tr("With more arrivals, it stays about the same.")
    return tr("With {setting}, it stays about the same.", setting=name)


def experiment_sentence(experiment: Experiment) -> str:
    """In averages, as in the paper."""
    if experiment.name == "weights":
        return _weights_sentence(experiment)
    outcomes, base, high = experiment.outcomes, base_setting(experiment), ALPHA2[-1]
    opening = tr(
        "Take average overcrowding at “{setting}”, with α2 at {alpha2}.",
        setting=_named(experiment, base),
        alpha2=high,
    )
    effects = (
        _effect(experiment, setting, _averages(outcomes[setting, high], outcomes[base, high]))
        for setting in experiment.settings
        if setting != base
    )
    return joined(opening, *effects)
