"""Sharing out the boats and the budget, so that the sites' costs add up to least."""

from typing import NamedTuple

import numpy as np

from macsim import limits
from macsim.engine import rules as law
from macsim.engine.adp.values import Blend, blended
from macsim.engine.jit import inlined, inner
from macsim.engine.model import Floats, Ints, Record, Records, Rules

# The number of signals, and the kinds of charge: for each person moved, each place and each order.
SIGNALS = 6
PER_PERSON, PER_PLACE, PER_ORDER = range(3)
CHARGES = 3

# What one site may do in one period, and what each choice would cost it from then on.
MENU = np.dtype(
    [
        ("most_units", np.int64),
        ("most_steps", np.int64),
        ("phase", np.int64),
        ("places", np.int64),
        ("signals", np.float64, SIGNALS),
        ("charges", np.float64, CHARGES),
        # Its best offer of more steps, and the gain for each person that they would move.
        ("offer", np.int64),
        ("rate", np.float64),
        # Where the search of `_repack` stands at this site.
        ("trying", np.int64),
        ("aboard", np.int64),
        ("spent", np.float64),
        ("cheapest", np.float64),
        # By transfer steps: people moved, next period's surplus, and the cost, charges aside.
        ("load", np.int64, limits.STEPS + 1),
        ("surplus", np.float64, limits.STEPS + 1),
        ("transfer_cost", np.float64, limits.STEPS + 1),
        # By units, less the cost of ordering none.
        ("order_cost", np.float64, limits.UNITS + 1),
    ],
    align=True,
)

_HOST_SAMPLES = 4


class Host(NamedTuple):
    """The mainland next period, before anybody is moved there."""

    blend: Blend
    site: int
    phase: int
    surplus: float
    places: int


class Funds(NamedTuple):
    """What the budgets and the spending limit leave for one period's orders."""

    units: int
    euros: float


class Sailing(NamedTuple):
    """People moved, and the highest rate among the offers that were refused."""

    moved: int
    refused_rate: float


@inlined
def hosting_cost(host: Host, moved: float) -> float:
    return blended(host.blend, host.site, host.phase, host.surplus + moved, host.places)


@inlined
def _cost_at(menu: Record, steps: int, fare: float) -> float:
    charge = menu["charges"][PER_PERSON] + fare
    return float(menu["transfer_cost"][steps] + charge * menu["load"][steps])


@inlined
def make_offer(menu: Record, steps: int, most_steps: int) -> None:
    """Find the steps beyond `steps` that gain most for each person moved. With none, rate 0."""
    menu["rate"], cost = 0.0, _cost_at(menu, steps, 0.0)
    for more in range(steps + 1, most_steps + 1):
        load, gain = menu["load"][more] - menu["load"][steps], cost - _cost_at(menu, more, 0.0)
        if load > 0 and gain > menu["rate"] * load:
            menu["offer"], menu["rate"] = more, gain / load


@inlined
def best_offer(menus: Records) -> tuple[int, float]:
    best, rate = 0, 0.0
    for index in range(len(menus)):
        if menus[index]["rate"] > rate:
            best, rate = index, menus[index]["rate"]
    return best, rate


@inlined
def _fill(menus: Records, host: Host, capacity: int, steps: Ints) -> Sailing:
    """Take the offers in order of rate, each if it fits and gains more than the mainland loses."""
    for index in range(len(menus)):
        steps[index] = 0
        make_offer(menus[index], 0, menus[index]["most_steps"])
    moved, hosting, refused_rate = 0, hosting_cost(host, 0), 0.0
    while True:
        index, rate = best_offer(menus)
        if rate == 0:
            return Sailing(moved, refused_rate)
        menu = menus[index]
        load, most_steps = (
            menu["load"][menu["offer"]] - menu["load"][steps[index]],
            menu["most_steps"],
        )
        after = hosting_cost(host, moved + load) if moved + load <= capacity else np.inf
        if after - hosting < rate * load:
            moved, hosting, steps[index] = moved + load, after, menu["offer"]
        else:
            refused_rate, most_steps = max(refused_rate, rate), menu["offer"] - 1
        make_offer(menu, steps[index], most_steps)


