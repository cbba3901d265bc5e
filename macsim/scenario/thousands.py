"""Numbers such as 2.000, which TOML reads as two and much of Europe writes for two thousand.

Only the text tells 2.000 from 2.0, so it is noted as the TOML is parsed. macsim writes whole
numbers with no point, so nothing that it stored is refused.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from macsim.language import tr
from macsim.scenario.inputs import INPUTS, Input
from macsim.scenario.validation import Fault, ScenarioError, where

_Path = tuple[str | int, ...]
_DOTTED = re.compile(r"\+?[1-9]\d*\.\d{3}")
# As deep as a scenario's whole numbers and prices lie: table, row and key.
_DEEPEST = 3


class _Dotted(float):
    """A number that was written with three decimals."""

    @property
    def readings(self) -> tuple[str, str]:
        """As it was written, and with the point taken for a separator of thousands."""
        return f"{self:.3f}", f"{self:.3f}".replace(".", "")


def parse_float(text: str) -> float:
    """For `tomllib`."""
    return _Dotted(text) if _DOTTED.fullmatch(text) else float(text)


def check_tables(tables: Mapping[str, Any], source: str = "") -> list[str]:
    """Refuse a scenario's dotted whole numbers, and return a caution for each dotted sum."""
    found = []
    for path, number in _dotted_in(tables):
        if declared := INPUTS.get(".".join(part for part in path if isinstance(part, str))):
            found.append((declared, path, where(path, tables), number))
    return _judge(found, source)


def check_value(key: str, declared: Input, value: object) -> list[str]:
    """`check_tables`, for the value of one key."""
    return _judge([(declared, (key,), key, number) for _, number in _dotted_in(value)], "")


def _dotted_in(value: object, path: _Path = ()) -> Iterator[tuple[_Path, _Dotted]]:
    if isinstance(value, _Dotted):
        yield path, value
    elif isinstance(value, dict | list) and len(path) < _DEEPEST:
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _dotted_in(inner, (*path, part))


def _judge(found: list[tuple[Input, _Path, str, _Dotted]], source: str) -> list[str]:
    faults, cautions = [], []
    for declared, path, place, number in found:
        written, thousands = number.readings
        if declared.kind == "whole number" or declared.key == "arrivals.levels":
            message = tr(
                "is {written}, and a point marks decimals here, not thousands. "
                "Write a whole number with no point, such as {digits}.",
                written=written,
                digits=thousands,
            )
            faults.append(Fault(path, place, message))
        elif declared.unit == "€":
            cautions.append(
                tr(
                    "{place} is written {written}, which is read as €{read}. "
                    "If you mean €{meant}, write {digits}.",
                    place=place,
                    written=written,
                    read=float(number),
                    meant=int(thousands),
                    digits=thousands,
                )
            )
    if faults:
        raise ScenarioError(faults, source)
    return cautions
