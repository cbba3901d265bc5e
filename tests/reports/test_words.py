import numpy as np
import pytest

import macsim
from macsim.engine.policy import Control
from macsim.reports.kit import input_words, words
from macsim.reports.kit.differences import difference
from macsim.reports.options import comparison
from macsim.reports.plan import rival
from macsim.reports.plan.brief import in_brief
from macsim.reports.plan.cautions import cautions
from macsim.reports.plan.instructions import (
    instructions,
)
from macsim.scenario.editing import change
from macsim.scenario.setup import Setup
from macsim.studies.this_period import Flows, decide_at_each_level
from tests.networks import case


@pytest.mark.parametrize(
    ("value", "said"),
    [
        (0, "0"),
        (-0.01, "0"),
        (7.46, "7.5"),
        (86.4, "86"),
        (12_449, "12,400"),
        (-999_700, "−1 million"),
        (1_863_390, "1.86 million"),
    ],
)
def test_numbers_are_rounded_as_a_person_would(value, said):
    assert words.about(value) == said


def test_a_share_is_never_rounded_to_all_or_none():
    shares = [words.percent(share) for share in (0, 0.0001, 0.0074, 0.5, 0.999, 1)]
    assert shares == ["0%", "under 0.1%", "0.7%", "50%", "over 99%", "100%"]


def test_instructions_give_the_day_that_places_open():
    scenario, nothing = macsim.load_scenario(), Flows(0, 0, 0, 0)
    decision = [nothing, Flows(9, 0, 1, 0), nothing, Flows(9, 700, 0, 0), nothing, nothing]
    assert [each.text for each in instructions(scenario, decision)] == [
        "Order 700 places on Samos for €10 million; they open on 27 November 2023.",
        "Move 1 person from Lesvos to Mainland.",
    ]
    assert [each.text for each in instructions(scenario, [nothing] * 6)] == [
        "Order no places.",
        "Move nobody.",
    ]


def test_orders_are_priced_only_if_every_one_has_a_price():
    decision = [Flows(0, 50, 0, 0), Flows(0, 100, 0, 0), Flows(0, 0, 0, 0)]
    both = case("tiny", {"prices.mainland_place": 1000, "prices.island_place": 3000})
    assert in_brief(both, decision)[0][0] == "Order 150 places for €350,000"
    assert (
        in_brief(case("tiny", {"prices.island_place": 3000}), decision)[0][0] == "Order 150 places"
    )


@pytest.mark.parametrize(
    ("values", "caution"),
    [
        ({"expansion.unit": 101}, "one unit of 101 places is more than the budget of 100"),
        ({"expansion.total_budget": 49}, "more than the total budget of 49"),
        ({"expansion.delay": 5}, "nothing opens before the plan ends"),
        ({"transfers.boat_capacity": 43}, "from Island A at the start"),
        ({"transfers.boat_capacity": 17}, "from any island at the start"),
        ({"transfers.step_percent": 0}, "Nobody can be moved"),
    ],
)
def test_a_lever_that_is_switched_off_is_named(values, caution):
    (said,) = cautions(Setup(case("tiny", values)))
    assert caution in said


def test_levers_that_just_work_get_no_caution():
    values = {"expansion.unit": 100, "expansion.delay": 4, "transfers.boat_capacity": 44}
    assert cautions(Setup(case("tiny", values))) == []


@pytest.mark.parametrize(
    ("tuned", "said"),
    [
        ({"build_at": 0.8, "move_at": 1.0}, "Order when a site is 80% full. Move"),
        ({"build_at": 0.8, "move_at": 1.0}, "when an island is full."),
        ({"build_at": 1.25, "move_at": 0.5}, "a site has 25% more people than places"),
        (
            {"move_at": 0.0},
            "Never order places. Move people whenever there is room",
        ),
    ],
)
def test_the_standing_rule_is_spelled_out(tuned, said):
    assert said in rival.standing_rule(tuned)


def test_the_rival_sentence_counts_the_futures_won():
    plan, rule = (macsim.run(case("tiny"), name, futures=50) for name in ("adp", "threshold"))
    ours, theirs = plan.outcomes["cost"], rule.outcomes["cost"]
    said = rival.against_rule(plan, rule)
    shown = [float(f"{scores.mean():.3g}") for scores in (ours, theirs)]
    assert f"{1 - shown[0] / shown[1]:.0%} better" in said
    assert "uneven" not in said
    assert f"beats the rule in {(ours < theirs).mean():.0%} of futures" in said
    assert "worse" in rival.against_rule(rule, plan)
    assert "about the same" in rival.against_rule(plan, plan)


@pytest.mark.parametrize(
    ("timing", "is_uneven"),
    [({"period": 3}, True), ({"period": 1}, False), ({"period": 3, "foreseen": True}, False)],
)
def test_the_verdict_says_when_only_the_plan_can_adapt(timing, is_uneven):
    scenario = case("tiny", {"events": [timing | {"arrivals_factor": 2}]})
    plan, rule = (macsim.run(scenario, name, futures=20) for name in ("adp", "threshold"))
    assert ("The contest is uneven" in rival.against_rule(plan, rule)) == is_uneven


def test_a_paired_difference_sees_through_shared_noise():
    noise = np.random.default_rng(0).normal(1000, 300, 200)
    steady = difference({"cost": noise - 10}, {"cost": noise}, "cost")
    shuffled = difference({"cost": noise[::-1] - 10}, {"cost": noise}, "cost")
    assert (steady.change.mean, steady.change.margin) == pytest.approx((-10, 0))
    assert not shuffled.is_clear


def test_a_comparison_lists_only_the_inputs_that_differ():
    other = {"name": "Other", "expansion.delay": 2, "sites.Island B.capacity": 150}
    runs = {
        name: macsim.run(case("tiny", values), futures=9)
        for name, values in [("A", {}), ("B", other)]
    }
    assert comparison.differing_inputs(runs).rows == [
        ["Building delay", "3 weeks", "6 weeks"],
        ["Island B: Places", "100 places", "150 places"],
    ]
    assert "cost" not in set(comparison.comparison_table(runs)["measure"])


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"start": "2024-04-01"}, "start dates (4 March 2024, 1 April 2024)."),
        ({"start": None}, "start dates (4 March 2024, no date)."),
        ({"periods": 5}, "horizons (18 weeks, 12 weeks)."),
        ({"periods": 4, "weeks_per_period": 6}, "period lengths (3 weeks, 6 weeks)."),
        (
            {"weeks_per_period": 1},
            "horizons (18 weeks, 6 weeks). These scenarios have different period lengths "
            "(3 weeks, 1 week).",
        ),
    ],
)
def test_a_comparison_names_what_differs_in_time(values, named):
    base = case("tiny", {"start": "2024-03-04"})
    scenarios = {"A": base, "B": change(base, values), "C": change(base, {"expansion.delay": 2})}
    runs = {name: macsim.run(each, "myopic", futures=2) for name, each in scenarios.items()}
    assert f"have different {named}" in comparison.caution(runs)
    assert comparison.caution({name: runs[name] for name in "AC"}) is None


def test_there_is_a_decision_at_every_level_even_if_one_was_never_drawn():
    frozen = {"expansion.budget": 0, "transfers.boat_capacity": 0}
    by_level = decide_at_each_level(macsim.run(case("tiny", frozen), futures=1), Control())
    assert [sum(flows.arrivals for flows in each) for each in by_level.values()] == [*by_level]
    assert len(by_level) == 2


def test_a_share_is_rounded():
    assert input_words.setting(case("tiny"), "sites.share", 1 / 12) == "8.333%"
