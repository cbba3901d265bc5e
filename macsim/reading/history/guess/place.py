"""Where a file's tables are, whether their dates run across, and which make the history."""

import re
from itertools import starmap
from typing import NamedTuple

import numpy as np

from macsim.errors import InputError
from macsim.language import tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.guess import date_columns
from macsim.reading.history.guess.date_columns import names_dates, unit_of
from macsim.reading.history.guess.totals import are_known
from macsim.reading.history.layout import Area, Frame
from macsim.reading.history.questions import PLAIN_FORM, Interview
from macsim.reading.history.reshape import column_names, dated_title
from macsim.reading.sheets import times
from macsim.reading.sheets.arrays import Ints, Texts, each, numbers
from macsim.reading.sheets.cells import fold, is_figure, is_total
from macsim.reading.sheets.decoding import Sheet
from macsim.reading.sheets.header import HEADER_ROWS

_SAMPLE_ROWS = 3 * HEADER_ROWS
_MOST_HEADER_ROWS, _MOST_BLOCK_ROWS = 3, 20_000
_CODED_MONTH = re.compile(r"20\d\d\.?(0[1-9]|1[0-2])")


class Found(NamedTuple):
    sheet: Sheet
    area: Area
    across_from: int | None = None

    @property
    def names(self) -> list[str]:
        return [*filter(None, column_names(self.sheet, self.area))]

    def fits_under(self, names: list[str]) -> bool:
        """As a year's sheet may, in which a column was missing or had another name."""
        is_renamed = len(self.names) == len(names) and sum(map(str.__ne__, self.names, names)) == 1
        is_year = bool(times.year_in(self.sheet.name)) and not self.across_from
        return is_year and (is_renamed or {*self.names} <= {*names})

    @property
    def shape(self) -> object:
        """What tables share if they can be stacked. Their headers may name different years."""
        names = self.names[: self.across_from and self.across_from - 1]
        bare = sorted(re.sub(r"(19|20)\d\d", "", fold(name)) for name in names)
        return bare, self.across_from and len(self.area.header)

    @property
    def kept_down(self) -> tuple[str, ...]:
        body = self.sheet.cells[max(self.area.header) :][:_SAMPLE_ROWS]
        columns = [*zip(self.names, body.T, strict=False)][self.across_from :]
        return tuple(name for name, cells in columns if _is_label(name, cells))

    @property
    def title(self) -> str:
        above = self.sheet.cells[: max(self.area.header, default=1) - 1]
        corner = self.sheet.cells[len(above), : (self.across_from or 1) - 1]
        return " ".join(filter(None, [*above.ravel(), *corner, self.sheet.name]))


def _is_label(name: str, cells: Texts) -> bool:
    has_words = not each(cells, is_figure).any() and any(map(str.isalpha, "".join(cells)))
    is_time = times.year_in(name) or times.is_month_name(name) or times.is_date(name)
    return words.names_change(name) or (has_words and not is_time)


def _labels_in_time(row: Texts) -> Ints:
    """The positions in a header row of its dates, their parts, or years that follow one another."""
    for test in times.is_month_name, times.is_full_date, _CODED_MONTH.fullmatch:
        if len({*row[found := each(row, test)]}) > 1:
            return np.flatnonzero(found)
    if unit_of(row):
        return np.flatnonzero(each(row, lambda text: bool(times.unit_in(text))))
    years = numbers(row, times.year_in)
    distinct = np.unique(years[years > 0])
    if len(distinct) > 1 and (np.diff(distinct) == 1).all():
        return np.flatnonzero(years)
    months = numbers(row, times.month_in)
    last = 12 if each(row, times.is_roman).sum() < 4 else months.max()
    in_order = months[months > 0].tolist() == [*range(1, last + 1)]
    return np.flatnonzero(months * (in_order or date_columns.counts_up_like(months) == {"month"}))


