import io
import struct

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from macsim.errors import InputError
from macsim.reading.sheets.decoding import read_sheets

FORMATTED = [(0.14, "0%"), (1, "0.00%"), (0.483, "0.0 %"), (0.07, "0%"), (14, '0"%"'), (0.5, "0.0")]
SHOWN = ["14%", "100%", "48.3%", "7%", "14", "0.5"]


def cells(book):
    out = io.BytesIO()
    book.save(out)
    return read_sheets(out.getvalue(), "f")[-1].cells.tolist()


def test_xlsx_keeps_percents_errors_and_formulas_with_no_value():
    book = openpyxl.Workbook()
    book.active["A1"] = 0.14
    sheet = book.create_sheet("Second")
    for column, (value, code) in enumerate(FORMATTED, 27):
        sheet.cell(1, column, value).number_format = code
    sheet["A2"], sheet["AG3"] = "#DIV/0!", "=1+1"
    rows = cells(book)
    assert (rows[0][26:32], rows[1][0], rows[2][32]) == (SHOWN, "#DIV/0!", "#UNCALCULATED!")


@pytest.mark.parametrize(("stored", "read"), [(0, ["#UNCALCULATED!"] * 2), (2, ["2", "0"])])
def test_zeros_that_stand_in_for_every_result_are_no_values(stored, read):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=1+1", None, stored)
        sheet.write_formula("B1", "=1-1")
    assert read_sheets(out.getvalue(), "f")[0].cells.tolist() == [read]


def test_a_far_formula_is_held_to_the_limit():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ALL900000"] = 1, "=1+1"
    with pytest.raises(InputError, match="Copy the table"):
        cells(book)


def test_xls_keeps_them_too():
    book = xlwt.Workbook()
    book.add_sheet("First").write(0, 0, 0.14)
    sheet = book.add_sheet("Second")
    for column, (value, code) in enumerate(FORMATTED):
        sheet.write(0, column, value, xlwt.easyxf(num_format_str=code))
    sheet.row(1).set_cell_error(0, "#DIV/0!")
    sheet.write(1, 1, xlwt.Formula("1+1"))
    assert cells(book) == [SHOWN, ["#DIV/0!", "#UNCALCULATED!", "", "", "", ""]]


def test_an_xls_whose_sectors_run_in_a_loop_is_refused():
    book, out = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("First").write(0, 0, 1)
    book.save(out)
    data = bytearray(out.getvalue())
    links = 512 * (1 + struct.unpack_from("<I", data, 76)[0])
    struct.pack_into("<I", data, links + 8, 0)
    with pytest.raises(InputError, match="can't be opened as a workbook"):
        read_sheets(bytes(data), "f")


def test_ods_keeps_them_through_repeats():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    row = table.TableRow(numberrowsrepeated=2)
    error = table.TableCell(formula="of:=1/0", valuetype="float", value=0)
    error.addElement(text.P(text="#DIV/0!"))
    row.addElement(table.TableCell(valuetype="percentage", value=0.14, numbercolumnsrepeated=2))
    row.addElement(table.TableCell(valuetype="float", value=0.14))
    row.addElement(error)
    row.addElement(table.TableCell(formula="of:=1+1"))
    sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    assert cells(book) == [["14%", "14%", "0.14", "#DIV/0!", "#UNCALCULATED!"]] * 2
