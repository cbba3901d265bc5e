"""The Sites view: the network as a table, and the whole scenario as a file."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from macsim.errors import InputError
from macsim.reading.sheets.cells import fold
from macsim.reading.sheets.decoding import FILE_TYPES
from macsim.reading.sites import (
    FIELDS,
    YES,
    SitesError,
    SitesTable,
    heading,
    read_sites,
    site_cells,
    with_sites,
)
from macsim.reports.exports.files import csv_bytes
from macsim.reports.kit import style, words
from macsim.scenario.editing import change
from macsim.scenario.files import parse_scenario, to_toml
from macsim.scenario.schema import Scenario, Site
from macsim.scenario.setup import Setup
from macsim.ui import state, widgets
from macsim.ui.changes import KEEP_THEIR_DATES, attempt, refuse, show_outcome

_DRAFT = "sites-draft"
_MOST_FAULTS = 6
_PEOPLE = ("mainland", "capacity", "population", "share", "departure_percent")
# All the columns at once would not fit a laptop's screen.
_GROUPS = {
    "People": _PEOPLE,
    "Building and map": tuple(key for key in FIELDS if key not in ("name", *_PEOPLE)),
}
_OTHER_PERIOD = (
    "Changed. Arrivals, departures, the budget, boats and delays are all given by the period: "
    "check each of them."
)


@dataclass
class _Draft:
    """The editor began as `opening`, and now shows `latest`. `in_force` last came from it."""

    opening: pd.DataFrame
    latest: pd.DataFrame
    in_force: tuple[Site, ...]
    number: int
    note: str = ""


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    places, residents = (
        sum(getattr(site, key) for site in scenario.sites) for key in ("capacity", "population")
    )
    widgets.lead(
        f"{words.count(len(scenario.sites) - 1, 'island')} and the mainland have {places:,} "
        f"places and {residents:,} residents."
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        group = widgets.views(list(_GROUPS), "sites-columns")
        widgets.note(
            "Double-click a cell to change it. Add a site in the last row; "
            "to remove one, tick its row and press Delete."
        )
    _editor(scenario, group)
    with st.container(horizontal=True):
        # A new key closes it once a file is in.
        key = f"sites-upload-{st.session_state[_DRAFT].number}"
        with st.popover("Upload sites", icon=":material/upload:", key=key):
            label = "A CSV or Excel table, laid out as the template"
            st.file_uploader(label, FILE_TYPES, key="sites-file", on_change=_load_sites)
        template = partial(csv_bytes, _template(scenario))
        widgets.download("Template with these sites", "sites.csv", template)
    show_outcome("sites")
    _whole_scenario(scenario)


def _template(scenario: Scenario) -> pd.DataFrame:
    return pd.DataFrame(map(site_cells, scenario.sites)).rename(columns=heading)


def _cells(rows: Iterable[Mapping[str, str]]) -> pd.DataFrame:
    cells = pd.DataFrame(list(rows), columns=list(FIELDS), dtype=object).fillna("")
    cells["mainland"] = [fold(str(text)) in YES for text in cells["mainland"]]
    return cells


def _begin(rows: Iterable[Mapping[str, str]], scenario: Scenario, note: str = "") -> _Draft:
    cells = _cells(rows)
    number = st.session_state[_DRAFT].number + 1 if _DRAFT in st.session_state else 0
    draft = st.session_state[_DRAFT] = _Draft(cells, cells, scenario.sites, number, note)
    return draft


def _as_table(cells: pd.DataFrame) -> SitesTable:
    """Rows by their place in the editor, less those with nothing in them yet."""
    texts = cells.astype(object).where(cells.notna(), "").astype(str).to_numpy()
    rows = {row: dict(zip(FIELDS, text, strict=True)) for row, text in enumerate(texts, 1)}
    return SitesTable(
        "Sites", {n: row for n, row in rows.items() if {*row.values()} - {"", "False"}}
    )


def _editor(scenario: Scenario, group: str) -> None:
    draft: _Draft | None = st.session_state.get(_DRAFT)
    if draft is None or draft.in_force != scenario.sites:
        draft = _begin(map(site_cells, scenario.sites), scenario)
    editor = f"sites-editor-{draft.number}-{group}"
    if editor not in st.session_state:
        # Streamlit forgets a widget's edits while another view is shown.
        draft.opening = draft.latest.reset_index(drop=True)
    columns = {
        key: (
            st.column_config.CheckboxColumn if key == "mainland" else st.column_config.TextColumn
        )(heading(key), help=field.meaning)
        for key, field in FIELDS.items()
    }
    draft.latest = st.data_editor(
        draft.opening,
        hide_index=True,
        column_config=columns,
        num_rows="dynamic",
        key=editor,
        column_order=("name", *_GROUPS[group]),
        placeholder="",
    )
    table = _as_table(draft.latest)
    with st.container():
        if draft.note:
            widgets.note(draft.note)
        if table == _as_table(_cells(map(site_cells, scenario.sites))):
            return
        try:
            edited = with_sites(scenario, table)
        except SitesError as problem:
            _show_faults(problem, table)
            return
    if edited != scenario:
        draft.in_force = edited.sites
        state.put_in_force(edited)
        st.rerun()


def _show_faults(problem: SitesError, table: SitesTable) -> None:
    lines = []
    for fault in problem.faults[:_MOST_FAULTS]:
        site = (table.rows[fault.row]["name"] or f"Row {fault.row}") if fault.row else ""
        place = ", ".join(filter(None, [site, fault.key and FIELDS[fault.key].label]))
        lines.append(f"{place or 'Sites'}: {fault.message}")
    widgets.error("\n".join([*lines, "Until then, the plan uses the last sites that were valid."]))
    if marked := {(fault.row, fault.key) for fault in problem.faults if fault.row and fault.key}:
        rows = {row: dict(table.rows[row]) for row, _ in sorted(marked)}
        for row, key in marked:
            rows[row][key] = f"⚠ {rows[row][key]}"
        shown = pd.DataFrame(rows.values()).replace({"mainland": {"True": "yes", "False": "no"}})
        paint = f"background-color: {style.faint(style.RED, 0.4)}"
        painted = shown.rename(columns=heading).style.map(lambda x: paint * str(x).startswith("⚠"))
        st.dataframe(painted, hide_index=True)
    with st.container(horizontal=True):
        if problem.can_rescale:
            rescale = partial(with_sites, table=table, rescale=True)
            st.button(
                "Rescale the shares to 100%", type="primary", on_click=_settle, args=(rescale,)
            )
        st.button("Discard these edits", on_click=_settle, args=(None,))


def _settle(edit: Callable[[Scenario], Scenario] | None) -> None:
    if edit:
        attempt("sites", edit)
    scenario = state.current().scenario
    _begin(map(site_cells, scenario.sites), scenario)


def _load_sites() -> None:
    if upload := st.session_state["sites-file"]:
        try:
            table = read_sites(upload.getvalue(), upload.name)
        except InputError as problem:
            refuse("sites", problem)
            return
        unused = f" Columns not used: {words.listed(table.ignored)}." if table.ignored else ""
        _begin(table.rows.values(), state.current().scenario, f"Read from {table.source}.{unused}")


def _whole_scenario(scenario: Scenario) -> None:
    widgets.heading("The whole scenario", "Its file holds the sites, the forecast and every lever.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name", scenario.name, **_sets("name"))
        st.date_input("Start date", **_start_date(scenario), width=170)
        widgets.download("Save", "my-scenario.toml", partial(to_toml, scenario))
        with st.popover("Load", icon=":material/upload:"):
            st.file_uploader("A scenario file", "toml", key="scenario-file", on_change=_load)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Notes", scenario.notes, **_sets("notes"))
        weeks = scenario.weeks_per_period
        st.number_input("Weeks in a period", 1, 52, weeks, width=170, **_sets("weeks_per_period"))
    show_outcome("scenario")


def _sets(key: str) -> dict[str, Any]:
    """What makes a widget set an input of the scenario."""
    name = state.input_key(f"scenario-{key}")
    done = _OTHER_PERIOD if key == "weeks_per_period" else ""
    if (scenario := state.current().scenario).events:
        if key == "weeks_per_period":
            done += " So are events: their dates and lengths have moved with it."
        elif key == "start" and scenario.start:
            done = KEEP_THEIR_DATES

    def put() -> None:
        attempt("scenario", lambda now: change(now, {key: st.session_state[name]}), done)

    return {"key": name, "on_change": put}


def _start_date(scenario: Scenario) -> dict[str, Any]:
    settings = _sets("start")
    # Only a box that begins empty can be emptied, so the date is put in through state.
    st.session_state.setdefault(settings["key"], scenario.start)
    return settings | {"value": None, "min_value": "1900-01-01", "max_value": "2200-12-31"}


def _load() -> None:
    if upload := st.session_state["scenario-file"]:
        read = partial(parse_scenario, upload.getvalue(), upload.name)
        attempt("scenario", lambda _: read(), f"Loaded {upload.name}.", loaded=True)
