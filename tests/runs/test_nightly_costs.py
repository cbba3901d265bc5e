"""Emergency places and running costs on their way from a scenario's keys to a run's figures."""

import pytest

import macsim
from macsim.errors import InputError
from macsim.reports.kit.event_words import in_full
from macsim.reports.plan.run_tables import ledger_table, summary
from macsim.runs.keys import plan_inputs
from macsim.scenario.editing import change
from macsim.scenario.files import open_bytes, to_toml
from macsim.scenario.links import from_link, to_link
from macsim.scenario.setup import Setup
from macsim.studies.this_period import Flows, move_on
from tests.networks import case

PLAIN, RENTING = case("tiny"), case("emergency/tiny")
TENTS = {"period": 1, "site": "Island A", "emergency_places": 90}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"sites.Island A.emergency_places": 5}, "prices.emergency_night: is missing"),
        ({"events": [TENTS]}, "prices.emergency_night: is missing"),
        ({"events": [TENTS | {"site": None}]}, "which site has the emergency places"),
        ({"prices.running_night": 5}, "island_place: is missing, and prices.running_night"),
        ({"prices.emergency_night": 5, "prices.island_place": 0}, "island_place: is 0, and"),
        ({"prices.running_night": 5, "prices.island_place": 1e-300}, "running_night: is over"),
        ({"expansion.life_years": 0}, "life_years"),
    ],
)
def test_a_fault_names_its_key(values, message):
    with pytest.raises(InputError, match=message):
        change(PLAIN, values)


def test_the_keys_travel_only_when_set():
    scenario = change(RENTING, {"events": [TENTS], "expansion.life_years": 10})
    assert open_bytes(to_toml(scenario).encode(), "file").scenario == scenario
    assert from_link(to_link(Setup(scenario, 5, 1))).scenario == scenario
    run = macsim.run(PLAIN, "myopic", futures=2)
    written = f"{to_toml(PLAIN)} {summary(run)} {list(ledger_table(run))}"
    assert not any(word in written for word in ("emergency", "_night", "life_years", "rented"))


@pytest.mark.parametrize(
    ("key", "counts"),
    [
        *((f"prices.{key}", True) for key in ("island_place", "running_night", "emergency_night")),
        *((f"prices.{key}", False) for key in ("mainland_place", "standby_night", "transfer")),
        ("expansion.life_years", True),
        ("sites.Mainland.emergency_places", True),
    ],
)
def test_the_cache_tells_apart_what_changes_the_plan(key, counts):
    assert (plan_inputs(change(RENTING, {key: 7}), "adp") != plan_inputs(RENTING, "adp")) == counts


def test_the_euros_follow_from_the_ledger():
    fire = {"period": 3, "site": "Island B", "places_lost": 40}
    run = macsim.run(
        change(RENTING, {"events": [TENTS | {"periods": 2}, fire]}), "myopic", futures=9
    )
    table = ledger_table(run)
    assert list(table)[-2:] == ["cost", "rented"]
    sums, contracted = table.groupby("future").sum(numeric_only=True), 2 * 105 + 3 * 55
    running = 21 * 30 * sums["capacity"]
    emergency = 21 * (146 * sums["rented"] + 9 * (contracted - sums["rented"]))
    building = table["ordered"] * [3000 if x == "Mainland" else 6000 for x in table["site"]]
    others = building.groupby(table["future"]).sum() + 80 * sums["transferred"]
    expected = {
        "running_euros": running,
        "emergency_euros": emergency,
        "spending_euros": running + emergency + others,
        "rented": sums["rented"],
        "peak_rented": table.groupby(["future", "period"])["rented"].sum().groupby("future").max(),
    }
    for measure, values in expected.items():
        assert run.outcomes[measure].tolist() == values.tolist()
        assert summary(run)[measure]["mean"] == pytest.approx(values.mean())
    assert {euros.shape for euros in run.euros.values()} == {run.rented.shape} == {(9, 5)}


def test_a_sweep_counts_no_emergency_places_as_none_rented():
    table = macsim.sweep(RENTING, {"sites.emergency_places": [0, 9]}, "myopic", futures=5)
    assert (table[["rented_mean", "emergency_euros_mean"]] > 0).sum(axis=1).tolist() == [0, 2]
    assert table.notna().all(axis=None)


def test_moving_on_makes_lasting_emergency_places_the_usual_ones():
    passing = TENTS | {"site": "Island B", "periods": 3}
    scenario = change(RENTING, {"events": [TENTS, passing], "expansion.life_years": 10})
    after = move_on(scenario, [Flows(0, 0, 0, 0)] * 3, keep_end=False)
    assert [site.emergency_places for site in after.sites] == [None, 90, 15]
    assert [(x.site, x.periods, x.emergency_places) for x in after.events] == [("Island B", 2, 90)]
    assert (after.prices, after.expansion) == (scenario.prices, scenario.expansion)


def test_the_event_in_words():
    scenario = change(RENTING, {"events": [TENTS]})
    assert in_full(scenario, scenario.events).startswith(
        "Island A has 90 emergency places (usually 40), from week 1, for good."
    )
