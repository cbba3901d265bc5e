"""The paper's Algorithm 1: value iteration on a lookup table, with a double pass.

Each iteration goes forward through one future, acting on the table or at random, then backward,
smoothing each visited state's value towards the cost that followed it.
"""

from typing import NamedTuple

import numpy as np

from macsim.arrivals.forecast import Stream
from macsim.engine import rules as law
from macsim.engine.jit import inner, lean_kernel
from macsim.engine.model import Floats, Ints, Model, Record, Records, Rules
from macsim.engine.paper.greedy import Outlook, fill_menu
from macsim.engine.paper.visited import (
    Question,
    Table,
    Walk,
    choose,
    new_table,
    new_walk,
    nodes_needed,
    trace_path,
)
from macsim.engine.policy import Actions, Control, Policy
from macsim.engine.state_keys import slot_of
from macsim.errors import InputError
from macsim.language import tr
from macsim.scenario.schema import Scenario

_MOST_NODES = 16_000_000
_RANDOM_TRIES = 2_000
# Noise on each option's score: too small to change a choice, except between ties.
_TIE_NOISE = 1e-7

# `places` is Σ place cost × places, pending ones included; `crowding` is α2 × Σ extra migrants.
VISIT = np.dtype(
    [
        ("slot", np.int64),
        ("new", np.int64),
        ("cost", np.float64),
        ("places", np.float64),
        ("crowding", np.float64),
    ]
)


class _Episode(NamedTuple):
    """One iteration. `centres` and `action` are the current ones; other arrays are by period."""

    centres: Records
    action: Actions
    levels: Ints
    arrivals: Ints
    chances: Floats
    exploration: float
    paths: Ints
    visits: Records


@inner
def _outlook(period: int, horizon: int, frugal: bool) -> Outlook:
    """An unknown state is worth its overcrowding, but the closing state is worth nothing."""
    return Outlook(period, 0.0, 1.0 if period + 1 < horizon else 0.0, False, frugal)


@inner
def _draw_within(options: Records, limit: int, random: np.random.Generator, picks: Ints) -> None:
    """Pick one of each site's orders, or of its transfers, so that they add up within a limit.

    Every such choice is equally likely, unless they are too rare to be hit upon: then sites drop
    out of the last try at random until it fits.
    """
    (sites, breadth), total = options.shape, 0
    for _ in range(_RANDOM_TRIES):
        total = 0
        for site in range(sites):
            picks[site] = int(random.random() * breadth)
            while options[site, picks[site]]["score"] == np.inf:
                picks[site] = int(random.random() * breadth)
            total += _size(options[site, picks[site]])
        if total <= limit:
            return
    while total > limit:
        site = int(random.random() * sites)
        total -= _size(options[site, picks[site]])
        picks[site] = 0


@inner
def _size(option: Record) -> int:
    """The units of an order alone, or the people of a transfer alone."""
    return int(option["units"] + option["moved"])


@lean_kernel
def _forward(
    rules: Rules,
    sites: Records,
    table: Table,
    episode: _Episode,
    walk: Walk,
    random: np.random.Generator,
) -> None:
    centres, options, horizon = episode.centres, walk.menu.options, len(episode.levels)
    units, steps = action = episode.action
    for period in range(horizon):
        visit, arrivals = episode.visits[period], episode.arrivals[period]
        level = episode.levels[period]
        trace_path(rules, table.bucket, period, centres, level, episode.paths[period])
        visit["places"] = visit["crowding"] = 0.0
        for index in range(len(sites)):
            centre = centres[index]
            visit["places"] += sites[index]["place_cost"] * (centre["places"] + centre["pending"])
            visit["crowding"] += rules.crowding_cost * law.extra_migrants(sites[index], centre)
        outlook = _outlook(period, horizon, False)
        fill_menu(rules, sites, outlook, centres, arrivals, walk.menu)
        if random.random() < episode.exploration:
            affordable = law.units_affordable(rules, centres)
            _draw_within(options[:, :, 0], affordable, random, units)
            _draw_within(options[:, 0, :], rules.boat_capacity, random, steps)
        else:
            for position in np.ndindex(options.shape):
                options[position]["score"] += (
                    _TIE_NOISE * max(rules.crowding_cost, 1.0) * random.random()
                )
            question = Question(rules, sites, outlook, centres, episode.chances[period])
            choose(question, table, walk, action)
        visit["cost"] = law.advance(rules, sites, period, centres, arrivals, units, steps)


