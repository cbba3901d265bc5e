"""The network as a table: to edit, to download as a template and to upload."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from math import fsum, isnan

import numpy as np

from macsim import limits
from macsim.arrivals.fit import rounded_parts
from macsim.errors import InputError
from macsim.reading.sheets.cells import fold, is_blank, parse_counts, parse_number, quote
from macsim.reading.sheets.header import read_table
from macsim.scenario.editing import change
from macsim.scenario.inputs import INPUTS, keys_of
from macsim.scenario.schema import Scenario, Site
from macsim.scenario.schema.checks import name_key
from macsim.scenario.validation import Fault, ScenarioError

FIELDS = {key: INPUTS[f"sites.{key}"] for key in keys_of("sites")}
_REQUIRED = ("name", "capacity", "population")
_KEYS = {fold(text): key for key, field in FIELDS.items() for text in (key, field.label)}
_KEYS |= {"island": "name", "shares": "share", "lat": "latitude", "lon": "longitude"}
YES = {"yes", "y", "true", "1", "x", "ναι", "αληθεσ", "si", "vero", "oui", "vrai", "ja", "wahr"}
_NO = {"", "no", "n", "false", "0", "οχι", "ψευδεσ", "falso", "non", "faux", "nein", "falsch"}
_SHARE_DECIMALS = 4
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class CellFault:
    """`row` is None for a fault of a whole column, and `key` is "" for one of the whole table."""

    row: int | None
    key: str
    message: str

    def __str__(self) -> str:
        place = [f"row {self.row}"] * bool(self.row)
        place += [f"column '{FIELDS[self.key].label}'"] if self.key else []
        return f"{', '.join(place) or 'sites'}: {self.message}"


class SitesError(InputError):
    """Faults in the table. `can_rescale` says that the only one is the sum of the shares."""

    def __init__(self, source: str, faults: Sequence[CellFault], can_rescale: bool = False) -> None:
        self.faults, self.can_rescale = tuple(faults), can_rescale
        super().__init__("\n".join(f"{source}: {fault}" for fault in faults[:8]))


@dataclass(frozen=True)
class SitesTable:
    """Text as typed, by row number and then by key."""

    source: str
    rows: Mapping[int, Mapping[str, str]]
    ignored: tuple[str, ...] = ()


def heading(key: str) -> str:
    field = FIELDS[key]
    return f"{field.label} (periods)" if field.unit == "periods" else field.label


def site_cells(site: Site) -> dict[str, str]:
    """A site as a row of text that reads back the same."""
    cells = {
        key: "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
        for key, value in site.model_dump().items()
    }
    return cells | {
        "mainland": "yes" if site.mainland else "no",
        "share": f"{100 * site.share:.12g}%",
        "departure_percent": f"{site.departure_percent:.12g}%",
    }


def _key_of(header: str) -> str:
    """A unit may follow in brackets, but only the field's own: weeks are not periods."""
    name, _, unit = header.partition("(")
    key = _KEYS.get(fold(name))
    return key if key and fold(unit) in ("", fold(FIELDS[key].unit)) else header


def read_sites(data: bytes, source: str) -> SitesTable:
    """The cells of an uploaded table, for `with_sites` to check."""
    table = read_table(data, source, _key_of, _REQUIRED)
    if len(table.rows) > limits.SITES:
        raise InputError(f"{source}: has {len(table.rows):,} sites. Give at most {limits.SITES}.")
    ignored = tuple(name for name in table.header if name and name not in FIELDS)
    for name in ignored:
        unused = [word for word, key in _KEYS.items() if key not in table.header]
        if nearest := get_close_matches(fold(name.partition("(")[0]), unused, n=1, cutoff=0.8):
            raise InputError(
                f"{source}: column {quote(name)} is not known. "
                f"Did you mean '{heading(_KEYS[nearest[0]])}'?"
            )
    rows = {}
    for number, cells in zip(table.rows.tolist(), table.cells, strict=True):
        row = {key: text for key, text in zip(table.header, cells, strict=True) if key in FIELDS}
        if row["name"].startswith("'") and row["name"][1:].startswith(_FORMULA_STARTS):
            row["name"] = row["name"][1:]
        rows[number] = row
    return SitesTable(table.where, rows, ignored)


def with_sites(scenario: Scenario, table: SitesTable) -> Scenario:
    """The scenario with these sites."""
    sites: list[dict[str, object]] = [{} for _ in table.rows]
    faults = []
    for key in FIELDS:
        texts = [row.get(key, "").strip() for row in table.rows.values()]
        for site, row, text, value in zip(sites, table.rows, texts, _read(key, texts), strict=True):
            if isinstance(value, _Unreadable):
                faults.append(CellFault(row, key, f"is {quote(text)}. {value.remedy}"))
            elif value is not None:
                site[key] = value
            elif FIELDS[key].required:
                faults.append(CellFault(row, key, "is empty. Fill it in."))
    faults += _blank_departures(scenario, table, sites)
    if faults:
        raise SitesError(table.source, sorted(faults, key=lambda fault: fault.row or 0))
    shares = np.array([site.get("share", 0) for site in sites], float)
    scalable = bool(shares.sum() > 0 and shares.min() >= 0)
    try:
        edited = change(scenario, {"sites": sites, "events": None})
    except ScenarioError as error:
        faults = [_locate(fault, list(table.rows), fsum(shares)) for fault in error.faults]
        only_sum = [fault.path for fault in error.faults] == [("sites", "share")]
        raise SitesError(table.source, faults, only_sum and scalable) from None
    return _with_events_of(scenario, edited, table)


