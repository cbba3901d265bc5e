"""Each sentence is parsed, and checked against the table or chart that stands beside it."""

import re

import numpy as np
import pytest

from macsim.engine.policy import Control
from macsim.reports.money import money_charts
from macsim.reports.options import (
    comparison,
    lever_charts,
    sweep_charts,
    target_search,
)
from macsim.reports.paper import experiment_charts, method_tables
from macsim.reports.plan import rival
from macsim.reports.shocks import ranking
from macsim.reports.why import binding_limits
from macsim.runs.run import MEASURES
from macsim.runs.solving import solve
from macsim.scenario.setup import Setup
from macsim.studies.experiments import run_experiments
from macsim.studies.goal_seek import Target, seek
from macsim.studies.levers import rank_levers
from macsim.studies.money.curve import what_money_buys
from macsim.studies.stress import stress_test
from macsim.studies.sweeps import Swept
from macsim.studies.why.lifted_limits import lift_limits
from tests.networks import case

PRICES = {"prices.island_place": 200, "prices.mainland_place": 80}
SETUP = Setup(case("tiny", PRICES), 200)
NUMBER = r"\d(?:[\d,]*\d)?(?:\.\d+)?"


def plan(values=None, method="adp"):
    return solve(SETUP.changed(values or {}), method, Control())


def number(text):
    return float(re.search(NUMBER, text)[0].replace(",", ""))


def quoted(sentence):
    """Each "from A to B" in it. There must be one."""
    pattern = rf"(?:goes|falls|rises|only) from €?({NUMBER}) to €?({NUMBER})"
    found = [tuple(map(number, pair)) for pair in re.findall(pattern, sentence)]
    assert found, sentence
    return found


def labels(chart, axis=None):
    traces = [x for x in chart.figure.data if axis is None or (x.xaxis or "x") == axis]
    return {number(text) for trace in traces for text in trace.text or () if text}


def check_pairs(sentence, base, changed):
    """Cells of one statistic give the sentence's pairs, and each cell's own percentage."""
    pairs = [(number(old), number(new)) for old, new in zip(base, changed, strict=True)]
    assert set(quoted(sentence)) <= set(pairs)
    for (old, new), cell in zip(pairs, changed, strict=True):
        if said := re.search(r"\n([+−])([\d.]+)%", cell):
            share = float(said[2]) * (1 if said[1] == "+" else -1)
            assert share == pytest.approx(100 * (new / old - 1), abs=1)


def made_up(extra):
    return dict.fromkeys(MEASURES, np.asarray(extra))


def test_compare_quotes_its_table_and_labels_each_lines_peak():
    runs = {"A": plan(), "B": plan({"transfers.boat_capacity": 0, "expansion.delay": 3})}
    _, base, changed = zip(*comparison.outcome_grid(runs).rows, strict=True)
    check_pairs(comparison.verdict(runs), base[:2], changed[:2])
    extra = runs["B"].without_place.sum(axis=1)
    assert [*map(number, changed[:2])] == pytest.approx(np.percentile(extra, [50, 90]), rel=0.005)
    assert "Worst point" not in str(comparison.outcome_grid(runs))
    notes = comparison.overlay(runs).figure.layout.annotations
    for axis, percentile in (("x", 50), ("x2", 90)):
        peaks = [np.percentile(x.without_place, percentile, axis=0).max() for x in runs.values()]
        shown = [number(note.text) for note in notes if note.xref == axis]
        assert shown == pytest.approx(sorted(peaks), rel=0.005, abs=0.5)


def test_a_few_severe_futures_move_neither_case():
    runs = {"A": plan(), "B": plan()}
    runs["A"].outcomes["extra_migrants"] = np.array([100] * 200)
    runs["B"].outcomes["extra_migrants"] = np.array(([100] * 49 + [10_100]) * 4)
    assert "about the same, in the middle future and" in comparison.verdict(runs)
    assert [*map(number, comparison.outcome_grid(runs).rows[-1][1:])] == [100, 300]


def test_the_limits_and_the_stress_test_quote_their_tables():
    run = plan({"expansion.delay": 3})
    lifts = lift_limits(run, Control())
    said = binding_limits.findings(run, lifts)[0].effect
    base, row, *_ = binding_limits.limits_grid(run, lifts).rows
    check_pairs(said, base[2:5], row[2:5])

    stress = stress_test(SETUP, Control())
    said = ranking.weakest_point(stress)
    base, worst, *_ = ranking.stress_grid(SETUP.scenario, stress).rows
    assert said.startswith(f"The weakest point is “{worst[0]}”")
    check_pairs(said, base[1:3], worst[1:3])
    assert set(np.ravel(quoted(said))) <= labels(ranking.stress_chart(stress))


