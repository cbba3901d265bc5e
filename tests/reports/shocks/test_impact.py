"""Sentences about events, on networks simple enough to follow by hand."""

import datetime as dt

import pytest

from macsim.engine.policy import Control
from macsim.reports.kit import event_words
from macsim.reports.shocks import impact
from macsim.scenario.schema.events import episodes
from macsim.scenario.setup import Setup
from macsim.studies import what_if
from tests.networks import case

QUIET = {"arrivals.levels": [0], "arrivals.probabilities": [1], "transfers.max_steps": 0}
QUIET |= {"sites.Island A.population": 200, "start": dt.date(2024, 1, 1)}
FIRE = {"period": 4, "site": "Island A", "places_lost": 100}


def study(question, *events, **values):
    scenario = case("tiny", QUIET | values | {"events": list(events)})
    return question(Setup(scenario, 10), Control())


def test_a_fire_is_told_in_people_places_dates_and_euros():
    pair = study(what_if.impact, FIRE, **{"prices.island_place": 1000})
    assert (
        impact.headline(pair) == "Around 4 March 2024, about 100 more people are without a place."
    )
    where, how_long, cost, worst = impact.details(pair)
    assert where == "Where: Island A."
    assert "100 people without a place, against 0." in worst
    assert (
        "6 weeks from 4 March 2024. Things are mostly back to normal by 15 April 2024" in how_long
    )
    assert "spends €100,000 more" in cost
    assert "orders 100 more places" in cost
    data = impact.gap_chart(pair, "events", ["With", "Without"]).data
    assert data["difference_median"].tolist() == [0, 0, 0, 100, 100, 0]


def test_what_never_heals_and_what_never_hurts_are_said_so():
    lasting = study(what_if.impact, FIRE, **{"expansion.budget": 0})
    assert "not back to normal" in impact.details(lasting)[1]
    harmless = study(what_if.impact, {"period": 2, "boat_capacity": 0})
    assert "changes nothing" in impact.headline(harmless)
    assert len(impact.details(harmless)) == 1


def test_a_helpful_event_means_fewer():
    crowded = {"expansion.budget": 0, "sites.Island A.population": 260}
    pair = study(what_if.impact, {"period": 2, "departure_percent": 50}, **crowded)
    assert "12 February 2024, about 60 fewer people" in impact.headline(pair)
    assert impact.details(pair)[1].endswith("still helping at the end of the plan.")
    varied = crowded | {"arrivals.levels": [0, 90], "arrivals.probabilities": [0.5, 0.5]}
    pair = study(what_if.impact, {"period": 2, "departure_percent": 50}, **varied)
    assert impact.headline(pair).endswith(" fewer.")


def test_a_warning_is_worth_the_places_built_in_time():
    pair = study(what_if.warning, FIRE | {"period": 3})
    assert "lowers overcrowding by 100%" in impact.worth_of_warning(pair)
    assert "scores 75% better" in impact.worth_of_warning(pair)
    assert impact.done_differently(pair, Control()) == ["Order 100 places on Island A, not 0."]
    useless = study(what_if.warning, FIRE, **{"expansion.budget": 0})
    assert "worth little" in impact.worth_of_warning(useless)
    assert impact.done_differently(useless, Control())[0].startswith("Nothing.")


@pytest.mark.parametrize(
    ("event", "said"),
    [
        (
            {"arrivals_factor": 2, "periods": 4},
            "Arrivals double, from 22 January 2024, for 12 weeks.",
        ),
        ({"arrivals_factor": 0.7, "site": "Island B"}, "Arrivals at Island B fall by 30%, from"),
        ({"boat_capacity": 0, "budget": 50}, "No boats sail and 50 places may be ordered a period"),
        ({"departure_percent": 1.5}, "1.5% of residents leave each period (usually 0%), from"),
        (
            FIRE | {"foreseen": True},
            "loses 100 places, from 4 March 2024, for good. The plan knows",
        ),
    ],
)
def test_an_event_in_words(event, said):
    scenario = case("tiny", QUIET | {"events": [{"period": 2} | event]})
    assert said in event_words.in_full(scenario, *episodes(scenario.events))
