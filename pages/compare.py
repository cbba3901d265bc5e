"""How do these options differ?"""

from macsim.language import marktr, tr
from macsim.reports.options import comparison
from macsim.reports.plan import sentences
from macsim.studies.pinned import solve_pins
from macsim.ui import browser, state, widgets
from macsim.ui.views import pin_board
from macsim.ui.work.results import EndOfPageError, answer

session = state.session()
pin_board.draw()
runs = answer(marktr("Finding each plan…"), solve_pins, session.setup, (*session.pins.items(),))

if len(runs) < 2:
    if session.pins:
        widgets.lead(tr("Now move a slider, and the new plan appears beside the pinned one."))
    else:
        widgets.lead(tr("Pin this scenario, then move a slider to compare."))
    pin_board.offer_without_events()
    raise EndOfPageError

widgets.lead(comparison.verdict(runs))
if caution := comparison.caution(runs):
    widgets.warning(caution)
widgets.titled_data(
    tr("Outcomes"), tr(comparison.HOW_TO_READ), "comparison", comparison.comparison_table(runs)
)
widgets.table(*comparison.outcome_grid(runs))
widgets.chart(comparison.overlay(runs, narrow=browser.is_narrow()))
# For a steady scenario, the page's header has said it.
if session.setup.scenario.arrivals.carry_over:
    widgets.note(sentences.steady_record(*session.pins.values()))

inputs = comparison.differing_inputs(runs)
widgets.heading(tr("Inputs that differ"), "" if inputs.rows else tr("None that affect the plan."))
if inputs.rows:
    widgets.table(*inputs)