@inlined
def _repack(
    menus: Records, host: Host, capacity: int, patience: int, sailing: Sailing, steps: Ints
) -> int:
    """Improve on `steps` by `patience` moves of branch and bound. Returns the people moved.

    Let each island pay the mainland the refused rate as a fare. The total is unchanged, but each
    site's regret (its cost over its cheapest choice) is now small in any good packing, and prunes.
    """
    moved, fare = sailing
    least, fullest = hosting_cost(host, moved) - fare * moved, 0
    host_floor = least
    for index in range(len(menus)):
        menu = menus[index]
        menu["cheapest"] = np.inf
        for count in range(menu["most_steps"] + 1):
            menu["cheapest"] = min(menu["cheapest"], _cost_at(menu, count, fare))
        least += _cost_at(menu, steps[index], fare) - menu["cheapest"]
        fullest += menu["load"][menu["most_steps"]]
    for sample in range(_HOST_SAMPLES + 1):
        people = min(fullest, capacity) * sample / _HOST_SAMPLES
        host_floor = min(host_floor, hosting_cost(host, people) - fare * people)

    depth, menu = 0, menus[0]
    menu["trying"], menu["aboard"], menu["spent"] = -1, 0, 0.0
    for _ in range(patience):
        menu = menus[depth]
        menu["trying"] += 1
        count = menu["trying"]
        if count > menu["most_steps"] or menu["aboard"] + menu["load"][count] > capacity:
            if depth == 0:
                break
            depth -= 1
            continue
        aboard = menu["aboard"] + menu["load"][count]
        spent = menu["spent"] + _cost_at(menu, count, fare) - menu["cheapest"]
        if spent + host_floor >= least:
            continue
        if depth + 1 < len(menus):
            depth += 1
            menus[depth]["trying"], menus[depth]["aboard"], menus[depth]["spent"] = (
                -1,
                aboard,
                spent,
            )
            continue
        total = spent + hosting_cost(host, aboard) - fare * aboard
        if total < least - 1e-6:
            least, moved = total, aboard
            for index in range(len(menus)):
                steps[index] = menus[index]["trying"]
    return moved


@inlined
def share_boats(menus: Records, host: Host, capacity: int, patience: int, steps: Ints) -> Sailing:
    """Choose every island's transfer steps."""
    sailing = _fill(menus, host, capacity, steps)
    if sailing.refused_rate == 0:
        return sailing
    moved = _repack(menus, host, capacity, patience, sailing, steps)
    return Sailing(moved, sailing.refused_rate)


@inner
def share_budget(menus: Records, affordable: int, units: Ints, sack: Floats) -> float:
    """Choose every site's order by an exact knapsack. Returns their cost."""
    wanted, total = 0, 0.0
    for index in range(len(menus)):
        costs, best = menus[index]["order_cost"], 0
        for count in range(1, menus[index]["most_units"] + 1):
            if costs[count] < costs[best]:
                best = count
        units[index] = best
        wanted, total = wanted + best, total + costs[best]
    if wanted <= affordable:
        return total

    # The least cost of the sites before `index`, by the units that they may use.
    for budget in range(affordable + 1):
        sack[0, budget] = 0
    for index in range(len(menus)):
        costs, before, after = menus[index]["order_cost"], sack[index], sack[index + 1]
        for budget in range(affordable + 1):
            least = before[budget]
            for count in range(1, min(units[index], budget) + 1):
                least = min(least, before[budget - count] + costs[count])
            after[budget] = least
    budget = affordable
    for index in range(len(menus) - 1, -1, -1):
        costs, count = menus[index]["order_cost"], 0
        while sack[index, budget - count] + costs[count] > sack[index + 1, budget]:
            count += 1
        units[index] = count
        budget -= count
    return float(sack[len(menus), affordable])


@inner
def share_funds(rules: Rules, menus: Records, funds: Funds, units: Ints, sack: Floats) -> float:
    """`share_budget`, within the euros too. Islands have one price, so this stays exact."""
    total = share_budget(menus, funds.units, units, sack)
    mainland, ordered = menus[rules.mainland], 0
    for index in range(len(menus)):
        ordered += units[index] if index != rules.mainland else 0
    if ordered <= law.left_for_islands(rules, funds.units, funds.euros, units[rules.mainland]):
        return total
    most, least, best, best_left = mainland["most_units"], np.inf, 0, 0
    mainland["most_units"] = 0
    for count in range(most + 1):
        left = law.left_for_islands(rules, funds.units, funds.euros, count)
        if left >= 0:
            total = mainland["order_cost"][count] + share_budget(menus, left, units, sack)
            if total < least:
                least, best, best_left = total, count, left
    share_budget(menus, best_left, units, sack)
    mainland["most_units"], units[rules.mainland] = most, best
    return least
