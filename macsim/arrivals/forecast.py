"""Arrivals: their levels and chances, random futures, and the split over the islands."""

import datetime as dt
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from math import floor

import numpy as np
from numpy.typing import NDArray

from macsim.scenario.schema import Scenario

_SHARE_PARTS = 10**10


class Stream(IntEnum):
    """Separate random numbers, so that no policy is judged on the futures it learnt from."""

    EVALUATION = 0
    TRAINING = 1
    EXPLORATION = 2


@dataclass(frozen=True)
class Forecast:
    """Levels are in rising order, whatever their order in the scenario.

    totals       [period, level]  people, with the season applied
    boundaries   [period, level − 1]  the largest total that counts as each level
    first        [level]  chances in period 0
    transitions  [level, next level]  chances; the rows are equal unless `persistent`
    shares       [site]  whole-number weights
    """

    totals: NDArray[np.int64]
    boundaries: NDArray[np.int64]
    first: NDArray[np.float64]
    transitions: NDArray[np.float64]
    shares: NDArray[np.int64]

    @property
    def persistent(self) -> bool:
        return bool((self.transitions != self.transitions[0]).any())

    @cached_property
    def arrivals(self) -> NDArray[np.int64]:
        """People landing, by [period, level, site]."""
        return self.split(self.totals)

    def split(self, totals: NDArray[np.int64]) -> NDArray[np.int64]:
        """Share totals out along a new last axis by largest remainder, ties to the first site."""
        distinct, position = np.unique(totals, return_inverse=True)
        people, remainders = np.divmod(distinct[:, None] * self.shares, self.shares.sum())
        rank = np.argsort(np.argsort(-remainders, axis=1, kind="stable"), axis=1)
        people += rank < (distinct - people.sum(axis=1))[:, None]
        split: NDArray[np.int64] = people[position.reshape(totals.shape)]
        return split

    def nearest_levels(self, period: int, totals: NDArray[np.int64]) -> NDArray[np.int64]:
        """The level that each observed total counts as, ties to the lower."""
        return np.searchsorted(self.boundaries[period], totals).astype(np.int64)

    def levels_from(self, uniforms: NDArray[np.float64]) -> NDArray[np.int64]:
        """Turn numbers in [0, 1) by [future, period] into levels; a larger one never gives less."""
        levels = np.empty(uniforms.shape, np.int64)
        thresholds = np.cumsum(self.first)[None, :-1]
        following = np.cumsum(self.transitions, axis=1)[:, :-1]
        for period in range(uniforms.shape[1]):
            levels[:, period] = (uniforms[:, period, None] >= thresholds).sum(axis=1)
            thresholds = following[levels[:, period]]
        return levels

    def draw_levels(self, futures: int, seed: int, stream: Stream) -> NDArray[np.int64]:
        """Levels by [future, period].

        Each period has its own generator, so future n is the same whatever the horizon or the
        number of futures, and two scenarios can be compared future by future.
        """
        uniforms = [
            np.random.default_rng([seed, stream, period]).random(futures)
            for period in range(len(self.totals))
        ]
        return self.levels_from(np.column_stack(uniforms))

    def draw_totals(self, futures: int, seed: int, periods: int) -> NDArray[np.int64]:
        """The futures on which policies are judged: people by [future, period]."""
        levels = self.draw_levels(futures, seed, Stream.EVALUATION)[:, :periods]
        return self.totals[np.arange(periods), levels]


def _season(scenario: Scenario, period: int) -> Fraction:
    factors, first_day = scenario.arrivals.seasonality, scenario.first_day(period + 1)
    if factors is None or first_day is None:
        return Fraction(1)
    middle = first_day + dt.timedelta(days=7 * scenario.weeks_per_period // 2)
    return Fraction(str(factors[middle.month - 1]))


def build_forecast(scenario: Scenario, periods: int) -> Forecast:
    arrivals = scenario.arrivals
    order = np.argsort(arrivals.levels, kind="stable")
    levels = sorted(arrivals.levels)
    rows = np.array(arrivals.transitions or [arrivals.probabilities] * len(levels))
    first = np.array(rows[arrivals.current - 1] if arrivals.current else arrivals.probabilities)
    seasons = [_season(scenario, period) for period in range(periods)]
    midpoints = [Fraction(levels[i] + levels[i + 1], 2) for i in range(len(levels) - 1)]
    half = Fraction(1, 2)
    return Forecast(
        totals=np.array([[floor(x * season + half) for x in levels] for season in seasons]),
        boundaries=np.array([[floor(x * season) for x in midpoints] for season in seasons], int),
        first=first[order] / first.sum(),
        transitions=np.ascontiguousarray((rows / rows.sum(axis=1)[:, None])[np.ix_(order, order)]),
        shares=np.array([round(site.share * _SHARE_PARTS) for site in scenario.sites]),
    )
