"""Given futures, in place of random ones: a table of future, period and arrivals."""

import numpy as np

from macsim import maxima
from macsim.errors import InputError
from macsim.reading.sheets.arrays import Ints
from macsim.reading.sheets.cells import could_be_decimals, is_total, name_rows, parse_counts, quote
from macsim.reading.sheets.header import Table, read_table

_LARGEST_NUMBER = 10**15


def read_futures(data: bytes, source: str, periods: int) -> tuple[list[int], Ints]:
    """The futures' own numbers, rising, and totals by [future, period] for periods 1 to `periods`.

    Later periods in the file are ignored.
    """
    table = read_table(data, source, ("future", "period", "arrivals"))
    if any(len(text.split()) <= 2 and is_total(text) for text in table.cells[-1, :2]):
        table = table.only(table.rows < table.rows[-1])
    future = _whole_numbers(table, "future", 0, _LARGEST_NUMBER)
    period = _whole_numbers(table, "period", 1, _LARGEST_NUMBER)
    numbers, position = np.unique(future, return_inverse=True)
    if not 1 <= len(numbers) <= maxima.FUTURES:
        remedy = f"Give 1 to {maxima.FUTURES:,}."
        raise InputError(f"{table.where}: has {len(numbers):,} futures. {remedy}")
    needed = period <= periods
    table, slot = table.only(needed), (position * periods + period - 1)[needed]
    arrivals = _whole_numbers(table, "arrivals", 0, maxima.PEOPLE)

    def name(slot: int) -> str:
        return f"future {numbers[slot // periods]}, period {slot % periods + 1}"

    slots, times = np.unique(slot, return_counts=True)
    if len(repeated := slots[times > 1]):
        fault = f"{name(repeated[0])} is repeated, in {name_rows(table.rows[slot == repeated[0]])}."
        raise InputError.at(table.where, fault, "Keep one row for each.")
    if absent := len(numbers) * periods - len(slots):
        first = int((slots == np.arange(len(slots))).sum())
        fault = f"has no row for {name(first)}" + f", nor for {absent - 1:,} more" * (absent > 1)
        raise InputError.at(table.where, f"{fault}. Give every future the periods 1 to {periods}.")
    return numbers.tolist(), arrivals[np.argsort(slot)].reshape(len(numbers), periods)


def _whole_numbers(table: Table, name: str, least: int, most: int) -> Ints:
    cells = table.column(name)
    values = parse_counts(cells)
    wrong = ~((values >= least) & (values <= most) & (values == np.floor(values)))
    span = f"{least} or more" if most == _LARGEST_NUMBER else f"from {least} to {most:,}"
    table.refuse(name, wrong, f"Give a whole number, {span}")
    if could_be_decimals(cells):
        example = f"{name} such as {quote(cells[0])} in row {table.rows[0]}"
        remedy = "Write the numbers without separators or decimals."
        raise InputError.at(table.where, f"{example} could be units or thousands.", remedy)
    return values.astype(np.int64)
