"""The steps, each of which draws its questions and returns the answer."""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress

import streamlit as st

from macsim.arrivals.fit import Fitting, with_forecast
from macsim.errors import InputError
from macsim.language import joined, marktr, tr, trn
from macsim.reading.sites import SitesError, with_sites
from macsim.reports.kit import words
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.past import history, outlook, provenance
from macsim.scenario.editing import change
from macsim.scenario.names import site_name
from macsim.scenario.schema import Arrivals, Scenario
from macsim.scenario.schema.entries import NAME_LENGTH
from macsim.ui import state, widgets
from macsim.ui.data import site_boxes, source
from macsim.ui.data.fitting import DAY_FIRST
from macsim.ui.data.site_draft import draft
from macsim.ui.start import inherited, paste

_OWN_NAME = "start-own-name"
# Departures are asked for in step 4, as a length of stay.
_SITE_BOXES = ("capacity", "population", "share")
_KEEP, _REFIT = marktr("Keep the present forecast"), marktr("Fit a new forecast")


def date(scenario: Scenario) -> dt.date:
    widgets.heading(tr("1. The date"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start = st.date_input(
            tr("The plan starts on"),
            "today",
            "1900-01-01",
            "2200-12-31",
            "start-day",
            format=DAY_FIRST,
            width=150,
            persist_state="session",
        )
        weeks = (scenario.periods - 1) * scenario.weeks_per_period
        last = start + dt.timedelta(weeks=weeks, days=-1)
        covers = tr(
            "It covers {weeks}, {first} to {last}.",
            weeks=words.horizon(scenario),
            first=start,
            last=last,
        )
        with st.container(key="dates-covered"):
            widgets.say(covers)
    return start


def sites(scenario: Scenario, start: dt.date) -> Scenario | None:
    """The scenario with the new start and sites, or None while something must be mended."""
    widgets.heading(tr("2. Places and residents on that day"))
    boxes, pasting = st.columns([2, 1], gap="medium")
    with pasting:
        pasted = paste.draw(scenario)
    with boxes:
        site_boxes.draw(
            scenario, site_boxes.with_emergency(scenario, _SITE_BOXES), site_boxes.remove
        )
        with st.container(horizontal=True):
            if site_boxes.add_form(scenario, pasted.new_site):
                st.rerun()
            _put_back(scenario)
    stale = inherited.old_residents(scenario, start)
    with st.container():
        if stale:
            widgets.warning(joined(stale, tr("Type or paste the figures for {date}.", date=start)))
    works = inherited.building(scenario, start)
    with st.container():
        events = inherited.events(scenario, start)
    with st.container():
        try:
            table = inherited.sites_from(scenario, start, works)
            edited = with_sites(
                change(scenario, {"start": start, "events": events, "notes": stale}), table
            )
        except SitesError as problem:
            site_boxes.show_faults(problem, table)
            return None
        except InputError as problem:
            widgets.error(problem)
            return None
    return None if pasted.unsettled else edited


def _put_back(scenario: Scenario) -> None:
    names = {cells["name"] for cells in draft().rows(scenario).values()}
    for site in scenario.sites:
        gone = site.name in draft().removed and site.name not in names and not site.mainland
        key = widgets.key_for("put-back", site.name)
        label = for_markdown(tr("Put {site} back", site=site_name(site)))
        if gone and st.button(label, key, type="tertiary"):
            # Shares that can't be fitted are shown as a fault.
            with suppress(InputError):
                draft().put_back(scenario, site.name)
            st.rerun()


def _is_an_example(forecast: Arrivals) -> bool:
    """Whether it is a preset's, with drift switched on or off."""
    examples = (preset.arrivals for preset in state.presets().values())
    return any(
        each.model_copy(update={"carry_over": forecast.carry_over}) == forecast for each in examples
    )


def arrivals(scenario: Scenario, start: dt.date) -> Scenario | None:
    """The scenario under the forecast chosen for the start, with notes that say which."""
    widgets.heading(tr("3. The latest arrivals"))
    present = state.current().scenario
    # A link holds the forecast but not the counts behind it, so another browser can't fit it again.
    is_own = not _is_an_example(present.arrivals)
    with st.container():
        keep = (
            is_own
            and st.radio(
                tr("The forecast"),
                (_KEEP, _REFIT),
                format_func=tr,
                key=widgets.key_for("start-forecast", repr(present.arrivals)),
                horizontal=True,
                label_visibility="collapsed",
                persist_state="session",
            )
            == _KEEP
        )
    if not keep:
        return _refitted(scenario, start, replaces_own=is_own)
    note, warning = provenance.kept_forecast(present, start)
    widgets.note(note)
    if warning:
        widgets.warning(warning)
    return provenance.with_note(scenario, note)


def _refitted(scenario: Scenario, start: dt.date, *, replaces_own: bool) -> Scenario | None:
    whole = source.history(scenario, min(start, dt.date.today()))
    with st.container():
        counts, origin = source.landing_here(whole)
    with st.container():
        try:
            fit = Fitting().before(start, counts, scenario.weeks_per_period)
            fitted = with_forecast(scenario, fit, start)
        except InputError as problem:
            widgets.error(problem)
            return None
        known = tr("The counts run to {date}.", date=fit.window.last_day)
        widgets.say(joined(known, outlook.headline(scenario, fit, start)))
        cautions = history.warnings(fit, start)
        if not fit.arrivals.seasonality:
            cautions.append(tr("The forecast has no seasons, which take three years of counts."))
        if cautions:
            widgets.warning(joined(*cautions))
        if replaces_own:
            widgets.warning(
                tr(
                    "Making the plan replaces your forecast with one from {source}.",
                    source=origin.name,
                )
            )
        else:
            widgets.note(tr("Making the plan replaces the example's forecast with this one."))
    return provenance.with_note(fitted, provenance.arrivals_note(fit, start, origin))


def finish(answers: Mapping[int, Scenario | None], start: dt.date) -> bool:
    """Ask for a name. True once the new plan is in force.

    `answers` has what each step gave, by its number. The last one holds all the others'.
    """
    widgets.heading(tr("5. A name for the plan"))
    now = state.current().scenario
    is_same_plan = now.start == start and not state.matching_preset(now)
    offered = now.name if is_same_plan else provenance.dated_name(now.name, start)
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.text_input(
            tr("Name of the plan"),
            st.session_state.get(_OWN_NAME, offered),
            NAME_LENGTH,
            widgets.key_for("start-name", offered),
            label_visibility="collapsed",
            width=480,
        )
        clicked = st.button(tr("Make the plan"), type="primary")
    st.session_state.pop(_OWN_NAME, None)
    if name != offered:
        st.session_state[_OWN_NAME] = name
    widgets.note(tr("Undo brings the old plan back. To keep a plan, bookmark its address."))
    if not clicked:
        return False
    unsettled = [step for step, answer in answers.items() if answer is None]
    if unsettled or (scenario := answers[max(answers)]) is None:
        widgets.error(
            trn(
                "Step {steps} still has a message or a question. Settle it, then try again.",
                "Steps {steps} still have a message or a question. Settle them, then try again.",
                len(unsettled),
                steps=unsettled,
            )
        )
        return False
    try:
        state.put_in_force(change(scenario, {"name": name.strip() or offered}), loaded=True)
    except InputError as problem:
        widgets.error(problem)
        return False
    draft().clear()
    st.session_state.pop(_OWN_NAME, None)
    return True
