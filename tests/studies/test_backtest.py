import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from macsim.arrivals.fit import Fitting, with_forecast
from macsim.arrivals.outlook import with_some_persistence
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.paths import results_folder
from macsim.reading.history.reader import read_history
from macsim.reading.residents import Reported
from macsim.reports.past import backtest as report
from macsim.scenario.editing import change
from macsim.scenario.files import load_scenario
from macsim.studies.backtest import backtest, default_start, earliest_start, real_totals
from macsim.studies.coverage import coverage, forecasts_on
from tests.arrivals.test_fit import daily

SCENARIO = change(load_scenario(), {"periods": 9})
HISTORY = daily(np.random.default_rng(3).gamma(4, 60, 80).round().repeat(14))
START = dt.date(2020, 1, 1)


def replay(history, start=START):
    return backtest(SCENARIO, history, start, Fitting(), 1, Control())


@pytest.mark.parametrize("unchanged", [0, 3])
def test_changing_later_data_changes_no_earlier_decision(unchanged):
    counts = HISTORY.counts.copy()
    counts[(START - HISTORY.first_day).days + 21 * unchanged :] *= 5
    first, second = replay(HISTORY), replay(replace(HISTORY, counts=counts))
    assert first.fit.arrivals == second.fit.arrivals
    for ours, theirs in ((first.plan, second.plan), (first.myopic, second.myopic)):
        for before, after in zip(ours.solution.actions, theirs.solution.actions, strict=True):
            assert (before[:, :unchanged] == after[:, :unchanged]).all()
        assert (ours.ledger.transferred != theirs.ledger.transferred).any()


def test_the_month_that_holds_the_start_is_not_fitted_on():
    rows = [f"2023-{month:02},{3000 if month < 7 else 90_000}" for month in range(1, 13)]
    result = replay(read_history("\n".join(rows).encode(), "f"), dt.date(2023, 7, 20))
    assert result.fit.window.last_day == dt.date(2023, 6, 30)
    assert max(result.fit.arrivals.levels) < 6000


def test_real_totals_lose_nobody_and_stop_where_the_history_is_unknown():
    scenario = change(SCENARIO, {"weeks_per_period": 1})
    february = read_history(b"month,n\n2023-01,5\n2023-02,10\n2023-03,5", "f")
    assert real_totals(february, dt.date(2023, 2, 1), scenario)[:4].sum() == 10
    gap = daily([1] * 20 + [np.nan] + [1] * 20)
    assert real_totals(gap, gap.first_day, scenario).tolist() == [7, 7]
    with pytest.raises(InputError, match="no whole period"):
        replay(HISTORY, HISTORY.last_day)


def test_the_bound_holds_and_nothing_reaches_the_disk(monkeypatch, tmp_path):
    monkeypatch.setenv("MACSIM_CACHE_DIR", str(tmp_path))
    result = replay(HISTORY)
    coverage(SCENARIO, HISTORY, Fitting(), 1, Control())
    assert 0 < result.bound <= min(run.ledger.cost.sum() for run in (result.plan, result.myopic))
    assert not results_folder().exists()


def test_reports_are_set_beside_the_residents_of_their_day():
    result = replay(HISTORY)
    reports = [Reported(START + dt.timedelta(7), "kos", 1), Reported(START, "All islands", 1)]
    _, rows = report.against_reported(result, [*reports, Reported(START, "Elsewhere", 1)])
    kos = result.plan.ledger.centres["residents"][0, :2, 4]
    assert [row[3] for row in rows] == [f"{kos @ [2 / 3, 1 / 3]:,.0f}", "8,916"]


@pytest.mark.thorough
def test_the_range_holds_nine_times_in_ten_when_the_model_is_true():
    random, path = np.random.default_rng(0), [0]
    for _ in range(2200):
        path.append(path[-1] if random.random() < 0.8 else random.integers(3))
    history = daily(np.array([10, 50, 150])[path].repeat(7))
    scenario = change(SCENARIO, {"weeks_per_period": 1, "periods": 27})
    record = coverage(scenario, history, Fitting(20, seasonality=False), 1, Control())
    record = record[record["weeks"] == 26]
    held = (
        record["real"].between(record["p05"], record["p95"]).groupby(record["persistence"]).mean()
    )
    assert 0.82 < held[True] < 0.97
    assert held[False] < 0.6


def test_switching_persistence_on_keeps_the_long_run_chances():
    arrivals = with_some_persistence(SCENARIO).arrivals
    chances = np.array(arrivals.probabilities)
    np.testing.assert_allclose(chances @ arrivals.transitions, chances)
    assert (np.diag(arrivals.transitions) > chances).all()


SURGING = change(SCENARIO, {"start": START, "events": [{"period": 4, "arrivals_factor": 3}]})


def test_a_backtest_leaves_events_out_and_says_so():
    result = backtest(SURGING, HISTORY, START, Fitting(), 1, Control())
    assert result.plan.scenario == replay(HISTORY).plan.scenario
    assert report.WITHOUT_EVENTS in report.cautions(result, SURGING)
    ours, plain = (forecasts_on(START, each, HISTORY, Fitting()) for each in (SURGING, SCENARIO))
    assert ours == plain


def test_using_a_forecast_keeps_the_dates_of_events():
    later = with_forecast(SURGING, Fitting().on(HISTORY, 3), START + dt.timedelta(weeks=6))
    assert later.first_day(later.events[0].period) == SURGING.first_day(4)


def test_a_short_history_opens_on_a_start_that_can_be_tested_or_on_none():
    rows = ["2024-01,500", "2024-02,900", "2024-03,400", "2024-04,700"]
    three, four = (read_history("\n".join(rows[:n]).encode(), "f") for n in (3, 4))
    assert earliest_start(SCENARIO, three) is None
    assert replay(four, default_start(SCENARIO, four)).start == dt.date(2024, 4, 1)
