"""This period's decision, and the scenario that follows once it has really been taken."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macsim.engine.model import Model, build_model
from macsim.engine.policy import Control
from macsim.engine.rules import next_building
from macsim.errors import InputError
from macsim.language import tr
from macsim.maxima import PEOPLE
from macsim.runs.run import Run
from macsim.runs.solving import solve_on
from macsim.scenario.editing import change
from macsim.scenario.names import site_name
from macsim.scenario.rolling_forward import with_events_rolled_forward
from macsim.scenario.schema import Scenario, Site
from macsim.studies.why.known_today import is_unforeseen

# Enough to find a typical one among them.
_FUTURES_BEGUN_AGAIN = 101


class Flows(NamedTuple):
    """What happens at one site in one period."""

    arrivals: int
    ordered: int
    transferred: int
    departed: int


def opening_levels(plan: Run) -> dict[int, float]:
    """Each total that period 1 can bring, in rising order, with its chance."""
    forecast = plan.model.forecast
    totals, position = np.unique(forecast.totals[0], return_inverse=True)
    return dict(zip(totals.tolist(), np.bincount(position, forecast.first).tolist(), strict=True))


def likeliest_level(plan: Run) -> int:
    levels = opening_levels(plan)
    return max(levels, key=levels.__getitem__)


def first_period(run: Run, arrivals: int) -> list[Flows]:
    """Period 1, site by site, of a run in which some future begins with this many arrivals."""
    row = (np.flatnonzero(run.arrivals[:, 0] == arrivals)[0], 0)
    columns = [getattr(run.ledger, name)[row].tolist() for name in Flows._fields]
    return [Flows(*site) for site in zip(*columns, strict=True)]


def decide_now(plan: Run, arrivals: int, control: Control) -> list[Flows]:
    """Period 1 under the plan, site by site, if this many people arrive."""
    if arrivals not in plan.arrivals[:, 0]:
        plan = solve_on(plan.scenario, [[arrivals]], plan.method, plan.setup.seed, control)
    return first_period(plan, arrivals)


def decide_at_each_level(plan: Run, control: Control) -> dict[int, list[Flows]]:
    return {total: decide_now(plan, total, control) for total in opening_levels(plan)}


def beginning_with(plan: Run, arrivals: int, control: Control) -> Run:
    """The plan itself, if some future begins so. Otherwise its first futures, made to begin so."""
    if arrivals in plan.arrivals[:, 0]:
        return plan
    seed, futures = plan.setup.seed, min(plan.setup.futures, _FUTURES_BEGUN_AGAIN)
    totals = plan.model.forecast.draw_after(arrivals, futures, seed)[:, : plan.model.reported]
    return solve_on(plan.scenario, totals.clip(max=PEOPLE), plan.method, seed, control)


def residents_after(scenario: Scenario, happened: Sequence[Flows]) -> list[int]:
    """By site. Below 0 where more people left than were there."""
    received = sum(flows.transferred for flows in happened)
    return [
        site.population
        + flows.arrivals
        + received * site.mainland
        - flows.transferred
        - flows.departed
        for site, flows in zip(scenario.sites, happened, strict=True)
    ]


def to_call_up(scenario: Scenario, decision: Sequence[Flows]) -> dict[int, int]:
    """The emergency places in use as the next period begins, by site's position, if any are.

    Those in use today count too. Events that the plan doesn't know of yet are left out.
    """
    known = tuple(event for event in scenario.events if not is_unforeseen(event))
    model, needed = build_model(scenario.model_copy(update={"events": known})), {}
    for index, residents in enumerate(residents_after(scenario, decision)):
        ordered, then = decision[index].ordered, model.calendar[1, index]
        places, *_ = next_building(model.sites[index], 0, model.opening[index], ordered)
        if (beds := int(min(residents - places + then["lost"], then["emergency"]))) > 0:
            needed[index] = beds
    return needed


def move_on(
    scenario: Scenario,
    happened: Sequence[Flows],
    *,
    keep_end: bool,
    counted: Sequence[int | None] = (),
) -> Scenario:
    """The scenario one period later. What really happened need not keep to units or budgets.

    The horizon rolls forward, unless `keep_end` holds its last day fixed. A site's head count,
    where `counted` has one, replaces the residents that follow from the flows.
    """
    model = build_model(scenario)
    residents = residents_after(scenario, happened)
    rows = zip(scenario.sites, happened, residents, counted or [None] * len(happened), strict=True)
    values: dict[str, object] = {
        "start": scenario.first_day(2),
        "periods": scenario.periods - keep_end,
        "events": None,
        "sites": [_site_after(model, index, *row) for index, row in enumerate(rows)],
    }
    if (total := scenario.expansion.total_budget) is not None:
        ordered = sum(flows.ordered for flows in happened)
        values["expansion.total_budget"] = max(total - ordered, 0)
    if (limit := scenario.expansion.spending_limit) is not None:
        orders = zip(scenario.sites, happened, strict=True)
        spent = sum(scenario.price_at(site) * flows.ordered for site, flows in orders)
        values["expansion.spending_limit"] = max(round(limit - spent, 6), 0)
    seen = np.array([sum(flows.arrivals for flows in happened)])
    if scenario.arrivals.transitions:
        rank = model.forecast.nearest_levels(0, seen)[0]
        values["arrivals.current"] = int(np.argsort(scenario.arrivals.levels)[rank]) + 1
    if drift := model.forecast.drift:
        (scale,) = drift.next_scales(0, seen, np.ones(1))
        levels = scenario.arrivals.levels
        values["arrivals.levels"] = [max(int(level * scale + 0.5), 1) for level in levels]
    following = with_events_rolled_forward(scenario, change(scenario, values))
    # What was really built may have passed a ceiling.
    ceilings = {
        f"sites.{site.name}.max_capacity": max(before.max_capacity, site.capacity)
        for before, site in zip(scenario.sites, following.sites, strict=True)
        if before.max_capacity is not None
    }
    return change(following, ceilings)


def _site_after(
    model: Model, index: int, site: Site, flows: Flows, residents: int, counted: int | None
) -> dict[str, object]:
    leaving = flows.transferred + flows.departed
    present = residents + leaving
    name = site_name(site)
    if min(*flows, counted or 0) < 0:
        raise InputError(tr("{site}: counts can't be negative.", site=name))
    if site.mainland and flows.transferred:
        raise InputError(
            tr("{site}: transfers leave from islands. Enter them on those rows.", site=name)
        )
    if leaving > present:
        raise InputError(
            tr(
                "{site}: {leaving} people moved or departed, but only {present} were there. "
                "Check the transfers and departures.",
                site=name,
                leaving=leaving,
                present=present,
            )
        )
    if flows.ordered and site.pending_places:
        raise InputError(
            tr(
                "{site}: is still building, and the model holds one order at a time. "
                "Enter 0 here, and add the places to those being built on the Data page.",
                site=name,
            )
        )
    building = next_building(model.sites[index], 0, model.opening[index], flows.ordered)
    places, pending, opens = map(int, building)
    return site.model_dump() | {
        "population": residents if counted is None else counted,
        "capacity": places,
        "max_capacity": None,
        "pending_places": pending,
        # Periods count from 0 in the engine, so this one counts from 1 in the next scenario.
        "pending_opens": opens or None,
    }
