"""Numbers, dates and names as a person would say them."""

import datetime as dt
from collections.abc import Callable, Iterable
from typing import NamedTuple

from macsim.language import formats, joined, marktr, tr, trc, trn
from macsim.scenario.schema import Scenario


class Measure(NamedTuple):
    """In English, as files have it. Pass each part to `tr` to show it."""

    label: str
    unit: str
    meaning: str


MEASURES = {
    "extra_migrants": Measure(
        marktr("Overcrowding"),
        marktr("person-periods"),
        marktr(
            "People without a place, added up over all periods: one person who waits for two "
            "periods counts twice. The paper calls it extra migrants."
        ),
    ),
    "peak_extra": Measure(
        marktr("Worst point"),
        marktr("people"),
        marktr("The most people without a place at one time."),
    ),
    "added_capacity": Measure(
        marktr("Places added"), marktr("places"), marktr("All places ordered, at every site.")
    ),
    "transported": Measure(
        marktr("People moved"), marktr("people"), marktr("All moves from islands to the mainland.")
    ),
    "cost": Measure(
        marktr("Score"),
        marktr("points"),
        marktr(
            "Building, moves and overcrowding, weighed by α1 and α2. One move is one point. "
            "Lower is better. It is a value judgment, not money."
        ),
    ),
}
# A run has these only in a scenario with emergency places.
RENTED = {
    "rented": Measure(
        marktr("In emergency places"),
        marktr("person-periods"),
        marktr(
            "People in hotels, tents or ships, added up over all periods. They have a bed, so they "
            "don't count as overcrowding."
        ),
    ),
    "peak_rented": Measure(
        marktr("Most in emergency places"),
        marktr("people"),
        marktr("The most people in emergency places at one time."),
    ),
}
SPENDING = Measure(marktr("Spending"), marktr("euros"), marktr("All that has a price, added up."))
EUROS = {
    "spending_euros": SPENDING,
    "building_euros": Measure(
        marktr("Building"), marktr("euros"), marktr("Places ordered. A spending limit caps this.")
    ),
    "fares_euros": Measure(
        marktr("Fares"),
        marktr("euros"),
        marktr("For moving people, which no spending limit counts."),
    ),
    "running_euros": Measure(
        marktr("Running"), marktr("euros"), marktr("For every permanent place, full or empty.")
    ),
    "emergency_euros": Measure(
        marktr("Emergency places"),
        marktr("euros"),
        marktr("Rent for those in use, and standby fees for the rest."),
    ),
}
MILLION = 1_000_000
_BILLION = 1000 * MILLION
# Any less would be rounded to 0.0%.
LEAST_SHARE = 0.0005
_FULLEST_IN_PERCENT = 3
METHODS = {
    "adp": marktr("This plan"),
    "myopic": marktr("Myopic rule"),
    "lookup": marktr("Lookup table"),
    "basis": marktr("Two-feature fit"),
    "exact": marktr("Exact optimum"),
    "threshold": marktr("Standing rule"),
}


def rounded(value: float) -> float:
    """The number that `about` writes."""
    return round(value, 1) if abs(value) < 9.995 else float(round(float(f"{value:.3g}")))


def _scale(size: float) -> int:
    return _BILLION if size >= _BILLION else MILLION if size >= MILLION else 1


def _with_sign(value: float, text: str) -> str:
    return f"−{text}" if value < 0 and rounded(value) else text


def _scaled(value: float, plain: Callable[[float], str], millions: str, billions: str) -> str:
    size = rounded(abs(value))
    if (scale := _scale(size)) == 1:
        return _with_sign(value, plain(size))
    return _with_sign(value, tr(millions if scale == MILLION else billions, number=size / scale))


def about(value: float) -> str:
    """Three significant figures at most: 7.5, 86, 12,400, 1.86 million."""
    return _scaled(value, formats.number, marktr("{number} million"), marktr("{number} billion"))


def signed(value: float) -> str:
    text = about(value)
    return text if text == "0" or value < 0 else f"+{text}"


def span(low: float, high: float) -> str:
    """A range, with no word said twice: 1.2 to 1.9 million."""
    if rounded(low) == rounded(high):
        return about(high)
    scale = _scale(abs(rounded(high)))
    first = about(low)
    if _scale(abs(rounded(low))) == scale:
        first = _with_sign(low, formats.number(abs(rounded(low)) / scale))
    return tr("{low} to {high}", low=first, high=about(high))


def percent(share: float) -> str:
    """Never rounded up to all, nor down to none."""
    if 0 < abs(share) < LEAST_SHARE:
        return tr("under {percent}", percent=formats.percent(0.001))
    if 0.995 <= share < 1:
        return tr("over {percent}", percent=formats.percent(0.99))
    decimals = 1 if 0 < abs(share) < 0.0095 else 0
    return formats.percent(round(100 * share, decimals) / 100, 12)


def euros(value: float) -> str:
    return _scaled(value, formats.euros, marktr("€{number} million"), marktr("€{number} billion"))


def euros_in_short(value: float) -> str:
    """For a card, where "million" would be most of the figure."""
    return _scaled(value, formats.euros, marktr("€{number}m"), marktr("€{number}bn"))


def how_full(residents: float, places: float) -> str:
    """As a percentage while that is easier to grasp than the counts."""
    if residents < _FULLEST_IN_PERCENT * places:
        return tr("{percent} full", percent=percent(residents / places))
    return tr("{people} people in {places} places", people=about(residents), places=about(places))


def weeks(count: float) -> str:
    return trn("{count} week", "{count} weeks", count)


def people(count: float) -> str:
    return trn("{count} person", "{count} people", count)


def places(count: float) -> str:
    return trn("{count} place", "{count} places", count)


def in_series(items: Iterable[str]) -> str:
    """Parted by semicolons, which in Greek would be question marks."""
    return joined(*items, separator=trc("between the items of a long list", "; "))


def day(date: dt.date) -> str:
    return formats.date(date, trc("a date in full", "d MMMM y"))


def short_day(date: dt.date) -> str:
    return formats.date(date, trc("a date in short", "d MMM y"))


def month(date: dt.date) -> str:
    """As a label. In a sentence write {date:MMMM y}, so that each language can decline it."""
    return formats.date(date, trc("a month as a label", "LLLL y"))


def short_month(date: dt.date) -> str:
    return formats.date(date, trc("a month in short", "LLL y"))


def period_name(scenario: Scenario, period: int) -> str:
    """A short label for a period, from 1: its date if it has one."""
    date = scenario.first_day(period)
    return short_day(date) if date else tr("Period {number}", number=period)


def horizon(scenario: Scenario) -> str:
    return weeks((scenario.periods - 1) * scenario.weeks_per_period)
