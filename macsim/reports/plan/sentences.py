"""Sentences on a run's events, figures and caveats. They may hold users' names."""

from macsim.language import joined, marktr, tr, trn
from macsim.reports.kit import event_words
from macsim.reports.kit.glossary import person_period
from macsim.reports.kit.words import about, horizon, in_series, people, percent, places
from macsim.reports.plan.run_tables import find_future
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.events import episodes

_EVENTS_NAMED = 3

CAVEATS = (
    marktr("The two weights are value judgments, not prices. Other weights give another plan."),
    marktr(
        "The ranges cover chance in arrivals only. A wrong forecast, late building or a change in "
        "departures would fall outside them."
    ),
    marktr(
        "People are counted, not described: the model knows nothing of families, vulnerability, "
        "legal status, staffing or the quality of a place."
    ),
    marktr(
        "The standing rule and the myopic rule are yardsticks, not a record of what any ministry "
        "did."
    ),
)
# Independent periods and the Markov chain, in the record of docs/forecast.md.
STEADY_RECORD = marktr(
    "Steady arrivals make ranges too narrow: on real routes, their 90% range for 57 weeks held "
    "only 19–43% of the time."
)


def steady_record(*scenarios: Scenario) -> str | None:
    """The caution that goes with any range of a steady forecast."""
    return None if all(each.arrivals.carry_over for each in scenarios) else tr(STEADY_RECORD)


def events_in_force(scenario: Scenario) -> str | None:
    if not (total := len(titles := event_words.titles(scenario))):
        return None
    if total > _EVENTS_NAMED:
        rest = total - _EVENTS_NAMED + 1
        titles[-rest:] = [trn("and {count} more", "and {count} more", rest)]
    named = in_series(titles)
    return trn(
        "{count} event in force: {events}.",
        "{count} events in force: {events}.",
        total,
        events=named,
    )


def events_in_full(scenario: Scenario) -> list[str]:
    told = (
        (each[0].name, event_words.in_full(scenario, each)) for each in episodes(scenario.events)
    )
    return [tr("“{name}”: {event}", name=name, event=text) if name else text for name, text in told]


def average_extra_migrants(plan: Run) -> str:
    """The paper's measure. A few severe futures can lift it far above the middle one."""
    extra = plan.estimate("extra_migrants")
    return tr(
        "{mean} person-periods (95% interval {low} to {high})",
        mean=about(extra.mean),
        low=about(max(extra.ci_low, 0)),
        high=about(extra.ci_high),
    )


def reading_the_figures(plan: Run) -> str:
    return joined(
        trn(
            "From {count} simulated future of {weeks}.",
            "From {count} simulated futures of {weeks}.",
            plan.setup.futures,
            weeks=horizon(plan.scenario),
        ),
        tr(
            "A few severe futures can lift the average far above the middle; ± is the average's "
            "95% interval, from simulation error alone."
        ),
        person_period(plan.scenario.weeks_per_period),
    )


def one_future(plan: Run, future: str | int) -> str:
    position, totals = find_future(plan, future), plan.arrivals.sum(axis=1)
    ordered, moved = (plan.outcomes[name][position] for name in ("added_capacity", "transported"))
    said = [
        tr(
            "Future {number} brings {people}; {share} of futures bring fewer.",
            number=str(plan.future_numbers[position]),
            people=people(totals[position]),
            share=percent((totals < totals[position]).mean()),
        ),
        tr(
            "The plan orders {places} and moves {people}.",
            places=places(ordered),
            people=people(moved),
        ),
    ]
    # One future can peak far above the middle line, which takes each date apart.
    worst = plan.outcomes["peak_extra"][position]
    if lower := (plan.outcomes["peak_extra"] < worst).mean():
        said.append(
            tr(
                "At worst {count} are without a place; {share} of futures peak lower.",
                count=worst,
                share=percent(lower),
            )
        )
    elif worst:
        said.append(tr("At worst {count} are without a place.", count=worst))
    return joined(*said)
