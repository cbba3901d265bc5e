"""Apply a layout to a file. Nothing is guessed: a fault in the rows is put to the user.

Each stage that drops figures enters their sum in the account, so every figure ends in one place.
"""

import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.series import History
from macsim.arrivals.steps import Step
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.reading.history import faults, oddities, reconciling
from macsim.reading.history import vocabulary as words
from macsim.reading.history.dating import days_of, steps_of
from macsim.reading.history.layout import Layout
from macsim.reading.history.questions import PLAIN_FORM, UNKNOWN, ZERO, Interview
from macsim.reading.history.reconciling import TOTAL, Entries, collapse
from macsim.reading.history.reshape import quoted, with_blanks_filled
from macsim.reading.sheets.arrays import Days, Floats, Ints, Mask, each
from macsim.reading.sheets.cells import is_figure, name_some
from macsim.reading.sheets.header import Table

# The columns of counts are added up as if they were labels of this name.
_COLUMNS = "columns"
_SAMPLE_ROWS = 300


def apply_layout(table: Table, layout: Layout, interview: Interview) -> History:
    """`table` is the file, reshaped by the layout's frame."""
    table = with_blanks_filled(table, layout.written_once, layout.indented or ())
    entries, totals = faults.keep_dated(_entries(table, layout, interview))
    entries, labels = reconciling.with_labels_placed(entries)
    step, entries.days, edges = steps_of(entries.table, entries.days, layout)
    entries = faults.without_blank_ends(faults.settle_repeats(entries, edges))
    first, last = np.searchsorted(edges, [entries.days.min(), entries.days.max()], side="right")
    entries, slack = faults.read_counts(entries)
    history, rows = _add_up(entries, slack, labels, step, edges[first - 1 : last + 1])
    reconciling.check_grand_totals(totals, entries, slack)
    if layout.running:
        history, rows = oddities.as_arrivals(history, layout.restarts, rows, interview)
    else:
        history = oddities.settle_last_step(history, entries, dt.date.today())
    history = oddities.settle_outliers(history, rows, interview)
    interview.settle()
    if np.isnan(history.counts).all():
        raise InputError.at(table.where, tr("has no count that can be used. Check your choices."))
    return history.window()


def _holds_people(name: str, sample: Table) -> bool:
    is_other = words.NOT_COUNTS.are_all_of(name) or words.CHANGE(name)
    return not is_other and each(sample.column(name), is_figure).mean() > 0.2


def _entries(table: Table, layout: Layout, interview: Interview) -> Entries:
    if not layout.named("count"):
        raise InputError.at(table.where, tr("no column is set to hold the counts. Choose one."))
    days = days_of(table, layout.columns, layout.dates)
    if np.isnat(days).all():
        raise InputError.at(table.where, tr("most dates can't be read."), tr(PLAIN_FORM))
    unused = [x for x in layout.named("nothing") if _holds_people(x, table.sample(_SAMPLE_ROWS))]
    reason = tr("columns that are not counted ({names})", names=quoted(*unused))
    interview.set_aside(
        reason, np.nansum(table.figures(unused)[~pd.Index(table.rows).duplicated()])
    )
    people, places = table.figures(layout.figures), np.zeros((len(days), len(layout.splits)), int)
    return Entries(table, layout, interview, days, people, places, np.arange(len(days)))


