"""What a reader should know of the settings before leaning on a plan."""

import numpy as np

from macsim.engine.model import WHOLE, build_model
from macsim.engine.rules import transfer_load
from macsim.language import formats, tr, trn
from macsim.reports.kit.input_words import setting
from macsim.reports.kit.words import about
from macsim.reports.plan.peaks import closing_surge
from macsim.reports.plan.slips import slips, some_of, too_small_to_leave
from macsim.runs.run import Run
from macsim.scenario.names import site_name
from macsim.scenario.schema.events import in_force
from macsim.scenario.setup import Setup
from macsim.studies.levers import SPENDING_LIMIT

_FEW_FUTURES = 100


def cautions(setup: Setup, plan: Run | None = None) -> list[str]:
    """Probable slips, with those that only the setup's `plan` shows, and then the `notes`."""
    return [*slips(setup.scenario), *(slips_in_run(plan) if plan else []), *notes(setup)]


def slips_in_run(plan: Run) -> list[str]:
    return [slip for slip in (_late_surge(plan), _rounded_away(plan)) if slip]


def _late_surge(plan: Run) -> str | None:
    if not (people := closing_surge(plan)):
        return None
    return tr(
        "As the plan ends, the number without a place jumps to {people} in the middle future, "
        "and the charts and totals stop just before that. Lengthen the horizon to count them.",
        people=people,
    )


def _rounded_away(plan: Run) -> str | None:
    """Sites that lose most of their departures, but for those that `slips` has named."""
    ledger, named = plan.ledger, too_small_to_leave(plan.scenario)
    rates = plan.model.calendar["leaving"][: ledger.departed.shape[1]] / WHOLE
    staying = ledger.centres["residents"][:, :-1] - ledger.transferred
    due, left = (staying.mean(axis=0) * rates).sum(axis=0), ledger.departed.mean(axis=0).sum(axis=0)
    losing = [
        index
        for index, site in enumerate(plan.scenario.sites)
        if due[index] - left[index] > max(left[index], 1) and site not in named
    ]
    if not losing:
        return None
    return tr(
        "Rounding down to whole people takes most of the departures from {sites}: on average "
        "{left} leave, where the rate would give {due}. Use longer periods, or merge small sites.",
        sites=some_of([site_name(plan.scenario.sites[index]) for index in losing]),
        left=about(left[losing].sum()),
        due=about(due[losing].sum()),
    )


def notes(setup: Setup) -> list[str]:
    """Settings that switch a lever off, or make the figures rough. They may well be meant."""
    found = [_building_off(setup), _transfers_off(setup)]
    if setup.futures < _FEW_FUTURES:
        found.append(
            trn(
                "With only {count} future, intervals and ranges are rough.",
                "With only {count} futures, intervals and ranges are rough.",
                setup.futures,
            )
        )
    return [caution for caution in found if caution]


def _building_off(setup: Setup) -> str | None:
    scenario, expansion = setup.scenario, setup.scenario.expansion
    model = build_model(scenario)
    if not expansion.max_units:
        return tr("Nothing can be built: an order may hold no units.")
    budget = max([expansion.budget, *(event.budget or 0 for event in scenario.events)])
    if budget < expansion.unit:
        return trn(
            "Nothing can be built: one unit of {count} place is more than the budget of {most}.",
            "Nothing can be built: one unit of {count} places is more than the budget of {most}.",
            expansion.unit,
            most=expansion.budget,
        )
    if expansion.total_budget is not None and expansion.total_budget < expansion.unit:
        return trn(
            "Nothing can be built: one unit of {count} place is more than the total budget of "
            "{most}.",
            "Nothing can be built: one unit of {count} places is more than the total budget of "
            "{most}.",
            expansion.unit,
            most=expansion.total_budget,
        )
    cheapest = expansion.unit * min(map(scenario.price_at, scenario.sites))
    if (limit := expansion.spending_limit) is not None and limit < round(cheapest, 6):
        return trn(
            "Nothing can be built: one unit of {count} place costs at least {price}, and the "
            "spending limit is {limit}.",
            "Nothing can be built: one unit of {count} places costs at least {price}, and the "
            "spending limit is {limit}.",
            expansion.unit,
            price=setting(scenario, SPENDING_LIMIT, cheapest),
            limit=setting(scenario, SPENDING_LIMIT, limit),
        )
    if all(scenario.delay_at(site) + 1 >= model.horizon for site in scenario.sites):
        return tr("Building can't help: with this delay, nothing opens before the plan ends.")
    return None


def _transfers_off(setup: Setup) -> str | None:
    model, transfers = build_model(setup.scenario), setup.scenario.transfers
    if not model.rules.max_steps:
        return tr("Nobody can be moved: the transport percentage, or the number of steps, is 0.")
    events = setup.scenario.events
    if not transfers.boat_capacity and not any(event.boat_capacity for event in events):
        return tr("Nobody can be moved: the boat capacity is 0.")
    boats = [transfers.boat_capacity, *in_force(events, "boat_capacity", 1)][-1]
    islands = [site for site in setup.scenario.sites if not site.mainland]
    loads = np.array([transfer_load(model.rules, site.population, 1) for site in islands])
    stuck = [site_name(islands[index]) for index in np.flatnonzero(loads > boats)]
    if not stuck or not boats:
        return None
    step = formats.percent(transfers.step_percent / 100)
    if len(stuck) == len(islands) > 1:
        return tr(
            "Nobody can be moved from any island at the start: {step} of the residents is more "
            "than the {boats} that the boats carry.",
            step=step,
            boats=boats,
        )
    return tr(
        "Nobody can be moved from {sites} at the start: {step} of the residents is more than the "
        "{boats} that the boats carry.",
        sites=stuck,
        step=step,
        boats=boats,
    )
