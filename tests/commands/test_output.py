import pytest

from macsim.commands.output import save
from macsim.errors import InputError
from tests.test_saving import contents, hold_open


def test_the_error_names_the_open_file(tmp_path, monkeypatch):
    files = {tmp_path / name: b"old" for name in ("ledger.csv", "policy.csv")}
    save(files)
    hold_open(monkeypatch, tmp_path / "policy.csv")
    with pytest.raises(InputError, match=r"policy\.csv \(Access is denied\), so no file was"):
        save(dict.fromkeys(files, b"new"))
    assert contents(tmp_path) == {"ledger.csv": b"old", "policy.csv": b"old"}


def test_only_a_csv_that_excel_would_cut_gets_a_caution(tmp_path, capsys):
    full_sheet = b'"a header of\ntwo lines"\n' + b"1\n" * 1_048_575
    save({tmp_path / "fits.csv": full_sheet, tmp_path / "long.csv": full_sheet + b"1\n"})
    (caution,) = capsys.readouterr().err.splitlines()
    assert "long.csv has 1,048,576 rows" in caution
    assert "fewer futures" in caution
