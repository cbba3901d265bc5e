"""The scenario. Each input's type, unit, limits and meaning is declared here and nowhere else."""

import datetime as dt
from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from macsim import limits
from macsim.scenario import checks
from macsim.scenario.entries import Chance, Day, Name, Percent, Real, Table, Text, Whole, entry

FORMAT = 1
_PEOPLE = (0, limits.PEOPLE)
_WEIGHT = (0, 1_000_000)
_EUROS = (0, 10_000_000)

Level = Annotated[Whole, Field(ge=0, le=limits.PEOPLE)]
Factor = Annotated[Real, Field(ge=0.001, le=20)]


class Costs(Table):
    alpha1: Real = entry(
        "Cost of a new place (α1)",
        "One new island place counts as much as moving this many people.",
        unit="transfers",
        limits=_WEIGHT,
        slider=(0, 5, 0.25),
    )
    alpha2: Real = entry(
        "Cost of overcrowding (α2)",
        "One person without a place for a period counts as this many moves.",
        unit="transfers",
        limits=_WEIGHT,
        slider=(0, 10, 0.25),
    )
    mainland_ratio: Real = entry(
        "Mainland cost ratio",
        "The cost of a mainland place, as a multiple of an island place.",
        limits=(0, 100),
        default=0.2,
    )


class Expansion(Table):
    unit: Whole = entry(
        "Expansion unit",
        "Places are ordered in blocks of this size.",
        unit="places",
        limits=(1, limits.PEOPLE),
        slider=(50, 1400, 50),
    )
    max_units: Whole = entry(
        "Units in one order",
        "The most blocks that one site can order at a time.",
        unit="units",
        limits=(0, limits.UNITS),
    )
    budget: Whole = entry(
        "Building budget",
        "The most places that can be ordered in one period, over all sites.",
        unit="places a period",
        limits=_PEOPLE,
    )
    delay: Whole = entry(
        "Building delay",
        "Building time, from the end of the period in which places are ordered.",
        unit="periods",
        limits=(0, limits.DELAY),
        slider=(0, 8, 1),
    )
    total_budget: Whole | None = entry(
        "Total budget",
        "The most places that can be ordered over the whole plan.",
        unit="places",
        limits=_PEOPLE,
        default=None,
    )


class Transfers(Table):
    step_percent: Percent = entry(
        "Transport percentage",
        "An island can send this share of its residents, or a few times it.",
        unit="%",
        limits=(0, 100),
        slider=(1, 30, 1),
    )
    max_steps: Whole = entry(
        "Steps in one transfer",
        "The most multiples of the transport percentage that leave an island in one period.",
        unit="steps",
        limits=(0, limits.STEPS),
    )
    boat_capacity: Whole = entry(
        "Boat capacity",
        "The most people who can be moved in one period, from all islands.",
        unit="people a period",
        limits=_PEOPLE,
    )


