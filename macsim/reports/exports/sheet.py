"""The briefing's one sheet of A4: the first screen, for someone who wasn't there."""

import datetime as dt
import math
import re
from collections.abc import Callable

from macsim.language import choice, joined, marktr, tr, trn
from macsim.reports.exports.documents import chart, header, paragraph_if_any
from macsim.reports.kit import event_words, markup, words
from macsim.reports.kit.glossary import person_period
from macsim.reports.kit.safe_text import for_chart
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import in_series
from macsim.reports.money.budget import budget_line
from macsim.reports.options import pin_names
from macsim.reports.past.own_system import borrowed
from macsim.reports.plan import sentences
from macsim.reports.plan.brief import in_brief
from macsim.reports.plan.cards import cards, outcome_cards
from macsim.reports.plan.cautions import cautions
from macsim.reports.plan.headline import headline
from macsim.reports.plan.main_chart import main_chart
from macsim.reports.shocks import impact
from macsim.runs.money import RUNNING
from macsim.runs.run import Run
from macsim.scenario.names import scenario_name, scenario_notes
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.events import episodes
from macsim.studies.evidence import Sheet
from macsim.studies.money.reference_prices import assumed

# Of the sheet's 300 words in English, the chart's axes and the footer take the rest.
_MOST_WORDS = 245
# Items in a list, and words in a name: the first pair with which the sheet fits.
_ROOMS = ((12, 12), (10, 12), (6, 6), (4, 4), (3, 3), (2, 3), (2, 2), (1, 2), (1, 1))
# Clipping so few words would cost a name its sense, and gain next to nothing.
_SLACK = 4
_MOST_YEARS = 3
_CHART_HEIGHT = 270
_SKEWED = marktr("Severe futures lift this average far above the middle one.")

Shorten = Callable[[str], str]


def _clipped(text: str, most: int) -> str:
    parts = text.split()
    return text if len(parts) <= most + _SLACK else f"{' '.join(parts[:most])}…"


def _stretched(most: int, shown: str, english: str) -> int:
    """The words that a translation needs, to say as much as `most` words of its English."""
    return math.ceil(most * len(shown.split()) / max(len(english.split()), 1))


def _shortener(scenario: Scenario, most: int) -> Shorten:
    """Clips the user's names wherever they stand. The last word stays, to tell them apart."""
    names = [site.name for site in scenario.sites] + [each.name or "" for each in scenario.events]
    long = sorted(
        (name for name in names if len(name.split()) > most + _SLACK), key=len, reverse=True
    )

    def shorten(text: str) -> str:
        for name in long:
            text = text.replace(name, f"{_clipped(name, most)} {name.split()[-1]}")
        return text

    return shorten


def _dates(scenario: Scenario) -> str:
    if not (scenario.start and (end := scenario.first_day(scenario.periods))):
        return tr("A plan for the next {weeks}.", weeks=words.horizon(scenario))
    last = end - dt.timedelta(days=1)
    return tr("A plan from {first} to {last}.", first=scenario.start, last=last)


def _header(scenario: Scenario, most: int) -> str:
    name, notes = scenario_name(scenario), scenario_notes(scenario)
    return header(
        tr("Briefing"),
        _clipped(name, _stretched(3 * most, name, scenario.name)),
        joined(_dates(scenario), _clipped(notes, _stretched(5 * most, notes, scenario.notes))),
    )


def _supposed(scenario: Scenario, items: int, shorten: Shorten) -> str:
    """For a reader who didn't choose the events, and could take them for facts."""
    dated = [
        shorten(
            f"{event_words.title(scenario, episode)} ({event_words.timing(scenario, episode[0])})"
        )
        for episode in episodes(scenario.events)
    ]
    # One more event is named, since its count would save few words.
    if (more := len(dated) - items) > 1:
        dated[items:] = [trn("{count} more event", "{count} more events", more)]
    return markup.labelled(tr("What if"), f"{in_series(dated)}.") if dated else ""


def _do_now(found: Sheet, shorten: Shorten) -> str:
    screen = found.screen
    todo = [(shorten(a), shorten(b)) for a, b in in_brief(screen.plan.scenario, screen.decision)]
    scenario = screen.plan.scenario
    ordering = (
        site for site, own in zip(scenario.sites, screen.decision, strict=True) if own.ordered
    )
    if delays := [scenario.delay_at(site) for site in ordering]:
        what, where = todo[0]
        opening = tr("Open by {date}.", date=event_words.when(scenario, max(delays) + 2))
        todo[0] = what, f"{where}. {opening}"
    title = trn("Do now, if {count} arrives", "Do now, if {count} arrive", screen.arrivals)
    return markup.heading(title) + markup.explained(todo)


def _if_warned(found: Sheet, items: int, shorten: Shorten) -> str:
    if not found.forewarned:
        is_ahead = any(event.period > 1 for event in found.screen.plan.scenario.events)
        return paragraph_if_any(tr("This plan was warned of the events.") if is_ahead else None)
    changes = [*map(shorten, impact.done_differently(found.forewarned))]
    if len(changes) > items:
        changes[items:] = [tr("The What if page has all {number} changes.", number=len(changes))]
    heading = markup.heading(
        tr("If warned today, {weeks} ahead", weeks=impact.notice(found.forewarned))
    )
    return heading + markup.bullets(changes)


