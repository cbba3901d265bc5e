"""Edits to the sites that are not yet in force."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import mode

import streamlit as st

from macsim.errors import InputError
from macsim.language import tr
from macsim.language.choice import current
from macsim.reading.sheets.cells import quote
from macsim.reading.sites import FIELDS, SitesTable, shares_that_fit, site_cells, with_sites
from macsim.scenario.names import site_names
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.checks import name_key
from macsim.ui.data.site_numbers import REFUSED
from macsim.ui.typed_boxes import say_emptied

# A site in force goes by its name there, and a new one by a number.
RowId = str | int
Cells = dict[str, str]

_DRAFT = "sites-draft"


@dataclass
class Draft:
    """Only the edits are held, over the sites in force, so they outlive any change to those.

    `version` rises when cells change other than in their own boxes, which must then start afresh.
    """

    edits: dict[RowId, Cells] = field(default_factory=dict)
    removed: set[RowId] = field(default_factory=set)
    typed_shares: set[RowId] = field(default_factory=set)
    version: int = 0
    times_cleared: int = 0
    language: str = ""

    def rows(self, scenario: Scenario) -> dict[RowId, Cells]:
        rows: dict[RowId, Cells] = {site.name: site_cells(site) for site in scenario.sites}
        rows |= {row: dict.fromkeys(FIELDS, "") for row in self.edits if isinstance(row, int)}
        return {
            row: cells | self.edits.get(row, {})
            for row, cells in rows.items()
            if row not in self.removed
        }

    def names(self, scenario: Scenario) -> dict[RowId, str]:
        """As they are shown. The cells keep the scenario's own, whatever the language."""
        shown = site_names(scenario)
        return {
            row: shown[cells["name"]] if cells["name"] == row else cells["name"]
            for row, cells in self.rows(scenario).items()
        }

    def table(self, scenario: Scenario) -> SitesTable:
        return SitesTable(tr("Sites"), dict(enumerate(self.rows(scenario).values(), 1)))

    def is_pending(self, scenario: Scenario) -> bool:
        return self.rows(scenario) != Draft().rows(scenario)

    def type_in(self, row: RowId, key: str, text: str) -> None:
        self.edits.setdefault(row, {})[key] = text
        if key == "share":
            self.typed_shares.add(row)

    def fill(self, cells: Mapping[RowId, Cells]) -> None:
        for row, own in cells.items():
            self.edits.setdefault(row, {}).update(own)
        self.version += 1

    def fit_shares(self, scenario: Scenario, kept: set[RowId]) -> None:
        """The `kept` shares stay, and the others make room."""
        ids = dict(enumerate(self.rows(scenario), 1))
        shares = shares_that_fit(self.table(scenario), [n for n, row in ids.items() if row in kept])
        self.fill({ids[number]: {"share": share} for number, share in shares.items()})
        self.typed_shares &= kept

    def add(self, scenario: Scenario, cells: Cells) -> None:
        """Raises `InputError`, and changes nothing, if the new site is at fault."""
        taken = [*(x["name"] for x in self.rows(scenario).values()), *self.names(scenario).values()]
        if name_key(cells["name"]) in map(name_key, taken):
            raise InputError(
                tr("There is a site named {name}. Choose another name.", name=quote(cells["name"]))
            )
        if not cells["share"]:
            raise InputError(
                tr("Share of arrivals: is empty. Give it, or 0% if nobody lands there.")
            )
        # Tried on the sites in force, so that faults elsewhere in the draft don't hold it up.
        trial = Draft({0: cells}, {x.name for x in scenario.sites if not x.mainland})
        other = next(site for site in scenario.sites if not site.mainland)
        trial.edits[1] = site_cells(other) | {"name": f"Not {cells['name'][:99]}", "share": "100%"}
        try:
            trial.fit_shares(scenario, {0})
        except InputError:
            raise InputError(
                tr(
                    "Share of arrivals: make it a percentage from 0 to 100, such as {example}.",
                    example=12.5,
                )
            ) from None
        with_sites(scenario.model_copy(update={"events": ()}), trial.table(scenario))
        row = 1 + max((each for each in self.edits if isinstance(each, int)), default=0)
        self.edits[row] = cells
        try:
            self.fit_shares(scenario, {row})
        except InputError:
            del self.edits[row]
            raise
        self.typed_shares.add(row)

    def remove(self, scenario: Scenario, row: RowId) -> None:
        """Its share goes to the others, in proportion."""
        self.removed.add(row)
        try:
            self.fit_shares(scenario, set())
        except InputError:
            self.removed.discard(row)
            raise

    def put_back(self, scenario: Scenario, row: RowId) -> None:
        self.removed.discard(row)
        self.fit_shares(scenario, {row})

    def replace_all(self, scenario: Scenario, table: SitesTable) -> None:
        """With an uploaded table. Without their columns, departures and emergency places stay."""
        self.clear()
        self.removed = {site.name for site in scenario.sites}
        rates = {name_key(x.name): site_cells(x)["departure_percent"] for x in scenario.sites}
        beds = {name_key(x.name): site_cells(x)["emergency_places"] for x in scenario.sites}
        for row, cells in table.rows.items():
            rate = rates.get(name_key(cells["name"]), usual_departures(Draft().rows(scenario)))
            held = beds.get(name_key(cells["name"]), "")
            self.edits[row] = {"departure_percent": rate, "emergency_places": held, **cells}

    def clear(self) -> None:
        self.edits, self.removed, self.typed_shares = {}, set(), set()
        self.times_cleared += 1
        self.version += 1

    def follow_language(self) -> None:
        """What the last language refused is emptied: in this one it might look like a number."""
        if self.language == current().code:
            return
        self.language = current().code
        for cells in self.edits.values():
            for key, text in cells.items():
                if text.startswith(REFUSED):
                    say_emptied(text.removeprefix(REFUSED))
                    cells[key] = ""


def usual_departures(rows: Mapping[RowId, Cells]) -> str:
    return mode(cells["departure_percent"] for cells in rows.values())


def draft() -> Draft:
    """One for the session, shared by Data and Start from today."""
    found: Draft = st.session_state.setdefault(_DRAFT, Draft())
    found.follow_language()
    return found
