"""Find a history in a file: its sheet, its header and its dates."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from macsim.arrivals.steps import find_step
from macsim.errors import InputError
from macsim.reading.history import vocabulary as words
from macsim.reading.history.questions import Interview
from macsim.reading.sheets.cells import each, fold, is_number, is_total, parse_number
from macsim.reading.sheets.dates import is_date, parse_dates
from macsim.reading.sheets.decoding import Sheet, Texts
from macsim.reading.sheets.header import HEADER_ROWS, Table, table_below
from macsim.reading.sheets.month_names import MONTHS

_SAMPLE_ROWS = 3 * HEADER_ROWS


def find_table(sheets: list[Sheet], interview: Interview) -> Table:
    """The table of dates and numbers, on whichever sheet it is."""
    found = {sheet.name: (sheet, *at) for sheet in sheets if (at := _first_figures(sheet))}
    if not found:
        raise InputError(
            f"{interview.source}: has no column of dates with numbers beside it. Give one row for "
            "each day, week or month, with a date such as 2024-01-31 and the number who arrived."
        )
    name = next(iter(found))
    if len(found) > 1:
        message = "More than one sheet has dates and numbers. Which holds the arrivals?"
        (name,) = interview.choose("sheet", message, list(found))
    sheet, row, column = found[name]
    if sheet.code_page:
        interview.notes.append(f"The text is read as {sheet.code_page}.")
    header, first = _header(sheet.cells, row, column)
    return _join_date_parts(table_below(sheet, header, first))


def _holds_dates(cells: Texts, named_so: bool) -> bool:
    """Bare numbers could be counts, so they need a header that says otherwise, or even steps."""
    dated = cells[each(cells, is_date)]
    if not len(dated) or (len(dated) < 2 and not named_so):
        return False
    if not each(dated, is_number).all():
        return not _lacks_years(dated)
    if len(dated) < 0.8 * each(cells, is_number).sum():
        return False
    days = np.unique(parse_dates(dated))
    step = find_step(days)
    return named_so or (len(days) > 2 and len(step.edges(days)) == len(days) + 1)


def _lacks_years(dated: Texts) -> bool:
    """Jan 01, Jan 02 and so on are days with no year, not the Januaries of many years."""
    short = [re.fullmatch(r"(\D+)(\d\d)|(\d\d)(\D+)", text) for text in set(dated)]
    pairs = [(found[1] or found[4], found[2] or found[3]) for found in short if found]
    return len({year for _, year in pairs}) > 2 * len({month for month, _ in pairs})


def _names_dates(header: str) -> bool:
    """As "Week ending" does, and "Arrivals per month" does not."""
    named = [word in words.DATE for word in fold(header).split()]
    return bool(named) and (named[0] or (len(named) == 2 and "date" in fold(header)))


def _first_figures(sheet: Sheet) -> tuple[int, int] | None:
    """The row and column of the first date that has a number beside it."""
    top = sheet.cells[:_SAMPLE_ROWS]
    numeric = each(top.ravel(), is_number).reshape(top.shape)
    starts = {}
    for index, column in enumerate(top.T):
        if _holds_dates(column, any(map(_names_dates, column[:HEADER_ROWS]))):
            rows = np.flatnonzero(each(column, is_date) & (numeric.sum(axis=1) > numeric[:, index]))
            if len(rows):
                starts[int(rows[0]), index] = len(rows)
    return max(starts, key=lambda start: starts[start], default=None)


def _header(cells: Texts, figures: int, dates: int) -> tuple[list[str], int]:
    """The columns' names, and the index of the row after them."""

    def is_heading(row: Texts) -> bool:
        named = [text for text in np.delete(row, dates) if text]
        if not named or is_date(row[dates]) or any(text.startswith("#date") for text in row):
            return False
        if _names_dates(row[dates]):
            return not any(map(is_date, named))
        return not is_total(row[dates]) and not any(map(is_number, named))

    def likeness(index: int) -> tuple[int, bool, int]:
        """A header names more columns than a title or a row of groups, and units are bracketed."""
        names = {text for text in cells[index] if text and text[0] not in "(["}
        return len(names), _names_dates(cells[index, dates]), index

    headings = [index for index in range(figures) if is_heading(cells[index])][-3:]
    if not headings:
        return [f"Column {index + 1}" for index in range(cells.shape[1])], 0
    at = max(headings, key=likeness)
    if at + 1 in headings and not cells[at + 1, dates] and likeness(at + 1)[0] > 1:
        at += 1
    above = cells[at - 1] if at - 1 in headings else cells[at]
    names = [own or merged for own, merged in zip(cells[at], above, strict=True)]
    width = max(dates, *(index for index, name in enumerate(names) if name)) + 1
    seen: Counter[str] = Counter()
    for index in range(width):
        name = names[index] or f"Column {index + 1}"
        seen[name] += 1
        names[index] = name if seen[name] == 1 else f"{name} (column {index + 1})"
    return names, at + 1


def _join_date_parts(table: Table) -> Table:
    """Put a year, and a month and day or a week, from columns of their own into the year's."""

    def part(vocabulary: frozenset[str], most: int) -> str | None:
        for name in table.header:
            if fold(name) in vocabulary:
                first = table.column(name)[:1]
                if any(fold(text) in MONTHS or parse_number(text) <= most for text in first):
                    return name
        return None

    year, month = part(words.YEAR, 2200), part(words.MONTH, 12)
    week, day = part(words.WEEK, 53), part(words.DAY, 31)
    if not year or not (month or week) or date_columns(table) not in ([year], []):
        return table
    joined = table.column(year)
    if month and (day or not week):
        joined = joined + "-" + table.column(month) + ("-" + table.column(day) if day else "")
    elif week:
        joined = joined + "-W" + table.column(week)
    cells = table.cells.copy()
    cells[:, table.header.index(year)] = joined
    for name in filter(None, (month, week, day)):
        cells[:, table.header.index(name)] = ""
    return replace(table, cells=cells)


def date_columns(table: Table) -> list[str]:
    """Columns that hold dates: written-out ones if there are any, else bare numbers."""
    sample = table.cells[:_SAMPLE_ROWS]
    written: list[str] = []
    bare: list[str] = []
    for name, column in zip(table.header, sample.T, strict=True):
        dated = column[each(column, is_date)]
        many = len(dated) > (column != "").sum() / 4
        if name and many and _holds_dates(column, _names_dates(name)):
            (bare if each(dated, is_number).all() else written).append(name)
    return written or [name for name in bare if _names_dates(name)] or bare


def choose_dates(table: Table, interview: Interview) -> tuple[str, str | None]:
    """The column of arrival dates, and any column that says when each row was reported."""
    names = date_columns(table)
    if not names:
        raise InputError(f"{table.where}: most dates can't be read. Write them as 2024-01-31.")
    if len(names) == 1:
        return names[0], None
    reports = [name for name in names if words.mentions(name, words.REPORTED)]
    likely = [name for name in names if name not in reports and len(set(table.column(name))) > 1]
    likely = [name for name in likely if not words.mentions(name, words.ENDING)] or likely
    message = "More than one column holds dates. Which says when people arrived?"
    (chosen,) = interview.choose("date-column", message, names, likely * (len(likely) == 1))
    others = reports or [name for name in names if not words.mentions(name, words.ENDING)]
    return chosen, next((name for name in others if name != chosen), None)
