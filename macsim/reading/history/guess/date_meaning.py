"""What the dates mean: their order, zone, year and weeks, and which day of its step each names."""

import calendar
import datetime as dt
import math
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from macsim.arrivals.steps import find_step
from macsim.language import marktr, tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.dating import days_in, days_of
from macsim.reading.history.guess.date_columns import holds_month_ranges
from macsim.reading.history.layout import DATE_PARTS, Dates, Role
from macsim.reading.history.questions import Interview
from macsim.reading.history.reshape import HEADER_ROW, filled_down
from macsim.reading.sheets import times
from macsim.reading.sheets.arrays import Days, Ints, Texts, each, numbers, texts_in
from macsim.reading.sheets.cells import fold, quote
from macsim.reading.sheets.header import Table

_SAMPLE_ROWS = 300
_NOTES = 10  # Rows at the foot of a table.
_USUAL_FISCAL_STARTS = (10, 4, 7)
_EXAMPLE = re.compile(r"(\d{4})\D+? (\w+) (?:de )?(\d{4})")


def find_meaning(table: Table, interview: Interview) -> Dates:
    if not interview.named("date"):
        return _meaning_of_parts(table, interview)
    name = interview.named("date")[-1]
    day_first, swapped = _find_order(table.column(name), table.rows, interview)
    texts = [text for text in texts_in(table.column(name))[:_SAMPLE_ROWS] if times.is_date(text)]
    if month := _shared_start(texts, day_first):
        return Dates(day_first=day_first, marks="last", starts=month, so_far=True)
    if all(times.ROMAN_AND_YEAR.fullmatch(fold(text)) for text in texts):
        months = {text: day.month for text in texts if (day := times.parse_date(text))}
        if _are_quarters(months, name, interview):
            return Dates(numerals="quarters")
    dates = Dates(day_first=day_first, swapped=swapped)
    dates = dates.changed(hours_ahead=_time_zone(table, name, dates, interview))
    days = days_in(np.array(texts, object), dates)
    days = np.unique(days[~np.isnat(days)])
    # Weeks that start again on each 1 January keep their place in the year, but not their weekday.
    place = pd.DatetimeIndex(days).day_of_year
    if len(days) > 8 and find_step(days).days == 1 and {*place[place < 365] % 7} in ({0}, {1}):
        return dates.changed(weeks="new-year")
    return dates.changed(marks=_marks(table, name, days, interview))


def _shared_start(texts: list[str], day_first: bool) -> int | None:
    """The month in which they all begin, for ranges such as "1 January to 15 April 2023"."""
    ranges = {*filter(None, (times.parse_range(text, day_first) for text in texts))}
    starts = {first for first, _ in ranges}
    if len(ranges) <= max(len(starts), len(texts) / 2) or any(first.day > 1 for first in starts):
        return None
    months = {first.month for first in starts}
    return months.pop() if len(months) == 1 else None


def _zone_shown_by(hours: list[float]) -> float:
    """Midnight in Britain, or a day's last minute in the west, which is next morning in UTC."""
    if hours == [0, 23]:
        return 1
    ends_day = hours[-1] < 12 and all(round(60 * hour) % 60 == 59 for hour in hours)
    return -math.ceil(hours[-1]) if ends_day and hours[-1] - hours[0] < 1.5 else 0


