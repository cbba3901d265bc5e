"""The difference between two runs on the same futures."""

from typing import NamedTuple

from macsim.language import tr
from macsim.reports.kit.words import LEAST_SHARE, about, percent
from macsim.runs.estimates import Estimate, Outcomes, estimate


class Difference(NamedTuple):
    """`change` is paired, future by future, so its interval is far narrower than either run's."""

    change: Estimate
    base: float

    @property
    def is_clear(self) -> bool:
        return self.change.is_clear_of_zero

    @property
    def share(self) -> float:
        """The change as a share of the base. From a base of 0, any rise counts as 100%."""
        return self.change.mean / self.base if self.base else float(self.change.mean > 0)

    def exceeds(self, share: float) -> bool:
        """Whether it is clear of simulation error, and beyond a share in that share's direction."""
        return self.is_clear and self.share / share >= 1

    def in_percent(self) -> str:
        if not self.change.mean:
            return tr("no change")
        return self._size() if self.is_clear else tr("{change} (within error)", change=self._size())

    def _size(self) -> str:
        if self.change.mean > 2 * self.base:  # Too large a rise to grasp as a percentage.
            after = self.base + self.change.mean
            return tr("from {before} to {after}", before=about(self.base), after=about(after))
        sign = "" if abs(self.share) < LEAST_SHARE else "+" if self.share > 0 else "−"
        return sign + percent(abs(self.share))


def difference(changed: Outcomes, base: Outcomes, measure: str = "extra_migrants") -> Difference:
    return Difference(estimate(changed[measure] - base[measure]), float(base[measure].mean()))
