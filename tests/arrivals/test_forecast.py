import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macsim.arrivals.forecast import Stream, build_forecast
from tests.networks import case

THREE_LEVELS = {"arrivals.levels": [10, 30, 100], "arrivals.probabilities": [0.5, 0.3, 0.2]}
TRANSITIONS = [[0.8, 0.2, 0], [0.1, 0.6, 0.3], [0, 0.5, 0.5]]


def forecast_of(values, periods=6):
    return build_forecast(case("tiny", values), periods)


def with_shares(*shares):
    empty = {"capacity": 0, "population": 0}
    islands = [{"name": str(n), "share": share} | empty for n, share in enumerate(shares)]
    return forecast_of({"sites": [{"name": "Mainland", "mainland": True} | empty, *islands]})


@pytest.mark.parametrize(
    ("shares", "total", "people"),
    [
        ((0.5, 0.3, 0.2), 9, [4, 3, 2]),
        ((0.25, 0.25, 0.25, 0.25), 6, [2, 2, 1, 1]),
        # The remainders tie at a half, though in floats 0.7 × 45 falls short of 31.5.
        ((0.7, 0.3), 45, [32, 13]),
        ((0.3, 0.7), 45, [14, 31]),
        ((0, 1), 7, [0, 7]),
        ((0.5, 0.5), 0, [0, 0]),
    ],
)
def test_totals_are_split_by_largest_remainder_with_ties_to_the_first(shares, total, people):
    assert with_shares(*shares).split(np.array([total])).tolist() == [[0, *people]]


@given(st.lists(st.integers(1, 1000), min_size=1, max_size=9), st.integers(0, 200_000_000))
def test_a_split_loses_nobody(weights, total):
    shares = np.array(weights) / sum(weights)
    people = with_shares(*shares.tolist()).split(np.array([total]))[0]
    assert (people[0], people.sum()) == (0, total)
    assert np.abs(people[1:] - shares * total).max() < 1.1


def test_a_season_rounds_halves_up():
    values = {"start": dt.date(2024, 1, 1), "arrivals.seasonality": [0.35] * 12}
    # 3.5, 10.5 and 31.5, the last of which floats put just below the half.
    forecast = forecast_of(THREE_LEVELS | values | {"arrivals.levels": [10, 30, 90]})
    assert forecast.totals[0].tolist() == [4, 11, 32]


@pytest.mark.parametrize(
    ("start", "weeks", "months"),
    [
        (dt.date(2024, 1, 21), 3, [1, 2, 3]),
        (dt.date(2024, 1, 22), 3, [2, 2, 3]),
        (dt.date(2023, 12, 21), 1, [12, 12, 1]),
    ],
)
def test_a_period_takes_the_month_of_its_middle(start, weeks, months):
    values = {"start": start, "weeks_per_period": weeks, "arrivals.seasonality": [*range(1, 13)]}
    assert (forecast_of(values, 3).totals[:, 0] // 10).tolist() == months


def test_a_total_counts_as_its_nearest_level_with_ties_to_the_lower():
    totals = np.array([0, 20, 21, 65, 66, 10**6])
    assert forecast_of(THREE_LEVELS).nearest_levels(0, totals).tolist() == [0, 0, 1, 1, 2, 2]


def test_a_total_is_divided_by_the_season_first():
    values = {"start": dt.date(2024, 1, 1), "arrivals.seasonality": [1.5] * 12}
    levels = forecast_of(THREE_LEVELS | values).nearest_levels(0, np.array([30, 31, 97, 98]))
    assert levels.tolist() == [0, 1, 1, 2]


def test_one_level_takes_every_total():
    forecast = forecast_of({"arrivals.levels": [50], "arrivals.probabilities": [1]})
    assert forecast.nearest_levels(0, np.array([0, 900])).tolist() == [0, 0]
    assert (forecast.draw_totals(5, 1, 6) == 50).all()


@pytest.mark.parametrize(("current", "first"), [(None, [0.5, 0.3, 0.2]), (3, TRANSITIONS[2])])
def test_levels_follow_the_chain(current, first):
    values = {"arrivals.transitions": TRANSITIONS, "arrivals.current": current}
    levels = forecast_of(THREE_LEVELS | values).draw_levels(20_000, 1, Stream.EVALUATION)
    assert np.bincount(levels[:, 0]) / len(levels) == pytest.approx(first, abs=0.015)
    counts = np.zeros((3, 3))
    np.add.at(counts, (levels[:, :-1], levels[:, 1:]), 1)
    assert counts / counts.sum(axis=1)[:, None] == pytest.approx(np.array(TRANSITIONS), abs=0.015)
    assert counts[0, 2] == counts[2, 0] == 0


def test_the_order_of_the_levels_does_not_matter():
    rising = THREE_LEVELS | {"arrivals.transitions": TRANSITIONS, "arrivals.current": 3}
    shuffled = {
        "arrivals.levels": [100, 10, 30],
        "arrivals.probabilities": [0.2, 0.5, 0.3],
        "arrivals.transitions": [[0.5, 0, 0.5], [0, 0.8, 0.2], [0.3, 0.1, 0.6]],
        "arrivals.current": 1,
    }
    one, other = (forecast_of(values).draw_totals(200, 1, 6) for values in (rising, shuffled))
    assert np.array_equal(one, other)


def test_a_future_is_the_same_whatever_the_horizon_and_the_count():
    few = forecast_of(THREE_LEVELS, periods=4).draw_totals(10, 7, 4)
    many = forecast_of(THREE_LEVELS, periods=30).draw_totals(500, 7, 25)
    assert np.array_equal(few, many[:10, :4])


def test_seeds_and_streams_give_unrelated_futures():
    forecast = forecast_of(THREE_LEVELS)
    judged = forecast.draw_levels(2000, 1, Stream.EVALUATION)
    for seed, stream in [(1, Stream.TRAINING), (2, Stream.EVALUATION)]:
        agreement = np.mean(judged == forecast.draw_levels(2000, seed, stream))
        assert agreement == pytest.approx(0.5**2 + 0.3**2 + 0.2**2, abs=0.02)
