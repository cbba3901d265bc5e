"""The standing rule in words, and the plan's verdict against it."""

from collections.abc import Mapping

from macsim.language import joined, tr
from macsim.reports.kit.shifts import shift
from macsim.reports.kit.words import about, percent
from macsim.runs.estimates import average
from macsim.runs.run import Run
from macsim.studies.why.known_today import is_unforeseen

# A gain on the standing rule below this is called little.
_LITTLE = 0.1


def _scores_against_rule(plan: Run, rule: Run) -> list[str]:
    scores = shift(plan.outcomes["cost"], rule.outcomes["cost"], average)
    both = {"ours": about(scores.after), "theirs": about(scores.before)}
    if not scores.is_clear:
        return [tr("On average, the plan scores about the same as a simple standing rule.")]
    won = ((rule.outcomes["cost"] - plan.outcomes["cost"]).round(6) > 0).mean()
    wins = tr("On your weights, the plan beats the rule in {share} of futures.", share=percent(won))
    if scores.change > 0:
        worse = tr(
            "On average, the plan scores {ours}, worse than a simple standing rule's {theirs}.",
            **both,
        )
        later = tr("The plan's score includes building that pays off after the horizon.")
        return [worse, wins, later] if plan.scenario.look_beyond else [worse, wins]
    gain = -(scores.share or 0)
    better = tr(
        "On average, the plan scores {ours} and a simple standing rule {theirs}, so the plan is "
        "{gain} better.",
        gain=percent(gain),
        **both,
    )
    if gain >= _LITTLE:
        return [better, wins]
    if plan.scenario.arrivals.carry_over:
        return [joined(better, tr("Under drift, it gains little on that rule.")), wins]
    return [joined(better, tr("Here it gains little on that rule.")), wins]


def rule_verdict(plan: Run, rule: Run) -> tuple[str, str]:
    """The verdict on average scores, from the figures as shown, and what to read beside it."""
    verdict, *beside = _scores_against_rule(plan, rule)
    if any(map(is_unforeseen, plan.scenario.events)):
        beside.append(
            tr(
                "The contest is uneven: when an unforeseen event begins, the plan is made afresh, "
                "while the rule keeps the numbers that it started with."
            )
        )
    return verdict, joined(*beside)


def against_rule(plan: Run, rule: Run) -> str:
    return joined(*rule_verdict(plan, rule))


def _when_to_order(full: float | None) -> str:
    if full is None:
        return tr("Never order places.")
    if full > 1:
        return tr("Order when a site has {share} more people than places.", share=percent(full - 1))
    if full == 1:
        return tr("Order when a site is full.")
    return tr("Order when a site is {share} full.", share=percent(full))


def _when_to_move(full: float) -> str:
    if not full:
        return tr("Move people whenever there is room.")
    if full > 1:
        return tr(
            "Move people when an island has {share} more people than places.",
            share=percent(full - 1),
        )
    if full == 1:
        return tr("Move people when an island is full.")
    return tr("Move people when an island is {share} full.", share=percent(full))


def standing_rule(tuned: Mapping[str, float]) -> str:
    """The rule as a circular would put it, from the diagnostics of the method `threshold`."""
    rule = joined(_when_to_order(tuned.get("build_at")), _when_to_move(tuned["move_at"]))
    return tr("The standing rule, tuned on what the plan knows at the start: “{rule}”", rule=rule)
