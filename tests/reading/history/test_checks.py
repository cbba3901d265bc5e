"""Stated totals check the result, and odd results are questioned. | ends a row."""

import datetime as dt

import numpy as np
import pytest

import macsim
from macsim.errors import InputError
from macsim.reading.history import reader
from macsim.reading.history.layout import layout_to_toml, parse_layout
from macsim.reading.history.questions import Interview, OpenQuestionsError
from macsim.reading.sheets.decoding import read_sheets
from macsim.reports.past.choices import with_totals
from macsim.scenario.files import load_scenario
from tests.reading.history.test_layouts import monthly
from tests.reading.history.test_publishers_habits import span, workbook
from tests.reading.history.test_reader import asked, read

GROUPS = (
    "Group,Jan 2024,Feb 2024,Mar 2024|All people,852,657,636|Claimants,449,309,300"
    "|Others,403,348,336|Families,274,201,190"
)
OFFICES = (
    "Office,,Jan 2024,Feb 2024,Mar 2024,Total|,East,114,108,97,319|,West,278,265,149,692"
    "|Air{0},,392,373,246,1011|,East,150,81,70,301|,West,109,118,121,348|Sea{0},,259,199,191,649"
    "|Total,,651,572,437,1660"
)


def test_groups_that_exceed_their_whole_are_never_added_in_silence():
    with pytest.raises(OpenQuestionsError, match="states 2,145, and the parts come to 2,810"):
        read(GROUPS, {"site": "all"})
    assert read(GROUPS, {"site": "all", "totals": "total"}).total == 2145
    assert read(GROUPS, {"site": "All people"}).total == 2145
    assert read(GROUPS, {"rows": "Group:Families"}).total == 665


def test_a_total_that_a_saved_layout_leaves_out_is_still_a_check():
    layout = read(GROUPS, {"site": "all", "totals": "parts"}).layout
    split = layout.splits[0].model_copy(update={"total": None, "left_out": ("All people",)})
    saved = layout.model_copy(update={"splits": (split,)})
    with pytest.raises(OpenQuestionsError, match="not the sum of its parts"):
        reader.read_history(GROUPS.replace("|", "\n").encode(), "f", layout=saved)


@pytest.mark.parametrize("answers", [{}, {"repeats": "sum"}])
@pytest.mark.parametrize("suffix", [" total", ""])
def test_labels_indented_under_their_subtotals(suffix, answers):
    text = OFFICES.format(suffix)
    history = read(text, answers)
    assert (history.total, history.sites) == (1660, ("East", "West"))
    assert history.total + sum(history.aside.values()) == 6 * 1660
    kept = parse_layout(layout_to_toml(history.layout).encode(), "layout")
    assert reader.read_history(text.replace("|", "\n").encode(), "f", layout=kept).total == 1660


@pytest.mark.parametrize("label", ["Total,", ",Total"])
def test_a_total_that_leaves_one_label_blank_is_no_further_part(label):
    rows = [
        f"2024-0{n},{labels},{n * people}"
        for n in (1, 2, 3)
        for labels, people in {"A,F": 11, "A,M": 23, "B,F": 7, "B,M": 40, label: 81}.items()
    ]
    assert read("|".join(["Month,Island,Sex,n", *rows]), {"gaps": "zero"}).total == 6 * 81


def test_the_total_at_the_foot_is_checked_after_the_answers():
    text = "date,n|2024-01-01,10|2024-01-02,20|2024-01-02,20|2024-01-03,35|Total,65"
    assert read(text, {"repeats": "first"}).aside == {
        "totals over time": 65,
        "repeats and placeholders": 20,
    }
    with pytest.raises(OpenQuestionsError, match=r"total of 65, .* come to 85"):
        read(text, {"repeats": "sum"})
    assert read(text, {"repeats": "sum", "grand-total": "parts"}).total == 85


@pytest.mark.parametrize("blanks", ["zero", "unknown"])
def test_holes_do_not_hide_running_totals(blanks):
    reached = np.random.default_rng(0).integers(20, 90, (30, 3)).cumsum(axis=0) + 500
    cells = reached.astype(str)
    cells[np.arange(1, 28, 2), np.arange(14) % 3] = "-"
    rows = (f"2024-04-{day:02},{','.join(row)}" for day, row in enumerate(cells, 1))
    text, answers = "|".join(["date,A,B,C", *rows]), {"column": "all", "blanks": blanks}
    assert asked(text, answers) == "running-totals"
    rise = reached[-1].sum() - reached[0].sum()
    assert read(text, answers | {"running-totals": "differences"}).total == rise


