"""One word for each thing. The pages, the briefing and docs/glossary.md all quote this."""

from macsim.language import joined, marktr, tr, trc
from macsim.reports.kit.words import weeks

TERMS = {
    marktr("Without a place"): marktr(
        "Living at a site that has more residents than places, counting any emergency places."
    ),
    marktr("Emergency place"): marktr(
        "A bed in a hotel, tent or ship, called up when a site is full and paid "
        "for by the night. A person in one is not without a place."
    ),
    marktr("Worst point"): marktr("The time when the most people are without a place."),
    marktr("Overcrowding"): marktr(
        "People without a place, added up over time, in person-periods: one person "
        "who waits for two periods counts twice. The paper calls it extra migrants."
    ),
    marktr("Period"): marktr("The time between two decisions."),
    marktr("Future"): marktr(
        "One way that arrivals could go. Every plan is tried on the same random futures."
    ),
    marktr("Middle future"): marktr("The median: as many futures are better as are worse."),
    marktr("1 in 10"): marktr("The bad case to prepare for: one future in ten is worse."),
    marktr("Drift"): marktr(
        "A rise or fall in arrivals that tends to last. Steady arrivals have none."
    ),
    marktr("Plan"): marktr(
        "What to order and whom to move in each period, depending on who has arrived. "
        "The paper calls it a policy."
    ),
    marktr("Order"): marktr("New places for one site. They open after the building delay."),
    marktr("Move"): marktr(
        "Taking people from an island to the mainland. The files call it a transfer."
    ),
    marktr("Departures"): marktr("Residents who leave the system, as when their case is decided."),
    marktr("Event"): marktr("Something that happens from a set date, such as a surge or a fire."),
    marktr("Standing rule"): marktr(
        "The plan's rival: it orders and moves at fixed levels of fullness."
    ),
    marktr("Myopic rule"): marktr("The paper's rival: it reacts only to today's overcrowding."),
    marktr("Weights"): marktr(
        "How much a new place (α1) and overcrowding (α2) count against one move."
    ),
    marktr("Score"): marktr(
        "Places, moves and overcrowding added up by the weights. Lower is better. "
        "It is a value judgment, not money."
    ),
    marktr("Spending"): marktr(
        "Euros for whichever of these has a price: building, fares, running, and the rent "
        "of emergency places, standby fees included. A spending limit caps building alone."
    ),
}


def terms() -> list[tuple[str, str]]:
    return [(tr(term), tr(meaning)) for term, meaning in TERMS.items()]


def person_period(weeks_per_period: int) -> str:
    return tr(
        "A person-period is one person without a place for {weeks}.", weeks=weeks(weeks_per_period)
    )


def glosses(headline: str, weeks_per_period: int) -> str:
    """What a newcomer needs beside a headline, for any term of art in it."""
    meanings = {
        trc("the stem of every form of this term", "future"): tr(
            "A future is one way that arrivals could go."
        ),
        trc("the stem of every form of this term", "person-period"): person_period(
            weeks_per_period
        ),
        trc("the stem of every form of this term", "myopic"): tr(
            "The myopic rule reacts only to today's overcrowding."
        ),
    }
    return joined(*(meaning for stem, meaning in meanings.items() if stem in headline.lower()))
