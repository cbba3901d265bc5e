"""What do we do now, and what does the plan do period by period?"""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from macsim.language import marktr, tr, trn
from macsim.reports.exports.files import csv_bytes, json_bytes, too_long_for_excel
from macsim.reports.plan import blocks, plan_charts, run_tables, sentences
from macsim.runs.queue import Priority
from macsim.runs.run import Run
from macsim.studies.this_period import beginning_with, first_period
from macsim.ui import browser, state, widgets
from macsim.ui.number_boxes import number_box
from macsim.ui.views import decide_now
from macsim.ui.work.results import compute, plan_of

KINDS = {marktr("Typical"): "typical", marktr("Mild"): "mild", marktr("Severe"): "severe"}
NUMBERED = marktr("By number")


def pick_future(plan: Run, begun: Run, arrivals: int) -> tuple[Run, int]:
    """The typical future begins with the arrivals chosen above, so its first row is that plan."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if (view := widgets.views([*KINDS, NUMBERED], "future-kind")) == NUMBERED:
            most = plan.setup.futures
            return plan, number_box(
                tr("Future"),
                1,
                most,
                1,
                key=f"future-of-{most}",
                label_visibility="collapsed",
                width=150,
            )
    run = begun if KINDS[view] == "typical" else plan
    return run, int(run.future_numbers[run_tables.find_future(run, KINDS[view], arrivals)])


def as_csv(table: Callable[[Run, int], pd.DataFrame], run: Run, future: int) -> bytes:
    return csv_bytes(table(run, future))


def period_by_period(run: Run, future: int, arrivals: int) -> None:
    widgets.say(sentences.one_future(run, future))
    if (own := int(run.arrivals[future - 1, 0])) != arrivals:
        widgets.say(
            trn(
                "It begins with {count} arrival, not the {chosen} chosen above.",
                "It begins with {count} arrivals, not the {chosen} chosen above.",
                own,
                chosen=arrivals,
            )
        )
    st.html(blocks.policy_grid(run, future))
    with st.container(horizontal=True):
        for label, name, table in (
            (tr("This table (CSV)"), "policy.csv", run_tables.policy_table),
            (
                tr("By site, with dates and euros (CSV)"),
                "policy_by_site.csv",
                run_tables.site_table,
            ),
        ):
            widgets.download(label, name, partial(as_csv, table, run, future))


@st.fragment
def how_often(plan: Run) -> None:
    fold = st.expander(
        tr("How often each site orders or moves"), key="fold-often", on_change="rerun"
    )
    if fold.open:
        with fold:
            chart = plan_charts.action_frequency(plan, narrow=browser.is_narrow())
            widgets.plot(chart)
            widgets.small_print(chart)


def every_future(plan: Run) -> None:
    if caution := too_long_for_excel(tr("The ledger"), plan.ledger.cost.size):
        widgets.warning(caution)
    with st.container(horizontal=True):
        for label, name, build in (
            (tr("Ledger (CSV)"), "ledger.csv", lambda: csv_bytes(run_tables.ledger_table(plan))),
            (tr("Summary (CSV)"), "summary.csv", lambda: csv_bytes(run_tables.summary_table(plan))),
            (tr("Summary (JSON)"), "summary.json", lambda: json_bytes(run_tables.summary(plan))),
        ):
            widgets.download(label, name, build)


plan = plan_of(state.current())
arrivals = decide_now.ask_arrivals(plan)
begun = compute(marktr("Deciding…"), beginning_with, plan, arrivals, priority=Priority.ANSWER)
fill_in_reasons = decide_now.draw(plan, arrivals, first_period(begun, arrivals))

widgets.heading(tr("The plan, period by period"))
period_by_period(*pick_future(plan, begun, arrivals), arrivals)
how_often(plan)
widgets.heading(tr("Every future"))
every_future(plan)

fill_in_reasons()
