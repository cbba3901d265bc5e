"""Euros beside people, what money buys, and the least sum that meets a target."""

import numpy as np
import pytest

import macsim
from macsim.engine.policy import Control
from macsim.reports.kit import input_words, words
from macsim.reports.money import money_charts
from macsim.reports.options import lever_charts, target_search
from macsim.reports.paper import method_tables
from macsim.reports.plan import spending
from macsim.reports.plan.cautions import cautions
from macsim.runs.solving import solve
from macsim.scenario.setup import Setup
from macsim.studies.goal_seek import Target, seek
from macsim.studies.levers import SPENDING_LIMIT, rank_levers
from macsim.studies.money import curve, limits_tried, priced_weights
from macsim.studies.money.limits_tried import NO_LIMIT, LimitsTried, under_limit
from tests.networks import case

PRICES = {"prices.island_place": 20_000, "prices.mainland_place": 8_000, "prices.transfer": 50}
FREE = Setup(case("tiny"), 60)
PRICED = FREE.changed(PRICES)


def plan(setup, method="adp"):
    return solve(setup, method, Control())


def outcomes(extra, spent=0):
    return {"extra_migrants": np.full(40, extra), "spending_euros": np.full(40, spent)}


def test_building_and_fares_stand_apart_and_add_up():
    limit = plan(PRICED).estimate("building_euros").mean / 2
    run = plan(under_limit(PRICED, limit))
    ledger, summary = macsim.ledger_table(run), macsim.summary(run)
    mainland = next(site.name for site in run.scenario.sites if site.mainland)
    building = (ledger["ordered"] * np.where(ledger["site"] == mainland, 8_000, 20_000)).sum() / 60
    fares = 50 * ledger["transferred"].sum() / 60
    means = [summary[f"{part}_euros"]["mean"] for part in ("building", "fares", "spending")]
    assert means == pytest.approx([building, fares, building + fares])
    assert 0 < building <= limit
    said = spending.money(run, plan(run.setup, "threshold"))
    assert f"{words.euros(summary['building_euros']['median'])} on building" in said
    assert "Only building counts" in said
    assert "prices don't change" not in said
    assert "building_euros" not in plan(FREE.changed({"prices.transfer": 5})).outcomes


def test_a_limit_is_told_in_millions_and_cautioned_when_it_buys_nothing():
    assert input_words.setting(PRICED.scenario, SPENDING_LIMIT, 50e6) == "€50 million"
    unit = 8_000 * PRICED.scenario.expansion.unit
    for limit, cautioned in ((unit - 1, True), (unit, False)):
        assert ("spending limit" in str(cautions(under_limit(PRICED, limit)))) == cautioned


def test_euros_follow_the_released_columns():
    vary = {"costs.alpha2": [1, 9]}
    free, priced = (macsim.sweep(each.scenario, vary, futures=60) for each in (FREE, PRICED))
    assert list(priced)[: free.shape[1]] == list(free)
    spent = plan(PRICED.changed({"costs.alpha2": 9})).estimate("spending_euros").mean
    assert priced["spending_euros_mean"][1] == spent
    runs = {method: plan(PRICED, method) for method in ("adp", "threshold", "myopic")}
    rule = runs["threshold"].estimate("spending_euros").mean
    assert method_tables.methods_table(runs)["spending_euros_mean"][1] == rule


def test_each_lever_has_its_change_in_spending():
    data = lever_charts.tornado(PRICED.scenario, rank_levers(PRICED, Control())).data
    for row in data[data["lever"] == "costs.alpha2"].to_dict("records"):
        moved = plan(PRICED.changed({"costs.alpha2": row["value"]}))
        change = moved.outcomes["spending_euros"] - plan(PRICED).outcomes["spending_euros"]
        assert row["spending_euros_change_mean"] == pytest.approx(change.mean())


@pytest.mark.parametrize("most", [0, 0.4, 79, 80, 135.1e6, 1e12])
def test_round_sums_span_the_spending_in_few_steps(most):
    candidates = limits_tried.round_sums(most)
    assert candidates[0] == 0
    assert len(candidates) <= 80
    assert sum(candidate >= most for candidate in candidates) == 1


def test_money_stops_helping_only_where_no_higher_limit_does_worse():
    extra = {0: 900, 1: 100, 2: 150, 3: 100.5, 4: 99, NO_LIMIT: 100}
    assert curve.enough(LimitsTried(PRICED, [], {x: outcomes(y) for x, y in extra.items()})) == 3


def limits_with(extra):
    return LimitsTried(PRICED, [], {limit: {"extra_migrants": x} for limit, x in extra.items()})


def test_weak_evidence_does_not_show_that_money_stops_helping():
    noisy = np.random.default_rng(0).exponential(1000, 200)
    extra = {0: 9 * noisy, 1e6: noisy[::-1], NO_LIMIT: noisy}
    assert money_charts.where_it_stops(limits_with(extra)).startswith("The evidence is too weak")
    said = money_charts.where_it_stops(limits_with(extra | {2e6: noisy}))
    assert "stops helping at about €2 million" in said
    assert said.endswith("too weak to say whether €1 million would do.")