def _across(sheet: Sheet) -> Found | None:
    """A header row of dates, months or years, over figures."""
    top = sheet.cells[:_SAMPLE_ROWS]
    figures = each(top, is_figure)
    for index, row in enumerate(top[:HEADER_ROWS]):
        dated = _labels_in_time(row)
        if len(dated) and all(map(times.year_in, filter(is_figure, np.delete(row, dated)))):
            left = int(dated[0])
            # The body begins where the figures are more than further labels, such as years.
            counted = figures[:, left:].sum(axis=1)
            below = (n for n in range(index + 1, len(top)) if counted[n])
            rows = (n for n in below if counted[n] > len(_labels_in_time(top[n, left:])))
            body = next(rows, len(top))
            above, under = (each(x, times.is_full_date).sum(0) for x in (top[:index], top[body:]))
            if figures[body:, dated].any() and above.max() < 6 and under.max() < 3:
                return _with_stacked_headers(sheet, index, body, left)
        elif figures[index].sum() and any(map(times.is_date, row)) and (row != "").sum() > 2:
            break
    return None


def _with_stacked_headers(sheet: Sheet, index: int, body: int, left: int) -> Found:
    labels = sheet.cells[:body, left:]
    has_labels = (labels != "").any(axis=1) & ~each(labels, lambda x: x[:1] == "#").any(axis=1)
    rows = [n for n in range(index, min(body, index + _MOST_HEADER_ROWS)) if has_labels[n]]
    while rows[0] and has_labels[rows[0] - 1] and len(rows) < _MOST_HEADER_ROWS:
        rows.insert(0, rows[0] - 1)
    width = int(np.flatnonzero((sheet.cells[rows] != "").any(axis=0))[-1]) + 1
    area = Area(sheet=sheet.name, header=tuple(row + 1 for row in rows), width=width)
    return Found(sheet, area, left + 1)


def _first_figures(top: Texts) -> tuple[int, int] | None:
    """The row and column of the first date or month that has a number beside it."""
    numeric, starts = each(top, is_figure), {}
    for index, column in enumerate(top.T):
        is_named = any(map(names_dates, column[:HEADER_ROWS]))
        if date_columns.holds_months(column):
            dated = each(column, times.is_month_name)
        elif date_columns.holds_dates(column, is_named):
            dated = each(column, times.is_date)
        else:
            dated = each(column, lambda text: bool(times.year_in(text)) and len(text) < 10)
            dated &= is_named or len({*column[dated]}) <= dated.sum() / 3
        if len(rows := np.flatnonzero(dated & (numeric.sum(axis=1) > numeric[:, index]))):
            starts[int(rows[0]), index] = len(rows)
    return max(starts, key=lambda start: starts[start], default=None)


def _down(sheet: Sheet, interview: Interview) -> Found | None:
    if not (start := _first_figures(sheet.cells[:_SAMPLE_ROWS])):
        return None
    cells, (figures, dates) = sheet.cells, start

    def is_heading(row: Texts) -> bool:
        named = [text for text in np.delete(row, dates) if text]
        if not named or times.is_date(row[dates]) or any(text.startswith("#date") for text in row):
            return False
        if names_dates(row[dates]):
            return not any(times.is_full_date(x) and not times.parse_range(x) for x in named)
        return not is_total(row[dates]) and not any(map(is_figure, named))

    def likeness(index: int) -> tuple[int, bool, int]:
        """A header names more columns than a title or a row of groups, and units are bracketed."""
        names = {text for text in cells[index] if text and text[0] not in "(["}
        return len(names), names_dates(cells[index, dates]), index

    if not (headings := [index for index in range(figures) if is_heading(cells[index])][-3:]):
        return Found(sheet, Area(sheet=sheet.name, width=cells.shape[1]))
    at = max(headings, key=likeness)
    if at + 1 in headings:
        at += (not cells[at + 1, dates] and likeness(at + 1)[0] > 1) or _repeats(cells[at + 1])
    rows = [at - 1, at] if at - 1 in headings else [at]
    width = int(max(dates, *np.flatnonzero((cells[rows] != "").any(axis=0)))) + 1
    area = Area(sheet=sheet.name, header=tuple(row + 1 for row in rows), width=width)
    # Headers that come round under each of several groups are labels, unless one was chosen.
    if len(rows) == 2 and _repeats(cells[at]) and not interview.given("column"):
        groups = [index for index in np.flatnonzero(cells[at - 1] != "") if index > dates]
        left = next((int(index) for index in groups if cells[at, index]), None)
        return Found(sheet, area, left and left + 1)
    return Found(sheet, area)


