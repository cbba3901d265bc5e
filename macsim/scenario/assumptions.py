"""How a reception system works, in a planner's units, and which values are still an example's.

A new one needs an entry in `ASSUMPTIONS`, and its name in `schema/borrowed.py`.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from math import ceil, log
from operator import attrgetter
from statistics import fmean, mode
from typing import Any

from macsim import maxima
from macsim.errors import InputError
from macsim.language import marktr, tr, trn
from macsim.scenario.editing import change
from macsim.scenario.emergency_places import holding, total_held
from macsim.scenario.inputs import INPUTS
from macsim.scenario.schema import Scenario

WEEKS_IN_A_MONTH = 365.25 / 12 / 7
_LONGEST_STAY_MONTHS = 1200.0
# Each further step is one more action for the method to weigh.
_USUAL_MOST_STEPS = 10

Changes = dict[str, object]


@dataclass(frozen=True)
class Assumption:
    """`label` asks for it. `topic` lists it as borrowed, and `told` does so with its value.

    `read` and `changes` are in the planner's unit. Its limits are 0 and `most`, whose type is
    the value's. `mark` is what the record holds, where that is not what `read` gives.
    `group`, `label` and `topic` are in English: pass them to `tr`.
    """

    name: str
    group: str
    label: str
    read: Callable[[Scenario], float | None]
    changes: Callable[[Scenario, Any], Changes]
    most: float
    topic: str = ""
    told: Callable[[float], str] = str
    optional: bool = False
    mark: Callable[[Scenario], float] | None = None

    def marked(self, scenario: Scenario) -> float | None:
        return (self.mark or self.read)(scenario)


def _overall_departures(scenario: Scenario) -> float:
    residents = [site.population for site in scenario.sites]
    rates = [site.departure_percent for site in scenario.sites]
    return fmean(rates, residents if any(residents) else None)


def stay_months(scenario: Scenario) -> float | None:
    """The mean stay: a period, over the share who leave in one. None if nobody leaves."""
    if not (percent := _overall_departures(scenario)):
        return None
    months = 100 / percent * scenario.weeks_per_period / WEEKS_IN_A_MONTH
    return min(float(f"{months:.2g}") if months < 10 else round(months, 0), _LONGEST_STAY_MONTHS)


def staying(scenario: Scenario, months: float) -> Changes:
    """Sites whose departures differ keep their proportions, up to 100%."""
    shortest = scenario.weeks_per_period / WEEKS_IN_A_MONTH
    if months < shortest:
        raise InputError(
            tr(
                "Average stay: the plan counts people once a period, so nobody can stay for less. "
                "Make it {months} months or more.",
                months=ceil(100 * shortest) / 100,
            )
        )
    percent, now = 100 * shortest / months, _overall_departures(scenario)
    rates = (percent * (site.departure_percent / now if now else 1) for site in scenario.sites)
    return {
        "sites": [
            site.model_dump() | {"departure_percent": min(float(f"{rate:.3g}"), 100)}
            for site, rate in zip(scenario.sites, rates, strict=True)
        ]
    }


def _parts(total: int, most: int, usual: float) -> int:
    """Into how many equal, whole parts to cut a total, so that each is nearest the usual size."""
    counts = (count for count in range(1, most + 1) if total % count == 0)
    return min(counts, key=lambda count: abs(log(total / count / usual)))


def _moving(scenario: Scenario, percent: float) -> Changes:
    if not (hundredths := round(100 * percent)):
        return {"transfers.max_steps": 0}
    now = scenario.transfers
    steps = _parts(hundredths, max(_USUAL_MOST_STEPS, now.max_steps), 100 * now.step_percent or 1)
    return {"transfers.max_steps": steps, "transfers.step_percent": hundredths // steps / 100}


def _ordering(scenario: Scenario, places: int) -> Changes:
    if not places:
        return {"expansion.max_units": 0}
    units = _parts(places, maxima.UNITS, scenario.expansion.unit)
    return {"expansion.max_units": units, "expansion.unit": places // units}


def _building_in(scenario: Scenario, weeks: int) -> Changes:
    if (periods := ceil(weeks / scenario.weeks_per_period)) > maxima.DELAY:
        most = maxima.DELAY * scenario.weeks_per_period
        raise InputError(
            tr("Building takes: is past the limit. Make it {most} weeks or less.", most=most)
        )
    return {"expansion.delay": periods}


def _as_declared(
    key: str, group: str, label: str, topic: str = "", told: Callable[[float], str] = str
) -> Assumption:
    """An input whose own unit is the planner's."""
    declared = INPUTS[key]
    _, most = declared.limits or (0, 0)
    return Assumption(
        key.rpartition(".")[2],
        group,
        label,
        attrgetter(key),
        lambda _, value: {key: value},
        int(most) if declared.kind == "whole number" else float(most),
        topic,
        told,
        optional=not declared.required and declared.default is None,
    )


