import datetime as dt

import numpy as np
import pytest

import macsim
from macsim.engine.policy import Control
from macsim.scenario.files import open_bytes, to_toml
from macsim.scenario.links import from_link, to_link
from macsim.scenario.pins import parse_pins, pins_to_toml
from macsim.scenario.setup import Setup
from macsim.studies.this_period import Flows, decide_now, move_on
from tests.networks import case, random_scenario, with_random_events

LOSS = {"site": "Island A", "places_lost": 120}
NOTHING = [Flows(0, 0, 0, 0)] * 3


def tiny(*events):
    return case("tiny", {"start": dt.date(2024, 1, 1), "events": events})


def spans(scenario):
    return [(event.period, event.periods) for event in scenario.events]


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([LOSS | {"period": 2, "site": "Iland A"}], r"site \(event 1\): no site.*'Island A'\?$"),
        ([LOSS | {"period": 7, "name": "Fire"}], r"event 1, 'Fire'\): is 7, after the plan's last"),
        ([LOSS | {"period": 2, "places_lost": 201}], "would lose 201 places, but starts with 200"),
        ([LOSS | {"period": 3}, LOSS | {"period": 2, "periods": 2}], "overlap it, lose 240"),
        ([{"period": 2, "places_lost": 5}], "Say which site"),
        ([{"period": 2}], "changes nothing"),
        ([{"period": 2, "site": "Island A", "budget": 0}], "belong to the whole network"),
        ([{"period": 2, "site": "Mainland", "arrivals_factor": 2}], "nobody lands on the mainland"),
        ([{"period": 2, "arrivals_factor": 8}] * 2, "multiplied by 64, past the limit of 50"),
        ([{"period": 2, "budget": 0}] * 121, "there are 121"),
        ([{"period": 2, "boats": 0}], "Did you mean 'boat_capacity'|Choose from"),
    ],
)
def test_an_event_that_cannot_happen_is_refused(events, message):
    with pytest.raises(macsim.InputError, match=message):
        tiny(*events)


def test_losses_one_after_the_other_do_not_add_up():
    assert len(tiny(LOSS | {"period": 4}, LOSS | {"period": 2, "periods": 2}).events) == 2


@pytest.mark.parametrize("seed", range(5))
def test_events_travel_in_files_links_and_pins(seed):
    scenario = with_random_events(random_scenario(seed), seed)
    assert open_bytes(to_toml(scenario).encode(), "").scenario == scenario
    assert from_link(to_link(Setup(scenario))).scenario == scenario
    assert parse_pins(pins_to_toml({"a": scenario}).encode(), "") == {"a": scenario}


def test_when_the_start_moves_events_keep_their_dates():
    whens = [(1, 2), (2, 3), (2, None), (5, 1)]
    scenario = tiny(*({"period": first, "periods": n, "budget": 0} for first, n in whens))
    assert spans(macsim.change(scenario, {"start": "2024-02-12"})) == [(1, 2), (1, None), (3, 1)]
    assert spans(macsim.change(scenario, {"start": "2023-12-12"})) == [(a + 1, n) for a, n in whens]


def test_one_event_can_be_changed_by_its_name():
    scenario = tiny(LOSS | {"period": 2, "name": "Fire"}, {"period": 3, "budget": 0})
    changed = macsim.change(scenario, {"events.Fire.foreseen": True})
    assert [event.foreseen for event in changed.events] == [True, False]


def test_moving_on_folds_in_what_has_become_permanent():
    lasting = {"period": 1, "boat_capacity": 7, "site": "Island B", "arrivals_factor": 11}
    following = move_on(tiny(LOSS | {"period": 1}, lasting), NOTHING, keep_end=False)
    assert not following.events
    assert (following.sites[1].capacity, following.transfers.boat_capacity) == (80, 7)
    assert following.arrivals.levels == (40, 240)
    assert [site.share for site in following.sites] == [0, 0.175, 0.825]


def test_a_change_for_good_waits_for_the_event_that_it_overrides():
    scenario = tiny({"period": 1, "periods": 2, "budget": 0}, {"period": 1, "budget": 50})
    once = move_on(scenario, NOTHING, keep_end=False)
    assert (spans(once), once.expansion.budget) == ([(1, 1), (1, None)], 100)
    twice = move_on(once, NOTHING, keep_end=False)
    assert (spans(twice), twice.expansion.budget) == ([], 50)


@pytest.mark.parametrize("seed", range(20))
def test_moving_on_as_planned_changes_nothing_that_follows(seed):
    scenario = with_random_events(random_scenario(seed, periods=6, extensions=True), seed)
    plan = macsim.run(scenario, "myopic", futures=1)
    for period in range(3):
        now = macsim.run(scenario, "myopic", arrivals=plan.arrivals[:, period:])
        assert np.array_equal(now.ledger.cost, plan.ledger.cost[:, period:])
        decision = decide_now(now, int(plan.arrivals[0, period]), Control())
        scenario = move_on(scenario, decision, keep_end=True)


def test_too_many_starts_are_refused():
    events = [{"period": period, "budget": 0} for period in range(1, 22)]
    with pytest.raises(macsim.InputError, match="begin in 21 different periods"):
        case("tiny", {"periods": 30, "events": events})
