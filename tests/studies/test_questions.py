"""Estimates, experiments, targets, limits and moving on, against answers worked by hand."""

import datetime as dt

import numpy as np
import pytest

import macsim
from macsim.engine.policy import Control
from macsim.runs.estimates import estimate
from macsim.runs.money import SPENDING
from macsim.runs.verdicts import Quantile
from macsim.scenario.setup import Setup
from macsim.studies.experiments import DESIGNS, FEWER, MORE, run_experiments
from macsim.studies.goal_seek import Search, Target, seek
from macsim.studies.levers import DEPARTURES, lever_value, moved, rank_levers
from macsim.studies.sweeps import sweep_lever
from macsim.studies.this_period import Flows, decide_now, move_on
from tests.networks import case, random_scenario

# One full island of 1,000 that gains 200 a period for four periods, and can only transfer.
FERRY = {
    "periods": 5,
    "costs.alpha2": 10,
    "expansion.budget": 0,
    "transfers.step_percent": 5,
    "transfers.max_steps": 10,
    "transfers.boat_capacity": 60,
    "arrivals": {"levels": [200], "probabilities": [1]},
    "sites": [
        {"name": "Mainland", "mainland": True, "capacity": 9000, "population": 0},
        {"name": "Island", "capacity": 1000, "population": 1000, "share": 1},
    ],
}


def ferry(values=None):
    return Setup(case("tiny", FERRY), 40).changed(values or {})


def test_an_estimate_by_hand():
    mean, low, high, *percentiles = estimate(np.arange(101))
    margin = 1.96 * (101 * 102 / 12 / 101) ** 0.5
    assert (mean, percentiles) == (50, [5, 95, 25, 50, 75, 90])
    assert (low, high) == pytest.approx((50 - margin, 50 + margin), abs=0.001)


def test_goal_seek_finds_the_smallest_change():
    search = seek(ferry(), "transfers.boat_capacity", Target("peak_extra", 0, 0.9), Control())
    assert (search.verdict, search.best, search.tried[199].low > 0) == ("yes", 200, True)


def test_goal_seek_says_when_a_lever_cannot_or_need_not_help():
    useless = seek(ferry(), "expansion.delay", Target("peak_extra", 0, 0.9), Control())
    assert (useless.verdict, useless.best) == ("no", 1)
    easy = seek(ferry(), "expansion.delay", Target("peak_extra", 600, 0.9), Control())
    assert (easy.verdict, list(easy.tried)) == ("yes", [1])


def test_goal_seek_finds_the_one_percentage_that_works():
    # One step must take the 200 who arrive: 9% of 2,000 is too few, and 11% overfills the boats.
    island = {"sites.Island.capacity": 2000, "sites.Island.population": 2000}
    setup = ferry(island | {"transfers.max_steps": 1, "transfers.boat_capacity": 200})
    search = seek(setup, "transfers.step_percent", Target("peak_extra", 0, 0.9), Control())
    assert (
        [value for value, peak in search.tried.items() if peak.high == 0] == [search.best] == [10]
    )
    assert list(search.tried) == [5, 4, 6, 3, 7, 2, 8, 1, 9, 10, 11]


def test_goal_seek_tries_every_value_of_a_lever_that_has_few():
    setup = ferry({"expansion.delay": 12})
    search = seek(setup, "expansion.delay", Target("peak_extra", 0, 0.9), Control())
    assert list(search.tried) == list(range(12, -1, -1))


def test_levers_that_can_do_nothing_rank_last():
    swings = rank_levers(ferry({"transfers.boat_capacity": 130}), Control())
    assert swings[0].key == "transfers.boat_capacity"
    assert swings[0].down.change.mean > 0 > swings[0].up.change.mean
    assert {swing.widths for swing in swings if swing.key.startswith("expansion")} == {(0, 0)}


def test_prices_give_spending_and_leave_the_plan_alone():
    prices = {"prices.island_place": 100, "prices.mainland_place": 7, "prices.transfer": 2}
    free, priced = (macsim.run(case("tiny", values), futures=40) for values in ({}, prices))
    ledger = macsim.ledger_table(priced)
    euros = (
        ledger["ordered"] * np.where(ledger["site"] == "Mainland", 7, 100)
        + 2 * ledger["transferred"]
    )
    assert priced.outcomes.get(SPENDING).tolist() == euros.groupby(ledger["future"]).sum().tolist()
    assert free.outcomes.get(SPENDING) is None
    assert ledger.equals(macsim.ledger_table(free))


def test_the_presets_get_the_papers_settings():
    scenario = macsim.load_scenario()
    settings = {name: design(scenario) for name, design in DESIGNS.items()}
    assert list(settings["delay"]) == [3, 9, 18]
    assert list(settings["transport"]) == [5, 15, 30]
    assert settings["unit"][1400] == {"expansion.unit": 1400, "expansion.delay": 12}
    assert settings["demand"][MORE]["arrivals.probabilities"] == [0.3, 0.4, 0.3]
    assert settings["demand"][FEWER]["arrivals.probabilities"] == [0.4, 0.4, 0.2]


def test_the_demand_test_moves_what_there_is_in_every_row():
    rows = [[0.05, 0.9, 0.05], [0.5, 0.5, 0], [0, 0.5, 0.5]]
    arrivals = {"levels": [50, 90, 10], "probabilities": rows[1], "transitions": rows}
    more = DESIGNS["demand"](case("tiny", {"arrivals": arrivals}))[MORE]
    assert more["arrivals.transitions"] == [[0, 0.95, 0.05], [0.4, 0.6, 0], [0, 0.5, 0.5]]


