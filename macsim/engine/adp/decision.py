"""One decision: read each site's choices off its table, add the learnt charges, and share out.

A *charge* corrects a table for what it can't see, the state of the other sites. It is a price for
each person moved, each place and each order, and is linear in a few *signals* of the state.
"""

from typing import NamedTuple

import numpy as np

from macsim.engine import rules as law
from macsim.engine.adp.sharing import (
    CHARGES,
    MENU,
    PER_ORDER,
    PER_PLACE,
    SIGNALS,
    Funds,
    Host,
    Sailing,
    share_boats,
    share_funds,
)
from macsim.engine.adp.values import CHOOSING, FREE, Tables, blend_of, blended, phase_of
from macsim.engine.jit import inlined, inner
from macsim.engine.model import Floats, Ints, Model, Record, Records, Rules

# Charges are not carried further than this many standard deviations from the usual state.
_SIGNAL_LIMIT = 3.0
# Neighbouring periods of a long horizon share their weights.
_MOST_STAGES = 20
# Training can do with boats that are less well packed.
TRAINING_PATIENCE, FULL_PATIENCE = 250, 3000


class Planner(NamedTuple):
    """All that a decision depends on, beside the state.

    levies   [site]  what a place pays for its share of the total budget and of the spending limit
    usual    [period, site, signal]  each signal's mean
    scales   [period, site, signal]  one over its standard deviation
    familiar [period]  the highest regime that training often met; charges fade out above it
    weights  [stage, site, charge, signal]
    patience the most moves of the search that packs the boats
    """

    rules: Rules
    limits: Records
    calendar: Records
    opening: Records
    tables: Tables
    levies: Floats
    usual: Floats
    scales: Floats
    familiar: Floats
    weights: Floats
    patience: int


class Desk(NamedTuple):
    """Working space for one decision at a time. The decision is left in `units` and `steps`."""

    menus: Records
    units: Ints
    steps: Ints
    sack: Floats


def new_planner(model: Model, tables: Tables) -> Planner:
    """A planner that follows the tables alone."""
    periods, sites = model.horizon, len(model.sites)
    return Planner(
        model.rules,
        model.limits,
        model.calendar,
        model.opening,
        tables,
        levies=np.zeros(sites),
        usual=np.zeros((periods, sites, SIGNALS)),
        scales=np.zeros((periods, sites, SIGNALS)),
        familiar=np.full(periods, np.inf),
        weights=np.zeros((min(periods, _MOST_STAGES), sites, CHARGES, SIGNALS)),
        patience=TRAINING_PATIENCE,
    )


