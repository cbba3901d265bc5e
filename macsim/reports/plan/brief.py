"""This period's decision in a few lines, for the first screen."""

from collections.abc import Sequence

from macsim.language import formats, tr, trn
from macsim.reports.kit.words import euros_in_short
from macsim.reports.plan.instructions import mainland_name, price_of
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows, to_call_up

_LETTERS = 48


def _by_site(scenario: Scenario, amounts: dict[int, int]) -> str:
    """The largest amounts by name, as far as there is room, and the rest as one sum."""
    said: list[str] = []
    sites = sorted(amounts, key=amounts.__getitem__, reverse=True)
    for position, site in enumerate(sites):
        name = site_name(scenario.sites[site])
        part = f"{name}\N{NO-BREAK SPACE}{formats.number(amounts[site])}"
        if said and len(rest := sites[position:]) > 1 and len(", ".join([*said, part])) > _LETTERS:
            total = sum(map(amounts.__getitem__, rest))
            said.append(
                trn("{count} other {total}", "{count} others {total}", len(rest), total=total)
            )
            break
        said.append(part)
    return ", ".join(said)


def _order(scenario: Scenario, orders: dict[int, int]) -> str:
    if not (total := sum(orders.values())):
        return tr("Order no places")
    if price := price_of(scenario, orders):
        return trn(
            "Order {count} place for {price}",
            "Order {count} places for {price}",
            total,
            price=euros_in_short(price),
        )
    return trn("Order {count} place", "Order {count} places", total)


def _move(scenario: Scenario, moves: dict[int, int]) -> str:
    if not (total := sum(moves.values())):
        return tr("Move nobody")
    return trn(
        "Move {count} person to {mainland}",
        "Move {count} people to {mainland}",
        total,
        mainland=mainland_name(scenario),
    )


def in_brief(scenario: Scenario, decision: Sequence[Flows]) -> list[tuple[str, str]]:
    """Orders, transfers and any call-ups, each as one thing to do, with where."""
    orders, moves = (
        {site: amount for site, flows in enumerate(decision) if (amount := getattr(flows, kind))}
        for kind in ("ordered", "transferred")
    )
    todo = [
        (_order(scenario, orders), _by_site(scenario, orders)),
        (_move(scenario, moves), _by_site(scenario, moves)),
    ]
    if not scenario.has_emergency_places:
        return todo
    if not (beds := to_call_up(scenario, decision)):
        return [*todo, (tr("Call up no emergency places"), "")]
    call = trn(
        "Call up {count} emergency place", "Call up {count} emergency places", sum(beds.values())
    )
    return [*todo, (call, tr("For next period: {sites}", sites=_by_site(scenario, beds)))]
