"""The dialog in which an event is written or changed, in dates, weeks and plain words."""

import datetime as dt
from typing import Any, NamedTuple

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import marktr, tr, trc, trn
from macsim.reports.kit import event_words
from macsim.scenario.editing import change, with_episode
from macsim.scenario.inputs import INPUTS
from macsim.scenario.names import site_name
from macsim.scenario.schema import Event, Scenario, Site
from macsim.scenario.schema.entries import NAME_LENGTH
from macsim.scenario.schema.events import AT_SITES, EFFECTS, episodes
from macsim.scenario.validation import ScenarioError
from macsim.studies.stress import names_in_force, shock_period
from macsim.ui import price_faults, state, widgets
from macsim.ui.number_boxes import number_box, number_in, optional_number_box


class _Kind(NamedTuple):
    """`label` takes the usual value, and `suggested` multiplies it."""

    name: str
    label: str
    suggested: float


_KINDS = {
    "arrivals_factor": _Kind(
        marktr("Arrivals change"), marktr("Arrivals are multiplied by (2 is double)"), 2
    ),
    "places_lost": _Kind(marktr("Places are lost"), marktr("Places lost, of {usual}"), 0.5),
    "departure_percent": _Kind(
        marktr("Cases are decided faster or slower"),
        marktr("Percent who leave each period, in place of {usual}"),
        1.5,
    ),
    "boat_capacity": _Kind(
        marktr("Boats change"), marktr("People carried each period, in place of {usual}"), 0.5
    ),
    "budget": _Kind(
        marktr("The building budget changes"), marktr("Places a period, in place of {usual}"), 0.5
    ),
    "emergency_places": _Kind(
        marktr("Tents or other emergency places come or go"),
        marktr("Emergency places, in place of {usual}"),
        2,
    ),
}
_USUAL_WEEKS = 12

Entries = dict[str, Any]


def edit_episode(scenario: Scenario, position: int) -> None:
    """A position past the last adds one."""
    st.dialog(tr("What happens, and when?"), width="medium")(_form)(scenario, position)


def _form(scenario: Scenario, position: int) -> None:
    # The keys of the number boxes, as they are drawn.
    boxes: list[str] = []
    (old,) = episodes(scenario.events)[position : position + 1] or [()]
    if old:
        effects = [_effects(scenario, event, row, boxes) for row, event in enumerate(old)]
    else:
        kind = st.selectbox(
            tr("What happens"), _KINDS, format_func=lambda key: tr(_KINDS[key].name)
        )
        effects = [_effects(scenario, None, 0, boxes, kind)]
    needs_prices = any(x.get("emergency_places") for x in effects)
    prices = _missing_prices(scenario, boxes) if needs_prices else {}
    shared = _timing(scenario, old[0] if old else None, boxes)
    shared["foreseen"] = st.checkbox(
        tr("Known in advance, so that the plan can prepare"), bool(old) and old[0].foreseen
    )
    given = old[0].name if old else None
    # A ready-made name states a size and a length, and must not outlive them.
    ready_made = set().union(*names_in_force(scenario))
    if given in ready_made and _differs_in_size(old, effects, shared["periods"]):
        given = None if len(old) == 1 else tr("Departures change")
    shared["name"] = st.text_input(tr("Name (optional)"), given or "", NAME_LENGTH).strip() or None
    if not _are_read(boxes):
        st.button(tr("Apply"), type="primary", disabled=True)
        return
    if None in prices.values():
        widgets.say(tr("Emergency places are paid for, so fill in each price above."))
        st.button(tr("Apply"), type="primary", disabled=True)
        return
    try:
        edited = with_episode(change(scenario, prices), position, [x | shared for x in effects])
    except ScenarioError as problem:
        fault = problem.faults[0]
        said = price_faults.in_words(fault) if fault.path[:1] == ("prices",) else fault.message
        widgets.error(tr("This can't happen: {problem}", problem=said))
        st.button(tr("Apply"), type="primary", disabled=True)
        return
    events = [Event(**own | shared) for own in effects]
    widgets.say(event_words.in_full(scenario, events))
    if st.button(tr("Apply"), type="primary"):
        state.put_in_force(edited)
        st.rerun()


def _are_read(boxes: list[str]) -> bool:
    """A box that refuses its text says why, and gives an older number, which must not be used."""
    try:
        for key in boxes:
            number_in(key)
    except InputError:
        return False
    return True


def _missing_prices(scenario: Scenario, boxes: list[str]) -> Entries:
    """Ask for those that emergency places need and the scenario lacks."""
    missing = ["prices.emergency_night"] * (scenario.prices.emergency_night is None)
    missing += ["prices.island_place"] * (not scenario.prices.island_place)
    prices = {}
    for key in missing:
        low, high = map(float, INPUTS[key].limits or (0, 0))
        label = f"{tr(INPUTS[key].label)} (€)"
        boxes.append(box := f"event-{key}")
        prices[key] = optional_number_box(label, low, high, None, 5.0, key=box)
    return prices


