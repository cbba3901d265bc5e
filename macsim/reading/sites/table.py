"""The network as a table of text: what its cells mean, and what can be wrong with them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isnan

import numpy as np

from macsim.errors import InputError
from macsim.language import joined, tr, trc
from macsim.reading.sheets.cells import fold, is_blank, name_rows, parse_counts, parse_number
from macsim.reading.sites.vocabulary import FIELDS, NO, YES
from macsim.scenario.schema import Site


@dataclass(frozen=True)
class CellFault:
    """`row` is None for a fault of a whole column, and `key` is "" for one of the whole table."""

    row: int | None
    key: str
    message: str

    def within(self, source: str) -> str:
        row = name_rows([self.row]) if self.row else ""
        column = self.key and tr("column '{label}'", label=tr(FIELDS[self.key].label))
        place = joined(row, column, separator=", ") or trc("where a fault is", "sites")
        return joined(source, place, self.message, separator=": ")


class SitesError(InputError):
    """Faults in the table. `can_rescale` says that the only one is the sum of the shares."""

    def __init__(self, source: str, faults: Sequence[CellFault], can_rescale: bool = False) -> None:
        self.faults, self.can_rescale = tuple(faults), can_rescale
        super().__init__(joined(*(fault.within(source) for fault in faults[:8]), separator="\n"))


@dataclass(frozen=True)
class SitesTable:
    """Text as typed, by row number and then by key. `notes` say what reading left out or added."""

    source: str
    rows: Mapping[int, Mapping[str, str]]
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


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


def amount(text: str) -> float:
    """The number in a share, a rate or a coordinate, or NaN."""
    return parse_number(text.strip("%° "), ".,")


def is_amount(text: str) -> bool:
    return not isnan(amount(text))


def read_field(table: SitesTable, key: str) -> Iterator[tuple[int, str, object]]:
    """Each row's number, with its text and its value."""
    texts = [row.get(key, "").strip() for row in table.rows.values()]
    return zip(table.rows, texts, read_column(key, texts), strict=True)


def read_column(key: str, texts: list[str]) -> list[object]:
    """A column's values: None where blank, and an `InputError` with the remedy where faulty."""
    kind, is_whole = FIELDS[key].kind, FIELDS[key].kind == "whole number"
    numbers = parse_counts(np.array(texts, object)).tolist() if is_whole else [*map(amount, texts)]
    # Shares add up to 1 or to 100, so their sum tells which is meant.
    in_percent = np.nansum([amount(text) for text in texts if "%" not in text]) > 2

    def value(text: str, number: float) -> object:
        if kind == "text":
            return text or None
        if kind == "true or false":
            answer = fold(text)
            return answer in YES if answer in YES | NO else InputError(tr("Write yes or no."))
        if is_blank(text):
            return None
        if is_whole and not number.is_integer():
            return InputError(tr("Make it a whole number, such as {example}.", example=1500))
        if isnan(number):
            return InputError(tr("Make it a number, such as {example}.", example=12.5))
        if key == "share" and (in_percent or "%" in text):
            return float(f"{number / 100:.12g}")
        if key == "departure_percent" and "%" not in text and 0 < number < 1:
            meanings = {"large": 100 * number, "small": number}
            return InputError(tr("Write {large}% or {small}%, whichever is meant.", **meanings))
        return int(number) if is_whole else number

    return [*map(value, texts, numbers)]
