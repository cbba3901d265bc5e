"""What commands write: progress, tables and files."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.progress import Progress, SpinnerColumn
from rich.table import Table

from macsim.commands.cautions import caution
from macsim.errors import InputError
from macsim.saving import write_whole

if TYPE_CHECKING:
    from macsim.engine.policy import Control

# No markup, so that users' names print as they were typed.
console = Console(markup=False, emoji=False, highlight=False)
_ROOMY_COLUMNS = 5


@contextmanager
def working(label: str, jobs: int | None = None) -> Iterator["Control"]:
    """A control that draws a progress bar on standard error, if that is a terminal."""
    from macsim.engine.policy import Control
    from macsim.runs.queue import QUEUE

    errors = Console(stderr=True)
    columns = (SpinnerColumn(), *Progress.get_default_columns())
    with Progress(
        *columns, console=errors, transient=True, disable=not errors.file.isatty()
    ) as bar:
        task = bar.add_task(label, total=1)
        usual, QUEUE.cores = QUEUE.cores, jobs or QUEUE.cores
        try:
            yield Control(lambda done: bar.update(task, completed=done))
        finally:
            QUEUE.cores = usual


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    crowded = len(header) > _ROOMY_COLUMNS
    for position, title in enumerate(header):
        # Left to itself, rich makes columns equally narrow and breaks the longer words.
        words = " ".join([title, *(row[position] for row in rows)]).split()
        table.add_column(
            title,
            justify="right" if position else "left",
            overflow="fold",
            width=max(map(len, words), default=1) if crowded and position else None,
        )
    for row in rows:
        table.add_row(*row)
    console.print(table)


def check_writable(path: Path) -> None:
    """Refuse a file that can't be written now, not after the solving."""
    folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))  # noqa: PTH110
    if not folder.is_dir():
        raise InputError(f"--out: {folder} is a file, not a folder. Choose another path.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"--out: can't write in {folder}. Choose another path.")
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"--out: {path} is a folder. Give the name of a file.")


def save(files: Mapping[Path, bytes], *, quietly: bool = False) -> None:
    try:
        write_whole(files)
    except OSError as error:
        raise InputError(
            f"--out: can't write {error.filename} ({error.strerror}), so no file was changed. "
            "Close it if it is open, free some space, or choose another path."
        ) from None
    if not quietly:
        console.print(f"Wrote {', '.join(map(str, files))}", soft_wrap=True)
    for path, data in files.items():
        if path.suffix.lower() == ".csv":
            _warn_if_too_long(path, data)


def _warn_if_too_long(path: Path, data: bytes) -> None:
    from macsim.reports.exports.files import csv_rows, too_long_for_excel

    if too_long := too_long_for_excel(str(path), csv_rows(data)):
        caution([too_long])


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
