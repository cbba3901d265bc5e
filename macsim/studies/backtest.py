"""How a plan would have fared: fit on what came before a date, and replay what came after.

A history may be somebody's own data, so nothing here goes through the cache.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from macsim.arrivals.fit import FEWEST_PERIODS, Fit, Fitting
from macsim.arrivals.outlook import forecast_alone
from macsim.arrivals.series import History
from macsim.engine.model import Ints
from macsim.engine.policy import Control
from macsim.engine.yardsticks.hindsight import hindsight_costs
from macsim.errors import InputError
from macsim.language import tr
from macsim.runs.run import Run
from macsim.runs.solving import solve_on
from macsim.scenario.schema import Scenario


@dataclass(frozen=True, eq=False)
class Backtest:
    """Each run has one future: the real one. No plan could have cost less than `bound`."""

    start: dt.date
    fit: Fit
    plan: Run
    myopic: Run
    bound: float
    standing_rule: Run


def real_totals(history: History, start: dt.date, scenario: Scenario) -> Ints:
    """People by period from `start`, until the horizon or the first period not wholly known."""
    days, skipped = 7 * scenario.weeks_per_period, (start - history.first_day).days
    daily = history.daily()[skipped:][: days * (scenario.periods - 1)]
    # Rounding the running total loses nobody, and an unknown day makes all later ones unknown.
    reached = np.cumsum(daily)[days - 1 :: days]
    return np.diff(np.round(reached[~np.isnan(reached)]), prepend=0).astype(np.int64)


def earliest_start(scenario: Scenario, history: History) -> dt.date | None:
    """The first with enough counts before it to fit on, if a whole period follows it."""
    period = dt.timedelta(weeks=scenario.weeks_per_period)
    edges: list[dt.date] = history.edges.tolist()
    first, last = edges[0] + FEWEST_PERIODS * period, edges[-1] - period
    return next((edge for edge in edges if first <= edge <= last), None)


def default_start(scenario: Scenario, history: History) -> dt.date:
    """The scenario's own if the history covers it, or else the latest with a horizon after it."""
    period = dt.timedelta(weeks=scenario.weeks_per_period)
    own = scenario.start
    if own and history.first_day + 6 * period <= own <= history.last_day - period:
        return own
    middle = history.first_day + (history.last_day - history.first_day) / 2
    latest = history.last_day + dt.timedelta(1) - (scenario.periods - 1) * period
    return max(middle, latest, earliest_start(scenario, history) or middle)


def backtest(
    scenario: Scenario,
    history: History,
    start: dt.date,
    fitting: Fitting,
    seed: int,
    control: Control,
) -> Backtest:
    """The sites begin as the scenario has them, whatever the date. Events are left out."""
    fit = fitting.before(start, history, scenario.weeks_per_period)
    fitted, totals = forecast_alone(scenario, fit, start), real_totals(history, start, scenario)
    if not len(totals):
        raise InputError(
            tr(
                "{source}: has no whole period of known counts from {start:y-MM-dd}. "
                "Choose another start; the history ends on {last:y-MM-dd}.",
                source=history.source,
                start=start,
                last=history.last_day,
            )
        )
    plan = solve_on(fitted, [totals], "adp", seed, control.part(0, 0.7))
    standing_rule = solve_on(fitted, [totals], "threshold", seed, control.part(0.7, 0.9))
    myopic = solve_on(fitted, [totals], "myopic", seed, control.part(0.9, 0.95))
    (bound,) = hindsight_costs(plan.model, plan.arrivals, control.part(0.95, 1))
    return Backtest(start, fit, plan, myopic, float(bound), standing_rule)