def test_money_that_helps_only_bad_futures_is_insurance():
    def futures(usual, bad):
        return np.array([usual, usual, usual, usual, bad] * 40)

    extra = {0: futures(900, 9000), 1e6: futures(100, 7000), NO_LIMIT: futures(100, 2000)}
    assert money_charts.insurance_sentence(limits_with(extra)) == (
        "Money beyond €1 million is insurance: it buys next to nothing in the middle future, but "
        "the 1-in-10 case falls from 7,000 to 2,000 person-periods."
    )
    for other in (futures(300, 7000), futures(100, 2000)):
        assert money_charts.insurance_sentence(limits_with(extra | {1e6: other})) is None
    # The middle future gains 48, which is much of its 65 but nothing beside the bad case's gain.
    calm = limits_with({0: futures(65, 49_000), NO_LIMIT: futures(17, 15_000)})
    assert money_charts.insurance_sentence(calm).startswith("Money for building is insurance")


def test_the_curve_runs_from_nothing_to_unhindered_through_today():
    today = under_limit(PRICED, 1_234_567)
    tried = curve.what_money_buys(today, Control())
    table = money_charts.curve_chart(tried).data.set_index(SPENDING_LIMIT)
    assert table["added_capacity_mean"][0] == 0
    assert table["cost_mean"][1_234_567] == plan(today).estimate("cost").mean
    assert table["cost_mean"].iloc[-1] == plan(PRICED).estimate("cost").mean
    assert table.index.max() >= plan(PRICED).outcomes["building_euros"].max()
    assert "stops helping" in money_charts.where_it_stops(tried)
    # No limit, today's, six spread out and two more.
    assert len(tried.limits) <= 10


def test_the_next_sum_above_todays_says_what_it_buys():
    extra = {0: 900, 5e6: 200, 6e6: 150, 9e6: 100, NO_LIMIT: 100}
    tried = LimitsTried(under_limit(PRICED, 5e6), [], {x: outcomes(y) for x, y in extra.items()})
    assert money_charts.curve_sentence(tried) == (
        "Suppose that you go from your €5 million to €6 million. Overcrowding goes from 200 to 150 "
        "person-periods in the middle future, and from 200 to 150 in the 1-in-10 case."
    )


@pytest.mark.parametrize(("limit", "said"), [(1.3e6, True), (1e6, False), (1e9, False)])
def test_money_left_over_is_explained_only_if_it_is_short_of_a_unit(limit, said):
    dear = PRICED.changed({"prices.mainland_place": 20_000, "sites.Island A.population": 600})
    run = plan(under_limit(dear, limit))
    assert ("The €300,000 left won't buy" in spending.money(run, run)) == said
    assert ("left won't buy" in spending.money(run, run)) == said


@pytest.mark.parametrize("today", [NO_LIMIT, 0, 1e9])
def test_the_least_sum_meets_the_target_and_one_step_less_does_not(today):
    def reached(limit):
        # Of 60 futures, the 59th is the upper end of the interval for 9 in 10.
        return np.sort(plan(under_limit(PRICED, limit)).outcomes["extra_migrants"])[58]

    target = Target("extra_migrants", (reached(0) + reached(NO_LIMIT)) / 2, 0.9)
    search = seek(under_limit(PRICED, today), SPENDING_LIMIT, target, Control())
    step = limits_tried.sums_to_try(PRICED, Control())[1]
    assert reached(search.best) <= target.most < reached(search.best - step)
    least = input_words.setting(PRICED.scenario, SPENDING_LIMIT, search.best)
    assert f"this target is {least}." in target_search.search_sentence(PRICED.scenario, search)


@pytest.mark.parametrize(
    ("most", "said"), [(-1, "None of the values tried"), (1e9, "needs no money")]
)
def test_targets_that_money_does_not_decide(most, said):
    target = Target("peak_extra", most, 0.9)
    search = seek(PRICED, SPENDING_LIMIT, target, Control())
    assert said in target_search.search_sentence(PRICED.scenario, search)
    assert len(target_search.search_chart(PRICED.scenario, search).data) == len(search.tried)


def test_weights_follow_the_prices():
    now, costs = PRICED.scenario.costs, priced_weights.priced_weights(PRICED)[2].scenario.costs
    assert (costs.alpha1, costs.mainland_ratio) == (400, 0.4)
    assert costs.alpha2 / costs.alpha1 == pytest.approx(now.alpha2 / now.alpha1, rel=0.005)
    for fare in (None, 0, 1e-6):
        assert not priced_weights.priced_weights(PRICED.changed({"prices.transfer": fare}))


def test_cheaper_weights_must_shelter_as_many_for_clearly_less():
    tried = {"crowded": outcomes(110, 10), "slight": outcomes(90, 98)}
    assert priced_weights.Reweighed(outcomes(100, 100), tried).cheaper is None
    tried |= {"good": outcomes(90, 80), "best": outcomes(100, 70)}
    assert priced_weights.Reweighed(outcomes(100, 100), tried).cheaper == "best"


def test_cheaper_weights_are_not_offered_on_weak_evidence():
    noisy = outcomes(100, 70) | {"extra_migrants": np.repeat([20, 190], 20)}
    result = priced_weights.Reweighed(outcomes(100, 100), {"noisy": noisy})
    assert result.cheaper is None
    assert "too weak" in money_charts.weights_sentence(result)
