"""Which cells hold dates or parts of them, and which columns date a row."""

import re
from collections.abc import Mapping
from itertools import product

import numpy as np

from macsim.arrivals.steps import find_step
from macsim.errors import InputError
from macsim.language import tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.dating import days_of
from macsim.reading.history.layout import DATE_PARTS, Dates, Role
from macsim.reading.history.questions import PLAIN_FORM, Interview
from macsim.reading.history.reshape import FIGURES, HEADER_ROW, SHEET, shown
from macsim.reading.sheets import times
from macsim.reading.sheets.arrays import Ints, Mask, Texts, each, numbers, texts_in
from macsim.reading.sheets.cells import fold, is_figure, is_number
from macsim.reading.sheets.header import Table

_SAMPLE_ROWS = 300
_HIGHEST: dict[Role, int] = {"quarter": 4, "week": 53, "day": 31}


def names_dates(header: str) -> bool:
    """As "Week ending" does, and "Arrivals per month" does not."""
    said = fold(header).split()
    is_short = len(said) == 2 and not words.ARRIVING(header)
    return words.DATE.begin(header) or (words.DATE(header) and (is_short or "date" in said[1:2]))


def holds_dates(cells: Texts, named_so: bool) -> bool:
    """Bare numbers could be counts, so they need a header that says otherwise, or even steps."""
    dated = cells[each(cells, times.is_date)]
    if not len(dated) or (len(dated) < 2 and not named_so):
        return False
    if not each(dated, is_number).all():
        # Jan 01, Jan 02 and so on are days with no year, not the Januaries of many years.
        short = filter(None, (re.fullmatch(r"(\D+)(\d\d)|(\d\d)(\D+)", x) for x in {*dated}))
        pairs = [(found[1] or found[4], found[2] or found[3]) for found in short]
        return len({year for _, year in pairs}) <= 2 * len({month for month, _ in pairs})
    if len(dated) < 0.8 * each(cells, is_number).sum():
        return False
    days = np.unique(times.parse_dates(dated))
    return named_so or (len(days) > 2 and len(find_step(days).edges(days)) == len(days) + 1)


def holds_months(cells: Texts) -> bool:
    named = cells[each(cells, times.is_month_name)]
    return len({*map(times.month_in, {*named})}) > 1 and len(named) >= int((cells != "").sum()) / 2


def holds_month_ranges(cells: Texts) -> bool:
    return bool(each(cells, lambda x: bool(times.month_range(x))).sum() > (cells != "").sum() / 2)


def unit_of(cells: Texts) -> str | None:
    """Weeks or quarters, if the labels say so. A few, such as T1 and T2, could name anything."""
    for unit, fewest in ("quarter", 3), ("week", 5):
        if len({times.number_in(x) for x in texts_in(cells) if times.unit_in(x) == unit}) >= fewest:
            return unit
    return None


def _mostly(cells: Texts, holds: Mask) -> bool:
    return bool(holds.any() and holds.sum() >= 0.6 * (cells != "").sum())


def counts_up_like(found: Ints) -> set[str]:
    """Months or weeks, if the numbers go up by one and come round again from their last."""
    found = found[found > 0]
    found = found[np.diff(found, prepend=0) != 0]
    rounds = {*found[:-1][found[1:] == 1].tolist()}
    if len(found) < 8 or not rounds or ((np.diff(found) == 1) | (found[1:] == 1)).mean() < 0.9:
        return set()
    return {"month"} if rounds == {12} else {"week"} if rounds <= {52, 53} else set()


def _part(name: str, cells: Texts) -> Role | None:
    """The part of a date that a column holds. Bare numbers need a header, or to run in order."""
    says = {part for part, mentions in words.PARTS.items() if mentions(name)}
    found, is_header = numbers(cells, times.number_in), name.startswith(HEADER_ROW)
    if not says or (words.ARRIVING(name) and not names_dates(name)):
        says = counts_up_like(found)
    is_month = numbers(cells, times.month_in) > 0
    is_numbered = ("month" in says or is_header) and _mostly(cells, is_month)
    if is_numbered or holds_months(cells) or holds_month_ranges(cells):
        return "month"
    for part, highest in _HIGHEST.items():
        if part in says and _mostly(cells, (found > 0) & (found <= highest)):
            return part
    is_year = numbers(cells, times.year_in) > 0
    is_year &= each(cells, is_figure) | ~each(cells, times.is_date)
    recurs = name == SHEET or len({*cells[is_year]}) <= len(cells) / 3
    return "year" if _mostly(cells, is_year) and ("year" in says or recurs or is_header) else None


def _runs_one_way(cells: Texts) -> bool:
    """Weeks or quarters that come round again are of more years than a title's one."""
    found = numbers(texts_in(cells), times.number_in)
    return len({*np.sign(np.diff(found[found > 0]))}) == 1


