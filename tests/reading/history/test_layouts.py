"""Each layout that publishers use gives the history that was put into it. | ends a row."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macsim.errors import InputError
from macsim.reading.history.clean_table import clean_table
from macsim.reading.history.layout import layout_to_toml, parse_layout
from macsim.reading.history.questions import KEYS, OpenQuestionsError
from macsim.reading.history.reader import read_history
from macsim.reading.sheets.times import parse_date
from macsim.reports.exports.files import csv_bytes
from tests.reading.history import dress
from tests.reading.history.test_reader import asked, read
from tests.reading.saving import as_xlsx

TRUTH = dress.Truth.drawn(0)


def is_right(history, truth):
    same = history.counts.tolist() == truth.people.sum(axis=1).tolist()
    return same and (history.first_day, history.step.name) == (dt.date(truth.year, 1, 1), "month")


def readings(data, answers):
    """What every way of answering leads to, one flag at a time."""
    try:
        yield read_history(data, "f", answers)
    except OpenQuestionsError as asked:
        question = asked.open[0]
        assert question.key in KEYS
        for option in list(question.options)[:8]:
            yield from readings(data, answers | {question.key: option})


@pytest.mark.parametrize("say", [dress.ENGLISH, dress.ITALIAN], ids=["English", "Italian"])
@pytest.mark.parametrize("layout", dress.LAYOUTS)
def test_it_is_read_unasked_and_again_from_its_layout_and_its_clean_table(layout, say):
    data = dress.saved(layout(TRUTH, say))
    history = read_history(data, "f", known_sites=dress.SITES * (layout is dress.stacked_headers))
    assert is_right(history, TRUTH)
    if history.sites:
        assert (history.sites, history.by_site.tolist()) == (
            tuple(dress.SITES),
            TRUTH.people.tolist(),
        )
    kept = parse_layout(layout_to_toml(history.layout).encode(), "layout")
    for again in (
        read_history(data, "f", layout=kept),
        read_history(csv_bytes(clean_table(history)), "f"),
    ):
        assert clean_table(again).equals(clean_table(history))


@settings(max_examples=60)
@given(
    st.sampled_from(dress.LAYOUTS[:-1]),
    st.sampled_from([dress.ENGLISH, dress.ITALIAN, dress.UNKNOWN]),
    st.integers(0, 999),
    st.integers(15, 50),
    st.integers(0, 9),
)
def test_any_layout_gives_the_same_table_or_a_question_that_leads_to_it(
    layout, say, seed, months, kind
):
    truth = dress.Truth.drawn(seed, months)
    table = layout(truth, say)
    if isinstance(table, list) and kind % 2:
        table = [["Irregular migration, monthly"], [], *table, [], ["Source: our own count"]]
    assert any(
        is_right(each, truth) for each in readings(dress.saved(table, workbook=not kind), {})
    )


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Mon 23 Oct to Sun 29 Oct 2023", "2023-10-23"),
        ("26 Dec – 1 Jan 2023", "2022-12-26"),
        ("2-8 Feb 2023", "2023-02-02"),
        ("29-4 June 2023", "2023-05-29"),
        ("May 8–14, 2023", "2023-05-08"),
        ("du lun 29 mai au dim 4 juin 2023", "2023-05-29"),
        ("08.05.-14.05.2023", "2023-05-08"),
        ("2023-05-08 to 2023-05-14", "2023-05-08"),
        ("2023-05-08/2023-05-14", "2023-05-08"),
        ("KW 5/2023", "2023-01-30"),
        ("2023 Q2", "2023-04-01"),
        ("III trimestre 2022", "2022-07-01"),
        ("2e trimestre 2022", "2022-04-01"),
        ("4. Quartal 2022", "2022-10-01"),
        ("IV 2023", "2023-04-01"),
        ("2 XI 2023 r.", "2023-11-02"),
        ("02.01.2023 r.", "2023-01-02"),
        ("2023MM05", "2023-05-01"),
        ("KASIM 2023", "2023-11-01"),
    ],
)
def test_a_range_is_its_first_day(text, first):
    assert str(parse_date(text)) == first


@pytest.mark.parametrize(
    "text",
    [
        "W/E,n|7 Jan 2024,5|14 Jan 2024,6|21 Jan 2024,7",
        "Woche bis,n|07.01.2024,5|14.01.2024,6|21.01.2024,7",
        "Week (Monday to Sunday),People in small boats|2024-01-01,5|2024-01-08,6|2024-01-15,7",
        "ISO year,ISO week,n|2024,1,5|2024,2,6|2024,3,7",
        "Anno,Settimana,n|2024,W01,5|2024,W02,6|2024,W03,7",
        "Week,n|1-7 Jan 2024,5|8-14 Jan 2024,6|15-21 Jan 2024,7",
    ],
)
def test_weeks(text):
    history = read(text)
    assert (str(history.first_day), str(history.last_day), history.total) == (
        "2024-01-01",
        "2024-01-21",
        18,
    )


def test_a_fiscal_year_with_no_sign_of_its_start_is_asked_about():
    text = "Fiscal Year,Month,n|2024 (FYTD),DEC,7|2024 (FYTD),NOV,6|2024 (FYTD),OCT,5"
    assert asked(text) == "fiscal-year"
    history = read(text, {"fiscal-year": "october-before"})
    assert (str(history.first_day), history.counts.tolist()) == ("2023-10-01", [5, 6, 7])


def test_sundays_under_an_unknown_header_are_asked_about():
    text = "Viikko päättyen,n|2024-01-07,5|2024-01-14,6"
    assert asked(text) == "date-means"
    assert str(read(text, {"date-means": "last"}).first_day) == "2024-01-01"


@pytest.mark.parametrize(
    "text",
    [
        "Date,Residents|2024-01-01,5|2024-01-02,6",
        "Data,Morti e dispersi|2024-01-01,5|2024-01-02,6",
        "Bewohner der Unterkunft|Datum,Anzahl|2024-01-01,5|2024-01-02,6",
        "date,indicator,value|2024-01-01,Deaths,5|2024-01-02,Deaths,6",
    ],
)
def test_a_count_of_something_else_is_not_arrivals_for_being_the_only_one(text):
    assert asked(text) == "column"


def test_arrivals_are_picked_from_among_other_indicators():
    rows = (
        f"2024-01-0{n},{what},{n * size}"
        for n in (1, 2)
        for what, size in (("Deaths", 1), ("Arrivals", 50))
    )
    assert read("|".join(["date,indicator,value", *rows])).counts.tolist() == [50, 100]


def test_odd_cells_keep_their_column_and_what_they_say():
    text = "month,A,B|2024-01,100,<5|2024-02,100,<5|2024-03,100,{}|2024-04,100,≤10"
    assert read(text.format(8), known="AB").by_site[:, 1].tolist() == [2, 2, 8, 5]
    for cell, key in (("#DIV/0!", "bad-counts"), ("12%", "bad-counts"), (":", "blanks")):
        with pytest.raises(OpenQuestionsError, match=f"row 4: '{cell}'.*'{key}'"):
            read(text.format(cell), known="AB")
    assert asked("month,n|2024-01,<5|2024-02,7") == "hidden-counts"


def test_a_rounded_total_is_found_by_arithmetic():
    rounded = lambda people: int(round(people, -1))  # noqa: E731
    rows = [
        f"{day},{site},{rounded(people)}"
        for day, row in TRUTH.steps()
        for site, people in zip([*dress.SITES, "Hellas"], [*row, sum(row)], strict=True)
    ]
    history = read("|".join(["date,place,n", *rows]))
    assert (history.sites, history.total) == (tuple(dress.SITES), TRUTH.people.round(-1).sum())


def test_all_others_is_no_total():
    rows = (f"2024-01-0{n},{row}" for n in (1, 2) for row in (f"Syria,{n}", f"All other,{6 * n}"))
    text = "|".join(["date,nationality,n", *rows])
    assert (read(text).counts.tolist(), read(text).sites) == ([7, 14], ())


@pytest.mark.parametrize(
    "header", ["Port of departure,Port of arrival", "Luogo di partenza,Luogo di sbarco"]
)
def test_the_site_is_where_people_arrive(header):
    rows = [
        f"2024-01-0{n},{port},{site},{size}"
        for n in (1, 2)
        for port in "XYZ"
        for site, size in (("A", 1), ("B", 3))
    ]
    history = read("|".join([f"date,{header},n", *rows]))
    assert (history.counts.tolist(), history.shares()) == ([12, 12], {"A": 0.25, "B": 0.75})
    assert asked("|".join(["date,Port 1,Port 2,n", *rows])) == "site-column"


@pytest.mark.parametrize(
    ("days", "lengths"),
    [
        (
            ["2023-12-15", "2023-12-31", "2024-01-15", "2024-01-31", "2024-02-15"],
            [349, 16, 15, 16, 15],
        ),
        (
            ["2023-12-16", "2024-01-01", "2024-01-16", "2024-02-01", "2024-02-16"],
            [349, 16, 15, 16, 15],
        ),
    ],
)
def test_snapshots_twice_a_month(days, lengths):
    rows = (f"{day},{n}" for day, n in zip(days, (9000, 9400, 300, 700, 750), strict=True))
    history = read("|".join(["date,Arrivals since 1 January", *rows]))
    assert history.counts.tolist() == [9000, 400, 300, 400, 50]
    assert (str(history.first_day), np.diff(history.edges).view(int).tolist()) == (
        "2023-01-01",
        lengths,
    )
    assert clean_table(read_history(csv_bytes(clean_table(history)), "f")).equals(
        clean_table(history)
    )


def monthly(counts):
    return "|".join(
        ["month,n", *(f"{2020 + n // 12}-{n % 12 + 1},{x}" for n, x in enumerate(counts))]
    )


def test_a_total_so_far_is_noticed_despite_a_revision_or_a_growing_route():
    year = np.cumsum([21, 18, 26, 24, 19, 23, 30, 41, 38, 29, 22, 20])
    revised = [*year[:6], year[5] - 1, *year[7:]]
    for counts in [*revised, *year], [*year, *20 * year, *year]:
        assert asked(monthly(counts)) == "running-totals"
    assert read(monthly(counts), {"running-totals": "year-to-date"}).total == 22 * year[-1]


def test_a_slip_is_questioned_and_a_surge_is_not():
    usual = [210, 180, 260, 240, 190, 230]
    for slip in (2400, 24000):
        assert asked(monthly([*usual, slip, *usual])) == "outliers"
    assert read(monthly([*usual, 24000, *usual]), {"outliers": "unknown"}).total == 2 * sum(usual)
    for surge in ([900, 5000, 30000, 9000, 700], [20000, 24000], [300, 1200, 4000]):
        assert read(monthly([*usual, *surge, *usual])).total == 2 * sum(usual) + sum(surge)


def test_a_role_can_be_given():
    text = "date,a,b|2024-01-01,1,2|2024-01-02,3,4"
    assert read(text, {"role": ["count:b"]}).counts.tolist() == [2, 4]
    with pytest.raises(InputError, match="Did you mean 'count'"):
        read(text, {"role": ["counts:b"]})


def test_a_fault_in_stacked_sheets_names_its_sheet():
    sheets = {
        str(year): [["date", "arrivals"], *([f"{year}-{month:02}", 50] for month in range(1, 13))]
        for year in (2022, 2023)
    }
    sheets["2023"][4][1] = "#REF!"
    with pytest.raises(OpenQuestionsError, match="row 5 of sheet '2023'") as asked:
        read_history(as_xlsx(sheets), "f")
    assert asked.value.open[0].rows == (5,)


@pytest.mark.parametrize(
    "header",
    [
        *("Liczba mieszkańców", "Antal döda", "Погибшие", "Decese"),
        *("Merkezde kalanlar", "Persone in accoglienza", "Expulsiones", "Abschiebungen"),
    ],
)
def test_residents_and_deaths_are_known_in_further_languages(header):
    with pytest.raises(OpenQuestionsError, match="other than arrivals"):
        read_history(f"date,{header}\n2024-01,5\n2024-02,9\n2024-03,7".encode(), "f")


def test_zeros_for_months_still_to_come_are_asked_about():
    usual = [210, 180, 260, 240, 190, 230, 200]
    text = monthly([*usual, 0, 0, 0, 0, 0])
    assert asked(text) == "last-period"
    assert read(text, {"last-period": "skip"}).counts.tolist() == usual
    assert len(read(text, {"last-period": "keep"}).counts) == 12
    assert len(read(monthly([3, 0, 12, 0, 0, 4, 0, 0, 0])).counts) == 9


@pytest.mark.parametrize(
    ("dates", "first", "last"),
    [
        (
            "Del 1 al 31 de enero de 2023|Del 1 de enero al 15 de febrero de 2023|"
            "Del 1 de enero al 15 de abril de 2023|Del 1 de enero al 31 de agosto de 2023",
            "2023-01-01",
            "2023-08-31",
        ),
        (
            "Januar 2023|Januar bis Februar 2023|Januar bis März 2023|Januar bis April 2023",
            "2023-01-01",
            "2023-04-30",
        ),
        ("Jan-Mar 2023|Jan-Jun 2023|Jan-Sep 2023|Jan-Dec 2023", "2023-01-01", "2023-12-31"),
        (
            "October 2022|October to November 2022|October to December 2022|"
            "October to January 2023",
            "2022-10-01",
            "2023-01-31",
        ),
        (
            "01/01/2023 - 15/01/2023|01/01/2023 - 31/01/2023|01/01/2023 - 15/05/2023|"
            "01/01/2023 - 31/05/2023",
            "2023-01-01",
            "2023-05-31",
        ),
    ],
)
def test_ranges_from_the_years_start_are_totals_so_far(dates, first, last):
    rows = (f"{x};{n}" for x, n in zip(dates.split("|"), (100, 250, 300, 420), strict=True))
    text = "|".join(["Zeit;n", *rows])
    history = read(text)
    assert history.counts.tolist() == [100, 150, 50, 120]
    assert (str(history.first_day), str(history.last_day)) == (first, last)
    kept = parse_layout(layout_to_toml(history.layout).encode(), "layout")
    assert read_history(text.replace("|", "\n").encode(), "f", layout=kept).total == 420


@pytest.mark.parametrize(
    "text",
    [
        "Month,n|Jan 2023,5|Feb 2023,6|Mar 2023,7|Apr 2023,8|January to December 2023,26",
        "Month,January to December 2023|Jan,5|Feb,6|Mar,7|Apr,8",
        "Perioden,n|2023MM01,5|2023MM02,6|2023MM03,7|2023MM04,8|2023JJ00,26",
        "Año;Mes;n|2.023;01. Enero;5|2.023;02. Febrero;6|2.023;03. Marzo;7|2.023;04. Abril;8",
    ],
)
def test_four_months_of_2023(text):
    history = read(text)
    assert (str(history.first_day), history.counts.tolist()) == ("2023-01-01", [5, 6, 7, 8])


def test_a_column_of_changes_among_years_is_no_year():
    rows = (f"{month};100;150;50,0" for month in ("OCAK", "ŞUBAT", "MART", "NİSAN", "MAYIS"))
    history = read("|".join(["Ay;2022;2023;Değişim (%)", *rows]), {"gaps": "unknown"})
    assert history.total == 1250


def test_a_total_column_is_set_aside():
    history = read("Island,Jan 2023,Feb 2023,Mar 2023,Total|A,1,2,3,6|B,4,5,6,15")
    assert history.total == 21
    assert history.aside == {"totals over time": 21}


def test_roman_numerals_up_to_four_may_be_quarters():
    rows = "I 2023,5|II 2023,6|III 2023,7|IV 2023,8"
    assert asked(f"Okres,n|{rows}") == "numerals"
    assert str(read(f"Okres,n|{rows}", {"numerals": "months"}).last_day) == "2023-04-30"
    assert str(read(f"Trimestre,n|{rows}").last_day) == "2023-12-31"
    assert str(read(f"Okres,n|{rows}|V 2023,9").last_day) == "2023-05-31"


def test_a_site_that_happens_to_equal_two_others_is_no_subtotal():
    rows = [
        "Island,Jan 2024,Feb 2024,Mar 2024,Apr 2024",
        "A,503,611,720,498",
        "B,201,205,310,190",
        "C,302,406,410,308",
        "D,1100,1150,1210,800",
    ]
    history = read("|".join([*rows, "Total,2106,2372,2650,1796"]))
    assert (history.total, history.sites) == (8924, ("A", "B", "C", "D"))
    # With no total to tell, four months prove nothing.
    assert asked("|".join(rows)) == "site"
    for choice in ["A", "B", "C", "D"], "all":
        assert read("|".join(rows), {"site": choice}).total == 8924
    assert read("|".join(rows), {"site": "parts"}).total == 8924 - 2332
