"""Every feasible action and where it leads, in plain Python, to check the searches by."""

from fractions import Fraction
from itertools import product
from math import floor
from typing import NamedTuple

import numpy as np

from macsim.engine.model import CENTRE


class Centre(NamedTuple):
    places: int
    residents: int
    pending: int
    opens: int


class Choice(NamedTuple):
    """One site's share of an action."""

    units: int
    steps: int
    ordered: int
    moved: int


def exactly(number):
    return Fraction(str(number))


def state_of(centres):
    return tuple(Centre(*centre) for centre in centres.tolist())


def place_costs(scenario):
    costs = scenario.costs
    return [
        exactly(costs.alpha1) * (exactly(costs.mainland_ratio) if site.mainland else 1)
        for site in scenario.sites
    ]


def feasible_actions(scenario, state):
    expansion, transfers = scenario.expansion, scenario.transfers
    budget, step = expansion.budget, exactly(transfers.step_percent) / 100
    if expansion.total_budget is not None:
        opening = sum(site.capacity + site.pending_places for site in scenario.sites)
        spent = sum(centre.places + centre.pending for centre in state) - opening
        budget = min(budget, expansion.total_budget - spent)
    choices = []
    for site, centre in zip(scenario.sites, state, strict=True):
        room = np.inf if site.max_capacity is None else site.max_capacity - centre.places
        choices.append(
            [
                Choice(units, steps, units * expansion.unit, floor(steps * step * centre.residents))
                for units in range(1 if centre.pending else expansion.max_units + 1)
                for steps in range(1 if site.mainland else transfers.max_steps + 1)
                if units * expansion.unit <= max(room, 0) and steps * step <= 1
            ]
        )
    return [
        action
        for action in product(*choices)
        if sum(choice.ordered for choice in action) <= budget
        and sum(choice.moved for choice in action) <= transfers.boat_capacity
        and _is_paid_for(scenario, state, action)
    ]


def _is_paid_for(scenario, state, action):
    if (limit := scenario.expansion.spending_limit) is None:
        return True
    spent = sum(
        exactly(scenario.price_at(site))
        * (centre.places + centre.pending + choice.ordered - site.capacity - site.pending_places)
        for site, centre, choice in zip(scenario.sites, state, action, strict=True)
    )
    return spent <= exactly(limit)


def extra(state):
    return sum(max(centre.residents - centre.places, 0) for centre in state)


def spending(prices, action):
    return sum(p * choice.ordered + choice.moved for p, choice in zip(prices, action, strict=True))


def following(scenario, period, state, arrivals, action):
    """The next state. Periods count from 0."""
    centres = []
    for site, centre, landing, choice in zip(scenario.sites, state, arrivals, action, strict=True):
        places, residents, pending, opens = centre
        residents -= choice.moved
        residents += int(landing) - floor(exactly(site.departure_percent) * residents / 100)
        residents += sum(other.moved for other in action) if site.mainland else 0
        if choice.ordered:
            pending, opens = choice.ordered, period + scenario.delay_at(site) + 1
        if opens == period + 1:
            places, pending, opens = places + pending, 0, 0
        centres.append(Centre(places, residents, pending, opens))
    return tuple(centres)


def decision(policy, period, state, arrivals, level, actions):
    """The one of `actions` that a policy takes."""
    centres = np.array([[tuple(centre) for centre in state]], CENTRE)
    units, steps = policy.decide(period, centres, np.array([arrivals]), np.array([level]))
    taken = list(zip(units[0], steps[0], strict=True))
    (action,) = (action for action in actions if [choice[:2] for choice in action] == taken)
    return action
