"""Places and residents, pasted from a spreadsheet with or without its header row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from macsim import maxima
from macsim.errors import InputError
from macsim.language import formats, joined, tr, typed
from macsim.reading.sheets.arrays import Texts, each
from macsim.reading.sheets.cells import is_number, is_total, quote
from macsim.reading.sheets.decoding import read_sheets
from macsim.reading.sites.table import read_column
from macsim.reading.sites.vocabulary import field_named, site_named
from macsim.scenario.schema.checks import name_key

_COUNTS = ("capacity", "population", "emergency_places")
# Between commas, 3,800 is one number as easily as two.
_SPLIT_NUMBER = re.compile(r"(?<![\d.])\d{1,3},\d{3}(?!\d)")


@dataclass(frozen=True)
class Pasted:
    """`counts` has a count for each column, by the name as pasted. A blank cell gives None.

    `keys` are the columns' fields, or None if no header says: then the user must.
    """

    counts: dict[str, tuple[int | None, ...]]
    keys: tuple[str, ...] | None
    left_out: tuple[str, ...]


def read_pasted(text: str, sites: Sequence[str]) -> Pasted:
    cells = _cells(text)
    names = _name_column(cells, sites)
    numbers = each(cells, is_number)
    numbers[:, names] = False
    is_data = numbers.any(axis=1) | each(cells[:, names], lambda name: site_named(name, sites))
    if not numbers.any():
        raise _misshapen(tr("What you pasted has no figures in columns of their own."))
    above = [row for row in cells[: is_data.argmax()] if (row != "").sum() > 1]
    header = list(above[-1]) if above else [""] * cells.shape[1]
    figures = [int(column) for column in np.flatnonzero(numbers.any(axis=0)) if column > names]
    columns, keys = _columns(header, figures)
    unused = [header[at] for at in figures if at not in columns and header[at]]
    left_out = [tr("the column {name}", name=quote(name)) for name in unused]
    rows: dict[str, Texts] = {}
    for row in cells[is_data]:
        name = row[names]
        if not name or (is_total(name) and not site_named(name, sites)):
            named = tr("the row {name}", name=quote(name))
            left_out.append(named if name else tr("a row with no name"))
        elif name_key(name) in map(name_key, rows):
            fault = tr("What you pasted has {site} twice.", site=quote(name))
            raise InputError(joined(fault, tr("Keep one row for each site.")))
        else:
            rows[name] = row
    if not rows:
        raise _misshapen(tr("What you pasted names no site."))
    read = [_counts({name: row[at] for name, row in rows.items()}) for at in columns]
    return Pasted(dict(zip(rows, zip(*read, strict=True), strict=True)), keys, tuple(left_out))


def _misshapen(fault: str) -> InputError:
    remedy = tr("Copy three columns from a spreadsheet: the site, its places and its residents.")
    return InputError(joined(fault, remedy))


def _counts(column: dict[str, str]) -> Iterator[int | None]:
    """A language with a decimal comma is held to its own marks. Otherwise the column tells."""
    counts = read_column("capacity", [*column.values()])
    for (name, text), count in zip(column.items(), counts, strict=True):
        figure = text if formats.has_decimal_comma() and is_number(text) else str(count)
        try:
            yield None if count is None else int(typed.read_number(figure, 0, maxima.PEOPLE))
        except InputError as remedy:
            fault = tr("What you pasted has {text} for {site}.", text=quote(text), site=quote(name))
            raise InputError(joined(fault, str(remedy))) from None


def _cells(text: str) -> Texts:
    (sheet,) = read_sheets(text.encode(errors="replace"), tr("What you pasted"))
    cells: Texts = sheet.cells[(sheet.cells != "").any(axis=1)]
    # The margin is for titles, totals and notes.
    if len(cells) > 2 * maxima.SITES:
        fault = tr("What you pasted has {number} rows.", number=len(cells))
        raise InputError(joined(fault, tr("Give at most {most} sites.", most=maxima.SITES)))
    split = _SPLIT_NUMBER.search(re.sub(r'"[^"]*"', "", text))
    if split and not any(split[0] in cell for cell in map(str, cells.flat)):
        fault = tr("What you pasted has '{text}', which could be one number or two.", text=split[0])
        remedy = tr("Copy from a spreadsheet, or put semicolons between the columns.")
        raise InputError(joined(fault, remedy))
    return cells


def _name_column(cells: Texts, sites: Sequence[str]) -> int:
    """The one that names most sites, or else the one with most words."""

    def merit(column: int) -> tuple[int, int]:
        texts = [text for text in cells[:, column] if text]
        known = sum(bool(site_named(text, sites)) for text in texts)
        return known, sum(not is_number(text) for text in texts)

    best = max(range(cells.shape[1]), key=merit)
    if not any(merit(best)) or any(field_named(text) in _COUNTS for text in cells[:, best]):
        raise _misshapen(tr("What you pasted names no site."))
    return best


def _columns(header: list[str], figures: list[int]) -> tuple[list[int], tuple[str, ...] | None]:
    known = {at: key for at, key in enumerate(map(field_named, header)) if key in _COUNTS}
    if len(set(known.values())) < len(known):
        raise InputError(tr("What you pasted has two columns for the same figure. Keep only one."))
    if known:
        return list(known), tuple(known.values())
    if not 1 <= len(figures) <= 2:
        found = tr("What you pasted has {n} columns of figures after the names.", n=len(figures))
        raise _misshapen(joined(found, tr("None is headed Places or Residents.")))
    return figures, None
