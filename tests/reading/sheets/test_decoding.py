import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from macsim import maxima
from macsim.errors import InputError
from macsim.reading.sheets.arrays import coded
from macsim.reading.sheets.cells import parse_number
from macsim.reading.sheets.decoding import read_sheets
from tests.reading.saving import WORKBOOKS, as_text, as_xlsx


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        *((name, "Λέσβος") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1253")),
        ("cp1252", "Arrivées à Cádiz"),
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_encodings_and_delimiters(encoding, word, delimiter):
    rows = [["Title, with; marks", ""], [word, "n"], ["a", "1,250"], ["b", "2,500"]]
    (sheet,) = read_sheets(as_text(rows, delimiter, encoding), "f")
    assert sheet.cells.tolist() == rows


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbooks_keep_their_row_numbers_dates_and_fractions(kind):
    rows = [[], ["", "x"], [dt.date(2024, 1, 31), 1250], ["", 1.125]]
    (sheet,) = read_sheets(WORKBOOKS[kind]({"Empty": [], "Data": rows}), "wrong-name.csv")
    assert sheet.name == "Data"
    assert sheet.cells[2].tolist() == ["2024-01-31", "1250"]
    assert parse_number(sheet.cells[3, 1]) == 1.125


@pytest.mark.parametrize("corner", ["XFD1048576", "ALL12000"])
def test_a_tiny_workbook_with_a_huge_range_is_refused(corner):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active[corner] = 1
    book.save(out)
    with pytest.raises(InputError, match="Copy the table"):
        read_sheets(out.getvalue(), "f")


def test_size_limits(monkeypatch):
    monkeypatch.setattr(maxima, "WORKBOOK_UNPACKED_BYTES", 2**20)
    out = io.BytesIO(as_xlsx({"Data": [[1]]}))
    with zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**20))
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_sheets(out.getvalue(), "f")
    with pytest.raises(InputError, match="larger than the limit"):
        read_sheets(bytes(maxima.UPLOAD_BYTES + 1), "f")
    with pytest.raises(InputError, match="spans more than"):
        read_sheets(b"1," * 900 + b"\n1" * 20_000, "f")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n,,\n", "is empty"),
        (b'a,b\n1,"2\n3,4\n', "row 2 has a stray quotation mark"),
        ("Λέσβος,1\nR".encode() + b"\xe9,2", "line 2 has a damaged letter"),
        (b"%PDF-1.7", "not a table"),
        (b"PK\x03\x04 cut short", "can't be opened"),
        (b"\xd0\xcf\x11\xe0 cut short", "can't be opened"),
    ],
)
def test_what_is_not_a_table_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read_sheets(data, "f")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1253", "Kως"),
        ("cp1253", "Ημ/νία;Αριθμ. ατόμων"),
        ("cp1253", "ΛΕΣΒΟΣ"),
        ("cp1252", "é"),
        ("cp1252", "Município;Nº"),
        ("cp1252", "1 250 €"),
        ("cp1254", "Şubat 2024;Mayıs 2024"),
        ("cp1250", "Miesiąc;Białystok"),
        ("cp1251", "Харманли;София"),
        ("cp1256", "التاريخ;الوافدون"),
        ("cp932", "東京;大阪"),
        ("gb2312", "日期;到达人数"),
    ],
)
def test_a_word_or_two_tell_the_code_page(encoding, words):
    (sheet,) = read_sheets(f"{words};5".encode(encoding), "f")
    assert sheet.cells[0, :-1].tolist() == words.split(";")


def test_equal_texts_share_a_code_whether_or_not_they_are_one_object():
    table = np.array([["b1", "-"], ["a", "-"], ["", "-"], ["a", "-"], ["", "-"]], object)
    table[2, 0] = "".join(["b", "1"])
    codes, texts = coded(table[:, 0])
    assert (codes.tolist(), texts.tolist()) == ([0, 1, 0, 1, 2], ["b1", "a", ""])
