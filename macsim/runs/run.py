"""One run: what a policy did in each of many futures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from macsim.engine.model import Floats, Ints, Model
from macsim.engine.policy import Actions
from macsim.engine.simulator import Ledger
from macsim.runs.estimates import Estimate, Outcomes, estimate
from macsim.runs.money import euros_by_period, in_euros
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup

MEASURES = ("cost", "extra_migrants", "added_capacity", "transported", "peak_extra")
# Only in a scenario with emergency places.
RENTED_MEASURES = ("rented", "peak_rented")
# The middle future and 1 in 10.
LINE_PERCENTILES = (50, 90)


class Solution(NamedTuple):
    """All that the cache stores of a run. The rules give the rest again."""

    actions: Actions
    seconds: float
    diagnostics: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A policy's results. Read them with `summary`, `policy_table` and `ledger_table`."""

    setup: Setup
    method: str
    model: Model
    solution: Solution
    ledger: Ledger
    future_numbers: Ints

    def __repr__(self) -> str:
        return f"<Run of {self.scenario.name!r}: {self.method}, {self.setup.futures} futures>"

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    @cached_property
    def arrivals(self) -> Ints:
        """Totals by [future, period]."""
        return np.asarray(self.ledger.arrivals.sum(axis=2))

    @cached_property
    def without_place(self) -> Ints:
        """People without a place, over all sites, by [future, period]."""
        return np.asarray(self.ledger.extra.sum(axis=2))

    @cached_property
    def rented(self) -> Ints:
        """People in emergency places, over all sites, by [future, period]."""
        return np.asarray(self.ledger.rented.sum(axis=2))

    @cached_property
    def lines(self) -> Floats:
        """People without a place at each of `LINE_PERCENTILES`, by [case, period]."""
        return np.asarray(np.percentile(self.without_place, LINE_PERCENTILES, axis=0).round())

    @cached_property
    def rented_lines(self) -> Floats:
        """The same for people in emergency places."""
        return np.asarray(np.percentile(self.rented, LINE_PERCENTILES, axis=0).round())

    @cached_property
    def euros(self) -> dict[str, Floats]:
        """Each priced item, by [future, period]."""
        return euros_by_period(self.scenario, self.model, self.ledger)

    @cached_property
    def outcomes(self) -> Outcomes:
        outcomes: Outcomes = {
            "cost": self.ledger.cost.sum(axis=(1, 2)),
            "extra_migrants": self.without_place.sum(axis=1),
            "added_capacity": self.ledger.ordered.sum(axis=(1, 2)),
            "transported": self.ledger.transferred.sum(axis=(1, 2)),
            "peak_extra": self.without_place.max(axis=1),
        } | in_euros(self.euros)
        if self.scenario.has_emergency_places:
            outcomes |= {"rented": self.rented.sum(axis=1), "peak_rented": self.rented.max(axis=1)}
        return outcomes

    def estimate(self, measure: str) -> Estimate:
        return estimate(self.outcomes[measure])
