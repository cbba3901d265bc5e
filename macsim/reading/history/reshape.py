"""Any frame as one long table, so that the rest sees dates running down."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from macsim import maxima
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.reading.history.layout import Area, Frame, Layout
from macsim.reading.sheets.arrays import Texts, each
from macsim.reading.sheets.cells import is_figure, name_rows, quote, quote_some
from macsim.reading.sheets.decoding import Sheet
from macsim.reading.sheets.header import Table, distinct_names, table_below
from macsim.reading.sheets.times import year_in

# Names for what the file leaves unnamed. Layouts keep them in English.
SHEET, TITLE, FIGURES = marktr("Sheet's name"), marktr("Title's year"), marktr("Figures")
HEADER_ROW, NO_LABEL = "Header row", marktr("Not given")
# Stacked sheets number their rows from multiples of this, so that a row still tells its sheet.
ROWS_APART = maxima.TABLE_CELLS + 1


def shown(name: str) -> str:
    """A column or a label as the user reads it: translated, if the name is one that we gave."""
    if found := re.fullmatch(r"(.+) \(column (\d+)\)", name):
        return tr("{name} (column {number})", name=shown(found[1]), number=found[2])
    if found := re.fullmatch(rf"(Column|{HEADER_ROW}) (\d+)", name):
        text = marktr("Column {number}") if found[1] == "Column" else marktr("Header row {number}")
        return tr(text, number=found[2])
    return tr(name) if name in (SHEET, TITLE, FIGURES, NO_LABEL) else name


def quoted(*names: str) -> str:
    """The first few distinct columns or labels."""
    return quote_some(map(shown, names))


def column_names(sheet: Sheet, area: Area) -> list[str]:
    """A column takes its lowest header, and is numbered if it has none or shares one."""
    rows = sheet.cells[[row - 1 for row in area.header]]
    names = [next(filter(None, column[::-1]), "") for column in rows.T]
    width = max([area.width, *(index + 1 for index, name in enumerate(names) if name)])
    return distinct_names(names[:width]) + names[width:]


def dated_title(sheet: Sheet, area: Area) -> tuple[int, str] | None:
    """The nearest line above a table that names a year, with its row."""
    for row in range(min(area.header, default=1) - 1, 0, -1):
        texts = [*filter(None, sheet.cells[row - 1])]
        if len(texts) > 1:
            break
        if texts and year_in(texts[0]):
            return row, texts[0]
    return None


def filled_down(cells: Texts) -> Texts:
    """A merged cell holds its text in its first row alone."""
    return np.asarray(pd.Series(cells, dtype=object).mask(cells == "").ffill().fillna(""), object)


def _melted(sheet: Sheet, area: Area, table: Table, frame: Frame) -> Table:
    names = table.names
    headers = sheet.cells[[row - 1 for row in area.header], : len(names)]
    left = (frame.across_from or 1) - 1
    labels = [at for at, name in enumerate(names) if at < left or name in frame.kept_down]
    headers[:, labels] = ""
    across = np.flatnonzero((headers != "").any(axis=0)).tolist()
    body = table.cells[:, across]
    has_figure = each(body, is_figure).any(axis=1)
    # Notes and keys stand in rows of their own.
    table = table.only(has_figure | ((body != "").sum(axis=1) > 1))
    wide = pd.DataFrame(table.cells[:, : len(names)], index=table.rows, dtype=object)
    long = wide.melt(labels, across, "column", FIGURES, ignore_index=False)
    position = long.pop("column").to_numpy(int)
    for number, texts in enumerate(headers, 1):
        # Only a header with another under it can be merged over several columns.
        spread = filled_down(texts) if number < len(headers) else texts
        long.insert(len(labels) + number - 1, f"{HEADER_ROW} {number}", spread[position])
    header = (*(names[index] for index in labels), *long.columns[len(labels) :])
    return Table(table.where, header, long.index.to_numpy(), long.to_numpy(object))


def _table(sheets: Sequence[Sheet], area: Area, frame: Frame) -> Table:
    sheet = next((one for one in sheets if one.name == area.sheet), None)
    if sheet is None:
        cause = tr("It has no sheet {name}.", name=quote(area.sheet))
        raise misfit(sheets[0].source, cause if area.sheet else tr("It is not a text file."))
    sheet, first = replace(sheet, cells=sheet.cells[: area.last]), max(area.header, default=0)
    if first >= len(sheet.cells) or (frame.across_from or 0) > sheet.cells.shape[1]:
        raise misfit(sheet.where, tr("There are no figures below row {row}.", row=str(first)))
    table = table_below(sheet, column_names(sheet, area), first)
    if frame.titled and (sheet.cells[first:] == sheet.cells[first - 1]).all(axis=1).any():
        raise misfit(sheet.where, tr("Another table has come below row {row}.", row=str(first)))
    table = _melted(sheet, area, table, frame) if frame.across_from else table
    if not frame.titled:
        return table
    if not (title := dated_title(sheet, area)):
        raise misfit(sheet.where, tr("No title above row {row} names a year.", row=str(first)))
    cells = np.insert(table.cells, 0, title[1], axis=1)
    return replace(table, header=(TITLE, *table.header), cells=cells)


def misfit(where: str, cause: str) -> InputError:
    remedy = tr("Read it afresh, without a layout.")
    return InputError.at(where, tr("doesn't fit the layout."), cause, remedy)


def reshape(sheets: Sequence[Sheet], frame: Frame) -> Table:
    tables = [_table(sheets, area, frame) for area in frame.areas]
    if len(tables) == 1:
        return tables[0]
    names = max((table.names for table in tables), key=len)
    parts: list[pd.DataFrame] = []
    for area, table in zip(frame.areas, tables, strict=True):
        # Headers may name their sheet's year, and then only their order tells them apart.
        own = table.names if {*table.names} <= {*names} else names
        if len(own) != len(table.names):
            raise misfit(table.where, tr("Its number of columns is not that of the other sheets."))
        rows = table.rows + len(parts) * ROWS_APART
        part = pd.DataFrame(table.cells[:, : len(own)], rows, own, dtype=object)
        parts.append(part.reindex(columns=names, fill_value="").assign(**{SHEET: area.sheet}))
    stacked = pd.concat(parts)
    return Table(sheets[0].source, (*names, SHEET), stacked.index.to_numpy(), stacked.to_numpy())


def check_fit(sheets: Sequence[Sheet], table: Table, layout: Layout) -> None:
    """For a layout that was made from another file."""
    frame, wanted = layout.frame, {*layout.columns}
    areas = {area.sheet: area for area in frame.areas}
    first, is_stacked = frame.areas[0], len(frame.areas) > 1
    for sheet in sheets if is_stacked else ():
        if not (area := areas.get(sheet.name)):
            could_join = len(sheet.cells) > max(first.header, default=0)
            could_join &= sheet.name not in frame.sheets_left_out
            if could_join and {*column_names(sheet, first)} & wanted:
                raise misfit(table.where, tr("The sheet {name} is new.", name=quote(sheet.name)))
        elif area.header and not frame.across_from:
            lost = sorted(wanted - {*column_names(sheet, area), SHEET, TITLE})
            if lost and not any(sheet.cells[np.subtract(area.header, 1), area.width - 1 :].flat):
                raise misfit(sheet.where, tr("It has no column {names}.", names=quoted(*lost)))
    where, row = table.where, name_rows(first.header or [1])
    named = {*layout.written_once, *(layout.indented or ()), *(x.column for x in layout.splits)}
    if lost := sorted((wanted | named) - {*table.names}):
        raise misfit(where, tr("In {row} there is no column {name}.", row=row, name=quoted(*lost)))
    if new := sorted({*table.names} - wanted):
        raise misfit(where, tr("In {row} there is a new {names}.", row=row, names=quoted(*new)))


def with_blanks_filled(table: Table, columns: Sequence[str], indented: Sequence[str] = ()) -> Table:
    cells = table.cells.copy() if columns or indented else table.cells
    for name in columns:
        cells[:, table.header.index(name)] = filled_down(table.column(name))
    if indented:
        cells[:, table.header.index(indented[0])] = table.columns(indented).sum(axis=1)
    return replace(table, cells=cells)
