"""Inputs that are allowed but probably not meant, as far as they show before any solving."""

from collections.abc import Callable, Sequence

from macsim.language import formats, joined, marktr, tr, trn
from macsim.reports.kit.words import weeks
from macsim.scenario.inputs import INPUTS, ROWS
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario, Site

_MOST_NAMED = 4
# A place that costs less to build than so many nights is questioned.
_FEWEST_NIGHTS = 10
_PERCENTAGES = [key for key, declared in INPUTS.items() if declared.unit == "%"]
# What must be given anew when a period changes its length.
_BY_PERIOD: dict[str, Callable[[Scenario], Sequence[float]]] = {
    marktr("arrivals"): lambda scenario: scenario.arrivals.levels,
    marktr("boats"): lambda scenario: [scenario.transfers.boat_capacity],
    marktr("the budget"): lambda scenario: [scenario.expansion.budget],
    marktr("departures"): lambda scenario: [site.departure_percent for site in scenario.sites],
    marktr("the delay"): lambda scenario: [scenario.delay_at(site) for site in scenario.sites],
    marktr("events"): lambda scenario: [
        x for e in scenario.events for x in (e.period - 1, e.periods or 0)
    ],
}


def slips(scenario: Scenario) -> list[str]:
    found = [said for key in _PERCENTAGES if (said := _fraction_for_percent(scenario, key))]
    if stuck := too_small_to_leave(scenario):
        found.append(
            tr(
                "Nobody ever leaves {sites}: departures are rounded down to whole people in each "
                "period, and never reach one. Use longer periods, or merge small sites.",
                sites=some_of([site_name(site) for site in stuck]),
            )
        )
    return found + _dear_nights(scenario)


def _dear_nights(scenario: Scenario) -> list[str]:
    """A year's price may have been given for a night's, or a place's in thousands."""
    prices = scenario.prices
    night = max(prices.running_night or 0, prices.emergency_night or 0)
    if not prices.island_place or _FEWEST_NIGHTS * night <= prices.island_place:
        return []
    return [
        tr(
            "One night costs {night}, and building a place only {place}. Check that the first is "
            "for one night, and that both are in euros.",
            night=formats.euros(night),
            place=formats.euros(prices.island_place),
        )
    ]


def new_slips(before: Scenario, after: Scenario) -> list[str]:
    """Those that a change brought."""
    known = slips(before)
    return [*not_rescaled(before, after), *(slip for slip in slips(after) if slip not in known)]


def not_rescaled(before: Scenario, after: Scenario) -> list[str]:
    """A caution, if the length of a period has changed and figures by the period have not."""
    if before.weeks_per_period == after.weeks_per_period:
        return []
    same = [name for name, of in _BY_PERIOD.items() if of(before) == of(after) and any(of(after))]
    if not same:
        return []
    return [
        tr(
            "A period has gone from {before} to {after}, but these are given by the period and "
            "were not rescaled: {inputs}. Set each of them for the new length.",
            before=weeks(before.weeks_per_period),
            after=weeks(after.weeks_per_period),
            inputs=[tr(name) for name in same],
        )
    ]


def some_of(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        rest = len(names) - _MOST_NAMED + 1
        names = [*names[:-rest], trn("{count} other", "{count} others", rest)]
    return formats.listed(names)


def too_small_to_leave(scenario: Scenario) -> list[Site]:
    """Sites whose departures round down to nobody even with the most residents they could have."""
    periods, found = scenario.periods - 1, []
    landing = periods * scenario.arrivals.largest_total
    boats = max(
        [scenario.transfers.boat_capacity, *(x.boat_capacity or 0 for x in scenario.events)]
    )
    for event in scenario.events:
        landing *= max(event.arrivals_factor or 1, 1)
    for site in scenario.sites:
        most = site.population + (periods * boats if site.mainland else landing * site.share)
        rates = [event.departure_percent or 0 for event in scenario.events if event.touches(site)]
        # Where not even one person is due to leave over the whole plan, rounding takes nothing.
        due = periods * site.population * site.departure_percent / 100
        if due >= 1 and most * max([site.departure_percent, *rates]) < 100:
            found.append(site)
    return found


def _row_name(row: object, number: int) -> str:
    if isinstance(row, Site):
        return site_name(row)
    return getattr(row, "name", None) or tr("event {number}", number=number)


def _fraction_for_percent(scenario: Scenario, key: str) -> str | None:
    table, _, name = key.rpartition(".")
    holder = getattr(scenario, table) if table else scenario
    rows = holder if table in ROWS else [holder]
    small = [
        (_row_name(row, number), value)
        for number, row in enumerate(rows, 1)
        if 0 < (value := getattr(row, name, None) or 0) < 1
    ]
    if not small:
        return None
    label, value = tr(INPUTS[key].label), formats.number(small[0][1], 6)
    if table in ROWS:
        slip = tr(
            "{label} ({key}) are under 1% for {names}: {value} is read as {value}%.",
            label=label,
            key=name,
            names=some_of([own for own, _ in small]),
            value=value,
        )
    else:
        slip = tr(
            "{label} ({key}) is under 1%: {value} is read as {value}%.",
            label=label,
            key=key,
            value=value,
        )
    meant = formats.number(100 * small[0][1], 6)
    return joined(slip, tr("If you mean {meant}%, write {meant}.", meant=meant))
