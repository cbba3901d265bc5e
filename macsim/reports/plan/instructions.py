"""This period's decision, as things to do."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from macsim.language import tr, trn
from macsim.reports.kit.words import euros, people, percent, places
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows, to_call_up


class Instruction(NamedTuple):
    """`site` is a position, or None for an instruction to do nothing of this kind."""

    kind: Literal["order", "transfer", "call-up"]
    site: int | None
    text: str


def level_label(total: int, chance: float) -> str:
    return trn(
        "{count} arrives ({chance} chance)",
        "{count} arrive ({chance} chance)",
        total,
        chance=percent(chance),
    )


def price_of(scenario: Scenario, orders: Mapping[int, int]) -> float | None:
    """What these places cost, by site's position. None if any has no price."""
    each = [amount * scenario.price_at(scenario.sites[site]) for site, amount in orders.items()]
    return sum(each) if all(each) else None


def mainland_name(scenario: Scenario) -> str:
    return site_name(next(site for site in scenario.sites if site.mainland))


def _order(scenario: Scenario, position: int, ordered: int) -> str:
    site = scenario.sites[position]
    period = scenario.delay_at(site) + 2
    date, price = scenario.first_day(period), price_of(scenario, {position: ordered})
    what = {"places": places(ordered), "site": site_name(site)}
    if price and date:
        return tr(
            "Order {places} on {site} for {price}; they open on {date}.",
            price=euros(price),
            date=date,
            **what,
        )
    if price:
        return tr(
            "Order {places} on {site} for {price}; they open in period {period}.",
            price=euros(price),
            period=period,
            **what,
        )
    if date:
        return tr("Order {places} on {site}; they open on {date}.", date=date, **what)
    return tr("Order {places} on {site}; they open in period {period}.", period=period, **what)


def _call_up(scenario: Scenario, position: int, beds: int) -> str:
    site = site_name(scenario.sites[position])
    if date := scenario.first_day(2):
        return trn(
            "Call up {count} emergency place on {site} for the period from {date}, "
            "counting any already in use.",
            "Call up {count} emergency places on {site} for the period from {date}, "
            "counting any already in use.",
            beds,
            site=site,
            date=date,
        )
    return trn(
        "Call up {count} emergency place on {site} for period 2, counting any already in use.",
        "Call up {count} emergency places on {site} for period 2, counting any already in use.",
        beds,
        site=site,
    )


def _call_ups(scenario: Scenario, decision: Sequence[Flows]) -> list[Instruction]:
    if not scenario.has_emergency_places:
        return []
    if needed := to_call_up(scenario, decision):
        return [
            Instruction("call-up", site, _call_up(scenario, site, beds))
            for site, beds in needed.items()
        ]
    if date := scenario.first_day(2):
        text = tr("Call up no emergency places for the period from {date}.", date=date)
    else:
        text = tr("Call up no emergency places for period 2.")
    return [Instruction("call-up", None, text)]


def instructions(scenario: Scenario, decision: Sequence[Flows]) -> list[Instruction]:
    orders, transfers = [], []
    for index, (site, flows) in enumerate(zip(scenario.sites, decision, strict=True)):
        if flows.ordered:
            orders.append(Instruction("order", index, _order(scenario, index, flows.ordered)))
        if flows.transferred:
            text = tr(
                "Move {people} from {site} to {mainland}.",
                people=people(flows.transferred),
                site=site_name(site),
                mainland=mainland_name(scenario),
            )
            transfers.append(Instruction("transfer", index, text))
    return [
        *(orders or [Instruction("order", None, tr("Order no places."))]),
        *(transfers or [Instruction("transfer", None, tr("Move nobody."))]),
        *_call_ups(scenario, decision),
    ]
