"""From plain data to a scenario, with every fault put in plain words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from macsim.errors import InputError, suggest
from macsim.language import joined, marktr, tr, trc, trn
from macsim.scenario.inputs import INPUTS, ROWS, keys_of
from macsim.scenario.schema import FORMAT, Scenario
from macsim.scenario.schema.checks import KeyFaultError

_MOST_FAULTS_SHOWN = 8
_REMEDIES = {
    "int": marktr("Make it a whole number."),
    "float": marktr("Make it a number."),
    "finite": marktr("Make it a finite number."),
    "bool": marktr("Make it true or false."),
    "string": marktr("Make it text in quotes."),
    "tuple": marktr("Make it a list in square brackets."),
    "model": marktr("Make it a table of keys."),
    "date": marktr("Make it a date such as 2024-01-31."),
}


@dataclass(frozen=True)
class Fault:
    """`path` leads to the value, as in ("sites", 2, "share"); `where` says the same in words."""

    path: tuple[str | int, ...]
    where: str
    message: str

    def __str__(self) -> str:
        return joined(self.where, self.message, separator=": ")


class ScenarioError(InputError):
    """A scenario breaks the schema."""

    def __init__(self, faults: Sequence[Fault], source: str = "") -> None:
        self.faults, self.source = tuple(faults), source
        lines = [joined(source, str(fault), separator=": ") for fault in faults]
        if (more := len(lines) - _MOST_FAULTS_SHOWN) > 0:
            lines[_MOST_FAULTS_SHOWN:] = [trc("faults", "And {number} more.", number=more)]
        super().__init__(joined(*lines, separator="\n"))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.faults, self.source)


def validate(data: Mapping[str, Any], source: str = "") -> Scenario:
    """Build a scenario, or raise `ScenarioError`. `source` names the file in messages."""
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = tr(
            "was written by a newer macsim; this one reads format {format}. Upgrade macsim.",
            format=FORMAT,
        )
        raise ScenarioError([Fault(("format",), "format", message)], source)
    try:
        return Scenario.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one; the suggestion is the more useful line.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
        raise ScenarioError([_fault(detail, data) for detail in details], source) from None


def _fault(detail: ErrorDetails, data: Mapping[str, Any]) -> Fault:
    cause = detail.get("ctx", {}).get("error")
    path = detail["loc"] + (cause.path if isinstance(cause, KeyFaultError) else ())
    return Fault(path, where(path, data), str(cause) if cause else _explain(detail))


def _explain(detail: ErrorDetails) -> str:
    kind, bounds = detail["type"], detail.get("ctx", {})
    names = [part for part in detail["loc"] if isinstance(part, str)]
    if kind == "extra_forbidden":
        remedy = suggest(names[-1], keys_of(".".join(names[:-1])))
        return joined(tr("is not a known key."), remedy)
    if kind == "missing":
        declared = INPUTS.get(".".join(names))
        return joined(tr("is missing. Add it."), tr(declared.meaning) if declared else None)
    given = _shorten(detail["input"])
    if kind == "greater_than_equal":
        return tr("is {given}. Make it {least} or more.", given=given, least=bounds["ge"])
    if kind == "less_than_equal":
        return tr(
            "is {given}, past the limit. Make it {most} or less.", given=given, most=bounds["le"]
        )
    if most := bounds.get("max_length"):
        return trn(
            "is too long. Keep it to {count} character.",
            "is too long. Keep it to {count} characters.",
            most,
        )
    if remedy := _REMEDIES.get(kind.partition("_")[0], ""):
        return joined(tr("is {given}.", given=given), tr(remedy))
    return f"{detail['msg']}."


def _shorten(value: object) -> str | float:
    if isinstance(value, int) and value.bit_length() > 100:
        return tr("an enormous number")
    if isinstance(value, dict | list | tuple):
        return tr("a table") if isinstance(value, dict) else tr("a list")
    # A message writes ten digits, which mustn't round a fault away.
    if (
        isinstance(value, float)
        and abs(value) < 1e10
        and round(value, 4) == float(f"{value:.10g}") == value
    ):
        return value
    return repr(value[:40]) if isinstance(value, str) else str(value)


def where(path: tuple[str | int, ...], data: Mapping[str, Any]) -> str:
    """A value's place in words."""
    key = ".".join(part[:60] for part in path if isinstance(part, str))
    positions = [part for part in path if isinstance(part, int)]
    if not positions:
        return key
    if path[0] not in ROWS:
        numbers = ", ".join(str(position + 1) for position in positions)
        return tr("{key} (item {number})", key=key, number=numbers)
    table = str(path[0])
    row = data[table][positions[0]] if isinstance(data[table], list | tuple) else None
    name = row.get("name") if isinstance(row, dict) else None
    which = f"{positions[0] + 1}, {name[:60]!r}" if isinstance(name, str) else str(positions[0] + 1)
    if table == "sites":
        return tr("{key} (site {number})", key=key, number=which)
    return tr("{key} (event {number})", key=key, number=which)
