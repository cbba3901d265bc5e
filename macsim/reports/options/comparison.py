"""Scenarios side by side: what differs in their inputs, and in their outcomes."""

from collections.abc import Iterator, Sequence

import pandas as pd

from macsim.language import joined, marktr, tr, trc, trn
from macsim.reports.kit import cases, event_words, input_words, style, words
from macsim.reports.kit.differences import difference
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.shifts import shift
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import in_series
from macsim.reports.options import pin_names
from macsim.reports.plan.crowding import Curve, crowding_over_time
from macsim.runs.estimates import Outcomes, estimate, in_released_order
from macsim.runs.money import SPENDING
from macsim.scenario.inputs import flatten
from macsim.scenario.names import site_names
from macsim.scenario.schema import Event, Scenario, Site
from macsim.scenario.schema.events import episodes
from macsim.studies.pinned import Runs
from macsim.studies.sweeps import with_none_rented

# Not the score: under different weights, it isn't the same thing.
COMPARED = ("extra_migrants", "peak_extra", "added_capacity", "transported")
HOW_TO_READ = marktr("Under each figure is its change from the first column.")
_DESCRIPTIVE = ("name", "notes", "latitude", "longitude")
# In the order of `cases.STATISTICS`.
_IN_CASE = (marktr("{unit}, middle future"), marktr("{unit}, 1 in 10"))


def _site_in_brief(site: Site | None) -> str:
    if site is None:
        return tr("no such site")
    return trn(
        "{people} in {count} place",
        "{people} in {count} places",
        site.capacity,
        people=site.population,
    )


def _timing(scenario: Scenario, event: Event) -> str:
    timing = event_words.timing(scenario, event)
    if event.foreseen:
        return tr("{timing}, known in advance", timing=timing)
    return tr("{timing}, not known in advance", timing=timing)


def _episodes_in_brief(scenario: Scenario, own: Sequence[Sequence[Event]]) -> str:
    if not own:
        return trc("events", "none")
    timings = (_timing(scenario, first) for first, *_ in own)
    effects = (event_words.what_happens(scenario, each) for each in own)
    return f"{in_series(effects)}\n{in_series(timings)}"


def _differing_events(scenarios: Sequence[Scenario]) -> list[list[str]]:
    rows = []
    for title in dict.fromkeys(title for each in scenarios for title in event_words.titles(each)):
        found = [
            tuple(
                episode
                for episode in episodes(each.events)
                if event_words.title(each, episode) == title
            )
            for each in scenarios
        ]
        cells = list(map(_episodes_in_brief, scenarios, found))
        if len(set(zip(found, cells, strict=True))) > 1:
            rows.append([tr("Event: {title}", title=title), *cells])
    if not rows and len({each.events for each in scenarios}) > 1:
        # Of events that overlap, the one listed last wins.
        rows.append(
            [tr("Order of events"), *(in_series(event_words.titles(each)) for each in scenarios)]
        )
    return rows


def differing_inputs(runs: Runs) -> Grid:
    scenarios = [run.scenario for run in runs.values()]
    values = [flatten(scenario) for scenario in scenarios]
    rows = [
        [
            input_words.input_label(scenarios[0], key),
            *(
                input_words.setting(one, key, each[key])
                for one, each in zip(scenarios, values, strict=True)
            ),
        ]
        for key in values[0]
        if all(key in each for each in values)
        and len({each[key] for each in values}) > 1
        and key.rpartition(".")[2] not in _DESCRIPTIVE
        and not key.startswith(("lookup.", "basis."))
    ]
    networks = [{site.name: site for site in scenario.sites} for scenario in scenarios]
    sites = {name: shown for each in scenarios for name, shown in site_names(each).items()}
    for name, shown in sites.items():
        if not all(name in network for network in networks):
            rows.append([shown, *(_site_in_brief(network.get(name)) for network in networks)])
    return Grid([tr("Input"), *pin_names.shown(runs).values()], rows + _differing_events(scenarios))


