"""A change from one figure on the screen to another, told so that a reader can check it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import NDArray

from macsim.language import tr
from macsim.reports.kit.words import about, percent, rounded
from macsim.runs.estimates import Statistic, margin_of_change, middle


class Shift(NamedTuple):
    """`before` and `after` are one statistic of two runs, rounded as `about` shows them."""

    before: float
    after: float
    is_clear: bool

    @property
    def change(self) -> float:
        return round(self.after - self.before, 1)

    @property
    def share(self) -> float | None:
        """None where a percentage would be hard to grasp: from nothing, or past three times."""
        is_plain = self.before and self.after <= 3 * self.before
        return self.change / self.before if is_plain else None

    def signed(self, *, in_percent: bool = False, written: Callable[[float], str] = about) -> str:
        """As in "+1,400", "−12%" or "about the same". `written` words an amount."""
        if not self.is_clear:
            return tr("about the same")
        sign = "+" if self.change > 0 else "−"
        if in_percent and self.share is not None:
            # "Over 99%" would not follow a sign.
            size = abs(self.share)
            return sign + percent(0.99 if 0.99 < size < 1 else size)
        return sign + written(abs(self.change))


def shift(changed: NDArray[Any], base: NDArray[Any], statistic: Statistic = middle) -> Shift:
    """From values by future. It is clear if it shows after rounding, and exceeds its error."""
    before, after = statistic(base), statistic(changed)
    is_clear = rounded(before) != rounded(after) and abs(after - before) > margin_of_change(
        changed, base, statistic
    )
    return Shift(rounded(before), rounded(after), is_clear)
