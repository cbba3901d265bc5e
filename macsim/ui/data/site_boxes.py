"""The sites in plain boxes, since a grid drops keys that are typed while its cell is opening."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from functools import partial
from typing import Any

import streamlit as st

from macsim.errors import InputError
from macsim.language import joined, tr
from macsim.language.choice import current, using
from macsim.reading.sheets.cells import fold
from macsim.reading.sites import FIELDS, YES, SitesError, SitesTable
from macsim.reports.kit.safe_text import for_markdown
from macsim.scenario.names import site_names
from macsim.scenario.schema import Scenario
from macsim.ui import state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.changes import refuse, show_outcome
from macsim.ui.data.site_draft import Cells, RowId, draft, usual_departures
from macsim.ui.data.site_labels import box_label, column_label
from macsim.ui.data.site_numbers import as_cell, as_shown, number_typed
from macsim.ui.typed_boxes import follow_language

PEOPLE = ("capacity", "population", "share", "departure_percent")
EMERGENCY = "emergency_places"
_MOST_FAULTS = 6
_PLACE = "site-boxes"
_POSITION = ("latitude", "longitude")
_ADDED = "sites-added"
# Streamlit's least column width would hide the last ones. A bin's label is for screen readers.
_STYLES = """<style>
.st-key-site-boxes [data-testid="stColumn"] { min-width: 1.5rem; }
[class*="st-key-remove-site-"] :is([data-testid="stMarkdownContainer"], p) {
  clip-path: inset(50%); height: 1px; overflow: hidden; position: absolute; width: 1px;
}
@media (max-width: 640px) {
  .st-key-site-boxes [data-testid="stHorizontalBlock"] { gap: 0.15rem; }
  .st-key-site-boxes p.macsim { max-height: 7.5rem; rotate: 180deg; writing-mode: vertical-rl; }
  .st-key-site-boxes input { padding-inline: 0.25rem; }
}</style>"""


def with_emergency(scenario: Scenario, keys: Sequence[str]) -> Sequence[str]:
    """With a column for emergency places, once they have a price or any site has some."""
    is_typed = any(cells.get(EMERGENCY) for cells in draft().edits.values())
    return (*keys, EMERGENCY) if is_typed or scenario.prices.emergency_night is not None else keys


def draw(scenario: Scenario, keys: Sequence[str], remove: Callable[[RowId], Any]) -> None:
    """A row of boxes for each site. What is typed goes into the draft."""
    st.html(_STYLES)
    keys = ("name", *keys)
    widths = [1.4, *[1.0] * (len(keys) - 1), 0.3]
    names = draft().names(scenario)
    with st.container(gap="xsmall", key="site-boxes"):
        titles = st.columns(widths, gap="xsmall", vertical_alignment="bottom", wrap=False)
        for column, key in zip(titles, keys, strict=False):
            with column:
                widgets.note(column_label(scenario, key))
        for row, cells in draft().rows(scenario).items():
            *columns, last = st.columns(widths, gap="xsmall", wrap=False)
            for column, key in zip(columns, keys, strict=True):
                with column:
                    _box(scenario, row, key, cells, names[row])
            if fold(cells["mainland"]) not in YES:
                label = for_markdown(tr("Remove {site}", site=names[row]))
                last.button(
                    label,
                    widgets.key_for("remove-site", repr(row)),
                    label,
                    icon=":material/delete:",
                    on_click=remove,
                    args=(row,),
                    type="tertiary",
                )
    show_outcome(_PLACE)


def _own_name(scenario: Scenario, typed: str) -> str:
    """Typing a site's name as it is shown changes nothing."""
    names = site_names(scenario).items()
    return {shown: own for own, shown in names if own not in draft().removed}.get(typed, typed)


