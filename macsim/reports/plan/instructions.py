"""This period's decision, as things to do."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from macsim.engine.policy import Control
from macsim.reports.kit.words import count, day, percent
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows, decide_now


class Instruction(NamedTuple):
    """`site` is a position, or None for an instruction to do nothing of this kind."""

    kind: Literal["order", "transfer"]
    site: int | None
    text: str


def opening_levels(plan: Run) -> dict[int, float]:
    """Each total that period 1 can bring, in rising order, with its chance."""
    forecast = plan.model.forecast
    totals, position = np.unique(forecast.totals[0], return_inverse=True)
    return dict(zip(totals.tolist(), np.bincount(position, forecast.first).tolist(), strict=True))


def likeliest_level(plan: Run) -> int:
    levels = opening_levels(plan)
    return max(levels, key=levels.__getitem__)


def level_label(total: int, chance: float) -> str:
    return f"{total:,} arrive ({percent(chance)} chance)"


def this_period(scenario: Scenario) -> str:
    return f"the period from {day(scenario.start)}" if scenario.start else "period 1"


def instructions(scenario: Scenario, decision: Sequence[Flows]) -> list[Instruction]:
    mainland = next(site.name for site in scenario.sites if site.mainland)
    orders, transfers = [], []
    for index, (site, flows) in enumerate(zip(scenario.sites, decision, strict=True)):
        if flows.ordered:
            opens = scenario.delay_at(site) + 2
            date = scenario.first_day(opens)
            when = f"on {day(date)}" if date else f"in period {opens}"
            text = f"Order {count(flows.ordered, 'place')} on {site.name}; they open {when}."
            orders.append(Instruction("order", index, text))
        if flows.transferred:
            people = count(flows.transferred, "person", "people")
            text = f"Move {people} from {site.name} to {mainland}."
            transfers.append(Instruction("transfer", index, text))
    return [
        *(orders or [Instruction("order", None, "Order no places.")]),
        *(transfers or [Instruction("transfer", None, "Move nobody.")]),
    ]


def levels_by_instructions(plan: Run, control: Control) -> dict[tuple[str, ...], list[str]]:
    """Each distinct decision for this period, with the labels of the levels that lead to it."""
    grouped: dict[tuple[str, ...], list[str]] = {}
    for total, chance in opening_levels(plan).items():
        todo = instructions(plan.scenario, decide_now(plan, total, control))
        grouped.setdefault(tuple(each.text for each in todo), []).append(level_label(total, chance))
    return grouped


def same_at_every_level(grouped: Mapping[tuple[str, ...], Sequence[str]]) -> str | None:
    levels, *others = grouped.values()
    if others or len(levels) == 1:
        return None
    return "This period, the decision is the same at every arrival level."
