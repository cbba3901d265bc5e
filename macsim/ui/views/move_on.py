"""Moving on one period: today's head counts, and the scenario that follows from them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import formats, joined, marktr, tr, trn
from macsim.reports.kit import words
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.past import head_count
from macsim.reports.past.provenance import redated, with_residents_noted
from macsim.scenario.editing import change
from macsim.scenario.files import to_toml
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows, move_on, residents_after
from macsim.ui import state, widgets
from macsim.ui.changes import refuse, show_outcome
from macsim.ui.number_boxes import number_box
from macsim.ui.typed_boxes import follow_language, read_people

_FOLD = "move-on"
_LAST_MOVE = "last-move"
_JUST_MOVED = "just-moved"
# Each column's title, and the label of a site's box in it.
_COLUMNS = {
    marktr("Arrived"): marktr("{site} arrived"),
    marktr("Places ordered"): marktr("{site} places ordered"),
    marktr("Moved out"): marktr("{site} moved out"),
    marktr("Departed"): marktr("{site} departed"),
}
_OUT_OF_DATE = marktr(
    "The decisions above are out of date. You can move on once the new plan is found."
)
# Streamlit's least column width would hide the last ones on a phone.
_STYLES = '<style>.st-key-happened [data-testid="stColumn"] { min-width: 1.5rem; }</style>'
_TO_THE_TOP = """<script>document.querySelector('[data-testid="stMain"]').scrollTo(0, 0)</script>"""


class _Move(NamedTuple):
    before: Scenario
    following: Scenario
    expected: list[int]
    counted: list[int | None]


def period_key(scenario: Scenario) -> str:
    """For what is typed about this period: it outlives a lever, but not moving on."""
    residents = [(site.name, site.population) for site in scenario.sites]
    return widgets.key_for("period", repr((scenario.start, residents)))


def draw(scenario: Scenario, decision: Sequence[Flows]) -> None:
    """`scenario` is that of the plan on the page, which may no longer be the one in force."""
    with st.container(width=560):
        move = _last_move(scenario)
        if move and (grid := head_count.grid(move.before, move.expected, move.counted)).rows:
            widgets.heading(tr("Residents, expected and counted"))
            widgets.table(*grid)
    show_outcome(_FOLD)
    fold = st.expander(tr("Move on one period"), key=_FOLD, on_change="rerun")
    if not fold.open:
        return
    with fold:
        counts = st.container()
        with st.expander(tr("Correct the arrivals, orders, moves or departures")):
            happened = _what_happened(scenario, decision)
        with counts:
            texts = _head_counts(scenario, happened)
        _next_scenario(scenario, happened, residents_after(scenario, decision), texts)


def _last_move(drawn: Scenario) -> _Move | None:
    """The move that led to the plan on the page, while that is the period in force."""
    move: _Move | None = st.session_state.get(_LAST_MOVE)
    periods = {period_key(drawn), period_key(state.current().scenario)}
    return move if move and periods == {period_key(move.following)} else None


def announce(scenario: Scenario) -> None:
    """Above the new decision, to which the page returns."""
    with st.container():
        if st.session_state.pop(_JUST_MOVED, False):
            with st.container(key="unseen-scroll"):
                st.html(_TO_THE_TOP, unsafe_allow_javascript=True)
        if move := _last_move(scenario):
            found = head_count.verdict(move.expected, move.counted)
            said = joined(tr("The plan has moved on."), found, _money_left(scenario))
            st.success(for_markdown(said), icon=":material/check:")


def _head_counts(scenario: Scenario, happened: Sequence[Flows]) -> list[str]:
    widgets.say(tr("Type today's head count for each site. A box left empty keeps its estimate."))
    keys = [f"counted-{period_key(scenario)}-{number}" for number in range(len(scenario.sites))]
    for key in keys:
        follow_language(key, partial(read_people, ""))
    estimates = zip(scenario.sites, keys, residents_after(scenario, happened), strict=True)
    with st.container(horizontal=True):
        texts = [
            st.text_input(
                for_markdown(tr("{site} today", site=site_name(site))),
                key=key,
                autocomplete="off",
                placeholder=formats.number(max(estimate, 0)),
                persist_state="session",
                width=115,
            )
            for site, key, estimate in estimates
        ]
    arrived, ordered, *_ = map(sum, zip(*happened, strict=True))
    widgets.say(
        tr(
            "The next plan takes it that {people} arrived, and that you ordered {places}.",
            people=words.people(arrived),
            places=words.places(ordered),
        )
    )
    return texts


def _what_happened(scenario: Scenario, decision: Sequence[Flows]) -> list[Flows]:
    """Plain boxes, since a grid drops keys that are typed while its cell is opening."""
    st.html(_STYLES)
    key = f"happened-{hash((scenario.start, scenario.sites, *decision))}"
    width = 1 + len(_COLUMNS)
    happened = []
    with st.container(gap="xsmall", key="happened"):
        titles = st.columns(width, gap="xsmall", vertical_alignment="bottom", wrap=False)
        for column, title in zip(titles[1:], _COLUMNS, strict=True):
            with column:
                widgets.note(tr(title))
        for number, (site, planned) in enumerate(zip(scenario.sites, decision, strict=True)):
            first, *columns = st.columns(
                width, gap="xsmall", vertical_alignment="center", wrap=False
            )
            first.text(site_name(site))
            figures = []
            for column, title, figure in zip(columns, _COLUMNS, map(int, planned), strict=True):
                with column:
                    typed = number_box(
                        for_markdown(tr(_COLUMNS[title], site=site_name(site))),
                        0,
                        max(maxima.PEOPLE, figure),
                        figure,
                        key=f"{key}-{number}-{title}",
                        persist_state="session",
                        label_visibility="collapsed",
                    )
                figures.append(typed)
            happened.append(Flows(*figures))
    return happened


def _next_scenario(
    scenario: Scenario, happened: Sequence[Flows], expected: list[int], texts: list[str]
) -> None:
    keep_end = scenario.periods > 2 and st.checkbox(
        tr("Keep the plan's last day fixed"),
        key="keep-last-day",
        help=tr("Otherwise the horizon rolls forward by one period."),
    )
    if scenario != state.current().scenario:
        widgets.warning(tr(_OUT_OF_DATE))
        return
    try:
        counted = [
            read_people(site_name(site), text)
            for site, text in zip(scenario.sites, texts, strict=True)
        ]
        following = move_on(scenario, happened, keep_end=keep_end, counted=counted)
        if following.start:
            following = change(following, {"name": redated(following.name, following.start)})
    except InputError as problem:
        widgets.error(problem)
        return
    if None not in counted:
        following = with_residents_noted(scenario, following)
    with st.container():
        if doubt := head_count.unexplained(scenario, happened, following):
            widgets.warning(doubt)
    widgets.say(joined(_what_follows(following), _money_left(following)))
    with st.container(horizontal=True):
        move = _Move(scenario, following, expected, counted)
        st.button(tr("Plan from it now"), on_click=_plan_from, args=(move,), type="primary")
        name = f"scenario-{following.start or 'next'}.toml"
        widgets.download(tr("Save the next scenario"), name, partial(to_toml, following))


def _what_follows(following: Scenario) -> str:
    residents = sum(site.population for site in following.sites)
    if following.start:
        return trn(
            "The next scenario plans the period from {date}, with {count} resident in all.",
            "The next scenario plans the period from {date}, with {count} residents in all.",
            residents,
            date=following.start,
        )
    return trn(
        "The next scenario plans period 1, with {count} resident in all.",
        "The next scenario plans period 1, with {count} residents in all.",
        residents,
    )


def _money_left(following: Scenario) -> str:
    if (left := following.expansion.spending_limit) is None:
        return ""
    return tr("Of the spending limit, {euros} is left.", euros=words.euros(left))


def _plan_from(move: _Move) -> None:
    # The button can be clicked before the page has caught up with a change.
    if move.before != state.current().scenario:
        refuse(_FOLD, InputError(tr(_OUT_OF_DATE)))
        return
    state.put_in_force(move.following, loaded=True)
    st.session_state.update({_LAST_MOVE: move, _JUST_MOVED: True, _FOLD: False})
