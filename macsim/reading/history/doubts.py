"""Faults in a history's rows. Each is settled by the file itself, or else put to the user."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim import limits
from macsim.arrivals.series import History
from macsim.arrivals.steps import Step
from macsim.errors import InputError
from macsim.reading.history import vocabulary as words
from macsim.reading.history.columns import Counted
from macsim.reading.history.questions import Interview
from macsim.reading.sheets.cells import (
    could_be_decimals,
    each,
    is_blank,
    is_number,
    is_total,
    name_rows,
    name_some,
    parse_counts,
    quote,
)
from macsim.reading.sheets.dates import Days
from macsim.reading.sheets.decoding import Texts
from macsim.reading.sheets.header import Table

_UNKNOWN = {"unknown": "Unknown: leave them out of the fit"}
_ZERO = {"zero": "Nobody arrived then"}
# This many steps that never fall are no accident.
_LONG_RISE = 24


class Entries(NamedTuple):
    """A table's rows, with each one's date and the position of its site."""

    table: Table
    days: Days
    site: NDArray[np.int64]

    def only(self, keep: NDArray[np.bool_]) -> "Entries":
        return Entries(self.table.only(keep), self.days[keep], self.site[keep])


def _examples(cells: Texts) -> str:
    return name_some([quote(text) if text else "a blank" for text in pd.unique(cells)[:3]])


def keep_dated(
    table: Table, days: Days, date_column: str, counts: Sequence[str], interview: Interview
) -> tuple[Table, Days]:
    """Drop notes and totals, and ask about any other row that has a count but no date."""
    undated = np.isnat(days)
    rest = table.only(undated)
    has_count = rest.any_cell(is_number, counts)
    totals = has_count & rest.any_cell(is_total, [name for name in table.header if name])
    if has_count.any() and rest.rows[has_count][-1] > table.rows[~undated][-1]:
        last = np.flatnonzero(has_count)[-1]
        figures = parse_counts(table.column(counts[0]))
        is_sum = figures[undated][last] == np.nansum(figures[~undated])
        totals[last] |= is_sum and (~undated).sum() > 1
    if totals.any():
        interview.notes.append(f"Totals are left out: {name_rows(rest.rows[totals])}.")
    doubtful = rest.only(has_count & ~totals)
    if len(doubtful.rows):
        cells = doubtful.column(date_column)
        options = {"skip": "Leave these rows out"}
        if (cells == "").all() and doubtful.rows[0] > table.rows[~undated][0]:
            options["above"] = "Use the date above"
        answer = interview.ask(
            "bad-dates",
            f"The date is impossible or can't be read in {name_rows(doubtful.rows)}: "
            f"{_examples(cells)}.",
            options,
            doubtful.rows,
        )
        if answer == "above":
            above = np.maximum.accumulate(np.where(undated, 0, np.arange(len(days))))
            days = np.where(np.isin(table.rows, doubtful.rows), days[above], days)
    return table.only(~np.isnat(days)), days[~np.isnat(days)]


def settle_repeats(
    entries: Entries, step: Step, reports: Days | None, interview: Interview
) -> Entries:
    """Leave one row for each step and site, unless the user says that repeats add up."""
    slot = np.searchsorted(step.edges(entries.days), entries.days, side="right")
    keys = pd.Series(slot * (entries.site.max() + 1) + entries.site)
    rows = entries.table.rows
    repeated = keys.duplicated(keep=False).to_numpy()
    early = np.zeros(len(rows), bool) if reports is None else reports < entries.days
    answer = ""
    if repeated.any():
        options = {
            "latest-report": "Keep each date's latest report, but none made before that date",
            "last": "Keep the last row of each",
            "first": "Keep the first row of each",
            "sum": "Add them up: they count different people",
        }
        if reports is None:
            del options["latest-report"]
        first = np.flatnonzero(keys == keys[repeated.argmax()])
        message = f"{entries.days[first[0]]} is repeated, in {name_rows(rows[first])}."
        if len(first) < repeated.sum():
            message += f" In all, {repeated.sum():,} rows share their date with another."
        answer = interview.ask("repeats", message, options, rows[repeated])
    keep = np.ones(len(rows), bool)
    if early.any():
        verdict = "skip"
        if answer != "latest-report":
            verdict = interview.ask(
                "placeholders",
                f"The report is dated before the day it counts in {name_rows(rows[early])}. "
                "These look like placeholders.",
                {"skip": "Leave these rows out", "keep": "They are real counts"},
                rows[early],
            )
        keep = ~early if verdict == "skip" else keep
    if answer == "latest-report" and reports is not None:
        keys = keys.iloc[np.argsort(reports.view(int), kind="stable")]
    if answer in ("latest-report", "last", "first"):
        kept = keys[keep[keys.index]]
        keep[kept.index[kept.duplicated("first" if answer == "first" else "last")]] = False
    return entries.only(keep)


def read_counts(table: Table, columns: Counted, interview: Interview) -> NDArray[np.float64]:
    """People by [row, column], NaN where unknown."""
    cells = np.column_stack([table.column(name) for name in columns.names])
    marks = ""
    if could_be_decimals(cells.ravel()):
        answer = interview.ask(
            "thousands",
            f"Every count ends in 000, as {_examples(cells.ravel())} in {name_rows(table.rows)}.",
            {"thousands": "They are thousands", "decimals": "The zeros are decimals"},
            table.rows,
        )
        marks = ".," if answer == "decimals" else ""
    values = np.column_stack([parse_counts(column, marks) for column in cells.T])
    blank = each(cells.ravel(), is_blank).reshape(cells.shape)
    unusable = ~blank & ~((values >= 0) & (values <= limits.PEOPLE))
    values[unusable] = np.nan
    if columns.total:
        # A total that the other cells reach shows a blank to be 0; a blank total needs no answer.
        nobody = blank & (np.nansum(values[:, :-1], axis=1) == values[:, -1])[:, None]
        values[nobody], blank[nobody], blank[:, -1] = 0, False, False

    def ask(key: str, fault: str, where: NDArray[np.bool_], options: dict[str, str]) -> None:
        if where.any():
            rows = table.rows[where.any(axis=1)]
            shown = f": {_examples(cells[where])}" if (cells[where] != "").any() else ""
            answer = interview.ask(key, f"{fault} in {name_rows(rows)}{shown}.", options, rows)
            other = 0 if answer == "zero" else np.nan
            values[where] = np.floor(values[where] + 0.5) if answer == "round" else other

    ask("bad-counts", "The count is not a possible number of people", unusable, _UNKNOWN | _ZERO)
    ask("blanks", "The count is blank", blank, _ZERO | _UNKNOWN)
    ask("fractions", "The count is not whole", values % 1 > 0, {"round": "Round them"} | _UNKNOWN)
    return values


def settle_total(
    people: NDArray[np.float64], counted: Counted, rows: NDArray[np.int64], interview: Interview
) -> NDArray[np.float64]:
    """Add up the parts, which lie along the last axis with any total after them."""
    added: NDArray[np.float64] = people[:, : len(counted.parts)].sum(axis=1)
    if not counted.total:
        return added
    stated = people[:, -1]
    interview.notes.append(f"{quote(counted.total)} is the total, and is not counted twice.")
    if (differ := np.abs(added - stated) > 0).any():
        answer = interview.ask(
            "totals",
            f"{quote(counted.total)} is not the sum of its parts in {name_rows(rows[differ])}: "
            f"{stated[differ][0]:,.0f} against {added[differ][0]:,.0f} in the first.",
            {"parts": "Add up the parts", "total": "Trust the total"},
            rows[differ],
        )
        if answer == "total":
            return np.where(np.isnan(stated), added, stated)
    return np.where(np.isnan(added), stated, added)


def settle_running_totals(
    history: History, names: Sequence[str], rows: NDArray[np.int64], interview: Interview
) -> History:
    rises = np.diff(history.counts[~np.isnan(history.counts)])
    only_rises = len(rises) >= _LONG_RISE and rises.min() >= 0 and len(set(rises)) > 5
    if not only_rises and not any(words.mentions(name, words.RUNNING) for name in names):
        return history
    answer = interview.ask(
        "running-totals",
        f"The counts in rows {rows.min()} to {rows.max()} look like a running total.",
        {"differences": "Count the rise from each row to the next", "keep": "They are arrivals"},
        rows,
    )
    if answer != "differences":
        return history
    counts = np.diff(history.counts, prepend=np.nan)
    if (falls := counts < 0).any():
        raise InputError(
            f"{history.source}: the running total falls in {name_rows(rows[falls])}. "
            "Give the arrivals of each row instead."
        )
    return replace(history, counts=counts, by_site=np.diff(history.by_site, axis=0, prepend=np.nan))


def settle_last_step(
    history: History, entries: Entries, today: dt.date, interview: Interview
) -> History:
    """A week or month that was still being counted would pass for a sudden fall."""
    counts, name = history.counts, history.step.name
    if history.step.days == 1 or np.isnan(counts[-1]):
        return history
    last = entries.only(entries.days >= history.edges[-2])
    earlier = np.unique(entries.days[entries.days < history.edges[-2]])
    after = np.append(earlier, last.days.max()) + np.timedelta64(1, "D")
    ends_step = np.isin(after, history.edges)
    if history.edges[-2].item() <= today <= history.last_day:
        reason = "it is not over yet"
    elif any(
        text.endswith("*") or words.mentions(text, words.UNFINISHED)
        for text in last.table.cells.ravel()
    ):
        reason = "it is marked so"
    elif len(earlier) > 1 and ends_step[:-1].all() and not ends_step[-1]:
        reason = "it is dated before its end"
    elif len(counts) > 6 and counts[-1] < counts[-7:-1].min() / 3 and counts[-7:-1].min() >= 30:
        reason = "it is under a third of each of the six before it"
    else:
        return history
    answer = interview.ask(
        "last-period",
        f"The last {name}, in {name_rows(last.table.rows)}, may be unfinished: {reason}.",
        {"skip": "Leave it out", "keep": "It is complete"},
        last.table.rows,
    )
    return replace(history, counts=np.append(counts[:-1], np.nan)) if answer == "skip" else history
