"""Residents as they were reported, to set beside a backtest: date, site and residents."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from macsim.errors import InputError
from macsim.reading.sheets.arrays import Days
from macsim.reading.sheets.cells import name_rows, parse_counts, quote
from macsim.reading.sheets.header import Table, read_table
from macsim.reading.sheets.times import parse_dates

# In place of a site's name.
ALL_ISLANDS = "All islands"


class Reported(NamedTuple):
    day: dt.date
    site: str
    residents: int


def read_residents(data: bytes, source: str) -> list[Reported]:
    table = read_table(data, source, ("date", "site", "residents"))
    days, sites = _days(table), table.column("site")
    people = parse_counts(table.column("residents"))
    table.refuse("date", np.isnat(days), "Write it as 2024-01-31")
    table.refuse("site", sites == "", f"Give a site's name, or {ALL_ISLANDS}")
    table.refuse("residents", ~((people >= 0) & (people % 1 == 0)), "Give a whole number")
    return [*map(Reported, days.tolist(), sites, map(int, people))]


def _days(table: Table) -> Days:
    """Day or month first, whichever alone reads every date."""
    cells = table.column("date")
    readings = parse_dates(cells), parse_dates(cells, day_first=False)
    best, other = sorted(readings, key=lambda days: np.isnat(days).sum())
    if not np.isnat(other).any() and (differ := best != other).any():
        place = f"{name_rows(table.rows[differ])}: {quote(cells[differ][0])}"
        fault = f"days and months can't be told apart in {place}."
        raise InputError.at(table.where, fault, "Write them as 2024-01-31.")
    return best
