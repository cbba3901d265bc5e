"""Contracts for emergency places: what each size does, and where to hold one."""

from itertools import pairwise

import pandas as pd

from macsim.language import joined, tr, trc
from macsim.reports.kit import cases, style, words
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.shifts import shift
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, percent
from macsim.runs.estimates import in_released_order
from macsim.runs.money import SPENDING, euros_row
from macsim.scenario.names import site_name
from macsim.studies.money.contracts import Contract, Contracts, held
from macsim.studies.sweeps import measures_row


def size_in_words(contract: Contract) -> str:
    return words.places(contract.size) if contract.size else tr("No contract")


def _what_it_does(chosen: Contract, none: Contract) -> str:
    built = shift(chosen.outcomes["added_capacity"], none.outcomes["added_capacity"])
    figures = {"places": words.places(chosen.size), "share": percent(chosen.chance)}
    if not built.is_clear:
        return tr(
            "Contracts for {places} would house everyone in {share} of futures, with about as "
            "much building.",
            **figures,
        )
    if built.change < 0:
        return tr(
            "Contracts for {places} would house everyone in {share} of futures, and save building "
            "{built} in the middle future.",
            built=-built.change,
            **figures,
        )
    return tr(
        "Contracts for {places} would house everyone in {share} of futures, and mean building "
        "another {built} in the middle future.",
        built=built.change,
        **figures,
    )


def contract_sentence(found: Contracts) -> str:
    none, chosen = found.tried[0], found.suggested
    if chosen.size:
        bill = cases.spending_sentence(chosen.outcomes, none.outcomes)
        return joined(_what_it_does(chosen, none), bill)
    if not chosen.chance:
        return tr("None of the contracts tried would house everyone throughout.")
    return tr(
        "With no contract, everyone has a bed throughout in {share} of futures.",
        share=percent(chosen.chance),
    )


def where_to_hold(found: Contracts, contract: Contract) -> str:
    if not contract.size:
        return tr("No site holds emergency places.")
    sites = sorted(zip(contract.places, found.scenario.sites, strict=True), key=lambda x: -x[0])
    amounts = [
        trc("emergency places to hold", "{number} at {site}", number=number, site=site_name(site))
        for number, site in sites
        if number
    ]
    return tr("Hold {places_by_site}.", places_by_site=amounts)


def contracts_grid(found: Contracts) -> Grid:
    rows = []
    for contract in found.tried:
        own, statistics = contract.outcomes, cases.STATISTICS.values()
        name = size_in_words(contract)
        if contract.places == held(found.scenario):
            name = tr("{contract} (in force)", contract=name)
        built = [about(statistic(own["added_capacity"])) for statistic in statistics]
        bills = [words.euros_in_short(statistic(own[SPENDING])) for statistic in statistics]
        rows.append([name, percent(contract.chance), *built, *bills])
    measures = tr("Places built"), tr("Whole bill, {weeks}", weeks=words.horizon(found.scenario))
    small_print = tr("middle future"), tr("1 in 10")
    header = [f"{measure}\n{case}" for measure in measures for case in small_print]
    chance = tr("Everyone has a bed throughout\nshare of futures")
    return Grid([tr("Contract"), chance, *header], rows)


def left_out_of_bill(found: Contracts) -> str:
    return joined(
        tr("The bill counts nothing for people without a bed."),
        tr("Running costs are left out.") if found.scenario.prices.running_night is None else None,
    )


def _table(found: Contracts) -> pd.DataFrame:
    names = [f"{site.name} emergency_places" for site in found.scenario.sites]
    sizes = [[each.size, each.chance, *each.places] for each in found.tried]
    tables = [
        pd.DataFrame(sizes, columns=["emergency_places", "chance_all_housed", *names]),
        in_released_order(pd.DataFrame(measures_row(each.outcomes) for each in found.tried)),
        pd.DataFrame(euros_row(each.outcomes) for each in found.tried),
    ]
    return pd.concat(tables, axis=1)


def contracts_chart(found: Contracts) -> Chart:
    sizes, chances = [x.size for x in found.tried], [x.chance for x in found.tried]
    # Close sizes with one chance would print it over itself.
    said = [*map(percent, chances)]
    labels = cases.point_labels([now * (now != last) for last, now in pairwise(["", *said])])
    name = tr("Everyone has a bed throughout")
    figure = style.figure(
        [style.line(sizes, chances, name, style.SERIES[0], **labels)],
        260,
        xaxis=style.axis(tr("Emergency places on contract"), showgrid=False, tickformat=",~f"),
        yaxis=style.axis(tr("Share of futures"), range=[-0.04, 1.08], tickformat=".0%"),
        showlegend=False,
    )
    note = tr("The plan is found afresh for each contract, on the same futures.")
    title = tr("The chance that everyone has a bed throughout")
    return Chart("emergency-contracts", title, note, figure, _table(found))
