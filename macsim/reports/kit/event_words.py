"""Events in dates, weeks and plain words. They may hold users' names."""

from collections.abc import Sequence

from macsim.language import formats, joined, marktr, tr, trc, trn
from macsim.reports.kit.words import day, weeks
from macsim.scenario.names import shown_name
from macsim.scenario.schema import Event, Scenario
from macsim.scenario.schema.events import episodes

_EFFECTS_NAMED = 3
_PLAIN_FACTORS = {
    0: marktr("arrivals stop"),
    0.5: marktr("arrivals halve"),
    1: marktr("arrivals stay as they are"),
    2: marktr("arrivals double"),
    3: marktr("arrivals triple"),
}
_PLAIN_FACTORS_AT = {
    0: marktr("arrivals at {site} stop"),
    0.5: marktr("arrivals at {site} halve"),
    1: marktr("arrivals at {site} stay as they are"),
    2: marktr("arrivals at {site} double"),
    3: marktr("arrivals at {site} triple"),
}


def when(scenario: Scenario, period: int) -> str:
    """The start of a period, from 1."""
    if date := scenario.first_day(period):
        return day(date)
    return tr("week {number}", number=(period - 1) * scenario.weeks_per_period + 1)


def timing(scenario: Scenario, event: Event) -> str:
    start = when(scenario, event.period)
    if not event.periods:
        return tr("from {start}, for good", start=start)
    length = weeks(event.periods * scenario.weeks_per_period)
    return tr("from {start}, for {weeks}", start=start, weeks=length)


def _arrivals(factor: float) -> str:
    if factor in _PLAIN_FACTORS:
        return tr(_PLAIN_FACTORS[factor])
    change = formats.percent(abs(factor - 1))
    if factor > 1:
        return tr("arrivals rise by {percent}", percent=change)
    return tr("arrivals fall by {percent}", percent=change)


def _arrivals_at(site: str, factor: float) -> str:
    if factor in _PLAIN_FACTORS_AT:
        return tr(_PLAIN_FACTORS_AT[factor], site=site)
    change = formats.percent(abs(factor - 1))
    if factor > 1:
        return tr("arrivals at {site} rise by {percent}", site=site, percent=change)
    return tr("arrivals at {site} fall by {percent}", site=site, percent=change)


def _site_of(scenario: Scenario, event: Event) -> str:
    return shown_name(scenario, event.site) if event.site else ""


def _effects(scenario: Scenario, event: Event) -> list[str]:
    """Each is a clause that can stand alone."""
    site, said = _site_of(scenario, event), []
    if (factor := event.arrivals_factor) is not None:
        said.append(_arrivals_at(site, factor) if site else _arrivals(factor))
    if (lost := event.places_lost) is not None:
        said.append(
            trn("{site} loses {count} place", "{site} loses {count} places", lost, site=site)
        )
    if beds := event.emergency_places:
        said.append(
            trn(
                "{site} has {count} emergency place",
                "{site} has {count} emergency places",
                beds,
                site=site,
            )
        )
    elif beds == 0:
        said.append(tr("{site} has no emergency places", site=site))
    if event.departure_percent is not None:
        share = formats.percent(event.departure_percent / 100)
        said.append(
            tr("{percent} of residents at {site} leave each period", percent=share, site=site)
            if site
            else tr("{percent} of residents leave each period", percent=share)
        )
    if (boats := event.boat_capacity) is not None:
        said.append(
            trn("boats carry {count} person a period", "boats carry {count} people a period", boats)
            if boats
            else tr("no boats sail")
        )
    if budget := event.budget:
        said.append(
            trn(
                "{count} place may be ordered a period",
                "{count} places may be ordered a period",
                budget,
            )
        )
    elif budget == 0:
        said.append(tr("no places may be ordered a period"))
    return said


def what_happens(scenario: Scenario, episode: Sequence[Event]) -> str:
    effects = [effect for event in episode for effect in _effects(scenario, event)]
    if len(effects) > _EFFECTS_NAMED:
        more = len(effects) - _EFFECTS_NAMED + 1
        effects[-more:] = [trn("{count} more change", "{count} more changes", more)]
    text, site = formats.listed(effects), _site_of(scenario, episode[0])
    # A site's name stays as typed.
    return (
        text if site and text.startswith((f"{site} ", f"{site}:")) else text[0].upper() + text[1:]
    )


def title(scenario: Scenario, episode: Sequence[Event]) -> str:
    return episode[0].name or what_happens(scenario, episode)


def titles(scenario: Scenario) -> list[str]:
    return [title(scenario, episode) for episode in episodes(scenario.events)]


def _usually(scenario: Scenario, episode: Sequence[Event]) -> str | None:
    """What one replaced value is without the event, so that a rise can't pass for a cut."""
    event = episode[0]
    rates = [site.departure_percent for site in scenario.sites if event.touches(site)]
    low, high = (formats.percent(pick(rates) / 100) for pick in (min, max))
    beds = sum(site.emergency_places or 0 for site in scenario.sites if event.touches(site))
    usual = {
        "emergency_places": formats.number(beds) if beds else trc("emergency places", "none"),
        "departure_percent": low if low == high else tr("{low} to {high}", low=low, high=high),
        "boat_capacity": formats.number(scenario.transfers.boat_capacity),
        "budget": formats.number(scenario.expansion.budget),
    }
    key, *others = (key for each in episode for key in each.effects)
    return usual.get(key) if not others and getattr(event, key) else None


def in_full(scenario: Scenario, episode: Sequence[Event]) -> str:
    what, dates = what_happens(scenario, episode), timing(scenario, episode[0])
    usual = _usually(scenario, episode)
    return joined(
        tr("{event} (usually {usual}), {timing}.", event=what, usual=usual, timing=dates)
        if usual
        else f"{what}, {dates}.",
        tr("The plan knows of it in advance.")
        if episode[0].foreseen
        else tr("The plan doesn't know of it in advance."),
    )
