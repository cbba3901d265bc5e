"""Years and weeks that are not the calendar's, or not whole. | ends a row."""

import datetime as dt

import pandas as pd
import pytest

from macsim.reading.history.reader import read_history
from macsim.reports.past.file_read import totals_by_year
from tests.reading.history.test_reader import read
from tests.reading.history.test_wholes import question
from tests.reading.saving import WORKBOOKS

COUNTS = [310, 214, 772, 493]
YEARS = range(2020, 2024)


def extent(history):
    return history.total, str(history.first_day), str(history.last_day)


def down(labels, counts=COUNTS, header="Period"):
    return "|".join([f"{header},Arrivals", *map("{},{}".format, labels, counts)])


def across(labels):
    return f"Route,{','.join(labels)}|Sea,{','.join(map(str, COUNTS))}"


@pytest.mark.parametrize("laid_out", [down, across])
@pytest.mark.parametrize(
    ("label", "first", "last"),
    [
        ("Year ending June {}", "2019-07-01", "2023-06-30"),
        ("Year ended 31 Mar {}", "2019-04-01", "2023-03-31"),
        ("Year ending December {}", "2020-01-01", "2023-12-31"),
    ],
)
def test_a_year_named_by_its_last_month_ends_then(laid_out, label, first, last):
    assert extent(read(laid_out([*map(label.format, YEARS)]))) == (sum(COUNTS), first, last)


def test_such_a_year_is_listed_with_both_its_ends():
    history = read(down([*map("Year ending June {}".format, YEARS)]))
    assert totals_by_year(history).rows[0][1:] == ["310", "from 1 July 2019, to 30 June 2020"]


def test_years_that_end_each_quarter_are_questioned_as_rolling_totals():
    labels = [f"Year ending {month} 2023" for month in ("March", "June", "September", "December")]
    assert question(down(labels)).key == "rolling"


def test_a_year_whose_label_names_a_month_in_other_words_is_asked_about():
    text = across([*map("Année jusqu'à juin {}".format, YEARS)])
    assert question(text).key == "fiscal-year"
    assert extent(read(text, {"fiscal-year": "july-before"}))[1:] == ("2019-07-01", "2023-06-30")


def test_a_last_year_that_is_not_over_leaves_the_others_years():
    text = down(["2020-12-31", "2021-12-31", "2022-12-31", "2023-08-15"], header="To")
    assert question(text).key == "last-period"
    assert extent(read(text, {"last-period": "skip"})) == (1296, "2020-01-01", "2022-12-31")


@pytest.mark.parametrize("ends", [False, True])
def test_dated_weeks_may_start_again_each_new_year(ends):
    firsts = [
        dt.date(year, 1, 1) + dt.timedelta(weeks=n) for year in (2022, 2023) for n in range(53)
    ]
    lasts = [min(day + dt.timedelta(6), dt.date(day.year, 12, 31)) for day in firsts]
    counts = [100 + 37 * n % 90 for n in range(len(firsts))]
    history = read(down(lasts if ends else firsts, counts, "Week"))
    assert history.edges[:-1].tolist() == firsts
    assert history.counts.tolist() == counts


def test_numbered_weeks_are_isos_unless_the_title_or_the_user_says_otherwise():
    table = "Route,Week 1,Week 2,Week 3,Week 4,Week 5,Week 6|Sea,31,21,77,49,35,60"
    plain, defined = (
        f"Arrivals in 2025|{table}",
        f"Arrivals in 2025 (week 1: 1 to 7 January)|{table}",
    )
    assert read(plain).first_day == dt.date(2024, 12, 30)
    assert "Weeks begin on a Monday, as in ISO." in read(plain).notes
    assert read(plain, {"weeks": "new-year"}).first_day == dt.date(2025, 1, 1)
    assert question(defined).key == "weeks"


def test_last_years_column_on_each_years_sheet_is_a_repeat_and_no_placeholder():
    months = pd.date_range("2020", periods=12, freq="MS").month_name()
    counts = {year: [300 + (year + 5 * n) ** 2 % 400 for n in range(12)] for year in YEARS}
    sheets = {
        str(year): [
            ["Month", f"Arrivals {year}", f"Arrivals {year - 1}"],
            *map(list, zip(months, counts[year], counts[year - 1], strict=True)),
        ]
        for year in YEARS[1:]
    }
    history = read_history(WORKBOOKS["xlsx"](sheets), "f", {"repeats": "last"})
    assert extent(history) == (sum(map(sum, counts.values())), "2020-01-01", "2023-12-31")


def test_a_range_of_months_under_those_months_is_their_total():
    months = [f"{name} 2024" for name in ("Januar", "Februar", "März", "April", "Mai", "Jan-Mai")]
    assert read(down(months, [*COUNTS, 11, 1800])).total == 1800
    assert question(down(months, [*COUNTS, 11, 1900])).key == "grand-total"


def test_months_numbered_across_may_begin_in_midyear():
    months, counts = [*range(7, 13), 1, 2, 3], [310, 214, 772, 493, 150, 402, 96, 388, 275]
    rows = ["year", *[2023] * 6, *[2024] * 3], ["month", *months], ["Sea", *counts]
    history = read("|".join(",".join(map(str, row)) for row in rows))
    assert extent(history) == (sum(counts), "2023-07-01", "2024-03-31")


def test_a_column_beside_dates_that_run_across_is_set_aside_once():
    history = read("Route,2021,Year ending June 2023,Year ending June 2024|Sea,500,310,214")
    assert (history.total, [*history.aside.values()]) == (524, [500])
