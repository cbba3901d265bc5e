"""Widgets for the scenario's inputs, made from their declarations in the schema."""

from typing import Any

import streamlit as st

from macsim.language import formats, tr
from macsim.reports.kit.input_words import shown_as, uncounted
from macsim.reports.kit.words import MILLION
from macsim.scenario.editing import value_of
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario
from macsim.studies.levers import lever_value
from macsim.ui import state, widgets
from macsim.ui.number_boxes import number_box, optional_number_box


def slider(key: str, scenario: Scenario) -> float:
    declared, value = INPUTS[key], value_of(scenario, key)
    label, scale = shown_as(scenario, key)
    number: Any = int if declared.kind == "whole number" else float
    low, high, step, start = (number(x * scale) for x in (*(declared.slider or (0, 1, 1)), value))
    settings: dict[str, Any] = {"key": state.input_key(key), "help": tr(declared.meaning)}
    # The range stretches to a typed or loaded value, so that the slider never alters one.
    if number is float and formats.has_decimal_comma():
        # A slider of numbers can write them only with a point.
        notches = {start, *(low + step * n for n in range(round((high - low) / step) + 1))}
        chosen = st.select_slider(label, sorted(notches), start, formats.number, **settings)
    else:
        chosen = st.slider(label, min(low, start), max(high, start), start, step, "%g", **settings)
    found: float = chosen // scale if scale > 1 else chosen
    return found


def box(key: str, scenario: Scenario, *, with_help: bool = True) -> float | None:
    declared, value = INPUTS[key], lever_value(scenario, key)
    (label, scale), less = shown_as(scenario, key), uncounted(key)
    number: Any = int if declared.kind == "whole number" else float
    low, high = declared.limits or (0, 1)
    is_optional = not declared.required and declared.default is None
    draw: Any = optional_number_box if is_optional else number_box
    typed: float | None = draw(
        label,
        number((low - less) * scale),
        number((high - less) * scale),
        None if value is None else number((value - less) * scale),
        number((declared.slider[2] if declared.slider else 1) * scale),
        key=state.input_key(key),
        # The horizon's meaning speaks of periods, as the file does.
        help=tr(declared.meaning) if with_help and not less else None,
        placeholder=tr("Not set"),
    )
    if typed is None or scale == 1:
        return typed if typed is None else typed + less
    periods = round(typed / scale)
    if typed % scale:
        widgets.warning(
            tr(
                "The plan moves in steps of {step} weeks: using {weeks}.",
                step=scale,
                weeks=periods * scale,
            )
        )
    return periods + less


def millions_box(key: str, scenario: Scenario) -> float | None:
    """An optional sum of euros, typed in millions."""
    value: float | None = value_of(scenario, key)
    low, high = INPUTS[key].limits or (0, 1)
    shown = None if value is None else value / MILLION
    typed = optional_number_box(
        shown_as(scenario, key)[0],
        low / MILLION,
        high / MILLION,
        shown,
        5.0,
        key=state.input_key(key),
        placeholder=tr("No limit"),
    )
    if typed == shown:
        return value
    return None if typed is None else round(typed * MILLION, 2)


def inputs(keys: tuple[str, ...], scenario: Scenario) -> dict[str, object]:
    """A box or a switch for each key, starting at the scenario's value."""
    return {
        key: box(key, scenario)
        if INPUTS[key].is_number
        else st.toggle(
            tr(INPUTS[key].label),
            value_of(scenario, key),
            state.input_key(key),
            tr(INPUTS[key].meaning),
        )
        for key in keys
    }
