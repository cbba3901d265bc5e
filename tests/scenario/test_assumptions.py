"""A planner's units, and the record of what is borrowed."""

import pytest

from macsim import InputError
from macsim.reports.plan.settings_changed import differences
from macsim.runs.keys import cache_key
from macsim.scenario.assumptions import ASSUMPTIONS, still_borrowed, with_borrowed
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset, open_bytes, to_toml
from macsim.scenario.inputs import flatten
from macsim.scenario.links import from_link, to_link
from macsim.scenario.pins import parse_pins, pins_to_toml
from macsim.scenario.schema.borrowed import NAMES
from macsim.scenario.setup import Setup

EXAMPLE = load_preset("aegean-2023")
NAMED = {each.name: each for each in ASSUMPTIONS}
ALL_BORROWED = with_borrowed(EXAMPLE, ASSUMPTIONS)


def given(name, value, scenario=EXAMPLE):
    return change(scenario, NAMED[name].changes(scenario, value))


def test_every_assumption_can_be_stored_and_reads_back_as_typed():
    assert tuple(NAMED) == NAMES
    for name, each in NAMED.items():
        assert each.read(given(name, 12)) == 12


def test_a_stay_of_ten_periods_is_a_tenth_leaving_and_sites_keep_their_proportions():
    months = 210 / 30.4375
    assert {x.departure_percent for x in given("departure_percent", months).sites} == {10}
    uneven = change(EXAMPLE, {"sites.Mainland.departure_percent": 7})
    sites = given("departure_percent", months, uneven).sites
    assert sites[1].departure_percent == pytest.approx(2 * sites[0].departure_percent, rel=0.01)
    leaving = sum(x.population * x.departure_percent for x in sites)
    assert leaving / sum(x.population for x in sites) == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize(
    ("share", "step", "steps"), [(50, 5, 10), (100, 10, 10), (33, 5.5, 6), (2, 2, 1), (0, 5, 0)]
)
def test_a_share_becomes_steps_near_the_present_size(share, step, steps):
    moves = given("most_percent", share).transfers
    assert (moves.step_percent, moves.max_steps, moves.most_percent) == (step, steps, share)


@pytest.mark.parametrize(("places", "unit"), [(1050, 350), (1000, 250), (997, 997), (100, 100)])
def test_an_order_becomes_whole_units(places, unit):
    building = given("largest_order", places).expansion
    assert (building.unit, building.unit * building.max_units) == (unit, places)


def test_what_the_model_cannot_hold_is_refused():
    with pytest.raises(InputError, match=r"0\.69 months or more"):
        given("departure_percent", 0.5)
    with pytest.raises(InputError, match="156 weeks or less"):
        given("delay_weeks", 157)


@pytest.mark.parametrize("borrowed", [ASSUMPTIONS, ASSUMPTIONS[1:2], ()], ids=len)
def test_the_record_travels_and_changes_no_result(borrowed):
    own = with_borrowed(EXAMPLE, borrowed)
    assert open_bytes(to_toml(own).encode(), "").scenario == own
    assert from_link(to_link(Setup(own))).scenario == own
    assert parse_pins(pins_to_toml({"a": own}).encode(), "") == {"a": own}
    assert still_borrowed(own, [EXAMPLE]) == list(borrowed)
    assert cache_key(Setup(own), "adp") == cache_key(Setup(EXAMPLE), "adp")
    assert differences(Setup(EXAMPLE), Setup(own)) == []
    assert flatten(own) == flatten(EXAMPLE)


@pytest.mark.parametrize(
    ("values", "name"),
    [
        ({"transfers.max_steps": 4}, "most_percent"),
        ({"expansion.unit": 400}, "largest_order"),
        ({"sites.departure_percent": 14.01}, "departure_percent"),
        ({"prices.transfer": None}, "transfer"),
    ],
)
def test_a_changed_value_is_no_longer_borrowed(values, name):
    left = {each.name for each in still_borrowed(change(ALL_BORROWED, values))}
    assert set(NAMES) - left == {name}


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("boats", "list of pairs"),
        ([["budget"]], "list of pairs"),
        ([["boat_capacty", 1]], "Did you mean 'boat_capacity'"),
        ([["budget", 1], ["budget", 2]], "repeated"),
        ([["budget", "1"]], "must be a number"),
    ],
)
def test_a_bad_record_says_how_to_mend_it(record, message):
    with pytest.raises(InputError, match=message):
        change(EXAMPLE, {"borrowed": record})
