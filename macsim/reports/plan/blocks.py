"""A plan's blocks of HTML, for the pages and the briefing alike."""

from macsim.reports.kit import words
from macsim.reports.kit.markup import piece
from macsim.reports.plan.run_tables import policy_table
from macsim.runs.run import Run

_CARDS = ("extra_migrants", "added_capacity", "transported", "cost")


def outcome_cards(plan: Run, rule: Run) -> str:
    cards = [
        (measure, words.MEASURES[measure], plan.estimate(measure), rule.estimate(measure))
        for measure in _CARDS
    ]
    return piece("cards", cards)


def policy_grid(run: Run, future: str | int) -> str:
    """The rows of `policy_table`, with one cell for each site."""
    rows = policy_table(run, future).to_dict("records")
    labels = [words.period_name(run.scenario, row["period"]) for row in rows]
    return piece("policy", run.scenario.sites, list(zip(labels, rows, strict=True)))
