"""A run's answer in sentences. They are plain text, and may hold users' names."""

import numpy as np

from macsim.engine.model import build_model
from macsim.engine.rules import transfer_load, units_affordable
from macsim.reports.kit.words import about, count, euros, horizon, listed, percent, span
from macsim.reports.plan.run_tables import find_future
from macsim.runs.estimates import estimate
from macsim.runs.money import spending
from macsim.runs.run import Run
from macsim.scenario.inputs import INPUTS
from macsim.scenario.setup import Setup
from macsim.studies.main_limit import binding_limits

_SLIGHT_SAVING = 0.02
_FEW_FUTURES = 100
_LIMITS = {
    "boats": "Boat capacity is the main limit: the mainland had room, but the boats "
    "could take no more",
    "steps": "The transport percentage is the main limit: the mainland had room, but the "
    "island was already sending as many as it may",
    "budget": "The building budget is the main limit: the mainland was full, and the budget "
    "was spent when an order was needed",
    "delay": "The building delay is the main limit: the mainland was full, and no more places "
    "could be ready in time",
    "ceiling": "The sites' ceilings are the main limit: the mainland was full, and the site "
    "could grow no further",
    "mainland": "Room on the mainland is the main limit: it was full",
    "choice": "No limit binds. The plan could have done more, but at these weights that would "
    "cost more than it saves",
}

CAVEATS = (
    "The two cost weights are value judgments, not prices. Other weights give another plan.",
    "The ranges cover chance in arrivals only. A wrong forecast, late building or a change in "
    "departures would fall outside them.",
    "People are counted, not described: the model knows nothing of families, vulnerability, "
    "legal status, staffing or the quality of a place.",
    "The myopic rule is a stand-in for reactive planning, not a record of what any ministry did.",
)


def headline(plan: Run) -> str:
    peak, weeks = plan.estimate("peak_extra"), horizon(plan.scenario)
    if not plan.without_place.any():
        return (
            f"Over the next {weeks}, everyone has a place as each period begins, in every future."
        )
    sentence = (
        f"Over the next {weeks}, about {about(peak.mean)} people are without a place at the peak"
    )
    if about(peak.p05) == about(peak.p95):
        return f"{sentence}."
    return f"{sentence}: {span(peak.p05, peak.p95)} in 9 simulated futures out of 10."


def against_myopic(plan: Run, myopic: Run) -> str:
    rule = "the myopic rule, which reacts only to today's overcrowding"
    saving = estimate(myopic.outcomes["cost"] - plan.outcomes["cost"])
    theirs = myopic.estimate("cost").mean
    if not saving.is_clear_of_zero:
        return f"On your weights, the plan is within simulation error of {rule}."
    if saving.mean < 0:
        share = f"{percent(-saving.mean / theirs)} " if theirs else ""
        ahead = plan.scenario.look_beyond
        reason = " It includes building that pays off after the horizon." if ahead else ""
        return f"On your weights, the plan scores {share}worse than {rule}.{reason}"
    sentence = (
        f"On your weights, the plan scores {percent(saving.mean / theirs)} better than {rule}"
    )
    if saving.mean < _SLIGHT_SAVING * theirs:
        return f"{sentence}. Planning ahead gains little here: the limits, not the policy, decide."
    peak = about(myopic.estimate("peak_extra").mean)
    return f"{sentence} and peaks at about {peak}."


def main_limit(plan: Run) -> str | None:
    if plan.method != "adp" or not (shares := binding_limits(plan)):
        return None
    if not plan.scenario.costs.alpha2:
        return (
            "Overcrowding counts for nothing at these weights, so the plan does nothing about it."
        )
    name, share = next(iter(shares.items()))
    sentence = f"{_LIMITS[name]} (true of {percent(share)} of the overcrowding)."
    return sentence if name == "choice" else f"{sentence} Lift it, and another may bind instead."


def money(plan: Run, myopic: Run) -> str | None:
    by_future, theirs = spending(plan), spending(myopic)
    if by_future is None or theirs is None:
        return None
    spent = estimate(by_future)
    sentence = f"Expected spending is {euros(spent.mean)}"
    if about(spent.p05) != about(spent.p95):
        sentence += f" (€{span(spent.p05, spent.p95)} in 9 futures out of 10)"
    sentence += f", against {euros(theirs.mean())} under the myopic rule"
    unpriced = [
        INPUTS[f"prices.{item}"].label.removeprefix("Price of ")
        for item, price in plan.scenario.prices
        if price is None
    ]
    gaps = f", counting nothing for {listed(unpriced)}" if unpriced else ""
    return f"{sentence}{gaps}. Running costs are left out, and prices don't change the plan."


def limit_and_money(plan: Run, myopic: Run) -> list[str]:
    return [sentence for sentence in (main_limit(plan), money(plan, myopic)) if sentence]


def reading_the_figures(plan: Run) -> str:
    return (
        f"Averages over {count(plan.setup.futures, 'simulated future')}. The range is your risk "
        "if the forecast is right, and real arrivals have often fallen outside such forecasts. The "
        "interval is only the simulation's error. A person-period is one person without a "
        f"place for {count(plan.scenario.weeks_per_period, 'week')}."
    )


def one_future(plan: Run, future: str | int) -> str:
    position, totals = find_future(plan, future), plan.arrivals.sum(axis=1)
    places, moved = (plan.outcomes[name][position] for name in ("added_capacity", "transported"))
    return (
        f"Future {plan.future_numbers[position]} brings {totals[position]:,} people, more than "
        f"{percent((totals < totals[position]).mean())} of futures do. The plan orders "
        f"{count(places, 'place')} and moves {count(moved, 'person', 'people')}."
    )


def cautions(setup: Setup) -> list[str]:
    """Settings that switch a lever off, or make the figures rough."""
    found = [_building_off(setup), _transfers_off(setup)]
    if setup.futures < _FEW_FUTURES:
        found.append(f"With only {count(setup.futures, 'future')}, intervals and ranges are rough.")
    return [caution for caution in found if caution]


def _building_off(setup: Setup) -> str | None:
    scenario, expansion = setup.scenario, setup.scenario.expansion
    model = build_model(scenario)
    if not expansion.max_units:
        return "Nothing can be built: an order may hold no units."
    if not units_affordable(model.rules, model.opening):
        each_period = expansion.budget < expansion.unit
        which = "budget" if each_period else "total budget"
        places = expansion.budget if each_period else expansion.total_budget
        return (
            f"Nothing can be built: one unit of {count(expansion.unit, 'place')} is more than "
            f"the {which} of {places:,}."
        )
    if all(scenario.delay_at(site) + 1 >= model.horizon for site in scenario.sites):
        return "Building can't help: with this delay, nothing opens before the plan ends."
    return None


def _transfers_off(setup: Setup) -> str | None:
    model, transfers = build_model(setup.scenario), setup.scenario.transfers
    if not model.rules.max_steps:
        return "Nobody can be moved: the transport percentage, or the number of steps, is 0."
    if not transfers.boat_capacity:
        return "Nobody can be moved: the boat capacity is 0."
    islands = [site for site in setup.scenario.sites if not site.mainland]
    loads = np.array([transfer_load(model.rules, site.population, 1) for site in islands])
    stuck = [islands[index].name for index in np.flatnonzero(loads > transfers.boat_capacity)]
    if not stuck:
        return None
    where = "any island" if len(stuck) == len(islands) > 1 else listed(stuck)
    return (
        f"Nobody can be moved from {where} at the start: {transfers.step_percent:g}% of the "
        f"residents is more than the {transfers.boat_capacity:,} that the boats carry."
    )