def test_totals_so_far_of_the_largest_few_and_the_rest():
    text = (
        "Month,Port,Cumulative|2024-01,A,50|2024-01,Others,70|2024-02,B,110|2024-02,Others,150"
        "|2024-03,A,190|2024-03,Others,210"
    )
    assert read(text, {"running-totals": "year-to-date"}).counts.tolist() == [120, 140, 140]


def test_a_head_count_is_questioned_by_its_shape_or_its_name():
    people = [5400, 5460, 5530, 5510, 5440, 5350, 5290, 5270, 5330, 5410]
    assert asked(monthly(people)) == "head-count"
    assert read(monthly(people), {"head-count": "keep"}).total == sum(people)
    text = "date,Residents in camps,Residents in flats|2024-01,50,20|2024-02,55,21"
    for answers in {}, {"column": "Residents in camps"}:
        with pytest.raises(OpenQuestionsError, match="look like residents"):
            read(text, answers)


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("Date,n|2022-06-30,5|2023-06-30,9", "2021-07-01", "2023-06-30"),
        ("Date,n|2022-11-30,5|2023-11-30,9", "2021-12-01", "2023-11-30"),
        ("Year ending,n|Mar 2022,5|Mar 2023,9", "2021-04-01", "2023-03-31"),
        ("Year,Sex,n|2022,F,5|2022,M,9", "2022-01-01", "2022-12-31"),
        ("Month,Sex,n|2022-02,F,5|2022-02,M,9", "2022-02-01", "2022-02-28"),
        ("Sex,Y2023M01,Y2023M02|F,2,3|M,4,5", "2023-01-01", "2023-02-28"),
        ("Day,Date,Period,n|30/01/24,2024-01-30,2024-01,5|31/01/24,2024-01-31,2024-01,9",
         "2024-01-30", "2024-01-31"),
    ],
)  # fmt: skip
def test_the_time_that_dates_cover(text, first, last):
    history = read(text)
    assert (*span(history)[:2], history.total) == (first, last, 14)


def test_weeks_counted_from_new_year():
    rows = (f"{y},{w},{10 + w % 5}" for y in (2022, 2023) for w in range(1, 54))
    history = read("|".join(["Year,Week,Arrivals", *rows]))
    assert (history.first_day, history.last_day) == (dt.date(2022, 1, 1), dt.date(2023, 12, 31))
    assert np.diff(history.edges).view(int).tolist() == ([7] * 52 + [1]) * 2


def test_british_midnights_go_through_their_question():
    text = "date,n|2023-03-26T00:00:00Z,5|2023-03-26T23:00:00Z,9|2023-03-27T23:00:00Z,7"
    assert "time-zone" in [question.key for question in read(text).questions]
    assert read(text, {"time-zone": "midnight"}).counts.tolist() == [5, 9, 7]
    assert asked(text, {"time-zone": "as-written"}) == "repeats"


@pytest.mark.parametrize("header", ["Encounter type", "Country"])
def test_kinds_of_people_are_no_sites(header):
    text = f"date,{header},n|2024-01,X,5|2024-01,Y,7|2024-02,X,6|2024-02,Y,9"
    assert read(text, {"site": "all"}).sites == ()


def test_a_sheet_that_lost_a_column_is_named():
    first = "Month,A,B|Nov,2,3|Dec,4,5"
    data = workbook(y2022=first, y2023="Month,A,B|Jan,1,2|Feb,5,1")
    layout = reader.read_history(data, "f", known_sites="AB").layout
    with pytest.raises(InputError, match=r"sheet '2023': doesn't fit .* no column 'B'"):
        reader.read_history(workbook(y2022=first, y2023="Month,A|Jan,1|Feb,5"), "f", layout=layout)


def test_each_choice_shows_its_total_from_one_guess_of_the_layout(monkeypatch):
    sheets = read_sheets(b"date,n\n2024-01-01,1\n2024-01-02,2.6\n2024-01-03,3", "f")
    memory, interview = reader.Memory(), Interview("f", {})

    def again(interview):
        return reader.history_from(sheets, interview, (), None, memory)

    with pytest.raises(OpenQuestionsError):
        again(interview)
    monkeypatch.delattr(reader, "guess_layout")
    options = with_totals(interview, again)[-1].options
    assert [text.partition("(")[2] for text in options.values()] == ["7 people)", "4 people)"]


def test_a_label_in_full_width_letters_is_the_same_site():
    text = "date,site,n|2024-01,Kos,5|2024-01,Leros,7|2024-02,Ｋｏｓ,6|2024-02,Leros,9"
    assert read(text).sites == ("Kos", "Leros")


def test_the_python_api_shows_each_total_too(tmp_path):
    (path := tmp_path / "f.csv").write_text("date,n\n2024-01-01,1\n2024-01-02,2.6\n2024-01-03,3")
    with pytest.raises(InputError, match=r"'round': Round them \(7 people\)"):
        macsim.fit(load_scenario(), path)
