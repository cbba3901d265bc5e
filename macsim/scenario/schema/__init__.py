"""The scenario. Each input's type, unit, limits and meaning is declared once, in this folder."""

import datetime as dt
from typing import Self

from pydantic import model_validator

from macsim import maxima
from macsim.language import marktr
from macsim.scenario.schema.arrivals import Arrivals
from macsim.scenario.schema.borrowed import Borrowed
from macsim.scenario.schema.checks import require
from macsim.scenario.schema.entries import Day, Name, Table, Text, Whole, entry
from macsim.scenario.schema.events import Event, check_events
from macsim.scenario.schema.settings import Basis, Costs, Expansion, Lookup, Prices, Transfers
from macsim.scenario.schema.sites import Site, check_network

__all__ = ["FORMAT", "UNTITLED", "Arrivals", "Event", "Scenario", "Site"]

FORMAT = 1
UNTITLED = marktr("Untitled scenario")


class Scenario(Table):
    """Everything that a plan depends on. Frozen: `change` gives an edited copy."""

    format: Whole = entry("Format", "The version of the file format.", limits=(FORMAT, FORMAT))
    name: Name = entry("Name", "Shown on pages and reports.", default=UNTITLED)
    notes: Text = entry("Notes", "Where the figures come from.", default="")
    borrowed: Borrowed | None = entry(
        "Borrowed values",
        "What Start from today took from an example, as pairs of a name and the value taken. "
        "Doesn't change the plan.",
        default=None,
    )
    start: Day | None = entry(
        "Start date", "The first day of period 1. With it, periods show as dates.", default=None
    )
    periods: Whole = entry(
        "Horizon",
        "How many periods the plan covers. The last is the closing state, with no decision.",
        unit="periods",
        limits=(2, maxima.PERIODS),
    )
    weeks_per_period: Whole = entry(
        "Length of a period", "The time between decisions.", unit="weeks", limits=(1, 52), default=3
    )
    look_beyond: Whole = entry(
        "Look beyond the horizon",
        "Plan this much further than is reported, so that building doesn't stop early.",
        unit="periods",
        limits=(0, 100),
        default=0,
    )
    costs: Costs
    expansion: Expansion
    transfers: Transfers
    arrivals: Arrivals
    prices: Prices = Prices()
    lookup: Lookup = Lookup()
    basis: Basis = Basis()
    sites: tuple[Site, ...]
    events: tuple[Event, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_network(self.sites)
        check_events(self.events, self.sites, self.periods, self.arrivals.largest_total)
        require(
            self.start or self.arrivals.seasonality is None,
            marktr("is missing, and seasonality needs it. Add a date such as 2024-01-31."),
            "start",
        )
        for key in ("island_place", "mainland_place"):
            require(
                self.expansion.spending_limit is None or getattr(self.prices, key) is not None,
                marktr(
                    "is missing, and the spending limit needs it. Give the price of a place in "
                    "euros, or remove the limit."
                ),
                *("prices", key),
            )
        _check_nightly_prices(self)
        return self

    @property
    def has_emergency_places(self) -> bool:
        """At any site, at any time."""
        holders: tuple[Site | Event, ...] = (*self.sites, *self.events)
        return any(holder.emergency_places for holder in holders)

    @property
    def days_per_period(self) -> int:
        return 7 * self.weeks_per_period

    def first_day(self, period: int) -> dt.date | None:
        """The date on which a period (from 1) begins, if the scenario has a start."""
        if self.start is None:
            return None
        return self.start + dt.timedelta(weeks=(period - 1) * self.weeks_per_period)

    def delay_at(self, site: Site) -> int:
        return self.expansion.delay if site.delay is None else site.delay

    def price_at(self, site: Site) -> float:
        """Of one place, in euros; 0 if none is given."""
        return (self.prices.mainland_place if site.mainland else self.prices.island_place) or 0.0


def _check_nightly_prices(scenario: Scenario) -> None:
    prices, island = scenario.prices, scenario.prices.island_place
    require(
        prices.emergency_night is not None or not scenario.has_emergency_places,
        marktr(
            "is missing, and emergency places need it. Give the price of one for a night in "
            "euros, or remove them."
        ),
        *("prices", "emergency_night"),
    )
    for key in ("running_night", "emergency_night"):
        if (night := getattr(prices, key)) is None:
            continue
        require(
            island is not None,
            marktr(
                "is missing, and {key} needs it, to weigh euros in the score. Give the price of "
                "an island place, above 0, or remove {key}."
            ),
            *("prices", "island_place"),
            key=f"prices.{key}",
        )
        require(
            island,
            marktr(
                "is 0, and {key} needs it, to weigh euros in the score. Give the price of "
                "an island place, above 0, or remove {key}."
            ),
            *("prices", "island_place"),
            key=f"prices.{key}",
        )
        require(
            night <= maxima.NIGHT_TO_PLACE * (island or 0),
            marktr(
                "is over {most} times the price of an island place. Lower it, or raise that price."
            ),
            *("prices", key),
            most=maxima.NIGHT_TO_PLACE,
        )
