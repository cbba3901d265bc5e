"""A plan's blocks of HTML, for the pages and the briefing alike."""

from macsim.language import tr, trc
from macsim.reports.kit import cases, event_words, words
from macsim.reports.kit.markup import Grid, piece
from macsim.reports.plan.run_tables import policy_table
from macsim.runs.money import SPENDING
from macsim.runs.run import Run
from macsim.scenario.names import site_names
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.events import episodes


def figures_grid(plan: Run, rule: Run) -> Grid:
    """Without each future's own peak, which would be taken for the peak of the chart's lines."""
    rows = []
    for key, named in (words.MEASURES | words.RENTED | words.EUROS).items():
        if key in plan.outcomes and key not in (SPENDING, "peak_extra", "peak_rented"):
            own = plan.estimate(key)
            averages = (cases.average_cell(run.outcomes, key) for run in (plan, rule))
            figures = map(words.about, (own.median, own.p90))
            rows.append([f"{tr(named.label)}\n{tr(named.unit)}", *figures, *averages])
    header = [
        trc("a measure of a plan", "Figure"),
        *cases.names(),
        tr("Average\nthe paper's measure, ± 95% interval"),
        tr("Standing rule\naverage, ± 95% interval"),
    ]
    return Grid(header, rows)


def _events_in(scenario: Scenario, period: int) -> tuple[list[str], bool]:
    """Those that begin in a period, and whether one that will end is under way."""
    beginning = [
        f"{event_words.title(scenario, episode)}: {event_words.timing(scenario, episode[0])}"
        for episode in episodes(scenario.events)
        if episode[0].period == period
    ]
    return beginning, any(
        each.periods and each.period <= period < each.end for each in scenario.events
    )


def policy_grid(run: Run, future: str | int) -> str:
    """The rows of `policy_table`, with one cell for each site."""
    scenario = run.scenario
    rows = [
        (words.period_name(scenario, row["period"]), row, *_events_in(scenario, row["period"]))
        for row in policy_table(run, future).to_dict("records")
    ]
    return piece("policy", site_names(scenario), rows, scenario.has_emergency_places)
