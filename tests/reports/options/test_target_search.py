"""A search claims no more than its intervals allow."""

from math import inf

import pytest

from macsim.reports.options import target_search
from macsim.runs.verdicts import Quantile
from macsim.studies.goal_seek import Search, Target
from tests.networks import case

TRIED = {2: Quantile(900, 800, 1000), 1: Quantile(700, 600, 850), 0: Quantile(690, 620, 800)}


def search_for(most, tried=TRIED):
    target = Target("peak_extra", most, 0.9)
    return Search("expansion.delay", target, 2, 2, tried, dict.fromkeys(tried, 0))


def said(search):
    parts = (target_search.search_sentence, target_search.how_sure)
    return " ".join(part(case("tiny"), search) for part in parts)


@pytest.mark.parametrize(
    ("most", "verdict", "interval"),
    [
        (599, "None of the values tried for “Building delay” meets this target.", "600 to 850"),
        (650, "It is too close to call whether “Building delay” can meet", "600 to 850"),
        (750, "It is too close to call", "600 to 850"),
        (800, "Lower “Building delay” from 6 weeks to 0 weeks.", "620 to 800"),
        (1000, "The plan meets this target already.", "800 to 1,000"),
    ],
)
def test_the_verdict_follows_the_intervals(most, verdict, interval):
    assert said(search_for(most)).startswith(verdict)
    assert f"95% interval is {interval}." in said(search_for(most))


def test_a_nearer_value_that_might_do_is_named():
    assert said(search_for(850)).endswith("With 6 weeks, it is too close to call.")


def test_too_few_futures_meet_no_target():
    search = search_for(99, {2: Quantile(5, 0, inf), 1: Quantile(4, 0, inf)})
    assert "too close to call" in said(search)
    assert "too few" in said(search)
    assert target_search.search_chart(case("tiny"), search).data["reached_ci_high"].isna().all()


def test_the_values_tried_are_listed():
    assert target_search.values_tried(case("tiny"), search_for(0)) == "Tried: 0, 3 and 6 weeks."
