"""What a plan's sentences, charts and tables say of people in emergency places."""

import re

import pytest

import macsim
from macsim.engine.policy import Control
from macsim.reports.options.comparison import differing_inputs, outcome_grid
from macsim.reports.plan import blocks, run_tables
from macsim.reports.plan.brief import in_brief
from macsim.reports.plan.cards import cards
from macsim.reports.plan.headline import headline
from macsim.reports.plan.instructions import instructions
from macsim.reports.plan.main_chart import axis_tops, main_chart
from macsim.reports.plan.peaks import closing_surge
from macsim.reports.plan.plan_charts import residents_and_places
from macsim.reports.plan.settings_changed import settings_changed
from macsim.reports.plan.site_map import site_map
from macsim.reports.why.decisions import reason_line
from macsim.scenario.editing import change
from macsim.studies.this_period import Flows, first_period, to_call_up
from macsim.studies.why.reasons import reasons
from tests.networks import case

FROZEN = {"expansion.budget": 0, "transfers.boat_capacity": 0, "sites.population": 0}
# 1,000 arrivals leave the islands 550 and 150 over their places.
ROOMY = case("emergency/tiny", FROZEN | {"sites.capacity": 150, "sites.emergency_places": 600})


def surge(scenario, futures=21, severe=1000):
    totals = [[1000, 0, 0]] * futures + [[severe, 0, 0]] * (21 - futures)
    return macsim.run(scenario, "myopic", arrivals=totals)


@pytest.mark.parametrize(
    ("futures", "others", "said"),
    [
        (21, 0, "in every future. Use of emergency places peaks in period 2, at about 700 people."),
        (5, 0, "In period 2, 1 future in 10 has over 700 in emergency places."),
        (1, 0, "Emergency places are seldom needed."),
        (16, 2000, "up to 700 in emergency places. In period 2, 1 future in 10 has over 650 with"),
        (1, 2000, "at about 650 people without a place."),
    ],
)
def test_the_headline_tells_beds_from_places_and_its_figures_are_drawn(futures, others, said):
    plan = surge(ROOMY, futures, others)
    told = headline(plan)
    assert said in told
    assert "has a place" not in told
    labels = [each.text for each in main_chart(plan).figure.layout.annotations]
    for figure in re.findall(r"(?:about|over|up to) ([\d,]+)", told):
        assert f"<b>{figure}</b>" in labels


def test_those_in_emergency_places_stand_apart_in_charts_cards_and_tables():
    placed = {"sites.latitude": 37, "sites.longitude": 25, "sites.emergency_places": 200}
    plan = surge(change(ROOMY, placed))
    before = surge(change(ROOMY, {"sites.emergency_places": None}))
    without, rented, *_ = main_chart(plan).figure.data
    assert (list(without.y), list(rented.y)) == ([0, 350, 350], [0, 350, 350])
    assert min(axis_tops(surge(ROOMY))) >= 700
    card = cards(plan, before)[1]
    assert (card.label, card.figure, card.change) == ("In emergency places", "700", "+700 from 0")
    assert cards(plan)[-1].label == "Building, fares, running and rent"
    for table in (run_tables.policy_table, run_tables.site_table):
        assert list(table(plan)) == [*table(before), "rented"]
        assert table(plan)["rented"].sum() == 700
    assert site_map(plan, 2).data["rented_median"].tolist() == [0, 200, 150]
    assert list(residents_and_places(plan).figure.data[4].y) == [350] * 3
    assert "In emergency places" in blocks.policy_grid(plan, "typical")
    assert settings_changed(before.setup, plan.setup).startswith("Emergency places 0 → 600")
    runs = {"Before": before, "Hotels": plan}
    assert ["Island A: Emergency places", "none", "200 places"] in differing_inputs(runs).rows
    assert any(row[0].startswith("In emergency") for row in outcome_grid(runs).rows)


def test_a_closing_surge_that_emergency_places_hold_is_none():
    assert closing_surge(macsim.run(ROOMY, "myopic", arrivals=[[0, 1000]])) == 0


def test_nothing_is_said_of_them_without_them():
    plan = macsim.run(case("tiny"), "myopic", futures=9)
    decision = first_period(plan, 10)
    shown = [in_brief(plan.scenario, decision), instructions(plan.scenario, decision), cards(plan)]
    shown += [main_chart(plan).figure.to_json(), blocks.policy_grid(plan, "typical")]
    assert "mergency" not in str(shown)


@pytest.mark.parametrize(
    "event",
    [
        {"site": "Island B", "places_lost": 9},
        {"site": "Island A", "emergency_places": 500},
        {"site": "Island A", "emergency_places": 0},
    ],
)
def test_the_call_up_is_what_the_ledger_rents_in_the_next_period(event):
    values = {"events": [event | {"period": 2, "foreseen": True}], "expansion.delay": 0}
    scenario = case("emergency/tiny", values | {"sites.departure_percent": 3})
    plan = macsim.run(scenario, "myopic", arrivals=[[120, 0]])
    called = to_call_up(scenario, first_period(plan, 120))
    assert [called.get(site, 0) for site in range(3)] == plan.ledger.rented[0, 1].tolist()


def test_do_now_calls_up_no_more_than_is_known_to_be_held():
    tents = {"site": "Island A", "emergency_places": 500, "period": 2}
    scenario = case("emergency/tiny", {"events": [tents]})
    decision = [Flows(0, 0, 0, 0), Flows(42, 0, 0, 0), Flows(18, 0, 0, 0)]
    assert in_brief(scenario, decision)[-1][0] == "Call up 48 emergency places"
    assert (
        "8 emergency places on Island B for period 2" in instructions(scenario, decision)[-1].text
    )


def test_a_decision_that_only_saves_rent_is_not_said_to_make_no_difference():
    plan = macsim.run(case("emergency/tiny", {"sites.emergency_places": 900}), futures=60)
    lines = [reason_line(plan.scenario, each) for each in reasons(plan, 60, Control())]
    assert any("more in emergency places" in line for line in lines)
    assert not any("without a place" in line for line in lines)
