"""Read a history of arrivals. Whatever the file leaves in real doubt becomes a question."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim.arrivals.series import History
from macsim.arrivals.steps import Step, find_step
from macsim.errors import InputError
from macsim.reading.history import doubts
from macsim.reading.history import vocabulary as words
from macsim.reading.history.columns import Counted, choose_counts, choose_sites
from macsim.reading.history.date_order import read_dates
from macsim.reading.history.doubts import Entries
from macsim.reading.history.layout import choose_dates, date_columns, find_table
from macsim.reading.history.questions import Answers, Interview, Question
from macsim.reading.sheets.cells import name_rows, name_some, quote
from macsim.reading.sheets.dates import parse_dates
from macsim.reading.sheets.decoding import Sheet, read_sheets


@dataclass(frozen=True, eq=False)
class Reading(History):
    """A history, with how its file was understood."""

    columns: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()


def read_history(
    data: bytes, source: str, answers: Answers | None = None, known_sites: Collection[str] = ()
) -> Reading:
    """Read a file, or raise `OpenQuestionsError` with what must be added to `answers`.

    Columns named after `known_sites` are added up without asking.
    """
    return history_from(read_sheets(data, source), answers or {}, known_sites)


def history_from(sheets: list[Sheet], answers: Answers, known_sites: Collection[str]) -> Reading:
    """The same from sheets already read, for trying one answer after another."""
    interview = Interview(sheets[0].source, answers)
    table = find_table(sheets, interview)
    date_column, report_column = choose_dates(table, interview)
    taken = date_columns(table)
    days, day_first = read_dates(table.column(date_column), table.rows, interview)
    columns = choose_counts(table.only(~np.isnat(days)), taken, known_sites, interview)
    table, days = doubts.keep_dated(table, days, date_column, columns.names, interview)
    by_row = choose_sites(
        table, days, columns.parts[0], [*taken, *columns.names], known_sites, interview
    )
    sites = columns
    entries = Entries(table, days, np.zeros(len(days), np.int64))
    if by_row:
        labels, sites = by_row
        entries = Entries(table, days, pd.Index(sites.names).get_indexer(pd.Index(labels)))
        entries = entries.only(entries.site >= 0)
    step = find_step(np.unique(entries.days))
    if step.days > 1 and words.mentions(date_column, words.ENDING):
        step_days = np.timedelta64(step.days - 1, "D")
        entries = entries._replace(days=entries.days - step_days)
    elif step.days > 1:
        interview.notes.append(f"Each date is taken as the first day of its {step.name}.")
    reports = parse_dates(entries.table.column(report_column), day_first) if report_column else None
    entries = doubts.settle_repeats(entries, step, reports, interview)
    if not len(entries.days):
        raise InputError(f"{table.where}: has no rows left to count. Check its dates.")

    values = doubts.read_counts(entries.table, columns, interview)
    if by_row:
        values = doubts.settle_total(values, columns, entries.table.rows, interview)[:, None]
    edges = step.edges(entries.days)
    by_site, rows = _lay_out(entries, values, edges, step, sites, interview)
    counts = doubts.settle_total(by_site, sites, rows, interview)
    named = sites.parts if len(sites.parts) > 1 else ()
    history = History(table.where, step, edges, counts, named, by_site[:, : len(named)])
    history = doubts.settle_running_totals(history, columns.parts, rows, interview)
    history = doubts.settle_last_step(history, entries, dt.date.today(), interview)
    interview.settle()
    if np.isnan(history.counts).all():
        raise InputError(f"{table.where}: has no count that can be used. Check the column.")
    return Reading(
        **vars(history.only(np.ones(len(counts), bool), "at all")),
        columns=(date_column, *columns.parts),
        notes=tuple(interview.notes),
        questions=tuple(interview.questions),
    )


def _lay_out(
    entries: Entries,
    values: NDArray[np.float64],
    edges: NDArray[np.datetime64],
    step: Step,
    sites: Counted,
    interview: Interview,
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """People by [step, site], and for each step a row of the file: its own, or the next after."""
    slot = np.searchsorted(edges, entries.days, side="right") - 1
    shape = (len(edges) - 1, len(sites.names))
    people, present = np.zeros(shape), np.zeros(shape, bool)
    for offset, column in enumerate(values.T):
        np.add.at(people, (slot, entries.site + offset), column)
        present[slot, entries.site + offset] = True
    rows = pd.Series(entries.table.rows).groupby(slot).min().reindex(range(shape[0])).bfill()
    near = rows.to_numpy(np.int64)
    absent = ~present[:, : len(sites.parts)]
    if sites.total:
        people[~present[:, -1], -1] = np.nan
        absent &= (people[:, :-1].sum(axis=1) != people[:, -1])[:, None]
    if (gaps := absent.any(axis=1)).any():
        dates = name_some([str(day) for day in edges[:-1][gaps]])
        first = int(gaps.argmax())
        whose = "" if absent[first].all() else f" for {quote(sites.parts[absent[first].argmax()])}"
        answer = interview.ask(
            "gaps",
            f"Rows are missing{whose and ', first' + whose + ','} for {gaps.sum():,} "
            f"{step.name}{'s' * int(gaps.sum() > 1)}: {dates} (near {name_rows(near[gaps])}).",
            {"zero": "Nobody arrived then", "unknown": "Unknown: leave them out of the fit"},
            near[gaps],
        )
        people[:, : len(sites.parts)][absent] = 0 if answer == "zero" else np.nan
    return people, near
