"""Which columns date a row, and what their dates mean."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.steps import find_step
from macsim.errors import InputError
from macsim.reading.history import vocabulary as words
from macsim.reading.history.dating import days_in, days_of, hour_of, numbers
from macsim.reading.history.guess.date_order import find_order
from macsim.reading.history.guess.fiscal_year import find_years
from macsim.reading.history.guess.times import holds_dates, holds_months, names_dates
from macsim.reading.history.layout import DATE_PARTS, Dates, Role
from macsim.reading.history.questions import Interview
from macsim.reading.history.reshape import FIGURES, HEADER_ROW
from macsim.reading.sheets.cells import each, fold, is_figure, is_number, quote, texts_in
from macsim.reading.sheets.dates import (
    ROMAN_AND_YEAR,
    is_date,
    month_in,
    number_in,
    parse_date,
    parse_dates,
    parse_range,
    year_in,
)
from macsim.reading.sheets.decoding import Texts
from macsim.reading.sheets.header import Table

_SAMPLE_ROWS = 300
_HIGHEST: dict[Role, int] = {"quarter": 4, "week": 53, "day": 31}
_MONDAY = 4  # Days since 1 January 1970, by weeks.


def _mostly(cells: Texts, holds: NDArray[np.bool_]) -> bool:
    return bool(holds.any() and holds.sum() >= 0.6 * (cells != "").sum())


def _counts_up_like(found: NDArray[np.int64]) -> set[str]:
    """Months or weeks, if the numbers go up by one and come round again from their last."""
    found = found[found > 0]
    found = found[np.diff(found, prepend=0) != 0]
    rounds = {*found[:-1][found[1:] == 1].tolist()}
    if len(found) < 8 or not rounds or ((np.diff(found) == 1) | (found[1:] == 1)).mean() < 0.9:
        return set()
    return {"month"} if rounds == {12} else {"week"} if rounds <= {52, 53} else set()


def _part(name: str, cells: Texts) -> Role | None:
    """The part of a date that a column holds. Bare numbers need a header, or to run in order."""
    says = {part for part, known in words.PARTS.items() if words.mentions(name, known)}
    says = set() if words.mentions(name, words.ARRIVING) and not names_dates(name) else says
    says |= _counts_up_like(numbers(cells, number_in)) if not says else set()
    is_header = name.startswith(HEADER_ROW)
    months = numbers(cells, month_in)
    if holds_months(cells) or (("month" in says or is_header) and _mostly(cells, months > 0)):
        return "month"
    for part, highest in _HIGHEST.items():
        found = numbers(cells, number_in)
        if part in says and _mostly(cells, (found > 0) & (found <= highest)):
            return part
    is_year = each(
        cells, lambda text: bool(year_in(text)) and (is_figure(text) or not is_date(text))
    )
    recurs = len({*cells[is_year]}) <= len(cells) / 3
    return "year" if _mostly(cells, is_year) and ("year" in says or recurs or is_header) else None


def _parts(sample: Table, free: list[str], title: str) -> dict[str, Role]:
    found: dict[Role, str] = {}
    # A column that is named for its part goes before one that merely looks like it.
    for name in sorted(free, key=lambda name: not words.mentions(name, words.DATE)):
        if name != FIGURES and (part := _part(name, sample.column(name))):
            found.setdefault(part, name)
    has_year = "year" in found or (
        "month" in found
        and (year_in(title) or numbers(sample.column(found["month"]), year_in).any())
    )
    return {name: part for part, name in found.items()} if has_year else {}


def _whole_dates(sample: Table, free: list[str]) -> list[str]:
    """Columns of written-out dates if there are any, else of bare numbers."""
    written: list[str] = []
    bare: list[str] = []
    for name in free:
        cells = sample.column(name)
        dated = cells[each(cells, is_date)]
        many = len(dated) > (cells != "").sum() / 4
        if many and name != FIGURES and holds_dates(cells, names_dates(name)):
            (bare if each(dated, is_number).all() else written).append(name)
    return written or [name for name in bare if names_dates(name)] or bare


def find_columns(table: Table, title: str, interview: Interview) -> None:
    """Adds the roles of the columns that date a row, and of any that dates its report."""
    roles = interview.roles
    sample = table.sample(_SAMPLE_ROWS)
    free = [name for name in table.header if name and name not in roles]
    if "date" in roles.values() or not len(sample.rows):
        return
    given = {name: role for name, role in roles.items() if role in DATE_PARTS}
    found = _parts(sample, [*free, *given], f"{title} {' '.join(table.header)}")
    parts = {name: role for name, role in found.items() if role not in given.values()} | given
    whole = [] if given else [name for name in _whole_dates(sample, free) if name not in parts]
    if not whole:
        if not parts:
            raise InputError(
                f"{table.where}: has no column of dates with years. Write them as 2024-01-31."
            )
        roles |= parts
        return
    reports = [name for name in whole if words.mentions(name, words.REPORTED)]
    likely = [name for name in whole if name not in reports and len({*table.column(name)}) > 1]
    likely = [name for name in likely if not words.mentions(name, words.ENDING)] or likely
    options = {name: name for name in whole}
    if len(parts) > 1:
        options[joined := next(iter(parts))] = f"{' and '.join(parts)} together"
        if not any(_agree(sample, name, parts) for name in likely):
            likely.append(joined)
    chosen = whole[0]
    if len(options) > 1:
        message = "More than one column holds dates. Which says when people arrived?"
        (chosen,) = interview.choose("date-column", message, options, likely * (len(likely) == 1))
    if chosen in parts:
        roles |= parts
    else:
        roles |= dict.fromkeys(parts, "nothing")
        roles[chosen] = "date"
    others = reports or [name for name in whole if not words.mentions(name, words.ENDING)]
    if "reported" not in roles.values():
        roles |= dict.fromkeys([name for name in others if name != chosen][:1], "reported")
    roles |= {name: "nothing" for name in whole if name not in roles}


def _agree(sample: Table, name: str, parts: Mapping[str, Role]) -> bool:
    """Whether a column's dates fall in the times that the parts give, in either order."""
    starts = days_of(sample, parts, Dates())
    reach = 7 if "week" in parts.values() else 31 if "month" in parts.values() else 92
    lags = (parse_dates(sample.column(name), order) - starts for order in (True, False))
    within = ((lag >= np.timedelta64(-1, "D")) & (lag < np.timedelta64(reach, "D")) for lag in lags)
    return any(each_order.mean() > 0.7 for each_order in within)


