"""The marks of an xlsx workbook. A sheet is parsed only if a quick search finds cause."""

import re
from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from macsim.reading.sheets.marks import PERCENT, UNCALCULATED, Marks, is_percent

_FORMULA = re.compile(rb"f(?<=[<:]f)[\s>/]")
_ERROR = re.compile(rb"""t=["']e["']""")


def marks(archive: ZipFile) -> Marks:
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(target: str) -> bytes:
        return archive.read(parts["xl/" + target.lower().lstrip("/").removeprefix("xl/")])

    percents = _percent_styles(fromstring(read("styles.xml"))) if "xl/styles.xml" in parts else []
    styled = re.compile(rf"""s=["']({"|".join(percents)})["']""".encode())
    links = {x.get("Id"): x.attrib["Target"] for x in fromstring(read("_rels/workbook.xml.rels"))}
    book = fromstring(read("workbook.xml"))
    stale = book.find("{*}calcPr[@fullCalcOnLoad]") is not None
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if link not in links or sheet.get("state", "visible") != "visible":
            continue
        xml = read(links[link])
        has_percents = "0" in percents or (percents and styled.search(xml))
        if has_percents or _ERROR.search(xml) or _FORMULA.search(xml):
            yield from _sheet_marks(sheet.attrib["name"], xml, set(percents), stale)


def _percent_styles(styles: Element) -> list[str]:
    listed = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in listed}
    used = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return [str(index) for index, number in enumerate(used) if is_percent(number, formats)]


def _sheet_marks(name: str, xml: bytes, percents: set[str], stale: bool) -> Marks:
    zeros, calculated = [], not stale
    for row, column, cell in _cells(xml):
        space = cell.tag[:-1]
        value, kind = cell.findtext(f"{space}v"), cell.get("t")
        is_formula = cell.find(f"{space}f") is not None
        if kind == "e":
            yield name, row, column, value or UNCALCULATED
        elif is_formula and not value and kind not in ("str", "inlineStr"):
            yield name, row, column, UNCALCULATED
        elif value and cell.get("s", "0") in percents:
            yield name, row, column, PERCENT
        if is_formula and value == "0":
            zeros.append((name, row, column, UNCALCULATED))
        elif is_formula and value:
            calculated = True
    # Programs that can't calculate store 0 for every formula, and ask Excel to do it on opening.
    if not calculated:
        yield from zeros


def _cells(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    """A row or a cell with no address follows the one before it."""
    row = -1
    for _, element in iterparse(BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                if address := cell.get("r"):
                    letters = address.rstrip("0123456789")
                    row, column = int(address[len(letters) :]) - 1, -1
                    for letter in letters.upper():
                        column = 26 * (column + 1) + ord(letter) - ord("A")
                else:
                    column += 1
                yield row, column, cell
            element.clear()
