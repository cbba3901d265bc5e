"""Counts that are not what they seem: running totals, head counts, slips or unfinished steps."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd

from macsim.arrivals.series import History
from macsim.arrivals.steps import find_step, step_between
from macsim.language import joined, marktr, tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.layout import DATE_PARTS, Layout
from macsim.reading.history.questions import UNKNOWN, ZERO, Interview
from macsim.reading.history.reconciling import Entries, spelt_once
from macsim.reading.history.reshape import quoted
from macsim.reading.sheets.arrays import Days, Floats, Ints, Mask, coded, each
from macsim.reading.sheets.cells import quote
from macsim.reading.sheets.header import Table
from macsim.reading.sites.vocabulary import in_thousands

# So many steps are enough to question a series that only rises, or one that barely moves.
_FEWEST_RISES, _FEWEST_STEPS = 5, 7
_MOST_SERIES = 500
# A revision lowers a running total a little. A new year takes off most of it.
_RESTART_FALL, _REVISED_SHARE = 0.5, 0.1
# Arrivals swing from step to step. A head count this large moves by little, and from where it was.
_CROWD, _CREEP, _CARRIED = 300, 0.04, 0.5
_COUNTS = {
    "year-to-date": marktr("A total so far, which starts again each year"),
    "differences": marktr("A running total: count the rise from each row to the next"),
    "keep": marktr("New arrivals"),
}
# Steps on either side, and the multiple of their largest, past which a count is questioned.
# A real surge lifts its neighbours too. Days are spiky, and so are single sites.
_LONGER_STEPS, _DAYS = (3, 6), (14, 15)
_STRICTER = 4
_FEWEST_NEARBY = 10
# So many zeros at the end are questioned, if the steps before them were busy.
_ZERO_STEPS, _ZERO_DAYS = (2, 6), (14, 28)


def _series(layout: Layout, table: Table, days: Days) -> pd.DataFrame:
    """By date, with a column for each series that is added up."""
    keep, series = np.ones(len(days), bool), np.zeros(len(days), np.int64)
    for split in layout.splits:
        codes, labels = coded(spelt_once(table.column(split.column)))
        keep &= each(labels, {*split.added}.__contains__)[codes]
        series = series * len(labels) + codes
    people = pd.DataFrame(table.figures(layout.named("count")))
    # Series that share a column add up there, which bounds the width.
    own = people[keep].groupby([days[keep], pd.factorize(series[keep])[0] % _MOST_SERIES])
    return pd.DataFrame(own.sum(min_count=1).unstack()).dropna(how="all").dropna(how="all", axis=1)


def _missed_reports(seen: pd.DataFrame, at_end: float = 0) -> pd.DataFrame:
    """Where a total so far drops to 0, and then goes on from where it was, or from `at_end`."""
    given = seen.mask(seen == 0)
    return (seen == 0) & (given.ffill() <= given.bfill().fillna(at_end))


class _Shape:
    """How a series rises. `restart` is the month in which it starts again, if it does."""

    def __init__(self, series: "pd.Series[float]") -> None:
        people, dates = series.to_numpy(), pd.DatetimeIndex(series.index)
        drops = people[1:] < _RESTART_FALL * people[:-1]
        # Figures dated the morning of 1 January still hold the whole of the year before.
        self.is_morning = bool(drops.any() and (dates[:-1][drops].day_of_year == 1).all())
        # A quarter that is dated in its last month began two months before.
        begun = dates.month - 2 * (dates.month % 3 == 0).all()
        months = {1} if self.is_morning else {*begun[1:][drops]}
        restart = int(months.pop()) if len(months) == 1 else None
        days = dates - pd.Timedelta(days=int(self.is_morning))
        new_year = np.diff(days.year - (days.month < (restart or 1))) > 0
        self.spans_years = new_year.any()
        self.restart = restart = None if (drops & ~new_year).any() else restart
        within = np.diff(people)[~new_year] if restart else np.diff(people)
        falls, moves = (within < 0).sum(), np.count_nonzero(within)
        self.rises = len(within) > 0 and falls <= _REVISED_SHARE * moves
        # A year's first few totals are too few to go by, unless they grow as such totals do.
        is_steep = within.sum() > people[:1].max(initial=_CROWD) and len({0, *within}) > 3
        self.keeps_rising = self.rises and len(within) >= _FEWEST_RISES and len({0, *within}) > 4
        self.looks_running = self.keeps_rising or (self.rises and is_steep)

    def evident(self, header: str, title: str) -> list[str]:
        said = f"{header} {title}" if self.rises else header
        if not words.RUNNING(said):
            return [] if self.looks_running else ["keep"]
        is_one_year = not self.spans_years and words.SINCE_NEW_YEAR(said)
        return ["year-to-date"] if self.rises and (self.restart or is_one_year) else []


def _question_unit(layout: Layout, table: Table, days: Days, interview: Interview) -> None:
    """Figures in thousands, or for "the year ending" each month, are not each row's own people."""
    if any(map(in_thousands, [interview.title, *layout.named("count")])):
        message = tr("The figures seem to be in thousands. If so, write them out in full first.")
        interview.choose("unit", message, {"keep": tr("They are single people")})
    first_date = table.columns(layout.named("date"))[0]
    said = [*filter(words.ROLLING, [*layout.named("date", *DATE_PARTS, "count"), *first_date])]
    if said and find_step(np.unique(days)).months < 12:
        doubt = tr("{name} suggests rolling totals, which count people again.", name=quote(said[0]))
        message = joined(doubt, tr("If so, the file can't be used: ask for each row's own figure."))
        interview.choose("rolling", message, {"keep": tr("Each row counts different people")})


