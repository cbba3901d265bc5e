"""The network as a table of text, and what can be wrong with one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from macsim.errors import InputError
from macsim.scenario.inputs import INPUTS, keys_of
from macsim.scenario.schema import Site

FIELDS = {key: INPUTS[f"sites.{key}"] for key in keys_of("sites")}


@dataclass(frozen=True)
class CellFault:
    """`row` is None for a fault of a whole column, and `key` is "" for one of the whole table."""

    row: int | None
    key: str
    message: str

    def __str__(self) -> str:
        place = [f"row {self.row}"] * bool(self.row)
        place += [f"column '{FIELDS[self.key].label}'"] if self.key else []
        return f"{', '.join(place) or 'sites'}: {self.message}"


class SitesError(InputError):
    """Faults in the table. `can_rescale` says that the only one is the sum of the shares."""

    def __init__(self, source: str, faults: Sequence[CellFault], can_rescale: bool = False) -> None:
        self.faults, self.can_rescale = tuple(faults), can_rescale
        super().__init__("\n".join(f"{source}: {fault}" for fault in faults[:8]))


@dataclass(frozen=True)
class SitesTable:
    """Text as typed, by row number and then by key. `notes` say what reading left out or added."""

    source: str
    rows: Mapping[int, Mapping[str, str]]
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def heading(key: str) -> str:
    field = FIELDS[key]
    return f"{field.label} (periods)" if field.unit == "periods" else field.label


def site_cells(site: Site) -> dict[str, str]:
    """A site as a row of text that reads back the same."""
    cells = {
        key: "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
        for key, value in site.model_dump().items()
    }
    return cells | {
        "mainland": "yes" if site.mainland else "no",
        "share": f"{100 * site.share:.12g}%",
        "departure_percent": f"{site.departure_percent:.12g}%",
    }
