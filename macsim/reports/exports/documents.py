"""Self-contained HTML documents: the briefing, and the replication of the paper."""

import datetime as dt

import plotly.graph_objects as go
import plotly.io
from plotly.offline import get_plotlyjs

from macsim.engine.policy import Control
from macsim.reports.kit import markup, words
from macsim.reports.kit.style import Chart
from macsim.reports.options import comparison
from macsim.reports.paper import findings, method_tables
from macsim.reports.paper.experiment_charts import (
    TITLES,
    experiment_chart,
    experiment_sentence,
    without_drift,
)
from macsim.reports.plan import blocks, plan_charts, sentences, spending
from macsim.reports.plan.crowding import plan_against_rule
from macsim.reports.plan.instructions import (
    instructions,
    levels_by_instructions,
    likeliest_level,
    same_at_every_level,
    this_period,
)
from macsim.reports.plan.site_map import has_map, site_map
from macsim.reports.shocks import ranking
from macsim.reports.why import decisions, held_back
from macsim.runs.run import Run, solve
from macsim.scenario.inputs import INPUTS, flatten
from macsim.scenario.pins import Pins
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.studies.experiments import as_in_the_paper
from macsim.studies.replication import Replication
from macsim.studies.stress import stress_test
from macsim.studies.this_period import decide_now
from macsim.studies.why.lifted_limits import lift_limits
from macsim.studies.why.reasons import reasons
from macsim.studies.why.triggers import triggers
from macsim.version import __version__

# The width of A4 between the margins. A fixed size prints just as it looks.
_CHART_PIXELS = 690


def _chart(chart: Chart) -> str:
    figure = go.Figure(chart.figure).update_layout(width=_CHART_PIXELS, font_size=11)
    drawing: str = plotly.io.to_html(
        figure,
        {"displayModeBar": False},
        include_plotlyjs=False,
        full_html=False,
        div_id=chart.name,
    )
    return markup.heading(chart.title, chart.note) + drawing


def _paragraph_if_any(text: str | None) -> str:
    return markup.paragraph(text) if text else ""


def _inputs(scenario: Scenario) -> list[str]:
    unsaid = ("name", "notes", "sites.", "lookup.", "basis.")
    values = [
        [words.input_label(key), words.setting(scenario, key, value)]
        for key, value in flatten(scenario).items()
        if value is not None and not key.startswith(unsaid)
    ]
    columns = [
        key
        for key, declared in INPUTS.items()
        if key.startswith("sites.")
        and key not in ("sites.name", "sites.mainland", "sites.latitude", "sites.longitude")
        and any(getattr(site, key[6:]) != declared.default for site in scenario.sites)
    ]
    sites = [
        [site.name, *(words.setting(scenario, key, getattr(site, key[6:])) for key in columns)]
        for site in scenario.sites
    ]
    return [
        markup.heading("Inputs") + markup.table(["Input", "Value"], values, "words compact"),
        markup.table(["Site", *(INPUTS[key].label for key in columns)], sites, "numbers compact"),
    ]


def _document(kind: str, setup: Setup, sections: list[str], *annex: str) -> bytes:
    """`sections` are HTML, and each is kept on one page where it fits."""
    caveats = markup.heading("Caveats") + markup.bullets(sentences.CAVEATS)
    page = markup.templates().get_template("document.html")
    return page.render(
        kind=kind,
        setup=setup,
        sections=[*sections, caveats, *annex, *_inputs(setup.scenario)],
        plotly=get_plotlyjs(),
        version=__version__,
        today=words.day(dt.date.today()),
    ).encode()


def _decisions(plan: Run, control: Control) -> str:
    scenario, arrivals = plan.scenario, likeliest_level(plan)
    todo = instructions(scenario, decide_now(plan, arrivals, control))
    same = same_at_every_level(levels_by_instructions(plan, control))
    note = f"If {words.count(arrivals, 'person arrives', 'people arrive')}. {same or ''}"
    return markup.heading(f"What to do in {this_period(scenario)}", note) + markup.explained(
        decisions.explained(scenario, todo, reasons(plan, arrivals, control))
    )


def _later_decisions(plan: Run, control: Control) -> list[str]:
    scenario, sections = plan.scenario, []
    if len(grouped := levels_by_instructions(plan, control)) > 1:
        sections.append(
            markup.heading("Today's decision at each level of arrivals")
            + "".join(
                markup.paragraph(f"If {', or '.join(levels)}:") + markup.bullets(orders)
                for orders, levels in grouped.items()
            )
        )
    if found := triggers(plan, likeliest_level(plan), control):
        note = decisions.triggers_note(scenario, found)
        sections.append(
            markup.heading("Triggers for next period's orders", note)
            + markup.table(*decisions.triggers_grid(scenario, found), "words compact")
        )
    return sections