_MOVES, _BUILDING, _PRICES = marktr("stays and moves"), marktr("building"), marktr("prices")
STAY = Assumption(
    "departure_percent",
    _MOVES,
    marktr("Average stay (months)"),
    stay_months,
    staying,
    _LONGEST_STAY_MONTHS,
    marktr("length of stay"),
    lambda months: trn("stays of {count} month", "stays of {count} months", months),
    # A new site with a rate of its own doesn't make the others' rate the user's.
    mark=lambda scenario: mode(site.departure_percent for site in scenario.sites),
)
DELAY = Assumption(
    "delay_weeks",
    _BUILDING,
    marktr("Building takes (weeks)"),
    lambda scenario: scenario.expansion.delay * scenario.weeks_per_period,
    _building_in,
    52 * maxima.DELAY,
    marktr("building time"),
    lambda weeks: trn("{count} week to build", "{count} weeks to build", weeks),
)
ASSUMPTIONS = (
    STAY,
    _as_declared(
        "transfers.boat_capacity",
        _MOVES,
        marktr("People shipped in a period, at most"),
        marktr("boats"),
        lambda people: tr("boats for {people}", people=people),
    ),
    Assumption(
        "most_percent",
        _MOVES,
        marktr("Share of a site moved at once, at most (%)"),
        attrgetter("transfers.most_percent"),
        _moving,
        100.0,
        marktr("share moved"),
        lambda percent: tr("{percent}% of a site moved", percent=percent),
    ),
    _as_declared(
        "expansion.budget",
        _BUILDING,
        marktr("Places ordered in a period, at most"),
        marktr("building budget"),
        lambda places: trn("{count} place a period", "{count} places a period", places),
    ),
    Assumption(
        "largest_order",
        _BUILDING,
        marktr("Places in one site's order, at most"),
        lambda scenario: scenario.expansion.unit * scenario.expansion.max_units,
        _ordering,
        maxima.PEOPLE,
        marktr("order size"),
        lambda places: tr("{places} an order", places=places),
    ),
    DELAY,
    _as_declared(
        "prices.island_place",
        _PRICES,
        marktr("An island place (€)"),
        marktr("island price"),
        lambda price: tr("island places €{price}", price=price),
    ),
    _as_declared(
        "prices.mainland_place",
        _PRICES,
        marktr("A mainland place (€)"),
        marktr("mainland price"),
        lambda price: tr("mainland places €{price}", price=price),
    ),
    _as_declared(
        "prices.transfer",
        _PRICES,
        marktr("Moving one person (€)"),
        marktr("fares"),
        lambda price: tr("fares €{price}", price=price),
    ),
)
# No preset has these, so they are never borrowed, and their groups only lay out the boxes.
EXTRAS = (
    Assumption(
        "emergency_places",
        "emergency",
        marktr("Emergency places, at all sites"),
        lambda scenario: total_held(scenario) or None,
        lambda scenario, total: holding(scenario, total or 0),
        maxima.PEOPLE,
        optional=True,
    ),
    _as_declared("prices.emergency_night", "rent", marktr("A night in one (€)")),
    _as_declared("prices.standby_night", "rent", marktr("A night on standby (€)")),
    _as_declared(
        "prices.running_night", "running", marktr("Running a permanent place, a night (€)")
    ),
    _as_declared("expansion.life_years", "running", marktr("Life of a new place (years)")),
)


def still_borrowed(scenario: Scenario, examples: Iterable[Scenario] = ()) -> list[Assumption]:
    """Those that have the value on record, so that any change to one makes it the user's.

    A scenario with no record has borrowed whatever it shares with the `examples`.
    """
    record: Collection[tuple[str, float | None]] | None = scenario.borrowed
    if record is None:
        record = {(each.name, each.marked(one)) for one in examples for each in ASSUMPTIONS}
    return [
        each
        for each in ASSUMPTIONS
        if each.read(scenario) is not None and (each.name, each.marked(scenario)) in record
    ]


def with_borrowed(scenario: Scenario, borrowed: Iterable[Assumption]) -> Scenario:
    return change(scenario, {"borrowed": [(each.name, each.marked(scenario)) for each in borrowed]})
