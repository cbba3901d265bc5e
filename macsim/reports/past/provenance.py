"""A plan's name and notes, which say when it starts and what it rests on."""

import calendar
import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from macsim.arrivals.fit import Fit, with_forecast
from macsim.reports.kit.words import count, day, listed
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.entries import NAME_LENGTH

_NOTES_LENGTH = 500
_SOURCE_LENGTH = 80
_MOST_NAMED = 2
_OLD_WEEKS = 9
_MONTHS = "|".join(filter(None, [*calendar.month_name, *calendar.month_abbr]))
_DATED = re.compile(
    rf"[, ]*\b((from|in) )?(\d{{1,2}} )?({_MONTHS}) \d{{4}}\b(, drifting arrivals)?", re.IGNORECASE
)
_ARRIVALS = re.compile(r" ?Arrivals: .*")
_AS_OF = re.compile(r"(?:, to|made for) (\d+ \w+ \d{4})( \(\d+ weeks? before the start\))?")
_RESIDENTS = re.compile(
    r"(?:Residents (?:at .*? )?are still|Some residents may still be) those of (\d+ \w+ \d{4})\. ?"
)


class Origin(NamedTuple):
    """Where counts came from. Of a series that covers more, `share` lands on the sites."""

    name: str
    share: float | None = None


def dated_name(name: str, start: dt.date) -> str:
    """The name with this start in place of any date that it had."""
    ending = f", from {day(start)}"
    stem = _DATED.sub("", name).strip(", ") or "Plan"
    return stem[: NAME_LENGTH - len(ending)] + ending


def redated(name: str, start: dt.date) -> str:
    """A name that has no date stays as it is."""
    return dated_name(name, start) if _DATED.search(name) else name


def arrivals_note(fit: Fit, start: dt.date, origin: Origin) -> str:
    name = "".join(filter(str.isprintable, origin.name))[:_SOURCE_LENGTH]
    note = f"Arrivals: {name}, to {day(fit.window.last_day)}"
    if fit.is_stale(start):
        note += f" ({count(fit.unseen_days(start) // 7, 'week')} before the start)"
    if fit.is_short:
        note += "; less than a year of counts"
    if origin.share is None:
        return f"{note}."
    part = "all are" if origin.share == 1 else f"{100 * origin.share:g}% are"
    return f"{note}. It covers more than these sites; {part} assumed to land here."


def kept_forecast(scenario: Scenario, start: dt.date) -> tuple[str, str]:
    """The note on a forecast that is carried to a new start, and a warning if it is old by then."""
    if found := _ARRIVALS.search(scenario.notes):
        note = found[0].strip()
    else:
        note = f"Arrivals: the forecast made for {day(scenario.start)}." if scenario.start else ""
    if dated := _AS_OF.search(note):
        # Notes are free text, so the date may be none.
        with suppress(ValueError):
            weeks = ((start - dt.datetime.strptime(dated[1], "%d %B %Y").date()).days - 1) // 7
            age = f"{count(weeks, 'week')} before the start"
            head, tail = note[: dated.end(1)], note[dated.end() :]
            if weeks < _OLD_WEEKS:
                return head + tail, ""
            warning = f"This forecast dates from {dated[1]}, {age}. Fit a new one if you can."
            return f"{head} ({age}){tail}", warning
    return note, ""


def with_note(scenario: Scenario, note: str) -> Scenario:
    notes = f"{scenario.notes} {note}".strip()
    return scenario.model_copy(update={"notes": notes[:_NOTES_LENGTH]})


def residents_note(since: dt.date, sites: Sequence[str] = ()) -> str:
    """For residents that were not brought up to date: at these sites, or else at all."""
    named = listed([name[:40] for name in sites]) if len(sites) <= _MOST_NAMED else ""
    where = f"at {named or count(len(sites), 'site')} " if sites else ""
    return f"Residents {where}are still those of {day(since)}."


def with_residents_noted(before: Scenario, after: Scenario) -> Scenario:
    """Once residents are edited, the notes may no longer call them all old."""
    old = {(site.name, site.population) for site in before.sites}
    same = [(site.name, site.population) in old for site in after.sites]
    if all(same):
        return after
    instead = r"Some residents may still be those of \1. " if any(same) else ""
    notes = _RESIDENTS.sub(instead, after.notes).strip()
    return change(after, {"notes": notes}) if len(notes) <= _NOTES_LENGTH else after


def refitted(scenario: Scenario, fit: Fit, start: dt.date, origin: Origin) -> Scenario:
    """Under a fitted forecast, with a name and notes that no longer speak of the old one."""
    name, own = scenario.name, _ARRIVALS.sub("", scenario.notes)
    added = [arrivals_note(fit, start, origin)]
    if scenario.start not in (None, start):
        name = redated(name, start)
    if not fit.drifts:
        name = name.removesuffix(", drifting arrivals") or name
    if scenario.start and scenario.start != start and not _RESIDENTS.search(own):
        added.insert(0, residents_note(scenario.start))
    notes = " ".join(filter(None, [own, *added]))
    # A user's own notes are never cut to make room.
    notes = notes if len(notes) <= _NOTES_LENGTH else own
    return change(with_forecast(scenario, fit, start), {"name": name, "notes": notes})