class Arrivals(Table):
    levels: tuple[Level, ...] = entry(
        "Arrival levels", "The totals that can arrive in one period.", unit="people"
    )
    probabilities: tuple[Chance, ...] = entry(
        "Chances of the levels", "The chance of each level. They add up to 1."
    )
    transitions: tuple[tuple[Chance, ...], ...] | None = entry(
        "Persistence",
        "Row i holds the chances of each level in the period after level i. "
        "Without it, periods are independent.",
        default=None,
    )
    current: Whole | None = entry(
        "Latest level",
        "The position, from 1, of the level just before period 1. Needs transitions.",
        limits=(1, limits.LEVELS),
        default=None,
    )
    seasonality: tuple[Factor, ...] | None = entry(
        "Seasonality",
        "Twelve factors, January first, that multiply the levels. Needs a start date.",
        default=None,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        checks.check_arrivals(self)
        return self


class Site(Table):
    name: Name = entry("Site", "Its name, different from every other site's.")
    mainland: StrictBool = entry(
        "Mainland", "Whether this is the one site that receives transfers.", default=False
    )
    capacity: Whole = entry("Places", "Places at the start.", unit="places", limits=_PEOPLE)
    population: Whole = entry("Residents", "People at the start.", unit="people", limits=_PEOPLE)
    share: Real = entry(
        "Share of arrivals",
        "The part of all arrivals that lands here. The islands' shares add up to 1.",
        limits=(0, 1),
        default=0.0,
    )
    departure_percent: Percent = entry(
        "Departures",
        "Residents who leave the system in each period.",
        unit="%",
        limits=(0, 100),
        default=0.0,
    )
    delay: Whole | None = entry(
        "Own delay",
        "Replaces the building delay at this site.",
        unit="periods",
        limits=(0, limits.DELAY),
        default=None,
    )
    max_capacity: Whole | None = entry(
        "Ceiling",
        "No order may take the site past it.",
        unit="places",
        limits=_PEOPLE,
        default=None,
    )
    pending_places: Whole = entry(
        "Being built",
        "Places already ordered and paid for. They block new orders until they open.",
        unit="places",
        limits=_PEOPLE,
        default=0,
    )
    pending_opens: Whole | None = entry(
        "Opens in period",
        "The first period in which the places being built can be used.",
        limits=(2, 2 * limits.PERIODS),
        default=None,
    )
    latitude: Real | None = entry(
        "Latitude", "For the map.", unit="°N", limits=(-90, 90), default=None
    )
    longitude: Real | None = entry(
        "Longitude", "For the map.", unit="°E", limits=(-180, 180), default=None
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        checks.check_site(self)
        return self


class Prices(Table):
    """Money, for reporting only: the weights in `Costs` decide the plan."""

    island_place: Real | None = entry(
        "Price of an island place",
        "Doesn't change the plan.",
        unit="€",
        limits=_EUROS,
        default=None,
    )
    mainland_place: Real | None = entry(
        "Price of a mainland place",
        "Doesn't change the plan.",
        unit="€",
        limits=_EUROS,
        default=None,
    )
    transfer: Real | None = entry(
        "Price of a transfer", "Doesn't change the plan.", unit="€", limits=_EUROS, default=None
    )


class Lookup(Table):
    """Training of the paper's two methods, `lookup` and `basis`."""

    iterations: Whole = entry(
        "Iterations (N)", "Futures to learn from.", limits=(1, 100_000), default=1000
    )
    exploration: Real = entry(
        "Exploration (Γ)",
        "The chance of a random action, in the first half of training.",
        limits=(0, 1),
        default=0.5,
    )
    a: Real = entry(
        "Smoothing start (a)",
        "In iteration n a known state keeps a + b × n of its old value, at most all of it.",
        limits=(0, 1),
        default=0.05,
    )
    b: Real | None = entry(
        "Smoothing slope (b)", "Without it, 0.95 / N.", limits=(0, 1), default=None
    )
    bucket: Whole = entry(
        "Bucket size",
        "A repair: pool the table's states into buckets of this many residents. 1 is the paper's.",
        unit="people",
        limits=(1, limits.PEOPLE),
        default=1,
    )


class Basis(Table):
    by_period: StrictBool = entry(
        "Weights by period",
        "A repair: fit the two weights of the regression for each period apart.",
        default=False,
    )


class Scenario(Table):
    """Everything that a plan depends on. Frozen: `change` gives an edited copy."""

    format: Whole = entry("Format", "The version of the file format.", limits=(FORMAT, FORMAT))
    name: Name = entry("Name", "Shown on pages and reports.", default="Untitled scenario")
    notes: Text = entry("Notes", "Where the figures come from.", default="")
    start: Day | None = entry(
        "Start date", "The first day of period 1. With it, periods show as dates.", default=None
    )
    periods: Whole = entry(
        "Horizon",
        "How many periods the plan covers. The last is the closing state, with no decision.",
        unit="periods",
        limits=(2, limits.PERIODS),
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

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        checks.check_network(self.sites)
        checks.check_calendar(self)
        return self

    def first_day(self, period: int) -> dt.date | None:
        """The date on which a period (from 1) begins, if the scenario has a start."""
        if self.start is None:
            return None
        return self.start + dt.timedelta(weeks=(period - 1) * self.weeks_per_period)

    def delay_at(self, site: Site) -> int:
        return self.expansion.delay if site.delay is None else site.delay