def _differs_in_size(old: tuple[Event, ...], effects: list[Entries], periods: int | None) -> bool:
    return periods != old[0].periods or any(
        getattr(event, key) != value
        for event, own in zip(old, effects, strict=True)
        for key, value in own.items()
    )


def _effects(
    scenario: Scenario, event: Event | None, row: int, boxes: list[str], kind: str = ""
) -> Entries:
    keys = [key for key in EFFECTS if key in event.effects] if event else [kind]
    entries: Entries = {}
    with st.container(horizontal=True):
        site = _where(scenario, event, keys, row) if set(keys) & set(AT_SITES) else None
        for key in keys:
            usual = _usual(scenario, key, site)
            value = getattr(event, key) if event else _KINDS[key].suggested * usual
            if key == "emergency_places" and site and not (event or usual):
                # Twice none would be none.
                value = max(round(site.capacity / 2, -2), 100)
            number = int if INPUTS[f"events.{key}"].kind == "whole number" else float
            low, high = INPUTS[f"events.{key}"].limits or (0, 0)
            boxes.append(box := f"event-{row}-{key}-{value}")
            entries[key] = number_box(
                tr(_KINDS[key].label, usual=usual),
                number(low),
                number(high),
                number(min(value, high)),
                number({"arrivals_factor": 0.5, "departure_percent": 1}.get(key, 100)),
                key=box,
            )
    return entries | {"site": site and site.name}


def _where(scenario: Scenario, event: Event | None, keys: list[str], row: int) -> Site | None:
    sites = [site for site in scenario.sites if not (site.mainland and "arrivals_factor" in keys)]
    needs_site = "places_lost" in keys or "emergency_places" in keys
    options: list[Site | None] = [*sites] if needs_site else [None, *sites]
    if event and event.site:
        usual: Site | None = next(site for site in sites if event.touches(site))
    else:
        usual = max(sites, key=lambda site: site.share) if needs_site else None
    chosen = st.selectbox(
        tr("Where"),
        range(len(options)),
        options.index(usual),
        lambda index: site_name(site) if (site := options[index]) else tr("Everywhere"),
        key=f"event-{row}-where-{'-'.join(keys)}",
    )
    return options[chosen]


def _usual(scenario: Scenario, key: str, site: Site | None) -> float:
    site = site or max(scenario.sites, key=lambda each: each.population)
    return {
        "arrivals_factor": 1,
        "places_lost": site.capacity,
        "emergency_places": site.emergency_places or 0,
        "departure_percent": site.departure_percent,
        "boat_capacity": scenario.transfers.boat_capacity,
        "budget": scenario.expansion.budget,
    }[key]


def _timing(scenario: Scenario, event: Event | None, boxes: list[str]) -> Entries:
    weeks, last = scenario.weeks_per_period, scenario.periods - 1
    period = event.period if event else shock_period(scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if start := scenario.start:
            begins = start + dt.timedelta(weeks=(period - 1) * weeks)
            # Wide, because Streamlit answers a date past its bounds with the old one.
            day = st.date_input(
                trc("the day that an event begins", "From"),
                begins,
                "1900-01-01",
                "2200-12-31",
                format="DD/MM/YYYY",
            )
            waited = (day - start).days / 7
        else:
            week = (period - 1) * weeks + 1
            boxes.append(box := f"event-from-week-{week}")
            waited = number_box(tr("From week"), 1, last * weeks, week, key=box) - 1
        length = st.container()
        for_good = st.checkbox(tr("For good"), bool(event and not event.periods))
    usual = event.periods * weeks if event and event.periods else max(_USUAL_WEEKS, weeks)
    box, most = f"event-weeks-{usual}", 2 * maxima.PERIODS * weeks
    boxes += [] if for_good else [box]
    with length:
        lasts = number_box(
            tr("For how many weeks"), 1, most, usual, weeks, key=box, disabled=for_good
        )
    if not 0 <= waited < last * weeks:
        first, end = (event_words.when(scenario, each) for each in (1, scenario.periods))
        widgets.error(
            tr(
                "Choose a date from {first}, and before the plan ends on {end}.",
                first=first,
                end=end,
            )
        )
        st.stop()
    if waited % weeks or (lasts % weeks and not for_good):
        widgets.note(
            trn(
                "The plan moves in steps of {count} week, so this goes to the nearest step.",
                "The plan moves in steps of {count} weeks, so this goes to the nearest step.",
                weeks,
            )
        )
    return {
        "period": min(int(waited / weeks + 0.5) + 1, last),
        "periods": None if for_good else max(int(lasts / weeks + 0.5), 1),
    }