@lean_kernel
def _backward(table: Table, paths: Ints, visits: Records, old_weight: float) -> None:
    keys, values, _ = table
    to_go = 0.0
    for period in range(len(visits) - 1, -1, -1):
        visit, path = visits[period], paths[period]
        to_go += visit["cost"]
        slot = slot_of(keys, path[-1])
        visit["slot"], visit["new"] = slot, keys[slot] == 0
        value = to_go if visit["new"] else old_weight * values[slot] + (1 - old_weight) * to_go
        keys[slot], values[slot] = path[-1], value
        for depth in range(len(path) - 1):
            slot = slot_of(keys, path[depth])
            values[slot] = min(values[slot], value) if keys[slot] else value
            keys[slot] = path[depth]


@lean_kernel
def _decide(
    rules: Rules,
    sites: Records,
    table: Table,
    outlook: Outlook,
    centres: Records,
    arrivals: Ints,
    chances: Floats,
    walk: Walk,
    actions: Actions,
) -> None:
    for future in range(len(centres)):
        action = Actions(actions.units[future], actions.steps[future])
        fill_menu(rules, sites, outlook, centres[future], arrivals[future], walk.menu)
        question = Question(rules, sites, outlook, centres[future], chances[future])
        choose(question, table, walk, action)


class Learnt(NamedTuple):
    """The table, each iteration's visits by [iteration, period], and how training went."""

    table: Table
    visits: Records
    diagnostics: dict[str, float | list[float]]


def _check_size(model: Model, iterations: int) -> None:
    if nodes_needed(model, iterations) > _MOST_NODES:
        raise InputError(
            tr(
                "lookup.iterations: {iterations} would make too large a table for this many sites "
                "and periods. Use at most {most}.",
                iterations=iterations,
                most=_MOST_NODES // nodes_needed(model, 1),
            )
        )


def learn(scenario: Scenario, model: Model, seed: int, control: Control) -> Learnt:
    settings, forecast, periods = scenario.lookup, model.forecast, np.arange(model.horizon)
    iterations = settings.iterations
    _check_size(model, iterations)
    slope = 0.95 / iterations if settings.b is None else settings.b
    table, walk = new_table(model, iterations, settings.bucket), new_walk(model)
    random = np.random.default_rng([seed, Stream.EXPLORATION])
    visits = np.zeros((iterations, model.horizon), VISIT)
    paths = np.empty((model.horizon, len(model.sites) + 2), np.int64)
    opening_values, estimates = {}, []
    for number, levels in enumerate(forecast.draw_levels(iterations, seed, Stream.TRAINING), 1):
        control.progress((number - 1) / iterations)
        visited = visits[number - 1]
        episode = _Episode(
            centres=model.opening.copy(),
            action=Actions(*np.empty((2, len(model.sites)), np.int64)),
            levels=levels,
            arrivals=forecast.arrivals[periods, levels],
            chances=forecast.transitions[levels],
            exploration=float(settings.exploration) if 2 * number <= iterations else 0.0,
            paths=paths,
            visits=visited,
        )
        _forward(model.rules, model.sites, table, episode, walk, random)
        _backward(table, paths, visited, min(settings.a + slope * number, 1.0))
        opening_values[levels[0]] = table.values[visited[0]["slot"]]
        by_level = [
            opening_values.get(k, visited[0]["crowding"]) for k in range(len(forecast.first))
        ]
        estimates.append(float(forecast.first @ by_level))
    later = visits["new"][:, 1:]
    diagnostics: dict[str, float | list[float]] = {
        "trace_estimate": estimates,
        "trace_cost": visits["cost"].sum(axis=1).tolist(),
        "states": int(visits["new"].sum()),
        "visits": visits.size,
        "revisit_share": float(1 - later.mean()) if later.size else 0.0,
    }
    return Learnt(table, visits, diagnostics)


class _TablePolicy:
    def __init__(self, model: Model, learnt: Learnt) -> None:
        self._model, self._table, self.diagnostics = model, learnt.table, learnt.diagnostics

    def decide(self, period: int, centres: Records, arrivals: Ints, levels: Ints, /) -> Actions:
        model, outlook = self._model, _outlook(period, self._model.horizon, True)
        # Early states are the slowest to search, as the table knows them well, and the most shared.
        states = np.column_stack([centres.view(np.int64), arrivals, levels])
        _, first, position = np.unique(states, return_index=True, return_inverse=True, axis=0)
        actions = Actions(*np.empty((2, len(first), len(model.sites)), np.int64))
        _decide(
            model.rules,
            model.sites,
            self._table,
            outlook,
            centres[first],
            arrivals[first],
            model.forecast.transitions[levels[first]],
            new_walk(model),
            actions,
        )
        return Actions(*(choices[position.ravel()] for choices in actions))


def train(scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    return _TablePolicy(model, learn(scenario, model, seed, control))
