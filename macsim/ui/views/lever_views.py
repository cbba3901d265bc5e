"""The views of the Sensitivity page that move one input: a sweep, and the search for a target."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from macsim import maxima
from macsim.language import marktr, tr, trc, trn
from macsim.reports.kit import input_words, markup, words
from macsim.reports.options import lever_charts, sweep_charts, target_search
from macsim.reports.why.transfer_cap import without_place
from macsim.runs.money import BUILDING
from macsim.runs.solving import solve
from macsim.scenario.editing import input_for
from macsim.scenario.inputs import flatten
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.goal_seek import Target, seek, setup_at
from macsim.studies.levers import EMERGENCY_PLACES, LEVERS, SPENDING_LIMIT, lever_value, levers_of
from macsim.studies.money.limits_tried import NO_LIMIT, can_be_limited, round_sums, under_limit
from macsim.studies.opening_target import SHARE, opening_question
from macsim.studies.sweeps import sweep_lever
from macsim.ui import browser, state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.number_boxes import number_box, optional_number_box
from macsim.ui.views import money_views
from macsim.ui.work.results import compute

# These can't change the plan, or can't change alone.
_NOT_SWEPT = ("latitude", "longitude", "share", "pending_places", "pending_opens", "current")
_PLACE_PRICES = ("prices.island_place", "prices.mainland_place")
_LIFE = "expansion.life_years"
_HIGHEST_TARGET = 100 * maxima.PEOPLE
# On a phone, half a row would clip these boxes' choices.
_WIDE_BOX = 270
# The loaded scenario for which the user last chose a target.
_CHOSEN_FOR = "target-chosen-for"
_CHOICES_MADE = "target-choices-made"
# The key and the first value of the box for the target's level.
_SUGGESTED = "target-suggested"
_ASSURANCES = {
    0.5: marktr("half of futures"),
    0.75: marktr("3 futures in 4"),
    0.9: marktr("9 futures in 10"),
    0.95: marktr("19 futures in 20"),
}


def _sweepable(scenario: Scenario) -> list[str]:
    limited = scenario.expansion.spending_limit is not None
    # Under a limit, the price of a place decides how many can be built.
    money = [SPENDING_LIMIT] * can_be_limited(scenario) + [*_PLACE_PRICES] * limited
    nightly = ("prices.running_night", "prices.emergency_night", _LIFE)
    values, levers = flatten(scenario), levers_of(scenario)
    money += [key for key in nightly if values[key] is not None]
    unswept = (*_NOT_SWEPT, *["emergency_places"] * (EMERGENCY_PLACES not in levers))
    others = [
        key
        for key in values
        if input_for(key).is_number
        and not key.startswith(("prices.", "lookup.", SPENDING_LIMIT, _LIFE))
        and key.rpartition(".")[2] not in unswept
    ]
    return list(dict.fromkeys([*levers, *money, *others]))


def _values_to_sweep(setup: Setup, key: str) -> list[float]:
    scenario = setup.scenario
    declared, (_, scale) = input_for(key), input_words.shown_as(scenario, key)
    is_whole, (least, most) = declared.kind == "whole number", declared.limits or (0, 1)
    value = lever_value(scenario, key) or (
        scenario.expansion.budget if most > 1000 else min(2, most / 2)
    )
    number = int if is_whole else float
    low, high = number(max(value / 2, least)), number(min(value * 2, most))
    if key == EMERGENCY_PLACES and not lever_value(scenario, key):
        on_islands = sum(site.capacity for site in scenario.sites if not site.mainland)
        low, high = 0, min(max(on_islands, high), most)
    if key == SPENDING_LIMIT and not scenario.expansion.spending_limit:
        free = compute(
            marktr("Planning with no limit…"), solve, under_limit(setup, NO_LIMIT), "adp"
        )
        unhindered = free.outcomes[BUILDING].max()
        low, high = 0, round_sums(min(unhindered, most))[-1]
    first = marktr("From (weeks)") if scale > 1 else marktr("From")
    if key == SPENDING_LIMIT:
        first = marktr("From (€ millions)")
    low, high, least, most = (
        each - input_words.uncounted(key) for each in (low, high, least, most)
    )
    ends = [
        number_box(
            tr(label),
            number(least * scale),
            number(most * scale),
            number(round(start * scale, 10)),
            number(max(scale, 1)),
            key=widgets.key_for(f"sweep-{label}", key),
        )
        for label, start in ((first, low), (marktr("To"), high))
    ]
    points = number_box(trc("on a curve", "Points"), 2, 25, 7, key="sweep-points")
    values = np.linspace(min(ends), max(ends), points) / scale
    values += input_words.uncounted(key)
    return sorted({round(each) if is_whole else round(each, 6) for each in values.tolist()})


def one_input(setup: Setup) -> None:
    scenario = setup.scenario
    with st.container(horizontal=True):
        key = st.selectbox(
            tr("Input"),
            _sweepable(scenario),
            format_func=partial(input_words.input_label, scenario),
            key="sweep-input",
            width=320,
        )
        values = _values_to_sweep(setup, key)
    swept = compute(
        marktr("Finding a plan for each value…"), sweep_lever, setup, key, tuple(values)
    )
    widgets.lead(sweep_charts.sweep_sentence(scenario, swept))
    widgets.note(lever_charts.lever_notes(scenario, key))
    widgets.chart(sweep_charts.sweep_chart(scenario, swept, narrow=browser.is_narrow()))
    widgets.chart(sweep_charts.averages_chart(scenario, swept, narrow=browser.is_narrow()))


def _keep_target() -> None:
    st.session_state[_CHOSEN_FOR] = state.session().loaded
    st.session_state[_CHOICES_MADE] = st.session_state.get(_CHOICES_MADE, 0) + 1


def _suggest_target(setup: Setup) -> None:
    """Until the user takes the question up, it follows the plan, so that it has an answer."""
    if st.session_state.get(_CHOSEN_FOR) == state.session().loaded:
        return
    found = compute(marktr("Choosing a target within reach…"), opening_question, setup)
    most = min(found.target.most, _HIGHEST_TARGET) if found else None
    st.session_state.update(
        {
            "target-measure": found.target.measure if found else "peak_extra",
            # A number box takes a new value only under a key that was never typed in.
            _SUGGESTED: (f"target-most-{most}-{st.session_state.get(_CHOICES_MADE)}", most),
            "target-share": SHARE,
            "target-lever": found.key if found else LEVERS[0],
        }
    )


def _target(scenario: Scenario) -> tuple[Target | None, str]:
    kept: dict[str, Any] = {"persist_state": "session", "on_change": while_drawn(_keep_target)}
    with st.container(horizontal=True):
        names = target_search.TARGETS
        measure = st.selectbox(
            trc("a measure within a target", "Keep"),
            names,
            format_func=lambda measure: tr(names[measure]),
            key="target-measure",
            width=_WIDE_BOX,
            **kept,
        )
        label = tr("At most ({unit})", unit=tr(words.MEASURES[measure].unit))
        box, suggested = st.session_state[_SUGGESTED]
        most = optional_number_box(label, 0, _HIGHEST_TARGET, suggested, 100, key=box, **kept)
        share = st.selectbox(
            trc("a share of futures", "In"),
            _ASSURANCES,
            format_func=lambda share: tr(_ASSURANCES[share]),
            key="target-share",
            **kept,
        )
        key = st.selectbox(
            tr("By changing"),
            (*levers_of(scenario), SPENDING_LIMIT),
            format_func=lever_charts.lever_label,
            key="target-lever",
            width=_WIDE_BOX,
            **kept,
        )
    return None if most is None else Target(measure, most, share), key


def _use(scenario: Scenario) -> None:
    _keep_target()
    state.put_in_force(scenario)


def _out_of_reach(scenario: Scenario, at_start: int) -> str:
    if EMERGENCY_PLACES in levers_of(scenario):
        return trn(
            "Only emergency places can meet it: {count} person is without a place at the start.",
            "Only emergency places can meet it: {count} people are without a place at the start.",
            at_start,
        )
    return trn(
        "No lever can meet it: {count} person is without a place at the start.",
        "No lever can meet it: {count} people are without a place at the start.",
        at_start,
    )


def what_would_it_take(setup: Setup) -> None:
    _suggest_target(setup)
    scenario, (target, key) = setup.scenario, _target(setup.scenario)
    if target is None:
        widgets.lead(tr("Type a target and choose a lever, to see what it would take."))
        return
    if key == SPENDING_LIMIT and not money_views.has_prices(setup):
        return
    at_start = sum(map(without_place, scenario.sites))
    search = compute(marktr("Trying values of the lever…"), seek, setup, key, target)
    widgets.lead(target_search.search_sentence(scenario, search))
    widgets.say(target_search.how_sure(scenario, search))
    widgets.note(lever_charts.lever_notes(scenario, key))
    if search.verdict != "yes":
        widgets.note(target_search.values_tried(scenario, search))
    if at_start > target.most and key != EMERGENCY_PLACES and search.verdict != "yes":
        widgets.say(_out_of_reach(scenario, at_start))
    if search.best != search.current:
        st.button(
            target_search.use_label(scenario, search),
            on_click=_use,
            args=(setup_at(setup, key, search.best).scenario,),
            type="primary" if search.verdict == "yes" else "secondary",
        )
    if len(search.tried.keys() - {NO_LIMIT}) > 1:
        widgets.chart(target_search.search_chart(scenario, search))
    if spent := target_search.search_spending(scenario, search):
        st.html(markup.labelled(target_search.spending_label(search), spent))
