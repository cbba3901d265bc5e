"""Which lever matters, what holds the plan back, and what would it take to reach a target?"""

from collections.abc import Callable

from macsim.language import marktr, retell, tr
from macsim.reports.options import lever_charts
from macsim.reports.paper import experiment_charts
from macsim.scenario.setup import Setup
from macsim.studies.experiments import run_experiments
from macsim.studies.levers import rank_levers
from macsim.ui import browser, state, widgets
from macsim.ui.views import lever_views, limits_view
from macsim.ui.work.results import compute


def levers_ranked(setup: Setup) -> None:
    swings = compute(marktr("Moving each lever down and up…"), rank_levers, setup)
    widgets.lead(lever_charts.tornado_sentence(setup.scenario, swings))
    chart = lever_charts.tornado(setup.scenario, swings)
    if browser.is_narrow():
        widgets.titled_data(
            chart.title, tr("Overcrowding (person-periods)"), chart.name, chart.data
        )
        widgets.table(*lever_charts.tornado_grid(setup.scenario, swings))
    else:
        widgets.chart(chart)
    widgets.note(lever_charts.lever_notes(setup.scenario, *(swing.key for swing in swings)))


def papers_figures(setup: Setup) -> None:
    names = {title: name for name, title in experiment_charts.TITLES.items()}
    name = names[widgets.views(list(names), "experiment")]
    (result,) = compute(marktr("Finding a plan for each setting…"), run_experiments, setup, (name,))
    if result.skipped:
        widgets.lead(tr("This test doesn't apply to this scenario."))
        widgets.say(retell(result.skipped))
        return
    widgets.lead(experiment_charts.experiment_sentence(result))
    widgets.note(experiment_charts.without_drift(setup.scenario))
    widgets.chart(experiment_charts.experiment_chart(result, narrow=browser.is_narrow()))


VIEWS: dict[str, Callable[[Setup], None]] = {
    marktr("Levers ranked"): levers_ranked,
    limits_view.TITLE: limits_view.draw,
    marktr("What would it take?"): lever_views.what_would_it_take,
    marktr("Sweep one input"): lever_views.one_input,
    marktr("The paper's figures"): papers_figures,
}

setup = state.current()
VIEWS[widgets.views(list(VIEWS), limits_view.CHOICE)](setup)
