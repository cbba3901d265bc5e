"""The marks of an xls workbook: [MS-XLS] records inside an [MS-CFB] container."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from struct import unpack_from

from olefile import OleFileIO

from macsim.reading.sheets.marks import PERCENT, UNCALCULATED, Marks, is_percent

_FORMULA, _END, _SHEET, _NUMBERS, _STYLE = 0x06, 0x0A, 0x85, 0xBD, 0xE0
_NUMBER, _FLAG_OR_ERROR, _SHORT_NUMBER, _FORMAT, _BEGIN = 0x203, 0x205, 0x27E, 0x41E, 0x809
_RESULT_ERROR, _RESULT_EMPTY = 2, 3
_EXCEL_97 = b"\x00\x06"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def marks(data: bytes, names: Sequence[str]) -> Marks:
    """`names` are all the workbook's sheets, in order."""
    container = OleFileIO(BytesIO(data))
    stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    formats, styles, starts = {}, [], []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            start, is_wide = (5, body[4] & 1) if stream[4:6] == _EXCEL_97 else (3, False)
            code = body[start:].decode("utf-16-le" if is_wide else "latin-1", "replace")
            formats[unpack_from("<H", body)[0]] = code
        elif kind == _STYLE:
            styles.append(unpack_from("<H", body, 2)[0])
        elif kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
    percents = {index for index, style in enumerate(styles) if is_percent(style, formats)}
    for name, start in zip(names, starts, strict=True):
        yield from _sheet_marks(name, _records(stream, start), percents)


def _sheet_marks(name: str, records: Iterator[tuple[int, bytes]], percents: set[int]) -> Marks:
    empty, calculated = [], False
    for kind, body in records:
        if kind not in (_FORMULA, _NUMBERS, _NUMBER, _SHORT_NUMBER, _FLAG_OR_ERROR):
            continue
        row, column, style = unpack_from("<3H", body)
        result = body[6] if kind == _FORMULA and body[12:14] == b"\xff\xff" else None
        calculated |= kind == _FORMULA and result != _RESULT_EMPTY
        if kind == _NUMBERS:
            for step, at in enumerate(range(4, len(body) - 2, 6)):
                if unpack_from("<H", body, at)[0] in percents:
                    yield name, row, column + step, PERCENT
        elif result == _RESULT_ERROR or (kind == _FLAG_OR_ERROR and body[7]):
            yield name, row, column, _ERRORS.get(body[8 if result else 6], "#VALUE!")
        elif result == _RESULT_EMPTY:
            empty.append((name, row, column, UNCALCULATED))
        elif style in percents:
            yield name, row, column, PERCENT
    # Programs that can't calculate store an empty text for every formula.
    if not calculated:
        yield from empty


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the sheet that begins here, without its charts."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<2H", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if not depth:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
