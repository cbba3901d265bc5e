"""Faults that involve more than one value. Each check names its key and the remedy."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from math import fsum
from typing import TYPE_CHECKING

from macsim import limits

if TYPE_CHECKING:
    from macsim.scenario.schema import Arrivals, Scenario, Site

_SUM_TOLERANCE = 1e-6


class KeyFaultError(ValueError):
    """A fault at `path`, below the table being checked."""

    def __init__(self, path: tuple[str | int, ...], message: str) -> None:
        super().__init__(message)
        self.path = path


def name_key(name: str) -> str:
    """What two names share if a reader would take them for the same."""
    return unicodedata.normalize("NFC", name).strip().casefold()


def _require(holds: object, message: str, *path: str | int) -> None:
    if not holds:
        raise KeyFaultError(path, message)


def _check_chances(chances: Sequence[float], levels: int, *path: str | int) -> None:
    count, total = len(chances), fsum(chances)
    _require(count == levels, f"has {count} chances for {levels} levels. Give one for each", *path)
    _require(
        abs(total - 1) <= _SUM_TOLERANCE,
        f"the chances add up to {total:.7g}. Make them add up to 1",
        *path,
    )


def check_arrivals(arrivals: Arrivals) -> None:
    levels = len(arrivals.levels)
    _require(
        1 <= levels <= limits.LEVELS, f"has {levels} levels. Give 1 to {limits.LEVELS}", "levels"
    )
    _check_chances(arrivals.probabilities, levels, "probabilities")
    if arrivals.transitions is not None:
        rows = len(arrivals.transitions)
        _require(
            rows == levels, f"has {rows} rows for {levels} levels. Give one for each", "transitions"
        )
        for index, row in enumerate(arrivals.transitions):
            _check_chances(row, levels, "transitions", index)
        _require(
            len(set(arrivals.levels)) == levels,
            "two levels are equal, so transitions can't tell them apart. Merge them",
            "levels",
        )
    if arrivals.current is not None:
        _require(arrivals.transitions, "needs transitions. Add them, or remove it", "current")
        _require(
            arrivals.current <= levels,
            f"is {arrivals.current}. Give the position of a level, from 1 to {levels}",
            "current",
        )
    if arrivals.seasonality is not None:
        months = len(arrivals.seasonality)
        _require(months == 12, f"has {months} factors. Give 12, January first", "seasonality")


def check_site(site: Site) -> None:
    _require(
        not (site.mainland and site.share),
        "arrivals land on islands only. Give the mainland no share",
        "share",
    )
    _require(
        site.max_capacity is None or site.max_capacity >= site.capacity,
        f"is below the {site.capacity:,} places that the site has. Raise it, or remove it",
        "max_capacity",
    )
    _require(
        not site.pending_places or site.pending_opens,
        "is missing. Say in which period (2 or later) the places being built open",
        "pending_opens",
    )
    _require(
        (site.latitude is None) == (site.longitude is None),
        "is missing. Give both latitude and longitude, or neither",
        "latitude" if site.latitude is None else "longitude",
    )


def check_network(sites: Sequence[Site]) -> None:
    _require(
        2 <= len(sites) <= limits.SITES,
        f"there are {len(sites)}. Give 2 to {limits.SITES}: one mainland and its islands",
        "sites",
    )
    mainlands = [index for index, site in enumerate(sites) if site.mainland]
    _require(mainlands, "there is no mainland. Set mainland = true on one site", "sites")
    _require(
        len(mainlands) == 1,
        f"'{sites[mainlands[0]].name}' is the mainland already. Keep only one",
        *("sites", mainlands[-1], "mainland"),
    )
    names = [name_key(site.name) for site in sites]
    for index, name in enumerate(names):
        _require(
            name not in names[:index],
            "is repeated. Give each site its own name",
            *("sites", index, "name"),
        )
    total = fsum(site.share for site in sites)
    _require(
        abs(total - 1) <= _SUM_TOLERANCE,
        f"the islands' shares add up to {total:.7g}. Make them add up to 1",
        *("sites", "share"),
    )


def check_calendar(scenario: Scenario) -> None:
    _require(
        scenario.start or scenario.arrivals.seasonality is None,
        "is missing, and seasonality needs it. Add a date such as 2024-01-31",
        "start",
    )
