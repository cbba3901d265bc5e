"""The lookup table of the paper's Algorithm 1, and the best action against it.

The table is a tree. A state's path runs through its period, the mainland's building, each island,
the mainland's residents and the arrival level. Nearly every action leaves the tree within a site
or two, and from there on its next state is worth its own overcrowding, a sum that the joint search
minimises. So only the actions that stay on the tree are tried one by one.
"""

from typing import NamedTuple

import numpy as np

from macsim.engine.greedy import Menu, Outlook, new_menu, next_building, prepare, start_branch
from macsim.engine.jit import inner
from macsim.engine.keys import fold, fold_building, fold_centre, new_keys, slot_of
from macsim.engine.model import Floats, Ints, Model, Records, Rules
from macsim.engine.search import (
    EXACT_TRIES,
    Search,
    complete,
    follow,
    least_to_come,
    mainland_score,
    new_search,
    offer,
)

# Beside each branch of the search: its node, and the islands' overcrowding in its score.
_TWIG = np.dtype([("key", np.int64), ("crowding", np.float64)])


class Table(NamedTuple):
    """`values`, by slot, holds a state's value, or at an inner node a floor for those below it."""

    keys: Ints
    values: Floats
    bucket: int


class Walk(NamedTuple):
    """One thread's workspace."""

    menu: Menu
    search: Search
    twigs: Records


def nodes_needed(model: Model, iterations: int) -> int:
    return iterations * model.horizon * (len(model.sites) + 2)


def new_table(model: Model, iterations: int, bucket: int) -> Table:
    keys = new_keys(nodes_needed(model, iterations))
    return Table(keys, np.zeros(len(keys)), bucket)


def new_walk(model: Model) -> Walk:
    rules, sites = model.rules, len(model.sites)
    return Walk(new_menu(rules, sites), new_search(rules, sites), np.zeros(sites, _TWIG))


@inner
def trace_path(
    rules: Rules, bucket: int, period: int, centres: Records, level: int, path: Ints
) -> None:
    """Fill `path` with the keys of a state's nodes. The last is the state's own."""
    mainland = centres[rules.mainland]
    building = mainland["places"], mainland["pending"], mainland["opens"]
    path[0], depth = fold_building(fold(0, period), *building), 0
    for index in range(len(centres)):
        if index != rules.mainland:
            path[depth + 1] = fold_centre(path[depth], centres[index], bucket)
            depth += 1
    path[depth + 1] = fold(path[depth], mainland["residents"] // bucket)
    path[depth + 2] = fold(path[depth + 1], level)


@inner
def choose(
    rules: Rules,
    sites: Records,
    table: Table,
    outlook: Outlook,
    centres: Records,
    chances: Floats,
    walk: Walk,
) -> None:
    """Leave in `search.chosen` the action of least stage cost plus expected next value.

    The menu is filled in already. `chances` are those of the next period's levels.
    """
    keys, values, bucket = table
    (options, excesses), search, twigs = walk
    islands, path, trial, bounds = search.islands, search.path, search.trial, search.bounds
    goal, mainland, period = search.goal[0], rules.mainland, outlook.period
    affordable = prepare(rules, sites, outlook, centres, walk.menu, search)
    breadth, tries = rules.max_steps + 1, EXACT_TRIES

    for mainland_units in range(min(rules.max_units, affordable) + 1):
        order, excess = options[mainland, mainland_units, 0], excesses[mainland, mainland_units, 0]
        if order["score"] == np.inf:
            continue
        start_branch(search, mainland, order, affordable)
        ordered = mainland_units * rules.unit
        building = next_building(sites[mainland], period, centres[mainland], ordered)
        twigs[0]["key"], twigs[0]["crowding"] = fold_building(fold(0, period + 1), *building), 0.0
        mainland_residents = excess + building[0]
        if not keys[slot_of(keys, twigs[0]["key"])]:
            complete(search, 0, excess, mainland_units)
            continue

        depth = 0
        while depth >= 0 and (tries > 0 or goal["best"] == np.inf):
            branch, twig = path[depth], twigs[depth]
            if depth == len(islands):
                crowding = mainland_score(goal, excess + branch["moved"])
                score, unknown = branch["score"] + crowding, twig["crowding"] + crowding
                key = fold(twig["key"], (mainland_residents + branch["moved"]) // bucket)
                for level in range(len(chances)):
                    slot = slot_of(keys, fold(key, level))
                    if keys[slot]:
                        score += chances[level] * (values[slot] - unknown)
                offer(goal, trial, search.chosen, score)
                depth -= 1
                continue
            units, steps = branch["option"] // breadth, branch["option"] % breadth
            if units > min(rules.max_units, branch["units_left"]):
                depth -= 1
                continue
            island, child, shoot = islands[depth], path[depth + 1], twigs[depth + 1]
            option = options[island, units, steps]
            branch["option"] += 1
            tries -= 1
            follow(branch, option, child)
            if child["score"] == np.inf or child["moved"] > rules.boat_capacity:
                continue
            trial[island] = option
            building = next_building(sites[island], period, centres[island], units * rules.unit)
            crowded = excesses[island, units, steps]
            residents = crowded + building[0]
            shoot["key"] = fold(fold_building(twig["key"], *building), residents // bucket)
            shoot["crowding"] = twig["crowding"] + goal["crowding_weight"] * max(crowded, 0)
            slot, limit = slot_of(keys, shoot["key"]), goal["best"] + goal["tolerance"]
            least = child["score"] + least_to_come(
                goal, bounds, depth + 1, child["units_left"], child["moved"], excess
            )
            if keys[slot]:
                if min(least, child["score"] - shoot["crowding"] + values[slot]) <= limit:
                    depth += 1
            elif least <= limit:
                complete(search, depth + 1, excess, mainland_units)
                tries -= len(islands)
