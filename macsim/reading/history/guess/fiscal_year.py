"""Which year a month belongs to, where the two are written apart."""

import calendar
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from macsim.reading.history import vocabulary as words
from macsim.reading.history.dating import numbers
from macsim.reading.history.guess.times import is_month_name
from macsim.reading.history.layout import DATE_PARTS, Dates, Role
from macsim.reading.history.questions import Interview
from macsim.reading.history.reshape import filled_down
from macsim.reading.sheets.cells import fold, quote
from macsim.reading.sheets.date_parts import YEAR_SPAN, month_in, year_in
from macsim.reading.sheets.decoding import Texts
from macsim.reading.sheets.header import Table

_USUAL_FISCAL_STARTS = (10, 4, 7)


def _start_by_order(years: Texts, months: Texts) -> int | None:
    """The month at which the year's label changes, if the rows are in the order of time."""
    rows = pd.DataFrame(
        {"year": numbers(filled_down(years), year_in), "month": numbers(months, month_in)}
    )
    rows = rows[(rows > 0).all(axis=1)].drop_duplicates()
    runs = [run.to_numpy() for _, run in rows.groupby("year", sort=False)["month"]]
    if not len(steps := np.array([step for run in runs for step in np.diff(run) % 12])):
        return None
    if (steps == 11).all():
        runs = [run[::-1] for run in runs]
    elif (steps != 1).any():
        return None
    if not any((np.diff(run) < 0).any() for run in runs):
        return 1
    return int(max(runs, key=len)[0])


def find_years(
    table: Table, by_role: Mapping[Role, str], title: str, interview: Interview
) -> Dates:
    if "year" in by_role:
        return _meaning(table.column(by_role["year"]), table, by_role, title, interview)
    above = f"{title} {' '.join(table.header)}"
    year = year_in(above)
    parts = [name for role, name in by_role.items() if role in DATE_PARTS]
    if not year or table.any_cell(lambda text: bool(year_in(text)), parts).any():
        return Dates(year=year)  # Years stand as headings among the months.
    label = span[0] if (span := YEAR_SPAN.search(above)) else str(year)
    interview.notes.append(f"The dates are taken as those of {label}.")
    dates = _meaning(np.full(len(table.rows), label, object), table, by_role, above, interview)
    return dates.model_copy(update={"year": year})


def _meaning(
    years: Texts, table: Table, by_role: Mapping[Role, str], title: str, interview: Interview
) -> Dates:
    """Whether the years are calendar or fiscal ones."""
    first = next((text for text in years if year_in(text)), "")
    year, spans = year_in(first) or 0, bool(YEAR_SPAN.search(first))
    said = re.sub(r"(?i)(?<=\bFY)", " ", f"{title} {by_role.get('year', '')} {first}")
    is_fiscal = spans or words.mentions(said, words.FISCAL)
    start = _start_by_order(years, table.column(by_role["month"])) if "month" in by_role else None
    if "week" in by_role or not (is_fiscal or (start or 1) > 1 or interview.given("fiscal-year")):
        return Dates()
    named = [
        month_in(word) for word in fold(title).split() if len(word) > 3 and is_month_name(word)
    ]
    start = start if (start or 1) > 1 else next(iter(named), None)
    meanings = {"calendar": (1, False)}
    for month in dict.fromkeys([start, *_USUAL_FISCAL_STARTS] if start else _USUAL_FISCAL_STARTS):
        key = calendar.month_name[month].lower()
        meanings |= (
            {f"{key}-before": (month, True), f"{key}-after": (month, False)} if month > 1 else {}
        )
    options = {
        key: f"It begins in {calendar.month_name[month]} {year - is_before}"
        for key, (month, is_before) in meanings.items()
    }
    evident = []
    if start and start > 1:
        key = calendar.month_name[start].lower()
        by_end = False if spans else _named_by_end(title, start)
        # A fiscal year from October is the United States', which is named for its end.
        if by_end is None and start == 10 and is_fiscal:
            by_end = True
        evident = [] if by_end is None else [f"{key}-{'before' if by_end else 'after'}"]
    (chosen,) = interview.choose(
        "fiscal-year", f"When is the year {quote(first)}?", options, evident
    )
    interview.notes.append(f"The year {quote(first)} b{options[chosen][4:]}.")
    return Dates(starts=meanings[chosen][0], named_by_end=meanings[chosen][1])


def _named_by_end(title: str, start: int) -> bool | None:
    """From a title such as "2021 runs from October 2020"; None if it has no such example."""
    for found in re.finditer(r"(\d{4})\D+? (\w+) (?:de )?(\d{4})", fold(title)):
        if month_in(found[2]) == start and int(found[1]) - int(found[3]) in (0, 1):
            return found[1] != found[3]
    return None
