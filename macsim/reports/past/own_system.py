"""Sentences on how a user's system works: the stay that counts imply, and what is borrowed."""

from typing import Literal

from macsim.language import tr, trn
from macsim.reports.kit.words import about, in_series
from macsim.scenario.assumptions import ASSUMPTIONS, still_borrowed
from macsim.scenario.schema import Scenario
from macsim.studies.length_of_stay import Counts

_SHORT_DAYS, _LONG_DAYS = 84, 731
_LARGE_CHANGE = 2
_FEW_DEPARTED = 0.1


def borrowed(scenario: Scenario, detail: Literal["values", "topics", "groups"]) -> str:
    """A list of what is still the example's, or nothing. A group is named only if it all is."""
    found = still_borrowed(scenario)
    partly_own = {each.group for each in ASSUMPTIONS if each not in found}
    said = (
        {
            "values": each.told(each.read(scenario) or 0),
            "topics": tr(each.topic),
            "groups": tr(each.topic if each.group in partly_own else each.group),
        }[detail]
        for each in found
    )
    return in_series(dict.fromkeys(said))


def stay_found(counts: Counts, months: float) -> str:
    return trn(
        "With {now} residents now, {departed} people have left in {count} day, so the average "
        "stay in months is {months}.",
        "With {now} residents now, {departed} people have left in {count} days, so the average "
        "stay in months is {months}.",
        counts.days,
        now=counts.now,
        departed=counts.departed,
        months=about(months),
    )


def stay_doubts(counts: Counts) -> list[str]:
    fewer, more = sorted((counts.before, counts.now))
    doubts = {
        tr("The head counts are under 12 weeks apart, so one unusual week can sway the result."): (
            counts.days < _SHORT_DAYS
        ),
        tr("The head counts are over two years apart, and stays may have changed since."): (
            counts.days > _LONG_DAYS
        ),
        tr("One head count is over twice the other, so the number here in between is uncertain."): (
            more > _LARGE_CHANGE * fewer
        ),
        tr("So few people left that a small error in either head count would change the result."): (
            counts.departed < _FEW_DEPARTED * counts.mean_residents
        ),
    }
    return [doubt for doubt, applies in doubts.items() if applies]