def _time_zone(table: Table, name: str, dates: Dates, interview: Interview) -> float:
    """Midnight in the east is the evening before in UTC, an hour earlier in summer."""
    texts = texts_in(table.sample(_SAMPLE_ROWS).column(name))
    texts = texts[each(texts, times.is_date)]
    hours = sorted({*map(times.hour_of, texts)})
    is_utc = bool(hours and re.search(r"(Z|UTC|GMT|\+00:?(00)?)$", texts[0]))
    shown = _zone_shown_by(hours) if is_utc else 0
    # Written in a third country's time, two summer times can shift it.
    is_evening = hours and hours[0] >= max(12, hours[-1] - 2) and not any(x % 0.5 for x in hours)
    if not shown and not is_evening:
        return 0
    ahead, days = shown or 24 - hours[0], times.parse_dates(texts, dates.day_first)
    ends_months = len(days) > 1 and pd.DatetimeIndex(days).is_month_end.all()
    has_summer_time = len(hours) == 2 and hours[1] - hours[0] <= 1
    is_evident = shown or (has_summer_time and (is_utc or ends_months)) or (is_utc and ends_months)
    is_likely = (hours[0] >= 20 and is_utc) or ends_months
    if not (is_evident or is_likely or interview.given("time-zone")):
        return 0
    local = days_in(texts, dates.changed(hours_ahead=ahead))
    at = int((local != days).argmax())
    text, day = quote(texts[at]), str(local[at])
    options = {
        "midnight": tr("{text} is taken as {day} in local time.", text=text, day=day),
        "as-written": tr("{text} is taken as {day}, as written.", text=text, day=str(days[at])),
    }
    message = tr("Is {text} a local day's start or end, written in another zone?", text=text)
    (chosen,) = interview.choose("time-zone", message, options, ["midnight"] * bool(is_evident))
    return ahead if chosen == "midnight" else 0


def _marks(table: Table, name: str, days: Days, interview: Interview) -> str:
    if (step := find_step(days)).days <= 1 and step.months <= 1:
        return "first"
    sample = table.column(name)[:50]
    says_itself = any(re.search(r"(?i)w ?\d|\d.*( to |–| - ).*\d", text) for text in sample)
    said, is_monday = fold(name).split(), days[0].item().weekday() == calendar.MONDAY
    says_itself |= bool(is_monday and {"mon", "monday"} & {*said})
    kinds = words.DATE, words.ARRIVING, words.REPORTED
    is_plain = len(said) < 2 or name.startswith(("Column", HEADER_ROW))
    is_plain |= all(any(kind(x) for kind in kinds) for x in said)
    says_end = (words.ENDING(name) and not says_itself) or words.ROLLING.begin(sample[0])
    ends_months = pd.DatetimeIndex(days).is_month_end.all()
    if step.months and not (says_end or ends_months or interview.given("date-means")):
        return "first"
    if step.months or says_end or words.WEEK_ENDING.begin(sample[0]):
        evident = ["last"]
    elif says_itself or words.STARTING(name) or is_monday:
        evident = ["first"]
    elif any(words.WEEK_ENDING(x) for x in (interview.title, *table.cells[-_NOTES:, 0])):
        evident = ["last"]
    else:
        # Weeks end at the weekend, so a header that says more than "date" may say just that.
        evident = ["first"] if is_plain or np.is_busday(days[0]) else []
    options = {
        "first": tr("Each date is taken as the first day of its period."),
        "last": tr("Each date is taken as the last day of its period."),
    }
    message = tr("Which day is {day}?", day=str(days[0]))
    return interview.choose("date-means", message, options, evident)[0]


def _find_order(cells: Texts, rows: Ints, interview: Interview) -> tuple[bool, bool]:
    """Whether days come first, and whether a spreadsheet swapped some with their months."""
    if not any(times.YEAR_LAST.search(x) and not x[:4].isdecimal() for x in texts_in(cells)):
        return True, False
    day_first, month_first = times.parse_dates(cells), times.parse_dates(cells, day_first=False)
    fits_day, fits_month = ~np.isnat(day_first), ~np.isnat(month_first)
    needs_day, needs_month = (fits_day & ~fits_month).any(), (fits_month & ~fits_day).any()
    differ = fits_day & fits_month & (day_first != month_first)
    if needs_day != needs_month:
        is_day_first = bool(needs_day)
    elif not differ.any():
        return True, False
    elif not needs_day and _is_regular(day_first) != _is_regular(month_first):
        is_day_first = _is_regular(day_first)
    else:
        at = differ.argmax()
        message = marktr("Days and months can't be told apart in {rows}. Which date is {text}?")
        options = {"day-first": marktr("Day first: {a}"), "month-first": marktr("Month first: {b}")}
        said = {"text": quote(cells[at]), "a": day_first[at].item(), "b": month_first[at].item()}
        answer = interview.ask("date-order", message, options, rows[differ], **said)
        interview.settle()
        is_day_first = answer == "day-first"
    note = tr("Dates are read day first.") if is_day_first else tr("Dates are read month first.")
    interview.notes["date-order"] = note
    days = day_first if is_day_first else month_first
    return is_day_first, not differ.any() and _is_swapped(days, cells, rows, interview)


