"""The optimal policy of a tiny network, by backward induction over the states that it can reach."""

from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from macsim.engine import rules as law
from macsim.engine.jit import inner, lean_kernel
from macsim.engine.model import CENTRE, Floats, Ints, Model, Records, Rules
from macsim.engine.policy import Actions, Control, Policy
from macsim.engine.state_keys import fold_centre, new_keys, slot_of
from macsim.errors import InputError
from macsim.language import tr
from macsim.scenario.schema import Scenario

_MOST_ACTIONS = 5_000
# states × levels × actions, over all periods
_MOST_TRANSITIONS = 100_000_000
# states × (sites + levels), over all periods
_MOST_STORED = 6_000_000
_TRANSITIONS_AT_ONCE = 1_000_000

# `row` is the next state's, where it is stored. `value` is the expected cost from now on.
_CHOICE = np.dtype(
    [("action", np.int64), ("row", np.int64), ("cost", np.float64), ("value", np.float64)]
)


class _Layer(NamedTuple):
    """One period's states, before its arrivals are seen.

    `rows` gives each slot's state. `values`, by [state, level of the period before], is the
    expected cost from this period on.
    """

    keys: Ints
    rows: NDArray[np.int32]
    centres: Records
    values: Floats


def _too_large() -> InputError:
    return InputError(
        tr(
            "method: this network is too large for 'exact', which suits about two islands, two "
            "arrival levels and seven periods. Use 'adp', or cut the sites, periods, levels, units "
            "or steps."
        )
    )


def _candidates(model: Model) -> Actions:
    """Every action that some state might allow, the smallest first."""
    rules, sites = model.rules, len(model.sites)
    affordable = rules.budget // rules.unit
    orders = [range(min(rules.max_units, affordable) + 1)] * sites
    transfers = [range(rules.max_steps + 1 if rules.boat_capacity else 1)] * sites
    transfers[rules.mainland] = range(1)
    if prod(map(len, orders + transfers)) > _MOST_ACTIONS:
        raise _too_large()
    actions = [a for a in product(*orders, *transfers) if sum(a[:sites]) <= affordable]
    table = np.array(sorted(actions, key=sum))
    return Actions(table[:, :sites].copy(), table[:, sites:].copy())


def _new_layer(model: Model, states: int) -> _Layer:
    keys = new_keys(states)
    centres = np.empty((states, len(model.sites)), CENTRE)
    return _Layer(keys, np.zeros(len(keys), np.int32), centres, np.empty((0, 0)))


@inner
def _key(centres: Records) -> int:
    key = 0
    for index in range(len(centres)):
        key = fold_centre(key, centres[index], 1)
    return key


@inner
def _copy(centres: Records, copy: Records) -> None:
    for index in range(len(centres)):
        copy[index] = centres[index]


@lean_kernel
def _expand(
    rules: Rules,
    sites: Records,
    period: int,
    centres: Records,
    arrivals: Ints,
    candidates: Actions,
    layer: _Layer,
    count: int,
) -> int:
    """Add the successors of `centres` to a layer of `count` states. Stops if it fills up."""
    keys, rows, found, _ = layer
    for state in centres:
        for action in range(len(candidates.units)):
            units, steps = candidates.units[action], candidates.steps[action]
            if not law.is_feasible(rules, sites, state, units, steps):
                continue
            for landing in arrivals:
                if count == len(found):
                    return count
                _copy(state, found[count])
                law.advance(rules, sites, period, found[count], landing, units, steps)
                key = _key(found[count])
                slot = slot_of(keys, key)
                if not keys[slot]:
                    keys[slot], rows[slot] = key, count
                    count += 1
    return count


@lean_kernel
def _choose(
    rules: Rules,
    sites: Records,
    period: int,
    centres: Records,
    arrivals: Ints,
    levels: Ints,
    candidates: Actions,
    layer: _Layer,
    periods_after: int,
    after: Records,
    choices: Records,
) -> None:
    """The best action in each state, by the next period's layer. `after` is scratch space."""
    keys, rows, _, values = layer
    for number in range(len(centres)):
        state, landing, best = centres[number], arrivals[number], choices[number]
        best["value"] = np.inf
        for action in range(len(candidates.units)):
            units, steps = candidates.units[action], candidates.steps[action]
            if not law.is_feasible(rules, sites, state, units, steps):
                continue
            _copy(state, after)
            cost = law.advance(rules, sites, period, after, landing, units, steps)
            value, row = cost, 0
            if periods_after > 1:
                row = rows[slot_of(keys, _key(after))]
                value += values[row, levels[number]]
            elif periods_after:
                # Nothing done in the last period pays off, so it costs what its state does.
                for index in range(len(sites)):
                    value += law.site_cost(rules, sites[index], after[index], 0, 0)
            if value < best["value"] * (1 - 1e-12):
                best["action"], best["row"], best["cost"], best["value"] = action, row, cost, value


