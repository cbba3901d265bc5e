"""One input over a range of values."""

from textwrap import wrap

import numpy as np

from macsim.language import joined, marktr, tr
from macsim.reports.kit import cases, input_words, style, words
from macsim.reports.kit.input_words import setting
from macsim.reports.kit.panels import OUTPUTS, Panels, with_intervals
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about
from macsim.runs.money import BUILDING, SPENDING
from macsim.scenario.schema import Scenario
from macsim.studies.levers import SPENDING_LIMIT
from macsim.studies.sweeps import Swept

# What the titles under a row of panels may take between them.
_LETTERS_ACROSS = 96
# For each case: where it moves, and where it doesn't.
_SENTENCES = (
    (
        marktr(
            "In the middle future, overcrowding goes from {before} person-periods at {first} to "
            "{after} at {last}."
        ),
        marktr(
            "In the middle future, overcrowding stays about the same, at {span} person-periods."
        ),
    ),
    (
        marktr("In the 1-in-10 case, it goes from {before} at {first} to {after} at {last}."),
        marktr("In the 1-in-10 case, it stays about the same, at {span}."),
    ),
)


def _levels(swept: Swept, case: int) -> list[float]:
    return [cases.levels(own)[case] for own in swept.outcomes]


def _extremes(swept: Swept, case: int) -> list[int]:
    """The positions of a curve's lowest and highest points, from left to right."""
    return sorted(int(find(_levels(swept, case))) for find in (np.argmin, np.argmax))


def sweep_sentence(scenario: Scenario, swept: Swept) -> str:
    said = []
    for case, (moving, level) in enumerate(_SENTENCES):
        first, last = ends = _extremes(swept, case)
        moved = cases.shifts(swept.outcomes[last], swept.outcomes[first])[case]
        if moved.is_clear:
            low, high = (setting(scenario, swept.key, swept.values[end]) for end in ends)
            before, after = about(moved.before), about(moved.after)
            said.append(tr(moving, before=before, after=after, first=low, last=high))
        else:
            said.append(tr(level, span=words.span(*sorted((moved.before, moved.after)))))
    return joined(*said)


def _positions(scenario: Scenario, swept: Swept) -> tuple[list[float], str]:
    label, scale = input_words.shown_as(scenario, swept.key)
    return [(x - input_words.uncounted(swept.key)) * scale for x in swept.values], for_chart(label)


def sweep_chart(scenario: Scenario, swept: Swept, *, narrow: bool = False) -> Chart:
    x, label = _positions(scenario, swept)
    panels, traces, y_axes = Panels(cases.names(), row_height=260, narrow=narrow), [], []
    for case, colour in enumerate((style.BLUE, style.RED)):
        y, ends = _levels(swept, case), _extremes(swept, case)
        texts = [about(level) if at in ends else "" for at, level in enumerate(y)]
        drawn = style.line(x, y, "", style.Look(colour), showlegend=False)
        traces.append(drawn | cases.point_labels(texts) | panels.place(case))
        title = "" if case else tr("Overcrowding (person-periods)")
        y_axes.append(style.count_axis(title, range=[0, 1.2 * max(*y, 1)]))
    figure = panels.figure(
        traces, [style.axis(label, showgrid=False, tickformat=",~f")] * 2, y_axes
    )
    figure.layout.margin.t = 28
    title = tr("{input}: what it changes", input=input_words.input_label(scenario, swept.key))
    note = tr("The plan is found afresh at each point.")
    return Chart("sweep", title, note, figure, swept.table)


def averages_chart(scenario: Scenario, swept: Swept, *, narrow: bool = False) -> Chart:
    """Under a limit the money is building alone, since with fares it would seem to pass it."""
    (x, label), table = _positions(scenario, swept), swept.table
    is_limited = swept.key == SPENDING_LIMIT or scenario.expansion.spending_limit is not None
    money = BUILDING if is_limited else SPENDING
    shown = [name for name in (*OUTPUTS, money) if f"{name}_mean" in table]
    named = [(words.MEASURES | words.EUROS)[name] for name in shown]
    panels = Panels([tr(each.label) for each in named], len(named), row_height=220, narrow=narrow)
    traces = [
        style.line(name="", look=style.SERIES[0], **with_intervals(table, name, x))
        | panels.place(panel)
        | {"showlegend": False}
        for panel, name in enumerate(shown)
    ]
    if not narrow:
        label = "<br>".join(wrap(label, _LETTERS_ACROSS // len(named), break_long_words=False))
    figure = panels.figure(
        traces,
        [style.axis(label, showgrid=False, tickformat=",~f")] * len(named),
        [style.count_axis(tr(each.unit).capitalize()) for each in named],
    )
    figure.layout.margin.t = 28
    title = tr("Averages, the paper's measure")
    return Chart("sweep-averages", title, tr("Whiskers are 95% intervals."), figure, table)
