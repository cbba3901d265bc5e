"""Habits of publishers that change what a figure means. | ends a row."""

import datetime as dt

import pytest

from macsim.errors import InputError
from macsim.reading.history.layout import layout_to_toml, parse_layout
from macsim.reading.history.questions import OpenQuestionsError
from macsim.reading.history.reader import read_history
from tests.reading.history.test_reader import asked, read
from tests.reading.saving import as_xlsx


def span(history):
    return str(history.first_day), str(history.last_day), history.counts.tolist()


def workbook(**sheets):
    return as_xlsx(
        {
            name.removeprefix("y"): [row.split(",") for row in text.split("|")]
            for name, text in sheets.items()
        }
    )


def test_rolling_totals_are_questioned_unless_a_year_apart():
    assert asked("Year ending,Arrivals|Mar 2023,90|Jun 2023,95|Sep 2023,80") == "rolling"
    assert read("Year ending,Arrivals|Dec 2021,90|Dec 2022,95|Dec 2023,80").total == 265


@pytest.mark.parametrize(
    ("stamps", "first", "last"),
    [
        ("2023-03-01T05:59:59Z 2023-04-01T04:59:59Z 2023-05-01T04:59:59Z", "02-01", "04-30"),
        ("2023-03-01T06:00:00Z 2023-04-01T05:00:00Z 2023-05-01T05:00:00Z", "03-01", "05-31"),
        ("2023-03-26T00:00:00Z 2023-03-26T23:00:00Z 2023-03-27T23:00:00Z", "03-26", "03-28"),
    ],
)
def test_a_local_days_edge_written_in_utc(stamps, first, last):
    history = read("date,n|{},5|{},9|{},7".format(*stamps.split()))
    assert span(history) == (f"2023-{first}", f"2023-{last}", [5, 9, 7])


def test_midnight_written_in_a_third_countrys_time_is_asked_about():
    data = b"start,arrivals\n2023-01-31T17:00-05:00,5\n2023-02-28T17:00-05:00,9\n"
    data += b"2023-03-31T18:00-04:00,4\n2023-04-30T16:00-05:00,7\n"
    with pytest.raises(OpenQuestionsError, match="time-zone"):
        read_history(data, "f")
    history = read_history(data, "f", {"time-zone": "midnight"})
    assert (history.first_day, history.counts.tolist()) == (dt.date(2023, 2, 1), [5, 9, 4, 7])


@pytest.mark.parametrize(
    "text",
    [
        "Period,n|w/e 15/01/2023,5|w/e 22/01/2023,9|w/e 29/01/2023,7",
        "Week,n|2023-01-15,5|2023-01-22,9|2023-01-29,7|Dates are the last day of each week.",
        "Vecka,n|2023V02,5|2023V03,9|2023V04,7",
        "Woche;n|2023-01-09;5 ²⁾|2023-01-16;9 2)|2023-01-23;7",
    ],
)
def test_three_weeks(text):
    assert span(read(text)) == ("2023-01-09", "2023-01-29", [5, 9, 7])


def test_withheld_counts_do_not_hide_a_total_with_a_plain_name():
    months = {"01": (890, 362, 3), "02": (700, 410, 2), "03": (655, 380, 4), "04": (910, 275, 1)}
    rows = (
        f"2023-{month},A,{a}|2023-{month},B,{b}|2023-{month},C,*|2023-{month},Nation,{a + b + c}"
        for month, (a, b, c) in months.items()
    )
    history = read("|".join(["Month,Port,n", *rows]), {"blanks": "zero", "totals": "total"})
    assert history.counts.tolist() == [*map(sum, months.values())]


def test_a_revision_and_its_difference_are_not_sites():
    rows = "2023-01,1767,1807,40|2023-02,1702,1752,50|2023-03,1104,1140,36"
    assert asked(f"Month,First published,Revised,Difference|{rows}") == "column"


def test_last_years_total_so_far_is_not_this_years_arrivals():
    def rows(beside):
        return "|".join(f"2023-{n:02},{100 * n + n * n},{beside(n)}" for n in range(1, 11))

    assert asked(f"Month,Cumulative,A year before|{rows(lambda n: 90 * n)}") == "column"
    assert (
        read(f"Month,Cumulative,New|{rows(lambda n: 99 + 2 * n)}", {"running-totals": "keep"}).total
        == 1100
    )


def years_one_under_another(*years):
    months = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
    return "||".join(
        f"Arrivals in {year}|Port,{months}|A{f',{year - 2000}' * 12}|B{',100' * 12}"
        for year in years
    )


def test_each_table_in_a_sheet_takes_its_own_titles_year():
    history = read(years_one_under_another(2023, 2022))
    assert span(history) == ("2022-01-01", "2023-12-31", [122] * 12 + [123] * 12)
    kept = parse_layout(layout_to_toml(history.layout).encode(), "layout")

    def again(text):
        return read_history(text.replace("|", "\n").encode(), "f", layout=kept)

    assert again(years_one_under_another(2024, 2023)).total == 12 * (123 + 124)
    with pytest.raises(InputError, match="Another table has come below row 7"):
        again(years_one_under_another(2024, 2023, 2022))
    with pytest.raises(InputError, match="doesn't fit the layout"):
        again(years_one_under_another(2024, 2023).replace("||", "|C,1||"))


@pytest.mark.parametrize(
    "sheets",
    [
        {"One": "Im Jahr 2022|Monat,n|Nov,5|Dez,9", "Two": "Im Jahr 2023|Monat,n|Jan,7|Feb,8"},
        {"y2022": "Month,Arrivals|Nov,5|Dec,9", "y2023": "Month,Number arriving|Jan,7|Feb,8"},
        {
            "y2022": "Month,A,B,Total|Nov,2,3,5|Dec,4,5,9",
            "y2023": "Month,A,C,B,Total|Jan,1,2,4,7|Feb,5,1,2,8",
        },
    ],
    ids=["years in titles", "a renamed column", "a new site"],
)
def test_sheets_for_each_year_that_differ(sheets):
    history = read_history(workbook(**sheets), "f", {"sheet": "all"})
    assert span(history) == ("2022-11-01", "2023-02-28", [5, 9, 7, 8])


def test_sheets_whose_columns_were_both_renamed_and_moved_are_not_stacked():
    data = workbook(
        y2022="Month,Arrivals,Deaths|Nov,50,1|Dec,90,2",
        y2023="Month,Deaths,People arriving|Jan,3,70|Feb,1,80",
    )
    with pytest.raises(InputError, match="'all' is not a choice for sheet"):
        read_history(data, "f", {"sheet": "all"})


def test_a_sheets_name_is_no_date_of_a_report():
    sheets = {
        "Jan 2023": "Day,n|2023-01-30,5|2023-01-31,9",
        "Feb 2023": "Day,n|2023-02-01,7|2023-02-02,8",
    }
    history = read_history(workbook(**sheets), "f", {"sheet": "all"})
    assert span(history) == ("2023-01-30", "2023-02-02", [5, 9, 7, 8])
