"""The most that can be moved in a period, and where that is too few from the first day."""

from macsim.language import formats, tr
from macsim.maxima import PERCENT_DECIMALS
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario, Site

_MOST_NAMED = 3
_SCALE = 10**PERCENT_DECIMALS


def _most_share(scenario: Scenario) -> str:
    return formats.percent(scenario.transfers.most_percent / 100)


def in_short(scenario: Scenario) -> str:
    moves = scenario.transfers
    if not (moves.most_percent and moves.boat_capacity):
        return tr("Nobody can be moved.")
    return tr(
        "Moves up to {share} of a site, {boats} in all",
        share=_most_share(scenario),
        boats=moves.boat_capacity,
    )


def _loads(scenario: Scenario, site: Site) -> list[int]:
    """What each number of steps would move, in whole numbers as the rules have it."""
    step, most = scenario.transfers.step_percent, scenario.transfers.most_percent
    steps = round(most / step) if step else 0
    one_step = round(step * _SCALE) * site.population
    return [taken * one_step // (100 * _SCALE) for taken in range(steps + 1)]


def without_place(site: Site) -> int:
    """At the start. People in emergency places have one."""
    return max(site.population - site.capacity - (site.emergency_places or 0), 0)


def where_it_bites(scenario: Scenario) -> list[str]:
    """A sentence for each of the fullest islands that can't send all who have no place."""
    moves, said, sendable = scenario.transfers, [], 0
    islands = [site for site in scenario.sites if not site.mainland]
    for site in sorted(islands, key=lambda site: site.capacity - site.population):
        loads, excess = _loads(scenario, site), without_place(site)
        most = max(load for load in loads if load <= moves.boat_capacity)
        sendable += min(most, excess)
        figures = {"site": site_name(site), "people": site.population, "places": site.capacity}
        if loads[-1] < excess and most == loads[-1]:
            said.append(
                tr(
                    "{site} has {people} people in {places} places, but can send only {most} a "
                    "period at {share}.",
                    most=most,
                    share=_most_share(scenario),
                    **figures,
                )
            )
        elif most < excess:
            said.append(
                tr(
                    "{site} has {people} people in {places} places, but can send only {most} a "
                    "period in steps of {share}, with boats for {boats}.",
                    most=most,
                    share=formats.percent(moves.step_percent / 100),
                    boats=moves.boat_capacity,
                    **figures,
                )
            )
    if len(said) > _MOST_NAMED:
        said[_MOST_NAMED:] = [
            tr("In all, {number} sites can't send everyone who has no place.", number=len(said))
        ]
    if sendable > moves.boat_capacity:
        said.append(
            tr(
                "The islands have {people} people without a place, and the boats take only "
                "{boats} a period.",
                people=sum(map(without_place, islands)),
                boats=moves.boat_capacity,
            )
        )
    return said


def at_the_largest_site(scenario: Scenario) -> str:
    site = max((x for x in scenario.sites if not x.mainland), key=lambda site: site.population)
    moves = scenario.transfers
    most = max(load for load in _loads(scenario, site) if load <= moves.boat_capacity)
    return tr(
        "With {share} of a site at once and boats for {boats}, {site} can send up to {most} of "
        "its {people} people in a period.",
        share=_most_share(scenario),
        boats=moves.boat_capacity,
        site=site_name(site),
        most=most,
        people=site.population,
    )