def with_running(layout: Layout, table: Table, days: Days, interview: Interview) -> Layout:
    """The layout, with whether its counts are running totals."""
    _question_unit(layout, table, days, interview)
    series = _series(layout, table, days)
    series = series.mask(_missed_reports(series, at_end=np.inf)).dropna(how="all")
    # Holes hide a rise, so it is also looked for across them, and on the dates that have none.
    shapes = [_Shape(each.sum(axis=1)) for each in (series, series.dropna(), series.ffill())]
    shape = next((each for each in shapes if each.keeps_rising), shapes[0])
    evident = shape.evident(" ".join(layout.named("count")), interview.title)
    if layout.dates.so_far:
        evident = ["year-to-date"] if shape.rises else []
    doubt = "" if evident else tr("The counts could be a running total.")
    message = joined(doubt, tr("What are the counts?"))
    options = {name: tr(meaning) for name, meaning in _COUNTS.items()}
    (chosen,) = interview.choose("running-totals", message, options, evident)
    if chosen == "keep":
        return layout
    interview.notes["running"] = tr("The counts are running totals, so arrivals are their rises.")
    figures = series.count(axis=1)
    if figures.max() == figures.min() < series.shape[1]:
        # The largest few and the rest: a label that drops out is counted among the others.
        layout.columns.update(dict.fromkeys(layout.named("site"), "split"))
    if chosen == "year-to-date":
        seen = None if layout.dates.so_far else shape.restart
        layout = layout.changed(restarts=seen or layout.dates.starts)
        # A total so far holds on its date, so that date ends its step, unless it names a quarter.
        names_quarters = pd.DatetimeIndex(days).is_quarter_start.all() and not shape.is_morning
        if layout.named("date") and not (names_quarters or interview.given("date-means")):
            marks = "after" if shape.is_morning else "last"
            layout = layout.changed(dates=layout.dates.changed(marks=marks))
            interview.notes.pop("date-means", None)
    return layout.changed(running=True)


