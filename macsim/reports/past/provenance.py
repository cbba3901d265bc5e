"""A plan's name and notes, which say when it starts and what it rests on.

They are written in the user's language, and from then on are the user's own text.
"""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from macsim.arrivals.fit import Fit, with_forecast
from macsim.language import choice, formats, joined, marktr, retell, tr, trn
from macsim.reports.kit.words import day
from macsim.reports.past.own_words import find, without_dates, without_drift
from macsim.scenario.editing import change
from macsim.scenario.names import scenario_notes, shown_text
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.entries import NAME_LENGTH

_NOTES_LENGTH = 500
_SOURCE_LENGTH = 80
_MOST_NAMED = 2
_OLD_WEEKS = 9
# It begins the last part of the notes, which is ours to replace.
_ARRIVALS = marktr("Arrivals: {account}")
_COUNTED = marktr("{source}, to {date}.")
_COUNTED_BRIEFLY = marktr("{source}, to {date}; less than a year of counts.")
_MADE_FOR = marktr("the forecast made for {date}.")
_ALL_OLD = marktr("Residents are still those of {date}.")
_OLD_AT = marktr("Residents at {sites} are still those of {date}.")
_SOME_OLD = marktr("Some residents may still be those of {date}.")
_RESIDENTS = (_ALL_OLD, _OLD_AT, _SOME_OLD)


class Origin(NamedTuple):
    """Where counts came from. Of a series that covers more, `share` lands on the sites."""

    name: str
    share: float | None = None


def dated_name(name: str, start: dt.date) -> str:
    """The name with this start in place of any date that it had."""
    stem = without_dates(shown_text(name)).strip(", ") or tr("Plan")
    dated = marktr("{name}, from {date}")
    room = NAME_LENGTH - len(tr(dated, name="", date=start))
    return str(tr(dated, name=stem[:room], date=start))


def redated(name: str, start: dt.date) -> str:
    """A name that has no date stays as it is."""
    return name if without_dates(name) == name else dated_name(name, start)


def _aged(date: dt.date, weeks: int) -> str:
    age = trn("{count} week before the start", "{count} weeks before the start", weeks)
    return f"{day(date)} ({age})"


def arrivals_note(fit: Fit, start: dt.date, origin: Origin) -> str:
    name = "".join(filter(str.isprintable, retell(origin.name)))[:_SOURCE_LENGTH]
    last = fit.window.last_day
    date = _aged(last, fit.unseen_days(start) // 7) if fit.is_stale(start) else last
    note = tr(
        _ARRIVALS,
        account=tr(_COUNTED_BRIEFLY if fit.is_short else _COUNTED, source=name, date=date),
    )
    if origin.share is None:
        return note
    if origin.share == 1:
        return joined(note, tr("It covers more than these sites; all are assumed to land here."))
    part = formats.percent(origin.share)
    return joined(
        note,
        tr("It covers more than these sites; {percent} are assumed to land here.", percent=part),
    )


def _parted(notes: str) -> tuple[str, str]:
    """What comes before the note on arrivals, and that note."""
    if not (found := find([_ARRIVALS], notes)):
        return notes, ""
    return notes[: found.match.start()].removesuffix(" "), notes[found.match.start() :].strip()


def kept_forecast(scenario: Scenario, start: dt.date) -> tuple[str, str]:
    """The note on a forecast that is carried to a new start, and a warning if it is old by then."""
    _, note = _parted(scenario.notes)
    if not note and scenario.start:
        note = tr(_ARRIVALS, account=tr(_MADE_FOR, date=scenario.start))
    found = find([_COUNTED, _COUNTED_BRIEFLY, _MADE_FOR], note)
    if not found or not (date := found.day()):
        return note, ""
    weeks, match = ((start - date).days - 1) // 7, found.match
    head, tail = note[: match.start("date")], note[max(match.end("date"), match.end("remark")) :]
    if weeks < _OLD_WEEKS:
        return head + match["date"] + tail, ""
    warning = trn(
        "This forecast dates from {date}, {count} week before the start. Fit a new one if you can.",
        "This forecast dates from {date}, {count} weeks before the start. "
        "Fit a new one if you can.",
        weeks,
        date=date,
    )
    with choice.using(found.language):
        return head + _aged(date, weeks) + tail, warning


def with_note(scenario: Scenario, note: str) -> Scenario:
    notes = f"{scenario.notes} {note}".strip()
    return scenario.model_copy(update={"notes": notes[:_NOTES_LENGTH]})


def residents_note(since: dt.date, sites: Sequence[str] = ()) -> str:
    """For residents that were not brought up to date: at these sites, or else at all."""
    if not sites:
        return tr(_ALL_OLD, date=since)
    if len(sites) > _MOST_NAMED:
        return tr(_OLD_AT, sites=trn("{count} site", "{count} sites", len(sites)), date=since)
    return tr(_OLD_AT, sites=[name[:40] for name in sites], date=since)


def with_residents_noted(before: Scenario, after: Scenario) -> Scenario:
    """Once residents are edited, the notes may no longer call them all old."""
    old = {(site.name, site.population) for site in before.sites}
    same = [(site.name, site.population) in old for site in after.sites]
    if all(same) or not (found := find(_RESIDENTS, after.notes)):
        return after
    with choice.using(found.language):
        instead = tr(_SOME_OLD, date=found.match["date"]) + " " if any(same) else ""
    head, tail = after.notes[: found.match.start()], after.notes[found.match.end() :]
    notes = (head + instead + tail.removeprefix(" ")).strip()
    return change(after, {"notes": notes}) if len(notes) <= _NOTES_LENGTH else after


def refitted(scenario: Scenario, fit: Fit, start: dt.date, origin: Origin) -> Scenario:
    """Under a fitted forecast, with a name and notes that no longer speak of the old one."""
    name, (own, _) = scenario.name, _parted(scenario_notes(scenario))
    added = [arrivals_note(fit, start, origin)]
    if scenario.start not in (None, start):
        name = redated(name, start)
    if not fit.drifts:
        name = without_drift(name)
    if scenario.start and scenario.start != start and not find(_RESIDENTS, own):
        added.insert(0, residents_note(scenario.start))
    notes = " ".join(filter(None, [own, *added]))
    # A user's own notes are never cut to make room.
    notes = notes if len(notes) <= _NOTES_LENGTH else own
    return change(with_forecast(scenario, fit, start), {"name": name, "notes": notes})
