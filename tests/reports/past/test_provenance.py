import datetime as dt
import re

import pytest

from macsim.arrivals.fit import fit_forecast
from macsim.language.choice import using
from macsim.reading.history.reader import read_history
from macsim.reports.past.provenance import (
    Origin,
    dated_name,
    kept_forecast,
    refitted,
    with_residents_noted,
)
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset

START = dt.date(2026, 6, 1)
FIT = fit_forecast(read_history(b"month,n\n2025-11,900\n2025-12,1400\n2026-01,1100", "f"))


@pytest.mark.parametrize(
    "name",
    [
        "Coast",
        "Coast, September 2023, drifting arrivals",
        "Coast, from 4 May 2025",
        "Coast Mar 2020",
    ],
)
def test_a_name_carries_one_date(name):
    assert dated_name(name, START) == "Coast, from 1 June 2026"


def test_a_new_forecast_changes_the_title_and_says_what_is_still_old():
    once = refitted(load_preset("aegean-2023"), FIT, START, Origin("A route", 0.4))
    assert once.name == "Aegean islands, from 1 June 2026"
    assert "to 31 January 2026 (17 weeks before the start)" in once.notes
    assert "more than these sites; 40% are assumed" in once.notes
    twice = refitted(once, FIT, dt.date(2026, 2, 1), Origin("ours.csv"))
    assert twice.notes.endswith(
        "data. Residents are still those of 4 September 2023. "
        "Arrivals: ours.csv, to 31 January 2026; less than a year of counts."
    )


def test_residents_are_no_longer_called_old_once_edited():
    old = refitted(load_preset("aegean-2023"), FIT, START, Origin("ours.csv"))
    some = with_residents_noted(old, change(old, {"sites.Kos.population": 1}))
    assert "data. Some residents may still be those of 4 September 2023. Arrivals" in some.notes
    assert (
        "data. Arrivals" in with_residents_noted(some, change(some, {"sites.population": 2})).notes
    )


def test_what_was_written_in_greek_is_replaced_in_english_and_back():
    with using("el"):
        greek = refitted(load_preset("aegean-2023-drift"), FIT, START, Origin("ours.csv"))
    assert greek.name == "Νησιά Αιγαίου, από 1 Ιουνίου 2026"
    assert not re.search("[a-z]", greek.notes.replace("ours.csv", ""))
    english = refitted(greek, FIT, dt.date(2026, 2, 1), Origin("new.csv"))
    assert english.name == "Νησιά Αιγαίου, from 1 February 2026"
    assert "ours.csv" not in english.notes
    assert "Residents" not in english.notes
    renewed = with_residents_noted(english, change(english, {"sites.population": 2}))
    assert "2023" in english.notes
    assert "2023" not in renewed.notes
    with using("el"):
        assert refitted(english, FIT, START, Origin("ours.csv")) == greek


@pytest.mark.parametrize("language", ["en", "el"])
def test_a_kept_forecast_ages_whichever_language_noted_it(language):
    with using(language):
        plan = refitted(load_preset("aegean-2023"), FIT, START, Origin("ours.csv"))
    note, warning = kept_forecast(plan, START + dt.timedelta(weeks=3))
    assert note == plan.notes[-len(note) :].replace("(17 ", "(20 ")
    assert warning.startswith("This forecast dates from 31 January 2026, 20 weeks before the start")
    note, warning = kept_forecast(plan, dt.date(2026, 2, 1))
    assert "(" not in note
    assert not warning
