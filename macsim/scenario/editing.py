"""Reading and changing a scenario by dotted key, such as `costs.alpha2` or `sites.Kos.capacity`."""

import tomllib
from collections.abc import Mapping
from typing import Any

from macsim.errors import InputError, suggest
from macsim.scenario.inputs import INPUTS, Input
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.checks import name_key
from macsim.scenario.validation import validate

_WHOLE_TABLES = ("arrivals", "sites")


def change(scenario: Scenario, values: Mapping[str, object]) -> Scenario:
    """A checked copy with new values. None removes an optional one.

    `sites.NAME.KEY` sets one site's value, and `sites.KEY` every site's.
    """
    data = scenario.model_dump()
    for key, value in values.items():
        for table, name in _slots(data, key):
            if value is None:
                table.pop(name, None)
            else:
                table[name] = value
    return validate(data)


def value_of(scenario: Scenario, key: str) -> Any:
    """The value at a key; for `sites.KEY`, the first site's."""
    table, name = _slots(scenario.model_dump(), key)[0]
    return table[name]


def input_for(key: str) -> Input:
    """The declaration behind a key, or an error that suggests the nearest key."""
    general = f"sites.{key.rpartition('.')[2]}" if key.startswith("sites.") else key
    if general not in INPUTS:
        by_last_part = [known for known in INPUTS if known.endswith(f".{key}")]
        remedy = suggest(by_last_part[0] if by_last_part else general, list(INPUTS))
        raise InputError(f"'{key}' is not a known key. {remedy}")
    return INPUTS[general]


def parse_value(key: str, text: str) -> object:
    """A value as typed on the command line: TOML, with quotes and outer brackets optional."""
    declared, text = input_for(key), text.strip()
    if declared.kind == "text":
        return text
    if text.lower() == "none":
        return None
    literal = f"[{text}]" if declared.kind == "list" and not text.startswith("[") else text
    try:
        return tomllib.loads(f"value = {literal}")["value"]
    except (ValueError, RecursionError):
        if declared.is_number and text.startswith(".") and text[1:].isdecimal():
            return float(text)
        raise InputError(
            f"{key}: can't read {text[:40]!r}. Expected: {declared.kind}"
            + (", with a point for decimals and no separators." if declared.is_number else ".")
        ) from None


def _slots(data: dict[str, Any], key: str) -> list[tuple[dict[str, Any], str]]:
    if key in _WHOLE_TABLES:
        return [(data, key)]
    table, _, name = input_for(key).key.rpartition(".")
    if table != "sites":
        return [(data[table] if table else data, name)]
    wanted = key.removeprefix("sites.").removesuffix(name).removesuffix(".")
    sites = [site for site in data["sites"] if name_key(wanted) in ("", name_key(site["name"]))]
    if not sites:
        names = [site["name"] for site in data["sites"]]
        raise InputError(f"{key}: no site is named '{wanted}'. {suggest(wanted, names)}")
    return [(site, name) for site in sites]