def _events(scenario: Scenario) -> list[str]:
    if not scenario.events:
        return []
    return [markup.heading("Events in force") + markup.bullets(sentences.events_in_full(scenario))]


def _stress_annex(setup: Setup, control: Control) -> str:
    stress = stress_test(setup, control)
    return (
        markup.heading("Annex: the stress test", ranking.how_tested(setup.scenario))
        + markup.paragraph(ranking.weakest_point(stress))
        + markup.table(*ranking.stress_grid(stress), "numbers compact")
        + "".join(markup.paragraph(reason, "note") for reason in ranking.not_applied(stress))
    )


def briefing(setup: Setup, pins: Pins, control: Control) -> bytes:
    scenario = setup.scenario
    plan = solve(setup, "adp", control.part(0, 0.2))
    rule = solve(setup, "threshold", control.part(0.2, 0.3))
    record = sentences.steady_record(scenario)
    lifts = lift_limits(plan, control.part(0.3, 0.3))
    findings_ = [held_back.main_limit(plan, lifts), sentences.money(plan, rule)]
    findings_.append(spending.looking_beyond(plan, control.part(0.3, 0.3)))
    sections = [
        markup.paragraph(sentences.headline(plan), "lead")
        + _paragraph_if_any(record)
        + markup.paragraph(sentences.against_rule(plan, rule))
        + markup.paragraph(sentences.standing_rule(rule.solution.diagnostics), "note"),
        *_events(scenario),
        _chart(plan_against_rule(plan, rule)),
        blocks.outcome_cards(plan, rule)
        + markup.paragraph(sentences.reading_the_figures(plan), "note")
        + markup.bullets([*sentences.cautions(setup), *filter(None, findings_)]),
        _decisions(plan, control.part(0.3, 0.35)),
        *_later_decisions(plan, control.part(0.35, 0.35)),
        _chart(plan_charts.residents_and_places(plan)),
    ]
    if len(runs := comparison.solve_pins(setup, pins, control.part(0.35, 0.5))) > 1:
        sections += [
            markup.heading("The options compared", comparison.HOW_TO_READ)
            + markup.paragraph(f"{comparison.verdict(runs)} {comparison.caution(runs) or ''}")
            + markup.table(*comparison.outcome_grid(runs))
            + markup.table(*comparison.differing_inputs(runs)),
            _chart(comparison.overlay(runs, bands=comparison.few_enough_for_bands(runs)))
            + _paragraph_if_any(None if record else sentences.steady_record(*pins.values())),
        ]
    sections.append(_chart(plan_charts.action_frequency(plan)))
    if has_map(scenario):
        sections.append(_chart(site_map(plan, 1)))
    return _document("Briefing", setup, sections, _stress_annex(setup, control.part(0.5, 1)))


def replication_page(setup: Setup, replication: Replication) -> bytes:
    found, runs = findings.findings(replication), replication.methods.runs
    sections = [
        markup.paragraph(findings.findings_sentence(found), "lead")
        + markup.paragraph(findings.PREFACE)
        + _paragraph_if_any(without_drift(setup.scenario))
        + markup.table(*findings.findings_grid(found), "words"),
        markup.heading(
            "The methods", method_tables.LOOK_BEYOND if setup.scenario.look_beyond else ""
        )
        + markup.table(*method_tables.methods_grid(runs)),
    ]
    if "lookup" in runs:
        training = [method_tables.training_sentence(runs["lookup"])]
        training += [method_tables.fit_sentence(runs["basis"])] if "basis" in runs else []
        sections.append(
            _chart(method_tables.convergence(runs["lookup"], runs["myopic"]))
            + markup.paragraph(" ".join(training))
        )
    for name, experiment in replication.experiments.items():
        sections.append(
            markup.heading(TITLES[name], f"Not run. {experiment.skipped}")
            if experiment.skipped
            else _chart(experiment_chart(experiment))
            + markup.paragraph(experiment_sentence(experiment))
        )
    sections.append(
        markup.heading("The plan in a typical future", "The paper's Table 3: α1 = 2 and α2 = 3.")
        + blocks.policy_grid(replication.table_run, "typical")
    )
    kind = "Replication of Gökalp, Cakir and Kougkoulos (2021)"
    return _document(kind, as_in_the_paper(setup), sections)