def _reach(model: Model, candidates: Actions, control: Control) -> list[_Layer]:
    """The layers of all periods but the last, which needs none."""
    forecast, last = model.forecast, max(model.horizon - 2, 0)
    branches = len(candidates.units) * len(forecast.first)
    batch = _TRANSITIONS_AT_ONCE // branches
    layers = [_new_layer(model, 0)._replace(centres=model.opening[None])]
    room = min(
        _MOST_STORED // (len(model.sites) + len(forecast.first)), _MOST_TRANSITIONS // branches
    )
    for period in range(last):
        # Layers grow, so one that takes more than an even share of the room left is hopeless.
        states, share = layers[-1].centres, room // (last - period)
        layer, count = _new_layer(model, min(len(states) * branches, share) + 1), 0
        for start in range(0, len(states), batch):
            control.progress(period / last)
            some, arrivals = states[start : start + batch], forecast.arrivals[period]
            count = _expand(
                model.rules, model.sites, period, some, arrivals, candidates, layer, count
            )
            if count > share:
                raise _too_large()
        layers.append(layer._replace(centres=layer.centres[:count].copy()))
        room -= count
    return layers


class _Optimal:
    def __init__(self, model: Model, control: Control) -> None:
        self._model, self._candidates = model, _candidates(model)
        self._layers = _reach(model, self._candidates, control.part(0, 0.3))
        self.diagnostics: dict[str, float | list[float]] = {
            "expected_cost": self._induct(control.part(0.3, 1)),
            "states": sum(len(layer.centres) for layer in self._layers),
        }

    def _induct(self, control: Control) -> float:
        """Fill in the layers' values. Returns the expected cost of the reported periods."""
        model, forecast, layers = self._model, self._model.forecast, self._layers
        batch = _TRANSITIONS_AT_ONCE // len(self._candidates.units)
        done, work = 0, sum(len(layer.centres) for layer in layers) * len(forecast.first)
        # The part of each value that falls in the periods of `look_beyond`, by [level, state].
        beyond = np.zeros((len(forecast.first), 1))
        for period in reversed(range(len(layers))):
            states = layers[period].centres
            choices = np.empty((len(forecast.first), len(states)), _CHOICE)
            for level, start in product(range(len(choices)), range(0, len(states), batch)):
                control.progress(done / work)
                some = states[start : start + batch]
                arrivals = np.tile(forecast.arrivals[period, level], (len(some), 1))
                levels = np.full(len(some), level)
                choices[level, start : start + batch] = self._best(period, some, arrivals, levels)
                done += len(some)
            chances = forecast.transitions if period else forecast.first[None]
            values = np.ascontiguousarray((chances @ choices["value"]).T)
            layers[period] = layers[period]._replace(values=values)
            if period == model.reported - 1:
                beyond = chances @ (choices["value"] - choices["cost"])
            elif period < model.reported:
                beyond = chances @ np.take_along_axis(beyond, choices["row"], axis=1)
        return max(float(layers[0].values[0, 0] - beyond[0, 0]), 0.0)

    def _best(self, period: int, centres: Records, arrivals: Ints, levels: Ints) -> Records:
        model, choices = self._model, np.empty(len(centres), _CHOICE)
        layer = self._layers[min(period + 1, len(self._layers) - 1)]
        periods_after, scratch = model.horizon - 1 - period, model.opening.copy()
        _choose(
            model.rules,
            model.sites,
            period,
            centres,
            arrivals,
            levels,
            self._candidates,
            layer,
            periods_after,
            scratch,
            choices,
        )
        return choices

    def decide(self, period: int, centres: Records, arrivals: Ints, levels: Ints, /) -> Actions:
        off_level = (arrivals != self._model.forecast.arrivals[period, levels]).any(axis=1)
        if off_level.any():
            raise InputError(
                f"method: 'exact' knows only the scenario's arrival levels, and "
                f"{arrivals[off_level][0].sum():,} people in period {period + 1} is none of them. "
                "Use 'adp' for other arrivals."
            )
        best = self._best(period, centres, arrivals, levels)["action"]
        return Actions(self._candidates.units[best], self._candidates.steps[best])


def train(scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    return _Optimal(model, control)
