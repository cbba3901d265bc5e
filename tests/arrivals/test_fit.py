import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macsim.arrivals.fit import Fitting, with_forecast
from macsim.arrivals.forecast import build_forecast
from macsim.arrivals.series import History
from macsim.arrivals.steps import Step
from macsim.errors import InputError
from macsim.reading.history.reader import read_history
from macsim.scenario.files import load_scenario


def fit_forecast(history, weeks=3, **options):
    return Fitting(persistence=True, **options).on(history, weeks)


def daily(counts):
    edges = np.datetime64("2018-01-01") + np.arange(len(counts) + 1).astype("timedelta64[D]")
    return History(
        "f", Step(days=1), edges, np.array(counts, float), (), np.zeros((len(counts), 0))
    )


def test_levels_chances_and_latest_level_by_hand():
    arrivals = fit_forecast(daily(np.repeat([1, 1, 3, 3, 20, 20, 22, 22, 50, 50], 7)), 1).arrivals
    assert arrivals.levels == (14, 147, 350)
    assert arrivals.probabilities == (0.4, 0.4, 0.2)
    assert arrivals.current == 3
    assert arrivals.seasonality is None


def test_a_known_chain_is_recovered():
    chain, random, path = np.array([[0.9, 0.1], [0.3, 0.7]]), np.random.default_rng(1), [0]
    for _ in range(4000):
        path.append(int(random.random() < chain[path[-1], 1]))
    history = daily(np.repeat(np.array([10, 90])[path], 7))
    arrivals = fit_forecast(history, 1, seasonality=False).arrivals
    assert arrivals.levels == (70, 630)
    np.testing.assert_allclose(arrivals.transitions, chain, atol=0.03)


def test_a_known_season_is_recovered_under_a_trend():
    season = 1 + 0.5 * np.sin(np.arange(12) * np.pi / 6)
    months = daily(np.zeros(1461)).edges[:-1].astype("datetime64[M]").view(int) % 12
    history = daily(np.linspace(100, 300, 1461) * season[months])
    np.testing.assert_allclose(fit_forecast(history).arrivals.seasonality, season, atol=0.04)
    assert fit_forecast(history.before(dt.date(2020, 12, 1))).arrivals.seasonality is None


@given(st.integers(0, 10**6), st.integers(70, 2000), st.integers(1, 6))
def test_the_forecast_keeps_the_windows_mean_in_the_long_run(seed, days, levels):
    random = np.random.default_rng(seed)
    wave = np.cumsum(random.normal(0, 0.04, days)) + np.sin(np.arange(days) * 2 * np.pi / 365)
    counts = np.round(500 * np.exp(wave))
    scenario = with_forecast(load_scenario(), fit_forecast(daily(counts), levels=levels))
    forecast = build_forecast(scenario, 400)
    long_run = np.linalg.matrix_power(forecast.transitions, 4096)[0]
    for chances in (long_run, scenario.arrivals.probabilities):
        assert (forecast.totals @ chances).mean() == pytest.approx(counts.mean() * 21, rel=0.005)


def test_unknown_days_are_not_taken_for_zeros():
    counts = np.full(84, 10.0)
    counts[30:34] = counts[42:60] = np.nan
    fit = fit_forecast(daily(counts))
    np.testing.assert_array_equal(fit.totals, [210, 210, np.nan, 210])
    assert (fit.arrivals.levels, fit.arrivals.transitions) == ((210,), None)


def test_the_latest_level_is_kept_only_if_the_window_leads_into_the_plan():
    fit = fit_forecast(daily(np.arange(210)))
    assert with_forecast(load_scenario(), fit, fit.next_day).arrivals.current == 3
    assert with_forecast(load_scenario(), fit).arrivals.current is None


def test_too_short_or_too_coarse():
    with pytest.raises(InputError, match="too short"):
        fit_forecast(daily([5] * 62))
    with pytest.raises(InputError, match="too coarse"):
        fit_forecast(read_history(b"year,n\n2020,1\n2021,2\n2022,3", "f"))