def test_the_ranking_quotes_its_bars():
    swings = rank_levers(SETUP, Control())
    figure = lever_charts.tornado(SETUP.scenario, swings).figure
    assert {trace.xaxis for trace in figure.data} == {"x", "x2"}
    left = [trace for trace in figure.data if trace.xaxis == "x"]
    bars = [x for trace in left if trace.type == "bar" for x in trace.x]
    texts = " ".join(text for trace in left for text in trace.text or ())
    pairs = quoted(lever_charts.tornado_sentence(SETUP.scenario, swings))
    assert [new - old for old, new in pairs] == pytest.approx([min(bars), max(bars)])
    for old, new in pairs:
        assert number(figure.layout.xaxis.title.text) == old
        assert new in map(number, re.findall("<b>(.*?)</b>", texts))
        on_a_phone = lever_charts.tornado_grid(SETUP.scenario, swings).rows
        assert new in [number(middle) for _, middle, _ in on_a_phone]


def test_a_sweep_sees_a_steady_fall_under_a_wide_spread():
    spread = np.random.default_rng(0).permutation(np.linspace(0, 160_000, 201))
    falling = [made_up(spread + extra) for extra in (17_000, 9_000, 2_000)]
    swept = Swept("costs.alpha2", (10, 20, 30), falling)
    assert sweep_charts.sweep_sentence(SETUP.scenario, swept) == (
        "In the middle future, overcrowding goes from 97,000 person-periods at 10 to 82,000 at 30. "
        "In the 1-in-10 case, it goes from 161,000 at 10 to 146,000 at 30."
    )
    chart = sweep_charts.sweep_chart(SETUP.scenario, swept)
    assert (labels(chart, "x"), labels(chart, "x2")) == ({97_000, 82_000}, {161_000, 146_000})
    level = swept._replace(outcomes=[made_up(spread), made_up(spread[::-1] + 100)], values=(1, 2))
    assert sweep_charts.sweep_sentence(SETUP.scenario, level).count("about the same") == 2


def test_what_money_buys_quotes_its_curves():
    tried = what_money_buys(SETUP, Control())
    chart = money_charts.curve_chart(tried)
    for pair in quoted(money_charts.curve_sentence(tried)):
        assert any(set(pair) <= labels(chart, axis) for axis in ("x", "x2"))


def test_the_search_quotes_its_curve():
    target = Target("extra_migrants", 0, 0.9)
    target = target._replace(most=target.reached(plan().outcomes).value - 1)
    search = seek(SETUP, "expansion.delay", target, Control())
    said = re.search(f"within ({NUMBER})", target_search.search_sentence(SETUP.scenario, search))
    assert number(said[1]) in labels(target_search.search_chart(SETUP.scenario, search))


@pytest.mark.parametrize("name", ["weights", "delay"])
def test_the_papers_figures_quote_their_points(name):
    (result,) = run_experiments(SETUP, [name], Control())
    figures = set(np.ravel(quoted(experiment_charts.experiment_sentence(result))))
    assert figures <= labels(experiment_charts.experiment_chart(result))


@pytest.mark.parametrize(("ours", "is_little"), [(960, True), (700, False)])
def test_a_gain_on_the_rule_is_called_little_only_if_it_is(ours, is_little):
    runs = {method: plan(method=method) for method in ("adp", "threshold", "myopic")}
    for run, score in zip(runs.values(), (ours, 1000, 2000), strict=True):
        run.outcomes["cost"] = np.full(200, score)
    said, gain = rival.against_rule(runs["adp"], runs["threshold"]), (1000 - ours) // 10
    assert f"scores {ours} and a simple standing rule 1,000, so the plan is {gain}% better" in said
    assert ("gains little" in said) == is_little
    assert method_tables.methods_grid(runs).rows[0][2] == f"−{gain}%"
    bounds = np.full(200, 500.0)
    assert quoted(method_tables.bound_sentence(runs["adp"], bounds)) == [(ours, 500)]
    assert labels(method_tables.bound_chart(runs, bounds)) == {ours, 1000, 2000, 500}
