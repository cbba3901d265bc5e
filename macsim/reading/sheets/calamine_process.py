"""Turn a workbook on standard input into JSON on standard output.

For each sheet: its distinct texts, each cell's position among them, and its number of rows.

This is a script, run in a process of its own. Calamine lays a sheet out in full, so two cells in
opposite corners of a tiny file ask for gigabytes, and a failed allocation aborts the process.
"""

import gc
import io
import json
import sys
from collections import defaultdict
from contextlib import suppress
from itertools import chain, count

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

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


def _convert(cells_left: int, most_columns: int) -> None:
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells_left -= (last_row + 1) * (last_column + 1)
        if cells_left < 0 or last_column >= most_columns:
            sys.exit(TOO_LARGE)
        rows = sheet.to_python(skip_empty_area=False)
        distinct: defaultdict[object, int] = defaultdict(count().__next__)
        codes = [*map(distinct.__getitem__, chain.from_iterable(rows))]
        if codes:
            sheets[about.name] = ([*map(_text, distinct)], codes, len(rows))
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    _cap_memory()
    gc.disable()  # Half a million rows would set it off again and again.
    _convert(*map(int, sys.argv[1:]))
