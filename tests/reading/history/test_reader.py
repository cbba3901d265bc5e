"""Each form of history, and each question, on a small fixture. In these, | ends a row."""

import datetime as dt

import numpy as np
import pytest

from macsim.errors import InputError
from macsim.paths import DATA
from macsim.reading.history.questions import KEYS, OpenQuestionsError
from macsim.reading.history.reader import read_history
from tests.reading.saving import as_xlsx

UNKNOWN = np.nan


def read(text, answers=None, known=()):
    return read_history(text.replace("|", "\n").encode(), "f.csv", answers, known)


def asked(text, answers=None):
    with pytest.raises(OpenQuestionsError) as raised:
        read(text, answers)
    return raised.value.open[0].key


@pytest.mark.parametrize(
    ("dates", "first", "step"),
    [
        ("2024-01-30|2024-01-31|2024-02-01", "2024-01-30", "day"),
        ("2024-01-30T08:00:00Z|2024-01-31 08:00|2024/2/1", "2024-01-30", "day"),
        ("30/01/2024|31/01/2024|01/02/2024", "2024-01-30", "day"),
        ("1/30/24|1/31/24|2/1/24", "2024-01-30", "day"),
        ("30 Ιανουαρίου 2024|31-gen-24|Thursday, February 1st, 2024", "2024-01-30", "day"),
        ("45321|45322|45323", "2024-01-30", "day"),
        ("20240130|20240131|20240201", "2024-01-30", "day"),
        ("2024-W05|2024-W06|2024-W07", "2024-01-29", "week"),
        ("04/03/2024|11/03/2024|18/03/2024", "2024-03-04", "week"),
        ("2023-12|2024-01|2024-02", "2023-12-01", "month"),
        ("Dec-23|ΙΑΝ 2024|février 2024", "2023-12-01", "month"),
        ("31.12.2023|31.01.2024|29.02.2024", "2023-12-01", "month"),
        ("01/12/2023|01/01/2024|01/02/2024", "2023-12-01", "month"),
        ("12/01/2023|01/01/2024|02/01/2024", "2023-12-01", "month"),
        ("2021|2022|2023", "2021-01-01", "year"),
    ],
)
def test_dates(dates, first, step):
    rows = [f"{date};{count}" for date, count in zip(dates.split("|"), (7, 8, 9), strict=True)]
    history = read("|".join(["Πότε;Πόσοι", *rows]))
    assert (str(history.first_day), history.step.name) == (first, step)
    assert history.counts.tolist() == [7, 8, 9]


@pytest.mark.parametrize(
    "text",
    [
        "DATE;N|2024-01-01;1.250|2024-01-02;30",
        'date,n|2024-01-01,"1,250"|2024-01-02,30',
        "date\tn|2024-01-01\t1 250|2024-01-02\t30,0",
        "2024-01-02,30|2024-01-01,1250",
        "Sea arrivals|Exported,2024-03-01||Date,N|#date,#affected|2024-01-01,1250||2024-01-02,30"
        "|Total,1280|Source: coast guard",
        "date,n|2024-01-01,1250|2024-01-02,30|,1280",
        ",date,n,note|0,2024-01-01,1250,storm|1,2024-01-02,30,",
        "Year,Month,Day,N|2024,1,1,1250|2024,1,2,30",
        "date,year,n,cumulative|2024-01-01,2024,1250,1250|2024-01-02,2024,30,1280",
    ],
)
def test_layouts_that_leave_no_doubt(text):
    history = read(text)
    assert history.first_day == dt.date(2024, 1, 1)
    assert history.counts.tolist() == [1250, 30]


def test_a_week_ending_is_counted_backwards():
    history = read("Week ending,n|2024-01-07,1|2024-01-14,2")
    assert (history.first_day, history.last_day) == (dt.date(2024, 1, 1), dt.date(2024, 1, 14))


