"""How much time one row of a history covers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from macsim.language import trn

STEP_NAMES = {(1, 0): "day", (7, 0): "week", (0, 1): "month", (0, 3): "quarter", (0, 12): "year"}


@dataclass(frozen=True)
class Step:
    """A number of days, or else of calendar months. If `uneven`, about so many days."""

    days: int = 0
    months: int = 0
    uneven: bool = False

    @property
    def is_usual(self) -> bool:
        return (self.days, self.months) in STEP_NAMES

    @property
    def name(self) -> str:
        """In English. A message takes `times`."""
        if self.uneven:
            return "uneven step"
        return STEP_NAMES.get((self.days, self.months), f"{self.days // 7}-week period")

    def times(self, count: int) -> str:
        """As in "3 months"."""
        match self.name:
            case "day":
                return trn("{count} day", "{count} days", count)
            case "week":
                return trn("{count} week", "{count} weeks", count)
            case "month":
                return trn("{count} month", "{count} months", count)
            case "quarter":
                return trn("{count} quarter", "{count} quarters", count)
            case "year":
                return trn("{count} year", "{count} years", count)
        if self.uneven:
            return trn("{count} uneven step", "{count} uneven steps", count)
        weeks = self.days // 7
        return trn(
            "{count} {weeks}-week period", "{count} {weeks}-week periods", count, weeks=weeks
        )

    def edges(self, dates: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
        """The first day of each step from the earliest date to the latest, and of one more."""
        unit, size = ("M", self.months) if self.months else ("D", self.days)
        first, last = np.array([dates.min(), dates.max()]).astype(f"datetime64[{unit}]").view(int)
        if self.months and (first + 1) % size == 0:
            first -= size - 1  # A quarter or a year dated by its end.
        starts = np.arange(first, last + size + 1, size).view(f"datetime64[{unit}]")
        return starts.astype("datetime64[D]")


def find_step(dates: NDArray[np.datetime64]) -> Step:
    """The step of distinct, rising dates, some of which may be missing."""
    if len(dates) < 2:
        return Step(days=1)
    months = dates.astype("datetime64[M]")
    day_gaps, month_gaps = np.diff(dates).view(int), np.diff(months).view(int)
    same_day = len(np.unique(dates - months)) == 1
    # The last row of a weekly file may be dated by the day on which counting stopped.
    whole_gaps = day_gaps[:-1] if len(day_gaps) > 3 and day_gaps[-1] < 7 else day_gaps
    common = int(np.gcd.reduce(whole_gaps))
    if common % 7 == 0 and not same_day:
        return Step(days=common if (whole_gaps == common).sum() > 1 else 7)
    if np.quantile(day_gaps, 0.5, method="higher") >= 28 and (month_gaps > 0).mean() > 0.8:
        # So may the last of the years or quarters that are dated by their ends.
        ends_months = ((dates + np.timedelta64(1, "D")).astype("datetime64[M]") > months)[:-1].all()
        is_cut_short = ends_months and len(dates) > 3 and month_gaps[-1] < month_gaps[:-1].min()
        common = int(np.gcd.reduce(month_gaps[:-1] if is_cut_short else month_gaps))
        return Step(months=common if common in (3, 12) else 1)
    return Step(days=1)


def step_between(edges: NDArray[np.datetime64]) -> Step:
    """The step of rows that each run from one edge to the day before the next."""
    lengths = np.diff(edges).view(int)
    months = edges.astype("datetime64[M]")
    spans = np.diff(months).view(int)
    if (edges == months).all() and (spans == spans[0]).all() and spans[0] in (1, 3, 12):
        return Step(months=int(spans[0]))
    is_even = (lengths == lengths[0]).all() and (lengths[0] == 1 or lengths[0] % 7 == 0)
    return Step(days=round(np.median(lengths)), uneven=not is_even)
