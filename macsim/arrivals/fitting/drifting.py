"""Readying a history for the filter: about a month at a time, less its season and its holes."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.fitting import seasons
from macsim.arrivals.fitting.months import EMPTY_RATIO, Months
from macsim.arrivals.fitting.wandering import MONTH, Wandering, follow
from macsim.arrivals.series import History

# Days and weeks are filtered four weeks at a time: their own ups and downs say little of a year.
_BLOCK_DAYS = 28
# Added to each rate, as a part of the last year's, so that a zero has a logarithm.
_FLOOR = 0.02
_RECENT_BLOCKS = 24
# A nearly empty last count may be a collapse, a one-off or unfinished. It is taken as a fall to
# a third, and this is added to the variance of the level.
_BELIEVED_FALL, _FALL_DOUBT = 3, 0.1


def fit_wandering(
    window: History, months: Months, seasonal: bool
) -> tuple[Wandering, tuple[float, ...] | None, bool]:
    """The filtered level, the season, and whether the last count fell too far to be believed."""
    daily = window.daily()
    recent = daily[~np.isnan(daily)][-365:].mean()
    least = max(_FLOOR * recent, 1 / MONTH)
    factors = seasons.shrunk_factors(months, least) if seasonal else None
    rates, days = _block_rates(window, months, factors)
    seen = np.flatnonzero(~np.isnan(rates))
    # Where landings are so rare that zeros come and go, a zero is no collapse.
    zeros = rates[seen[-_RECENT_BLOCKS:]] == 0
    comebacks = (zeros[:-1] & ~zeros[1:]).sum()
    floor = max(least, 2 * recent * comebacks / len(zeros)) if comebacks > 2 else least
    rates += floor
    fell = len(seen) > 1 and rates[seen[-1]] < rates[seen[-2]] / EMPTY_RATIO
    if fell:
        rates[seen[-1]] = rates[seen[-2]] / _BELIEVED_FALL
    found = follow(rates, days)
    found = replace(
        found, rate=max(found.rate - floor, floor), level=found.level + _FALL_DOUBT * fell
    )
    return found, None if factors is None else tuple(factors.tolist()), bool(fell)


def _block_rates(
    window: History, months: Months, factors: NDArray[np.float64] | None
) -> tuple[NDArray[np.float64], float]:
    """People a day before the season, by block, NaN where mostly unusable; and a block's days."""
    daily = window.daily()
    known = ~np.isnan(daily)
    usable, season = known & ~months.empty[months.of_day], np.ones(len(daily))
    if factors is not None:
        usable &= ~seasons.thin_days(months, factors)
        season = factors[months.of_year][months.of_day]
    block, days = months.of_day, MONTH
    if not window.step.months:
        days = length = window.step.days * max(_BLOCK_DAYS // window.step.days, 1)
        block = (np.arange(len(daily)) + -len(daily) % length) // length
    enough = np.bincount(block, usable) >= days / 2
    if not enough.any():
        usable, enough = known, np.bincount(block, known) > 0
    exposure = np.where(enough, np.bincount(block, season * usable), np.nan)
    return np.bincount(block, np.where(usable, daily, 0)) / exposure, days
