"""A site, and what must hold of all the sites together."""

from collections.abc import Sequence
from math import fsum
from typing import Self

from pydantic import StrictBool, model_validator

from macsim import maxima
from macsim.language import marktr, tr
from macsim.scenario.schema.checks import KeyFaultError, name_key, require, require_sum_of_one
from macsim.scenario.schema.entries import PEOPLE, Name, Percent, Real, Table, Whole, entry


class Site(Table):
    name: Name = entry("Site", "Its name, different from every other site's.")
    mainland: StrictBool = entry(
        "Mainland", "Whether this is the one site that receives transfers.", default=False
    )
    capacity: Whole = entry("Places", "Places at the start.", unit="places", limits=PEOPLE)
    population: Whole = entry("Residents", "People at the start.", unit="people", limits=PEOPLE)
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
        limits=(0, maxima.DELAY),
        default=None,
    )
    max_capacity: Whole | None = entry(
        "Ceiling",
        "No order may take the site past it.",
        unit="places",
        limits=PEOPLE,
        default=None,
    )
    pending_places: Whole = entry(
        "Being built",
        "Places already ordered and paid for. They block new orders until they open.",
        unit="places",
        limits=PEOPLE,
        default=0,
    )
    pending_opens: Whole | None = entry(
        "Opens in period",
        "The first period in which the places being built can be used.",
        limits=(2, 2 * maxima.PERIODS),
        default=None,
    )
    latitude: Real | None = entry(
        "Latitude", "For the map.", unit="°N", limits=(-90, 90), default=None
    )
    longitude: Real | None = entry(
        "Longitude", "For the map.", unit="°E", limits=(-180, 180), default=None
    )
    emergency_places: Whole | None = entry(
        "Emergency places",
        "Beds in hotels, tents or ships that can be had here at a period's notice. Residents "
        "beyond the places always use them first. Needs the price of an emergency night.",
        unit="places",
        limits=PEOPLE,
        default=None,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_site(self)
        return self


def named_in_fault(site: Site) -> str:
    # That module reads the presets, so it needs the whole schema first.
    from macsim.scenario.names import site_name

    return site_name(site)


def _check_site(site: Site) -> None:
    require(
        not (site.mainland and site.share),
        marktr("arrivals land on islands only. Give the mainland no share."),
        "share",
    )
    require(
        site.max_capacity is None or site.max_capacity >= site.capacity,
        marktr("is below the {places} places that the site has. Raise it, or remove it."),
        "max_capacity",
        places=site.capacity,
    )
    require(
        not site.pending_places or site.pending_opens,
        marktr("is missing. Say in which period (2 or later) the places being built open."),
        "pending_opens",
    )
    require(
        (site.latitude is None) == (site.longitude is None),
        marktr("is missing. Give both latitude and longitude, or neither."),
        "latitude" if site.latitude is None else "longitude",
    )


def check_network(sites: Sequence[Site]) -> None:
    require(
        2 <= len(sites) <= maxima.SITES,
        marktr("there are {given}. Give 2 to {most}: one mainland and its islands."),
        "sites",
        given=len(sites),
        most=maxima.SITES,
    )
    mainlands = [index for index, site in enumerate(sites) if site.mainland]
    require(mainlands, marktr("there is no mainland. Set mainland = true on one site."), "sites")
    if len(mainlands) > 1:
        first = named_in_fault(sites[mainlands[0]])
        raise KeyFaultError(
            ("sites", mainlands[-1], "mainland"),
            tr("'{site}' is the mainland already. Keep only one.", site=first),
        )
    names = [name_key(site.name) for site in sites]
    for index, name in enumerate(names):
        require(
            name not in names[:index],
            marktr("is repeated. Give each site its own name."),
            *("sites", index, "name"),
        )
    require_sum_of_one(
        fsum(site.share for site in sites),
        marktr("the islands' shares add up to {total}. Make them add up to 1."),
        *("sites", "share"),
    )
