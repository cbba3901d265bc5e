"""Twelve monthly factors that average 1 over a year."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macsim.arrivals.fitting.months import MONTH_DAYS, Months

_FACTOR_RANGE = (0.05, 12)
# A month with a lower factor says too little about the level: dividing by it magnifies chance.
_THIN = 0.15

# Prior spreads, in logarithms: of the yearly and half-yearly waves, and of a month's own effect.
_WAVES = (0.4, 0.15)
_OWN_EFFECTS = (0.03, 0.08, 0.2, 0.8)
_CLOSED_EFFECT = 3.0
_LEAST_SPREAD = 0.02
# Changes beyond so many spreads count for less (Huber's weights).
_OUTLYING = 1.5


def mean_ratios(daily: NDArray[np.float64], months: Months) -> NDArray[np.float64] | None:
    """Each month's mean ratio to the year around it, so that a trend is not taken for a season."""
    usual = pd.Series(np.where(months.stray[months.of_day], np.nan, daily))
    year_around = usual.rolling(365, center=True, min_periods=1).mean().iloc[182:-182]
    ratios = usual / year_around.where(year_around > 0)
    factors = ratios.groupby(months.of_year[months.of_day]).mean().to_numpy()
    return None if np.isnan(factors).any() else _averaging_one(factors)


def shrunk_factors(months: Months, floor: float) -> NDArray[np.float64] | None:
    """Ridge regression on the changes in the logarithm from one month to the next.

    The season is two smooth waves, and each month's own effect as far as the years agree on one.
    `floor`, in people a day, keeps the logarithms finite.
    """
    usable = ~np.isnan(months.rates) & ~months.stray
    of_year = months.of_year[usable]
    if len(set(of_year)) < 12:
        return None
    changes = np.diff(np.log(months.rates[usable] + floor))
    design = np.diff(np.eye(12)[of_year], axis=0)
    apart = np.subtract.outer(np.arange(12), np.arange(12)) * np.pi / 6
    waves = sum(spread**2 * np.cos(k * apart) for k, spread in enumerate(_WAVES, 1))
    own = np.where(months.closed, _CLOSED_EFFECT, np.array(_OWN_EFFECTS)[:, None])
    priors = np.linalg.inv(waves + own[:, :, None] ** 2 * np.eye(12))
    effects = np.linalg.lstsq(design, changes)[0]
    for _ in range(4):
        misses = np.abs(changes - design @ effects)
        # 1.48 times the median miss is a normal spread, and twelve effects flatter the misses.
        spread = max(1.48 * np.median(misses) * np.sqrt(1 + 12 / len(misses)), _LEAST_SPREAD)
        weighted = design.T / (spread * np.maximum(spread, misses / _OUTLYING))
        precisions, pull = priors + weighted @ design, weighted @ changes
        candidates = np.linalg.inv(precisions) @ pull
        evidence = candidates @ pull + np.linalg.slogdet(priors)[1]
        evidence -= np.linalg.slogdet(precisions)[1]
        effects = np.average(candidates, axis=0, weights=np.exp((evidence - evidence.max()) / 2))
    factors = np.exp(effects)
    return _averaging_one(factors / np.average(factors, weights=MONTH_DAYS))


def thin_days(months: Months, factors: NDArray[np.float64]) -> NDArray[np.bool_]:
    """By day: whether its month of the year is too empty to show the level."""
    return np.asarray((months.closed | (factors < _THIN))[months.of_year][months.of_day])


def _averaging_one(factors: NDArray[np.float64]) -> NDArray[np.float64]:
    factors = factors.clip(*_FACTOR_RANGE)
    scaled: NDArray[np.float64] = (factors / np.average(factors, weights=MONTH_DAYS)).round(3)
    return scaled
