"""From a window of history to the scenario's forecast: drifting, persistent or independent."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from macsim import maxima
from macsim.arrivals.defaults import DRIFT_YEARS, FIT_LEVELS, FIT_YEARS
from macsim.arrivals.fitting import seasons
from macsim.arrivals.fitting.drifting import fit_wandering
from macsim.arrivals.fitting.months import Months, by_month, month_of_year
from macsim.arrivals.fitting.steady import cluster_levels, counted_transitions
from macsim.arrivals.fitting.wandering import MONTH, Wandering, spread_levels
from macsim.arrivals.series import History
from macsim.errors import InputError
from macsim.language import joined, tr
from macsim.scenario.editing import change
from macsim.scenario.schema import Arrivals, Scenario
from macsim.scenario.schema.arrivals import SCALE_LIMIT

# Three years of whole weeks.
SEASON_DAYS = 3 * 52 * 7
_YEAR_DAYS = 52 * 7
_STALE_DAYS = 62
FEWEST_PERIODS = 3
# A longer period spans too many months to take the factor of one.
_LONGEST_SEASONAL_WEEKS = 6
_DECIMALS = 5


@dataclass(frozen=True, eq=False)
class Fit:
    """`arrivals` is the forecast from the day after the window; `with_forecast` sets another day.

    totals        the window's whole periods, counted back from its end; NaN if mostly unknown
    mean          the window's people a period, and a steady forecast's too in the long run
    stray_months  nearly empty months that were kept out of the season, and out of the drift
    fell_at_end   whether the last count is far below the one before, and so only partly believed
    wandering     what a drifting forecast is made from, with `most_levels` levels
    """

    arrivals: Arrivals
    window: History
    weeks_per_period: int
    totals: NDArray[np.float64]
    mean: float
    stray_months: tuple[dt.date, ...] = ()
    fell_at_end: bool = False
    wandering: Wandering | None = None
    most_levels: int = FIT_LEVELS

    @property
    def drifts(self) -> bool:
        return self.wandering is not None

    @property
    def next_day(self) -> dt.date:
        return self.window.last_day + dt.timedelta(1)

    @property
    def is_short(self) -> bool:
        """Whether less than a year is known."""
        return _known_days(self.window) < _YEAR_DAYS

    @property
    def is_sparse(self) -> bool:
        """Whether under one person came a period, or a month: less than drift can forecast."""
        daily = self.window.daily()
        known = daily[~np.isnan(daily)]
        rate = (known[-_YEAR_DAYS:] if self.drifts else known).mean()
        return bool(rate * min(7 * self.weeks_per_period, MONTH) < 1)

    def unseen_days(self, start: dt.date) -> int:
        return max((start - self.next_day).days, 0)

    def is_stale(self, start: dt.date) -> bool:
        """Whether the window ends well before `start`."""
        return self.unseen_days(start) >= _STALE_DAYS

    def leads_into(self, start: dt.date) -> bool:
        """Whether the window's latest level is the latest that could be known on `start`."""
        longest_wait = max(7 * self.weeks_per_period, np.diff(self.window.edges).view(int).max())
        return bool(0 <= (start - self.next_day).days < longest_wait)

    def arrivals_from(self, start: dt.date) -> Arrivals:
        """After a wait, a drifting forecast is wider, and a chain forgets its latest level."""
        if self.wandering:
            drift = self.wandering.as_drift(7 * self.weeks_per_period, self.unseen_days(start))
            return _drifting(self.window, *drift, self.most_levels, self.arrivals.seasonality)
        if self.leads_into(start):
            return self.arrivals
        return self.arrivals.model_copy(update={"current": None})


class Fitting(NamedTuple):
    """How a forecast is made, from at most `years` of history (by default, what suits its kind).

    `persistence` is None for drifting arrivals, True for a Markov chain and False for independent
    periods.
    """

    years: int | None = None
    levels: int = FIT_LEVELS
    persistence: bool | None = None
    seasonality: bool = True

    @property
    def most_years(self) -> int:
        return self.years or (DRIFT_YEARS if self.persistence is None else FIT_YEARS)

    def on(self, window: History, weeks_per_period: int) -> Fit:
        """Fit on the whole window, whatever `years` is."""
        return fit_forecast(
            window,
            weeks_per_period,
            levels=self.levels,
            persistence=self.persistence,
            seasonality=self.seasonality,
        )

    def before(self, start: dt.date, history: History, weeks_per_period: int) -> Fit:
        """Fit on the last years that were known on the morning of `start`."""
        return self.on(history.before(start).last_years(self.most_years), weeks_per_period)


def fit_forecast(
    window: History,
    weeks_per_period: int = 3,
    *,
    levels: int = FIT_LEVELS,
    persistence: bool | None = None,
    seasonality: bool = True,
) -> Fit:
    """The options are those of `Fitting`. Seasonality needs three years in the window."""
    if not 1 <= levels <= maxima.LEVELS:
        raise InputError(f"levels: is {levels}. Give 1 to {maxima.LEVELS}.")
    days = 7 * weeks_per_period
    totals, months = _period_totals(window, days), by_month(window)
    mean = float(np.nanmean(window.daily()) * days)
    seasonal = seasonality and has_seasons(window, weeks_per_period)
    wandering, fell = None, False
    if persistence is None:
        wandering, factors, fell = fit_wandering(window, months, seasonal)
        arrivals = _drifting(window, *wandering.as_drift(days, 0), levels, factors)
    else:
        season = seasons.mean_ratios(window.daily(), months) if seasonal else None
        adjusted = (
            totals if season is None else _out_of_season(totals, days, window, months, season)
        )
        if (~np.isnan(adjusted)).sum() < FEWEST_PERIODS:
            season, adjusted = None, totals
        arrivals = _steady(window, adjusted, mean, levels, persistence, season)
    stray = months.dates[months.stray].tolist() if wandering or arrivals.seasonality else []
    return Fit(
        arrivals, window, weeks_per_period, totals, mean, tuple(stray), fell, wandering, levels
    )


