"""What a new start inherits from the plan in force: building under way, events, old residents."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from math import ceil

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import joined, tr, trn
from macsim.reading.sheets.cells import parse_number
from macsim.reading.sites import SitesTable
from macsim.reports.kit import event_words
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.past.provenance import residents_note
from macsim.scenario.editing import shifted
from macsim.scenario.names import shown_name
from macsim.scenario.schema import Event, Scenario
from macsim.scenario.schema.events import episodes
from macsim.ui import state, widgets
from macsim.ui.data.fitting import DAY_FIRST
from macsim.ui.data.site_draft import Cells, RowId, draft
from macsim.ui.number_boxes import number_box

# Places being built, and the day on which they open.
Works = tuple[int, dt.date | None]


def _name(scenario: Scenario, cells: Mapping[str, str]) -> str:
    return shown_name(scenario, cells["name"])


def _ordered(scenario: Scenario, cells: Cells, start: dt.date) -> Works:
    places, period = (parse_number(cells[key]) for key in ("pending_places", "pending_opens"))
    if not 0 < places <= maxima.PEOPLE:
        return 0, None
    if not 2 <= period <= 2 * maxima.PERIODS:
        return int(places), None
    weeks = (period - 1) * scenario.weeks_per_period
    return int(places), (scenario.start or start) + dt.timedelta(weeks=weeks)


def building(scenario: Scenario, start: dt.date) -> dict[RowId, Works]:
    """Ask what is being built. Orders of the plan in force keep their opening days."""
    rows, works, due = draft().rows(scenario), {}, []
    for row, cells in rows.items():
        places, opens = works[row] = _ordered(scenario, cells, start)
        if opens and opens <= start:
            due.append(
                trn(
                    "{count} place at {site} on {date}",
                    "{count} places at {site} on {date}",
                    places,
                    site=_name(scenario, cells),
                    date=opens,
                )
            )
            works[row] = (0, None)
    with st.container():
        if due:
            widgets.warning(
                tr("Due to open by now: {orders}. If so, count them under Places.", orders=due)
            )
    with st.expander(tr("Building under way"), any(places for places, _ in works.values())):
        for row, (places, opens) in works.items():
            name, key = _name(scenario, rows[row]), repr((row, places, opens))
            left, right = st.columns(2, width=620)
            with left:
                being_built = number_box(
                    for_markdown(tr("{site}, being built", site=name)),
                    0,
                    maxima.PEOPLE,
                    places,
                    key=widgets.key_for("works", key),
                    persist_state="session",
                )
            opening = right.date_input(
                for_markdown(tr("{site}, opens on", site=name)),
                opens,
                "1900-01-01",
                "2300-12-31",
                widgets.key_for("works-open", key),
                format=DAY_FIRST,
                persist_state="session",
            )
            works[row] = (being_built, opening)
        widgets.note(
            tr("The plan uses new places from the first period that begins once they are open.")
        )
    return works


def sites_from(scenario: Scenario, start: dt.date, works: dict[RowId, Works]) -> SitesTable:
    """The draft's sites, with opening days counted in periods from the new start."""
    table, rows = draft().table(scenario), {}
    for (number, cells), (places, opens) in zip(table.rows.items(), works.values(), strict=True):
        period = ""
        if places:
            if not opens or opens <= start:
                raise InputError(
                    tr(
                        "Building under way: give {site} an opening day after {date}, "
                        "or count its new places under Places.",
                        site=_name(scenario, cells),
                        date=start,
                    )
                )
            period = str(1 + ceil((opens - start).days / (7 * scenario.weeks_per_period)))
        rows[number] = {**cells, "pending_places": str(places), "pending_opens": period}
    return replace(table, rows=rows)


def events(scenario: Scenario, start: dt.date) -> list[Event]:
    """Ask which events to keep. Returns them, counted from the new start."""
    later = round((start - (scenario.start or start)).days / (7 * scenario.weeks_per_period))
    kept, gone = [], []
    for index, episode in enumerate(episodes(scenario.events)):
        title, moved = event_words.title(scenario, episode), shifted(episode, later)
        if not moved or moved[0]["period"] >= scenario.periods:
            gone.append(tr("“{title}”", title=title))
            continue
        begun = episode[0].period <= later
        timing = event_words.timing(scenario, episode[0])
        label = joined(
            tr("Keep the event “{title}”, {timing}.", title=title, timing=timing),
            tr("It has begun, so your figures may include it already.") if begun else None,
        )
        key = widgets.key_for("keep-event", repr((index, episode, scenario.start, begun)))
        if st.checkbox(for_markdown(label), not begun, key, persist_state="session"):
            kept += [Event(**each) for each in moved]
    if gone:
        widgets.note(tr("Left out, since outside the new plan's dates: {events}.", events=gone))
    return kept


def old_residents(scenario: Scenario, start: dt.date) -> str:
    """A sentence on residents that nobody has entered for this start, or nothing."""
    rows = draft().rows(scenario)
    untouched = [x for row, x in rows.items() if "population" not in draft().edits.get(row, {})]
    for earlier in (*state.presets().values(), scenario):
        then = {(site.name, str(site.population)) for site in earlier.sites}
        same = [_name(scenario, x) for x in untouched if (x["name"], x["population"]) in then]
        if same and earlier.start and earlier.start != start:
            return residents_note(earlier.start, same if len(same) < len(rows) else ())
    return ""
