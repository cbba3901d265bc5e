"""Figures that hold others, though nothing calls them a total. | ends a row."""

import numpy as np
import pytest

from macsim.reading.history.questions import OpenQuestionsError
from macsim.reading.history.reader import read_history
from tests.reading.history.test_reader import read
from tests.reading.saving import WORKBOOKS

MONTHS = [f"{2022 + n // 12}-{n % 12 + 1:02}" for n in range(24)]
PORTS = {"Dover": [269, 297, 123, 388], "Ramsgate": [638, 796, 842, 338], "Deal": [51, 83, 29, 96]}
LANDED = np.sum([*PORTS.values()], axis=0)


def across(series, label="Port", dates=MONTHS):
    rows = [[name, *map(str, row)] for name, row in series.items()]
    return "|".join(map(",".join, [[label, *dates[: len(rows[0]) - 1]], *rows]))


def down(counts):
    return "|".join(["Month,Arrivals", *map("{},{}".format, MONTHS, counts)])


def question(text, answers=None):
    with pytest.raises(OpenQuestionsError) as asked:
        read(text, answers)
    return asked.value.open[0]


@pytest.mark.parametrize("months", [6, 12, 24])
@pytest.mark.parametrize("head_start", [0, 5_000, 50_000])
def test_a_series_that_only_rises_is_questioned_wherever_it_starts(months, head_start):
    new = np.random.default_rng(months).integers(400, 1200, months)
    text = down(head_start + new.cumsum())
    assert question(text).key == "running-totals"
    assert read(text, {"running-totals": "differences"}).total == new[1:].sum()


def test_a_revision_does_not_hide_a_running_total():
    so_far = 9000 + np.random.default_rng(0).integers(400, 1200, 18).cumsum()
    so_far[9] = so_far[8] - 15
    assert question(down(so_far)).key == "running-totals"


def test_a_few_landings_among_empty_months_are_no_running_total():
    counts = [0] * 6 + [14, 31] + [0] * 10 + [9] + [0] * 5
    assert read(down(counts)).total == 54


@pytest.mark.parametrize("whole", ["United Kingdom", "Επικράτεια", "People landed"])
@pytest.mark.parametrize("elsewhere", [[12, 9, 15, 11], [700, 410, 950, 520]])
def test_a_nation_above_its_ports_is_not_added_to_them_unasked(whole, elsewhere):
    text = across({whole: LANDED + elsewhere} | PORTS)
    assert f"'{whole}' may overlap" in question(text).message
    assert read(text, {"site": "parts"}).total == LANDED.sum()
    assert read(text, {"site": whole}).total == LANDED.sum() + sum(elsewhere)
    assert whole in read(text, {"site": "all"}).cautions[0]


@pytest.mark.parametrize("labels", [("Tunisia", "Other"), ("Tunisia", "Egypt")])
def test_the_largest_nationality_is_no_nation(labels):
    text = across(dict(zip(labels, [LANDED, PORTS["Deal"]], strict=True)), "Nationality")
    assert read(text).total == LANDED.sum() + sum(PORTS["Deal"])


def test_two_breakdowns_of_the_same_people_are_not_added_unasked():
    men, women = LANDED * 3 // 5, LANDED // 7
    text = across(PORTS | {"Men": men, "Women": women, "Children": LANDED - men - women})
    assert question(text).key == "site"
    assert read(text, {"site": "parts"}).total == LANDED.sum()


def test_quarters_and_years_among_their_months_are_totals_that_check_them():
    dates = [*MONTHS[:3], "Q1 2022", *MONTHS[3:5], "2022"]
    text = across({"Dover": [5, 9, 7, 21, 4, 8, 33], "Deal": [3, 1, 6, 10, 2, 2, 14]}, dates=dates)
    history = read(text, {"repeats": "sum"})
    assert (history.total, history.aside) == (47, {"totals over time": 78})
    assert "total of 210" in question(text.replace(",21,", ",210,")).message


@pytest.mark.parametrize("form", ["20220{}", "2022.0{}", "M0{}_2022", "y2022m0{}", "m2022_0{}"])
def test_coded_months_across(form):
    history = read(across(PORTS, dates=[*map(form.format, range(1, 5))]))
    assert (history.step.name, history.counts.tolist()) == ("month", LANDED.tolist())


