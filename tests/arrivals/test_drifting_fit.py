import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import macsim
from macsim.arrivals.fit import Fitting, with_forecast
from macsim.arrivals.fitting.wandering import MONTH, Wandering, follow, spread_levels
from macsim.paths import DATA
from macsim.reading.counts import history_of
from macsim.reports.past.fit_cautions import doubts

SCENARIO = macsim.load_scenario()
KINDS = pytest.mark.parametrize("persistence", [None, True, False])


def counts(values, step="MS"):
    return pd.Series(values, pd.date_range("2020-01-01", periods=len(values), freq=step))


def calm(steps, step="MS", size=3000):
    return counts(np.random.default_rng(0).normal(size, size / 15, steps).round(), step)


def fitted(series, weeks=3, **options):
    return Fitting(**options).on(history_of(series), weeks)


def futures(fit, start=None):
    return macsim.draw_arrivals(with_forecast(SCENARIO, fit, start or fit.next_day))


def spread_of_total(*arguments):
    low, median, high = np.percentile(futures(*arguments).sum(axis=1), [5, 50, 95])
    return median, np.log(high / low)


def test_the_filter_recovers_known_spreads():
    random = np.random.default_rng(1)
    walks = random.normal(0, 0.3, (30, 120)).cumsum(axis=1) + random.normal(0, 0.2, (30, 120))
    found = [follow(np.exp(walk), MONTH) for walk in walks]
    assert np.mean([x.wander for x in found]) ** 0.5 == pytest.approx(0.3, rel=0.15)
    assert np.mean([x.noise for x in found]) ** 0.5 == pytest.approx(0.2, rel=0.25)


def test_a_settled_filter_is_drift_exactly():
    # Equal variances: the gain is 1/φ, and a surprise has φ² times the variance.
    golden = (1 + 5**0.5) / 2
    drift = Wandering(10, 0.04 / golden, 0.04, 0.04).as_drift(MONTH, 0)
    assert drift == pytest.approx((10 * MONTH, 0.2 * golden, 1 / golden))


@pytest.mark.parametrize("count", [2, 3, 12])
def test_levels_have_the_centre_and_spread_asked_for(count):
    levels, chances = spread_levels(10_000, 0.4, count)
    logs = np.log(levels / 10_000)
    assert (chances @ logs, chances @ logs**2) == pytest.approx((0, 0.16), abs=1e-3)


@KINDS
@pytest.mark.parametrize("empty", [[1, 13, 25, 37], [1, 13, 37], [19], [19, 20], [47]])
def test_a_nearly_empty_month_invents_no_surge(persistence, empty):
    series = calm(48)
    series.iloc[empty] = 4
    fit = fitted(series, persistence=persistence)
    most = 2.5 if fit.drifts else 1.3
    assert np.percentile(futures(fit), 95, axis=0).max() < most * np.nanmax(fit.totals)
    assert (min(fit.arrivals.seasonality) < 0.5) == (len(empty) > 2)


def test_a_one_off_month_is_named_and_leaves_the_level():
    series = calm(48)
    series["2023-11-01"] = 0
    fit = fitted(series)
    assert fit.arrivals.levels[1] == pytest.approx(3000 / MONTH * 21, rel=0.1)
    assert "November 2023" in doubts(fit)[0]


@KINDS
def test_three_years_of_weeks_get_a_season(persistence):
    assert fitted(calm(156, "7D"), persistence=persistence).arrivals.seasonality
    assert not fitted(calm(155, "7D"), persistence=persistence).arrivals.seasonality


def test_a_season_is_recovered_under_a_trend():
    season = np.exp(0.5 * np.sin(np.arange(12) * np.pi / 6))
    series = counts(np.tile(season, 6) * np.geomspace(100, 200, 72))
    found = fitted(series * series.index.days_in_month).arrivals.seasonality
    np.testing.assert_allclose(found, season / season.mean(), rtol=0.05)


@pytest.mark.parametrize("weeks", [1, 3, 13])
@pytest.mark.parametrize(("step", "days"), [("D", 1), ("7D", 7), ("MS", MONTH)])
def test_any_step_and_period_keep_the_rate(step, days, weeks):
    series = calm(int(800 / days), step, 100 * days)
    series.iloc[5:9] = np.nan
    assert fitted(series, weeks).arrivals.levels[1] == pytest.approx(700 * weeks, rel=0.1)


def test_a_short_history_is_wide_and_says_so():
    short, long = fitted(calm(4)), fitted(calm(60))
    assert spread_of_total(short)[1] > 2 * spread_of_total(long)[1]
    assert "short" in doubts(short)[0]
    assert not doubts(long, long.next_day)


def test_a_wait_widens_the_forecast_and_keeps_its_level():
    fit, later = fitted(calm(30)), dt.date(2024, 7, 1)
    (median, width), (later_median, later_width) = spread_of_total(fit), spread_of_total(fit, later)
    assert later_width > 1.5 * width
    assert later_median == pytest.approx(median, rel=0.1)
    assert "before the start" in doubts(fit, later)[0]


@given(
    st.lists(st.sampled_from([0, 0, 1, 40, 9000, 400_000]), min_size=4, max_size=60),
    st.integers(1, 4),
    st.integers(1, 12),
    st.sampled_from([None, True, False]),
)
def test_any_counts_give_a_valid_scenario(values, weeks, levels, persistence):
    fit = fitted(counts(values), weeks, levels=levels, persistence=persistence)
    arrivals = with_forecast(SCENARIO, fit, dt.date(2040, 1, 1)).arrivals
    assert bool(arrivals.carry_over) == (persistence is None)
    assert len(arrivals.levels) <= levels


def test_the_preset_is_the_fit_on_what_was_known():
    preset = macsim.load_scenario("aegean-2023-drift")
    refitted = macsim.fit(SCENARIO, DATA / "monthly-greece-arrivals.csv", SCENARIO.start)
    assert macsim.change(refitted, {"name": preset.name}) == preset


def test_nothing_from_the_start_on_is_used():
    series = calm(40)
    known = macsim.fit(SCENARIO, series[:30])
    assert known.start == dt.date(2022, 7, 1)
    series.iloc[30:] *= 9
    assert macsim.fit(SCENARIO, series[::-1], pd.Timestamp(known.start)) == known


def test_a_files_questions_are_answered_by_key():
    path = DATA / "monthly-sea-arrivals.csv"
    with pytest.raises(macsim.InputError, match=r"answers\['column'\]"):
        macsim.fit(SCENARIO, path)
    series = pd.read_csv(path, index_col=0, parse_dates=True)["central_mediterranean"]
    answered = macsim.fit(SCENARIO, path, answers={"column": series.name})
    assert answered == macsim.fit(SCENARIO, series)


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (pd.Series([1, 2, 3]), "not all dates"),
        (counts([]), "is empty"),
        (counts(["1", "x"]), "not all numbers"),
        (counts([5, -1, 5]), "2020-02-01 has a count out of range"),
        (counts([5] * 9, "ME"), "not the first day of its month"),
        (pd.concat([calm(9), calm(1)]), "2020-01-01 is there twice"),
        (counts([np.nan] * 9), "no counts"),
        (calm(9).to_frame(), "Give a path or a pandas Series"),
    ],
)
def test_a_bad_series_is_refused(series, message):
    with pytest.raises(macsim.InputError, match=message):
        macsim.fit(SCENARIO, series)
