"""How many people go without a place under this plan, and how sure is that?"""

from functools import partial

import streamlit as st

from macsim.reports.kit import markup, words
from macsim.reports.plan import blocks, plan_charts, sentences
from macsim.reports.plan.site_map import has_map, site_map
from macsim.runs.run import Run
from macsim.ui import state, widgets
from macsim.ui.computing import plan_and_myopic


@st.fragment
def map_over_time(plan: Run) -> None:
    scenario, slot = plan.scenario, st.container()
    periods = range(1, scenario.periods)
    name = partial(words.period_name, scenario)
    period = st.select_slider("Period on the map", periods, 1, name) if len(periods) > 1 else 1
    with slot:
        widgets.chart(site_map(plan, period))


plan, myopic = plan_and_myopic(state.current())

widgets.lead(sentences.headline(plan))
widgets.say(sentences.against_myopic(plan, myopic))
st.html(blocks.outcome_cards(plan, myopic))
widgets.note(sentences.reading_the_figures(plan))
widgets.chart(plan_charts.plan_against_myopic(plan, myopic))
if findings := sentences.limit_and_money(plan, myopic):
    st.html(markup.bullets(findings))
widgets.chart(plan_charts.residents_and_places(plan))
if has_map(plan.scenario):
    map_over_time(plan)