def test_rows_of_residents_are_called_so_before_and_after_the_choice():
    text = across({"Residents in camps": PORTS["Dover"], "Residents in flats": PORTS["Deal"]}, "x")
    assert "look like residents" in question(text).message
    assert "look like residents" in read(text, {"site": "all"}).cautions[0]


def test_columns_of_nationalities_are_no_sites_and_a_running_total_is_not_added():
    so_far = np.cumsum(LANDED)
    rows = map("{},{},{},{}".format, MONTHS, PORTS["Dover"], PORTS["Deal"], so_far)
    history = read("|".join(["Month,Syria,Eritrea,Cumulative", *rows]), {"column": "all"})
    assert (history.total, history.sites) == (sum(PORTS["Dover"] + PORTS["Deal"]), ())


@pytest.mark.parametrize(
    "label", ["Average", "Same month last year", "Year to date", "- Western Docks", "EU27_2020"]
)
def test_a_row_that_may_count_people_again_is_asked_about_and_is_not_among_all(label):
    text = across(PORTS | {label: [40, 71, 13, 90]})
    assert f"'{label}' may overlap" in question(text).message
    assert read(text, {"site": "all"}).total == LANDED.sum()
    assert read(text, {"site": [*PORTS, label]}).total == LANDED.sum() + 214


def test_labels_set_under_another_are_asked_about_unless_they_make_it_up():
    def reading(series, answers=None):
        rows = [["Port", *MONTHS[:4]], *([name, *row] for name, row in series.items())]
        return read_history(WORKBOOKS["xlsx"]({"Data": rows}), "f.xlsx", answers)

    part = {"Kent": LANDED.tolist(), "   Dover": PORTS["Dover"], "Sussex": [7, 90, 31, 12]}
    with pytest.raises(OpenQuestionsError, match="'Dover' may overlap"):
        reading(part)
    assert reading(part, {"site": "all"}).total == LANDED.sum() + 140
    assert reading({f"   {name}": row for name, row in PORTS.items()}).total == LANDED.sum()


def test_rows_under_a_line_of_which_are_not_added_unasked():
    rows = ["Origin,2022-01,2022-02", "Africa,90,70", "of which:,,", "Eritrea,20,11", "Mali,3,9"]
    text = "|".join([*rows, "Asia,50,85", "of which:,,", "Syria,31,17"])
    assert "'Eritrea', 'Mali' and 'Syria' may overlap" in question(text).message
    assert read(text, {"site": "parts"}).total == 295


def test_a_whole_is_found_among_keys_that_all_say_total():
    series = {f"TOTAL;{name}": row for name, row in (PORTS | {"UK": LANDED}).items()}
    text = across(series, "age;geo").replace(",", "\t").replace(";", ",")
    assert read(text).total == LANDED.sum()


def test_a_region_with_one_site_is_not_added_to_it_unasked():
    lone = [115, 425, 278, 220, 291, 233, 105, 177]
    ports = {name: row + row[::-1] for name, row in PORTS.items()}
    kent = np.sum([*ports.values()], axis=0)
    text = across({"Kent": kent} | ports | {"Sussex": lone, "Newhaven": lone})
    assert "'Sussex' may overlap" in question(text).message
    assert read(text, {"site": "parts"}).total == kent.sum() + sum(lone)
    whole = "England," + ",".join(map(str, kent + lone))
    assert read(f"{text}|{whole}").total == kent.sum() + sum(lone)


@pytest.mark.parametrize(
    "quarters",
    [
        ("{}T1", "{}T2", "{}T3", "{}T4"),
        ("{} 1e kwartaal", "{} 2e kwartaal", "{} 3e kwartaal", "{} 4e kwartaal"),
        ("{}-03-31", "{}-06-30", "{}-09-30", "{}-12-31"),
        ("Mar {}", "Jun {}", "Sep {}", "Dec {}"),
    ],
)
def test_quarters_so_far_give_each_quarters_own(quarters):
    new = np.array([[173, 235, 188, 313], [283, 492, 412, 260]])
    dates = [each.format(year) for year in (2022, 2023) for each in quarters]
    text = "|".join(["When,Arrivals", *map("{},{}".format, dates, new.cumsum(axis=1).ravel())])
    assert question(text).key == "running-totals"
    history = read(text, {"running-totals": "year-to-date"})
    assert (str(history.first_day), history.counts.tolist()) == ("2022-01-01", [*new.ravel()])


