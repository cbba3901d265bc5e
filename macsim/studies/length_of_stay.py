"""How long people stay, from two head counts and the arrivals between them."""

from typing import NamedTuple

from macsim.errors import InputError
from macsim.language import tr
from macsim.scenario.assumptions import WEEKS_IN_A_MONTH


class Counts(NamedTuple):
    """Of all sites together, so that transfers cancel out."""

    days: int
    before: int
    arrived: int
    now: int

    @property
    def departed(self) -> int:
        return self.before + self.arrived - self.now

    @property
    def mean_residents(self) -> float:
        return (self.before + self.now) / 2


def stay_from(counts: Counts, weeks_per_period: int) -> float:
    """In months, by Little's law: the mean residents, over the people who leave in a month."""
    period_days = 7 * weeks_per_period
    if counts.days < period_days:
        raise InputError(
            tr(
                "The earlier head count must be at least {days} days before the plan starts. "
                "One from 6 to 12 months before is best.",
                days=period_days,
            )
        )
    if counts.departed <= 0:
        raise InputError(
            tr(
                "These counts can't be reconciled: {before} residents and {arrived} arrivals make "
                "{total}, and {now} are here now, so nobody can have left. Check that both head "
                "counts cover the same sites, and that no arrivals are missing.",
                before=counts.before,
                arrived=counts.arrived,
                total=counts.before + counts.arrived,
                now=counts.now,
            )
        )
    days = counts.mean_residents * counts.days / counts.departed
    if days < period_days:
        raise InputError(
            tr(
                "These counts can't be reconciled: {departed} people would have left, which is "
                "more than everyone in every period. Count only the arrivals who entered these "
                "sites.",
                departed=counts.departed,
            )
        )
    return days / 7 / WEEKS_IN_A_MONTH
