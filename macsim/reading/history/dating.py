"""Each row's day, from the columns that the layout names."""

import datetime as dt
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from macsim.arrivals.steps import STEP_NAMES, Step, find_step
from macsim.errors import InputError
from macsim.language import tr
from macsim.reading.history.layout import DATE_PARTS, Dates, Layout, Role
from macsim.reading.sheets import times
from macsim.reading.sheets.arrays import Days, Ints, Texts, each, numbers
from macsim.reading.sheets.header import Table


def days_in(cells: Texts, dates: Dates) -> Days:
    days = times.parse_dates(cells, dates.day_first, dates.so_far)
    if dates.swapped:
        at = times.stored_as_dates(cells) & ~np.isnat(days)
        stored = days[at].tolist()
        days[at] = [dt.date(x.year, x.day, x.month) if x.day <= 12 else None for x in stored]
    if dates.numerals == "quarters":
        years = days.astype("datetime64[Y]")
        before = days.astype("datetime64[M]") - years
        days = (years + 3 * before).astype("datetime64[D]")
        days[before > np.timedelta64(3, "M")] = None
    # A quarter or a year that stands among its own months is their total, and has no date.
    spans = np.where(np.isnat(days), 12, each(cells, times.months_spanned, int))
    is_finest = spans == spans.min(initial=12)
    days[~is_finest & np.isin(days, days[is_finest])] = None
    if dates.hours_ahead:
        hours = each(cells, times.hour_of, float) + dates.hours_ahead
        days += (hours // 24).astype(np.int64).astype("timedelta64[D]")
    return days


def _months_and_days(cells: Texts, so_far: bool) -> tuple[Ints, Ints]:
    month = numbers(cells, times.month_in)
    # In "7 January" the number is a day. In "01 January" it is the month's own.
    beside = numbers(cells, lambda text: times.number_in("".join(filter(str.isdecimal, text))))
    has_days = ((month > 0) & (beside > 0) & (beside != month)).any()
    # Among single months, a range is a subtotal, unless the figures are totals so far.
    if so_far or not month.any():
        month += numbers(cells, lambda text: (times.month_range(text) or (0, 0))[so_far])
    return month, beside if has_days else np.ones_like(month)


def _day(year: int, month: int, day: int, week: int, dates: Dates) -> dt.date | None:
    try:
        if week and dates.weeks:
            return dt.date(year, 1, 1) + dt.timedelta(weeks=week - 1) if week <= 53 else None
        if week:
            return dt.date.fromisocalendar(year, week, 1)
        if dates.starts > 1:
            year += (month < dates.starts) - dates.named_by_end
        return dt.date(year, month, day) if year >= 1900 else None
    except ValueError:
        return None


def _from_parts(parts: Mapping[Role, Texts], dates: Dates) -> Days:
    year = numbers(parts.get("year", next(iter(parts.values()))), times.year_in)
    if "year" not in parts:
        # Without a column of their own, years may stand as headings among the months.
        year = pd.Series(year).replace(0, np.nan).ffill().fillna(dates.year or 0).to_numpy(np.int64)
    month, day, week = (np.full(len(year), value) for value in (dates.starts, 1, 0))
    if "week" in parts and "day" not in parts:
        month = week = numbers(parts["week"], times.number_in)
    elif "month" in parts and dates.numerals == "months":
        month, day = _months_and_days(parts["month"], dates.so_far)
        day = numbers(parts["day"], times.number_in) if "day" in parts else day
    elif "quarter" in parts or "month" in parts:
        quarter = numbers(parts["quarter" if "quarter" in parts else "month"], times.number_in)
        month = np.where((quarter >= 1) & (quarter <= 4), (month + 3 * quarter - 4) % 12 + 1, 0)
    codes, distinct = pd.MultiIndex.from_arrays([year, month, day, week]).factorize()
    days = [_day(year, month, day, week, dates) for year, month, day, week in distinct]
    return np.take(np.array(days, "datetime64[D]"), codes)


def days_of(table: Table, roles: Mapping[str, Role], dates: Dates) -> Days:
    """NaT where a row has no date."""
    dating: tuple[Role, ...] = ("date", *DATE_PARTS)
    parts = {role: table.column(name) for name, role in roles.items() if role in dating}
    if "date" in parts:
        return days_in(parts["date"], dates)
    if not parts:
        raise InputError.at(table.where, tr("no column is set to hold the dates. Choose one."))
    return _from_parts(parts, dates)


def _lone_step(table: Table, layout: Layout) -> Step:
    """One date has no neighbour to measure by, so its own form gives its length."""
    units: list[str] = [*layout.columns.values()]
    for text in (table.column(name)[0] for name in layout.named("date")):
        pieces = re.findall(r"\d+|[^\W\d]{3,}", text)
        units = [unit for unit in ("week", "quarter") if re.search(rf"(?i){unit[0]} ?\d", text)]
        units += ["year"] * (len(text) == 4) + ["month"] * (len(pieces) == 2)
    return next((Step(*size) for size, unit in STEP_NAMES.items() if unit in units), Step(days=1))


def steps_of(table: Table, days: Days, layout: Layout) -> tuple[Step, Days, Days]:
    """The step, each row's day within its own step, and the steps' edges."""
    distinct, marks = np.unique(days), layout.dates.marks
    if layout.dates.weeks:
        years = np.arange(distinct[0], distinct[-1] + np.timedelta64(732, "D"), dtype="M8[Y]")
        starts = (years[:, None] + np.arange(0, 365, 7).astype("timedelta64[D]")).ravel()
        first, last = np.searchsorted(starts, distinct[[0, -1]], side="right")
        return Step(days=7, uneven=True), days, starts[first - 1 : last + 1]
    step = find_step(distinct) if len(distinct) > 1 else _lone_step(table, layout)
    if marks != "first":
        days = days - np.timedelta64(max(step.days - 1, 0) + (marks == "after"), "D")
    if marks == "first" or not step.months:
        return step, days, step.edges(days)
    first, last = np.array([days.min(), days.max()], "datetime64[M]").view(int)
    months = np.arange(first + 1 - step.months, last + step.months + 1, step.months)
    return step, days, months.view("datetime64[M]").astype("datetime64[D]")
