"""The account of a table's figures: each is set aside, or added up and checked against totals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.layout import Layout, Split
from macsim.reading.history.questions import SKIP, Interview
from macsim.reading.history.reshape import NO_LABEL, quoted
from macsim.reading.sheets.arrays import Days, Floats, Ints, Mask, Texts, each, texts_in
from macsim.reading.sheets.cells import is_total, label_key
from macsim.reading.sheets.header import Table

# A label's place is among those that are added, or else one of these.
TOTAL, LEFT_OUT, _NEW = -1, -2, -3
_LEAST_LEAN, _ROUNDED_TO = 100, (1000, 100, 50, 10, 5)
Totals = Mapping[str, str | None]


@dataclass
class Entries:
    """`people` is by [row, column of figures], and `places` by [row, split].

    `order` is each row's position before any was dropped, as rows that ran across share a number.
    """

    table: Table
    layout: Layout
    interview: Interview
    days: Days
    people: Floats
    places: Ints
    order: Ints

    def only(self, keep: Mask) -> "Entries":
        arrays = self.days[keep], self.people[keep], self.places[keep], self.order[keep]
        return Entries(self.table.only(keep), self.layout, self.interview, *arrays)

    def without(self, rows: Mask, reason: str) -> "Entries":
        if rows.all():
            fault = tr("has no rows left to count. Check its dates, and the labels chosen.")
            raise InputError.at(self.table.where, fault)
        self.interview.set_aside(reason, np.nansum(self.people[rows]))
        return self.only(~rows)

    def ask(
        self, key: str, message: str, options: Mapping[str, str], rows: Mask, **values: object
    ) -> str:
        return self.interview.ask(key, message, options, self.table.rows[rows], **values)


def spelt_once(cells: Texts) -> Texts:
    """Each label in one spelling: the first, unless a later one is less plainly cased."""
    spellings = {"": NO_LABEL}
    for label in sorted(texts_in(cells), key=lambda text: text.isupper() + 2 * text.islower()):
        spellings.setdefault(label_key(label), label)
    return each(cells, lambda label: spellings[label_key(label)], object)


def _places(labels: Texts, split: Split, otherwise: int) -> Ints:
    known = {label_key(label): LEFT_OUT for label in split.left_out}
    known |= {label_key(split.total): TOTAL} if split.total else {}
    known |= {label_key(label): place for place, label in enumerate(split.added)}
    return each(labels, lambda label: known.get(label_key(label), otherwise), np.int64)


def _with_new_labels(entries: Entries, split: Split, labels: Texts) -> Split:
    is_new = _places(labels, split, _NEW) == _NEW
    new, column = texts_in(labels[is_new]), quoted(split.column)
    message = marktr("The layout doesn't know {new} in {column}, in {rows}.")
    options = {"add": marktr("Add them to the others")} | SKIP
    answer = entries.ask("new-labels", message, options, is_new, new=quoted(*new), column=column)
    return split.changed(added=(*split.added, *new)) if answer == "add" else split


def with_labels_placed(entries: Entries) -> tuple[Entries, list[list[str]]]:
    """The rows whose labels were chosen, and for each split the labels that are added."""
    columns = [split.column for split in entries.layout.splits]
    added = []
    for index, split in enumerate(entries.layout.splits):
        cells = spelt_once(entries.table.column(split.column))
        split = _with_new_labels(entries, split, cells)
        entries.places[:, index] = _places(cells, split, LEFT_OUT)
        added.append([*split.added])
    places = entries.places.copy()
    for index, name in enumerate(columns):
        # A blank beside a total stands for all labels, unless it is one more among both.
        blank, beside = entries.table.column(name) == "", np.delete(places, index, axis=1)
        is_whole = (beside == TOTAL).any(axis=1)
        if blank[is_whole].all() or (beside[blank] < 0).any(axis=1).all():
            entries.places[blank & is_whole, index] = TOTAL
    for index, name in enumerate(columns):
        is_out = entries.places[:, index] == LEFT_OUT
        names = quoted(*texts_in(entries.table.column(name)[is_out]))
        reason = tr("subtotals or labels not chosen ({names})", names=names)
        entries = entries.without(is_out, reason)
    return entries, added


def rounding(people: Floats) -> float:
    """How far each figure may be off, if all are round."""
    known = people[~np.isnan(people)]
    is_telling = np.count_nonzero(known) > 6
    return next((unit / 2 for unit in _ROUNDED_TO if is_telling and not (known % unit).any()), 0)


def collapse(cells: pd.DataFrame, by: str, totals: Totals, interview: Interview) -> pd.DataFrame:
    """Add up over one column of places. A total stands in for parts that are not all known.

    Beside its columns of places, `cells` has each `row`, its `people`, and their `slack`: how far
    the figure may be off.
    """
    keys = [name for name in cells.columns if name not in (by, "row", "people", "slack")]
    people, is_total = cells["people"], cells[by] == TOTAL
    sums = cells.assign(
        people=people.mask(is_total, 0),
        unknown=people.isna() & ~is_total,
        parts=~is_total,
        stated=people.where(is_total),
    ).groupby(keys, sort=False)
    whole = sums[["people", "unknown", "parts", "slack"]].sum().assign(row=sums["row"].min())
    added = whole["people"].where((whole["unknown"] == 0) & (whole["parts"] > 0))
    stated = sums["stated"].sum(min_count=1)
    # Whoever asks for the total gets it, even where it differs only by rounding.
    room = whole["slack"] * (interview.given("totals") != ["total"])
    gap = added - stated
    # Errors of rounding cancel over many dates, so small gaps that all lean one way are a fault.
    scatter = np.sqrt((room**2 / (3 * whole["parts"] + 3))[gap.notna()].sum())
    least = np.clip(_LEAST_LEAN, stated.sum() / 1000, stated.sum() / 10)
    leans = abs(gap.sum()) > max(4 * scatter, least)
    differ = gap.abs() > room * (not leans)
    name = quoted(totals[by] or next(filter(None, totals.values()), ""))
    message = marktr(
        "{name} is not the sum of its parts in {rows}: over those dates the file states "
        "{stated}, and the parts come to {added}."
    )
    options = {"parts": marktr("Add up the parts")}
    options["total"] = marktr("Take the stated total as the series")
    rows = whole["row"].to_numpy()[differ]
    said = {"stated": round(stated[differ].sum()), "added": round(added[differ].sum())}
    if interview.ask("totals", message, options, rows, name=name, **said) == "total":
        interview.notes[f"total {by}"] = tr("{name} is counted in place of its parts.", name=name)
        added = stated.fillna(added)
    return whole[["row", "slack"]].assign(people=added.fillna(stated)).reset_index()


def check_grand_totals(totals: Entries, entries: Entries, slack: Floats) -> None:
    """Totals over time, such as a year's or the file's, have no date, and check those that do."""
    layout, table = entries.layout, entries.table
    # "% of total" and "Change in total" are no sums.
    is_no_sum = totals.table.any_cell(lambda x: is_total(x) and words.names_change(x), table.names)
    totals = totals.only(~is_no_sum)
    stated, places, rows = totals.people, totals.places, totals.table.rows
    if layout.running or not len(rows):
        return
    for index, split in enumerate(layout.splits):
        places[:, index] = _places(totals.table.column(split.column), split, TOTAL)
    # A total may exceed figures that are unknown, or that are only some of the labels.
    is_choice = any(split.left_out and not split.total for split in layout.splits)
    values = np.stack([np.nan_to_num(entries.people), slack, np.isnan(entries.people) | is_choice])
    # A total that stands beside dated figures is of their row alone.
    in_row = pd.Series(entries.days).groupby(table.rows).indices
    alike = defaultdict(list)
    for at in np.flatnonzero((places != LEFT_OUT).all(axis=1)):
        alike[rows[at] if rows[at] in in_row else 0, (*places[at],)].append(at)
    years = entries.days.astype("datetime64[Y]")
    wrong: list[tuple[float, float, int]] = []
    for (row, labels), own in alike.items():
        under = np.asarray(in_row[row] if row else np.arange(len(years)))
        under = under[_covered(entries.places[under], np.array(labels))]
        stops = np.searchsorted(entries.order[under], totals.order[own])
        sums = _sums(values[:, under], years[under], stops)
        for at, (added, room, unknown) in zip(own, sums, strict=True):
            gap, room = stated[at] - added, room + slack[under].max(initial=0)
            agrees = ((abs(gap) <= room) | ((gap > 0) & (unknown > 0))).any(axis=0)
            for column in np.flatnonzero(~agrees & (stated[at] > 0) & bool(len(under))):
                misses = np.where(added[:, column] > 0, abs(gap[:, column]), np.inf)
                wrong.append((stated[at, column], round(added[misses.argmin(), column]), rows[at]))
    if wrong:
        message = marktr(
            "The file states a total of {total}, but the figures that it seems to cover come "
            "to {added}. Check {rows}, and look for rows that are missing or there twice."
        )
        options = {"parts": marktr("Count the dated figures all the same")}
        rows, (total, added, _) = np.array([row for *_, row in wrong]), max(wrong)
        entries.interview.ask("grand-total", message, options, rows, total=total, added=added)


def _covered(places: Ints, labels: Ints) -> Mask:
    """The rows with a total's own labels. If it is of all labels and they have none, the parts."""
    same, parts = places == labels, np.where(labels == TOTAL, places != TOTAL, places == labels)
    return np.asarray((same if same.all(axis=1).any() else parts).all(axis=1))


def _sums(values: Floats, years: Days, stops: Ints) -> Iterator[Floats]:
    """For each total, the sums that it may state: of all, of a year, or up to another total."""
    reach = np.insert(values.cumsum(axis=1), 0, 0, axis=1)
    bounds = reach[:, np.union1d(stops, [0, len(years)])]
    shared = [reach[:, -1], *(values[:, years == year].sum(axis=1) for year in np.unique(years))]
    return (np.hstack([abs(bounds - reach[:, [x]]), np.stack(shared, axis=1)]) for x in stops)
