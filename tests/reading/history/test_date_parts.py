"""Months, weeks and quarters that are written apart from their years. | ends a row."""

import pytest

from macsim.errors import InputError
from macsim.reading.history.layout import layout_to_toml, parse_layout
from macsim.reading.history.reader import read_history
from tests.reading.history.test_reader import asked, read

NEW, SO_FAR = (50, 61, 72, 43, 54, 65), (50, 111, 183, 226, 280, 345)


def down(header, labels, people=NEW):
    rows = (f"2023;{label};{n}" for label, n in zip(labels.split(","), people, strict=False))
    return "|".join([header, *rows])


def across(corner, labels, first="2023"):
    return f"{corner};{labels.replace(',', ';')}|{first};" + ";".join(
        map(str, NEW[: labels.count(",") + 1])
    )


HALF_YEAR, YEAR, WEEKS = (
    ("2023-01-01", "2023-06-30"),
    ("2023-01-01", "2023-12-31"),
    ("2023-01-09", "2023-02-19"),
)
RANGES = "Jan,Jan-Feb,Jan-Mar,Jan-Apr,Jan-May,Jan-Jun"
ENDS = ("01-15", "01-31", "02-15", "02-28", "03-15", "03-31")


@pytest.mark.parametrize(
    ("text", "days"),
    [
        (down("Rok;Miesiąc;n", "I,II,III,IV,V,VI"), HALF_YEAR),
        (across("Rok", "I,II,III,IV,V,VI"), HALF_YEAR),
        (down("Anno;Trimestre;n", "I trimestre,II trimestre,III trimestre,IV trimestre"), YEAR),
        (down("Rok;Okres;n", "I kw.,II kw.,III kw.,IV kw."), YEAR),
        (across("Year", "Q1,Q2,Q3,Q4"), YEAR),
        (across("Year", "1st quarter,2nd quarter,3rd quarter,4th quarter"), YEAR),
        (down("Year;Period;n", "Jan-Mar,Apr-Jun,Jul-Sep,Oct-Dec"), YEAR),
        (down("Jahr;Woche;n", "2. KW,3. KW,4. KW,5. KW,6. KW,7. KW"), WEEKS),
        (down("Έτος;Εβδομάδα;n", "2η,3η,4η,5η,6η,7η"), WEEKS),
        (across("Zugänge 2023|Ort", "KW 2,KW 3,KW 4,KW 5,KW 6,KW 7", "Ulm"), WEEKS),
        (down("Year;Period;n", RANGES, SO_FAR), HALF_YEAR),
        (
            "Period start;Period end;Arrivals so far|"
            + "|".join(f"2023-01-01;2023-{end};{n}" for end, n in zip(ENDS, SO_FAR, strict=True)),
            ("2023-01-01", "2023-03-31"),
        ),
        (
            down(
                "Año;Hasta el;Llegadas desde enero",
                "15 de enero,31 de enero,15 de febrero,28 de febrero,15 de marzo,31 de marzo",
                SO_FAR,
            ),
            ("2023-01-01", "2023-03-31"),
        ),
    ],
)
def test_each_figure_gets_its_own_step(text, days):
    history = read(text)
    assert history.counts.tolist() == [*NEW[: 4 if days == YEAR else 6]]
    assert (str(history.first_day), str(history.last_day), history.sites) == (*days, ())
    kept = parse_layout(layout_to_toml(history.layout).encode(), "layout")
    again = read_history(text.replace("|", "\n").encode(), "f", layout=kept)
    assert again.edges.tolist() == history.edges.tolist()


def test_numerals_up_to_four_beside_a_year_are_asked_about():
    text = across("Rok", "I,II,III,IV")
    assert asked(text) == "numerals"
    assert str(read(text, {"numerals": "quarters"}).last_day) == "2023-12-31"
    assert str(read(text, {"numerals": "months"}).last_day) == "2023-04-30"


@pytest.mark.parametrize("names", ["I,II,III,IV", "T1,T2,T3,T4"])
@pytest.mark.parametrize("header", ["Year;Month", "Arrivals in 2023|Region code;Date"])
def test_sites_may_be_named_like_quarters(names, header):
    dates = ("2023;Jan", "2023;Feb") if "Year" in header else ("x;2023-01-01", "x;2023-02-01")
    rows = (f"{date};{site};{51 + n}" for date in dates for n, site in enumerate(names.split(",")))
    history = read("|".join([f"{header};Site;Arrivals", *rows]))
    assert (history.sites, history.counts.tolist()) == (tuple(names.split(",")), [210, 210])


def test_a_range_among_single_months_is_no_month():
    text = down("Year;Month;n", "Jan,Feb,Mar,Jan-Mar", (5, 6, 7, 18))
    assert read(text, {"bad-dates": "skip"}).counts.tolist() == [5, 6, 7]


def test_a_fiscal_year_in_the_title_dates_its_autumn_in_the_year_before():
    history = read(across("Encounters, FY2023|Sector", "Oct,Nov,Dec,Jan,Feb,Mar", "Yuma"))
    assert (str(history.first_day), history.counts.tolist()) == ("2022-10-01", [*NEW])
    assert asked(across("Encounters, FY2023|Sector", "Q1,Q2,Q3,Q4", "Yuma")) == "fiscal-year"


def test_a_title_that_says_when_its_fiscal_year_begins_is_believed():
    title = "Fiscal year 2023 runs from October 2023"
    rows = "".join(f"|2023,{month},{n}" for month, n in (("Oct", 5), ("Nov", 9), ("Dec", 7)))
    assert str(read(f"{title}|Fiscal year,Month,Arrivals{rows}").first_day) == "2023-10-01"


def test_weeks_that_come_round_do_not_all_take_the_titles_year():
    with pytest.raises(InputError, match="no column of dates with years"):
        read(across("Zugänge 2023|Ort", "KW 50,KW 51,KW 52,KW 1,KW 2,KW 3", "Ulm"))
