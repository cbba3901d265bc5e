"""Over many start dates, how often real arrivals fell within the forecast's 90% range."""

import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.fit import Fitting
from macsim.arrivals.outlook import arrival_futures, forecast_alone, without_persistence
from macsim.arrivals.series import History
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import tr
from macsim.runs.estimates import estimate
from macsim.scenario.schema import Scenario
from macsim.studies.backtest import real_totals

# Each kind of forecast, with its `Fitting.persistence`.
KINDS = {"drifting": None, "persistent": True, "independent": False}
_MOST_STARTS = 240
_NEAR_WEEKS = 12
_COLUMNS = ("start", "weeks", "persistence", "real", "p05", "p95", "forecast", "median")


def coverage(
    scenario: Scenario, history: History, fitting: Fitting, seed: int, control: Control
) -> pd.DataFrame:
    """A row for each start, span and kind of `forecast`, with the real total and the range.

    Starts are the firsts of the months with a year of history before them. The spans are about
    twelve weeks, and the scenario's horizon. `persistence` is empty for drifting arrivals.
    """
    weeks, horizon = scenario.weeks_per_period, scenario.periods - 1
    spans = sorted({min(max(_NEAR_WEEKS // weeks, 1), horizon), horizon})
    months = pd.date_range(history.first_day + dt.timedelta(365), history.last_day, freq="MS")
    starts = [month.date() for month in months[-_MOST_STARTS:]]
    rows = []
    for done, start in enumerate(starts):
        control.progress(done / len(starts))
        real = real_totals(history, start, scenario)
        try:
            forecasts = forecasts_on(start, scenario, history, fitting)
        except InputError:
            continue  # Too little was known by then.
        for kind, forecast in forecasts.items():
            so_far = np.cumsum(arrival_futures(forecast, seed), axis=1)
            for span in spans:
                if span <= len(real):
                    spread = estimate(so_far[:, span - 1])
                    trial = (start, span * weeks, KINDS[kind], real[:span].sum())
                    rows.append((*trial, spread.p05, spread.p95, kind, spread.median))
    if not rows:
        raise InputError(
            tr(
                "{source}: is too short to try many start dates. Each needs a year of "
                "daily, weekly or monthly counts before it, and {weeks} weeks after.",
                source=history.source,
                weeks=spans[0] * weeks,
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def forecasts_on(
    start: dt.date, scenario: Scenario, history: History, fitting: Fitting
) -> dict[str, Scenario]:
    """The scenario under each of the `KINDS`, fitted on what was known on `start`."""
    drifting, persistent = (
        forecast_alone(scenario, each.before(start, history, scenario.weeks_per_period), start)
        for each in (fitting._replace(persistence=None), fitting._replace(persistence=True))
    )
    return dict(zip(KINDS, (drifting, persistent, without_persistence(persistent)), strict=True))