def _add_up(
    entries: Entries, slack: Floats, labels: list[list[str]], step: Step, edges: Days
) -> tuple[History, Ints]:
    """With a row of the file for each step: its own, or the next after."""
    layout, interview, people = entries.layout, entries.interview, entries.people
    parts, slots = layout.named("count"), np.searchsorted(edges, entries.days, side="right") - 1
    columns = [*range(len(parts)), *[TOTAL] * bool(layout.total)]
    totals = {f"split {index}": split.total for index, split in enumerate(layout.splits)}
    by_row = dict(zip(totals, entries.places.T, strict=True), slot=slots, row=entries.table.rows)
    cells = pd.DataFrame({name: values.repeat(len(columns)) for name, values in by_row.items()})
    cells["people"], cells["slack"] = people.ravel(), slack.ravel()
    by, sites = _COLUMNS, parts
    for name, split, added in zip(totals, layout.splits, labels, strict=True):
        if layout.columns[split.column] == "site":
            by, sites = name, added
    if by == _COLUMNS or len(columns) > 1:
        cells[_COLUMNS], totals[_COLUMNS] = np.tile(columns, len(slots)), layout.total
    for name in reversed(totals):
        cells = cells if name == by else collapse(cells, name, totals, interview)

    rows = cells.groupby("slot")["row"].min().reindex(range(len(edges) - 1)).bfill().to_numpy(int)
    grid, room, absent = _by_step_and_site(cells, by, len(rows), len(sites) + 1)
    # A running total needs no figure for every day.
    answer = _ask_gaps(absent & (not layout.running), sites, step, edges, rows, interview)
    grid[:, :TOTAL][absent] = 0 if answer == "zero" else np.nan
    at = pd.MultiIndex.from_product([range(len(rows)), [*range(len(sites)), TOTAL]])
    cells = at.to_frame(False, ["slot", by]).assign(people=grid.ravel(), slack=room.ravel())
    cells["row"] = rows[cells["slot"]]
    counts = collapse(cells, by, totals, interview)["people"].to_numpy(float, copy=True)

    own = np.nansum(people[:, : len(parts)], axis=1) * (entries.places != TOTAL).all(axis=1)
    summed, is_unknown = np.bincount(slots, own, len(rows)), np.isnan(counts)
    is_stated = ~is_unknown & (counts != summed)
    interview.set_aside(tr("parts of a count that is not all known"), summed[is_unknown].sum())
    interview.set_aside(tr("parts for which a stated total stands"), summed[is_stated].sum())
    names = quoted(*filter(None, totals.values()))
    reason = tr("totals that the result is checked against ({names})", names=names)
    interview.set_aside(reason, np.nansum(people) - own.sum() - counts[is_stated].sum())
    are_origins = by == _COLUMNS and sum(map(words.ORIGINS, sites)) > 1
    named = tuple(sites) if len(sites) > 1 and not are_origins else ()
    return History(entries.table.where, step, edges, counts, named, grid[:, : len(named)]), rows


def _by_step_and_site(cells: pd.DataFrame, by: str, *shape: int) -> tuple[Floats, Floats, Mask]:
    """People and slack, with the total as the last site; and the sites that need a row."""
    at = cells["slot"].to_numpy(), cells[by].to_numpy()
    people, slack, present = np.zeros(shape), np.zeros(shape), np.zeros(shape, bool)
    np.add.at(people, at, cells["people"].to_numpy())
    np.add.at(slack, at, cells["slack"].to_numpy())
    present[at] = True
    people[~present[:, TOTAL], TOTAL] = np.nan
    is_complete = abs(people[:, :TOTAL].sum(axis=1) - people[:, TOTAL]) <= slack.sum(axis=1)
    return people, slack, ~present[:, :TOTAL] & ~is_complete[:, None]


def _ask_gaps(
    absent: Mask, sites: list[str], step: Step, edges: Days, rows: Ints, interview: Interview
) -> str:
    gaps = absent.any(axis=1)
    first, dates = absent[gaps.argmax()], name_some([*map(str, edges[:-1][gaps])])
    message = marktr("Rows are missing, first for {site}, for {steps}: {dates} (near {rows}).")
    if first.all():
        message = marktr("Rows are missing for {steps}: {dates} (near {rows}).")
    said = {"site": quoted(sites[first.argmax()]), "steps": step.times(gaps.sum()), "dates": dates}
    return interview.ask("gaps", message, ZERO | UNKNOWN, rows[gaps], **said)
