"""A history by calendar month, and the months in it that are nearly empty."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from macsim.arrivals.series import History

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A month is nearly empty with so many times fewer arrivals than the months on both sides.
EMPTY_RATIO = 5
# People a day. Beside fewer, an empty month is only chance.
_FEWEST_AROUND = 1
# Where a larger part of the months are nearly empty, that is the way of the route.
_MOST_STRAYS = 0.1


@dataclass(frozen=True, eq=False)
class Months:
    """`dates`, `rates` (people a day; NaN if mostly unknown) and `empty` are by month.

    `of_day` is the month of each day of the history, as a position in those.
    """

    dates: NDArray[np.datetime64]
    rates: NDArray[np.float64]
    empty: NDArray[np.bool_]
    of_day: NDArray[np.int64]

    @property
    def of_year(self) -> NDArray[np.int64]:
        return month_of_year(self.dates)

    @property
    def closed(self) -> NDArray[np.bool_]:
        """By month of the year: nearly empty at least twice, and in at least half of the years."""
        times = np.bincount(self.of_year, self.empty, 12)
        years = np.bincount(self.of_year, ~np.isnan(self.rates), 12)
        return np.asarray(times >= np.maximum(2, years / 2))

    @property
    def stray(self) -> NDArray[np.bool_]:
        """By month: nearly empty, though it is not in most years."""
        return self.empty & ~self.closed[self.of_year]


def month_of_year(dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
    return dates.astype("datetime64[M]").view(np.int64) % 12


def by_month(history: History) -> Months:
    first, last = (history.edges[[0, -1]] - np.array([0, 1], "m8[D]")).astype("datetime64[M]")
    dates = np.arange(first, last + 1)
    edges = np.append(dates, last + 1).astype("datetime64[D]").clip(*history.edges[[0, -1]])
    of_day = np.repeat(np.arange(len(dates)), np.diff(edges).view(int))
    daily = history.daily()
    known = np.bincount(of_day, ~np.isnan(daily))
    rates = np.bincount(of_day, np.nan_to_num(daily)) / np.where(known >= 14, known, np.nan)
    months = Months(dates, rates, _nearly_empty(rates), of_day)
    if months.stray.sum() > max(2, _MOST_STRAYS * len(dates)):
        return replace(months, empty=months.empty & ~months.stray)
    return months


def _nearly_empty(rates: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Dips of one or two months. A fall that lasts, or that ends the history, is no dip."""
    empty, known = np.zeros(len(rates), bool), ~np.isnan(rates)
    if known.any():
        padded = np.pad(rates[known], 2, "edge")
        filled = sliding_window_view(sliding_window_view(padded, 3).max(axis=1), 3).min(axis=1)
        empty[known] = (filled > EMPTY_RATIO * rates[known]) & (filled >= _FEWEST_AROUND)
    return empty
