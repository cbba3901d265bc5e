"""What the plan spends, and what moves that a lot, each in a measured sentence."""

from macsim.language import joined, marktr, tr, trc, trn
from macsim.reports.kit.input_words import setting
from macsim.reports.kit.shifts import shift
from macsim.reports.kit.words import about, euros, euros_in_short, rounded
from macsim.runs.money import BUILDING, EMERGENCY, FARES, RUNNING, SPENDING
from macsim.runs.run import Run
from macsim.studies.levers import SPENDING_LIMIT

_SPENT_ON = {
    BUILDING: marktr("{amount} on building"),
    FARES: marktr("{amount} on fares"),
    RUNNING: marktr("{amount} on running"),
    EMERGENCY: marktr("{amount} on emergency places"),
}


def _left_over(plan: Run) -> str:
    """Said if the middle future stops visibly short of the limit, by less than an island unit."""
    expansion, price = plan.scenario.expansion, plan.scenario.prices.island_place
    if (limit := expansion.spending_limit) is None or price is None:
        return ""
    spent = plan.estimate(BUILDING).median
    if not spent or rounded(spent) == rounded(limit) or limit - spent >= price * expansion.unit:
        return ""
    return trn(
        "The {amount} left won't buy another unit of {count} island place.",
        "The {amount} left won't buy another unit of {count} island places.",
        expansion.unit,
        amount=euros(limit - spent),
    )


def _plan_spends(plan: Run) -> str:
    parts, prices = list(plan.euros), plan.scenario.prices
    items = [tr(_SPENT_ON[part], amount=euros(plan.estimate(part).median)) for part in parts]
    if (first := plan.estimate(parts[0])).margin:
        items[0] = tr(
            "{item} (average {mean} ±{margin})",
            item=items[0],
            mean=euros(first.mean),
            margin=about(first.margin),
        )
    priced = (
        (trc("in a list of what has no price", "an island place"), prices.island_place),
        (trc("in a list of what has no price", "a mainland place"), prices.mainland_place),
        (trc("in a list of what has no price", "a transfer"), prices.transfer),
    )
    if unpriced := [name for name, price in priced if price is None]:
        return tr(
            "In the middle future the plan spends {items}, counting nothing for {unpriced}.",
            items=items,
            unpriced=unpriced,
        )
    return tr("In the middle future the plan spends {items}.", items=items)


def money(plan: Run, rule: Run) -> str | None:
    """The items stand apart, since only building counts against a limit."""
    scenario, limit = plan.scenario, plan.scenario.expansion.spending_limit
    if not (parts := list(plan.euros)):
        return None
    theirs = [euros(rule.estimate(part).median) for part in parts]
    said = [_plan_spends(plan), tr("The standing rule spends {amounts}.", amounts=theirs)]
    if limit is not None:
        most = setting(scenario, SPENDING_LIMIT, limit)
        said += [
            tr("Only building counts against the {limit} limit.", limit=most),
            _left_over(plan),
        ]
    if RUNNING not in parts:
        said.append(tr("Running costs are left out."))
        if limit is None and EMERGENCY not in parts:
            said.append(tr("With no spending limit, prices don't change the plan."))
    return joined(*said)


def looking_beyond(plan: Run, nearsighted: Run) -> str:
    """What `look_beyond` adds to spending, against a plan without it on the same futures."""
    weeks = setting(plan.scenario, "look_beyond", plan.scenario.look_beyond)
    moved = shift(plan.outcomes[SPENDING], nearsighted.outcomes[SPENDING])
    if not moved.is_clear:
        return tr("Looking {weeks} beyond the horizon leaves spending about the same.", weeks=weeks)
    return tr(
        "Looking {weeks} beyond the horizon takes spending in the middle future "
        "from {before} to {after}.",
        weeks=weeks,
        before=euros_in_short(moved.before),
        after=euros_in_short(moved.after),
    )
