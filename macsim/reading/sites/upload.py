"""An uploaded file as a table of sites, without the rows that are totals of others."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from macsim import maxima
from macsim.errors import InputError
from macsim.language import joined, marktr, tr
from macsim.reading.sheets.arrays import Floats
from macsim.reading.sheets.cells import fold, is_blank, is_total, name_rows, parse_counts, unguarded
from macsim.reading.sheets.marks import ERROR, UNCALCULATED
from macsim.reading.sites.columns import Columns, find_tables, role_faults, too_many
from macsim.reading.sites.table import CellFault, SitesError, SitesTable, amount, is_amount
from macsim.reading.sites.vocabulary import YES, field_named, is_only_a_total

Rows = Mapping[int, Mapping[str, str]]

_MOST_ROUNDING = 0.02
_SHOWS = marktr("shows {error}. Mend it.")


def read_sites(data: bytes, source: str) -> SitesTable:
    """The cells of an uploaded table, for `with_sites` to check, if its columns leave no doubt."""
    columns = find_tables(data, source)[0]
    if columns.doubts:
        raise InputError.at(columns.table.where, *columns.doubts)
    return sites_in(columns, columns.roles)


def sites_in(columns: Columns, roles: Sequence[str]) -> SitesTable:
    """`roles` has a field's key for each column, or "" to leave it out."""
    if problems := role_faults(roles):
        raise InputError(joined(*problems, separator="\n"))
    table = columns.table.without_notes(columns.table.any_cell(is_amount, columns.table.header))
    rows, notes = {}, []
    for number, cells in zip(table.rows.tolist(), table.cells, strict=True):
        rows[number] = {key: text for key, text in zip(roles, cells, strict=True) if key}
        rows[number]["name"] = unguarded(rows[number]["name"])
    if columns.code_page:
        read = tr("Its letters were read as {encoding}.", encoding=tr(columns.code_page))
        notes.append(joined(read, tr("If names look wrong, save it as UTF-8.")))
    if continued := _continuations(rows):
        rows = {number: row for number, row in rows.items() if number not in continued}
        named = name_rows(continued)
        notes.append(tr("Left out, as adding nothing in the columns used: {rows}.", rows=named))
    # The margin is for totals.
    for number in _total_rows(rows) if 0 < len(rows) <= 2 * maxima.SITES else ():
        row, name = str(number), rows.pop(number)["name"][:60]
        note = tr("Row {row}, '{name}', is a total and was left out.", row=row, name=name)
        notes.append(note if name else tr("Row {row} is a total and was left out.", row=row))
    if not 1 <= len(rows) <= maxima.SITES:
        raise too_many(table.where, len(rows))
    if faults := _error_cells(rows):
        raise SitesError(table.where, faults)
    likely = [row for row in rows.values() if field_named(row["name"]) == "mainland"]
    if "mainland" not in roles and len(likely) == 1:
        likely[0]["mainland"] = "yes"
        notes.append(tr("'{site}' is taken to be the mainland.", site=likely[0]["name"][:60]))
    ignored = tuple(name for name, key in zip(table.header, roles, strict=True) if not key)
    return SitesTable(table.where, rows, ignored, tuple(notes))


def _continuations(rows: Rows) -> list[int]:
    """Rows that only carry on a column that is not used. They may give their site's name again."""
    found, site = [], ""
    for number, row in rows.items():
        given = {key for key, text in row.items() if not is_blank(text)}
        if not given or (given == {"name"} and row["name"] == site):
            found.append(number)
        else:
            site = row["name"]
    return found


def _error_cells(rows: Rows) -> list[CellFault]:
    unsaved = tr("is a formula with no value. Open the file in a spreadsheet, and save it again.")
    return [
        CellFault(row, key, unsaved if text == UNCALCULATED else tr(_SHOWS, error=text[:20]))
        for row, cells in rows.items()
        for key, text in cells.items()
        if ERROR.fullmatch(text)
    ]


def _total_rows(rows: Rows) -> list[int]:
    """A row that is marked or named as the mainland is never one."""
    names, marks = ([row.get(key, "") for row in rows.values()] for key in ("name", "mainland"))
    marked = np.array([fold(mark) in YES for mark in marks])
    mainland = marked if marked.any() else np.array([field_named(x) == "mainland" for x in names])
    figures = np.array([(row["capacity"], row["population"]) for row in rows.values()], object)
    counts = np.column_stack([*map(parse_counts, figures.T)])
    shares = np.array([amount(row.get("share", "")) for row in rows.values()])
    is_site = mainland | [not is_only_a_total(name) for name in names]

    def is_sum(row: int) -> bool:
        others = np.flatnonzero(is_site & (np.arange(len(names)) != row))
        share, without = shares[row], np.nansum(shares[others])
        # Shares add up to 1 or to 100, and a row that they need for it is a site.
        is_whole = [np.isclose(x, [1, 100], rtol=1e-4).any() for x in (without + share, without)]
        if share > 0 and is_whole == [True, False]:
            return False
        # It could be the total of all others, of all islands, or of a run just above or below.
        at = int((others < row).sum())
        runs = [others[min(at, end) : max(at, end)] for end in range(len(others) + 1)]
        tried = (others, others[~mainland[others]], *runs)
        groups = [x for x in tried if len(x) > 1 and _adds_up(counts[row], counts[x])]
        if is_total(names[row]):
            return not marks[row] or bool(groups)
        if not np.isnan(share):
            gaps = (abs(np.nansum(shares[parts]) - share) for parts in groups)
            return bool(share > 0) and any(gap <= _MOST_ROUNDING * share for gap in gaps)
        # Unless another row could be the mainland, this one may be.
        if not mainland.any() and (shares[others] > 0).all():
            return False
        # Among a few rows a chance match is likely, so it takes a second sign.
        has_sign = without > 0 and mainland.any() and not marks[row]
        return any(has_sign or len(parts) == len(others) for parts in groups)

    # From the smallest up, so that subtotals are gone before their total is tried.
    for row in np.argsort(counts[:, 0], kind="stable").tolist():
        if is_site[row] and not mainland[row] and is_sum(row):
            is_site[row] = False
    return [*compress(rows, ~is_site)]


def _adds_up(total: Floats, parts: Floats) -> bool:
    """A figure that ends in zeros may have been rounded to them."""
    gap = abs(np.nansum(parts, axis=0) - total)
    if not (total[0] > 0 and (gap <= _MOST_ROUNDING * total).all()):
        return False
    figures = np.vstack([total, parts])
    units = 10.0 ** sum((figures % unit == 0) & (figures > 0) for unit in (10, 100, 1000))
    return bool((gap <= np.sum(units, axis=0) / 2).all())
