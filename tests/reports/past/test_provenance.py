import datetime as dt

import pytest

from macsim.arrivals.fit import fit_forecast
from macsim.reading.history.reader import read_history
from macsim.reports.past.provenance import Origin, dated_name, refitted, with_residents_noted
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
