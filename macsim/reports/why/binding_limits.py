"""What lifting the limits would buy and spend. Every sentence about limits comes from here."""

from typing import Any, NamedTuple

from macsim import maxima
from macsim.language import formats, joined, marktr, tr, trc
from macsim.reports.kit import cases
from macsim.reports.kit.input_words import input_label, setting, without_unit
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.shifts import shift
from macsim.reports.kit.words import percent
from macsim.reports.plan.peaks import middle_peak
from macsim.runs.estimates import estimate, middle, one_in_ten
from macsim.runs.run import Run
from macsim.scenario.editing import change, value_of
from macsim.scenario.schema import Scenario
from macsim.studies.why.lifted_limits import MOST, NOTABLE, Lift, Lifts, Together, Values, gain
from macsim.studies.why.limit_steps import Group

UNPRICED = marktr("What the change itself would cost is not counted.")
HOW_FOUND = marktr("Each row is planned afresh. What the change itself would cost is not counted.")
_GROUPS = {"moving": marktr("Moving people"), "building": marktr("Building")}
_MODEST = {"moving": marktr("Moving people, as above"), "building": marktr("Building, as above")}
_UNLIMITED = {
    "moving": marktr("No limit on moving people"),
    "building": marktr("No limit on building"),
}


class Finding(NamedTuple):
    """Modest `values` for a group of limits, as a thing to do and what it does."""

    group: Group
    action: str
    effect: str
    values: Values

    @property
    def title(self) -> str:
        return tr(_GROUPS[self.group])


def _is_unlimited(value: float | None) -> bool:
    return value is None or value == maxima.PEOPLE


def _new_value(scenario: Scenario, key: str, value: float | None) -> str:
    return trc("a limit", "unlimited") if _is_unlimited(value) else setting(scenario, key, value)


def _alone(scenario: Scenario, lift: Lift) -> str:
    ((key, value),) = lift.values.items()
    label, new = input_label(scenario, key), _new_value(scenario, key, value)
    return tr("{label}: {value}\nlifted alone", label=label, value=new)


def _step(scenario: Scenario, key: str, value: float | None) -> str:
    label, new = input_label(scenario, key), _new_value(scenario, key, value)
    if key.startswith("sites."):
        return tr("Set “{label}” to {new} at every site.", label=label, new=new)
    worded = setting if _is_unlimited(value) else without_unit
    old = worded(scenario, key, value_of(scenario, key))
    return tr("Change “{label}” from {old} to {new}.", label=label, old=old, new=new)


def _action(scenario: Scenario, values: Values) -> str:
    said = [_step(scenario, key, value) for key, value in values.items()]
    before, after = (each.transfers.most_percent for each in (scenario, change(scenario, values)))
    if before != after:
        said.append(
            tr(
                "Up to {after} of an island can then leave at once, not {before}.",
                after=formats.percent(after / 100),
                before=formats.percent(before / 100),
            )
        )
    return joined(*said)


def _helpful(plan: Run, lifts: Lifts) -> list[tuple[Together, Lift]]:
    """Of the groups that gain about as much as any, the one that builds least comes first."""
    found = [(each, each.modest or each.unlimited) for each in lifts.together]
    for statistic in (middle, one_in_ten):
        gains = {each.group: gain(plan, each.unlimited, statistic) for each, _ in found}
        if best := max(gains.values(), default=0):
            helping = [
                (each, lift)
                for each, lift in found
                if gain(plan, lift, middle) or gain(plan, lift, one_in_ten)
            ]
            return sorted(
                helping,
                key=lambda pair: (
                    gains[pair[0].group] < MOST * best,
                    middle(pair[1].outcomes["added_capacity"]),
                ),
            )
    return []


def findings(plan: Run, lifts: Lifts) -> list[Finding]:
    return [
        Finding(
            each.group,
            _action(plan.scenario, lift.values),
            joined(
                cases.change_sentence(lift.outcomes, plan.outcomes),
                cases.spending_sentence(lift.outcomes, plan.outcomes),
            ),
            lift.values,
        )
        for each, lift in _helpful(plan, lifts)
    ]


def bottleneck(plan: Run, lifts: Lifts) -> str:
    if not plan.without_place.any() and plan.rented.any():
        return tr("Nothing holds the plan back: with emergency places, everyone always has a bed.")
    if not plan.without_place.any():
        return tr("Nothing holds the plan back: everyone has a place in every future.")
    if not plan.scenario.costs.alpha2:
        return tr("Overcrowding counts for nothing at these weights, so no limit is to blame.")
    if not (helpful := _helpful(plan, lifts)):
        return tr(
            "Neither the limits on moving people nor those on building, once lifted, clearly cut "
            "overcrowding by {share}.",
            share=percent(NOTABLE),
        )
    labels = [input_label(plan.scenario, key) for key in helpful[0][1].values]
    if len(labels) == 1:
        return tr("“{label}” holds the plan back.", label=labels[0])
    quoted = [tr("“{label}”", label=label) for label in labels]
    return tr("{labels} hold the plan back together.", labels=quoted)


def limits_grid(plan: Run, lifts: Lifts) -> Grid:
    rows = [(tr("The limits as they are"), Lift({}, plan.outcomes, plan.without_place))]
    order = [each for each, _ in _helpful(plan, lifts)]
    groups = {each.group: each for each in (*order, *lifts.together)}
    for each in groups.values():
        if each.modest and each.modest.values != each.unlimited.values:
            rows.append((tr(_MODEST[each.group]), each.modest))
        rows.append((tr(_UNLIMITED[each.group]), each.unlimited))
    alone = sorted(lifts.alone, key=lambda lift: cases.levels(lift.outcomes))
    rows += [(_alone(plan.scenario, lift), lift) for lift in alone]
    corner = trc("heads a column of limits", "With")
    grid = cases.cases_grid(corner, [(name, lift.outcomes) for name, lift in rows])
    grid.header.insert(1, tr("Peak without a place\nmiddle future, people"))
    for row, (_, lift) in zip(grid.rows, rows, strict=True):
        peak = shift(lift.without_place, plan.without_place, middle_peak)
        row.insert(1, cases.cell(peak, is_base=not lift.values))
    return grid


def _means(lift: Lift) -> dict[str, float]:
    return {measure: estimate(values).mean for measure, values in lift.outcomes.items()}


def limits_summary(lifts: Lifts) -> dict[str, list[dict[str, Any]]]:
    """The `limits` and `limits_together` of `summary.json`, with each measure's mean."""
    return {
        "limits": [
            {"key": key, "value": value} | _means(lift)
            for lift in lifts.alone
            for key, value in lift.values.items()
        ],
        "limits_together": [
            {"values": unlimited.values}
            | _means(unlimited)
            | {"group": group}
            | ({"modest": {"values": modest.values} | _means(modest)} if modest else {})
            for group, unlimited, modest in lifts.together
        ],
    }
