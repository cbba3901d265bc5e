"""One history, by month and site, in each of the layouts that publishers use."""

import calendar
import datetime as dt
from typing import NamedTuple

import numpy as np

from tests.reading.saving import as_text, as_xlsx


class Words(NamedTuple):
    year: str
    month: str
    site: str
    arrivals: str
    total: str
    sex: str
    residents: str
    updated: str
    so_far: str
    months: list


ENGLISH = Words(
    *("Year", "Month", "Island", "Arrivals", "Total", "Sex", "Residents", "Last update"),
    "Arrivals, year to date",
    list(calendar.month_name)[1:],
)
ITALIAN = Words(
    *("Anno", "Mese", "Porto", "Sbarchi", "Totale", "Sesso", "Presenze", "Aggiornamento"),
    "Sbarchi dal 1° gennaio",
    ["gen", "feb", "mar", "apr", "mag", "giu", "lug", "ago", "set", "ott", "nov", "dic"],
)
# Headers that the reader has no words for, over months that it knows.
UNKNOWN = Words(*(f"Zq{letter}" for letter in "abcdefghi"), ENGLISH.months)
SITES = ["Alfa", "Bravo", "Cárdena", "Delta"]


class Truth(NamedTuple):
    """`people` by [month, site], from January of `year`."""

    year: int
    people: np.ndarray

    @classmethod
    def drawn(cls, seed, months=30):
        random = np.random.default_rng(seed)
        return cls(2019, random.integers([300, 80, 150, 30], [900, 200, 500, 90], (months, 4)))

    def steps(self):
        for index, row in enumerate(self.people.tolist()):
            yield dt.date(self.year + index // 12, index % 12 + 1, 1), row


def _after(day):
    return (day + dt.timedelta(31)).replace(day=1)


def long(truth, say):
    rows = [
        [f"{day:%Y-M%m}", *pair]
        for day, row in truth.steps()
        for pair in zip(SITES, row, strict=True)
    ]
    return [[say.month, say.site, say.arrivals], *rows]


def respelt(truth, say):
    header, *rows = long(truth, say)
    loud = [[day, site.upper().replace("Á", "A"), people] for day, site, people in rows[:20]]
    return [header, *loud, *rows[16:]]


def subtotals(truth, say):
    rows = []
    for day, (a, b, c, d) in truth.steps():
        figures = [*zip(SITES, (a, b, c, d), strict=True), ("Norte", a + c), ("Sul", b + d)]
        rows += [[f"{day:%m/%Y}", *pair] for pair in sorted([*figures, ("País", a + b + c + d)])]
    return [[say.month, say.site, say.arrivals], *rows]


def two_splits(truth, say):
    rows = []
    for day, row in truth.steps():
        for site, people in zip([*SITES, say.total], [*row, sum(row)], strict=True):
            women = sum(each // 3 for each in row) if site == say.total else people // 3
            parts = (("F", women), (say.total, people), ("M", people - women))
            rows += [[day, site, *part] for part in parts]
    return [[say.month, say.site, say.sex, say.arrivals], *rows]


def merged_labels(truth, say):
    rows = [
        [day.year * (day.month == 1 and not n) or "", say.months[day.month - 1] * (not n), *pair]
        for day, row in truth.steps()
        for n, pair in enumerate(zip(SITES, row, strict=True))
    ]
    return [[say.year, say.month, say.site, say.arrivals], *rows]


def dates_across(truth, say):
    header = [say.site, *(f"{day:%b%Y}".upper() for day, _ in truth.steps()), say.total]
    rows = zip([*SITES, say.total], [*truth.people.T, truth.people.sum(axis=1)], strict=True)
    return [header, *([site, *row, sum(row)] for site, row in rows)]


def _by_year(truth):
    padded = np.full((-(-len(truth.people) // 12) * 12, 4), "", object)
    padded[: len(truth.people)] = truth.people
    return dict(enumerate(padded.reshape(-1, 12, 4), truth.year))


def _sum(row):
    return "" if row[0] == "" else sum(row)


def years_across(truth, say):
    years = _by_year(truth)
    rows = [
        [name, *(_sum(each[n]) for each in years.values())] for n, name in enumerate(say.months)
    ]
    return [[say.arrivals], [say.month, *years], *rows]


def months_at_the_right(truth, say):
    return [[*row[1:], row[0]] for row in years_across(truth, say)[1:]]


def months_across(truth, say):
    rows = [[year, *map(_sum, months)] for year, months in _by_year(truth).items()]
    return [[say.year, *say.months], *rows]


def stacked_headers(truth, say):
    years = _by_year(truth)
    top = [cell for year in years for cell in (f"{say.arrivals} {year}", "", "", "")]
    rows = [
        [name, *(x for each in years.values() for x in each[n])]
        for n, name in enumerate(say.months)
    ]
    return [["", *top], [say.month, *SITES * len(years)], *rows]


def years_as_headings(truth, say):
    rows = [[say.month, say.arrivals]]
    for day, row in truth.steps():
        whole = truth.people[12 * (day.year - truth.year) :][:12].sum()
        rows += [[day.year, whole]] * (day.month == 1) + [[say.months[day.month - 1], sum(row)]]
    return rows


def sheet_per_year(truth, say):
    sheets = {}
    for day, row in truth.steps():
        sheets.setdefault(str(day.year), [[say.month, f"{say.arrivals} {day.year}"]])
        sheets[str(day.year)].append([say.months[day.month - 1], sum(row)])
    return sheets


def fiscal(truth, say):
    rows = [
        [f"FY{day.year + (day.month >= 10)}", say.months[day.month - 1], sum(row)]
        for day, row in truth.steps()
    ]
    return [[say.year, say.month, say.arrivals], *rows]


def fiscal_spans(truth, say):
    starts = [(day.year - (day.month < 4), day, row) for day, row in truth.steps()]
    rows = [[f"{year}/{year - 1999}", day.month, sum(row)] for year, day, row in starts]
    return [[say.year, say.month, say.arrivals], *rows]


def year_to_date(truth, say):
    rows, reached = [], 0
    for day, row in truth.steps():
        reached = reached * (day.month > 1) + sum(row)
        rows.append([_after(day) - dt.timedelta(1), reached])
    return [[say.month, say.so_far], *rows]


def in_utc(truth, say):
    rows = [
        [f"{day - dt.timedelta(1)}T{23 - (3 < day.month < 11)}:00:00Z", sum(row)]
        for day, row in truth.steps()
    ]
    return [[say.month, say.arrivals], *rows]


def marked(truth, say):
    marks = ["", "*", " [r]", " p", "†", " (e)", ""]
    rows = [[f"{day:%Y-%m}", f"{sum(row):,}{marks[day.month % 7]}"] for day, row in truth.steps()]
    return [[say.month, say.arrivals], *rows]


def numbered_months(truth, say):
    rows = [
        [
            day.year,
            f"{day.month:02} {say.months[day.month - 1]}",
            sum(row),
            _after(day) + dt.timedelta(day.month),
        ]
        for day, row in truth.steps()
    ]
    return [[say.year, say.month, say.arrivals, say.updated], *rows]


def beside_residents(truth, say):
    rows = [[day, 4000 + row[0], sum(row), 4000 + row[0] + sum(row)] for day, row in truth.steps()]
    return [[say.month, say.residents, say.arrivals, say.total], *rows]


LAYOUTS = (
    *(long, respelt, subtotals, two_splits, merged_labels, dates_across, years_across),
    *(months_across, stacked_headers, years_as_headings, sheet_per_year, fiscal, fiscal_spans),
    *(months_at_the_right, year_to_date, in_utc, marked, numbered_months, beside_residents),
)


def saved(table, *, workbook=False):
    if isinstance(table, dict) or workbook:
        sheets = table if isinstance(table, dict) else {"Data": table}
        plain = lambda cell: cell.item() if isinstance(cell, np.generic) else cell  # noqa: E731
        return as_xlsx(
            {name: [[*map(plain, row)] for row in rows] for name, rows in sheets.items()}
        )
    return as_text(table, ";")
