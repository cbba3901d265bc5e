"""What was read from a file, in forms that can be checked against the publisher's own."""

import pandas as pd

from macsim.arrivals.series import History
from macsim.language import formats, marktr, tr, trc, trn
from macsim.reading.history.clean_table import clean_table
from macsim.reading.history.layout import Area, Role
from macsim.reading.history.reader import Reading
from macsim.reading.history.reshape import HEADER_ROW, shown
from macsim.reading.sheets.decoding import Sheet
from macsim.reports.kit import style
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.style import Chart

ROLES: dict[Role, str] = {
    "date": marktr("The date"),
    "year": marktr("The year"),
    "quarter": marktr("The quarter"),
    "month": marktr("The month"),
    "week": marktr("The week's number"),
    "day": marktr("The day's number"),
    "reported": marktr("The report's date"),
    "count": marktr("Arrivals"),
    "total": marktr("Total arrivals"),
    "site": marktr("The site"),
    "split": marktr("A breakdown"),
    "nothing": marktr("Not used"),
}
_TITLES = {
    "day": marktr("Arrivals as read, by day"),
    "week": marktr("Arrivals as read, by week"),
    "month": marktr("Arrivals as read, by month"),
    "quarter": marktr("Arrivals as read, by quarter"),
    "year": marktr("Arrivals as read, by year"),
}
_ROWS_SHOWN, _COLUMNS_SHOWN, _LETTERS_SHOWN = 5, 7, 24


def column_label(name: str, area: Area) -> str:
    """Headers that ran across go by their rows in the file."""
    rows = {f"{HEADER_ROW} {n}": row for n, row in enumerate(area.header, 1)}
    return tr("Headers in row {row}", row=str(rows[name])) if name in rows else shown(name)


def top_of_file(sheet: Sheet, header: int) -> Grid:
    """The rows as they stand in the file, from just above its last header row."""
    first = max(header - 3, 0)
    cells = sheet.cells[first : header + _ROWS_SHOWN, :_COLUMNS_SHOWN]
    more = ["…"] * (sheet.cells.shape[1] > _COLUMNS_SHOWN)
    rows = [
        [
            str(number),
            *(x if len(x) <= _LETTERS_SHOWN else f"{x[:_LETTERS_SHOWN]}…" for x in row),
            *more,
        ]
        for number, row in enumerate(cells, first + 1)
    ]
    return Grid([tr("Row"), *"ABCDEFG"[: cells.shape[1]], *more], rows)


def totals_by_year(history: History) -> Grid:
    """A step counts in the year of its middle day, as weeks do in the ISO calendar."""
    first, after = history.edges[:-1], history.edges[1:]
    steps = pd.DataFrame({"first": first, "after": after, "people": history.counts})
    rows = []
    for year, own in steps.groupby(pd.DatetimeIndex(first + (after - first) // 2).year):
        begins, ends = own["first"].iloc[0], own["after"].iloc[-1] - pd.Timedelta(days=1)
        gaps = []
        if abs((begins - pd.Timestamp(f"{year}-01-01")).days) > 3:
            gaps.append(trc("part of a year", "from {day}", day=begins.date()))
        if abs((ends - pd.Timestamp(f"{year}-12-31")).days) > 3:
            gaps.append(trc("part of a year", "to {day}", day=ends.date()))
        if unknown := own["people"].isna().sum():
            gaps.append(trn("{count} unknown", "{count} unknown", unknown))
        covers = ", ".join(gaps) or trc("part of a year", "whole")
        rows.append([str(year), formats.fixed(own["people"].sum()), covers])
    return Grid([tr("Year"), tr("Arrivals"), trc("part of a year", "Covers")], rows)


def account(reading: Reading) -> Grid:
    """Where each figure in the table ended. The last row is the sum of the others."""
    rows = [(tr("Counted as arrivals"), float(reading.total))]
    rows += [
        (tr("Set aside: {reason}", reason=why), people) for why, people in reading.aside.items()
    ]
    rows += [(tr("All figures in the table"), sum(people for _, people in rows))]
    header = [trc("the numbers in a file", "Figures"), tr("Sum")]
    return Grid(header, [[what, formats.fixed(people)] for what, people in rows])


def as_read(history: History) -> Chart:
    days = history.edges[:-1].tolist()
    figure = style.figure(
        [style.line(days, history.counts, tr("Arrivals"), style.SERIES[0])],
        height=200,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        xaxis=style.axis(showgrid=False, hoverformat="%-d %b %Y", nticks=5),
        yaxis=style.count_axis(tr("People")),
    )
    title = tr(_TITLES.get(history.step.name) or marktr("Arrivals as read"))
    return Chart("clean-table", title, "", figure, clean_table(history))
