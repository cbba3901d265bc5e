"""The clean table: a row for each step and site. It is written as it is read, with no question."""

import numpy as np
import pandas as pd

from macsim import maxima
from macsim.arrivals.series import History
from macsim.arrivals.steps import step_between
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.reading.sheets.arrays import Mask, each
from macsim.reading.sheets.cells import name_rows, parse_counts, unguarded
from macsim.reading.sheets.decoding import Sheet
from macsim.reading.sheets.header import Table, table_below
from macsim.reading.sheets.times import parse_dates, stored_as_dates

HEADER = ("date", "last_day", "site", "arrivals")
_DAY, _MOST_SITES = np.timedelta64(1, "D"), 2 * maxima.SITES


def clean_table(history: History) -> pd.DataFrame:
    """By site only if the sites add up to the counts, which they don't where a total is trusted."""
    is_by_site = np.array_equal(history.by_site.sum(axis=1), history.counts, equal_nan=True)
    sites = history.sites if history.sites and is_by_site else ("",)
    people = history.by_site if any(sites) else history.counts[:, None]
    columns = (
        np.repeat(history.edges[:-1], len(sites)).astype(str),
        np.repeat(history.edges[1:] - _DAY, len(sites)).astype(str),
        np.tile(np.array(sites, object), len(people)),
        pd.Series(people.ravel()).astype("Int64"),
    )
    return pd.DataFrame(dict(zip(HEADER, columns, strict=True)))


def as_clean_table(sheets: list[Sheet]) -> Table | None:
    """The file's table, if it is a clean one. A spreadsheet may since have rewritten its dates."""
    if len(sheets) != 1 or tuple(sheets[0].cells[0]) != HEADER:
        return None
    table = table_below(sheets[0], HEADER, 1)
    return table if len(table.rows) and stored_as_dates(table.column("date")).any() else None


def read_clean(table: Table) -> History:
    def refuse(wrong: Mask, fault: str) -> None:
        if wrong.any():
            rows = name_rows(table.rows[wrong])
            raise InputError.at(table.where, tr(fault, rows=rows, most=_MOST_SITES))

    first, last = (parse_dates(table.column(name)) for name in HEADER[:2])
    fault = marktr("in {rows}, a date is unreadable or after its last day. Write it as 2024-01-31.")
    refuse(~(first <= last), fault)
    people = parse_counts(table.column("arrivals"))
    is_possible = (people >= 0) & (people <= maxima.PEOPLE) & (people % 1 == 0)
    is_possible |= table.column("arrivals") == ""
    refuse(~is_possible, marktr("in {rows}, arrivals is not a number of people."))
    edges = np.union1d(first, last + _DAY)
    slots = np.searchsorted(edges, first)
    refuse(edges[slots + 1] != last + _DAY, marktr("in {rows}, dates overlap others. Mend them."))
    site, names = pd.factorize(each(table.column("site"), unguarded, object))
    refuse(site >= _MOST_SITES, marktr("in {rows}, there are more sites than the limit of {most}."))
    twice = pd.Series(slots * len(names) + site).duplicated(keep=False).to_numpy()
    refuse(twice, marktr("in {rows}, a date and site are repeated. Keep one row for each."))
    step = step_between(edges[:2])
    # Steps with no row are unknown, and need not make the others uneven.
    whole = step.edges(first)
    after = whole[np.searchsorted(whole, first, side="right").clip(max=len(whole) - 1)]
    if not step.uneven and np.isin(first, whole).all() and (after == last + _DAY).all():
        edges, slots = whole, np.searchsorted(whole, first)
    else:
        step = step_between(edges)
    by_site = np.full((len(edges) - 1, len(names)), np.nan)
    by_site[slots, site] = people
    sites = tuple(names) if any(names) else ()
    counts = by_site.sum(axis=1)
    return History(table.where, step, edges, counts, sites, by_site[:, : len(sites)]).window()
