"""Scenario files and the presets that ship with macsim."""

import codecs
import os
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from macsim import maxima
from macsim.errors import InputError, suggest
from macsim.language import tr
from macsim.paths import DATA
from macsim.scenario.schema import Scenario
from macsim.scenario.thousands import check_tables, parse_float
from macsim.scenario.validation import validate

DEFAULT_PRESET = "aegean-2023"


class Opened(NamedTuple):
    """A scenario, with cautions on how its file writes numbers."""

    scenario: Scenario
    cautions: list[str]


def preset_names() -> list[str]:
    names = sorted(path.stem for path in (DATA / "presets").glob("*.toml"))
    return sorted(names, key=lambda name: name != DEFAULT_PRESET)


def load_preset(name: str) -> Scenario:
    return load_scenario(DATA / "presets" / f"{name}.toml")


def load_scenario(source: str | os.PathLike[str] = DEFAULT_PRESET) -> Scenario:
    return open_scenario(source).scenario


def open_scenario(source: str | os.PathLike[str]) -> Opened:
    """Read a scenario file, or the preset of that name."""
    if isinstance(source, str) and source in preset_names():
        return Opened(load_preset(source), [])
    if not os.path.lexists(source) and not Path(source).suffix:
        remedy = suggest(str(source), preset_names())
        raise InputError(f"{source}: there is no such file or preset. {remedy}")
    return open_bytes(read_file(Path(source), maxima.SCENARIO_BYTES), str(source))


def read_file(path: Path, most_bytes: int) -> bytes:
    """A file's bytes, without reading far past the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: can't be read ({error.strerror}). Check the path.") from None
    check_size(data, str(path), most_bytes)
    return data


def check_size(data: bytes, source: str, most_bytes: int) -> None:
    if len(data) > most_bytes:
        size = f"{most_bytes // 2**20} MB" if most_bytes >= 2**20 else f"{most_bytes // 2**10} kB"
        raise InputError(
            tr(
                "{source}: is larger than the limit of {size}. Use a smaller file.",
                source=source,
                size=size,
            )
        )


def parse_toml(data: bytes, source: str, most_bytes: int) -> dict[str, Any]:
    """The tables of a file that macsim wrote and an editor may have saved again."""
    check_size(data, source, most_bytes)
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
        return tomllib.loads(
            text.replace("\r\n", "\n").replace("\r", "\n"), parse_float=parse_float
        )
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            tr(
                "{source}: line {line} is not UTF-8 text. Save it as UTF-8.",
                source=source,
                line=str(line),
            )
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr(
                "{source}: is not valid TOML: {error}. Write each line as key = value, "
                "with text in straight quotes and a point for decimals.",
                source=source,
                error=str(error),
            )
        ) from None


def open_bytes(data: bytes, source: str) -> Opened:
    tables = parse_toml(data, source, maxima.SCENARIO_BYTES)
    cautions = check_tables(tables, source)
    return Opened(validate(tables, source), cautions)


def to_tables(scenario: Scenario) -> dict[str, Any]:
    """The whole scenario, defaults included, so that a file outlives a change of default."""
    tables = scenario.model_dump(exclude_none=True)
    # An empty record says that nothing is borrowed, which no record at all does not.
    return {
        key: value for key, value in tables.items() if value not in ({}, ()) or key == "borrowed"
    }


def to_toml(scenario: Scenario) -> str:
    return tomli_w.dumps(to_tables(scenario))
