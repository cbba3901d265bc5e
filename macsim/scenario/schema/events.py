"""Something that happens at a set time, and what must hold of all the events together."""

from collections.abc import Sequence
from itertools import groupby
from math import inf, prod
from typing import Self

from pydantic import StrictBool, model_validator

from macsim import maxima
from macsim.errors import suggest
from macsim.language import joined, marktr, tr
from macsim.scenario.schema.checks import KeyFaultError, name_key, require
from macsim.scenario.schema.entries import PEOPLE, Name, Percent, Real, Table, Whole, entry
from macsim.scenario.schema.sites import Site, named_in_fault

AT_SITES = ("arrivals_factor", "places_lost", "departure_percent", "emergency_places")
EFFECTS = (*AT_SITES, "boat_capacity", "budget")


class Event(Table):
    name: Name | None = entry("Event", "Shown on charts.", default=None)
    period: Whole = entry(
        "First period", "When it begins, before the last period.", limits=(1, maxima.PERIODS - 1)
    )
    periods: Whole | None = entry(
        "Length",
        "How long it lasts. Without it, for good.",
        unit="periods",
        limits=(1, 2 * maxima.PERIODS),
        default=None,
    )
    site: Name | None = entry(
        "Where",
        "The one site whose arrivals, places or departures change. Without it, all.",
        default=None,
    )
    arrivals_factor: Real | None = entry(
        "Arrivals factor",
        "Multiplies arrivals. Factors that overlap multiply.",
        limits=(0, maxima.ARRIVALS_FACTOR),
        default=None,
    )
    places_lost: Whole | None = entry(
        "Places lost",
        "They come back when the event ends. Needs a site.",
        unit="places",
        limits=PEOPLE,
        default=None,
    )
    boat_capacity: Whole | None = entry(
        "Boat capacity", "Replaces the usual.", unit="people a period", limits=PEOPLE, default=None
    )
    budget: Whole | None = entry(
        "Building budget",
        "Replaces the usual.",
        unit="places a period",
        limits=PEOPLE,
        default=None,
    )
    departure_percent: Percent | None = entry(
        "Departures", "Replaces the usual.", unit="%", limits=(0, 100), default=None
    )
    foreseen: StrictBool = entry(
        "Foreseen",
        "Whether the plan knows of it from the start. If not, it learns of it as it begins.",
        default=False,
    )
    emergency_places: Whole | None = entry(
        "Emergency places",
        "Replaces the usual. Needs a site.",
        unit="places",
        limits=PEOPLE,
        default=None,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require(
            self.effects, marktr("changes nothing. Add one of {keys}."), keys=", ".join(EFFECTS)
        )
        require(
            self.site or self.places_lost is None,
            marktr("is missing. Say which site loses the places."),
            "site",
        )
        require(
            self.site or self.emergency_places is None,
            marktr("is missing. Say which site has the emergency places."),
            "site",
        )
        require(
            not self.site or self.effects & set(AT_SITES),
            marktr("boats and the budget belong to the whole network. Remove the site."),
            "site",
        )
        return self

    @property
    def effects(self) -> set[str]:
        return {key for key in EFFECTS if getattr(self, key) is not None}

    @property
    def end(self) -> float:
        """The first period after it."""
        return self.period + (self.periods or inf)

    def touches(self, site: Site) -> bool:
        return self.site is None or name_key(self.site) == name_key(site.name)


def episodes(events: Sequence[Event]) -> list[tuple[Event, ...]]:
    """Events in a row with one name and one timing, which a planner thinks of as one."""

    def likeness(event: Event) -> object:
        return event.name or object(), event.period, event.periods, event.foreseen

    return [tuple(group) for _, group in groupby(events, likeness)]


def in_force(
    events: Sequence[Event], key: str, period: int, site: Site | None = None
) -> list[float]:
    """What the events of a period (from 1) give for `key`, in the order that they are listed."""
    return [
        value
        for event in events
        if (value := getattr(event, key)) is not None
        and event.period <= period < event.end
        and (site is None or event.touches(site))
    ]


def check_events(
    events: Sequence[Event], sites: Sequence[Site], periods: int, largest_total: float
) -> None:
    count = len(events)
    require(
        count <= maxima.EVENTS,
        marktr("there are {given}. Give {most} at most."),
        "events",
        given=count,
        most=maxima.EVENTS,
    )
    starts = len({event.period for event in events})
    require(
        starts <= maxima.EVENT_STARTS,
        marktr("they begin in {given} different periods. Keep to {most} at most."),
        "events",
        given=starts,
        most=maxima.EVENT_STARTS,
    )
    for index, event in enumerate(events):
        require(
            event.period < periods,
            marktr(
                "is {given}, after the plan's last decision, in period {last}. "
                "Make it earlier, or lengthen the horizon."
            ),
            *("events", index, "period"),
            given=event.period,
            last=periods - 1,
        )
        if not (touched := [site for site in sites if event.touches(site)]):
            fault = tr("no site is named '{name}'.", name=event.site)
            remedy = suggest(event.site or "", [site.name for site in sites])
            raise KeyFaultError(("events", index, "site"), joined(fault, remedy))
        # Losses and factors only add up as an event begins, so those are the periods to check.
        for site in touched:
            _check_at_site(events, index, site, largest_total)


def _check_at_site(events: Sequence[Event], index: int, site: Site, largest_total: float) -> None:
    event = events[index]
    if event.places_lost:
        lost = sum(in_force(events, "places_lost", event.period, site))
        if lost > site.capacity:
            fault = (
                marktr(
                    "{site} would, with the events that overlap it, lose {lost} places, but starts "
                    "with {places}. Take away fewer."
                )
                if lost > event.places_lost
                else marktr(
                    "{site} would lose {lost} places, but starts with {places}. Take away fewer."
                )
            )
            raise KeyFaultError(
                ("events", index, "places_lost"),
                tr(fault, site=named_in_fault(site), lost=lost, places=site.capacity),
            )
    if event.arrivals_factor is None:
        return
    where = ("events", index, "arrivals_factor")
    require(
        not (event.site and site.mainland),
        marktr("nobody lands on the mainland. Name an island."),
        *where,
    )
    # A lull doesn't count: it may end first, or come unforeseen.
    factor = prod(max(each, 1) for each in in_force(events, "arrivals_factor", event.period, site))
    require(
        factor <= maxima.ARRIVALS_FACTOR,
        marktr(
            "with the events that overlap it, arrivals are multiplied by {factor}, past the "
            "limit of {most}. Lower it."
        ),
        *where,
        factor=float(f"{factor:.4g}"),
        most=maxima.ARRIVALS_FACTOR,
    )
    require(
        largest_total * factor <= maxima.ARRIVALS,
        marktr("one period could bring {people} people, past the limit of {most}. Lower it."),
        *where,
        people=round(largest_total * factor),
        most=maxima.ARRIVALS,
    )
