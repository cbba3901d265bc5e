"""The scenario as the plan sees it today."""

from macsim.scenario.schema import Event
from macsim.scenario.setup import Setup


def is_surprise(event: Event) -> bool:
    return not event.foreseen and event.period > 1


def known_today(setup: Setup) -> Setup:
    """Without the events that are still to come as a surprise. Today's decision is the same."""
    events = setup.scenario.events
    known = [event for event in events if not is_surprise(event)]
    return setup if len(known) == len(events) else setup.changed({"events": known})
