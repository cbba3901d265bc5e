"""What do we do now, and what does the plan do period by period?"""

import streamlit as st

from macsim.reports import markup, plan_charts, sentences, tables
from macsim.reports.files import csv_bytes, json_bytes
from macsim.ui import decide_now, state, widgets
from macsim.ui.plan import plan_of

NUMBERED = "By number"

plan = plan_of(state.current())
decide_now.draw(plan)

widgets.heading(
    "The plan, period by period",
    "The plan reacts to arrivals, so each future has its own table. Build is places ordered; "
    "Move is people sent to the mainland.",
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    kind = widgets.views([*map(str.capitalize, tables.FUTURE_KINDS), NUMBERED], "future-kind")
    future: str | int = kind.lower()
    if kind == NUMBERED:
        future = st.number_input(
            "Future", 1, plan.setup.futures, label_visibility="collapsed", width=150
        )
    widgets.download(
        "This table (CSV)", "policy.csv", lambda: csv_bytes(tables.policy_table(plan, future))
    )
widgets.say(sentences.one_future(plan, future))
st.html(markup.policy_grid(plan, future))

widgets.chart(plan_charts.action_frequency(plan))

widgets.heading("All the figures", "The ledger has a row for every future, period and site.")
with st.container(horizontal=True):
    widgets.download("Ledger (CSV)", "ledger.csv", lambda: csv_bytes(tables.ledger_table(plan)))
    widgets.download("Summary (CSV)", "summary.csv", lambda: csv_bytes(tables.summary_table(plan)))
    widgets.download("Summary (JSON)", "summary.json", lambda: json_bytes(tables.summary(plan)))
