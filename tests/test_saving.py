import errno
import os
from pathlib import Path

import pytest

from macsim.saving import write_whole


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def hold_open(monkeypatch, held):
    """As Excel does on Windows: the file can be neither moved nor replaced."""

    def replace(source, target):
        if held in (source, target):
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        os.replace(source, target)  # noqa: PTH105

    monkeypatch.setattr(Path, "replace", replace)


@pytest.mark.parametrize("held", "acd")
def test_one_open_file_leaves_the_folder_as_it_was(held, tmp_path, monkeypatch):
    write_whole({tmp_path / name: name.encode() for name in "acd"})
    hold_open(monkeypatch, tmp_path / held)
    with pytest.raises(PermissionError) as refused:
        write_whole({tmp_path / name: b"new" for name in "abcd"})
    assert refused.value.filename == str(tmp_path / held)
    assert contents(tmp_path) == {"a": b"a", "c": b"c", "d": b"d"}


@pytest.mark.parametrize("moves", range(1, 5))
def test_an_interruption_after_any_move_is_undone(moves, tmp_path, monkeypatch):
    write_whole({tmp_path / name: name.encode() for name in "ab"})
    real, made = Path.replace, []

    def replace(source, target):
        made.append(real(source, target))
        if len(made) == moves:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write_whole({tmp_path / name: b"new" for name in "ab"})
    assert contents(tmp_path) == {"a": b"a", "b": b"b"}


def test_success_leaves_only_the_new_files(tmp_path):
    for data in (b"old", b"new"):
        write_whole({tmp_path / name: data for name in "ab"})
    assert contents(tmp_path) == {"a": b"new", "b": b"new"}


def test_a_folder_in_the_way_stays(tmp_path):
    (tmp_path / "b").mkdir()
    with pytest.raises((IsADirectoryError, PermissionError)):
        write_whole({tmp_path / name: b"new" for name in "ab"})
    assert [(path.name, path.is_dir()) for path in tmp_path.iterdir()] == [("b", True)]


def test_a_lone_file_is_never_missing(tmp_path, monkeypatch):
    path, real, seen = tmp_path / "entry", Path.replace, []
    path.write_bytes(b"old")

    def replace(source, target):
        real(source, target)
        seen.append(path.read_bytes())

    monkeypatch.setattr(Path, "replace", replace)
    write_whole({path: b"new"})
    assert seen == [b"new"]
