"""The answer in a sentence or two: when people go without a place, and how bad it could get."""

from macsim.language import joined, tr, trc, trn
from macsim.reports.kit.words import about, horizon, rounded
from macsim.reports.plan.peaks import Peak, closing_surge, peaks, rented_peaks
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario


def around(scenario: Scenario, period: int) -> str:
    """A period, from 1, as roughly as a headline gives it."""
    if date := scenario.first_day(period):
        return trc("a time, after 'in'", "{date:MMMM y}", date=date)
    return trc("a time, after 'in'", "period {number}", number=period)


def _at(scenario: Scenario, peak: Peak) -> dict[str, str]:
    return {"when": around(scenario, peak.period), "count": about(peak.people)}


def _use_of_emergency_places(plan: Run) -> str:
    scenario, (middle, severe) = plan.scenario, rented_peaks(plan)
    if middle.people:
        return trn(
            "Use of emergency places peaks in {when}, at about {count} person.",
            "Use of emergency places peaks in {when}, at about {count} people.",
            middle.people,
            **_at(scenario, middle),
        )
    if severe.people:
        return tr(
            "In {when}, 1 future in 10 has over {count} in emergency places.",
            **_at(scenario, severe),
        )
    return tr("Emergency places are seldom needed.")


def _mostly_housed(plan: Run) -> str:
    """Where the middle future has a bed for everyone, though some are in emergency places."""
    scenario, (_, severe) = plan.scenario, peaks(plan)
    if not plan.without_place.any():
        beds = tr(
            "Everyone has a bed throughout the {weeks}, in every future.", weeks=horizon(scenario)
        )
        return joined(beds, _use_of_emergency_places(plan))
    if not severe.people:
        beds = tr("On every date, at least 9 futures in 10 have a bed for everyone.")
        return joined(beds, _use_of_emergency_places(plan))
    if rented := rented_peaks(plan)[0].people:
        beds = tr(
            "On every date, most futures have a bed for everyone, with up to {count} in emergency "
            "places.",
            count=about(rented),
        )
    else:
        beds = tr("On every date, most futures have a bed for everyone.")
    bad = tr("In {when}, 1 future in 10 has over {count} without a place.", **_at(scenario, severe))
    return joined(beds, bad)


def _worst_point(plan: Run, peak: Peak) -> str:
    if peak.period == 1:
        return trn(
            "Crowding is highest at the start, at about {count} person without a place.",
            "Crowding is highest at the start, at about {count} people without a place.",
            peak.people,
            count=about(peak.people),
        )
    if peak.period == plan.without_place.shape[1]:
        return trn(
            "Crowding is highest as the plan ends, at about {count} person without a place.",
            "Crowding is highest as the plan ends, at about {count} people without a place.",
            peak.people,
            count=about(peak.people),
        )
    return trn(
        "Crowding peaks in {when}, at about {count} person without a place.",
        "Crowding peaks in {when}, at about {count} people without a place.",
        peak.people,
        **_at(plan.scenario, peak),
    )


def headline(plan: Run) -> str:
    """Its figures are the highest points of the main chart's lines, or a surge after them.

    Each sentence has one line of the first screen: about 80 letters, in any language.
    """
    scenario, (middle, severe) = plan.scenario, peaks(plan)
    if closing := closing_surge(plan):
        return tr(
            "As the plan ends, the number without a place jumps to about {count}.",
            count=about(closing),
        )
    if not middle.people and scenario.has_emergency_places and plan.rented.any():
        return _mostly_housed(plan)
    if not plan.without_place.any():
        return tr(
            "Everyone has a place throughout the {weeks}, in every future.", weeks=horizon(scenario)
        )
    if not severe.people:
        return tr("On every date, at least 9 futures in 10 have a place for everyone.")
    bad = _at(scenario, severe)
    if not middle.people:
        return joined(
            tr("On every date, most futures have a place for everyone."),
            tr("In {when}, 1 future in 10 has over {count} without one.", **bad),
        )
    worst = _worst_point(plan, middle)
    if rounded(severe.people) == rounded(middle.people):
        return worst
    return joined(worst, tr("In {when}, 1 future in 10 has over {count}.", **bad))
