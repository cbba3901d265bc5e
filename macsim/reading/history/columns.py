"""Which columns count arrivals, and which names the site."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim import limits
from macsim.errors import InputError
from macsim.reading.history import vocabulary as words
from macsim.reading.history.questions import Interview
from macsim.reading.sheets.cells import (
    each,
    fold,
    is_blank,
    is_number,
    is_total,
    name_some,
    parse_counts,
    quote,
)
from macsim.reading.sheets.dates import Days
from macsim.reading.sheets.decoding import Texts
from macsim.reading.sheets.header import Table
from macsim.scenario.schema.checks import name_key

_SAMPLE_ROWS = 5_000
_NO_SITE = "No site given"


class Counted(NamedTuple):
    """The names to add up, and the one that holds their total, if any."""

    parts: tuple[str, ...]
    total: str | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.parts, self.total) if self.total else self.parts


def _sample(table: Table) -> Table:
    rows = np.arange(len(table.rows))
    return table.only(rows % (len(rows) // _SAMPLE_ROWS + 1) == 0)


def _is_numeric(cells: Texts) -> bool:
    numbers = each(cells, is_number).sum()
    return bool(numbers and numbers >= (~each(cells, is_blank)).sum() / 2)


def _numbers_rows(name: str, table: Table) -> bool:
    first = name == table.header[0] and fold(name) in words.ROW_NUMBER
    return first and bool((np.diff(parse_counts(table.column(name)[:50])) == 1).all())


def choose_counts(
    table: Table, dates: Collection[str], known_sites: Collection[str], interview: Interview
) -> Counted:
    """`table` has only rows with dates."""
    sample = _sample(table)
    names = [
        name
        for name in table.header
        if name and name not in dates and _is_numeric(sample.column(name))
    ]
    likely = [
        name
        for name in names
        if fold(name) not in words.NOT_COUNTS and not fold(name).endswith((" id", " code"))
    ]
    if len(likely) > 1 and _numbers_rows(likely[0], table):
        del likely[0]
    if not likely and not (names and interview.answers.get("column")):
        raise InputError(f"{table.where}: has no column of counts. Add the number who arrived.")
    likely = [name for name in likely if not words.mentions(name, words.RUNNING)] or likely
    values = {name: np.nan_to_num(parse_counts(sample.column(name))) for name in names}
    whole = _find_total(likely, values)
    if len(likely) == 1 or _are_known(whole.parts, known_sites) or _adds_up(whole, values):
        evident = likely
    else:
        evident = []
    chosen = evident
    if len(names) > 1 or interview.answers.get("column") or not evident:
        message = "Which columns count the arrivals? If you choose several, they are added up."
        chosen = list(interview.choose("column", message, names, evident, several=True))
    if len(chosen) > limits.SITES + 1:
        raise InputError(f"{table.where}: has over {limits.SITES} columns of counts. Choose fewer.")
    counted = _find_total(chosen, values)
    totals = [name for name in counted.parts if is_total(name)]
    if 0 < len(totals) < len(counted.parts):
        raise InputError(
            f"{table.where}: {name_some([*map(quote, totals)])} would count people twice. "
            "Choose either totals or their parts."
        )
    return counted


def _are_known(names: Collection[str], known_sites: Collection[str]) -> bool:
    known = {fold(site) for site in known_sites}
    others = [name for name in names if fold(name) not in known]
    return len(others) < len(names) and all(fold(name).startswith("other") for name in others)


def _adds_up(counted: Counted, values: dict[str, NDArray[np.float64]]) -> bool:
    if not counted.total or len(counted.parts) < 2 or not values[counted.total].any():
        return False
    agree = np.sum([values[name] for name in counted.parts], axis=0) == values[counted.total]
    return bool(agree[values[counted.total] > 0].mean() >= 0.75)


def _find_total(names: list[str], values: dict[str, NDArray[np.float64]]) -> Counted:
    """A total is known by its header, or by being the sum of the other columns."""
    if len(names) > 1:
        named = [name for name in names if is_total(name)]
        largest = max(names, key=lambda name: values[name].sum())
        total = named[0] if len(named) == 1 else largest
        counted = Counted(tuple(name for name in names if name != total), total)
        if len(named) == 1 or _adds_up(counted, values):
            return counted
    return Counted(tuple(names))


def choose_sites(
    table: Table,
    days: Days,
    counts: str,
    taken: Collection[str],
    known_sites: Collection[str],
    interview: Interview,
) -> tuple[Texts, Counted] | None:
    """In a file with a row for each date and site: each row's site, and the sites to add up."""
    repeats = len(days) - len(np.unique(days))
    candidates = {}
    for name in table.header:
        if not name or name in taken:
            continue
        cells = table.column(name)
        codes, distinct = pd.factorize(cells)
        if not 2 <= len(distinct) <= 2 * limits.SITES:
            continue
        named_so = words.mentions(name, words.SITE)
        is_text = not _is_numeric(distinct)
        known = _are_known([text for text in distinct if not is_total(text)], known_sites)
        left = len(days) - len(np.unique(days.view(int) * len(distinct) + codes))
        if known or (named_so and repeats > left) or (is_text and left < repeats / 2):
            candidates[name] = (known or named_so, is_text, -left)
    if not candidates:
        return None
    name = max(candidates, key=lambda name: candidates[name])
    spellings: dict[str, str] = {"": _NO_SITE}
    labels = each(table.column(name), lambda x: spellings.setdefault(name_key(x), x), object)
    totals = [site for site in pd.unique(labels) if is_total(site)]
    totals = totals or _unnamed_total(labels, days, table.column(counts))
    sites = [site for site in pd.unique(labels) if site not in totals]
    message = f"Rows are split by {quote(name)}. Which should be added up?"
    evident = sites if candidates[name][0] else []
    chosen = interview.choose("site", message, sites or totals, evident, several=True)
    total = totals[0] if len(totals) == 1 and len(chosen) == len(sites) else None
    interview.notes.append(f"Rows are counted by {quote(name)}: {name_some(list(chosen))}.")
    return labels, Counted(chosen, total)


def _unnamed_total(labels: Texts, days: Days, counts: Texts) -> list[str]:
    """A label whose rows are the sum of the others', as a country's are of its islands'."""
    people = pd.Series(parse_counts(counts)).groupby([days, labels]).sum().unstack(fill_value=0)
    values = {str(label): people[label].to_numpy() for label in people.columns}
    total = _find_total(list(values), values).total
    return [total] if total else []
