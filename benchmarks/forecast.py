"""How the forecasts held on the series in data/. Run: python -m benchmarks.forecast

AutoETS joins in if statsforecast is installed.
"""

import datetime as dt
import time
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import macsim
from benchmarks.markdown import print_table
from macsim.arrivals.defaults import DRIFT_YEARS
from macsim.arrivals.fit import Fitting
from macsim.arrivals.series import History
from macsim.paths import DATA
from macsim.reading.counts import history_of
from macsim.studies.backtest import real_totals
from macsim.studies.coverage import forecasts_on

SCENARIO = macsim.load_scenario()
PERIODS, DAYS = SCENARIO.periods - 1, 7 * SCENARIO.weeks_per_period
SPANS = (4, 9, 19)
FIRST_MONTH, EVERY_MONTHS = 24, 3
FUTURES = 1000
# Added before any logarithm, so that a zero has one.
OFFSET = 10


def histories() -> dict[str, History]:
    files = ("monthly-sea-arrivals.csv", "monthly-greece-arrivals.csv")
    sea, greece = (pd.read_csv(DATA / name, index_col=0, parse_dates=True) for name in files)
    series = {**dict(sea.fillna(0).items()), "greece": greece["arrivals"]}
    return {str(name): history_of(counts) for name, counts in series.items()}


def auto_ets(known: History, start: dt.date) -> NDArray[np.float64]:
    """Futures of the model that AutoETS picks for the logarithms of the monthly rates."""
    from statsforecast.models import AutoETS  # type: ignore[import-not-found, unused-ignore]

    edges = pd.date_range(start, periods=PERIODS * DAYS // 28 + 2, freq="MS")
    lengths = np.diff(edges).astype("m8[D]").view(int)
    logs = np.log((known.counts + OFFSET) / np.diff(known.edges).view(int))
    paths = AutoETS(season_length=12).fit(logs).simulate(len(lengths), n_paths=FUTURES, seed=1)
    rates = np.maximum(np.exp(paths) - OFFSET / lengths, 0)
    daily = np.repeat(rates, lengths, axis=1)[:, : PERIODS * DAYS]
    return np.asarray(daily.reshape(FUTURES, PERIODS, DAYS).sum(axis=2))


def crps(draws: NDArray[np.float64], real: float) -> float:
    """The mean miss, less half the mean distance between two draws."""
    ranks = 2 * np.arange(1, len(draws) + 1) - len(draws) - 1
    return float(np.abs(draws - real).mean() - ranks @ np.sort(draws) / len(draws) ** 2)


def trials(history: History) -> Iterator[tuple[str, int, bool, bool, float]]:
    for start in history.edges[FIRST_MONTH::EVERY_MONTHS].tolist():
        real = real_totals(history, start, SCENARIO)
        if len(real) < PERIODS:
            return
        futures = {
            kind: macsim.draw_arrivals(forecast, futures=FUTURES).astype(float)
            for kind, forecast in forecasts_on(start, SCENARIO, history, Fitting()).items()
        }
        if find_spec("statsforecast"):
            futures["AutoETS"] = auto_ets(history.before(start).last_years(DRIFT_YEARS), start)
        for kind, totals in futures.items():
            for span in SPANS:
                drawn = np.log(totals[:, :span].sum(axis=1) + OFFSET)
                came = np.log(real[:span].sum() + OFFSET)
                rank = (drawn < came).mean()
                yield kind, span, 0.05 <= rank <= 0.95, 0.25 <= rank <= 0.75, crps(drawn, came)


def main() -> None:
    series = histories()
    record = pd.DataFrame(
        [(name, *trial) for name, history in series.items() for trial in trials(history)],
        columns=["series", "kind", "span", "held_90", "held_50", "crps"],
    )
    by_series = record.groupby(["kind", "span", "series"], sort=False).mean()
    overall, kinds = by_series.groupby(["kind", "span"]).mean(), record["kind"].unique()
    weeks = " / ".join(str(span * DAYS // 7) for span in SPANS)
    forms = {"held_90": "{:.0%}", "held_50": "{:.0%}", "crps": "{:.3f}"}
    print(f"{len(record) // len(kinds) // len(SPANS)} starts on {len(series)} series.\n")
    print_table(
        ["Forecast", f"90% range held, at {weeks} weeks", "50% range held", "CRPS"],
        (
            [kind, *(" / ".join(map(form.format, overall[x][kind])) for x, form in forms.items())]
            for kind in kinds
        ),
    )
    held = by_series["held_90"]
    print_table(
        ["90% range held, over the whole horizon", *kinds],
        ([name, *(f"{held[kind, PERIODS, name]:.0%}" for kind in kinds)] for name in series),
    )
    began = time.process_time()
    for history in series.values():
        Fitting().on(history.last_years(DRIFT_YEARS), SCENARIO.weeks_per_period)
    print(f"A drifting fit takes {1000 * (time.process_time() - began) / len(series):.0f} ms.")


if __name__ == "__main__":
    main()
