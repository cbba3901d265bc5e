"""One table of future costs for each site, by backward induction at given prices.

A site's state is its surplus (residents less places, pending ones included) and its phase: free
to order, or so many periods from the opening of so many units.
"""

from typing import NamedTuple

import numpy as np

from macsim.engine.jit import inlined, lean_kernel
from macsim.engine.model import WHOLE, Floats, Record, Records, Rules

FREE = 0

# A site's grid of surpluses at the start of a period, and the places that it usually has then.
GRID = np.dtype([("lowest", np.float64), ("density", np.float64), ("places", np.float64)])


class Tables(NamedTuple):
    """values  [period, previous level, site, phase, node]  expected cost from that period on
    grids   [period, site]  of GRID
    """

    values: Floats
    grids: Records


class Market(NamedTuple):
    """What a site expects of the others, by [period, level]."""

    chances: Floats
    arrivals: Floats
    unit_price: Floats
    transfer_price: Floats
    inflow: Floats


@inlined
def phase_of(rules: Rules, units: int, wait: int) -> int:
    return (wait - 1) * rules.max_units + units if units > 0 and wait > 0 else FREE


@inlined
def value_at(row: Floats, grid: Record, surplus: float) -> float:
    """Interpolate between nodes, and carry on in a straight line beyond the last."""
    position = (surplus - grid["lowest"]) * grid["density"]
    node = np.uint64(min(max(position, 0.0), len(row) - 2.0))
    return float(row[node] + (position - node) * (row[node + np.uint64(1)] - row[node]))


@lean_kernel
def induct(
    rules: Rules, sites: Records, opening: Records, market: Market, tables: Tables, best: Floats
) -> None:
    values, grids = tables
    for period in range(len(values) - 2, 0, -1):
        for index in range(len(sites)):
            site, grid, ahead = sites[index], grids[period, index], grids[period + 1, index]
            stay = 1 - site["leaving"] / WHOLE
            waiting = opening[index]["pending"] if period < opening[index]["opens"] else 0
            room = min(rules.budget, site["ceiling"] - grid["places"]) / rules.unit
            allowed = 0 if waiting else int(min(rules.max_units, room + 0.5))
            mainland = index == rules.mainland
            for known in range(values.shape[1]):
                for phase in range(values.shape[3]):
                    for node in range(len(best)):
                        values[period, known, index, phase, node] = 0
            for level in range(market.arrivals.shape[1]):
                later = values[period + 1, min(level, values.shape[1] - 1), index]
                landing = market.arrivals[period, level, index]
                if mainland:
                    landing = market.inflow[period, level]
                price = market.transfer_price[period, level]
                unit_cost = site["place_cost"] * rules.unit + market.unit_price[period, level]
                for phase in range(1 + site["delay"] * rules.max_units):
                    pending = (phase - 1) % rules.max_units + 1 if phase else 0
                    for node in range(len(best)):
                        best[node] = np.inf
                    for units in range(1 if phase else allowed + 1):
                        following = max(phase - rules.max_units, FREE)
                        row = later[following if phase else phase_of(rules, units, site["delay"])]
                        for steps in range(1 if mainland else rules.max_steps + 1):
                            for node in range(len(best)):
                                surplus = grid["lowest"] + node / grid["density"]
                                residents = max(surplus + grid["places"], 0.0)
                                moved = residents * (steps * rules.step / WHOLE)
                                if moved > rules.boat_capacity:
                                    break
                                surplus += (residents - moved) * stay - residents + landing
                                cost = value_at(row, ahead, surplus - units * rules.unit)
                                best[node] = min(
                                    best[node], cost + price * moved + unit_cost * units
                                )
                    for known in range(values.shape[1]):
                        chance = market.chances[known, level]
                        for node in range(len(best)):
                            surplus = grid["lowest"] + node / grid["density"]
                            extra = max(surplus + pending * rules.unit + waiting, 0.0)
                            cost = best[node] + rules.crowding_cost * extra
                            values[period, known, index, phase, node] += chance * cost