def _blank_departures(
    scenario: Scenario, table: SitesTable, sites: list[dict[str, object]]
) -> list[CellFault]:
    """A blank may pass for 0% only where nobody leaves any site."""
    key = "departure_percent"
    blank = [n for n, row in table.rows.items() if key in row and is_blank(row[key].strip())]
    rates = [site[key] for site in sites if key in site]
    if not any(rates or [site.departure_percent for site in scenario.sites]):
        return []
    message = "is empty. Give the share of residents who leave, or 0% if nobody does."
    return [CellFault(row, key, message) for row in blank]


def shares_that_fit(table: SitesTable, kept: Collection[int]) -> dict[int, str]:
    """New shares for the rows that are not `kept`, in proportion, so that all add up to 100%."""
    texts = [row.get("share", "").strip() for row in table.rows.values()]
    shares = {}
    for row, text, value in zip(table.rows, texts, _read("share", texts), strict=True):
        if value is not None and not (isinstance(value, float) and value >= 0):
            raise InputError(f"The share {quote(text)} is not a percentage. Mend it first.")
        shares[row] = value or 0.0
    room = round(1 - fsum(shares[row] for row in kept), 9)
    others = {row: share for row, share in shares.items() if row not in kept and share}
    if room < 0 or (room and not others):
        raise InputError("No other site has a share that could make up 100%. Give one a share.")
    if not others:
        return {}
    parts = np.array(list(others.values()))
    reached = np.minimum(np.round(np.cumsum(parts) / parts.sum() * room, _SHARE_DECIMALS), room)
    reached[-1] = room
    fitted = np.diff(reached, prepend=0)
    return {row: f"{100 * share:.9g}%" for row, share in zip(others, fitted, strict=True)}


def _new_names(old: Sequence[Site], new: Sequence[Site]) -> dict[str, str]:
    """A site was renamed if its name has gone, and just one new name has all of its figures."""
    before, after = ({name_key(site.name): site for site in sites} for sites in (old, new))
    renamed = {}
    for gone in before.keys() - after.keys():
        heirs = [
            after[key].name
            for key in after.keys() - before.keys()
            if site_cells(after[key]) == site_cells(before[gone]) | {"name": after[key].name}
        ]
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
    named = f"the event {quote(event.name)}" if event.name else "an event"
    rows = [row for row, site in zip(table.rows, edited.sites, strict=True) if event.touches(site)]
    remedy = "or first edit the event on What if."
    if not rows:
        gone = f"{named} happens at {quote(event.site or '')}, which is not among them."
        fault = CellFault(None, "", f"{gone} Keep that site, {remedy}")
    elif key == "places_lost":
        few = f"is fewer than the site loses during {named}."
        fault = CellFault(rows[0], "capacity", f"{few} Raise it, {remedy}")
    else:
        fault = CellFault(None, "", f"{named} could no longer happen: {message}")
    raise SitesError(table.source, [fault])


def with_shares(scenario: Scenario, shares: Mapping[str, float]) -> Scenario:
    """The scenario with a history's shares, which must cover each of its islands."""
    by_name = {name_key(name): share for name, share in shares.items()}
    for site in scenario.sites:
        if not site.mainland and name_key(site.name) not in by_name:
            remedy = "Give the sites the same names in both."
            raise InputError(f"The history has no counts for {quote(site.name)}. {remedy}")
    parts = np.array([0 if s.mainland else by_name[name_key(s.name)] for s in scenario.sites])
    if not parts.any():
        raise InputError("Nobody arrived at these islands in the window. Choose other dates.")
    sites = [
        site.model_dump() | {"share": share}
        for site, share in zip(scenario.sites, rounded_parts(parts), strict=True)
    ]
    return change(scenario, {"sites": sites})


@dataclass(frozen=True)
class _Unreadable:
    remedy: str


def _read(key: str, texts: list[str]) -> list[object]:
    """A column's values: None where blank."""
    kind = FIELDS[key].kind
    if kind == "text":
        return [text or None for text in texts]
    if kind == "true or false":
        return [
            fold(text) in YES if fold(text) in YES | _NO else _Unreadable("Write yes or no.")
            for text in texts
        ]
    if kind == "whole number":
        numbers = parse_counts(np.array(texts, object)).tolist()
    else:
        numbers = [parse_number(text.rstrip("%° "), ".,") for text in texts]
    bare = [x for x, text in zip(numbers, texts, strict=True) if "%" not in text and not isnan(x)]
    values: list[object] = []
    for number, text in zip(numbers, texts, strict=True):
        if is_blank(text):
            values.append(None)
        elif isnan(number) or (kind == "whole number" and number % 1):
            values.append(_Unreadable(f"Make it a {kind}."))
        elif key == "share":
            # Shares add up to 1 or to 100, so their sum tells which is meant.
            in_percent = "%" in text or sum(bare) > 2
            values.append(float(f"{number / 100:.12g}") if in_percent else number)
        elif key == "departure_percent" and "%" not in text and 0 < number < 1:
            doubt = f"Write {number * 100:g}% or {number:g}%, whichever is meant."
            values.append(_Unreadable(doubt))
        else:
            values.append(int(number) if kind == "whole number" else number)
    return values


def _locate(fault: Fault, rows: list[int], shares: float) -> CellFault:
    row = next((rows[part] for part in fault.path if isinstance(part, int)), None)
    key = next((str(part) for part in fault.path if part in FIELDS), "")
    if fault.path == ("sites", "share"):
        return CellFault(None, key, f"adds up to {shares * 100:.6g}%. Make it add up to 100%.")
    return CellFault(row, key, fault.message.replace("Set mainland = true on", "Tick Mainland for"))
