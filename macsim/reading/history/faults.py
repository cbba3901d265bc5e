"""Faults in a history's rows. Each is settled by the file itself, or else put to the user."""

from dataclasses import replace

import numpy as np
import pandas as pd

from macsim import maxima
from macsim.language import joined, marktr, tr
from macsim.reading.history.layout import DATE_PARTS
from macsim.reading.history.questions import SKIP, UNKNOWN, ZERO
from macsim.reading.history.reconciling import Entries, rounding
from macsim.reading.history.reshape import quoted
from macsim.reading.sheets.arrays import Days, Floats, Ints, Mask, Texts, each, groups
from macsim.reading.sheets.cells import could_be_decimals, is_empty, is_figure, is_total, leeway
from macsim.reading.sheets.times import months_spanned, parse_dates, parse_range

# Hidden counts are taken at their middle unasked while they are at most this share of all.
_HIDDEN_SHARE = 0.05
_REPEATS = marktr("repeats and placeholders")


def _examples(cells: Texts) -> list[str]:
    return [quoted(text) if text else tr("a blank") for text in pd.unique(cells.ravel())[:3]]


def _sums_of_others(people: Floats, undated: Mask) -> Mask:
    """Undated rows that equal the dated ones together, or the run of them above or below."""
    run = np.cumsum(undated)
    sums = np.bincount(run, np.nan_to_num(people) * ~undated, run[-1] + 1)
    sizes = np.bincount(run, ~undated, run[-1] + 1)
    slack, own, at = rounding(people), people[undated], run[undated]
    choices = [(sums[at - 1], sizes[at - 1]), (sums[at], sizes[at]), (sums.sum(), sizes.sum())]
    agree = [(size > 1) & (abs(own - total) <= slack * (size + 1)) for total, size in choices]
    return np.asarray(np.any(agree, axis=0) & (own > 0))


def keep_dated(entries: Entries) -> tuple[Entries, Entries]:
    """The dated rows, and the totals over time. Any other row with a count is asked about."""
    table, layout, undated = entries.table, entries.layout, np.isnat(entries.days)
    rest, counts = table.only(undated), layout.named("count", "total")
    is_sum = _sums_of_others(entries.people[:, layout.figures.index(counts[0])], undated)
    totals, doubtful = undated.copy(), undated.copy()
    has_count = rest.any_cell(is_figure, counts)
    is_sum |= rest.any_cell(
        lambda x: bool(months_spanned(x) or parse_range(x)), layout.named("date")
    )
    totals[undated] = has_count & (is_sum | rest.any_cell(is_total, table.names))
    doubtful[undated] = has_count & ~totals[undated]
    parts = table.only(doubtful).columns(layout.named("date", *DATE_PARTS))
    options = dict(SKIP)
    if (parts[:, -1] == "").all() and doubtful.argmax() > undated.argmin():
        options["above"] = marktr("Use the date above")
    message = marktr("The date is impossible or can't be read in {rows}: {dates}.")
    dates = _examples(np.array([" ".join(texts).strip() for texts in parts], object))
    if entries.ask("bad-dates", message, options, doubtful, dates=dates) == "above":
        entries.days[doubtful] = pd.Series(entries.days).ffill().to_numpy()[doubtful]
    dated = entries.without(totals, tr("totals over time"))
    return dated.without(np.isnat(dated.days), tr("rows with no date")), entries.only(totals)


def _without_respelt(entries: Entries, keys: Ints) -> tuple[Entries, "pd.Series[int]"]:
    """Less the rows that equal an earlier one in all but the spelling of a label."""
    table, respelt = entries.table, np.zeros(len(keys), bool)
    twice = pd.Series(keys).duplicated(keep=False).to_numpy()
    cells = pd.DataFrame(table.cells[twice]).assign(key=keys[twice])
    labels = [table.header.index(split.column) for split in entries.layout.splits]
    respelt[twice] = cells.drop(columns=labels).duplicated() & ~cells.duplicated()
    if respelt.any():
        rows = entries.interview.name_rows(table.rows[respelt])
        note = tr("Rows that repeat another in a new spelling count once: {rows}.", rows=rows)
        entries.interview.notes["spelling"] = note
    return entries.without(respelt, tr(_REPEATS)), pd.Series(keys[~respelt])


def _ask_repeats(entries: Entries, keys: "pd.Series[int]") -> str:
    if not (repeated := keys.duplicated(keep=False).to_numpy()).any():
        return ""
    options = {
        "latest-report": marktr("Keep each date's latest report, but none made before that date"),
        "last": marktr("Keep the last row of each"),
        "first": marktr("Keep the first row of each"),
        "sum": marktr("Add them up: they count different people"),
    }
    if not entries.layout.named("reported"):
        del options["latest-report"]
    first = entries.only(keys.to_numpy() == keys[repeated.argmax()])
    labels = [*filter(None, first.table.columns([x.column for x in entries.layout.splits])[0])]
    what = joined(str(first.days[0]), *map(quoted, labels), separator=", ")
    said = {"what": what, "first": entries.interview.name_rows(first.table.rows)}
    message = marktr("{what} is repeated, in {first}. Repeated figures in all: {number}.")
    return entries.ask("repeats", message, options, repeated, number=repeated.sum(), **said)


