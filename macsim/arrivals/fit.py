"""From a window of history to the scenario's forecast: levels, chances, persistence and season."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim import limits
from macsim.arrivals.defaults import FIT_LEVELS
from macsim.arrivals.series import History
from macsim.errors import InputError
from macsim.scenario.editing import change
from macsim.scenario.schema import Arrivals, Scenario

SEASON_DAYS = 3 * 365
_FEWEST_PERIODS = 3
# A longer period spans too many months to take the factor of one.
_LONGEST_SEASONAL_WEEKS = 6
_FACTOR_RANGE = (0.05, 12)
_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_DECIMALS = 5


@dataclass(frozen=True, eq=False)
class Fit:
    """`totals` are the window's whole periods, counted back from its end; NaN if mostly unknown.

    `mean` is the window's people a period, and the forecast's too in the long run.
    """

    arrivals: Arrivals
    window: History
    weeks_per_period: int
    totals: NDArray[np.float64]
    mean: float

    @property
    def next_day(self) -> dt.date:
        return self.window.last_day + dt.timedelta(1)

    def leads_into(self, start: dt.date) -> bool:
        """Whether the window's latest level is the latest that could be known on `start`."""
        longest_wait = max(7 * self.weeks_per_period, np.diff(self.window.edges).view(int).max())
        return bool(0 <= (start - self.next_day).days < longest_wait)


def fit_forecast(
    window: History,
    weeks_per_period: int = 3,
    *,
    levels: int = FIT_LEVELS,
    persistence: bool = True,
    seasonality: bool = True,
) -> Fit:
    """Fit up to `levels` levels; seasonality only if asked for and the window has three years."""
    if not 1 <= levels <= limits.LEVELS:
        raise InputError(f"levels: is {levels}. Give 1 to {limits.LEVELS}.")
    days, daily = 7 * weeks_per_period, window.daily()
    totals = _period_totals(window, days)
    factors = _season(window) if seasonality and has_seasons(window, weeks_per_period) else None
    adjusted = totals
    if factors is not None:
        firsts = window.edges[-1] - np.arange(len(totals), 0, -1) * np.timedelta64(days, "D")
        adjusted = totals / factors[_months(firsts + np.timedelta64(days // 2, "D"))]
    mean = float(np.nanmean(daily) * days)
    known = ~np.isnan(adjusted)
    sizes, labels = _levels(adjusted[known], levels, mean)
    if sizes[-1] > limits.PEOPLE:
        raise InputError(
            f"{window.source}: over {limits.PEOPLE:,} people a period is past the limit. "
            "Check the column."
        )
    chances = np.bincount(labels) / len(labels)
    path = np.full(len(totals), -1)
    path[known] = labels
    chained = persistence and len(sizes) > 1
    arrivals = Arrivals(
        levels=tuple(sizes.tolist()),
        probabilities=rounded_parts(chances),
        transitions=tuple(map(rounded_parts, _transitions(path, chances))) if chained else None,
        current=int(path[-1]) + 1 if chained and known[-1] else None,
        seasonality=None if factors is None else tuple(factors.tolist()),
    )
    return Fit(arrivals, window, weeks_per_period, totals, mean)


def has_seasons(window: History, weeks_per_period: int) -> bool:
    known_days = (~np.isnan(window.daily())).sum()
    return bool(known_days >= SEASON_DAYS and weeks_per_period <= _LONGEST_SEASONAL_WEEKS)


def with_forecast(scenario: Scenario, fit: Fit, start: dt.date | None = None) -> Scenario:
    """The scenario under a fitted forecast. It starts on `start`, its own date or after the window.

    The latest level is dropped if the window doesn't end just before the start.
    """
    start = start or scenario.start or fit.next_day
    arrivals = fit.arrivals.model_dump()
    if not fit.leads_into(start):
        arrivals["current"] = None
    return change(scenario, {"arrivals": arrivals, "start": start})


def rounded_parts(parts: NDArray[np.float64]) -> tuple[float, ...]:
    """Parts of a whole as short decimals that add up to 1."""
    whole = 10**_DECIMALS
    reached = np.round(np.cumsum(parts) / parts.sum() * whole)
    return tuple((np.diff(reached, prepend=0) / whole).tolist())


def _period_totals(window: History, days: int) -> NDArray[np.float64]:
    if window.step.months > 1 or window.step.days > max(days, 31):
        raise InputError(
            f"{window.source}: one count a {window.step.name} is too coarse for a forecast. "
            "Give daily, weekly or monthly counts."
        )
    daily = window.daily()
    by_period = daily[len(daily) % days :].reshape(-1, days)
    known = (~np.isnan(by_period)).sum(axis=1)
    usable = known >= days / 2
    if usable.sum() < _FEWEST_PERIODS:
        raise InputError(
            f"{window.source}: {window.first_day} to {window.last_day} is too short for a "
            f"forecast. Give at least {_FEWEST_PERIODS} periods of {days} days."
        )
    return np.where(usable, np.nansum(by_period, axis=1) * days / np.maximum(known, 1), np.nan)


def _months(days: NDArray[np.datetime64]) -> NDArray[np.int64]:
    return days.astype("datetime64[M]").view(np.int64) % 12


def _season(window: History) -> NDArray[np.float64] | None:
    """Each month's mean ratio to the year around it, so that a trend is not taken for a season."""
    daily = pd.Series(window.daily())
    year_around = daily.rolling(365, center=True, min_periods=1).mean().iloc[182:-182]
    ratios = daily / year_around.where(year_around > 0)
    months = _months(np.arange(window.edges[0], window.edges[-1]))
    factors = ratios.groupby(months).mean().to_numpy()
    if np.isnan(factors).any():
        return None
    factors = factors.clip(*_FACTOR_RANGE)
    scaled: NDArray[np.float64] = (factors / np.average(factors, weights=_MONTH_DAYS)).round(3)
    return scaled


def _levels(
    totals: NDArray[np.float64], count: int, mean: float
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Distinct rising levels that average `mean`, and each period's level.

    Lloyd's method: each level is the mean of the periods nearest to it. That is also how a plan
    tells which level it has just seen.
    """
    centres = np.unique(np.quantile(totals, (np.arange(count) + 0.5) / count))
    if len(centres) < count:
        centres = np.unique([*centres, totals.max()])
    for _ in range(200):
        nearest = np.searchsorted((centres[1:] + centres[:-1]) / 2, totals)
        labels = np.unique(nearest, return_inverse=True)[1].astype(np.int64)
        previous, centres = centres, np.bincount(labels, totals) / np.bincount(labels)
        if np.array_equal(previous, centres):
            break
    sizes = np.round(centres * mean / totals.mean() if totals.any() else [mean]).astype(np.int64)
    if count == 1:
        return np.array([round(mean)]), np.zeros_like(labels)
    return (sizes, labels) if (np.diff(sizes) > 0).all() else _levels(totals, count - 1, mean)


def _transitions(path: NDArray[np.int64], chances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Counted moves between levels, scaled so that `chances` is the chain's long-run mix.

    Each level gets one more move, spread by `chances`, so that none is a trap or out of reach.
    """
    moves = np.tile(chances, (len(chances), 1))
    seen = (path[:-1] >= 0) & (path[1:] >= 0)
    np.add.at(moves, (path[:-1][seen], path[1:][seen]), 1)
    for _ in range(10_000):
        moves *= chances / moves.sum(axis=0)
        leaving = moves.sum(axis=1)
        if np.abs(leaving - chances).max() < 1e-9:
            break
        moves *= (chances / leaving)[:, None]
    return moves
