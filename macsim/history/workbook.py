"""Turn a workbook on standard input into JSON on standard output: each sheet's rows as CSV.

This is a script, run in a process of its own. Calamine lays a sheet out in full, so two cells in
opposite corners of a tiny file ask for gigabytes, and a failed allocation aborts the process.
"""

import csv
import gc
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

TOO_LARGE = 3
_MEMORY_BYTES = 2**30


def _text(cell: object) -> object:
    if isinstance(cell, float):
        if cell.is_integer():
            return int(cell)
        # A fourth decimal keeps 1.125 from being read as 1,125.
        text = f"{cell:.15g}"
        return f"{text}0" if text[-4:-3] == "." else text
    return cell


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the upload on disk.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))


def _convert(cells_left: int) -> None:
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells_left -= (last_row + 1) * (last_column + 1)
        if cells_left < 0:
            sys.exit(TOO_LARGE)
        text = io.StringIO()
        csv.writer(text).writerows(map(_text, row) for row in sheet.to_python(False))
        sheets[about.name] = text.getvalue()
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    _cap_memory()
    gc.disable()  # Half a million rows would set it off again and again.
    _convert(int(sys.argv[1]))
