"""Over many start dates, how often real arrivals fell within the forecast's 90% range."""

import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.fit import Fitting, with_forecast
from macsim.arrivals.outlook import arrival_futures, without_persistence
from macsim.arrivals.series import History
from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.runs.estimates import estimate
from macsim.scenario.schema import Scenario
from macsim.studies.backtest import real_totals

_MOST_STARTS = 240
_NEAR_WEEKS = 12
_COLUMNS = ("start", "weeks", "persistence", "real", "p05", "p95")


def coverage(
    scenario: Scenario, history: History, fitting: Fitting, seed: int, control: Control
) -> pd.DataFrame:
    """A row for each start, span and kind of forecast, with the real total and the range.

    Starts are the firsts of the months with a year of history before them. The spans are about
    twelve weeks, and the scenario's horizon.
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
            fit = fitting._replace(persistence=True).before(start, history, weeks)
        except InputError:
            continue  # Too little was known by then.
        fitted = with_forecast(scenario, fit, start)
        for persistence, forecast in ((True, fitted), (False, without_persistence(fitted))):
            so_far = np.cumsum(arrival_futures(forecast, seed), axis=1)
            for span in spans:
                if span <= len(real):
                    total, spread = real[:span].sum(), estimate(so_far[:, span - 1])
                    rows.append((start, span * weeks, persistence, total, spread.p05, spread.p95))
    if not rows:
        raise InputError(
            f"{history.source}: is too short to try many start dates. Each needs a year of "
            f"daily, weekly or monthly counts before it, and {spans[0] * weeks} weeks after."
        )
    return pd.DataFrame(rows, columns=_COLUMNS)
