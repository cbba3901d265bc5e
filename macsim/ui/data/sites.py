"""The Sites view: the network in boxes, and the whole scenario as a file."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from macsim.errors import InputError
from macsim.language import joined, marktr, retell, tr, trn
from macsim.language.choice import ENGLISH, using
from macsim.reading.sheets.decoding import FILE_TYPES
from macsim.reading.sites import FIELDS, SitesError, SitesTable, heading, site_cells, with_sites
from macsim.reports.exports.files import csv_bytes
from macsim.reports.past.provenance import redated, with_residents_noted
from macsim.scenario.editing import change
from macsim.scenario.emergency_places import total_held
from macsim.scenario.files import open_bytes, to_toml
from macsim.scenario.names import scenario_name, scenario_notes
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.ui import state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.changes import KEEP_THEIR_DATES, attempt, confirm, refuse, show_outcome
from macsim.ui.data import discard, site_boxes, site_columns
from macsim.ui.data.fitting import DAY_FIRST
from macsim.ui.data.site_draft import RowId, draft
from macsim.ui.number_boxes import number_box, number_in

_UPLOADS = "sites-uploads"
_CAUTIONS = "scenario-file-cautions"
# All the columns at once would not fit a laptop's screen.
_GROUPS = {
    marktr("People"): site_boxes.PEOPLE,
    marktr("Building and map"): tuple(
        key for key in FIELDS if key not in ("name", site_boxes.EMERGENCY, *site_boxes.PEOPLE)
    ),
}


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    places, residents = (
        sum(getattr(site, key) for site in scenario.sites) for key in ("capacity", "population")
    )
    widgets.lead(
        trn(
            "{count} island and the mainland have {places} places and {residents} residents.",
            "{count} islands and the mainland have {places} places and {residents} residents.",
            len(scenario.sites) - 1,
            places=places,
            residents=residents,
        )
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        group = widgets.views(list(_GROUPS), "sites-columns")
        reminder = st.container()
    keys = _GROUPS[group]
    shown = site_boxes.with_emergency(scenario, keys) if keys == site_boxes.PEOPLE else keys
    site_boxes.draw(scenario, shown, _remove)
    pending = draft().is_pending(scenario)
    with st.container(horizontal=True):
        # Never disabled: a click on it may be what ends the typing.
        clicked = st.button(
            tr("Apply the edits"), "apply-sites", type="primary" if pending else "secondary"
        )
        if clicked and _apply(tr("The plan now uses these sites.")):
            st.rerun()
        if site_boxes.add_form(scenario):
            if not pending:
                _apply(tr("The site is added, and the other shares have made room."))
            st.rerun()
        # A new key closes it once a file is in.
        key = f"sites-upload-{st.session_state.get(_UPLOADS, 0)}"
        with st.popover(tr("Upload sites"), icon=":material/upload:", key=key):
            label = tr("A CSV or Excel table, with a row for each site")
            st.file_uploader(
                label, FILE_TYPES, key="sites-file", on_change=while_drawn(_load_sites)
            )
        template = partial(csv_bytes, _template(scenario))
        widgets.download(tr("These sites as a template (CSV)"), "sites.csv", template)
    with st.container():
        if pending:
            waiting = tr("Edits not applied yet")
            reminder.markdown(f":orange-background[:material/edit: {waiting}]")
            _not_applied(scenario)
    show_outcome("sites")
    site_columns.draw(_take)
    _whole_scenario(scenario)


def _template(scenario: Scenario) -> pd.DataFrame:
    with using(ENGLISH):
        return pd.DataFrame(map(site_cells, scenario.sites)).rename(columns=heading)


def _not_applied(scenario: Scenario) -> None:
    table = draft().table(scenario)
    try:
        with_sites(scenario, table)
    except SitesError as problem:
        site_boxes.show_faults(problem, table)
    widgets.warning(tr("The plan doesn't use your edits until you apply them."))
    st.button(tr("Discard these edits"), on_click=draft().clear)


def _apply(done: str) -> bool:
    """A faulty draft stays as it is, and the view shows its faults."""
    scenario = state.current().scenario
    try:
        edited = with_sites(scenario, draft().table(scenario))
    except SitesError:
        return False
    state.put_sites_in_force(with_residents_noted(scenario, edited))
    draft().clear()
    confirm("sites", done)
    return True


def _remove(row: RowId) -> None:
    scenario = state.current().scenario
    alone, name = not draft().is_pending(scenario), draft().names(scenario).get(row)
    if site_boxes.remove(row) and alone:
        _apply(
            tr(
                "{site} is removed, and its arrivals go to the other sites. Undo brings it back.",
                site=name,
            )
        )


def _load_sites() -> None:
    if not (upload := st.session_state["sites-file"]):
        return
    st.session_state[_UPLOADS] = st.session_state.get(_UPLOADS, 0) + 1
    site_columns.read(upload.getvalue(), upload.name, _take)


def _take(table: SitesTable) -> None:
    said = [tr("Read from {file}.", file=table.source), *table.notes]
    if table.ignored:
        said.append(tr("Columns not used: {columns}.", columns=table.ignored))
    if not any("departure_percent" in cells for cells in table.rows.values()):
        said.append(tr("The file gives no departures, so the plan's are filled in: check them."))
    scenario = state.current().scenario
    if total_held(scenario) and not any(site_boxes.EMERGENCY in x for x in table.rows.values()):
        said.append(
            tr("The file gives no emergency places, so sites of the same name keep theirs.")
        )
    draft().replace_all(scenario, table)
    confirm("sites", done := joined(*said))
    _apply(done)


def _whole_scenario(scenario: Scenario) -> None:
    widgets.heading(
        tr("The whole scenario"), tr("Its file holds the sites, the forecast and every lever.")
    )
    with st.container(horizontal=True):
        widgets.download(
            tr("Save the scenario (TOML)"), "my-scenario.toml", partial(to_toml, scenario)
        )
        with st.popover(tr("Load a scenario"), icon=":material/upload:"):
            st.file_uploader(
                tr("A scenario file"), "toml", key="scenario-file", on_change=while_drawn(_load)
            )
        discard.button("scenario")
    with st.expander(tr("Name, notes and dates")):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(tr("Name"), scenario_name(scenario), **_sets("name"))
            st.date_input(tr("Start date"), **_start_date(scenario), format=DAY_FIRST, width=170)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(tr("Notes"), scenario_notes(scenario), **_sets("notes"))
            weeks = scenario.weeks_per_period
            number_box(
                tr("Weeks in a period"), 1, 52, weeks, width=170, **_sets("weeks_per_period")
            )
        widgets.note(
            tr("To move the date along with the residents and arrivals, use Start from today.")
        )
    show_outcome("scenario")
    for caution in st.session_state.pop(_CAUTIONS, ()):
        widgets.warning(retell(caution))


def _consequences(scenario: Scenario, key: str) -> str:
    if key == "weeks_per_period":
        return joined(
            tr(
                "Changed. Arrivals, departures, the budget, boats and delays are all given by the "
                "period: check each of them."
            ),
            tr("So are events: their dates and lengths have moved with it.")
            if scenario.events
            else "",
        )
    return tr(KEEP_THEIR_DATES) if key == "start" and scenario.start and scenario.events else ""


def _sets(key: str) -> dict[str, Any]:
    """What makes a widget set an input of the scenario."""
    name = state.input_key(f"scenario-{key}")
    done = _consequences(state.current().scenario, key)

    def put() -> None:
        try:
            values: dict[str, Any] = {
                key: number_in(name) if key == "weeks_per_period" else st.session_state[name]
            }
        except InputError:
            return  # The box says why.
        if key == "start" and values[key]:
            values["name"] = redated(state.current().scenario.name, values[key])
        attempt("scenario", partial(change, values=values), done)

    return {"key": name, "on_change": while_drawn(put)}


def _start_date(scenario: Scenario) -> dict[str, Any]:
    settings = _sets("start")
    # Only a box that begins empty can be emptied, so the date is put in through state.
    st.session_state.setdefault(settings["key"], scenario.start)
    return settings | {"value": None, "min_value": "1900-01-01", "max_value": "2200-12-31"}


def _load() -> None:
    if upload := st.session_state["scenario-file"]:
        try:
            scenario, cautions = open_bytes(upload.getvalue(), upload.name)
        except InputError as problem:
            refuse("scenario", problem)
            return
        st.session_state[_CAUTIONS] = cautions
        _replace_with(scenario, tr("Loaded {file}.", file=upload.name))


def _replace_with(scenario: Scenario, done: str) -> None:
    draft().clear()
    site_columns.forget()
    attempt("scenario", lambda _: scenario, done, loaded=True)
