"""The lookup table of the paper's Algorithm 1, and the best action against it.

The table is a tree. A state's path runs through its period, the mainland's building, each island,
the mainland's residents and the arrival level. Nearly every action leaves the tree within a site
or two, and from there on its next state is worth its own overcrowding, a sum that the joint search
minimises. So only the actions that stay on the tree are tried one by one.
"""

from typing import NamedTuple

import numpy as np

from macsim.engine.jit import inlined, inner
from macsim.engine.model import Floats, Ints, Model, Record, Records, Rules
from macsim.engine.paper.greedy import (
    Menu,
    Outlook,
    copy_chosen,
    new_menu,
    prepare,
    search_all,
    start_branch,
)
from macsim.engine.paper.search import (
    EXACT_TRIES,
    Search,
    begin,
    complete,
    follow,
    least_to_come,
    mainland_score,
    new_search,
    offer,
)
from macsim.engine.policy import Actions
from macsim.engine.rules import next_building
from macsim.engine.state_keys import fold, fold_building, fold_centre, new_keys, slot_of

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


class Question(NamedTuple):
    """A state in which to act. `chances` are those of the next period's levels."""

    rules: Rules
    sites: Records
    outlook: Outlook
    centres: Records
    chances: Floats


@inlined
def _outcome(
    question: Question, menu: Menu, key: int, index: int, option: Record
) -> tuple[int, int]:
    """The key, below `key`, of a site's building after an option, and its residents then."""
    rules, sites, outlook, centres, _ = question
    ordered = option["units"] * rules.unit
    places, pending, opens = next_building(sites[index], outlook.period, centres[index], ordered)
    residents = menu.excess[index, option["units"], option["steps"]] + places
    return fold_building(key, places, pending, opens), residents


@inner
def _leads_to_known(question: Question, table: Table, menu: Menu, search: Search) -> bool:
    mainland, chosen = question.rules.mainland, search.chosen
    root = fold(0, question.outlook.period + 1)
    key, mainland_residents = _outcome(question, menu, root, mainland, chosen[mainland])
    for island in search.islands:
        key, residents = _outcome(question, menu, key, island, chosen[island])
        key = fold(key, residents // table.bucket)
        mainland_residents += chosen[island]["moved"]
    return bool(table.keys[slot_of(table.keys, fold(key, mainland_residents // table.bucket))])


@inner
def _climb(question: Question, table: Table, walk: Walk, leave: bool) -> None:
    """Offer the actions that stay on the tree, and with `leave` the best of those that don't.

    The search's path has begun with one of the mainland's options.
    """
    rules, chances = question.rules, question.chances
    keys, values, bucket = table
    menu, search, twigs = walk
    islands, path, trial, goal = search.islands, search.path, search.trial, search.goal[0]
    order, root = trial[rules.mainland], fold(0, question.outlook.period + 1)
    key, mainland_residents = _outcome(question, menu, root, rules.mainland, order)
    excess = menu.excess[rules.mainland, order["units"], 0]
    twigs[0]["key"], twigs[0]["crowding"] = key, 0.0
    depth, breadth, tries = 0, rules.max_steps + 1, EXACT_TRIES
    while depth >= 0 and tries > 0:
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
        option = menu.options[island, units, steps]
        branch["option"] += 1
        tries -= 1
        follow(branch, option, child)
        if child["score"] == np.inf or child["moved"] > rules.boat_capacity:
            continue
        trial[island] = option
        key, residents = _outcome(question, menu, twig["key"], island, option)
        crowding = goal["crowding_weight"] * max(menu.excess[island, units, steps], 0)
        shoot["key"], shoot["crowding"] = (
            fold(key, residents // bucket),
            twig["crowding"] + crowding,
        )
        slot, limit = slot_of(keys, shoot["key"]), goal["best"] + goal["tolerance"]
        left, moved = child["units_left"], child["moved"]
        unknown_may_win = leave and (
            child["score"] + least_to_come(goal, search.bounds, depth + 1, left, moved, excess)
            <= limit
        )
        if keys[slot]:
            if unknown_may_win or child["score"] - shoot["crowding"] + values[slot] <= limit:
                depth += 1
        elif unknown_may_win:
            complete(search, depth + 1, excess, order["units"])
            tries -= len(islands)


@inner
def choose(question: Question, table: Table, walk: Walk, action: Actions) -> None:
    """The action of least stage cost plus expected next value. The menu is filled in already."""
    rules, sites, outlook, centres, _ = question
    menu, search, _ = walk
    affordable = prepare(rules, sites, outlook, centres, menu, search)
    search_all(rules, menu, search, affordable)
    # If the table has never met the best action's next state, only one that it has met can beat it.
    leave = _leads_to_known(question, table, menu, search)
    if leave:
        begin(search, affordable)
    for units in range(rules.max_units + 1):
        if start_branch(rules, menu, search, units, affordable):
            _climb(question, table, walk, leave)
    copy_chosen(search, action.units, action.steps)
