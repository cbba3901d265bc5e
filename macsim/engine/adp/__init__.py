"""The default method: a table of values for each site, tied together by prices."""

from dataclasses import dataclass

import numpy as np

from macsim.engine.adp.decision import MENU, Batch, follow
from macsim.engine.adp.tables import GRID, Market, Tables, induct
from macsim.engine.forecast import Stream
from macsim.engine.model import Ints, Model, Records
from macsim.engine.policy import Actions, Control, Policy
from macsim.scenario.schema import Scenario

NODES = 64
ROUNDS = 30
PATHS = 200


@dataclass(frozen=True)
class TablePolicy:
    model: Model
    tables: Tables

    def follow(self, period: int, centres: Records, arrivals: Ints, levels: Ints) -> Batch:
        model, rules = self.model, self.model.rules
        batch = Batch(
            centres.copy(),
            np.ascontiguousarray(arrivals),
            np.ascontiguousarray(levels),
            np.zeros(centres.shape, np.int64),
            np.zeros(centres.shape, np.int64),
            np.zeros(len(centres)),
            np.zeros((*levels.shape, 3)),
            np.zeros((*arrivals.shape, 2)),
        )
        count = len(model.sites)
        sack = np.zeros((count + 1, min(rules.budget // rules.unit, count * rules.max_units) + 2))
        menus = np.zeros(count, MENU)
        follow(rules, model.sites, model.opening, self.tables, period, batch, menus, sack)
        return batch

    def decide(self, period: int, centres: Records, arrivals: Ints, levels: Ints) -> Actions:
        batch = self.follow(period, centres, arrivals[:, None], levels[:, None])
        return Actions(batch.units, batch.steps)


def train(scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    rules, forecast, horizon, count = model.rules, model.forecast, model.horizon, len(model.sites)
    levels = forecast.draw_levels(PATHS, seed, Stream.TRAINING)
    arrivals = forecast.arrivals[np.arange(horizon), levels]
    centres = np.tile(model.opening, (PATHS, 1))
    chances = forecast.transitions if forecast.persistent else forecast.transitions[:1]
    phases = 1 + rules.max_units * model.sites["delay"].max()
    shape = (horizon + 1, len(chances), count, phases, NODES)
    policy = TablePolicy(model, Tables(np.zeros(shape), np.zeros((horizon + 1, count), GRID)))
    batch = policy.follow(0, centres, arrivals, levels)
    prices = np.zeros((3, *forecast.totals.shape))
    member = levels[..., None] == np.arange(len(forecast.first))
    margin = forecast.arrivals.max(axis=(0, 1)) + 2 * rules.unit * (rules.max_units + 1)
    best, least = policy, batch.costs.mean()
    for done in range(ROUNDS):
        control.progress(done / ROUNDS)
        grids = np.zeros((horizon + 1, count), GRID)
        surplus = batch.seen[..., 0]
        lowest = (surplus.min(axis=0) if done else surplus.min(axis=0).clip(max=0)) - 2 * margin
        grids["lowest"][:-1] = lowest
        grids["density"][:-1] = (NODES - 1) / (surplus.max(axis=0) + margin - lowest)
        grids["places"][:-1] = batch.seen[..., 1].mean(axis=0)
        seen = np.einsum("ftl,ftp->ptl", member, batch.prices) + batch.prices.mean(0).T[..., None]
        prices += (seen / (member.sum(axis=0) + 1) - prices) * (0.3 if done else 1)
        market = Market(chances, forecast.arrivals.astype(float), *prices)
        policy = TablePolicy(model, Tables(np.zeros(shape), grids))
        induct(rules, model.sites, model.opening, market, policy.tables, np.zeros(NODES))
        batch = policy.follow(0, centres, arrivals, levels)
        if batch.costs.mean() < least:
            best, least = policy, batch.costs.mean()
    return best
