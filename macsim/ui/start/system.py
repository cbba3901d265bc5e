"""The step "How your system works": a box for each assumption, and whose value it is."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

import streamlit as st

from macsim.errors import InputError
from macsim.language import choice, formats, joined, tr, trc
from macsim.reports.kit.words import weeks
from macsim.reports.why import transfer_cap
from macsim.scenario import assumptions
from macsim.scenario.assumptions import ASSUMPTIONS, DELAY, EXTRAS, STAY, Assumption
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.validation import ScenarioError
from macsim.ui import price_faults, state, typed_boxes, widgets
from macsim.ui.start import stay_counts
from macsim.ui.typed_boxes import read_box

_ANSWERS = "start-system"
_EXAMPLES, _YOURS = "Example's", "Yours"
_STYLES = """<style>
.st-key-system [data-testid="stColumn"] { min-width: 18rem; }
.st-key-system [data-testid="stWidgetLabel"] { white-space: nowrap; width: max-content; }
.st-key-system [data-testid="stButtonGroup"] button { min-height: 2.5rem; padding-inline: 0.6rem; }
.st-key-system [data-testid="stMarkdown"] { padding-bottom: 0.45rem; }
</style>"""

_Values = dict[Assumption, float | None]


@dataclass
class _Answers:
    """Only what the user gave is held, so that the rest follows the sidebar."""

    typed: dict[str, str] = field(default_factory=dict)
    confirmed: set[tuple[str, float | None]] = field(default_factory=set)
    # It rises when the boxes must start afresh.
    version: int = 0
    language: str = field(default_factory=lambda: choice.current().code)


def _answers() -> _Answers:
    found: _Answers = st.session_state.setdefault(_ANSWERS, _Answers())
    return found


def _read(each: Assumption, text: str) -> float | None:
    return read_box(tr(each.label), text, each.most)


def _fault(each: Assumption) -> str | None:
    """What is wrong with the text in its box."""
    if (text := _answers().typed.get(each.name)) is None:
        return None
    try:
        is_missing = _read(each, text) is None and not each.optional
    except InputError as problem:
        return str(problem)
    return tr("{label}: is empty. Give a number.", label=tr(each.label)) if is_missing else None


def _follow_language() -> None:
    """The boxes are written anew in a new language, which could read their 1,500 as 1.5."""
    answers, language = _answers(), choice.current().code
    if answers.language == language:
        return
    for each in (*ASSUMPTIONS, *EXTRAS):
        if each.name in answers.typed:
            answers.typed[each.name] = typed_boxes.rewritten(
                answers.typed[each.name], answers.language, partial(_read, each)
            )
    answers.language = language
    answers.version += 1


def forget() -> None:
    st.session_state[_ANSWERS] = _Answers(version=_answers().version + 1)


def draw(scenario: Scenario, start: dt.date, *, has_sites: bool) -> Scenario | None:
    """The scenario with the answers and a record of what is borrowed, or None after a fault."""
    _follow_language()
    widgets.heading(tr("4. How your system works"))
    widgets.say(
        tr(
            "Type your own figures, or mark the example's as yours. A period is {weeks}.",
            weeks=weeks(scenario.weeks_per_period),
        )
    )
    st.html(_STYLES)
    inherited, borrowed = assumptions.still_borrowed(scenario, state.presets().values()), []
    groups = [list(group) for _, group in groupby(ASSUMPTIONS, lambda each: each.group)]
    with st.container(key="system"):
        for column, group in zip(st.columns(len(groups)), groups, strict=True):
            for each in group:
                with column.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
                    _box(each, scenario)
                    if _is_left_borrowed(each, scenario, is_inherited=each in inherited):
                        borrowed.append(each)
    _extras(scenario)
    stay_counts.draw(scenario if has_sites else None, start, _use_stay)
    with st.container():
        try:
            typed = _typed()
            answered = _with_values(scenario, typed)
        except InputError as problem:
            widgets.error(problem)
            return None
        _consequences(answered, typed, has_sites=has_sites)
    return assumptions.with_borrowed(answered, borrowed)


def _extras(scenario: Scenario) -> None:
    is_used = any(each.read(scenario) is not None for each in EXTRAS)
    with st.expander(tr("Emergency places and running costs"), is_used):
        groups = [list(group) for _, group in groupby(EXTRAS, lambda each: each.group)]
        for column, group in zip(st.columns(len(groups)), groups, strict=True):
            with column:
                for each in group:
                    _box(each, scenario, width=260)
        widgets.note(
            tr(
                "Emergency places are beds in hotels, tents or ships. The total is split as the "
                "sites' own figures are, or else by share of arrivals."
            )
        )


def _use_stay(months: float) -> None:
    _answers().typed[STAY.name] = _written(months)
    _answers().version += 1


def _written(value: float | None) -> str:
    return "" if value is None else formats.number(value)


def _box(each: Assumption, scenario: Scenario, width: int = 115) -> None:
    answers, in_force = _answers(), each.read(scenario)
    text = answers.typed[each.name] = st.text_input(
        tr(each.label),
        answers.typed.get(each.name, _written(in_force)),
        key=widgets.key_for(f"system-{each.name}", repr((in_force, answers.version))),
        autocomplete="off",
        placeholder=tr("Not set"),
        width=width,
    )
    # A fault is shown below the boxes.
    with suppress(InputError):
        if text == _written(in_force) or _read(each, text) == in_force:
            del answers.typed[each.name]


def _is_left_borrowed(each: Assumption, scenario: Scenario, *, is_inherited: bool) -> bool:
    answers, pair = _answers(), (each.name, each.marked(scenario))
    whose = {_EXAMPLES: trc("whose figure", "Example's"), _YOURS: trc("whose figure", "Yours")}
    if not is_inherited or each.name in answers.typed:
        if _fault(each):
            st.badge(trc("a typed figure", "Refused"), icon=":material/error:", color="red")
        elif answers.typed.get(each.name, _written(each.read(scenario))):
            st.badge(whose[_YOURS], icon=":material/check:", color="green")
        return False
    chosen = st.segmented_control(
        tr("Whose figure: {topic}", topic=tr(each.topic)),
        list(whose),
        format_func=whose.__getitem__,
        default=_YOURS if pair in answers.confirmed else _EXAMPLES,
        required=True,
        key=widgets.key_for(f"whose-{each.name}", repr((pair, answers.version))),
        label_visibility="collapsed",
    )
    (answers.confirmed.add if chosen == _YOURS else answers.confirmed.discard)(pair)
    return chosen == _EXAMPLES


def _typed() -> _Values:
    texts, boxes = _answers().typed, (*ASSUMPTIONS, *EXTRAS)
    if faults := joined(*filter(None, map(_fault, boxes)), separator="\n"):
        raise InputError(faults)
    return {each: _read(each, texts[each.name]) for each in boxes if each.name in texts}


def _with_values(scenario: Scenario, typed: _Values) -> Scenario:
    changes: assumptions.Changes = {}
    for each, value in typed.items():
        changes |= each.changes(scenario, value)
    try:
        return change(scenario, changes)
    except ScenarioError as error:
        match (fault := error.faults[0]).path:
            case ("prices", _):
                raise InputError(
                    tr("Prices: {problem}", problem=price_faults.in_words(fault))
                ) from None
            case ("expansion", "life_years"):
                raise InputError(tr("Life of a new place: {fault}", fault=fault.message)) from None
        raise


def _consequences(scenario: Scenario, typed: _Values, *, has_sites: bool) -> None:
    if (delay := DELAY.read(scenario) or 0) != typed.get(DELAY, delay):
        widgets.warning(
            tr(
                "The plan moves in whole periods, so building takes {weeks} in it.",
                weeks=weeks(delay),
            )
        )
    building = scenario.expansion
    if building.max_units and 0 < building.budget < building.unit:
        widgets.warning(
            tr(
                "Nothing can be built: places come in blocks of {unit}, and only {budget} can be "
                "ordered in a period. Make one site's order smaller.",
                unit=building.unit,
                budget=building.budget,
            )
        )
    if not has_sites:
        return
    if bites := transfer_cap.where_it_bites(scenario):
        widgets.warning(joined(*bites))
    else:
        widgets.say(transfer_cap.at_the_largest_site(scenario))