def _is_regular(days: Days) -> bool:
    distinct = np.unique(days[~np.isnat(days)])
    return (step := find_step(distinct)).is_usual and len(step.edges(distinct)) == len(distinct) + 1


def _is_swapped(days: Days, cells: Texts, rows: Ints, interview: Interview) -> bool:
    """A spreadsheet set to another country turns 02/01 into 1 February and leaves 13/01 as text."""
    converted = times.stored_as_dates(cells) & ~np.isnat(days)
    dates = days[converted].tolist()
    if any(date.day > 12 for date in dates) or all(date.day == date.month for date in dates):
        return False
    message = marktr(
        "Only dates up to the 12th are stored as dates, in {rows}; the rest are text. "
        "A spreadsheet may have swapped their days and months."
    )
    options = {"swap": marktr("Swap them back"), "keep": marktr("They are right as they are")}
    answer = interview.ask("swapped-dates", message, options, rows[converted])
    interview.settle()
    return answer == "swap"


def _meaning_of_parts(table: Table, interview: Interview) -> Dates:
    parts = {role: name for name, role in interview.roles.items() if role in DATE_PARTS}
    dates = _years(table, parts, interview)
    if "week" in parts and "day" not in parts:
        return _with_weeks(table, parts["week"], dates, interview)
    if not (name := parts.get("month")):
        return dates
    texts = texts_in(table.column(name))
    starts = {first for first, _ in filter(None, map(times.month_range, texts))}
    if holds_month_ranges(texts) and starts == {dates.starts}:
        return dates.changed(marks="last", so_far=True)
    months = {text: month for text in texts if (month := times.month_in(text))}
    is_quarterly = all(map(times.is_roman, months)) and _are_quarters(months, name, interview)
    return dates.changed(numerals="quarters") if is_quarterly else dates


def _with_weeks(table: Table, name: str, dates: Dates, interview: Interview) -> Dates:
    """A week 53 in a year for which ISO has none may be the odd day left after 52 whole weeks."""
    weeks = numbers(table.column(name), times.number_in)
    other = dates.changed(weeks="new-year")
    iso, plain = (days_of(table, interview.roles, each) for each in (dates, other))
    is_iso = not (np.isnat(iso) & ~np.isnat(plain)).any()
    is_every_year = not is_iso and len({*plain[weeks == 53]}) == len({*plain[weeks == 52]}) > 1
    options = {
        "new-year": tr("Weeks are counted from each 1 January, so week 53 is short."),
        "iso": tr("Weeks begin on a Monday, as in ISO."),
    }
    is_settled = (is_iso and not words.WEEK_ONE(interview.title)) or interview.given("bad-dates")
    evident = ["new-year"] if is_every_year else ["iso"] if is_settled else []
    message = tr("When does the file's week 1 begin?")
    return dates if interview.choose("weeks", message, options, evident) == ("iso",) else other


def _are_quarters(months: Mapping[str, int], name: str, interview: Interview) -> bool:
    """Roman numerals that never pass IV could be months or quarters."""
    if not months or max(months.values()) > 4:
        return False
    named = [f"{x}s" for x in ("month", "quarter") if words.PARTS[x](name)]
    options = {"months": tr("A month"), "quarters": tr("A quarter")}
    message = tr("What does {text} mean?", text=quote([*months][-1]))
    return interview.choose("numerals", message, options, named[:1]) == ("quarters",)