def has_seasons(window: History, weeks_per_period: int) -> bool:
    return _known_days(window) >= SEASON_DAYS and weeks_per_period <= _LONGEST_SEASONAL_WEEKS


def with_forecast(scenario: Scenario, fit: Fit, start: dt.date | None = None) -> Scenario:
    """The scenario under a fitted forecast, from `start`, its own date or after the window."""
    start = start or scenario.start or fit.next_day
    return change(scenario, {"arrivals": fit.arrivals_from(start).model_dump(), "start": start})


def rounded_parts(
    parts: NDArray[np.float64], whole: float = 1, decimals: int = _DECIMALS
) -> tuple[float, ...]:
    """In proportion to `parts`, as short decimals that add up to `whole`."""
    scale = 10**decimals
    # The product's own error would end up in a part that should be 0.
    units = round(whole * scale, 6)
    reached = np.round(np.cumsum(parts) / parts.sum() * units).clip(max=units)
    reached[-1] = units
    return tuple((np.diff(reached, prepend=0) / scale).tolist())


def _too_coarse(window: History) -> str:
    source, step = window.source, window.step
    if step.months == 12:
        return tr("{source}: one count a year is too coarse for a forecast.", source=source)
    if step.months:
        return tr("{source}: one count a quarter is too coarse for a forecast.", source=source)
    return tr(
        "{source}: one count every {days} days is too coarse for a forecast.",
        source=source,
        days=step.days,
    )


def _period_totals(window: History, days: int) -> NDArray[np.float64]:
    if window.step.months > 1 or window.step.days > max(days, 31):
        raise InputError(joined(_too_coarse(window), tr("Give daily, weekly or monthly counts.")))
    daily = window.daily()
    by_period = daily[len(daily) % days :].reshape(-1, days)
    known = (~np.isnan(by_period)).sum(axis=1)
    usable = known >= days / 2
    if usable.sum() < FEWEST_PERIODS:
        raise InputError(
            tr(
                "{source}: {first:y-MM-dd} to {last:y-MM-dd} is too short for a forecast. "
                "Give at least {periods} periods of {days} days.",
                source=window.source,
                first=window.first_day,
                last=window.last_day,
                periods=FEWEST_PERIODS,
                days=days,
            )
        )
    return np.where(usable, np.nansum(by_period, axis=1) * days / np.maximum(known, 1), np.nan)


def _known_days(window: History) -> int:
    return int((~np.isnan(window.daily())).sum())


def _check_size(window: History, level: int, largest_total: float = 0) -> None:
    if level > maxima.PEOPLE or largest_total > maxima.ARRIVALS:
        raise InputError(
            tr(
                "{source}: a forecast of {level} people a period is past the limit. "
                "Check the column.",
                source=window.source,
                level=level,
            )
        )


def _drifting(
    window: History,
    typical: float,
    spread: float,
    carry_over: float,
    count: int,
    season: tuple[float, ...] | None,
) -> Arrivals:
    levels, chances = spread_levels(typical, spread, count)
    _check_size(window, levels[-1], levels[-1] * max(season or [1]) * SCALE_LIMIT)
    return Arrivals(
        levels=tuple(levels.tolist()),
        probabilities=rounded_parts(chances),
        seasonality=season,
        carry_over=max(round(carry_over, 2), 0.01),
    )


def _out_of_season(
    totals: NDArray[np.float64],
    days: int,
    window: History,
    months: Months,
    factors: NDArray[np.float64],
) -> NDArray[np.float64]:
    """Totals with the season taken out; NaN for periods that reach into a nearly empty month."""
    firsts = window.edges[-1] - np.arange(len(totals), 0, -1) * np.timedelta64(days, "D")
    adjusted = totals / factors[month_of_year(firsts + np.timedelta64(days // 2, "D"))]
    thin = seasons.thin_days(months, factors)[-len(totals) * days :].reshape(-1, days)
    return np.where(thin.any(axis=1), np.nan, adjusted)


def _steady(
    window: History,
    totals: NDArray[np.float64],
    mean: float,
    count: int,
    persistence: bool,
    season: NDArray[np.float64] | None,
) -> Arrivals:
    known = ~np.isnan(totals)
    levels, labels = cluster_levels(totals[known], count, mean)
    _check_size(window, levels[-1])
    chances = np.bincount(labels) / len(labels)
    path = np.full(len(totals), -1)
    path[known] = labels
    chained = persistence and len(levels) > 1
    rows = tuple(map(rounded_parts, counted_transitions(path, chances))) if chained else None
    return Arrivals(
        levels=tuple(levels.tolist()),
        probabilities=rounded_parts(chances),
        transitions=rows,
        current=int(path[-1]) + 1 if chained and known[-1] else None,
        seasonality=None if season is None else tuple(season.tolist()),
    )
