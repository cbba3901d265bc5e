import gettext
import io

import pandas as pd
import pytest

from macsim.engine.policy import Control
from macsim.language import choice
from macsim.reports.shocks import ranking
from macsim.scenario.editing import change
from macsim.scenario.setup import Setup
from macsim.studies.stress import names_in_force, standard_shocks, stress_test, without_shocks
from tests.networks import CASES, case


def effects(shock):
    unsaid = {"name", "foreseen"}
    return [event.model_dump(exclude_none=True, exclude=unsaid) for event in shock.events]


def test_the_shocks_are_sized_to_the_scenario():
    shocks = standard_shocks(case("aegean-2023", {"sites.Kos.departure_percent": 5}))
    assert {shock.name: effects(shock) for shock in shocks} == {
        "Arrivals double for three months": [{"period": 6, "periods": 4, "arrivals_factor": 2}],
        "Lesvos loses half its places": [{"period": 6, "site": "Lesvos", "places_lost": 1900}],
        "No boats for six weeks": [{"period": 6, "periods": 2, "boat_capacity": 0}],
        "Departures halve": [
            {"period": 6, "departure_percent": 7},
            {"period": 6, "site": "Kos", "departure_percent": 2.5},
        ],
    }


def test_a_name_tells_the_length_that_the_periods_allow():
    surge, _, boats, _ = standard_shocks(case("tiny", {"weeks_per_period": 8, "periods": 2}))
    assert (surge.name, boats.name) == ("Arrivals double for 16 weeks", "No boats for 8 weeks")
    assert surge.events[0].period == 1


def test_a_shock_that_cannot_apply_says_why():
    ruin = {"period": 1, "site": "Island A", "places_lost": 150}
    quiet = {"arrivals.levels": [0], "arrivals.probabilities": [1], "transfers.boat_capacity": 0}
    shocks = standard_shocks(case("tiny", quiet | {"events": [ruin]}))
    assert not any(shock.events for shock in shocks)
    for shock, word in zip(shocks, ["arrives", "too few", "moved", "leaves"], strict=True):
        assert word in shock.obstacle


def test_a_shock_that_was_tried_can_be_set_aside():
    own = case("tiny", {"events": [{"name": "Strike", "period": 2, "budget": 0}]})
    tried = change(own, {"events": [*own.events, *standard_shocks(own)[0].events]})
    assert without_shocks(Setup(tried)) == Setup(own)


def test_shocks_are_ranked_by_what_they_add_where_nothing_can_be_done():
    helpless = {"expansion.budget": 0, "transfers.max_steps": 0}
    helpless |= {"arrivals.levels": [10], "arrivals.probabilities": [1]}
    stress = stress_test(Setup(case("tiny", helpless), 3), Control())
    added = [own["extra_migrants"] - stress.base["extra_migrants"] for _, own in stress.ranked]
    # From period 3 of 6: 100 places are gone four times; or 7 + 3 more people stay on.
    # Island B has a place to spare in period 4.
    assert [each.tolist() for each in added] == [[400] * 3, [(7 + 2) + (14 + 6) + (21 + 9)] * 3]


def test_the_command_writes_a_row_for_every_shock(macsim, tmp_path):
    out, grid = tmp_path / "stress.csv", tmp_path / "sweep.csv"
    printed = macsim("stress", CASES / "tiny.toml", "--futures", 50, "--out", out)
    assert (printed.status, printed.err) == (0, "")
    assert "The weakest point is “Island A loses half its places”" in printed.out
    macsim("sweep", CASES / "tiny.toml", "--futures", 50, "--vary", "periods=7", "--out", grid)
    table, swept = (pd.read_csv(io.BytesIO(path.read_bytes())) for path in (out, grid))
    assert list(table.columns) == ["event", *swept.columns[1:], "note"]
    assert table.iloc[0, 1:-1].tolist() == pytest.approx(swept.iloc[0, 1:].tolist())
    assert table["extra_migrants_mean"][1:4].is_monotonic_decreasing
    assert table.iloc[4].dropna().tolist() == [
        "Departures halve",
        "Nobody leaves the system as it is.",
    ]


@pytest.fixture
def bracketed(monkeypatch):
    """A second language, in which every message stands in brackets."""

    class Brackets(gettext.NullTranslations):
        def gettext(self, message):
            return f"[{message}]"

    english = choice.load(choice.ENGLISH)
    other = english._replace(code="el", translations=Brackets())
    monkeypatch.setattr(choice, "load", lambda code: other if code == "el" else english)


def test_a_shock_is_named_in_the_language_in_use_and_known_in_any(bracketed):
    own = case("tiny")
    with choice.using("el"):
        tried = change(own, {"events": standard_shocks(own)[1].events})
    name = "[Island A loses half its places]"
    assert (tried.events[0].name, type(tried.events[0].name)) == (name, str)
    assert names_in_force(tried) == [set(), {name}, set(), set()]
    assert without_shocks(Setup(tried)) == Setup(own)


def test_the_ranking_is_told_in_the_readers_language_and_filed_in_english(bracketed):
    stress = stress_test(Setup(case("tiny"), 50), Control())
    filed = ranking.stress_table(stress)
    with choice.using("el"):
        assert "[Island A loses half its places]" in ranking.stress_chart(stress).figure.data[0].y
        assert ranking.not_applied(stress)[0].endswith("[Nobody leaves the system as it is.]")
        pd.testing.assert_frame_equal(ranking.stress_table(stress), filed)