def written_once(table: Table, roles: Mapping[str, Role]) -> list[str]:
    """Parts of the date that stand once for several rows, as in a merged cell."""
    parts = [name for name, role in roles.items() if role in DATE_PARTS]
    blank = {name: (table.column(name) == "").mean() for name in parts}
    return [name for name in parts if len(parts) > 1 and blank[name] >= 0.4]


def find_meaning(table: Table, title: str, interview: Interview) -> Dates:
    by_role = {role: name for name, role in interview.roles.items()}
    if "date" not in by_role:
        return find_years(table, by_role, title, interview)
    name = by_role["date"]
    day_first, swapped = find_order(table.column(name), table.rows, interview)
    if month := _shared_start(table.column(name), day_first):
        return Dates(day_first=day_first, marks="last", starts=month, so_far=True)
    if _are_quarters(table.column(name), name, interview):
        return Dates(numerals="quarters")
    dates = Dates(day_first=day_first, swapped=swapped)
    dates = dates.model_copy(update={"hours_ahead": _time_zone(table, name, dates, interview)})
    return dates.model_copy(update={"marks": _marks(table, name, title, dates, interview)})


def _shared_start(cells: Texts, day_first: bool) -> int | None:
    """The month in which they all begin, for ranges such as "1 January to 15 April 2023"."""
    texts = [text for text in texts_in(cells)[:_SAMPLE_ROWS] if is_date(text)]
    ranges = {*filter(None, (parse_range(text, day_first) for text in texts))}
    starts = {first for first, _ in ranges}
    if len(ranges) <= max(len(starts), len(texts) / 2) or any(first.day > 1 for first in starts):
        return None
    months = {first.month for first in starts}
    return months.pop() if len(months) == 1 else None