def _box(scenario: Scenario, row: RowId, key: str, cells: Cells, site_name: str) -> None:
    site = next((each for each in scenario.sites if each.name == row), None)
    # In another language the box starts afresh, or a name as it was shown would pass for an edit.
    language = current().code
    own = (row, key, site and getattr(site, key), draft().version, language)
    name, label = widgets.key_for("site", repr(own)), for_markdown(box_label(site_name, key))
    if key == "mainland":
        ticked = fold(cells[key]) in YES
        if st.checkbox(label, ticked, name, label_visibility="collapsed") != ticked:
            draft().type_in(row, key, "no" if ticked else "yes")
        return

    shown = site_name if key == "name" else as_shown(key, cells[key])

    def record() -> None:
        typed = st.session_state[name]
        # The language may change before this is called.
        with using(language):
            text = _own_name(scenario, typed.strip()) if key == "name" else as_cell(key, typed)
            if typed != shown and text != cells[key]:
                draft().type_in(row, key, text)

    st.text_input(
        label,
        shown,
        key=name,
        on_change=while_drawn(record),
        autocomplete="off",
        label_visibility="collapsed",
    )
    # The callback serves a user who leaves the page. This serves one whose next key cut it short.
    record()


def remove(row: RowId) -> bool:
    try:
        draft().remove(state.current().scenario, row)
    except InputError as problem:
        refuse(_PLACE, problem)
        return False
    return True


def add_form(scenario: Scenario, known: Mapping[str, str] | None = None) -> bool:
    """Ask for a new site, beginning with what is `known`. True once it is in the draft."""
    number = st.session_state.setdefault(_ADDED, 0)
    given = {"departure_percent": usual_departures(draft().rows(scenario)), **(known or {})}
    cells = {}
    with st.popover(tr("Add a site"), icon=":material/add:", key=f"add-site-{number}"):
        for keys in (("name", *PEOPLE[:2]), (*PEOPLE[2:], *_POSITION)):
            for column, key in zip(st.columns(len(keys), width=670), keys, strict=True):
                label = tr("Name of the site") if key == "name" else column_label(scenario, key)
                name = widgets.key_for("new-site", repr((number, key, given.get(key))))
                if key != "name":
                    follow_language(name, partial(number_typed, key))
                st.session_state.setdefault(name, as_shown(key, given.get(key, "")))
                typed = column.text_input(
                    tr("{label} (optional)", label=label) if key in _POSITION else label,
                    key=name,
                    autocomplete="off",
                    persist_state="session",
                )
                cells[key] = as_cell(key, typed)
        with st.container(horizontal=True, vertical_alignment="center", width=670):
            is_added = st.button(tr("Add this site"), type="primary")
            widgets.note(
                tr(
                    "The other sites' shares shrink to make room. "
                    "A position puts the site on the map."
                )
            )
        if not is_added:
            return False
        try:
            draft().add(scenario, cells)
        except SitesError as problem:
            lines = (_fault_at("", x.key or "name", x.message) for x in problem.faults)
            widgets.error(joined(*lines, separator="\n"))
            return False
        except InputError as problem:
            widgets.error(problem)
            return False
    st.session_state[_ADDED] += 1
    return True


def _fault_at(site: str, key: str, fault: str) -> str:
    if site and key:
        return tr("{site}, {column}: {fault}", site=site, column=tr(FIELDS[key].label), fault=fault)
    place = tr(FIELDS[key].label) if key else site or tr("Sites")
    return tr("{place}: {fault}", place=place, fault=fault)


def show_faults(problem: SitesError, table: SitesTable) -> None:
    lines, names = [], site_names(state.current().scenario)
    for fault in problem.faults[:_MOST_FAULTS]:
        site = ""
        if fault.row:
            name = table.rows[fault.row]["name"]
            site = names.get(name, name) or tr("Row {row}", row=str(fault.row))
        lines.append(_fault_at(site, fault.key, fault.message))
    widgets.error("\n".join(lines))
    if problem.can_rescale:
        typed = draft().typed_shares
        keeps = bool(typed) and _could_keep(typed)
        st.button(
            tr("Keep the shares I typed, and fit the others")
            if keeps
            else tr("Scale the shares to 100%"),
            on_click=lambda: draft().fit_shares(
                state.current().scenario, typed if keeps else set()
            ),
        )


def _could_keep(typed: set[RowId]) -> bool:
    try:
        deepcopy(draft()).fit_shares(state.current().scenario, typed)
    except InputError:
        return False
    return True
