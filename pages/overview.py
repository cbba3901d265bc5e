"""How many people go without a place under this plan, and how sure is that?"""

from functools import partial

import streamlit as st

from macsim.reports.kit import words
from macsim.reports.plan import blocks, plan_charts, sentences
from macsim.reports.plan.crowding import plan_against_rule
from macsim.reports.plan.site_map import has_map, site_map
from macsim.runs.run import Run
from macsim.ui import state, widgets
from macsim.ui.computing import plan_and_rule
from macsim.ui.views import why


@st.fragment
def map_over_time(plan: Run) -> None:
    scenario, slot = plan.scenario, st.container()
    periods = range(1, scenario.periods)
    name = partial(words.period_name, scenario)
    period = st.select_slider("Period on the map", periods, 1, name) if len(periods) > 1 else 1
    with slot:
        widgets.chart(site_map(plan, period))


plan, rule = plan_and_rule(state.current())

widgets.lead(sentences.headline(plan))
with st.container(gap="xxsmall"):
    widgets.say(sentences.against_rule(plan, rule))
    widgets.note(sentences.standing_rule(rule.solution.diagnostics))
widgets.chart(plan_against_rule(plan, rule))
st.html(blocks.outcome_cards(plan, rule))
widgets.note(sentences.reading_the_figures(plan))
widgets.say(sentences.money(plan, rule))
limits_slot = st.empty()
widgets.chart(plan_charts.residents_and_places(plan))
if has_map(plan.scenario):
    map_over_time(plan)
with limits_slot.container():
    why.spending_moved(plan)
    why.limits(plan)
