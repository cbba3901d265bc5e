"""The fold that works out the average stay from an earlier head count and the arrivals since."""

import datetime as dt
from collections.abc import Callable
from functools import partial

import streamlit as st

from macsim.errors import InputError
from macsim.language import joined, marktr, tr
from macsim.reports.kit.words import rounded
from macsim.reports.past import own_system
from macsim.scenario.schema import Scenario
from macsim.studies.length_of_stay import Counts, stay_from
from macsim.ui import widgets
from macsim.ui.data.fitting import DAY_FIRST
from macsim.ui.typed_boxes import follow_language, read_people

_COUNTS = {
    "stay-before": marktr("Residents then, at all sites"),
    "stay-arrived": marktr("Arrivals at these sites since"),
}


def draw(scenario: Scenario | None, start: dt.date, use: Callable[[float], None]) -> None:
    """`scenario` has the residents at the start, or is None while those have a fault."""
    with st.expander(tr("Work out the stay from an earlier head count")):
        with st.container(horizontal=True):
            day = st.date_input(
                tr("Day of the earlier count"),
                None,
                "1900-01-01",
                "2200-12-31",
                "stay-day",
                format=DAY_FIRST,
                width=200,
                persist_state="session",
            )
            for key in _COUNTS:
                follow_language(key, partial(read_people, ""))
            texts = {
                tr(label): st.text_input(
                    tr(label), key=key, autocomplete="off", width=220, persist_state="session"
                )
                for key, label in _COUNTS.items()
            }
        try:
            before, arrived = (read_people(label, text) for label, text in texts.items())
        except InputError as problem:
            widgets.error(problem)
            return
        if day is None or before is None or arrived is None:
            return
        if scenario is None:
            widgets.warning(tr("This needs today's residents, so settle step 2 first."))
            return
        now = sum(site.population for site in scenario.sites)
        counts = Counts((start - day).days, before, arrived, now)
        try:
            months = rounded(stay_from(counts, scenario.weeks_per_period))
        except InputError as problem:
            widgets.error(problem)
            return
        widgets.say(own_system.stay_found(counts, months))
        if doubts := own_system.stay_doubts(counts):
            widgets.warning(joined(*doubts))
        st.button(tr("Use this stay"), on_click=use, args=(months,))
