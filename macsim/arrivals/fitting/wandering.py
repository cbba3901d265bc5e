"""A level that wanders, seen through noise: a Kalman filter on the logarithm of arrivals."""

from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import NDArray

MONTH = 365.25 / 12

# Log-normal priors on a month's spread: its median, and the spread of its logarithm.
_WANDER_PRIOR = (0.2, 0.45)
_NOISE_PRIOR = (0.15, 0.7)
_GRID = np.linspace(-3, 2.5, 12)
# Each month's evidence on the spreads counts this much beside the next month's.
_FADING = 0.96
# Degrees of freedom of Student's t: one upheaval must not pass for a habit.
_TAILS = 8
# The variance of that t, whose scale the grid holds.
_T_VARIANCE = _TAILS / (_TAILS - 2)
# A level far from the last year's is in doubt by this part of the distance.
_RETURN = 0.3
# Drift holds a surprise within a factor of five, so levels further out would not be carried over.
_WIDEST = np.log(5)
# The spread is matched to the filter's over totals of up to this long.
_MATCHED_DAYS = 400


@dataclass(frozen=True)
class Wandering:
    """`rate` is the latest level, in people a day before the season.

    The rest are variances of the logarithm: of that `level`, of its `wander` in a month, and of
    the `noise` in a month's count.
    """

    rate: float
    level: float
    wander: float
    noise: float

    def as_drift(self, days: int, unseen_days: int) -> tuple[float, float, float]:
        """A period's typical total, the spread of its surprise, and the carry-over.

        Drift can't say that the first level is in doubt, as it is after `unseen_days` without
        counts. Every period's surprise is widened instead, until totals are as uncertain.
        """
        wander, noise = self.wander * days / MONTH, self.noise * MONTH / days
        settled = (wander + np.sqrt(wander**2 + 4 * wander * noise)) / 2
        carry_over = settled / (settled + noise)
        doubt = self.level + self.wander * (unseen_days + (MONTH - days) / 2) / MONTH
        # The variance of the mean of the first 1, 2, … periods, as filtered and as drift has it.
        spans = np.arange(1, max(_MATCHED_DAYS // days, 1) + 1)
        filtered = max(doubt, 0) + wander * np.cumsum(spans**2) / spans**2 + noise / spans
        drifted = np.cumsum((1 + carry_over * (spans - 1)) ** 2) / spans**2
        variance = min(np.exp(np.log(filtered / drifted).mean()), _WIDEST**2 / 2)
        # A wider swing within each future lifts its total, which doubt alone must not do.
        swing = 1 - carry_over + carry_over**2 * spans.mean() / 6
        lift = max(variance - settled - noise, 0) * swing
        # Shorter periods are noisier, which must not add to a month's total.
        typical = self.rate * days * np.exp((self.noise - min(noise, variance) - lift) / 2)
        return float(typical), float(np.sqrt(variance)), float(carry_over)


def follow(rates: NDArray[np.float64], days: float) -> Wandering:
    """Filter positive daily rates, one for every `days` days and NaN where unknown.

    The filter runs for a grid of the two spreads, which are then averaged by their evidence.
    """
    across, down = (axis.ravel() for axis in np.meshgrid(_GRID, _GRID))
    wander = (_WANDER_PRIOR[0] * np.exp(_WANDER_PRIOR[1] * across)) ** 2
    noise = (_NOISE_PRIOR[0] * np.exp(_NOISE_PRIOR[1] * down)) ** 2
    step_wander, step_noise = wander * days / MONTH, noise * MONTH / days
    first, *later = np.log(rates[np.argmax(~np.isnan(rates)) :])
    level, variance = np.full(len(wander), first), step_noise
    evidence = np.zeros(len(wander))
    for seen in later:
        variance = variance + step_wander
        if np.isnan(seen):
            continue
        miss, expected = seen - level, variance + step_noise
        misfit = np.log(expected) + (_TAILS + 1) * np.log1p(miss**2 / (_TAILS * expected))
        evidence = _FADING * evidence - misfit / 2
        gain = variance / expected
        level, variance = level + gain * miss, gain * step_noise
    evidence -= (across**2 + down**2) / 2
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()
    latest = weights @ level
    last_year = np.log(rates[~np.isnan(rates)][-round(12 * MONTH / days) :]).mean()
    doubt = weights @ (variance + (level - latest) ** 2) + (_RETURN * (latest - last_year)) ** 2
    return Wandering(
        float(np.exp(latest)),
        *(float(_T_VARIANCE * x) for x in (doubt, weights @ wander, weights @ noise)),
    )


def spread_levels(
    typical: float, spread: float, count: int
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """At most `count` levels in a geometric row, whose logarithms have that spread, and chances."""
    steps = np.arange(count) - (count - 1) / 2
    exact = typical * np.exp(2 * spread * steps / np.sqrt(max(count - 1, 1)))
    levels, merged = np.unique(np.maximum(exact.round(), 1).astype(np.int64), return_inverse=True)
    chances = np.bincount(merged, [comb(count - 1, k) for k in range(count)])
    return levels, chances / chances.sum()