def settle_repeats(entries: Entries, edges: Days) -> Entries:
    """Leave one row for each step and set of labels, unless the user says that repeats add up."""
    slots = np.searchsorted(edges, entries.days, side="right")
    entries, keys = _without_respelt(entries, groups([slots, *entries.places.T]))
    answer, reports = _ask_repeats(entries, keys), entries.days
    for name in entries.layout.named("reported")[:1]:
        reports = parse_dates(entries.table.column(name), entries.layout.dates.day_first)
    dropped = reports < entries.days
    if answer == "latest-report":
        keys = keys.iloc[np.argsort(reports.view(int), kind="stable")]
    else:
        message = marktr("The report predates its day in {rows}. These look like placeholders.")
        options = SKIP | {"keep": marktr("They are real counts")}
        dropped &= entries.ask("placeholders", message, options, dropped) == "skip"
    if answer in ("latest-report", "last", "first"):
        kept = keys[~dropped[keys.index]]
        dropped[kept.index[kept.duplicated("first" if answer == "first" else "last")]] = True
    return entries.without(dropped, tr(_REPEATS))


def without_blank_ends(entries: Entries) -> Entries:
    """Rows set out for times that had not come yet, or from before counting began."""
    blank = each(entries.table.columns(entries.layout.figures), is_empty).all(axis=1)
    filled = entries.days if blank.all() else entries.days[~blank]
    outside = (entries.days < filled.min()) | (entries.days > filled.max())
    # In a plain list, blanks at the ends are settled together with any others.
    is_asked = (blank & ~outside).any() or entries.interview.given("blanks")
    if not outside.any() or (is_asked and not entries.layout.frame.across_from):
        return entries
    entries.interview.notes["blanks"] = tr("Blanks at either end of the counts are left out.")
    return entries.only(~outside)


def read_counts(entries: Entries) -> tuple[Entries, Floats]:
    """With `people` that can be counted, or else are NaN; and how far each figure may be off."""
    table, layout, interview = entries.table, entries.layout, entries.interview
    cells, marks = table.columns(layout.figures), ""
    if could_be_decimals(cells.ravel()):
        message = marktr("Every count ends in 000, as {cells} in {rows}.")
        options = {"thousands": marktr("They are thousands")}
        options["decimals"] = marktr("The zeros are decimals")
        answer = interview.ask("thousands", message, options, table.rows, cells=_examples(cells))
        marks = ".," if answer == "decimals" else ""
    people = table.figures(layout.figures, marks)
    blank, slack = each(cells, is_empty), each(cells, leeway, float)
    hidden = (slack > 0) & ~np.isnan(people)
    unusable = ~blank & ~((people >= 0) & (people <= maxima.PEOPLE))
    people[unusable] = np.nan
    slack += ~hidden * rounding(people[~hidden])
    if layout.total:
        # A total that the other cells reach shows a blank to be 0; a blank total needs no answer.
        nobody = blank & (np.nansum(people[:, :-1], axis=1) == people[:, -1])[:, None]
        people[nobody], blank[nobody], blank[:, -1] = 0, False, False

    def mend(key: str, message: str, options: dict[str, str], where: Mask) -> None:
        rows, examples = np.any(where, axis=1), _examples(cells[where])
        answer = entries.ask(key, message, options, rows, cells=examples)
        other = 0 if answer == "zero" else np.nan
        people[where] = np.floor(people[where] + 0.5) if answer in ("round", "middle") else other

    if people[hidden].sum() > _HIDDEN_SHARE * np.nansum(people) or interview.given("hidden-counts"):
        options = {"middle": marktr("Take the middle: 2 for <5")} | ZERO | UNKNOWN
        message = marktr("Small counts are hidden in {rows}: {cells}.")
        mend("hidden-counts", message, options, hidden)
    elif hidden.any():
        note = marktr("Hidden counts are taken at their middle, 2 for <5: {people} people in all.")
        interview.notes["hidden-counts"] = tr(note, people=people[hidden].sum())
    message = marktr("The count is not a possible number of people in {rows}: {cells}.")
    mend("bad-counts", message, UNKNOWN | ZERO, unusable)
    mend("blanks", marktr("The count is missing in {rows}: {cells}."), ZERO | UNKNOWN, blank)
    options = {"round": marktr("Round them")} | UNKNOWN
    mend("fractions", marktr("The count is not whole in {rows}: {cells}."), options, people % 1 > 0)
    lost = np.nansum(entries.people) - np.nansum(people)
    interview.set_aside(tr("counts that are rounded or can't be used"), lost)
    return replace(entries, people=people), slack
