"""When do people go without a place, what do we do now, and what did that slider change?"""

import streamlit as st

from macsim.language import marktr, tr
from macsim.reports.kit import markup
from macsim.reports.plan import sentences
from macsim.reports.plan.cards import outcome_cards
from macsim.reports.plan.headline import headline
from macsim.reports.plan.main_chart import axis_tops, main_chart
from macsim.studies.baseline import first_screen
from macsim.ui import browser, shell, state, widgets
from macsim.ui.views import overview
from macsim.ui.work.results import answer

session = state.session()
found = answer(marktr("Finding the plan…"), first_screen, session.setup, session.baseline)
plan, baseline = found.plan, found.baseline
session.axis_tops = axis_tops(plan, baseline, session.axis_tops)
chart = main_chart(plan, baseline, tops=session.axis_tops, narrow=browser.is_narrow())

with st.container(key="first-screen", gap="xxsmall"):
    st.html(markup.headline(headline(plan)))
    left, right = st.columns([7, 3])
    with left:
        widgets.plot(chart)
    with right:
        overview.do_now(found, chart.figure.layout.height)
    st.html(outcome_cards(plan, baseline))
    st.html(
        markup.labelled(
            tr("Average overcrowding (extra migrants)"), sentences.average_extra_migrants(plan)
        )
    )
    overview.baseline_line(plan, baseline)

with st.container():
    shell.cautions(plan.setup, plan)
overview.by_site(plan)
widgets.download_data(chart.name, chart.data)
