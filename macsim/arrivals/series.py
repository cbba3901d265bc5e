"""A history once read: people by step, and by site where the file says."""

import datetime as dt
from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np
from numpy.typing import NDArray

from macsim.arrivals.steps import Step
from macsim.errors import InputError
from macsim.language import joined, tr


@dataclass(frozen=True, eq=False)
class History:
    """Step i runs from `edges[i]` to the day before `edges[i + 1]`. An unknown count is NaN.

    `by_site` is by [step, site], and has no sites if the file gave a single count.
    """

    source: str
    step: Step
    edges: NDArray[np.datetime64]
    counts: NDArray[np.float64]
    sites: tuple[str, ...]
    by_site: NDArray[np.float64]

    @property
    def first_day(self) -> dt.date:
        day: dt.date = self.edges[0].item()
        return day

    @property
    def last_day(self) -> dt.date:
        day: dt.date = self.edges[-1].item()
        return day - dt.timedelta(1)

    @property
    def total(self) -> int:
        return int(np.nansum(self.counts))

    def daily(self) -> NDArray[np.float64]:
        """People by day from `first_day`, each step's count spread evenly over its days."""
        lengths = np.diff(self.edges).view(int)
        return np.repeat(self.counts / lengths, lengths)

    def shares(self) -> dict[str, float]:
        """Each site's part of the arrivals, over the steps in which every site is known."""
        people = self.by_site[~np.isnan(self.by_site).any(axis=1)].sum(axis=0)
        if not people.any():
            return {}
        return dict(zip(self.sites, (people / people.sum()).tolist(), strict=True))

    def window(self, first: dt.date | None = None, last: dt.date | None = None) -> Self:
        """The steps that begin from `first` to `last`."""
        first, last = first or self.first_day, last or self.last_day
        starts = self.edges[:-1]
        inside = (starts >= np.datetime64(first)) & (starts <= np.datetime64(last))
        if found := self._only(inside):
            return found
        raise self._outside(
            tr(
                "{source}: has no counts from {first:y-MM-dd} to {last:y-MM-dd}.",
                source=self.source,
                first=first,
                last=last,
            )
        )

    def before(self, day: dt.date) -> Self:
        """What was known on the morning of `day`: the steps that were over by then."""
        if found := self._only(self.edges[1:] <= np.datetime64(day)):
            return found
        raise self._outside(
            tr("{source}: has no counts before {day:y-MM-dd}.", source=self.source, day=day)
        )

    def last_years(self, years: int) -> Self:
        days = min(ceil(365.25 * years), (self.last_day - self.first_day).days + 1)
        return self.window(self.last_day - dt.timedelta(days - 1))

    def _outside(self, cause: str) -> InputError:
        remedy = tr(
            "Choose dates within its span, {first:y-MM-dd} to {last:y-MM-dd}.",
            first=self.first_day,
            last=self.last_day,
        )
        return InputError(joined(cause, remedy))

    def _only(self, steps: NDArray[np.bool_]) -> Self | None:
        """A run of steps, less unknown ones at either end."""
        known = np.flatnonzero(steps & ~np.isnan(self.counts))
        if not len(known):
            return None
        first, end = known[0], known[-1] + 1
        return replace(
            self,
            edges=self.edges[first : end + 1],
            counts=self.counts[first:end],
            by_site=self.by_site[first:end],
        )
