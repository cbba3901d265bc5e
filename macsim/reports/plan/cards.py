"""The middle future's outputs as cards, each with its change from a baseline."""

from functools import partial
from typing import NamedTuple

from macsim.language import formats, tr, trc
from macsim.reports.kit import words
from macsim.reports.kit.markup import piece
from macsim.reports.kit.shifts import shift
from macsim.runs.money import BUILDING, EMERGENCY, FARES, RUNNING, SPENDING
from macsim.runs.run import Run
from macsim.studies.sweeps import with_none_rented


class Card(NamedTuple):
    measure: str
    label: str
    figure: str
    unit: str
    arrow: str
    change: str


def _money(plan: Run) -> dict[str, tuple[str, str]]:
    """Under a limit it is building alone, since with fares it would seem to pass the limit."""
    if (limit := plan.scenario.expansion.spending_limit) is not None:
        return {BUILDING: (tr("Building, of {limit}", limit=words.euros_in_short(limit)), "")}
    items = {
        BUILDING: trc("in a card's list of what is paid for", "building"),
        FARES: trc("in a card's list of what is paid for", "fares"),
        RUNNING: trc("in a card's list of what is paid for", "running"),
        EMERGENCY: trc("in a card's list of what is paid for", "rent"),
    }
    if len(paid := [items[part] for part in plan.euros]) == len(items):
        # A card has room for all four only in a terse language. Others can say "all spending".
        return {SPENDING: (tr("Building, fares, running and rent"), "")}
    return {SPENDING: (formats.listed(paid).capitalize(), "")} if paid else {}


def _figure(measure: str, value: float) -> str:
    return words.euros_in_short(value) if measure in words.EUROS else words.about(value)


def _change(measure: str, plan: Run, baseline: Run | None) -> tuple[str, str]:
    if not baseline or measure not in (before := with_none_rented(baseline.outcomes)):
        return "", ""
    if measure == SPENDING and (RUNNING in plan.euros) != (RUNNING in baseline.euros):
        if RUNNING in plan.euros:
            return "", tr("now with running costs")
        return "", tr("running costs now left out")
    moved, figure = shift(plan.outcomes[measure], before[measure]), partial(_figure, measure)
    said = moved.signed(in_percent=measure == "extra_migrants", written=figure)
    if not moved.is_clear:
        return "", said
    arrow = "▲" if moved.change > 0 else "▼"
    return arrow, tr("{change} from {before}", change=said, before=figure(moved.before))


def cards(plan: Run, baseline: Run | None = None) -> list[Card]:
    named = words.MEASURES | words.RENTED
    over_time = [each for each in ("extra_migrants", "rented") if each in plan.outcomes]
    shown: dict[str, tuple[str, str]]
    shown = {each: (tr(named[each].label), tr(named[each].unit)) for each in over_time}
    shown |= {each: (tr(named[each].label), "") for each in ("added_capacity", "transported")}
    shown |= _money(plan)
    return [
        Card(
            measure,
            label,
            _figure(measure, plan.estimate(measure).median),
            unit,
            *_change(measure, plan, baseline),
        )
        for measure, (label, unit) in shown.items()
    ]


def outcome_cards(plan: Run, baseline: Run | None = None) -> str:
    weeks, other = (words.horizon(run.scenario) for run in (plan, baseline or plan))
    if weeks == other:
        title = tr("Middle future, {weeks}", weeks=weeks)
    else:
        title = tr(
            "Middle future, {weeks}, against the baseline's {other}", weeks=weeks, other=other
        )
    return piece("cards", title, cards(plan, baseline), words.MEASURES | words.RENTED | words.EUROS)