def _options(found: Sheet, items: int, most: int) -> str:
    if not (runs := found.options):
        return ""
    # The sheet's own plan comes first, so that it is never the one left out.
    names = sorted(runs, key=lambda name: runs[name].scenario != found.screen.plan.scenario)
    called = pin_names.shown(runs)
    shown = {
        called[name]: {card.label: card.figure for card in cards(runs[name])[:3]}
        for name in names[: max(items, 2)]
    }
    rows = [[_clipped(name, most + 1), *figures.values()] for name, figures in shown.items()]
    rest = tr("The Compare page has all {number} options.", number=len(runs))
    title = tr("Options, in the middle future")
    if len({words.horizon(run.scenario) for run in runs.values()}) > 1:
        title = tr("Options, over different horizons")
    elif len({run.scenario.events for run in runs.values()}) > 1:
        title = tr("Options, under different events")
    return (
        markup.heading(title)
        + markup.table([tr("Option"), *next(iter(shown.values()))], rows)
        + paragraph_if_any(rest if len(runs) > len(shown) else None)
    )


def _borrowed(scenario: Scenario, items: int) -> str:
    """Their values are the first thing to go when the sheet is full."""
    said = borrowed(scenario, "values" if items > 10 else "topics" if items > 1 else "groups")
    return markup.labelled(tr("Still the example's"), f"{said}.") if said else ""


def _budget(plan: Run, items: int) -> str:
    if not plan.euros:
        return ""
    label = tr("Budget, at assumed prices") if assumed(plan.scenario) else tr("Budget")
    return markup.labelled(label, budget_line(plan, min(items, _MOST_YEARS)))


def _is_skewed(plan: Run) -> bool:
    extra = plan.estimate("extra_migrants")
    return extra.mean > 2 * extra.median


def _caveat(plan: Run) -> str:
    said = [
        sentences.steady_record(plan.scenario) or tr("The ranges cover chance in arrivals only."),
        tr("The plan's weights are value judgments."),
        *[tr("Running costs are left out.")] * bool(plan.euros and RUNNING not in plan.euros),
    ]
    return markup.labelled(tr("Caveats"), joined(*said))


def _around_chart(found: Sheet, items: int, most: int) -> tuple[str, str]:
    plan, scenario = found.screen.plan, found.screen.plan.scenario
    shorten = _shortener(scenario, most)
    above = [
        _header(scenario, most),
        _supposed(scenario, items, shorten),
        markup.headline(headline(plan)),
    ]
    below = [
        outcome_cards(plan, found.screen.baseline),
        paragraph_if_any(person_period(scenario.weeks_per_period) if items > 3 else None),
        markup.labelled(
            tr("Average overcrowding (extra migrants)"), sentences.average_extra_migrants(plan)
        ),
        _budget(plan, items),
        paragraph_if_any(tr(_SKEWED) if items > 3 and _is_skewed(plan) else None),
        _do_now(found, shorten),
        _if_warned(found, items, shorten),
        _options(found, items, most),
        *(markup.paragraph(shorten(x)) for x in cautions(plan.setup, plan)[: items - 1]),
        _borrowed(scenario, items),
        _caveat(plan),
    ]
    return "".join(above), "".join(below)


def _chart(found: Sheet, items: int, most: int) -> Chart:
    """The events' titles are clipped like the rest, since they count among the sheet's words."""
    screen, scenario = found.screen, found.screen.plan.scenario
    drawn = main_chart(screen.plan, screen.baseline, baseline_name=impact.WITHOUT_EVENTS)
    shown = event_words.titles(scenario)
    with choice.using(choice.ENGLISH):
        pairs = zip(shown, event_words.titles(scenario), strict=True)
    room = {for_chart(own): _stretched(most, own, english) for own, english in pairs}
    titles = [each for each in drawn.figure.layout.annotations if "▾" in each.text]
    for position, title in enumerate(titles):
        words_only = title.text.strip("▾ ")
        short = _clipped(words_only, room.get(title.hovertext, most))
        title.text = title.text.replace(words_only, short) if position < items else ""
    return drawn


@choice.using(choice.ENGLISH)
def _room(found: Sheet) -> tuple[int, int]:
    """Counted in English, so that the sheet says the same things in every language."""
    for room in _ROOMS:
        titles = (each.text for each in _chart(found, *room).figure.layout.annotations)
        said = " ".join([*_around_chart(found, *room), *titles])
        if len(re.sub(r"<[^>]*>", " ", said).split()) <= _MOST_WORDS:
            break
    return room


def sheet(found: Sheet) -> str:
    room = _room(found)
    above, below = _around_chart(found, *room)
    return above + chart(_chart(found, *room), _CHART_HEIGHT, titled=False) + below
