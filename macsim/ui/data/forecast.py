"""The history and forecast view: choose a window, see the fit, and put it in force."""

import datetime as dt
from functools import partial

import streamlit as st

from macsim.arrivals.fit import Fit
from macsim.arrivals.series import History
from macsim.errors import InputError
from macsim.language import joined, tr, trc
from macsim.reading.history.reader import Reading
from macsim.reading.sites import with_shares
from macsim.reports.past import history as report
from macsim.reports.past import outlook
from macsim.reports.past.backtest import own_record
from macsim.reports.past.provenance import Origin, refitted
from macsim.scenario.names import site_names
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.backtest import real_totals
from macsim.ui import widgets
from macsim.ui.changes import KEEP_THEIR_DATES, attempt, show_outcome
from macsim.ui.data import source
from macsim.ui.data.fitting import DAY_FIRST, fit_options, record_of


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    whole = source.history(scenario)
    row = st.container(horizontal=True, vertical_alignment="bottom")
    dates = row.container(horizontal=True, width="content")
    with row:
        history, origin = source.landing_here(whole)
        kind, fitting = fit_options()
    with dates:
        first, last = _window(history, fitting.most_years)
    show_outcome("forecast")
    window = None
    try:
        window = history.window(first, last)
        fit = fitting.on(window, scenario.weeks_per_period)
        with row.container(horizontal=True, vertical_alignment="center"):
            start = _apply_button(scenario, fit, origin)
        # A forecast begins after its window, even if the plan that uses it begins before.
        drawn_from = max(start, fit.next_day)
        widgets.lead(outlook.headline(scenario, fit, drawn_from))
    except InputError as problem:
        widgets.error(problem)
        _shares(scenario, window)
        return
    if fit.arrivals_from(start) != scenario.arrivals:
        widgets.note(
            tr("This is fitted to the history above. Your plan keeps its own until you use it.")
        )
    record_slot = st.container()
    if start < fit.next_day:
        widgets.warning(
            tr("The plan starts on {start}, so it would use counts not known by then.", start=start)
        )
    grave = report.warnings(fit, start)
    if grave:
        widgets.warning(joined(*grave))
    later = real_totals(history, drawn_from, scenario)
    widgets.chart(outlook.fan_chart(scenario, fit, drawn_from, later))
    with st.expander(tr("The fit in numbers")):
        widgets.say(joined(report.fitted(fit), outlook.in_numbers(scenario, fit, drawn_from)))
        widgets.table(*outlook.levels_table(fit.arrivals_from(start)))
        widgets.note(joined(*(x for x in report.fit_cautions(fit, start) if x not in grave)))
    _shares(scenario, window)
    # The slowest part comes last, so that the rest is on the screen meanwhile.
    with record_slot:
        record = record_of(setup, whole, fitting)
        untested = tr("This series is too short to test the range on past start dates.")
        widgets.say(untested if isinstance(record, InputError) else own_record(record, kind))


def _window(history: Reading, years: int) -> tuple[dt.date, dt.date]:
    recent = history.last_years(years) if history.step.months < 12 else history
    first, last = (
        st.date_input(
            label,
            day,
            history.first_day,
            history.last_day,
            # A kind of forecast that takes more years begins earlier.
            source.widget_key(f"fit-{end}-{day}", history),
            format=DAY_FIRST,
            width=150,
            persist_state="session",
        )
        for end, label, day in (
            ("from", tr("Fit from"), recent.first_day),
            ("to", trc("the end of a fit's window", "to"), recent.last_day),
        )
    )
    return first, last


def _apply_button(scenario: Scenario, fit: Fit, origin: Origin) -> dt.date:
    """Returns the day on which the plan would start."""
    button, start = st.container(width="content"), scenario.start or fit.next_day
    # Drift goes on from the window's last level, which says nothing of an earlier start.
    is_advised = fit.drifts and start < fit.next_day
    if not fit.leads_into(start) and st.checkbox(
        tr("Start the plan on {start}", start=fit.next_day),
        is_advised,
        f"start-after-fit-{fit.next_day}-{is_advised}",
        wrap=True,
    ):
        start = fit.next_day
    done = tr("The plan now uses this forecast, from {start}.", start=start)
    if scenario.start not in (None, start):
        done = joined(
            done,
            tr("The residents are unchanged: enter that date's with Start from today."),
            tr(KEEP_THEIR_DATES) if scenario.events else "",
        )
    edit = partial(refitted, fit=fit, start=start, origin=origin)
    button.button(
        tr("Use this forecast"), type="primary", on_click=attempt, args=("forecast", edit, done)
    )
    return start


def _shares(scenario: Scenario, window: History | None) -> None:
    if not (window and window.shares()):
        return
    widgets.heading(tr("Where people landed"), tr("In the same window."))
    widgets.say(report.shares(window, site_names(scenario)))
    edit = partial(with_shares, shares=window.shares())
    st.button(
        tr("Use these shares"),
        on_click=attempt,
        args=("shares", edit, tr("The plan now uses these shares.")),
    )
    show_outcome("shares")
