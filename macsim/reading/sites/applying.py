"""Putting a table of sites, or shares of arrivals that add up to 100%, into a scenario."""

from collections.abc import Collection, Mapping, Sequence
from math import fsum

import numpy as np

from macsim.arrivals.fit import rounded_parts
from macsim.errors import InputError
from macsim.language import joined, tr
from macsim.reading.sheets.cells import is_blank, quote
from macsim.reading.sites.table import CellFault, SitesError, SitesTable, read_field, site_cells
from macsim.reading.sites.vocabulary import FIELDS, site_named
from macsim.scenario.editing import change
from macsim.scenario.names import every_name, shown_name, site_name
from macsim.scenario.schema import Scenario, Site
from macsim.scenario.schema.checks import name_key
from macsim.scenario.validation import Fault, ScenarioError

_SHARE_DECIMALS = 4


def with_sites(scenario: Scenario, table: SitesTable) -> Scenario:
    """The scenario with these sites."""
    by_row: dict[int, dict[str, object]] = {row: {} for row in table.rows}
    sites, faults = [*by_row.values()], []
    for key in FIELDS:
        for row, text, value in read_field(table, key):
            if isinstance(value, InputError):
                message = joined(tr("is {given}.", given=quote(text)), str(value))
                faults.append(CellFault(row, key, message))
            elif value is not None:
                by_row[row][key] = value
            elif FIELDS[key].required:
                faults.append(CellFault(row, key, tr("is empty. Fill it in.")))
    # Blank departures may pass for 0% only where nobody leaves any site.
    key = "departure_percent"
    if any([x[key] for x in sites if key in x] or [x.departure_percent for x in scenario.sites]):
        blank = [n for n, row in table.rows.items() if key in row and is_blank(row[key].strip())]
        message = tr("is empty. Give the share of residents who leave, or 0% if nobody does.")
        faults += [CellFault(row, key, message) for row in blank]
    if faults:
        raise SitesError(table.source, sorted(faults, key=lambda fault: fault.row or 0))
    shares = np.array([site.get("share", 0) for site in sites], float)
    scalable = bool(shares.sum() > 0 and shares.min() >= 0)
    try:
        edited = change(scenario, {"sites": sites, "events": None})
    except ScenarioError as error:
        faults = [_locate(fault, by_row, fsum(shares)) for fault in error.faults]
        only_sum = [fault.path for fault in error.faults] == [("sites", "share")]
        raise SitesError(table.source, faults, only_sum and scalable) from None
    return _with_events_of(scenario, edited, table)


def _new_names(old: Sequence[Site], new: Sequence[Site]) -> dict[str, str]:
    """A site was renamed if its name has gone, and a new one translates it or has its figures."""
    before, after = ({name_key(site.name): site for site in sites} for sites in (old, new))
    renamed = {}
    come = [after[key] for key in after.keys() - before.keys()]
    for gone in before.keys() - after.keys():
        figures = site_cells(before[gone])
        heirs = [site.name for site in come if site_cells(site) == figures | {"name": site.name}]
        heirs = [site.name for site in come if site.name in every_name(before[gone])] or heirs
        if len(heirs) == 1:
            renamed[gone] = heirs[0]
    return renamed


def _with_events_of(old: Scenario, edited: Scenario, table: SitesTable) -> Scenario:
    renamed = _new_names(old.sites, edited.sites)
    events = [
        event.model_copy(update={"site": renamed.get(name_key(event.site or ""), event.site)})
        for event in old.events
    ]
    try:
        return change(edited, {"events": events})
    except ScenarioError as error:
        (_, index, key), message = error.faults[0].path, error.faults[0].message
    event = events[int(index)]
    name = quote(event.name) if event.name else str(int(index) + 1)
    rows = [row for row, site in zip(table.rows, edited.sites, strict=True) if event.touches(site)]
    if not rows:
        at = quote(shown_name(old, str(event.site)))
        gone = tr("the event {name} happens at {at}, which is not among them.", name=name, at=at)
        remedy = tr("Keep that site, or first edit the event on What if.")
        fault = CellFault(None, "", joined(gone, remedy))
    elif key == "places_lost":
        few = tr("is fewer than the site loses during the event {name}.", name=name)
        remedy = tr("Raise it, or first edit the event on What if.")
        fault = CellFault(rows[0], "capacity", joined(few, remedy))
    else:
        cause = tr("the event {name} could no longer happen: {fault}", name=name, fault=message)
        fault = CellFault(None, "", cause)
    raise SitesError(table.source, [fault])


def _locate(fault: Fault, sites: Mapping[int, Mapping[str, object]], shares: float) -> CellFault:
    row = next(([*sites][part] for part in fault.path if isinstance(part, int)), None)
    key = next((str(part) for part in fault.path if part in FIELDS), "")
    if fault.path == ("prices", "emergency_night"):
        need = tr("need the price of an emergency night.")
        remedy = tr("Enter it under Money in the sidebar, or empty this column.")
        return CellFault(None, "emergency_places", joined(need, remedy))
    if fault.path == ("sites", "share"):
        total = tr("adds up to {total}%. Make it add up to 100%.", total=round(100 * shares, 4))
        return CellFault(None, key, total)
    if fault.path == ("sites",) and not any(site.get("mainland") for site in sites.values()):
        return CellFault(None, key, tr("there is no mainland. Tick Mainland for one site."))
    return CellFault(row, key, fault.message)


def shares_that_fit(table: SitesTable, kept: Collection[int]) -> dict[int, str]:
    """New shares for the rows that are not `kept`, in proportion, so that all add up to 100%."""
    shares = {}
    for row, text, value in read_field(table, "share"):
        if value is not None and not (isinstance(value, float) and value >= 0):
            fault = tr("The share {text} is not a percentage. Mend it first.", text=quote(text))
            raise InputError(fault)
        shares[row] = value or 0.0
    room = round(1 - fsum(shares[row] for row in kept), 9)
    others = {row: share for row, share in shares.items() if row not in kept and share}
    if room < 0 or (room and not others):
        raise InputError(tr("No other site has a share that could make up 100%. Give one a share."))
    fitted = rounded_parts(np.array([*others.values()]), room, _SHARE_DECIMALS) if others else ()
    return {row: f"{100 * share:.9g}%" for row, share in zip(others, fitted, strict=True)}


def with_shares(scenario: Scenario, shares: Mapping[str, float]) -> Scenario:
    """The scenario with a history's shares, which must cover each of its islands."""
    parts = np.zeros(len(scenario.sites))
    for at, site in enumerate(scenario.sites):
        found = [key for name in every_name(site) if (key := site_named(name, list(shares)))]
        if not (found or site.mainland):
            fault = tr("The history has no counts for {site}.", site=quote(site_name(site)))
            raise InputError(joined(fault, tr("Give the sites the same names in both.")))
        parts[at] = 0 if site.mainland else shares[found[0]]
    if not parts.any():
        raise InputError(tr("Nobody arrived at these islands in the window. Choose other dates."))
    fitted = zip(scenario.sites, rounded_parts(parts), strict=True)
    sites = [site.model_dump() | {"share": share} for site, share in fitted]
    return change(scenario, {"sites": sites})