def _are_quarters(cells: Texts, name: str, interview: Interview) -> bool:
    """Roman numerals that never pass IV could be months or quarters."""
    texts = [text for text in texts_in(cells)[:_SAMPLE_ROWS] if is_date(text)]
    if not texts or not all(ROMAN_AND_YEAR.fullmatch(fold(text)) for text in texts):
        return False
    if any(day and day.month > 4 for day in map(parse_date, texts)):
        return False
    named = [f"{x}s" for x in ("month", "quarter") if words.mentions(name, words.PARTS[x])]
    options = {"months": "A month", "quarters": "A quarter"}
    message = f"What is {quote(texts[-1])}?"
    return interview.choose("numerals", message, options, named[:1]) == ("quarters",)


def _time_zone(table: Table, name: str, dates: Dates, interview: Interview) -> float:
    """Midnight in the east is the evening before in UTC, an hour earlier in summer."""
    texts = texts_in(table.sample(_SAMPLE_ROWS).column(name))
    texts = texts[each(texts, is_date)]
    hours = sorted({*map(hour_of, texts)})
    # Written in a third country's time, two summer times can shift it.
    if not hours or hours[0] < 12 or hours[-1] - hours[0] > 2 or any(hour % 0.5 for hour in hours):
        return 0
    days = parse_dates(texts, dates.day_first)
    following = days + np.timedelta64(1, "D")
    ends_months = len(days) > 1 and (following == following.astype("datetime64[M]")).all()
    is_utc = bool(re.search(r"(Z|UTC|GMT|\+00:?(00)?)$", texts[0]))
    has_summer_time = len(hours) == 2 and hours[1] - hours[0] <= 1
    is_evident = (has_summer_time and (is_utc or ends_months)) or (is_utc and ends_months)
    if not (
        is_evident or interview.given("time-zone") or ((hours[0] >= 20 and is_utc) or ends_months)
    ):
        return 0
    options = {
        "midnight": f"Local midnight, written in another zone: it means {following[0]}",
        "as-written": f"The day as written: {days[0]}",
    }
    message = f"What does {quote(texts[0])} mean?"
    (chosen,) = interview.choose("time-zone", message, options, ["midnight"] * bool(is_evident))
    if chosen == "midnight":
        interview.notes.append(f"{quote(texts[0])} is taken as midnight on {following[0]}.")
    return 24 - hours[0] if chosen == "midnight" else 0


def _marks(table: Table, name: str, title: str, dates: Dates, interview: Interview) -> str:
    distinct = texts_in(table.column(name))[:_SAMPLE_ROWS]
    days = days_in(distinct, dates)
    days = np.unique(days[~np.isnat(days)])
    if (step := find_step(days)).days <= 1:
        return "first"
    sample = table.column(name)[:50]
    says_itself = any(re.search(r"(?i)w ?\d|\d.*( to |–| - ).*\d", text) for text in sample)
    said, is_monday = fold(name).split(), days[0].view(int) % 7 == _MONDAY
    says_itself |= bool(is_monday and {"mon", "monday"} & {*said})
    kinds = words.DATE, words.ARRIVING, words.REPORTED
    is_plain = len(said) < 2 or all(any(words.mentions(x, kind) for kind in kinds) for x in said)
    if words.mentions(name, words.ENDING) and not says_itself:
        evident = ["last"]
    elif says_itself or words.mentions(name, words.STARTING) or is_monday:
        evident = ["first"]
    elif re.search(r"week(s|ly)? end", fold(title)):
        evident = ["last"]
    else:
        # Weeks end at the weekend, so a header that says more than "date" may say just that.
        is_weekend = (days[0].view(int) - _MONDAY) % 7 >= 5
        evident = ["first"] * int(
            is_plain or not is_weekend or name.startswith(("Column", HEADER_ROW))
        )
    options = {"first": f"Its {step.name}'s first day", "last": f"Its {step.name}'s last day"}
    (chosen,) = interview.choose("date-means", f"Which day is {days[0]}?", options, evident)
    interview.notes.append(f"Each date is taken as the {chosen} day of its {step.name}.")
    return chosen