def _repeats(row: Texts) -> bool:
    names = [text for text in row if text and text[0] not in "(["]
    return len(names) > len({*names}) > 1


def find_frame(interview: Interview) -> tuple[Frame, str]:
    """The frame, and the words that stand above its table."""
    sheets = interview.sheets
    found = {x.name: at for x in sheets if (at := _across(x) or _down(x, interview))}
    if not found:
        fault = tr("has no column of dates with numbers beside it, so its layout can't be read.")
        raise InputError.at(interview.source, fault, tr(PLAIN_FORM))
    chosen = _choose_sheets(found, interview) if len(found) > 1 else (*found,)
    first = found[chosen[0]]
    blocks = _a_table_a_year([found[name] for name in chosen])
    frame = Frame(
        areas=blocks or tuple(found[name].area for name in chosen),
        titled=bool(blocks),
        sheets_left_out=tuple(sheet.name for sheet in sheets if sheet.name not in chosen),
        across_from=first.across_from,
        kept_down=first.kept_down if first.across_from else (),
    )
    return frame, first.title


def _blocks(found: Found) -> list[Area]:
    """A table for each time that the header comes again, which ends at the next one's title."""
    cells, area = found.sheet.cells, found.area
    if not area.header or len(cells) > _MOST_BLOCK_ROWS:
        return [area]
    at = max(area.header)
    shifts = np.flatnonzero((cells[at - 1 :] == cells[at - 1]).all(axis=1)).tolist()
    areas = [area.changed(header=tuple(x + n for x in area.header)) for n in shifts]
    ends = [title and title[0] - 1 for title in (dated_title(found.sheet, x) for x in areas[1:])]
    return [x.changed(last=n) for x, n in zip(areas, [*ends, None], strict=True)]


def _a_table_a_year(found: list[Found]) -> tuple[Area, ...]:
    """The tables, if each has a title with a year of its own that no sheet's name gives."""
    blocks = [(each.sheet, area) for each in found for area in _blocks(each)]
    years = {title and times.year_in(title[1]) for title in starmap(dated_title, blocks)} - {None}
    is_named = len(blocks) == len(found) and all(times.year_in(each.sheet.name) for each in found)
    return tuple(area for _, area in blocks) * (len(years) == len(blocks) > 1 and not is_named)


def _choose_sheets(found: dict[str, Found], interview: Interview) -> tuple[str, ...]:
    """Sheets of one shape are one history, unasked if each is named for a year or a site."""
    names, shapes = [*found], [each.shape for each in found.values()]
    usual = max(shapes, key=shapes.count)
    alike = [name for name, shape in zip(names, shapes, strict=True) if shape == usual]
    years = [times.year_in(name) for name in alike]
    is_evident = (all(years) and len({*years}) == len(years)) or are_known(alike, interview)
    message = tr("More than one sheet has dates and numbers. Which holds the arrivals?")
    options = {name: name for name in names}
    widest = max((each.names for each in found.values()), key=len)
    if alike == names or all(each.fits_under(widest) for each in found.values()):
        evident = names if is_evident and alike == names else []
        return interview.choose("sheet", message, options, evident, several=True)
    # The earlier name for this choice still works.
    together = "alike" if interview.given("sheet") == ["alike"] else " + ".join(alike)
    if len(alike) > 1:
        options = {together: tr("These sheets together: {names}", names=alike)} | options
    chosen = interview.choose("sheet", message, options)
    return tuple(alike) if chosen == (together,) else chosen
