"""Scenarios pinned for comparison, and the TOML file that keeps them."""

from collections.abc import Mapping

import tomli_w

from macsim import maxima
from macsim.errors import InputError
from macsim.language import tr, trn
from macsim.scenario.editing import change
from macsim.scenario.files import parse_toml, to_tables
from macsim.scenario.schema import Scenario
from macsim.scenario.thousands import check_tables
from macsim.scenario.validation import validate

PINS_FORMAT = 1
Pins = Mapping[str, Scenario]


def with_pin(pins: Pins, name: str, scenario: Scenario) -> Pins:
    # A pin's name follows the rules for a scenario's.
    name = change(scenario, {"name": name.strip()}).name
    if name in pins:
        raise InputError(
            tr("There is a pin named '{name}' already. Choose another name.", name=name)
        )
    if len(pins) >= maxima.PINS:
        raise InputError(
            trn(
                "There is room for {count} pin. Remove one first.",
                "There is room for {count} pins. Remove one first.",
                maxima.PINS,
            )
        )
    return {**pins, name: scenario}


def pins_to_toml(pins: Pins) -> str:
    tables = [{"name": name, "scenario": to_tables(scenario)} for name, scenario in pins.items()]
    return tomli_w.dumps({"pins_format": PINS_FORMAT, "pins": tables})


def parse_pins(data: bytes, source: str) -> Pins:
    tables = parse_toml(data, source, maxima.PINS * maxima.SCENARIO_BYTES)
    version, entries = tables.get("pins_format"), tables.get("pins")
    if isinstance(version, int) and version > PINS_FORMAT:
        raise InputError(
            tr("{source}: was written by a newer macsim. Upgrade macsim to open it.", source=source)
        )
    if version != PINS_FORMAT or not isinstance(entries, list):
        raise InputError(
            tr(
                "{source}: is not a file of pins. Choose one saved on the Compare page.",
                source=source,
            )
        )
    pins: Pins = {}
    for number, entry in enumerate(entries, 1):
        match entry:
            case {"name": str(name), "scenario": dict(scenario)}:
                try:
                    check_tables(scenario)
                    pins = with_pin(pins, name, validate(scenario))
                except InputError as error:
                    raise InputError(
                        tr(
                            "{source}, pin {number}: {fault}",
                            source=source,
                            number=number,
                            fault=str(error),
                        )
                    ) from None
            case _:
                raise InputError(
                    tr(
                        "{source}: pin {number} needs a name and a scenario.",
                        source=source,
                        number=number,
                    )
                )
    return pins