@pytest.mark.parametrize(
    ("words", "is_asked"),
    [("(in 1 000)", True), ("(thousands)", True), ("to the nearest 1 000", False)],
)
def test_figures_in_thousands_are_not_taken_for_people_unasked(words, is_asked):
    text = down(LANDED).replace("Arrivals", f"Arrivals {words}")
    if is_asked:
        assert question(text).key == "unit"
    assert read(text, {"unit": "keep"} if is_asked else {}).total == LANDED.sum()


def test_a_count_that_looks_like_the_next_year_does_not_make_its_row_a_header():
    months = ["januari", "februari", "maart", "april", "mei", "juni", "juli", "augustus"]
    counts = [900, 410, 777, 520, 1300, 640, 2025, 810]
    rows = map("2024 {},{}".format, months, counts)
    assert read("|".join(["Perioden,Asielverzoeken", *rows])).counts.tolist() == counts


@pytest.mark.parametrize("missed", [[6], [3, 7, 9, 15], [17, 18, 19]])
def test_zeros_for_missed_reports_hide_neither_a_running_total_nor_its_start(missed):
    so_far = np.random.default_rng(1).integers(400, 1200, 20).cumsum()
    so_far[12:] -= so_far[11]
    right = so_far[11] + so_far[16 if 19 in missed else 19]
    so_far[missed] = 0
    assert question(down(so_far)).key == "running-totals"
    answers = {"running-totals": "year-to-date", "falls": "unknown"}
    assert read(down(so_far), answers).total == right


def test_zeros_for_missed_reports_do_not_hide_a_head_count():
    residents = [4249, 4285, 4317, 4353, 0, 4448, 4423, 4485, 4498, 0, 4589, 4601, 4557, 4680]
    assert question(down(residents).replace("Arrivals", "Lesvos")).key == "head-count"


def test_subtotals_in_a_single_year_are_asked_about():
    sites = {"A": 10503, "B": 3642, "C": 1442, "D": 2161, "E": 8106, "Up": 15587, "Down": 10267}
    text = "|".join(["Year,Location,Arrivals", *map("2023,{},{}".format, sites, sites.values())])
    assert "'Up' and 'Down' may overlap" in question(text).message


def test_a_years_first_four_totals_are_questioned():
    text = down([2521, 7357, 10699, 14059])
    assert question(text).key == "running-totals"
    assert read(text, {"running-totals": "year-to-date"}).total == 14059
    assert read(down([2521, 2700, 3100, 3200])).total == 11521


def test_groups_that_exceed_a_doubtful_whole_are_checked_against_it():
    groups = {"By sea": [300, 210, 440], "Women": [67, 41, 120], "Minors": [87, 62, 105]}
    text = across({"People landed": [322, 222, 507]} | groups, "Indicator")
    assert "states 1,051, and the parts come to 1,432" in question(text, {"site": "parts"}).message


def test_islands_above_their_only_camps_are_asked_about_but_one_pair_is_two_sites():
    camps = {f"{name} camp": row for name, row in PORTS.items()}
    assert read(across(PORTS | camps), {"site": "parts"}).total == LANDED.sum()
    assert question(across(PORTS | camps)).key == "site"
    assert read(across(PORTS | {"Rye": PORTS["Deal"]})).total == LANDED.sum() + sum(PORTS["Deal"])


def test_three_breakdowns_of_the_same_people_are_asked_about():
    shares = {"Male": 0.6, "Minors": 0.2, "Iran": 0.3}
    series = {}
    for (name, share), rest in zip(shares.items(), ("Female", "Adults", "Iraq"), strict=True):
        some = np.random.default_rng(len(series)).binomial(LANDED, share)
        series |= {name: some, rest: LANDED - some}
    assert "may overlap" in question(across(series, "Category")).message
    assert read(across(series, "Category"), {"site": "parts"}).total == LANDED.sum()
