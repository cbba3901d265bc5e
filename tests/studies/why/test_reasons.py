"""Reasons on networks simple enough to follow by hand."""

import datetime as dt

import numpy as np
import pytest

import macsim
from macsim.engine.model import build_model
from macsim.engine.policy import Control
from macsim.reports.plan.instructions import instructions
from macsim.reports.why import decisions
from macsim.studies.this_period import decide_now
from macsim.studies.why.reasons import Reason, effect_of, reasons
from tests.networks import case

# Nobody comes. Island A is 100 places short, and Island B 20.
STILL = {"arrivals.levels": [0], "arrivals.probabilities": [1], "start": dt.date(2024, 1, 1)}
STILL |= {"sites.Island A.population": 300, "sites.Island B.population": 120}
NO_BOATS = {"transfers.max_steps": 0}
FIRE = {"period": 2, "site": "Island A", "places_lost": 30}


def lines(values):
    plan = macsim.run(case("tiny", STILL | values), futures=5)
    todo = instructions(plan.scenario, decide_now(plan, 0, Control()))
    found = reasons(plan, 0, Control())
    waiting = decisions.left_waiting(plan.scenario, found)
    return dict(decisions.explained(plan.scenario, todo, found) + waiting)


def test_an_order_is_worth_the_period_by_which_it_would_be_late():
    said = lines(NO_BOATS | {"expansion.max_units": 3})
    assert said["Order 100 places on Island A; they open on 12 February 2024."] == (
        "Otherwise 150% full. Waiting leaves 100 more without a place in February 2024."
    )
    # Island A is then locked with half its order, for a period after Island B's own would open.
    assert said["No order for Island B."].endswith(
        "No more may be ordered this period. Ordering 50 places here and not on Island A leaves "
        "50 more without a place in March 2024."
    )
    assert said["Move nobody."] == ""


def test_a_transfer_is_worth_the_people_it_houses():
    said = lines({"expansion.budget": 0})
    assert said["Move 60 people from Island A to Mainland."].startswith(
        "Otherwise 150% full. Waiting leaves 60"
    )
    assert said["No order for Island B."].endswith("The budget allows no order.")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"sites.Island B.max_capacity": 120}, "past its ceiling"),
        ({"sites.Island B.delay": 5}, "before the plan ends"),
        ({"sites.Island B.pending_places": 5, "sites.Island B.pending_opens": 3}, "still building"),
        ({"costs.alpha1": 90}, "Ordering 50 places anyway leaves 20 fewer"),
    ],
)
def test_a_crowded_site_is_told_why_it_gets_nothing(values, words):
    assert words in lines(NO_BOATS | values)["No order for Island B."]


@pytest.mark.parametrize(("people", "score"), [([-9, 11], [5, 5]), ([9, 9], [-9, 11])])
def test_a_difference_within_error_is_a_close_call(people, score):
    effect = effect_of(np.array(people)[:, None], np.array(score))
    line = decisions.reason_line(case("tiny"), Reason("order", 1, 3, 90, 100, effect))
    assert "close call" in line
    assert "full" not in line


@pytest.mark.parametrize(
    ("idle", "residents", "said"),
    [
        (120, 48, "Insurance: it helps nobody in most futures. It is needed in 20%"),
        (120, 148, "Insurance: it helps nobody in most futures. It is needed in 20%"),
        (10, 48, "It is needed in 75% of futures"),
    ],
)
def test_an_order_is_told_by_the_futures_that_need_it(idle, residents, said):
    # Those that need it peak at 300, 700 and 5,000, each in another period.
    gap = np.array([[0, 0, 0]] * idle + [[300, 0, 0], [0, 700, 100], [0, 0, 5000]] * 10)
    reason = Reason("order", 1, 3, residents, 100, effect_of(gap, gap.sum(axis=1)))
    assert decisions.reason_line(case("tiny"), reason) == (
        f"{said}, where waiting typically leaves 700 more without a place."
    )


def test_an_order_needed_in_about_half_of_the_futures_is_not_said_to_help_nobody_in_most():
    gap = np.array([[0]] * 251 + [[300]] * 249)
    reason = Reason("order", 1, 3, 48, 100, effect_of(gap, gap.sum(axis=1)))
    assert decisions.reason_line(case("tiny"), reason).startswith("It is needed in 50% of futures")


def test_a_decision_at_its_cap_says_so():
    def line(start, values):
        return next(why for what, why in lines(values).items() if what.startswith(start))

    assert line("Order", NO_BOATS | {"expansion.max_units": 1}).endswith("No order may be larger.")
    steps = {"expansion.budget": 0, "transfers.step_percent": 5, "transfers.max_steps": 3}
    assert line("Move 45", steps).endswith("No larger share may leave.")
    assert "allowed" not in line("Move", steps | {"transfers.max_steps": 20})


def test_reasons_know_only_what_the_plan_knows_today():
    def found(*events):
        plan = macsim.run(case("tiny", STILL | {"events": list(events)}), futures=5)
        return reasons(plan, 0, Control())

    assert found(FIRE) == found()
    for known in ({"foreseen": True}, {"period": 1}):
        assert found(FIRE | known) != found()


PATTERNS = [
    {},
    {"arrivals.transitions": [[0.9, 0.1], [0.2, 0.8]]},
    {"arrivals.carry_over": 0.5, "events": [FIRE | {"foreseen": True}]},
]


@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_futures_after_a_first_total_are_the_plans_own(pattern):
    scenario = case("tiny", pattern)
    own = macsim.draw_arrivals(scenario, futures=50)
    alike = own[:, 0] == 60
    assert np.array_equal(
        build_model(scenario).forecast.draw_after(60, 50, 2021)[alike], own[alike]
    )
    assert alike.any()