def _is_head_count(people: "pd.Series[float]") -> bool:
    moves = people.diff().abs()
    if len(people) <= _FEWEST_STEPS or people.min() < _CROWD or moves.nunique() < 4:
        return False
    return bool(moves.median() < _CREEP * people.median() and people.autocorr() > _CARRIED)


def look_at(history: History, layout: Layout, interview: Interview, *, may_ask: bool) -> None:
    """Question the result, whatever answers led to it. With a saved layout it gets a caution."""
    people = pd.Series(history.counts, pd.DatetimeIndex(history.edges[:-1])).dropna()
    if layout.running or interview.given("running-totals") or interview.given("head-count"):
        return
    if _Shape(people).looks_running:
        key, options = "running-totals", {name: tr(meaning) for name, meaning in _COUNTS.items()}
        doubt = tr("The counts as read keep rising, as a running total does.")
    elif _is_head_count(people[people > 0]) and not any(map(words.ARRIVING, layout.named("count"))):
        key, options = "head-count", {"keep": tr("They are new arrivals")}
        doubt = tr("The counts barely move, so they look like residents and not arrivals.")
    else:
        return
    if may_ask:
        interview.questions = [each for each in interview.questions if each.key != key]
        interview.choose(key, joined(doubt, tr("What are the counts?")), options)
    interview.cautions.append(doubt)


def as_arrivals(
    history: History, restarts: int | None, rows: Ints, interview: Interview
) -> tuple[History, Ints]:
    """Each count holds as its step ends. With the new steps comes a row of the file for each."""
    seen = pd.DataFrame(np.column_stack([history.counts, history.by_site]))
    known = np.flatnonzero(seen[0].notna() & ~_missed_reports(seen).any(axis=1))
    if not len(known):
        return history, rows
    ends, reached = history.edges[known + 1], seen.to_numpy()[known]
    # The first figure's own span is unknown, unless it is the year's so far.
    begins = np.append(history.edges[known[0]], ends[:-1])
    rises = np.diff(reached, axis=0, prepend=np.nan)
    if restarts:
        months = (ends - np.timedelta64(1, "D")).astype("datetime64[M]").view(int)
        years = (months - (months + 1 - restarts) % 12).view("datetime64[M]").astype(ends.dtype)
        is_first = np.append(True, years[1:] != years[:-1])
        is_first[0] = not history.step.months or years[0] == begins[0]
        begins[is_first], rises[is_first] = years[is_first], reached[is_first]
    falls, message = rises[:, 0] < 0, marktr("The running total falls in {rows}.")
    answer = interview.ask("falls", message, UNKNOWN | ZERO, rows[known][falls])
    rises[falls] = 0 if answer == "zero" else np.nan
    rises[rises < 0] = np.nan
    edges = np.union1d(begins, ends)
    people = np.full((len(edges) - 1, rises.shape[1]), np.nan)
    people[np.searchsorted(edges, begins)] = rises
    step = step_between(edges)
    new = replace(history, step=step, edges=edges, counts=people[:, 0], by_site=people[:, 1:])
    interview.set_aside(tr("what running totals carry forward"), history.total - new.total)
    return new, rows[known][np.searchsorted(ends, edges[1:])]


def _unknown(history: History, steps: Mask, interview: Interview) -> History:
    people = np.nansum(history.counts[steps])
    interview.set_aside(tr("counts that you called unfinished or mistyped"), people)
    by_site = np.where(steps[:, None], np.nan, history.by_site)
    return replace(history, counts=np.where(steps, np.nan, history.counts), by_site=by_site)


def _far_out(people: Floats, reach: int, times: float) -> Mask:
    """By [step, series]."""
    frame = pd.DataFrame(people)
    before = frame.shift(1).rolling(reach, min_periods=1).max().to_numpy()
    after = frame[::-1].shift(1).rolling(reach, min_periods=1).max().to_numpy()[::-1]
    nearby = np.fmax(before, after).clip(min=_FEWEST_NEARBY)
    # At either end a surge has only one side to show itself on.
    needed = times * np.where(np.isnan(before + after), _STRICTER, 1)
    return np.asarray(people > needed * nearby)


