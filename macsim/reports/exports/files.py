"""Tables and summaries as the bytes of a file. Pages and commands hand out the same bytes."""

import json
from collections.abc import Mapping

import pandas as pd

from macsim.reports.kit.safe_text import for_csv


def _guarded(value: object) -> object:
    return for_csv(value) if isinstance(value, str) else value


def csv_bytes(table: pd.DataFrame) -> bytes:
    guarded = table.copy(deep=False)
    for column in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        guarded[column] = table[column].map(_guarded)
    text = guarded.rename(columns=_guarded).to_csv(index=False, lineterminator="\n")
    # Excel needs the mark to read anything but ASCII; scripts are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def json_bytes(content: Mapping[str, object]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()
