"""The joint decision: share out boats and budget so that the sites' values add up to least."""

from typing import NamedTuple

import numpy as np

from macsim import limits
from macsim.engine import rules as law
from macsim.engine.adp.tables import FREE, Tables, phase_of, value_at
from macsim.engine.jit import inlined, lean_kernel
from macsim.engine.model import Floats, Ints, Record, Records, Rules

MENU = np.dtype(
    [
        ("most_units", np.int64),
        ("most_steps", np.int64),
        ("phase", np.int64),
        ("next_steps", np.int64),
        ("rate", np.float64),
        ("surplus", np.float64),
        ("load", np.int64, limits.STEPS + 1),
        ("least", np.float64, limits.STEPS + 1),
        ("cost", np.float64, (limits.STEPS + 1, limits.UNITS + 1)),
    ]
)


class Batch(NamedTuple):
    """Futures to follow: `centres` by [future, site], the rest by [future, period, ...]."""

    centres: Records
    arrivals: Ints
    levels: Ints
    units: Ints
    steps: Ints
    costs: Floats
    prices: Floats
    seen: Floats


@inlined
def _appraise(
    rules: Rules,
    site: Record,
    menu: Record,
    table: Floats,
    grid: Record,
    steps: int,
    surplus: float,
    paid: float,
) -> float:
    least = np.inf
    for units in range(menu["most_units"] + 1):
        phase = phase_of(rules, units, site["delay"]) if units else menu["phase"]
        places = units * rules.unit
        cost = paid + site["place_cost"] * places + value_at(table[phase], grid, surplus - places)
        menu["cost"][steps, units] = cost
        least = min(least, cost)
    return least


@inlined
def _next_offer(menu: Record, steps: int, room: int) -> None:
    menu["rate"] = 0.0
    for more in range(steps + 1, menu["most_steps"] + 1):
        load = menu["load"][more] - menu["load"][steps]
        gain = menu["least"][steps] - menu["least"][more]
        if 0 < load <= room and gain > menu["rate"] * load:
            menu["rate"], menu["next_steps"] = gain / load, more


@lean_kernel
def follow(
    rules: Rules,
    sites: Records,
    opening: Records,
    tables: Tables,
    start: int,
    batch: Batch,
    menus: Records,
    sack: Floats,
) -> None:
    for future in range(len(batch.centres)):
        centres = batch.centres[future]
        for offset in range(batch.levels.shape[1]):
            period = start + offset
            arrivals = batch.arrivals[future, offset]
            units, steps = batch.units[future], batch.steps[future]
            known = min(batch.levels[future, offset], tables.values.shape[1] - 1)
            values, grids = tables.values[period + 1, known], tables.grids[period + 1]
            affordable = min(law.units_affordable(rules, centres), sack.shape[1] - 2)
            for index in range(len(sites)):
                site, centre, menu = sites[index], centres[index], menus[index]
                menu["most_units"] = min(law.units_allowed(rules, site, centre), affordable)
                menu["phase"] = FREE
                if period >= opening[index]["opens"]:
                    wait = centre["opens"] - period - 1
                    menu["phase"] = phase_of(rules, centre["pending"] // rules.unit, wait)
                places = centre["places"] + centre["pending"]
                batch.seen[future, offset, index, 0] = centre["residents"] - places
                batch.seen[future, offset, index, 1] = places
                for k in range(1 if index == rules.mainland else rules.max_steps + 1):
                    load = law.transfer_load(rules, centre["residents"], k)
                    if load > rules.boat_capacity:
                        break
                    staying = centre["residents"] - load
                    surplus = staying - law.departures(site, staying) + arrivals[index] - places
                    menu["most_steps"], menu["load"][k], menu["surplus"] = k, load, surplus
                    menu["least"][k] = _appraise(
                        rules, site, menu, values[index], grids[index], k, surplus, load
                    )
                steps[index] = 0
                _next_offer(menu, 0, rules.boat_capacity)
            main = rules.mainland
            site, host, table, grid = sites[main], menus[main], values[main], grids[main]
            moved, hosting, price = 0, host["least"][0], 0.0
            while True:
                index, rate = 0, 0.0
                for other in range(len(sites)):
                    if menus[other]["rate"] > rate:
                        index, rate = other, menus[other]["rate"]
                if rate == 0:
                    break
                menu = menus[index]
                load = menu["load"][menu["next_steps"]] - menu["load"][steps[index]]
                after = np.inf
                if moved + load <= rules.boat_capacity:
                    surplus = host["surplus"] + moved + load
                    after = _appraise(rules, site, host, table, grid, 0, surplus, 0)
                else:
                    price = max(price, rate)
                if after - hosting < rate * load:
                    moved, hosting, steps[index] = moved + load, after, menu["next_steps"]
                else:
                    menu["most_steps"] = menu["next_steps"] - 1
                _next_offer(menu, steps[index], rules.boat_capacity)
            after = _appraise(rules, site, host, table, grid, 0, host["surplus"] + moved + 1, 0)
            _appraise(rules, site, host, table, grid, 0, host["surplus"] + moved, 0)
            for budget in range(affordable + 2):
                sack[0, budget] = 0
            for index in range(len(sites)):
                cost = menus[index]["cost"][steps[index]]
                for budget in range(affordable + 2):
                    best = sack[index, budget] + cost[0]
                    for count in range(1, min(menus[index]["most_units"], budget) + 1):
                        best = min(best, sack[index, budget - count] + cost[count])
                    sack[index + 1, budget] = best
            budget = affordable
            for index in range(len(sites) - 1, -1, -1):
                cost, count = menus[index]["cost"][steps[index]], 0
                while sack[index, budget - count] + cost[count] > sack[index + 1, budget]:
                    count += 1
                units[index] = count
                budget -= count
            prices = batch.prices[future, offset]
            prices[0] = sack[-1, affordable] - sack[-1, affordable + 1]
            prices[1] = 1 + max(price, after - hosting)
            prices[2] = moved
            batch.costs[future] += law.advance(
                rules, sites, period, centres, arrivals, units, steps
            )
