"""Turn a workbook on standard input into texts and their positions on standard output.

A line of JSON gives each sheet's distinct texts and its shape. Then come C ints: for each cell in
turn, its position among its sheet's texts.

This is a script, run in a process of its own. Calamine lays a sheet out in full, so two cells in
opposite corners of a tiny file ask for gigabytes, and a failed allocation aborts the process.
"""

import gc
import io
import json
import os
import sys
from array import array
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import chain, count
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from macsim.reading.sheets.marks import PERCENT, Marks, ods, xls, xlsx

TOO_LARGE = 3
_MEMORY_BYTES = 2**30


def _text(cell: object) -> str:
    if not isinstance(cell, int | float):
        return str(cell)
    # A fourth decimal keeps 1.125 from being read as 1,125.
    text = f"{cell:.15g}"
    return f"{text}0" if text[-4:-3] == "." else text


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the upload on disk.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))


def _marks(data: bytes, names: list[str]) -> Marks:
    if not data.startswith(b"PK"):
        return xls.marks(data, names)
    archive = ZipFile(io.BytesIO(data))
    return ods.marks(archive) if "content.xml" in archive.namelist() else xlsx.marks(archive)


def _convert(cells_left: int, most_columns: int) -> None:
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    # On another core, while calamine reads.
    marks = ThreadPoolExecutor(1).submit(lambda names: [*_marks(data, names)], book.sheet_names)

    def spend(cells: int, width: int) -> None:
        nonlocal cells_left
        cells_left -= cells
        if cells_left < 0 or width > most_columns:
            sys.exit(TOO_LARGE)

    grids: dict[str, list[list[Any]]] = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            spend((last_row + 1) * (last_column + 1), last_column + 1)
            grids[about.name] = sheet.to_python(skip_empty_area=False)
    for name, row, column, mark in marks.result():
        if (rows := grids.get(name)) is None:
            continue
        height, width = len(rows), len(rows[0]) if rows else 0
        if mark == PERCENT:
            if row < height and column < width and type(rows[row][column]) in (int, float):
                rows[row][column] = f"{_text(100 * rows[row][column])}%"
            continue
        # Calamine's range leaves out cells that have no value.
        if row >= height or column >= width:
            wider = max(width, column + 1)
            spend(max(height, row + 1) * wider - height * width, wider)
            for cells in rows if wider > width else ():
                cells.extend([""] * (wider - width))
            rows.extend([""] * wider for _ in range(height, row + 1))
        rows[row][column] = mark
    sheets, codes = {}, array("i")
    for name, rows in grids.items():
        distinct: defaultdict[object, int] = defaultdict(count().__next__)
        codes.fromlist([*map(distinct.__getitem__, chain.from_iterable(rows))])
        if distinct:
            sheets[name] = ([*map(_text, distinct)], len(rows), len(rows[0]))
    sys.stdout.buffer.write(f"{json.dumps(sheets)}\n".encode() + codes.tobytes())
    sys.stdout.buffer.flush()
    # Freeing millions of cells one by one would take a tenth of the time.
    os._exit(0)


if __name__ == "__main__":
    _cap_memory()
    gc.disable()  # Half a million rows would set it off again and again.
    _convert(*map(int, sys.argv[1:]))
