"""Where a file's table of sites is, and which field each of its columns seems to hold."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from macsim import maxima
from macsim.errors import InputError
from macsim.language import joined, tr
from macsim.reading.sheets.cells import fold, is_blank, quote, quote_some
from macsim.reading.sheets.decoding import Sheet, read_sheets
from macsim.reading.sheets.header import HEADER_ROWS, Table, distinct_names, table_below
from macsim.reading.sites import vocabulary
from macsim.reading.sites.table import is_amount
from macsim.reading.sites.vocabulary import FIELDS

REQUIRED = tuple(key for key, field in FIELDS.items() if field.required)
# The margin is for totals, notes and rows that continue a site's.
_MOST_ROWS = 20 * maxima.SITES


@dataclass(frozen=True)
class Columns:
    """`roles` has a field's key or "" for each column. With `doubts`, they are only a guess."""

    table: Table
    roles: tuple[str, ...]
    doubts: tuple[str, ...]
    sheet: str
    code_page: str


def find_tables(data: bytes, source: str) -> list[Columns]:
    """Each sheet that could hold the sites, the likeliest first. Only headers can make it sure."""
    found = [(sheet, *_header_row(sheet)) for sheet in read_sheets(data, source)]
    found.sort(key=lambda each: each[2], reverse=True)
    whole = sum(known == len(REQUIRED) for *_, known in found)
    tables = [_columns(sheet, first) for sheet, first, _ in found[:whole]]
    for sheet, first, _ in found[whole:]:
        with suppress(InputError):
            tables.append(_columns(sheet, first))
    if len(tables) < 2 or whole == 1:
        # With none, the likeliest sheet says what it lacks.
        return tables or [_columns(*found[0][:2])]
    sheets = quote_some(each.sheet for each in tables)
    doubt = tr("The sites could be on any of the sheets {sheets}. Choose one.", sheets=sheets)
    tables.sort(key=_likeness, reverse=True)
    return [replace(each, doubts=(doubt, *each.doubts)) for each in tables]


def _likeness(columns: Columns) -> int:
    """How many required fields its headers name, and whether it has a mainland."""
    named = {*map(vocabulary.field_named, columns.table.header)}
    names = columns.table.cells[:, [role == "name" for role in columns.roles]].ravel()
    return len(named & {*REQUIRED}) + ("mainland" in {*named, *map(vocabulary.field_named, names)})


def _columns(sheet: Sheet, first: int) -> Columns:
    headers = sheet.cells[first - 1] if first else np.full(sheet.cells.shape[1], "", object)
    table = table_below(sheet, [*headers] if first else distinct_names(headers), first)
    is_used = (headers != "") | (table.cells != "").any(axis=0)
    names = tuple(compress(distinct_names(headers), is_used))
    table = Table(table.where, names, table.rows, table.cells[:, is_used])
    if len(table.header) < len(REQUIRED) or not table.any_cell(is_amount, table.header).any():
        remedy = tr("Give a row for each site, with its name, places and residents.")
        raise InputError.at(table.where, tr("has no table of sites."), remedy)
    if len(table.rows) > _MOST_ROWS:
        raise too_many(table.where, len(table.rows))
    roles, doubts = _match(table)
    if any(map(vocabulary.in_thousands, sheet.cells[: max(first - 1, 0)].ravel().tolist())):
        doubts.append(tr("The title speaks of thousands, but figures are taken as they stand."))
    return Columns(table, tuple(roles), tuple(doubts), sheet.name, sheet.code_page)


def too_many(source: str, sites: int) -> InputError:
    remedy = tr("Give at most {most}.", most=maxima.SITES)
    return InputError.at(source, tr("has {number} sites.", number=sites), remedy)


def role_faults(roles: Sequence[str]) -> list[str]:
    missing = [tr(FIELDS[key].label) for key in REQUIRED if key not in roles]
    twice = [tr(field.label) for key, field in FIELDS.items() if roles.count(key) > 1]
    faults = [tr("Choose a column for {fields}.", fields=missing)] if missing else []
    return faults + [tr("Choose only one column for {field}.", field=label) for label in twice]


def _header_row(sheet: Sheet) -> tuple[int, int]:
    """The index of the first row below the header, and how many required fields that names."""
    top = sheet.cells[:HEADER_ROWS]
    known = [len({*map(vocabulary.field_named, filter(None, row))} & {*REQUIRED}) for row in top]
    if max(known) > 1:
        return known.index(max(known)) + 1, max(known)
    first = next((at for at, row in enumerate(top) if sum(map(is_amount, row)) > 1), None)
    if first is None:
        return 0, -1
    headers = [at for at in range(first) if (top[at] != "").sum() > 1]
    return (headers[-1] + 1 if headers else 0), 0


def _match(table: Table) -> tuple[list[str], list[str]]:
    columns = [[text for text in cells if not is_blank(text)] for cells in table.cells.T]
    roles = [_sure_role(name, cells) for name, cells in zip(table.header, columns, strict=True)]
    doubts, unknown = [], []
    for at, (name, cells) in enumerate(zip(table.header, columns, strict=True)):
        counts_up = len(cells) > 2 and cells == [str(number + 1) for number in range(len(cells))]
        if roles[at] or not cells or (counts_up and len(name) <= 3):  # As "No." numbers the rows.
            continue
        guess = vocabulary.field_guessed(name)
        if any(map(is_amount, cells)) and vocabulary.has_other_unit(name):
            doubt = tr("{column} seems to be in another unit.", column=quote(name))
            doubts.append(joined(doubt, tr("Figures are not converted.")))
            continue
        if "mainland" not in roles and {*map(fold, cells)} <= vocabulary.YES | vocabulary.NO:
            guess = guess or "mainland"
        elif not any(map(is_amount, cells)):
            guess = guess if "name" in roles else "name"
            if not guess or guess in roles:
                continue
        unknown.append(name)
        roles[at] = "" if guess in roles else guess
    if unknown:
        doubts.insert(0, tr("It isn't certain what is under {names}.", names=quote_some(unknown)))
    return roles, doubts + role_faults(roles)


def _sure_role(name: str, cells: list[str]) -> str:
    key = vocabulary.field_named(name)
    # Elsewhere than in the template, departures with no sign of a percentage may be people.
    if key == "departure_percent" and fold(name) != fold(FIELDS[key].label):
        is_rate = vocabulary.says_percent(name) or not cells or any("%" in text for text in cells)
        return key if is_rate else ""
    return key
