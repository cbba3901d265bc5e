"""What a user saves and gives again: a layout, or the clean table. | ends a row."""

import numpy as np
import pytest

from macsim.errors import InputError
from macsim.reading.history.questions import OpenQuestionsError
from macsim.reading.history.reader import read_history
from tests.reading.history import dress
from tests.reading.history.test_layouts import TRUTH, is_right
from tests.reading.history.test_reader import read


def test_a_saved_layout_reads_next_months_file_or_says_where_it_does_not_fit():
    def again(layout, change=lambda table: table):
        kept = read_history(dress.saved(layout(TRUTH, dress.ENGLISH)), "f").layout
        later = layout(dress.Truth.drawn(1, 38), dress.ENGLISH)
        return read_history(dress.saved(change(later)), "f", layout=kept)

    for layout in dress.long, dress.dates_across, dress.years_across:
        assert is_right(again(layout), dress.Truth.drawn(1, 38))
    with pytest.raises(InputError, match="row 1 there is no column 'Arrivals'"):
        again(dress.long, lambda table: [["Month", "Island", "Residents"], *table[1:]])
    with pytest.raises(InputError, match="row 1 there is a new 'Deaths'"):
        again(dress.long, lambda table: [[*table[0], "Deaths"], *table[1:]])
    with pytest.raises(OpenQuestionsError, match="doesn't know 'Crete' in 'Island', in row 154"):
        again(dress.long, lambda table: [*table, ["2022-M02", "Crete", 5]])
    with pytest.raises(InputError, match="sheet '2022' is new"):
        again(dress.sheet_per_year)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2024-01-01,2024-01-07,,5|2024-01-05,2024-01-11,,5", "overlap"),
        ("2024-01-01,2024-01-07,A,5|2024-01-01,2024-01-07,A,6", "rows 2 and 3, a date and site"),
        ("2024-01-01,2024-01-07,,many", "row 2, arrivals is not"),
        ("2024-01-09,2024-01-07,,5", "row 2, a date"),
    ],
)
def test_a_faulty_clean_table_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read(f"date,last_day,site,arrivals|{rows}")


def test_a_clean_table_is_taken_as_it_is():
    rows = "2024-01-01,2024-01-31,'=A,5|2024-02-01,2024-02-29,'=A,|2024-04-01,2024-04-30,'=A,90000"
    history = read(f"date,last_day,site,arrivals|{rows}")
    assert (history.sites, history.step.name) == (("=A",), "month")
    np.testing.assert_array_equal(history.counts, [5, np.nan, np.nan, 90000])


def test_alphabets_that_fit_alike_are_asked_about_and_the_layout_keeps_the_answer():
    rows = [f"2024-0{month},{site},{month}" for month in (1, 2, 3) for site in ("서울", "부산")]
    data = "\n".join(["date,site,arrivals", *rows]).encode("euc-kr")
    with pytest.raises(OpenQuestionsError) as asked:
        read_history(data, "f")
    assert "서울" in asked.value.open[0].options["euc-kr"]
    history = read_history(data, "f", {"encoding": "euc-kr"})
    assert history.sites == read_history(data, "f", layout=history.layout).sites == ("서울", "부산")
