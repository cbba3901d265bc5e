"""Residents as they were reported, to set beside a backtest: date, site and residents."""

import datetime as dt
from typing import NamedTuple

from macsim.errors import InputError
from macsim.reading.sheets.cells import fold, parse_counts
from macsim.reading.sheets.dates import parse_date
from macsim.reading.sheets.header import read_table

# In place of a site's name.
ALL_ISLANDS = "All islands"


class Reported(NamedTuple):
    day: dt.date
    site: str
    residents: int


def read_residents(data: bytes, source: str) -> list[Reported]:
    table = read_table(data, source, fold, ("date", "site", "residents"), drop_total=False)
    reports = []
    people = parse_counts(table.column("residents"))
    for row, date, site, residents in zip(
        table.rows, table.column("date"), table.column("site"), people, strict=True
    ):
        day, other_reading = parse_date(date), parse_date(date, day_first=False)
        if not day or other_reading not in (day, None) or not residents >= 0 or residents % 1:
            raise InputError(
                f"{table.where}: row {row} can't be read. "
                "Give a date such as 2024-01-31, a site and a whole number of residents."
            )
        reports.append(Reported(day, site, int(residents)))
    return reports
