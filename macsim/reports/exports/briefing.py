"""The briefing: one sheet that stands alone, and if wanted an annex with the evidence."""

from collections.abc import Sequence

from macsim.language import formats, joined, tr, trc
from macsim.reports.exports.documents import caveats, chart, document, inputs, paragraph_if_any
from macsim.reports.exports.sheet import sheet
from macsim.reports.kit import glossary, markup
from macsim.reports.kit.words import in_series
from macsim.reports.money import budget, prices
from macsim.reports.options import comparison
from macsim.reports.plan import blocks, rival, sentences, spending
from macsim.reports.plan.cautions import cautions
from macsim.reports.plan.instructions import instructions, level_label
from macsim.reports.shocks import ranking
from macsim.reports.why import binding_limits, decisions
from macsim.runs.run import Run
from macsim.scenario.names import scenario_name, scenario_notes, site_name
from macsim.scenario.schema import Scenario
from macsim.studies.baseline import FirstScreen
from macsim.studies.evidence import Annex, Sheet
from macsim.studies.pinned import Runs
from macsim.studies.this_period import Flows, opening_levels


def _amounts(scenario: Scenario, flows: Sequence[Flows], field: str) -> str:
    amounts = zip(scenario.sites, (getattr(each, field) for each in flows), strict=True)
    said = (f"{site_name(site)} {formats.number(amount)}" for site, amount in amounts if amount)
    return in_series(said) or trc("places to order, or people to move", "none")


def _decisions(screen: FirstScreen, annex: Annex) -> str:
    scenario = screen.plan.scenario
    todo = decisions.explained(scenario, instructions(scenario, screen.decision), annex.reasons)
    return markup.heading(
        tr("Today's decisions, and why"), decisions.how_found(scenario)
    ) + markup.explained(todo + decisions.left_waiting(scenario, annex.reasons))


def _levels(plan: Run, annex: Annex) -> str:
    grouped: dict[tuple[str, ...], list[str]] = {}
    for total, chance in opening_levels(plan).items():
        flows = annex.by_level[total]
        cells = (_amounts(plan.scenario, flows, x) for x in ("ordered", "transferred"))
        grouped.setdefault(tuple(cells), []).append(level_label(total, chance))
    if len(grouped) == 1:
        return ""
    rows = [[formats.alternatives(levels), *cells] for cells, levels in grouped.items()]
    return markup.heading(tr("Today's decision at each level of arrivals")) + markup.table(
        [trc("heads a column of conditions", "If"), tr("Places to order"), tr("People to move")],
        rows,
        "words",
    )


def _limits(plan: Run, annex: Annex) -> str:
    if not annex.lifts:
        return ""
    return (
        markup.heading(tr("What holds the plan back"), tr(binding_limits.HOW_FOUND))
        + markup.paragraph(binding_limits.bottleneck(plan, annex.lifts))
        + markup.explained(
            [(x.action, x.effect) for x in binding_limits.findings(plan, annex.lifts)]
        )
        + markup.table(*binding_limits.limits_grid(plan, annex.lifts))
    )


def _stress(plan: Run, annex: Annex) -> str:
    scenario, stress = annex.stressed.scenario, annex.stress
    aside = tr("The ready-made shocks that the first page supposes are set aside here.")
    return (
        markup.heading(tr("The stress test"), ranking.how_tested(scenario))
        + paragraph_if_any(aside if annex.stressed != plan.setup else None)
        + markup.paragraph(ranking.weakest_point(stress))
        + markup.table(*ranking.stress_grid(scenario, stress))
        + "".join(markup.paragraph(reason, "note") for reason in ranking.not_applied(stress))
    )


def _figures(plan: Run, annex: Annex) -> str:
    rule, nearsighted = annex.rule, annex.nearsighted
    return (
        markup.heading(tr("The figures"), sentences.reading_the_figures(plan))
        + markup.table(*blocks.figures_grid(plan, rule))
        + markup.paragraph(rival.against_rule(plan, rule))
        + markup.paragraph(rival.standing_rule(rule.solution.diagnostics))
        + paragraph_if_any(spending.looking_beyond(plan, nearsighted) if nearsighted else None)
    )


def _budget(plan: Run) -> str:
    if not plan.euros:
        return ""
    scenario = plan.scenario
    renting = prices.favours_renting(scenario) if scenario.has_emergency_places else None
    said = budget.left_out(plan), prices.assumptions(scenario), prices.implied_night(scenario)
    return (
        markup.heading(tr("The budget"), tr(budget.HOW_SPLIT))
        + markup.table(*budget.budget_grid(plan))
        + markup.paragraph(joined(*said, renting))
    )


def _comparison(scenario: Scenario, runs: Runs) -> list[str]:
    if not runs:
        return []
    record = sentences.steady_record(*(run.scenario for run in runs.values()))
    return [
        markup.heading(tr("The options compared"), tr(comparison.HOW_TO_READ))
        + markup.paragraph(joined(comparison.verdict(runs), comparison.caution(runs)))
        + markup.table(*comparison.outcome_grid(runs))
        + markup.table(*comparison.differing_inputs(runs)),
        chart(comparison.overlay(runs), 240)
        + paragraph_if_any(None if sentences.steady_record(scenario) else record),
    ]


def _events(scenario: Scenario) -> str:
    if not scenario.events:
        return ""
    return markup.heading(tr("Events in force")) + markup.bullets(
        sentences.events_in_full(scenario)
    )


def _glossary() -> str:
    terms = (markup.labelled(word, meaning) for word, meaning in glossary.terms())
    return markup.heading(tr("Glossary")) + f'<div class="columns">{"".join(terms)}</div>'


def _annex(found: Sheet, annex: Annex) -> list[str]:
    plan, scenario = found.screen.plan, found.screen.plan.scenario
    return [
        _decisions(found.screen, annex),
        *(section(plan, annex) for section in (_levels, _limits, _stress, _figures)),
        _budget(plan),
        *_comparison(scenario, found.options),
        _events(scenario),
        caveats(*cautions(plan.setup, plan)),
        _glossary(),
        markup.heading(scenario_name(scenario)) + paragraph_if_any(scenario_notes(scenario)),
        *inputs(scenario),
    ]


def briefing(found: Sheet, annex: Annex | None = None) -> bytes:
    sections = _annex(found, annex) if annex else []
    return document(tr("Briefing"), found.screen.plan.setup, sections, sheet(found))
