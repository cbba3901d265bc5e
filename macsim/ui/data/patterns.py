"""The forecast in force: whether busy periods come in runs, and whether months differ."""

import calendar
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from macsim.arrivals.fit import rounded_parts
from macsim.arrivals.outlook import with_some_persistence, without_persistence
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.reports.past import history as report
from macsim.runs.estimates import Estimate
from macsim.runs.run import solve
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.ui import state, widgets
from macsim.ui.changes import attempt, show_outcome
from macsim.ui.computing import compute

_NOT_KNOWN = "Not known"


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    arrivals = scenario.arrivals
    widgets.heading("Persistence", "Whether a busy period makes the next one likelier to be busy.")
    _switch("Persistence", ("transitions", "current"), scenario, with_some_persistence)
    if arrivals.transitions:
        _transitions(scenario)
    risk = st.container()
    widgets.heading("Seasons", "A factor for each month multiplies the arrival levels.")
    flat = partial(change, values={"arrivals.seasonality": [1] * 12})
    _switch("Seasonality", ("seasonality",), scenario, flat)
    if arrivals.seasonality:
        _seasons(scenario)
    if arrivals.transitions:
        with risk:
            peaks = compute("Planning with persistence and without…", partial(_peaks, setup))
            widgets.say(report.persistence_risk(*peaks))
            widgets.table(*report.risk_table(scenario, *peaks))


def _peaks(setup: Setup, control: Control) -> tuple[Estimate, Estimate]:
    plain = replace(setup, scenario=without_persistence(setup.scenario))
    return (
        solve(setup, "adp", control.part(0, 0.6)).estimate("peak_extra"),
        solve(plain, "adp", control.part(0.6, 1)).estimate("peak_extra"),
    )


def _switch(
    label: str, keys: tuple[str, ...], scenario: Scenario, afresh: Callable[[Scenario], Scenario]
) -> None:
    """Switching off keeps the values, so that switching on again brings them back."""
    arrivals, memory = scenario.arrivals, f"switched-off-{label}"
    values = {f"arrivals.{key}": getattr(arrivals, key) for key in keys}
    is_on = getattr(arrivals, keys[0]) is not None

    def flip() -> None:
        levels, kept = st.session_state.get(memory, (None, {}))
        if is_on:
            st.session_state[memory] = (arrivals.levels, values)
            attempt(label, partial(change, values=dict.fromkeys(values)))
        elif levels == arrivals.levels:
            attempt(label, partial(change, values=kept))
        else:
            done = "These are only values to start from. Edit them, or fit them to a history."
            attempt(label, afresh, done)

    needs_start = "seasonality" in keys and scenario.start is None
    key = state.input_key(f"switch-{label}")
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
