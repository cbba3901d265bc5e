"""The table inside a sheet: its header, and the rows below that are not tags or repeats."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macsim.errors import InputError
from macsim.language import choice, tr
from macsim.reading.sheets.arrays import Floats, Ints, Mask, Texts, each
from macsim.reading.sheets.cells import fold, is_number, name_rows, parse_figures, quote, quote_some
from macsim.reading.sheets.decoding import Sheet, read_sheets

# How far down a sheet the header may stand.
HEADER_ROWS = 100
_SPLIT_NUMBER = re.compile(r"(^|,)\d{1,3},\d{3},")


@dataclass(frozen=True)
class Table:
    """`cells` by [row, column], with each row's number in the file in `rows`."""

    where: str
    header: tuple[str, ...]
    rows: Ints
    cells: Texts

    @property
    def names(self) -> list[str]:
        return [name for name in self.header if name]

    def column(self, name: str) -> Texts:
        return self.cells[:, self.header.index(name)]

    def columns(self, names: Sequence[str]) -> Texts:
        return self.cells[:, [*map(self.header.index, names)]]

    def figures(self, names: Sequence[str], decimal_marks: str = "") -> Floats:
        """By [row, column], and NaN where a cell holds none."""
        columns = [parse_figures(self.column(name), decimal_marks) for name in names]
        return np.reshape(columns, (len(names), len(self.rows))).T

    def only(self, keep: Mask) -> "Table":
        return self if keep.all() else replace(self, rows=self.rows[keep], cells=self.cells[keep])

    def sample(self, rows: int) -> "Table":
        """About so many of the first rows, and as many again from all over."""
        position = np.arange(len(self.rows))
        return self.only((position < rows) | (position % (len(self.rows) // rows + 1) == 0))

    def any_cell(self, test: Callable[[str], bool], names: Sequence[str]) -> Mask:
        return np.asarray(each(self.columns(names), test).any(axis=1))

    def without_notes(self, has_figure: Mask) -> "Table":
        """Less the lone cells below the last row that has a figure."""
        is_above = np.arange(len(self.rows)) <= np.flatnonzero(has_figure)[-1]
        return self.only(is_above | ((self.cells != "").sum(axis=1) > 1))

    def refuse(self, name: str, wrong: Mask, remedy: str) -> None:
        """Raises `InputError` if any of a column's cells is wrong."""
        if wrong.any():
            first, rows = self.column(name)[wrong][0], name_rows(self.rows[wrong])
            text = quote(first) if first else "a blank"
            raise InputError.at(self.where, f"{name} can't be used in {rows}: {text}. {remedy}.")


def distinct_names(headers: Iterable[str]) -> list[str]:
    """Blank and repeated headers are numbered. That is in English, for layouts, until retold."""
    names: list[str] = []
    with choice.using(choice.ENGLISH):
        for number, header in enumerate(headers, 1):
            name = header or tr("Column {number}", number=str(number))
            repeat = tr("{name} (column {number})", name=name, number=str(number))
            names.append(repeat if name in names else name)
    return names


def table_below(sheet: Sheet, header: Sequence[str], first: int) -> Table:
    """The rows from index `first`, less empty ones, # tags and comments, and repeated headers."""
    cells = sheet.cells[first:]
    filled = cells != ""
    leading = cells[np.arange(len(cells)), filled.argmax(axis=1)]
    keep = filled.any(axis=1)
    if first:
        keep &= (cells != sheet.cells[first - 1]).any(axis=1)
    for row in np.flatnonzero(each(leading, lambda text: text.startswith("#"))):
        keep[row] &= any(map(is_number, cells[row]))
    table = Table(sheet.where, tuple(header), np.arange(len(cells)) + first + 1, cells).only(keep)
    # An unquoted 1,250 in a comma-separated file spills into a column with no header.
    width = max(index for index, name in enumerate(header) if name) + 1
    wide = table.only((table.cells[:, width:] != "").any(axis=1))
    spilt = each(wide.cells[:, width:], is_number).any(axis=1)
    if not sheet.name:
        spilt |= np.array([_SPLIT_NUMBER.search(",".join(row)) for row in wide.cells], bool)
    if spilt.any():
        rows = name_rows(wide.rows[spilt])
        fault = tr("there is a cell beyond the last header in {rows}.", rows=rows)
        split = tr("Or, if a number such as 1,250 was split at its comma, write it as 1250.")
        raise InputError.at(table.where, fault, tr("Give that column a header."), split)
    return table


def read_table(data: bytes, source: str, required: Sequence[str]) -> Table:
    """A table with known headers, on any sheet, without its notes. Its headers are folded."""
    found, missing = [], list(required)
    for sheet in read_sheets(data, source):
        for index, row in enumerate(sheet.cells[:HEADER_ROWS]):
            header = [fold(text) if text else "" for text in row]
            absent = [key for key in required if key not in header]
            missing = min(missing, absent, key=len)
            if not absent:
                found.append(table_below(sheet, header, index + 1))
                break
    if not found:
        remedy = f"It needs a header row with {quote_some(required)}."
        raise InputError.at(source, f"has no column named {quote_some(missing)}.", remedy)
    if len(found) > 1:
        raise InputError(f"{source}: {len(found)} sheets hold such a table. Keep only one.")
    table = found[0]
    if twice := [key for key in table.names if table.header.count(key) > 1]:
        raise InputError(f"{table.where}: two columns are named {quote(twice[0])}. Keep only one.")
    if not (has_figure := table.any_cell(is_number, required)).any():
        raise InputError(f"{table.where}: has no figures below its header. Fill in the rows.")
    return table.without_notes(has_figure)