def _parts(sample: Table, free: list[str], title: str) -> dict[str, Role]:
    found: dict[Role, str] = {}
    # A column that is named for its part goes before one that merely looks like it.
    for name in sorted(free, key=lambda name: not words.DATE(name)):
        if name != FIGURES and (part := _part(name, sample.column(name))):
            found.setdefault(part, name)
    rest = [name for name in free if name not in found.values()]
    if {*found} <= {"year"} and not _whole_dates(sample, rest):
        # Labels such as "Q1" or "Week 7" say what they are, whatever their header.
        named = {unit_of(sample.column(name)): name for name in rest if name != FIGURES}
        found |= {part: named[part] for part in _HIGHEST if part in named}
    has_year = "year" in found or any(
        (times.year_in(title) and (part == "month" or _runs_one_way(sample.column(name))))
        or numbers(sample.column(name), times.year_in).any()
        for part, name in found.items()
        if part != "day"
    )
    return {name: part for part, name in found.items()} if has_year else {}


def _whole_dates(sample: Table, free: list[str]) -> list[str]:
    """Columns of written-out dates if there are any, else of bare numbers."""
    dated = {x: sample.column(x)[each(sample.column(x), times.is_date)] for x in free}
    many = [x for x in free if x != FIGURES and 4 * len(dated[x]) > (sample.column(x) != "").sum()]
    found = [name for name in many if holds_dates(sample.column(name), names_dates(name))]
    written = [name for name in found if not each(dated[name], is_number).all()]
    return [x for x in written if x != SHEET] or written or [*filter(names_dates, found)] or found


def find_columns(table: Table, interview: Interview) -> None:
    """Adds the roles of the columns that date a row, and of any that dates its report."""
    roles, sample = interview.roles, table.sample(_SAMPLE_ROWS)
    free = [name for name in table.names if name not in roles]
    if "date" in roles.values() or not len(sample.rows):
        return
    given = {name: role for name, role in roles.items() if role in DATE_PARTS}
    found = _parts(sample, [*free, *given], f"{interview.title} {' '.join(table.header)}")
    parts = {name: role for name, role in found.items() if role not in given.values()} | given
    # Beside a column of years, a sheet's year is no second date.
    taken = {*parts, SHEET} if "year" in parts.values() else {*parts}
    whole = [] if given else [name for name in _whole_dates(sample, free) if name not in taken]
    if not whole and not parts:
        raise InputError.at(table.where, tr("has no column of dates with years."), tr(PLAIN_FORM))
    if not whole:
        roles |= parts
        return
    reports = [name for name in whole if words.REPORTED(name)]
    rest = [name for name in whole if name not in reports]
    echoes = _echoes(sample, likely := _likely(table, rest), rest)
    likely = [name for name in likely if name not in echoes]
    options = {name: shown(name) for name in whole}
    if len(parts) > 1:
        options[first := next(iter(parts))] = tr("{names} together", names=[*map(shown, parts)])
        if not any(_agree(sample, name, parts) for name in likely):
            likely.append(first)
    chosen = whole[0]
    if len(options) > 1:
        message = tr("More than one column holds dates. Which says when people arrived?")
        (chosen,) = interview.choose("date-column", message, options, likely * (len(likely) == 1))
    roles |= parts if chosen in parts else dict.fromkeys(parts, "nothing")
    roles.setdefault(chosen, "date")
    others = [name for name in whole if not (words.ENDING(name) or words.PARTS["year"](name))]
    if words.ENDING(chosen):
        others = [name for name in others if not words.STARTING(name)]
    reports = [name for name in reports or others if name not in (chosen, *echoes)]
    if reports and not interview.named("reported"):
        roles[reports[0]] = "reported"
    roles |= {name: "nothing" for name in whole if name not in roles}


def _likely(table: Table, names: list[str]) -> list[str]:
    """Spans are dated by their starts, unless many share one, as totals so far do."""
    sizes = {name: len(texts_in(table.column(name))) for name in names}
    ends = [name for name in names if words.ENDING(name) and sizes[name] > 1]
    most_ends = max([2, *(sizes[name] for name in ends)])
    return [name for name in names if name not in ends and 2 * sizes[name] > most_ends] or ends


def _echoes(sample: Table, likely: list[str], names: list[str]) -> list[str]:
    """Columns that only give the most exact one's date again, or its month or year."""
    best = max(likely, key=lambda name: len(texts_in(sample.column(name))), default="")

    def echoes(name: str, unit: str, day_first: bool) -> bool:
        exact, own = (times.parse_dates(sample.column(x), day_first) for x in (best, name))
        return bool(((exact.astype(f"datetime64[{unit}]") == own) | np.isnat(exact)).all())

    others = [name for name in names if best and name != best]
    return [x for x in others if any(echoes(x, *how) for how in product("DMY", (True, False)))]


def _agree(sample: Table, name: str, parts: Mapping[str, Role]) -> bool:
    """Whether a column's dates fall in the times that the parts give, in either order."""
    starts = days_of(sample, parts, Dates())
    reach = 7 if "week" in parts.values() else 31 if "month" in parts.values() else 92
    lags = (times.parse_dates(sample.column(name), order) - starts for order in (True, False))
    within = ((lag >= np.timedelta64(-1, "D")) & (lag < np.timedelta64(reach, "D")) for lag in lags)
    return any(each_order.mean() > 0.7 for each_order in within)
