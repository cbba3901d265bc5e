"""Today's decisions with their reasons."""

from collections.abc import Sequence

from macsim.language import formats, joined, marktr, tr
from macsim.reports.kit import words
from macsim.reports.kit.event_words import when
from macsim.reports.kit.words import about, how_full, percent
from macsim.reports.plan.instructions import Instruction
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario
from macsim.studies.why.known_today import is_unforeseen
from macsim.studies.why.reasons import Effect, Obstacle, Reason

_OBSTACLES: dict[Obstacle, str] = {
    "building": marktr("It is still building, so it can't order."),
    "ceiling": marktr("Another unit would take it past its ceiling."),
    "too late": marktr("No order could open before the plan ends."),
    "budget": marktr("The budget allows no order."),
    "money": marktr("The money left doesn't pay for a unit."),
}
_INSURANCE = marktr(
    "Insurance: it helps nobody in most futures. It is needed in {share}, where waiting typically "
    "leaves {people} more without a place."
)
_MOSTLY_NEEDED = marktr(
    "It is needed in {share} of futures, where waiting typically leaves {people} more without a "
    "place."
)
_CLOSE_CALL = marktr("It is a close call on your weights.")


def how_found(scenario: Scenario) -> str:
    said = tr(
        "For each reason, one decision is changed. A wait is {weeks}; dated effects are averages.",
        weeks=words.weeks(scenario.weeks_per_period),
    )
    if any(map(is_unforeseen, scenario.events)):
        return joined(said, tr("They leave out events that the plan doesn't know of yet."))
    return said


def _people(number: float) -> str:
    return about(float(f"{max(round(abs(number)), 1):.2g}"))


def _is_clear(effect: Effect) -> bool:
    return effect.overcrowding.is_clear_of_zero and abs(effect.people) >= 0.5


def _by_futures(reason: Reason) -> list[str]:
    """For an action that neither an average nor the site's middle future would explain."""
    effect = reason.effect
    if reason.question.startswith("no ") or not effect or effect.overcrowding.ci_low <= 0:
        return []
    # Keeping people out of emergency places helps them too.
    if effect.rented and _is_clear(effect.rented):
        return []
    # As shown, so that "nobody in most futures" never stands beside 50%.
    is_insurance = round(100 * effect.worse_in) < 50
    if not is_insurance and reason.residents > reason.places:
        return []
    said = tr(
        _INSURANCE if is_insurance else _MOSTLY_NEEDED,
        share=percent(effect.worse_in),
        people=_people(effect.people_there),
    )
    return [said] if effect.score.ci_low > 0 else [said, tr(_CLOSE_CALL)]


def _left(scenario: Scenario, effect: Effect, *, is_rented: bool) -> str:
    """So many people, and when."""
    date = scenario.first_day(effect.period)
    time = words.month(date) if date else when(scenario, effect.period)
    figures = {"people": _people(effect.people), "time": time}
    if is_rented and effect.people > 0:
        return tr("{people} more in emergency places in {time}", **figures)
    if is_rented:
        return tr("{people} fewer in emergency places in {time}", **figures)
    if effect.people > 0:
        return tr("{people} more without a place in {time}", **figures)
    return tr("{people} fewer without a place in {time}", **figures)


def _otherwise(scenario: Scenario, reason: Reason, people: list[str]) -> str:
    """What the other decision does. `people` is empty if that is nothing clear."""
    if reason.question == "no transfer":
        share = formats.percent(scenario.transfers.step_percent / 100)
        if people:
            return tr(
                "Moving {share} of its residents leaves {people}.", share=share, people=people
            )
        return tr(
            "A close call: moving {share} of its residents makes no clear difference.", share=share
        )
    if reason.question != "no order":
        if people:
            return tr("Waiting leaves {people}.", people=people)
        return tr("A close call: waiting makes no clear difference.")
    places = words.places(reason.units * scenario.expansion.unit)
    if reason.donor is None:
        if people:
            return tr("Ordering {places} anyway leaves {people}.", places=places, people=people)
        return tr(
            "A close call: ordering {places} anyway makes no clear difference.", places=places
        )
    swap = {"places": places, "site": site_name(scenario.sites[reason.donor])}
    if people:
        return tr(
            "Ordering {places} here and not on {site} leaves {people}.", people=people, **swap
        )
    return tr(
        "A close call: ordering {places} here and not on {site} makes no clear difference.", **swap
    )


def _outcome(scenario: Scenario, reason: Reason, effect: Effect) -> str:
    clear = [each for each in (effect, effect.rented) if each and _is_clear(each)]
    people = [_left(scenario, each, is_rented=each is not effect) for each in clear]
    said = _otherwise(scenario, reason, people)
    if clear and effect.score.ci_low <= 0:
        return joined(said, tr(_CLOSE_CALL))
    if clear and all(each.people < 0 for each in clear):
        return joined(said, tr("But it scores worse on your weights."))
    return said


def _at_cap(reason: Reason) -> str | None:
    if reason.cap is None:
        return None
    if reason.question == "order":
        return tr("No order may be larger.")
    return tr("No larger share may leave.")


def _state(scenario: Scenario, reason: Reason) -> str | None:
    full = how_full(reason.residents, reason.places)
    if reason.question.startswith("no "):
        return tr("Likely {fullness} by {date}.", fullness=full, date=when(scenario, reason.period))
    # That a site would have room to spare is no reason to act.
    return tr("Otherwise {fullness}.", fullness=full) if reason.residents > reason.places else None


def reason_line(scenario: Scenario, reason: Reason) -> str:
    if said := _by_futures(reason):
        return joined(*said, _at_cap(reason))
    obstacles = [tr(_OBSTACLES[reason.obstacle])] if reason.obstacle else []
    obstacles += [] if reason.donor is None else [tr("No more may be ordered this period.")]
    is_extra = reason.question == "no order" and reason.effect and reason.donor is None
    if is_extra and scenario.expansion.spending_limit is not None:
        obstacles.append(tr("An order would use up part of the spending limit."))
    tried = _outcome(scenario, reason, reason.effect) if reason.effect else None
    return joined(_state(scenario, reason), *obstacles, tried, _at_cap(reason))


def explained(
    scenario: Scenario, todo: Sequence[Instruction], reasons: Sequence[Reason]
) -> list[tuple[str, str]]:
    """Each instruction with its reason, if that is known."""
    lines: dict[tuple[str, int | None], str] = {
        (each.question, each.site): reason_line(scenario, each) for each in reasons
    }
    return [(each.text, lines.get((each.kind, each.site), "")) for each in todo]


def left_waiting(scenario: Scenario, reasons: Sequence[Reason]) -> list[tuple[str, str]]:
    """The crowded sites that get no order, each with its reason."""
    return [
        (
            tr("No order for {site}.", site=site_name(scenario.sites[each.site])),
            reason_line(scenario, each),
        )
        for each in reasons
        if each.question.startswith("no ")
    ]