def test_a_senseless_experiment_says_why():
    demand, delay = run_experiments(ferry(), ["demand", "delay"], Control())
    assert "three levels" in demand.skipped
    assert "Nothing can be built" in delay.skipped


@pytest.mark.parametrize("seed", range(8))
def test_moving_on_as_planned_reaches_the_simulators_next_state(seed):
    scenario = random_scenario(seed, periods=6, extensions=True)
    plan = macsim.run(scenario, "myopic", futures=5)
    decision = decide_now(plan, int(plan.arrivals[0, 0]), Control())
    following = move_on(scenario, decision, keep_end=True)
    state = [
        (site.capacity, site.population, site.pending_places, site.pending_opens or 0)
        for site in following.sites
    ]
    assert state == plan.ledger.centres[0, 1].tolist()
    assert (following.start, following.periods) == (dt.date(2024, 3, 25), 5)
    rest = macsim.run(following, "myopic", arrivals=plan.arrivals[:1, 1:])
    assert np.array_equal(rest.ledger.cost[0], plan.ledger.cost[0, 1:])


def test_moving_on_takes_the_level_seen_and_refuses_the_impossible():
    persistent = case(
        "tiny", {"arrivals.levels": [60, 10], "arrivals.transitions": [[1, 0], [0, 1]]}
    )
    nothing = Flows(0, 0, 0, 0)
    following = move_on(persistent, [nothing, Flows(55, 33, 0, 0), nothing], keep_end=False)
    assert (following.arrivals.current, following.periods) == (1, 7)
    assert (following.sites[1].pending_places, following.sites[1].pending_opens) == (33, 2)
    with pytest.raises(macsim.InputError, match="Island B: 91 people moved or departed"):
        move_on(persistent, [nothing, nothing, Flows(0, 0, 90, 1)], keep_end=False)
    with pytest.raises(macsim.InputError, match="Island A: is still building"):
        move_on(following, [nothing, Flows(0, 50, 0, 0), nothing], keep_end=False)


def test_a_typed_count_is_decided_as_it_would_be_in_a_real_future():
    plan = macsim.run(case("tiny"), futures=20)
    real = macsim.run(case("tiny"), arrivals=[[37, 10, 60, 10, 10, 10]]).ledger
    decision = decide_now(plan, 37, Control())
    assert [events.arrivals for events in decision] == [0, 26, 11]
    assert [events.transferred for events in decision] == real.transferred[0, 0].tolist()
    assert [events.ordered for events in decision] == real.ordered[0, 0].tolist()


def test_the_papers_experiments_leave_drift_out():
    steady = Setup(case("tiny"), 20)
    plain, drifting = (
        run_experiments(setup, ["transport"], Control())[0].outcomes
        for setup in (steady, steady.changed({"arrivals.carry_over": 0.8}))
    )
    assert plain
    np.testing.assert_equal(drifting, plain)


def test_under_drift_the_search_for_boats_goes_past_the_highest_level():
    setup = Setup(case("tiny", {"arrivals.carry_over": 0.8}), 20)
    search = seek(setup, "transfers.boat_capacity", Target("peak_extra", 0, 0.9), Control())
    assert max(search.tried) > 10 * max(setup.scenario.arrivals.levels)
    today = macsim.run(setup.scenario, futures=20).outcomes["peak_extra"]
    assert search.medians[search.current] == np.median(today)


def test_a_failed_search_offers_no_huge_move_for_a_sliver_of_gain():
    tried = {value: Quantile(x, x, x) for value, x in {10: 400, 50: 301, 9000: 298}.items()}
    missed, met = (Search("", Target("peak_extra", most, 0.9), 10, 10, tried) for most in (0, 300))
    assert (missed.verdict, missed.best) == ("no", 50)
    assert (met.verdict, met.best) == ("yes", 9000)


def departures(setup):
    return [site.departure_percent for site in setup.scenario.sites]


def test_departures_move_in_proportion():
    uneven = ferry({"sites.Mainland.departure_percent": 1.1, "sites.Island.departure_percent": 3.3})
    assert moved(uneven, DEPARTURES, lever_value(uneven.scenario, DEPARTURES)) == uneven
    assert departures(moved(uneven, DEPARTURES, 9)) == [3, 9]
    assert departures(moved(ferry({DEPARTURES: 0}), DEPARTURES, 9)) == [9, 9]


def test_departures_are_ranked_from_nothing():
    swings = {swing.key: swing for swing in rank_levers(ferry({DEPARTURES: 0}), Control())}
    _, down, up = swings[DEPARTURES]
    assert (down.value, down.change.mean, up.value) == (0, 0, 5)
    assert up.change.mean < 0


def test_goal_seek_and_a_sweep_find_the_departures_that_match_arrivals():
    # With no boats, 200 of the island's 1,000 must leave as 200 arrive.
    setup = ferry({"transfers.boat_capacity": 0, "sites.Island.departure_percent": 4})
    assert seek(setup, DEPARTURES, Target("peak_extra", 0, 0.9), Control()).best == 20
    table = sweep_lever(setup, DEPARTURES, [19.5, 20], Control()).table
    assert (table["peak_extra_mean"] > 0).tolist() == [True, False]