def _start_by_order(years: Texts, months: Texts) -> int:
    """The month at which the year's label changes, if the rows are in order; or else 1."""
    year, month = numbers(filled_down(years), times.year_in), numbers(months, times.month_in)
    rows = pd.DataFrame({"year": year, "month": month})
    rows = rows[(rows > 0).all(axis=1)].drop_duplicates()
    runs = [run.to_numpy() for _, run in rows.groupby("year", sort=False)["month"]]
    steps = {step for run in runs for step in np.diff(run) % 12}
    runs = [run[::-1] for run in runs] if steps == {11} else runs
    comes_round = any((np.diff(run) < 0).any() for run in runs)
    return int(max(runs, key=len)[0]) if steps in ({1}, {11}) and comes_round else 1


def _years(table: Table, parts: Mapping[Role, str], interview: Interview) -> Dates:
    """Which year the title gives, if no column does; and whether the years are fiscal ones."""
    title, dates = interview.title, Dates()
    if "year" in parts:
        years = table.column(parts["year"])
    else:
        title = f"{title} {' '.join(table.header)}"
        dates = Dates(year=times.year_in(title))
        if not dates.year or numbers(table.columns([*parts.values()]), times.year_in).any():
            return dates  # Years stand as headings among the months.
        label = span[0] if (span := times.YEAR_SPAN.search(title)) else str(dates.year)
        interview.notes["year"] = tr("The dates are taken as those of {year}.", year=label)
        years = np.full(len(table.rows), label, object)
    first = next(filter(times.year_in, years), "")
    said = re.sub(r"(?i)(?<=\bFY)", " ", f"{title} {parts.get('year', '')} {first}")
    is_fiscal = bool(times.YEAR_SPAN.search(first)) or words.FISCAL(said)
    start = _start_by_order(years, table.column(parts["month"])) if "month" in parts else 1
    # A year's label that names a month, as "Jul 2021 to Jun 2022" does, is no plain year.
    has_month = "month" not in parts and any(map(times.is_month_name, fold(first).split()))
    may_be_fiscal = is_fiscal or has_month or start > 1 or interview.given("fiscal-year")
    if "week" in parts or not first or not may_be_fiscal:
        return dates
    named = [x for x in fold(title).split() if len(x) > 3 and times.is_month_name(x)]
    start = start if start > 1 else next(filter(None, map(times.month_in, named)), 1)
    # A span is named by its start, and a title may show as much: "2021 runs from October 2020".
    examples = _EXAMPLE.findall(fold(title))
    lags = [int(a) - int(b) for a, month, b in examples if times.month_in(month) == start]
    lags = [0] if times.YEAR_SPAN.search(first) else [lag for lag in lags if lag in (0, 1)]
    # A fiscal year from October is the United States', which is named for its end.
    start, lag = _ask_start(first, start, lags[:1] or [1] * (start == 10 and is_fiscal), interview)
    return dates.changed(starts=start, named_by_end=bool(lag))


def _ask_start(label: str, seen: int, lags: list[int], interview: Interview) -> tuple[int, int]:
    """The month in which a year begins, and how many years that is before the one of its label."""
    meanings, year = {"calendar": (1, 0)}, times.year_in(label) or 0
    for month in (x for x in (seen, *_USUAL_FISCAL_STARTS) if x > 1):
        name = calendar.month_name[month].lower()
        meanings |= {f"{name}-before": (month, 1), f"{name}-after": (month, 0)}
    evident = [key for key, (month, lag) in meanings.items() if month == seen > 1 and lag in lags]
    message = tr("When is the year {year}?", year=quote(label))
    meaning = marktr("The year {year} begins in {day:MMMM y}.")
    begins = {key: dt.date(year - lag, month, 1) for key, (month, lag) in meanings.items()}
    options = {key: tr(meaning, year=quote(label), day=day) for key, day in begins.items()}
    return meanings[interview.choose("fiscal-year", message, options, evident)[0]]
