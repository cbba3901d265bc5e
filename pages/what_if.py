"""What happens if arrivals double, a centre burns or the boats stop?"""

from collections.abc import Sequence

import streamlit as st

from macsim.language import joined, marktr, tr
from macsim.reports.kit import markup
from macsim.reports.kit.event_words import when
from macsim.reports.plan.cards import outcome_cards
from macsim.reports.shocks import impact, ranking
from macsim.scenario.setup import Setup
from macsim.studies import what_if
from macsim.studies.baseline import Pair
from macsim.studies.stress import stress_test, without_shocks
from macsim.ui import browser, state, widgets
from macsim.ui.views import event_board
from macsim.ui.work.results import answer, compute


def against_the_grey_line(pair: Pair, base_name: str, details: Sequence[str]) -> None:
    chart = impact.gap_chart(pair, base_name, narrow=browser.is_narrow())
    with st.container(key="first-screen", gap="xxsmall"):
        st.html(markup.headline(impact.headline(pair, base_name)))
        widgets.plot(chart)
        st.html(outcome_cards(*pair))
    st.html(markup.bullets(details))
    widgets.download_data(chart.name, chart.data)


def try_a_shock(setup: Setup) -> None:
    event_board.draw(setup.scenario)
    if not setup.scenario.events:
        widgets.lead(tr("Pick a shock, and see what it does to the plan."))
        return
    pair = answer(marktr("Planning through the events…"), what_if.impact, setup)
    against_the_grey_line(pair, impact.WITHOUT_EVENTS, impact.details(pair))


def worth_of_a_warning(setup: Setup) -> None:
    event_board.draw(setup.scenario)
    if not setup.scenario.events:
        widgets.lead(tr("Pick a shock, and see what knowing of it today would be worth."))
        return
    if all(event.period == 1 for event in setup.scenario.events):
        widgets.lead(tr("No warning is possible: these events begin at once."))
        widgets.say(tr("Edit one to begin on or after {date}.", date=when(setup.scenario, 2)))
        return
    found = answer(marktr("Planning with a warning and without…"), what_if.warning, setup)
    warned = tr(
        "Warned {weeks} ahead, if {number} arrive this period",
        weeks=impact.notice(found),
        number=found.arrivals,
    )
    st.html(markup.labelled(warned, joined(*impact.done_differently(found))))
    against_the_grey_line(found.pair, impact.UNWARNED, ())


def all_four_shocks(tried: Setup) -> None:
    setup = without_shocks(tried)
    stress = compute(marktr("Planning through each shock…"), stress_test, setup)
    widgets.lead(ranking.weakest_point(stress))
    aside = (
        tr("The ready-made shocks that you tried are set aside here.") if setup != tried else None
    )
    widgets.note(joined(ranking.how_tested(setup.scenario), aside))
    if stress.ranked:
        # A phone has no room for the chart's labels, and the table has its figures.
        draw = widgets.small_print if browser.is_narrow() else widgets.chart
        draw(ranking.stress_chart(stress))
        widgets.table(*ranking.stress_grid(setup.scenario, stress))
    for reason in ranking.not_applied(stress):
        widgets.note(reason)


VIEWS = {
    marktr("Try a shock"): try_a_shock,
    marktr("What would a warning be worth?"): worth_of_a_warning,
    marktr("Stress test"): all_four_shocks,
}

setup = state.current()
VIEWS[widgets.views(list(VIEWS), "what-if-view")](setup)
