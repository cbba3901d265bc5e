"""Where the reference prices come from, and what the weights make of prices."""

from collections.abc import Sequence

from macsim.language import joined, marktr, tr, trc
from macsim.reports.kit import input_words, words
from macsim.reports.kit.markup import Grid
from macsim.scenario.schema import Scenario
from macsim.studies.money.reference_prices import OVER_TIME, REFERENCE, assumed

NO_GREEK_FIGURE = marktr("No Greek figure was found for the price of a night.")
# By key: the value in words, and its source.
_REFERENCES = {
    "prices.island_place": (
        marktr("{value} for an island place"),
        marktr("Samos: €43 million for 3,000 places (NewsBreak)."),
    ),
    "prices.mainland_place": (
        marktr("{value} for a mainland place"),
        marktr("Greece, 2018, services included (Immigrazione.it)."),
    ),
    "prices.transfer": (
        marktr("{value} a fare"),
        marktr("Press reports of €50–60 in 2015, which are weak."),
    ),
    "prices.running_night": (
        marktr("{value} a night to run a place"),
        marktr(
            "Italy: €35 in 2018 (il Giornale), €24 in 2022 (la Repubblica). Netherlands: €74 (COA)."
        ),
    ),
    "prices.emergency_night": (
        marktr("{value} a night to rent an emergency place"),
        marktr(
            "Twice a regular place, as in the Netherlands (COA). Ireland: €76 (Irish Examiner)."
        ),
    ),
    "prices.standby_night": (
        marktr("{value} a night on standby"),
        marktr("Two German states, 2016–17: €3–9, worked out from reported sums (Die Welt)."),
    ),
    "expansion.life_years": (
        marktr("a life of {value} for a new place"),
        marktr("This is a choice, with no source."),
    ),
}
# A horizon of this many years holds most of a place's service.
_LONG_ENOUGH_YEARS = 10


def _in_words(scenario: Scenario, key: str) -> str:
    return tr(_REFERENCES[key][0], value=input_words.setting(scenario, key, REFERENCE[key]))


def sources_grid(scenario: Scenario, keys: Sequence[str]) -> Grid:
    said = {key: _in_words(scenario, key) for key in keys}
    rows = [[text[0].upper() + text[1:], tr(_REFERENCES[key][1])] for key, text in said.items()]
    return Grid([trc("a price", "Assumed"), tr("Source")], rows)


def assumptions(scenario: Scenario) -> str | None:
    said = [_in_words(scenario, key) for key in assumed(scenario) if key in OVER_TIME]
    if not said:
        return None
    return joined(tr("These are assumed: {prices}.", prices=said), tr(NO_GREEK_FIGURE))


def implied_night(scenario: Scenario) -> str | None:
    """One euro is α1 over the price of an island place, in points."""
    costs, price = scenario.costs, scenario.prices.island_place
    if not price:
        return None
    if not costs.alpha1:
        return tr("At α1 = 0, the plan gives money no weight.")
    night = costs.alpha2 / costs.alpha1 * price / scenario.days_per_period
    return tr(
        "At α1 = {alpha1} and α2 = {alpha2}, a night without a place counts as about {euros}.",
        alpha1=costs.alpha1,
        alpha2=costs.alpha2,
        euros=words.euros(float(f"{night:.2g}")),
    )


def favours_renting(scenario: Scenario) -> str | None:
    days = (scenario.periods - 1 + scenario.look_beyond) * scenario.days_per_period
    if scenario.expansion.life_years is not None or days >= 365 * _LONG_ENOUGH_YEARS:
        return None
    return tr(
        "Building is charged in full within {weeks}, which favours renting. "
        "Give the life of a new place to spread it.",
        weeks=words.horizon(scenario),
    )
