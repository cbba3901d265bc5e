"""Tables and summaries as the bytes of a file. Pages and commands hand out the same bytes."""

import csv
import io
import json
from collections.abc import Mapping

import pandas as pd

from macsim.language import tr
from macsim.reports.kit.safe_text import for_csv

EXCEL_ROWS = 1_048_576


def _guarded(value: object) -> object:
    return for_csv(value) if isinstance(value, str) else value


def csv_bytes(table: pd.DataFrame) -> bytes:
    guarded = table.copy(deep=False)
    for column in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        guarded[column] = table[column].map(_guarded)
    text = guarded.rename(columns=_guarded).to_csv(index=False, lineterminator="\n")
    # Excel needs the mark to read anything but ASCII; scripts are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def csv_rows(data: bytes) -> int:
    """Below the header. A line break within a cell starts no row."""
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8-sig", newline="")
    return sum(1 for _ in csv.reader(lines)) - 1


def too_long_for_excel(name: str, rows: int) -> str | None:
    """A caution, if a table's rows and its header don't fit on a sheet."""
    if rows < EXCEL_ROWS:
        return None
    return tr(
        "{name} has {rows} rows. Excel opens only the first {most}, so its totals "
        "would be too low. Use fewer futures, or read the file with Power Query, R or Python.",
        name=name,
        rows=rows,
        most=EXCEL_ROWS - 1,
    )


def json_bytes(content: Mapping[str, object]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()
