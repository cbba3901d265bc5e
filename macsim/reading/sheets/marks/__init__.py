"""What calamine leaves out of a workbook: percent formats, errors and formulas with no value.

These modules run in the guarded process, so they import no more than they must.
"""

import re
from collections.abc import Iterator, Mapping
from typing import TypeAlias

PERCENT = "%"
UNCALCULATED = "#UNCALCULATED!"
ERROR = re.compile(r"#[^\d\s]\S*[!?]|#N/?[ADV]|Err:\d+")
# A sheet's name, a row and a column from 0, and PERCENT or the text to show in the cell.
Marks: TypeAlias = Iterator[tuple[str, int, int, str]]

_BUILT_IN = {9: "0%", 10: "0.00%"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


def is_percent(format_id: int, formats: Mapping[int, str]) -> bool:
    """Whether an Excel number format multiplies by 100. A quoted % is only a label."""
    return "%" in _LITERALS.sub("", formats.get(format_id, _BUILT_IN.get(format_id, "")))
