"""The Backtest view: one start date in full, or the forecast's record over many."""

import streamlit as st

from macsim.errors import InputError
from macsim.language import marktr, tr, trc
from macsim.paths import DATA
from macsim.reading.residents import read_residents
from macsim.reports.past import backtest as report
from macsim.reports.past.history import warnings
from macsim.reports.past.outlook import fan_chart
from macsim.scenario.setup import Setup
from macsim.studies.backtest import Backtest, backtest, default_start, earliest_start
from macsim.ui import widgets
from macsim.ui.data import source
from macsim.ui.data.fitting import DAY_FIRST, fit_options, kept, record_of
from macsim.ui.number_boxes import optional_number_box

_VIEWS = (marktr("One start date"), marktr("Many start dates"))
_REPORTED = DATA / "reported-residents.csv"


def draw(setup: Setup) -> None:
    scenario = setup.scenario
    history = source.history(scenario)
    if not earliest_start(scenario, history):
        widgets.say(
            tr("These counts are too few to fit a forecast on some and test it on the rest.")
        )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        one_date = widgets.views(_VIEWS, "backtest-view") == _VIEWS[0]
        start = st.date_input(
            trc("the first day of a backtest", "Start"),
            default_start(scenario, history),
            history.first_day,
            history.last_day,
            source.widget_key(f"start-{scenario.start}", history),
            format=DAY_FIRST,
            disabled=not one_date,
            width=150,
            persist_state="session",
        )
        years_slot = st.container(width="content")
        kind, fitting = fit_options()
        with years_slot:
            years = optional_number_box(
                tr("Years to fit on"),
                1,
                30,
                None,
                key="fit-years",
                placeholder=tr("Up to {years}", years=fitting.most_years),
                width=150,
                persist_state="session",
            )
    fitting = fitting._replace(years=years)
    if one_date:
        inputs = (scenario, history, start, fitting, setup.seed)
        _one_date(setup, kept(marktr("Replaying the real arrivals…"), backtest, *inputs))
        return
    record = record_of(setup, history, fitting)
    if isinstance(record, InputError):
        widgets.error(record)
        return
    widgets.lead(report.coverage_sentence(record))
    widgets.note(tr(report.WITHOUT_EVENTS) if scenario.events else None)
    widgets.chart(report.coverage_chart(record, kind))
    widgets.table(*report.coverage_table(record))


def _one_date(setup: Setup, result: Backtest) -> None:
    widgets.lead(report.headline(result))
    widgets.say(report.forecast_verdict(result))
    for caution in [*warnings(result.fit, result.start), *report.cautions(result, setup.scenario)]:
        widgets.warning(caution)
    widgets.chart(report.crowding_chart(result))
    widgets.table(*report.outcomes(result))
    widgets.note(
        tr("Lower scores are better. No plan could beat the bound, even knowing the arrivals.")
    )
    real = result.plan.arrivals[0]
    widgets.chart(fan_chart(setup.scenario, result.fit, result.start, real, setup.seed))
    reports = read_residents(_REPORTED.read_bytes(), _REPORTED.name)
    header, rows = report.against_reported(result, reports)
    if source.is_greek() and result.start == setup.scenario.start and len(rows) == len(reports):
        widgets.heading(tr("Residents, simulated and reported"), tr("Reports are from the press."))
        widgets.table(header, rows)