def test_a_year_and_a_month_in_two_columns():
    history = read("Anno,Mese,Sbarchi|2023,dicembre,2000|2024,gennaio,2100")
    assert (history.first_day, history.counts.tolist()) == (dt.date(2023, 12, 1), [2000, 2100])


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("date,island,n|2024-01-01,A,1|2024-01-01,B,2|2024-01-02,b,4|2024-01-02,A,1", ()),
        ("date,x,n|2024-01-01,A,1|2024-01-01,B,2|2024-01-02,B,4|2024-01-02,A,1", "ABC"),
        (
            "date,site,n|2024-01-01,A,2|2024-01-01,B,1|2024-01-01,Total,3"
            "|2024-01-02,B,5|2024-01-02,Total,5",
            (),
        ),
        (
            "date,place,n|2024-01-01,A,2|2024-01-01,B,1|2024-01-01,Country,3"
            "|2024-01-02,A,0|2024-01-02,B,5|2024-01-02,Country,5",
            (),
        ),
        ("date,A,B|2024-01-01,1,2|2024-01-02,1,4", "AB"),
        ("date,A,B,Σύνολο|2024-01-01,1,2,3|2024-01-02,1,4,5|Σύνολο,2,6,8", ()),
        ("date,Country,A,B|2024-01-01,3,2,1|2024-01-02,5,,5", ()),
        ("date,Arrivals,,|,A,B,Total|2024-01-01,1,2,3|2024-01-02,1,4,5", ()),
    ],
)
def test_counts_by_site_give_shares_and_a_total_is_not_counted_twice(text, known):
    history = read(text, known=known)
    assert history.counts.tolist() == [3, 5]
    assert history.shares() == {"A": 0.25, "B": 0.75}


DAYS = "date,n|2024-01-01,1|{}|2024-01-03,3"
REPORTS = "date,n,reported|2024-01-01,6,2024-01-09|2024-01-01,5,2024-01-02|2024-01-02,7,2024-01-02"
MONTHS = "month,n|" + "|".join(f"2023-0{month},900" for month in range(1, 8))
QUESTIONS = [
    (DAYS.format("2024-01-02,2|2024-01-02,5"), "repeats", (3, 4), "sum", [1, 7, 3]),
    (DAYS.format("2024-01-02,2|2024-01-02,5"), "repeats", (3, 4), "first", [1, 2, 3]),
    (DAYS.format("2024-01-02,2|2024-01-02,5"), "repeats", (3, 4), "last", [1, 5, 3]),
    (REPORTS + "|2024-01-03,0,2024-01-02", "repeats", (2, 3), "latest-report", [6, 7]),
    (DAYS.format("") + "|2024-01-04,4", "gaps", (4,), "zero", [1, 0, 3, 4]),
    (DAYS.format("") + "|2024-01-04,4", "gaps", (4,), "unknown", [1, UNKNOWN, 3, 4]),
    (DAYS.format("2024-01-02,"), "blanks", (3,), "zero", [1, 0, 3]),
    (DAYS.format("2024-01-02,n/a"), "blanks", (3,), "unknown", [1, UNKNOWN, 3]),
    (DAYS.format("2024-01-02,-4"), "bad-counts", (3,), "unknown", [1, UNKNOWN, 3]),
    (DAYS.format("2024-01-02,c. 40"), "bad-counts", (3,), "zero", [1, 0, 3]),
    (DAYS.format("2024-01-02,2.5"), "fractions", (3,), "round", [1, 3, 3]),
    (DAYS.format("2024-01-02,2|2024-02-30,9"), "bad-dates", (4,), "skip", [1, 2, 3]),
    ("date,site,n|2024-01-01,A,1|,B,2|2024-01-02,A,3|,B,5", "bad-dates", (3, 5), "above", [3, 8]),
    ("date,n|2024-01-01,5.000|2024-01-02,12.000", "thousands", (2, 3), "decimals", [5, 12]),
    ("date,A,B,Total|2024-01-01,1,2,3|2024-01-02,1,2,9", "column", (), "Total", [3, 9]),
    ("date,came,went|2024-01-01,1,2|2024-01-02,3,4", "column", (), "WENT", [2, 4]),
    ("date,A,B|2024-01-01,1,2|2024-01-02,3,4", "column", (), ["A", "B"], [3, 7]),
    ("date,what,n|2024-01-01,in,1|2024-01-01,out,2", "site", (), "in", [1]),
    ("a,b,n|2024-01-01,2023-01-01,1|2024-01-02,2023-01-02,2", "date-column", (), "b", [1, 2]),
    ("date,site,n|2024-01-01,A,1|2024-01-01,B,2|2024-01-01,Total,4", "totals", (2,), "total", [4]),
    ("date,cumulative|2024-01-01,4|2024-01-02,9", "running-totals", (), "differences", [5]),
    (MONTHS + "|2023-08,100", "last-period", (9,), "skip", [900] * 7),
    ("date,n|2024-01-31,8|2024-02-29,9|2024-03-12,7", "last-period", (4,), "keep", [8, 9, 7]),
    ("month,n|2024-01,8|2024-02*,9", "last-period", (3,), "skip", [8]),
]


