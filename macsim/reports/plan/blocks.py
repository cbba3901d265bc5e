"""A plan's blocks of HTML, for the pages and the briefing alike."""

from macsim.reports.kit import event_words, words
from macsim.reports.kit.markup import piece
from macsim.reports.plan.run_tables import policy_table
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.events import episodes

_CARDS = ("extra_migrants", "added_capacity", "transported", "cost")


def outcome_cards(plan: Run, rule: Run) -> str:
    cards = [
        (measure, words.MEASURES[measure], plan.estimate(measure), rule.estimate(measure))
        for measure in _CARDS
    ]
    return piece("cards", cards)


def _events_in(scenario: Scenario, period: int) -> tuple[list[str], bool]:
    """Those that begin in a period, and whether one that will end is under way."""
    beginning = [
        f"{event_words.title(episode)}: {event_words.timing(scenario, episode[0])}"
        for episode in episodes(scenario.events)
        if episode[0].period == period
    ]
    return beginning, any(
        each.periods and each.period <= period < each.end for each in scenario.events
    )


def policy_grid(run: Run, future: str | int) -> str:
    """The rows of `policy_table`, with one cell for each site."""
    scenario = run.scenario
    rows = [
        (words.period_name(scenario, row["period"]), row, *_events_in(scenario, row["period"]))
        for row in policy_table(run, future).to_dict("records")
    ]
    return piece("policy", scenario.sites, rows)