def _compared(runs: Runs) -> Iterator[tuple[str, words.Measure, list[Outcomes]]]:
    outcomes = [run.outcomes for run in runs.values()]
    yield from ((measure, words.MEASURES[measure], outcomes) for measure in COMPARED)
    if any("rented" in each for each in outcomes):
        outcomes = list(map(with_none_rented, outcomes))
        yield "rented", words.RENTED["rented"], outcomes
    for part, named in words.EUROS.items():
        if all(part in each for each in outcomes):
            yield part, named, outcomes


def outcome_grid(runs: Runs) -> Grid:
    """Without each future's own peak, which would be taken for the peak of the chart's lines."""
    rows = []
    for measure, named, outcomes in _compared(runs):
        # Spending's parts follow, and a total could seem to break a spending limit.
        if measure in ("peak_extra", SPENDING):
            continue
        for case, statistic in zip(_IN_CASE, cases.STATISTICS.values(), strict=True):
            moves = [shift(own[measure], outcomes[0][measure], statistic) for own in outcomes]
            in_euros = measure in words.EUROS
            cells = [cases.cell(x, is_base=not at, in_euros=in_euros) for at, x in enumerate(moves)]
            rows.append([f"{tr(named.label)}\n{tr(case, unit=tr(named.unit))}", *cells])
            if measure != "extra_migrants":
                break
    averages = [cases.average_cell(run.outcomes) for run in runs.values()]
    header = [tr("Outcome"), *pin_names.shown(runs).values()]
    return Grid(header, [*rows, [tr(cases.PAPERS_MEASURE), *averages]])


def comparison_table(runs: Runs) -> pd.DataFrame:
    table = pd.DataFrame(
        {"scenario": name, "measure": measure, "unit": named.unit}
        | estimate(own[measure])._asdict()
        | difference(own, outcomes[0], measure).change.flat("difference")
        for measure, named, outcomes in _compared(runs)
        for name, own in zip(runs, outcomes, strict=True)
    )
    return in_released_order(table)


def verdict(runs: Runs) -> str:
    (first, base), *others = zip(pin_names.shown(runs).values(), runs.values(), strict=True)
    name, best = min(others, key=lambda pair: cases.levels(pair[1].outcomes))
    if len(others) == 1:
        said = tr("“{name}” is set against “{first}”.", name=name, first=first)
    elif cases.levels(best.outcomes) < cases.levels(base.outcomes):
        said = tr(
            "Against “{first}”, “{name}” does best in the middle future.", name=name, first=first
        )
    else:
        said = tr(
            "No option beats “{first}” in the middle future, and “{name}” is nearest.",
            name=name,
            first=first,
        )
    return joined(said, cases.change_sentence(best.outcomes, base.outcomes))


def caution(runs: Runs) -> str | None:
    """What keeps these plans from being compared like for like, if anything."""
    scenarios = [run.scenario for run in runs.values()]
    calendars = {
        marktr("These scenarios have different start dates ({values})."): [
            words.day(each.start) if each.start else tr("no date") for each in scenarios
        ],
        marktr("These scenarios have different horizons ({values})."): [
            words.horizon(each) for each in scenarios
        ],
        marktr("These scenarios have different period lengths ({values})."): [
            words.weeks(each.weeks_per_period) for each in scenarios
        ],
    }
    differing = [
        tr(sentence, values=", ".join(dict.fromkeys(values)))
        for sentence, values in calendars.items()
        if len(set(values)) > 1
    ]
    if not differing:
        return None
    return joined(
        *differing,
        tr(
            "Their figures cover different periods, so a gap between them need not come from a "
            "better plan."
        ),
    )


def overlay(runs: Runs, *, narrow: bool = False) -> Chart:
    looks, shown = zip(runs.items(), style.SERIES, strict=False), pin_names.shown(runs)
    curves = [Curve(name, look, run, shown[name]) for (name, run), look in looks]
    return crowding_over_time(curves, narrow=narrow)._replace(name="comparison-over-time")
