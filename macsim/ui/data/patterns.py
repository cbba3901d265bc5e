"""The forecast in force: whether arrivals drift or come in runs, and whether months differ."""

import calendar
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from macsim.arrivals.fit import rounded_parts
from macsim.arrivals.outlook import with_some_persistence
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.reports.past import outlook as report
from macsim.reports.plan.sentences import STEADY_RECORD
from macsim.runs.estimates import Estimate
from macsim.runs.run import solve
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.ui import state, widgets
from macsim.ui.changes import attempt, show_outcome
from macsim.ui.computing import compute

_NOT_KNOWN = "Not known"
_ONE_OF_THE_TWO = "arrivals either drift or persist."


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    arrivals = scenario.arrivals
    drift, persistence = st.columns(2, gap="large")
    with drift:
        widgets.heading("Drift", "Arrivals can move to levels never seen before.")
        _carry_over(scenario)
    with persistence:
        widgets.heading("Persistence", "Arrivals keep to fixed levels, and busy ones come in runs.")
        _switch("Persistence", ("transitions", "current"), scenario, with_some_persistence)
    if arrivals.transitions:
        _transitions(scenario)
    risk = st.container()
    widgets.heading("Seasons", "A factor for each month multiplies the arrival levels.")
    flat = partial(change, values={"arrivals.seasonality": [1] * 12})
    _switch("Seasonality", ("seasonality",), scenario, flat)
    if arrivals.seasonality:
        _seasons(scenario)
    if arrivals.transitions or arrivals.carry_over:
        with risk:
            peaks = compute("Planning with it and without…", partial(_peaks, setup))
            widgets.say(report.memory_risk(scenario, *peaks))
            widgets.table(*report.risk_table(scenario, *peaks))
            # For a steady scenario, the page's title carries this already.
            if arrivals.carry_over:
                widgets.note(STEADY_RECORD)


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
            st.session_state[_memory("Persistence")] = (arrivals.levels, chain)
            done = f"Persistence is now off: {_ONE_OF_THE_TWO}"
        attempt("drift", partial(change, values=values | dict.fromkeys(chain)), done)

    label = "Carry-over: how much of a rise or fall lasts (0 is none, 1 is all)"
    st.slider(label, 0.0, 1.0, float(arrivals.carry_over), 0.01, key=key, on_change=put)
    show_outcome("drift")


def _memory(label: str) -> str:
    return f"switched-off-{label}"


def _switch(
    label: str, keys: tuple[str, ...], scenario: Scenario, afresh: Callable[[Scenario], Scenario]
) -> None:
    """Switching off keeps the values, so that switching on again brings them back."""
    arrivals, memory = scenario.arrivals, _memory(label)
    values = {f"arrivals.{key}": getattr(arrivals, key) for key in keys}
    is_on = getattr(arrivals, keys[0]) is not None

    def flip() -> None:
        levels, kept = st.session_state.get(memory, (None, {}))
        if is_on:
            st.session_state[memory] = (arrivals.levels, values)
            attempt(label, partial(change, values=dict.fromkeys(values)))
            return
        edit, done = afresh, "These are only values to start from. Edit them, or fit them."
        if levels == arrivals.levels:
            edit, done = partial(change, values=kept), ""
        if "transitions" in keys and arrivals.carry_over:
            done = f"Drift is now off: {_ONE_OF_THE_TWO} {done}"
            attempt(label, lambda now: edit(change(now, {"arrivals.carry_over": 0})), done)
        else:
            attempt(label, edit, done)

    needs_start = "seasonality" in keys and scenario.start is None
    key = state.input_key(f"switch-{label}-{is_on}")
    st.toggle(f"Use {label.lower()}", is_on, key, on_change=flip, disabled=needs_start)
    if needs_start:
        widgets.note("Give the scenario a start date under Sites first.")
    show_outcome(label)


def _transitions(scenario: Scenario) -> None:
    arrivals = scenario.arrivals
    names = [f"{level:,} people" for level in arrivals.levels]
    percents = pd.DataFrame(arrivals.transitions, columns=[f"Next: {name}" for name in names]) * 100
    columns = {
        name: st.column_config.NumberColumn(
            min_value=0, max_value=100, format="%.1f%%", required=True
        )
        for name in map(str, percents)
    }
    percents.index = pd.Index(names, name="After a period of")
    with st.container(horizontal=True):
        edited = st.data_editor(
            percents,
            width="content",
            column_config=columns,
            disabled=["_index"],
            key=state.input_key("chain"),
        )
        latest = st.selectbox(
            "The period just before the plan had",
            range(len(names) + 1),
            arrivals.current or 0,
            [_NOT_KNOWN, *names].__getitem__,
            key=state.input_key("latest"),
            width=260,
        )
    values: dict[str, object] = {"arrivals.current": latest or None}
    if not edited.equals(percents):
        sums = edited.sum(axis=1)
        # The cells show one decimal, so a row that looks right may be a little out.
        if len(wrong := sums[(sums - 100).abs() > 0.05 * len(names)]):
            widgets.error(
                f"The row for {wrong.index[0]} adds up to {wrong.iloc[0]:.1f}%. Make it 100%.\n"
                "Until then, the plan uses the last table that was valid."
            )
        else:
            values["arrivals.transitions"] = [rounded_parts(row) for row in edited.to_numpy()]
    _put(scenario, values)


def _seasons(scenario: Scenario) -> None:
    factors = pd.DataFrame([scenario.arrivals.seasonality], columns=calendar.month_abbr[1:])
    column = st.column_config.NumberColumn(format="%.2f", required=True)
    edited = st.data_editor(
        factors,
        hide_index=True,
        column_config=dict.fromkeys(calendar.month_abbr[1:], column),
        key=state.input_key("seasons"),
    )
    widgets.note(
        f"The factors average {edited.to_numpy().mean():.2f}. At 1, a year's total is unchanged."
    )
    _put(scenario, {"arrivals.seasonality": edited.iloc[0].tolist()})


def _put(scenario: Scenario, values: dict[str, object]) -> None:
    try:
        edited = change(scenario, values)
    except InputError as problem:
        widgets.error(problem)
        return
    if edited != scenario:
        state.put_in_force(edited)
        st.rerun()
