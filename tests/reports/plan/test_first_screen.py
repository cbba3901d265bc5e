"""The headline, the main chart and the cards, each against the others."""

import re

import numpy as np
import pytest

import macsim
from macsim.language import choice
from macsim.reports.kit.words import about
from macsim.reports.plan import sentences
from macsim.reports.plan.cards import cards
from macsim.reports.plan.crowding import plan_against_rule
from macsim.reports.plan.headline import headline
from macsim.reports.plan.main_chart import axis_tops, main_chart
from macsim.reports.plan.plan_charts import action_frequency, residents_and_places
from macsim.reports.plan.settings_changed import settings_changed
from macsim.reports.plan.site_map import site_map
from macsim.scenario.setup import Setup
from tests.networks import case

FROZEN = {"expansion.budget": 0, "transfers.boat_capacity": 0}
EMPTY = case("tiny", FROZEN | {"sites.population": 0, "sites.capacity": 150})


def surge(people, futures=21, of=21):
    totals = [[people, 0]] * futures + [[0, 0]] * (of - futures)
    return macsim.run(EMPTY, "myopic", arrivals=totals)


def number(text):
    digits = re.search(r"[\d,.]+", text)[0].replace(",", "")
    return float(digits) * (1e6 if text.rstrip().endswith(("m", "million")) else 1)


@pytest.mark.parametrize(
    ("surges", "said"),
    [
        (11, "Crowding is highest as the plan ends, at about 700 people without a place."),
        (5, "most futures have a place for everyone. In period 2, 1 future in 10 has over 700"),
        (1, "On every date, at least 9 futures in 10 have a place for everyone."),
        (0, "in every future"),
    ],
)
def test_the_headline_by_hand(surges, said):
    assert said in headline(surge(1000, surges))


def test_the_headline_gives_each_lines_highest_point_and_the_chart_labels_it():
    plan = macsim.run(macsim.load_scenario("aegean-2023-drift"), "myopic", futures=200)
    said = re.findall(r"(?:about|over) ([\d,]+)", headline(plan))
    figure = main_chart(plan).figure
    by_date = macsim.ledger_table(plan).groupby(["period", "future"])["extra"].sum()
    assert said == [about(by_date.groupby("period").quantile(x).round().max()) for x in (0.5, 0.9)]
    assert said == [about(max(line.y)) for line in figure.data]
    assert {f"<b>{each}</b>" for each in said} <= {note.text for note in figure.layout.annotations}


def test_an_axis_stays_until_a_line_would_leave_it():
    base = surge(1000)
    opening = axis_tops(base)
    assert opening == (1000, 1000)
    for people in (400, 1250):
        assert axis_tops(surge(people), base, opening) == opening
    grown = axis_tops(surge(9000), base, opening)
    assert min(grown) > 8700
    assert axis_tops(surge(1250), base, grown) == grown
    assert axis_tops(base, None, grown) == opening


def test_each_cards_change_is_its_figure_less_the_one_it_was():
    scenario = macsim.load_scenario("aegean-2023")
    base, plan = (
        macsim.run(macsim.change(scenario, {"expansion.unit": unit}), "myopic")
        for unit in (350, 100)
    )
    for card, old in zip(cards(plan, base), cards(base), strict=True):
        change, was = card.change.split(" from ")
        gap = number(card.figure) - number(was)
        assert (was, change[0], card.arrow) == (old.figure, *("+▲" if gap > 0 else "−▼"))
        if change.endswith("%"):
            assert number(change) == pytest.approx(100 * abs(gap) / number(was), abs=0.5)
        else:
            assert number(change) == pytest.approx(abs(gap), rel=0.005)
    assert {card.change for card in cards(base, base)} == {"about the same"}


def test_the_average_has_its_interval():
    said = sentences.average_extra_migrants(surge(1000, 200, 400))
    # Half the futures have 700 and half none: the mean's standard error is 350 / 20.
    assert said == "350 person-periods (95% interval 316 to 384)"


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"expansion.delay": 2}, "Building delay 3 → 6 weeks"),
        ({"periods": 5}, "18 → 12 weeks"),
        ({"expansion.total_budget": 500}, "none → 500 places"),
        ({"sites.departure_percent": 5}, "Departures 0% → 5%"),
        ({"sites.Island A.capacity": 250}, "Island A: Places 200 → 250 places"),
        ({"events": [{"name": "Storm", "period": 2, "boat_capacity": 0}]}, "Event added: Storm"),
        ({"arrivals.levels": [5, 500]}, "Other arrivals"),
        ({"costs.alpha1": 4, "costs.alpha2": 9, "look_beyond": 2}, "and 1 more"),
        ({"name": "Another"}, "Nothing that affects the plan"),
    ],
)
def test_one_line_says_which_settings_differ(values, said):
    base = Setup(case("tiny"))
    assert settings_changed(base, base.changed(values)).endswith(said)


def test_a_baseline_with_other_dates_keeps_them():
    early, late, undated = (
        macsim.run(case("tiny", {"start": start}), "myopic", futures=3)
        for start in ("2024-01-01", "2024-03-04", None)
    )
    assert str(main_chart(late, early).figure.data[0].x[0]) == "2024-01-01"
    grey, own, *_ = main_chart(late, undated).figure.data
    assert grey.x == own.x


def test_a_full_site_without_coordinates_is_on_the_map():
    values = {"sites.Samos.latitude": None, "sites.Samos.longitude": None}
    values |= {"sites.Samos.capacity": 1000, "sites.Samos.population": 1500}
    plan = macsim.run(macsim.change(macsim.load_scenario(), values), "myopic", futures=3)
    labels = np.concatenate([trace.text for trace in site_map(plan, 1).figure.data if trace.text])
    assert "<b>Samos</b> 150% full" in labels


def test_a_charts_data_is_the_same_in_every_language():
    plan = macsim.run(macsim.load_scenario(), "myopic", futures=3)

    def data():
        charts = [main_chart(plan, plan), plan_against_rule(plan, plan), site_map(plan, 1)]
        charts += [residents_and_places(plan), action_frequency(plan)]
        return [chart.data.to_csv() for chart in charts]

    english = data()
    with choice.using("el"):
        assert data() == english
