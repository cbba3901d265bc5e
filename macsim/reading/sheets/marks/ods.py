"""The marks of an OpenDocument spreadsheet."""

import re
from io import BytesIO
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from macsim.reading.sheets.marks import ERROR, PERCENT, UNCALCULATED, Marks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CAUSE = re.compile(rb"""percentage["']|error["']|:formula=""")


def marks(archive: ZipFile) -> Marks:
    xml = archive.read("content.xml")
    if not _CAUSE.search(xml):
        return
    name, row = "", 0
    for event, element in iterparse(BytesIO(xml), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            name, row = element.get(f"{_TABLE}name", ""), 0
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            column = 0
            for cell in element:
                width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if mark := _mark(cell):
                    for down, across in product(rows, range(column, column + width)):
                        yield name, down, across, mark
                column += width
            row = rows.stop
            element.clear()


def _mark(cell: Element) -> str:
    paragraph = cell.find("{*}p")
    shown = "" if paragraph is None else "".join(paragraph.itertext())
    is_formula = f"{_TABLE}formula" in cell.attrib
    types = [value for key, value in cell.items() if key.endswith("}value-type")]
    if "error" in types or (is_formula and ERROR.fullmatch(shown)):
        return shown if shown.startswith("#") else "#VALUE!"
    if is_formula and paragraph is None and not any(key.endswith("value") for key in cell.attrib):
        return UNCALCULATED
    return PERCENT if cell.get(_TYPE) == "percentage" else ""
