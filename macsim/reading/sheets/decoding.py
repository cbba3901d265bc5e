"""The one reader of uploaded tables: bytes in, grids of trimmed text out, all in memory."""

import codecs
import csv
import io
import json
import os
import re
import subprocess
import sys
import unicodedata
import zipfile
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np

from macsim import maxima
from macsim.errors import InputError
from macsim.language import tr
from macsim.reading.sheets import calamine_process
from macsim.reading.sheets.arrays import Texts
from macsim.reading.sheets.code_pages import CODE_PAGES, likeliest
from macsim.scenario.files import check_size

FILE_TYPES = ("csv", "tsv", "txt", "xlsx", "xls", "ods")
_WORKBOOK_SECONDS, _SAMPLE_LINES = 60, 300
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKS = dict.fromkeys((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32")
_MARKS |= dict.fromkeys((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_NUMERIC = re.compile(r"\s*[-+]?\d[\d\s.,]*%?\s*")


@dataclass(frozen=True)
class Sheet:
    """`cells[0]` is row 1 of the file. A text file is one sheet with no name.

    Where the text is not Unicode, `code_page` names its encoding, and `undecoded` is the file.
    """

    source: str
    name: str
    cells: Texts
    code_page: str = ""
    undecoded: bytes = field(default=b"", repr=False)
    indented: frozenset[str] = frozenset()

    @property
    def where(self) -> str:
        sheet = tr("{source}, sheet '{name}'", source=self.source, name=self.name)
        return sheet if self.name else self.source


def read_sheets(data: bytes, source: str, encoding: str = "") -> list[Sheet]:
    """The sheets that hold anything. The content decides the format, whatever the file's name.

    A workbook's cell reads as it shows: 14% or #DIV/0!. A formula with no value is #UNCALCULATED!.
    Text that is not Unicode is read in `encoding`, or else in the likeliest one.
    """
    check_size(data, source, maxima.UPLOAD_BYTES)
    if data.startswith((_ZIP, _OLD_EXCEL)):
        sheets = _read_workbook(data, source)
    else:
        text, code_page = _decode(data, source, encoding)
        sheets = [Sheet(source, "", _grid(text, source), code_page, data if code_page else b"")]
    if filled := [sheet for sheet in sheets if (sheet.cells != "").any()]:
        return filled
    raise InputError.at(source, tr("is empty. Choose a file with a table in it."))


def _too_large(source: str) -> InputError:
    limits = {"cells": maxima.TABLE_CELLS, "columns": maxima.TABLE_COLUMNS}
    fault = tr("spans more than {cells} cells or {columns} columns.", **limits)
    return InputError.at(source, fault, tr("Copy the table alone into a new file."))


def _read_workbook(data: bytes, source: str) -> list[Sheet]:
    fault = tr("can't be opened as a workbook.")
    cause = tr("It may be damaged, locked with a password or have cells far outside its table.")
    unreadable = InputError.at(
        source, fault, cause, tr("Copy the table into a new xlsx or CSV file.")
    )
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist() if data.startswith(_ZIP) else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise unreadable from None
    if sum(part.file_size for part in parts) > (most := maxima.WORKBOOK_UNPACKED_BYTES):
        fault = tr("unpacks to more than the limit of {mb} MB.", mb=most >> 20)
        raise InputError.at(source, fault, tr("Save the one sheet as CSV."))
    limits = str(maxima.TABLE_CELLS), str(maxima.TABLE_COLUMNS)
    command = [sys.executable, "-P", calamine_process.__file__, *limits]
    # The script must find the same macsim as we did, installed or not.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_WORKBOOK_SECONDS, env=environment
        )
    except subprocess.TimeoutExpired:
        raise unreadable from None
    if done.returncode:
        raise _too_large(source) if done.returncode == calamine_process.TOO_LARGE else unreadable
    listing, _, positions = done.stdout.partition(b"\n")
    sheets, codes = [], np.frombuffer(positions, np.intc)
    for name, (texts, rows, columns) in json.loads(listing).items():
        own, codes = np.split(codes, [rows * columns])
        cells = np.array([*map(_clean, texts)], object)[own]
        indented = frozenset(_clean(text) for text in texts if text[:2] in ("  ", "\xa0\xa0"))
        sheets.append(Sheet(source, name, cells.reshape(rows, columns), indented=indented))
    return sheets


def _decode(data: bytes, source: str, legacy: str) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    start = data[:2000]
    if encoding == "utf-8-sig" and start.count(0) > len(start) // 8:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text, code_page = data.decode(encoding), ""
    except UnicodeDecodeError as error:
        text = data.decode("utf-8", "replace")
        is_mostly_utf8 = 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore"))
        if encoding != "utf-8-sig" or is_mostly_utf8:
            line = str(data[: error.start].count(b"\n") + 1)
            fault = tr("line {line} has a damaged letter.", line=line)
            raise InputError.at(source, fault, tr("Retype it, and save as UTF-8.")) from None
        encoding = legacy or likeliest(data)[0]
        text, code_page = data.decode(encoding, "replace"), CODE_PAGES[encoding].name
    # Fixed-width exports pad their cells with NULs.
    text = re.sub(r"(?<!\0)\0+(?=[,;\t\r\n\"]|$)", "", text) if "\0" in text else text
    if "\0" in text or text.lstrip().startswith(("%PDF", "<?xml", "<!", "<html", "{")):
        raise InputError.at(source, tr("is not a table. Save it as CSV, xlsx, xls or ods."))
    return text, code_page


def _guess_delimiter(text: str) -> str:
    """The rarest delimiter that sets numbers apart; commas also stand inside numbers and notes."""
    lines = list(islice(filter(str.strip, text[: 2**18].splitlines()), _SAMPLE_LINES))
    scores = {}
    for delimiter in "\t;|,":
        rows = (next(csv.reader([line[:9999]], delimiter=delimiter)) for line in lines)
        scores[delimiter] = sum(
            (len(row) > 1) * (0.01 + any(map(_NUMERIC.fullmatch, row))) for row in rows
        )
    return next(mark for mark, score in scores.items() if score >= max(scores.values()) / 2)


def _grid(text: str, source: str) -> Texts:
    if declared := re.match(r'"?sep=([,;\t|])"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _guess_delimiter(text)
    if '" ' in text:
        text = re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', text)
    if max(text.count("\n"), text.count("\r")) > maxima.TABLE_CELLS // 2:
        raise _too_large(source)
    # Each distinct text is held and cleaned once, which keeps long files small and quick.
    distinct: defaultdict[str, int] = defaultdict(count(1).__next__)
    codes, widths = array("i"), array("i")
    lines = io.StringIO(text, newline="")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            if len(row) > maxima.TABLE_COLUMNS or len(codes) > maxima.TABLE_CELLS:
                raise _too_large(source)
            codes.extend(map(distinct.__getitem__, row))
            widths.append(len(row))
    except csv.Error:
        fault = tr("row {n} has a stray quotation mark or an endless cell.", n=str(len(widths) + 1))
        remedy = tr("Mend it, or save the file again from a spreadsheet.")
        raise InputError.at(source, fault, remedy) from None
    width = max(widths, default=0)
    if len(widths) * width > maxima.TABLE_CELLS:
        raise _too_large(source)
    grid = np.zeros((len(widths), width), np.int32)
    grid[np.arange(width) < np.array(widths)[:, None]] = codes
    return np.array(["", *map(_clean, distinct)], object)[grid]


def _clean(text: str) -> str:
    if not text.isascii() or not text.isprintable():
        text = re.sub(r"\s+", " ", unicodedata.normalize("NFC", text).translate(_INVISIBLE))
    return text.strip()
