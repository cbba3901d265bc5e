"""The stress test: four standard shocks, sized to the scenario, and which of them hurts most."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import marktr, tr, trn
from macsim.language.choice import codes, using
from macsim.maxima import PERCENT_DECIMALS
from macsim.runs.estimates import Outcomes
from macsim.runs.solving import solve, solve_all
from macsim.scenario.editing import change
from macsim.scenario.names import site_name
from macsim.scenario.schema import Event, Scenario
from macsim.scenario.schema.entries import NAME_LENGTH
from macsim.scenario.schema.events import in_force
from macsim.scenario.setup import Setup

_SURGE_WEEKS, _NO_BOATS_WEEKS = 13, 6
_FIRE = marktr("{site} loses half its places")


class Shock(NamedTuple):
    """Events under one name, or else the `obstacle` that keeps them from applying.

    The name and the obstacle are messages, to `retell`. The events keep the name as it was made.
    """

    name: str
    events: tuple[Event, ...] = ()
    obstacle: str = ""


class Stress(NamedTuple):
    """`ranked` has the shock that adds most to mean extra migrants first."""

    base: Outcomes
    ranked: list[tuple[Shock, Outcomes]]
    skipped: list[Shock]


def shock_period(scenario: Scenario) -> int:
    """About a quarter of the way in, so that a warning could matter."""
    return min(max(round((scenario.periods - 1) / 4), 1) + 1, scenario.periods - 1)


def _lasting(scenario: Scenario, weeks: int) -> tuple[int, str | None]:
    """The nearest whole periods, and their length in words unless it is near enough to `weeks`."""
    periods = max(round(weeks / scenario.weeks_per_period), 1)
    real = periods * scenario.weeks_per_period
    is_near = abs(real - weeks) <= weeks // 10
    return periods, None if is_near else trn("{count} week", "{count} weeks", real)


def _surge(scenario: Scenario, period: int) -> Shock:
    periods, weeks = _lasting(scenario, _SURGE_WEEKS)
    name = (
        tr("Arrivals double for {weeks}", weeks=weeks)
        if weeks
        else tr("Arrivals double for three months")
    )
    if not scenario.arrivals.largest_total:
        return Shock(name, obstacle=tr("Nobody arrives in this scenario."))
    return Shock(name, (Event(name=name, period=period, periods=periods, arrivals_factor=2),))


def _fire(scenario: Scenario, period: int) -> Shock:
    island = max(scenario.sites, key=lambda site: (site.share, site.population))
    site = site_name(island)
    name = tr(_FIRE, site=site)
    if (excess := len(name) - NAME_LENGTH) > 0:
        name = tr(_FIRE, site=site[:-excess])
    if not (lost := island.capacity // 2):
        return Shock(
            name, obstacle=tr("{site}, the busiest island, has too few to lose.", site=site)
        )
    if lost + sum(in_force(scenario.events, "places_lost", period, island)) > island.capacity:
        return Shock(
            name, obstacle=tr("After your events, {site} has too few places left.", site=site)
        )
    return Shock(name, (Event(name=name, period=period, site=island.name, places_lost=lost),))


def _no_boats(scenario: Scenario, period: int) -> Shock:
    periods, weeks = _lasting(scenario, _NO_BOATS_WEEKS)
    name = tr("No boats for {weeks}", weeks=weeks) if weeks else tr("No boats for six weeks")
    transfers = scenario.transfers
    boats = (
        [transfers.boat_capacity, *in_force(scenario.events, "boat_capacity", during)][-1]
        for during in range(period, period + periods)
    )
    if not (any(boats) and transfers.step_percent and transfers.max_steps):
        return Shock(name, obstacle=tr("Nobody can be moved then as it is."))
    return Shock(name, (Event(name=name, period=period, periods=periods, boat_capacity=0),))


def _slow_departures(scenario: Scenario, period: int) -> Shock:
    name, halves = tr("Departures halve"), {}
    for site in scenario.sites:
        rates = (
            site.departure_percent,
            *in_force(scenario.events, "departure_percent", period, site),
        )
        halves[site.name] = round(rates[-1] / 2, PERCENT_DECIMALS)
    if not any(halves.values()):
        return Shock(name, obstacle=tr("Nobody leaves the system as it is."))
    # One event for most sites, and those that differ after it, since the last listed wins.
    ((usual, _),) = Counter(halves.values()).most_common(1)
    changes = [(None, usual), *((site, half) for site, half in halves.items() if half != usual)]
    events = (
        Event(name=name, period=period, site=site, departure_percent=half) for site, half in changes
    )
    return Shock(name, tuple(events))


_SHOCKS: tuple[Callable[[Scenario, int], Shock], ...] = (_surge, _fire, _no_boats, _slow_departures)


def _checked(scenario: Scenario, shock: Shock) -> Shock:
    try:
        change(scenario, {"events": [*scenario.events, *shock.events]})
    except InputError:
        return Shock(
            shock.name, obstacle=tr("With the rest of the scenario, it would pass a limit.")
        )
    return shock


def standard_shocks(scenario: Scenario) -> list[Shock]:
    """Each comes without warning, on top of the scenario's own events."""
    return [_checked(scenario, shock(scenario, shock_period(scenario))) for shock in _SHOCKS]


def names_in_force(scenario: Scenario) -> list[set[str]]:
    """For each standard shock, the names that the scenario has it under, in whatever language."""
    given = {event.name for event in scenario.events if event.name}
    found: list[set[str]] = [set() for _ in _SHOCKS]
    for code in codes() if given else ():
        with using(code):
            for names, shock in zip(found, _SHOCKS, strict=True):
                names |= given & {shock(scenario, shock_period(scenario)).name}
    return found


def without_shocks(setup: Setup) -> Setup:
    """Less the ready-made shocks that were tried on it, so that none is counted twice."""
    names = set().union(*names_in_force(setup.scenario))
    return setup.changed({"events": [x for x in setup.scenario.events if x.name not in names]})


def stress_test(setup: Setup, control: Control) -> Stress:
    shocks = standard_shocks(setup.scenario)
    possible = [shock for shock in shocks if shock.events]
    base = solve(setup, "adp", control.part(0, 0.25)).outcomes
    setups = [
        setup.changed({"events": [*setup.scenario.events, *shock.events]}) for shock in possible
    ]
    solved = zip(possible, solve_all(setups, "adp", control.part(0.25, 1)), strict=True)
    ranked = sorted(solved, key=lambda pair: -pair[1]["extra_migrants"].mean())
    return Stress(base, ranked, [shock for shock in shocks if not shock.events])
