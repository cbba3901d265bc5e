"""The record of what a plan took from an example: pairs of a name and the value taken."""

from typing import Annotated

from pydantic import BeforeValidator

from macsim.errors import InputError, suggest
from macsim.language import joined, marktr, tr
from macsim.scenario.schema.entries import Real

# Stored in users' files, so none may be renamed. `scenario/assumptions.py` says what each is.
NAMES = (
    "departure_percent",
    "boat_capacity",
    "most_percent",
    "budget",
    "largest_order",
    "delay_weeks",
    "island_place",
    "mainland_place",
    "transfer",
)
_SHAPE = marktr(
    'must be a list of pairs, such as [["boat_capacity", 1560]]. Mend it, or remove it.'
)


def _pairs(value: object) -> object:
    if not isinstance(value, list | tuple):
        raise InputError(tr(_SHAPE))
    seen = set()
    for pair in value:
        match pair:
            case [str(name), _] if name not in NAMES:
                fault = tr("{name} is not a value that can be borrowed.", name=repr(name[:40]))
                raise InputError(joined(fault, suggest(name[:40], NAMES)))
            case [str(name), _] if name in seen:
                raise InputError(tr("{name} is repeated. Keep one of them.", name=repr(name)))
            case [str(name), _]:
                seen.add(name)
            case _:
                raise InputError(tr(_SHAPE))
    return value


Borrowed = Annotated[tuple[tuple[str, Real], ...], BeforeValidator(_pairs)]