@pytest.mark.parametrize(("text", "key", "rows", "answer", "counts"), QUESTIONS)
def test_a_doubt_names_its_rows_and_is_settled_by_an_answer(text, key, rows, answer, counts):
    with pytest.raises(OpenQuestionsError) as asked:
        read(text)
    assert (asked.value.open[0].key, asked.value.open[0].rows) == (key, rows)
    assert key in KEYS
    np.testing.assert_array_equal(read(text, {key: answer}).counts, counts)


def test_the_month_in_progress_is_questioned():
    today = dt.date.today()
    before = today.replace(day=1) - dt.timedelta(1)
    with pytest.raises(OpenQuestionsError, match="not over yet"):
        read(f"month,n|{before:%Y-%m},5|{today:%Y-%m},5")


@pytest.mark.parametrize(("order", "step"), [("day-first", "month"), ("month-first", "day")])
def test_days_and_months_that_cannot_be_told_apart(order, step):
    text = "date,n|01/01/2024,1|01/02/2024,2|01/03/2024,3"
    with pytest.raises(OpenQuestionsError, match="told apart in rows 3 and 4"):
        read(text)
    assert read(text, {"date-order": order}).step.name == step


def test_dates_that_a_spreadsheet_swapped():
    rows = [["date", "n"], [dt.date(2024, 11, 3), 1], [dt.date(2024, 12, 3), 2], ["13/03/2024", 3]]
    data = as_xlsx({"Data": rows})
    with pytest.raises(OpenQuestionsError, match="swapped"):
        read_history(data, "f")
    assert read_history(data, "f", {"swapped-dates": "swap"}).first_day == dt.date(2024, 3, 11)


def test_all_of_a_files_doubts_are_named_at_once():
    with pytest.raises(OpenQuestionsError) as asked:
        read(REPORTS + "|2024-01-04,,2024-01-02|2024-01-05,1,2024-01-09|2024-02-30,0,2024-01-02")
    keys = [question.key for question in asked.value.open]
    assert keys == ["bad-dates", "repeats", "placeholders", "blanks", "gaps"]


def test_two_sheets_of_figures_are_a_choice():
    data = as_xlsx({name: [["date", "n"], ["2024-01-01", int(name)]] for name in "12"})
    with pytest.raises(OpenQuestionsError, match="Which holds the arrivals"):
        read_history(data, "f")
    assert read_history(data, "f", {"sheet": "2"}).total == 2


@pytest.mark.parametrize(
    ("text", "answers", "message"),
    [
        ("site,n|A,1|B,2", {}, "no column of dates"),
        ("day,n|Jan 01,1|Jan 02,2|Jan 03,3", {}, "no column of dates"),
        ("date,n|2024-01-01,1,250", {}, "beyond the last header in row 2"),
        ("date,arrivals|2024-01-01,1", {"column": "arivals"}, "Did you mean 'arrivals'"),
    ],
)
def test_refusals(text, answers, message):
    with pytest.raises(InputError, match=message):
        read(text, answers)


def test_the_shipped_files():
    monthly = (DATA / "monthly-sea-arrivals.csv").read_bytes()
    history = read_history(monthly, "f", {"column": "central_mediterranean"})
    assert (history.first_day, history.last_day) == (dt.date(2015, 1, 1), dt.date(2025, 4, 30))
    assert history.counts[:3].tolist() == [3615, 4354, 2283]
    islands = ["Lesvos", "Chios", "Samos", "Kos", "Leros"]
    yearly = read_history((DATA / "yearly-island-arrivals.csv").read_bytes(), "f", {}, islands)
    shares = yearly.window(dt.date(2022, 1, 1)).shares()
    assert [round(shares[name], 3) for name in islands] == [0.364, 0.127, 0.221, 0.223, 0.065]