def new_desk(planner: Planner) -> Desk:
    rules, sites = planner.rules, len(planner.opening)
    # With room for a unit beyond the budget, to ask what that would be worth.
    most_units = min(rules.budget // rules.unit + 1, sites * rules.max_units)
    units, steps = np.zeros((2, sites), np.int64)
    return Desk(np.zeros(sites, MENU), units, steps, np.zeros((sites + 1, most_units + 1)))


@inlined
def rules_of(planner: Planner, period: int) -> Rules:
    return law.rules_under(planner.rules, planner.limits[period])


@inlined
def stage_of(planner: Planner, period: int) -> int:
    return period * len(planner.weights) // len(planner.usual)


@inlined
def _phase_after(planner: Planner, period: int, index: int, centre: Record) -> int:
    if not centre["pending"] or period < planner.opening[index]["opens"]:
        return FREE
    units = int(centre["pending"] / planner.rules.unit)
    return phase_of(planner.rules, units, centre["opens"] - period - 1)


@inlined
def dearness(rules: Rules, index: int) -> float:
    """A site's price as a share of the dearer of the two; 1 without a spending limit."""
    dearest = max(rules.purse.island_price, rules.purse.mainland_price)
    return law.price_at(rules, index) / dearest if dearest else 1.0


@inlined
def read_signals(rules: Rules, centres: Records, menus: Records) -> None:
    """Next period's surpluses are as if nothing were done."""
    mainland_surplus = menus[rules.mainland]["surplus"][0]
    island_surplus, places = -mainland_surplus, 0.0
    for index in range(len(menus)):
        island_surplus += menus[index]["surplus"][0]
        places += menus[index]["places"] * dearness(rules, index)
    for index in range(len(menus)):
        signals = menus[index]["signals"]
        signals[0] = 1
        signals[1] = menus[index]["surplus"][0]
        signals[2] = centres[index]["pending"]
        signals[3] = island_surplus
        signals[4] = mainland_surplus
        signals[5] = places


@inlined
def _set_charges(planner: Planner, period: int, regime: float, menus: Records) -> None:
    """Standardise the signals where they stand, and weigh them."""
    weights = planner.weights[stage_of(planner, period)]
    usual, scales = planner.usual[period], planner.scales[period]
    trust = min(max(1 + planner.familiar[period] - regime, 0.0), 1.0)
    for index in range(len(menus)):
        signals, charges = menus[index]["signals"], menus[index]["charges"]
        for signal in range(1, SIGNALS):
            deviations = (signals[signal] - usual[index, signal]) * scales[index, signal]
            signals[signal] = min(max(deviations, -_SIGNAL_LIMIT), _SIGNAL_LIMIT)
        for kind in range(CHARGES):
            charge = 0.0
            for signal in range(SIGNALS):
                charge += weights[index, kind, signal] * signals[signal]
            charges[kind] = trust * charge


@inner
def appraise(
    planner: Planner, period: int, regime: float, centres: Records, arrivals: Ints, menus: Records
) -> Funds:
    """Write each site's menu, as far as its transfers. Returns what there is to spend."""
    rules, ahead = rules_of(planner, period), blend_of(planner.tables, period + 1, regime)
    funds = Funds(law.units_affordable(rules, centres), law.euros_left(rules, centres))
    periods_after = len(planner.usual) - 1 - period
    for index in range(len(centres)):
        site, centre, menu = planner.calendar[period, index], centres[index], menus[index]
        # No charge may tempt a site into what can't take effect before the horizon.
        in_time = site["delay"] < periods_after
        menu["most_units"] = law.units_allowed(rules, site, centre) if in_time else 0
        most_steps = rules.max_steps if periods_after and index != rules.mainland else 0
        payable = law.units_payable(rules, funds.euros, law.price_at(rules, index))
        choosing = min(menu["most_units"], funds.units, payable) > 0
        menu["phase"] = CHOOSING if choosing else _phase_after(planner, period, index, centre)
        menu["places"] = places = centre["places"] + centre["pending"]
        for steps in range(most_steps + 1):
            load = law.transfer_load(rules, centre["residents"], steps)
            if load > rules.boat_capacity:
                break
            staying = centre["residents"] - load
            surplus = staying - law.departures(site, staying) + arrivals[index] - places
            menu["most_steps"], menu["load"][steps], menu["surplus"][steps] = steps, load, surplus
            menu["transfer_cost"][steps] = load + blended(
                ahead, index, menu["phase"], surplus, places
            )
    read_signals(rules, centres, menus)
    _set_charges(planner, period, regime, menus)
    return funds


@inlined
def host_of(planner: Planner, period: int, regime: float, menus: Records) -> Host:
    ahead, index = blend_of(planner.tables, period + 1, regime), planner.rules.mainland
    menu = menus[index]
    return Host(ahead, index, menu["phase"], menu["surplus"][0], menu["places"])


@inner
def choose(planner: Planner, period: int, regime: float, funds: Funds, desk: Desk) -> Sailing:
    """Settle the transfers, as if each site then placed its best order; then settle the orders."""
    rules, menus = rules_of(planner, period), desk.menus
    host = host_of(planner, period, regime, menus)
    sailing = share_boats(menus, host, rules.boat_capacity, planner.patience, desk.steps)
    for index in range(len(menus)):
        site, menu = planner.calendar[period, index], menus[index]
        if not menu["most_units"]:
            continue
        received = sailing.moved if index == rules.mainland else 0
        surplus, places = menu["surplus"][desk.steps[index]] + received, menu["places"]
        per_place = site["place_cost"] + planner.levies[index] + menu["charges"][PER_PLACE]
        unchanged = blended(host.blend, index, FREE, surplus, places)
        fixed = menu["charges"][PER_ORDER] * rules.unit - unchanged
        for units in range(1, menu["most_units"] + 1):
            phase, added = phase_of(rules, units, site["delay"]), units * rules.unit
            later = blended(host.blend, index, phase, surplus - added, places + added)
            menu["order_cost"][units] = fixed + per_place * added + later
    share_funds(rules, menus, funds, desk.units, desk.sack)
    return sailing


@inner
def enact(planner: Planner, period: int, centres: Records, arrivals: Ints, desk: Desk) -> float:
    """Carry out the decision on the desk. Returns the period's cost."""
    rules, sites = planner.rules, planner.calendar[period]
    return law.advance(rules, sites, period, centres, arrivals, desk.units, desk.steps)


@inner
def worth(planner: Planner, period: int, regime: float, centres: Records) -> float:
    """The tables' estimate of all costs after a period, from the state in which it ends."""
    ahead = blend_of(planner.tables, period + 1, regime)
    is_last = period + 1 == len(planner.usual)
    total = 0.0
    for index in range(len(centres)):
        centre = centres[index]
        phase = _phase_after(planner, period, index, centre)
        places = centre["places"] + centre["pending"]
        levy = 0.0 if is_last else planner.levies[index]
        total += blended(ahead, index, phase, centre["residents"] - places, places) + levy * places
    return total
