"""The forecast in force: whether arrivals drift or come in runs, and whether months differ."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from macsim.arrivals.fit import rounded_parts
from macsim.arrivals.outlook import with_some_persistence
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import formats, joined, marktr, tr
from macsim.language.choice import current
from macsim.reading.sheets.cells import quote
from macsim.reports.kit import words
from macsim.reports.past import outlook as report
from macsim.reports.plan.sentences import STEADY_RECORD
from macsim.runs.estimates import Estimate
from macsim.runs.solving import solve
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.ui import state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.changes import attempt, show_outcome
from macsim.ui.typed_boxes import read_figure
from macsim.ui.work.results import compute

# Each box's label and text.
_Typed = list[tuple[str, str]]

# Their own limits are checked later. No chance or factor reaches a thousand.
_MOST = 999.0
_SWITCHES = {"persistence": marktr("Use persistence"), "seasonality": marktr("Use seasonality")}


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    arrivals = scenario.arrivals
    drift, persistence = st.columns(2, gap="large")
    with drift:
        widgets.heading(tr("Drift"), tr("Arrivals can move to levels never seen before."))
        _carry_over(scenario)
    with persistence:
        widgets.heading(
            tr("Persistence"), tr("Arrivals keep to fixed levels, and busy ones come in runs.")
        )
        _switch("persistence", ("transitions", "current"), scenario, with_some_persistence)
    if arrivals.transitions:
        _transitions(scenario)
    risk = st.container()
    widgets.heading(tr("Seasons"), tr("A factor for each month multiplies the arrival levels."))
    flat = partial(change, values={"arrivals.seasonality": [1] * 12})
    _switch("seasonality", ("seasonality",), scenario, flat)
    if arrivals.seasonality:
        _seasons(scenario)
    if arrivals.transitions or arrivals.carry_over:
        with risk:
            peaks = compute(marktr("Planning with it and without…"), _peaks, setup)
            widgets.say(report.memory_risk(scenario, *peaks))
            widgets.table(*report.risk_table(scenario, *peaks))
            # For a steady scenario, the page's title carries this already.
            if arrivals.carry_over:
                widgets.note(tr(STEADY_RECORD))


def _peaks(setup: Setup, control: Control) -> tuple[Estimate, Estimate]:
    plain = replace(setup, scenario=report.independent(setup.scenario))
    return (
        solve(setup, "adp", control.part(0, 0.6)).estimate("peak_extra"),
        solve(plain, "adp", control.part(0.6, 1)).estimate("peak_extra"),
    )


def _carry_over(scenario: Scenario) -> None:
    arrivals = scenario.arrivals
    # The sidebar's switch changes the value too, and the slider must then start afresh.
    key = state.input_key(f"carry-over-{arrivals.carry_over}")

    def put() -> None:
        values = {"arrivals.carry_over": st.session_state[key]}
        chain = {"arrivals.transitions": arrivals.transitions, "arrivals.current": arrivals.current}
        done = ""
        if arrivals.transitions:
            st.session_state[_memory("persistence")] = (arrivals.levels, chain)
            done = tr("Persistence is now off: arrivals either drift or persist.")
        attempt("drift", partial(change, values=values | dict.fromkeys(chain)), done)

    label = tr("Carry-over: how much of a rise or fall lasts (0 is none, 1 is all)")
    value = float(arrivals.carry_over)
    if not formats.has_decimal_comma():
        st.slider(label, 0.0, 1.0, value, 0.01, key=key, on_change=while_drawn(put))
    else:
        # A plain slider always writes a decimal point.
        stops = {x: formats.number(x) for x in sorted({value, *(n / 100 for n in range(101))})}
        st.select_slider(
            label, list(stops), value, stops.__getitem__, key, on_change=while_drawn(put)
        )
    show_outcome("drift")


def _memory(name: str) -> str:
    return f"switched-off-{name}"


def _switch(
    name: str, keys: tuple[str, ...], scenario: Scenario, afresh: Callable[[Scenario], Scenario]
) -> None:
    """Switching off keeps the values, so that switching on again brings them back."""
    arrivals, memory = scenario.arrivals, _memory(name)
    values = {f"arrivals.{key}": getattr(arrivals, key) for key in keys}
    is_on = getattr(arrivals, keys[0]) is not None

    def flip() -> None:
        levels, kept = st.session_state.get(memory, (None, {}))
        if is_on:
            st.session_state[memory] = (arrivals.levels, values)
            attempt(name, partial(change, values=dict.fromkeys(values)))
            return
        edit, done = afresh, tr("These are only values to start from. Edit them, or fit them.")
        if levels == arrivals.levels:
            edit, done = partial(change, values=kept), ""
        if "transitions" in keys and arrivals.carry_over:
            done = joined(tr("Drift is now off: arrivals either drift or persist."), done)
            attempt(name, lambda now: edit(change(now, {"arrivals.carry_over": 0})), done)
        else:
            attempt(name, edit, done)

    needs_start = "seasonality" in keys and scenario.start is None
    key = state.input_key(f"switch-{name}-{is_on}")
    st.toggle(tr(_SWITCHES[name]), is_on, key, on_change=while_drawn(flip), disabled=needs_start)
    if needs_start:
        widgets.note(tr("Give the scenario a start date under Sites first."))
    show_outcome(name)


def _transitions(scenario: Scenario) -> None:
    arrivals = scenario.arrivals
    names = [*map(words.people, arrivals.levels)]
    with st.form(state.input_key("chain"), border=False):
        widgets.note(tr("The chance of each level of arrivals next. Each row adds up to 100%."))
        rows: list[_Typed] = []
        for name, chances in zip(names, arrivals.transitions or (), strict=True):
            labels = [
                tr("After {level}: {following} (%)", level=name, following=following)
                for following in names
            ]
            rows.append(_boxes(str(len(rows)), labels, [100 * chance for chance in chances], 250))
        latest = st.selectbox(
            tr("The period just before the plan had"),
            range(len(names) + 1),
            arrivals.current or 0,
            [tr("Not known"), *names].__getitem__,
            key=state.input_key("latest"),
            width=250,
        )
        if st.form_submit_button(tr("Apply the chances")):
            _put(lambda: change(scenario, _chain(names, rows, latest)))


def _chain(names: list[str], rows: list[_Typed], latest: int) -> dict[str, object]:
    chances = [np.array(_numbers(row)) for row in rows]
    for name, row in zip(names, chances, strict=True):
        # Thirds typed to one decimal are a little out.
        if abs(row.sum() - 100) > 0.05 * len(names):
            raise InputError(
                tr(
                    "The row for {level} adds up to {total}%. Make it 100%.",
                    level=name,
                    total=formats.fixed(row.sum(), 1),
                )
            )
    return {
        "arrivals.transitions": [*map(rounded_parts, chances)],
        "arrivals.current": latest or None,
    }


def _seasons(scenario: Scenario) -> None:
    factors = scenario.arrivals.seasonality or ()
    with st.form(state.input_key("seasons"), border=False):
        months = [formats.date(dt.date(2000, month, 1), "LLL") for month in range(1, 13)]
        typed = _boxes("months", months, factors, 68)
        if st.form_submit_button(tr("Apply the factors")):
            _put(lambda: change(scenario, {"arrivals.seasonality": _numbers(typed)}))
    mean = formats.fixed(float(np.mean(factors)), 2)
    widgets.note(tr("The factors average {mean}. At 1, a year's total is unchanged.", mean=mean))


def _boxes(row: str, labels: Sequence[str], values: Sequence[float], width: int) -> _Typed:
    """Plain boxes, since a grid drops keys that are typed while its cell is opening.

    A form's text stays in the browser until it is applied, so in a new language they start afresh.
    """
    with st.container(horizontal=True, gap="xsmall"):
        texts = [
            st.text_input(
                label,
                formats.number(value),
                key=state.input_key(f"pattern-{row}-{at}-{value}-{current().code}"),
                autocomplete="off",
                width=width,
            )
            for at, (label, value) in enumerate(zip(labels, values, strict=True))
        ]
    return list(zip(labels, texts, strict=True))


def _numbers(typed: _Typed) -> list[float]:
    numbers = []
    for label, text in typed:
        try:
            numbers.append(read_figure(text, 0, _MOST))
        except InputError:
            raise InputError(
                tr(
                    "{label} is {typed}. Make it a number, 0 or more, such as {example}.",
                    label=label,
                    typed=quote(text),
                    example=0.5,
                )
            ) from None
    return numbers


def _put(edited: Callable[[], Scenario]) -> None:
    try:
        state.put_in_force(edited())
    except InputError as problem:
        widgets.error(joined(str(problem), tr("Nothing was changed."), separator="\n"))
        return
    st.rerun()