def settle_outliers(history: History, rows: Ints, interview: Interview) -> History:
    if len(history.counts) < 6:
        return history
    reach, times = _DAYS if history.step.days == 1 else _LONGER_STEPS
    odd = _far_out(history.counts[:, None], reach, times)[:, 0]
    sites = _far_out(history.by_site, reach, times * _STRICTER)
    odd |= sites.any(axis=1)
    first = odd.argmax()
    what, count = str(history.edges[first]), history.counts[first]
    for site in np.flatnonzero(sites[first])[:1]:
        what = joined(what, quoted(history.sites[site]), separator=", ")
        count = history.by_site[first, site]
    message = marktr(
        "The count is far above its neighbours in or near {rows}: {n} for {what}. "
        "It may be mistyped."
    )
    options = {"keep": marktr("It is right"), "unknown": marktr("Unknown: leave it out of the fit")}
    answer = interview.ask("outliers", message, options, rows[odd], n=count, what=what)
    return _unknown(history, odd, interview) if answer == "unknown" else history


def _zeros_at_end(history: History, today: dt.date) -> int:
    """How many steps at the end are 0, if they look like times that had not come yet."""
    counts, is_daily = history.counts, history.step.days == 1
    zeros = int(np.cumprod(counts[::-1] == 0).sum())
    fewest, reach = _ZERO_DAYS if is_daily else _ZERO_STEPS
    if not fewest <= zeros < len(counts):
        return 0
    was_busy = np.median(np.nan_to_num(counts[:-zeros][-reach:])) >= _FEWEST_NEARBY
    return zeros if was_busy or history.last_day >= today else 0


def _why_unfinished(history: History, entries: Entries, today: dt.date) -> str:
    """A sentence, or "" if the last step seems complete."""
    counts, days, cells = history.counts, entries.days, entries.table.cells
    if history.step.days == 1 or history.step.uneven or np.isnan(counts[-1]):
        return ""
    is_last = days >= history.edges[-2]
    earlier, texts = np.unique(days[~is_last]), cells[is_last].ravel()
    ends_step = np.isin(np.append(earlier, days.max()) + np.timedelta64(1, "D"), history.edges)
    # A star on several steps in a row says only that they are provisional.
    before = cells[np.isin(days, earlier[-1:])].ravel()
    is_starred, was_starred = (any(x.endswith("*") for x in step) for step in (texts, before))
    if history.edges[-2].item() <= today <= history.last_day:
        return tr("It is not over yet.")
    if any(words.UNFINISHED(x) for x in texts) or (is_starred and not was_starred):
        return tr("It is marked so.")
    if len(earlier) > 1 and ends_step[:-1].all() and not ends_step[-1]:
        return tr("It is dated before its end.")
    if len(counts) > 6 and counts[-1] < counts[-7:-1].min() / 3 and counts[-7:-1].min() >= 30:
        return tr("It is under a third of each of the six before it.")
    return ""


def settle_last_step(history: History, entries: Entries, today: dt.date) -> History:
    """Times that were still being counted, or still to come, would pass for a sudden fall."""
    why = _why_unfinished(history, entries, today)
    if steps := _zeros_at_end(history, today):
        message = marktr("The last {n} are all 0, in {rows}. They may not have been counted yet.")
        options = {"skip": marktr("Leave them out"), "keep": ZERO["zero"]}
    elif why:
        message = marktr("The last period, in {rows}, may be unfinished. {why}")
        steps, options = 1, {"skip": marktr("Leave it out"), "keep": marktr("It is complete")}
    else:
        return history
    start, said = history.edges[-1 - steps], {"n": history.step.times(steps), "why": why}
    if entries.ask("last-period", message, options, entries.days >= start, **said) != "skip":
        return history
    return _unknown(history, history.edges[:-1] >= start, entries.interview)
