"""A period on: the residents that the plan expected, against those who were counted."""

from collections.abc import Sequence

from macsim.language import formats, tr, trc
from macsim.reports.kit.markup import Grid
from macsim.scenario.names import site_name
from macsim.scenario.schema import Scenario
from macsim.studies.this_period import Flows

Counted = Sequence[int | None]


def _difference(people: int) -> str:
    return ("+" if people > 0 else "−") + formats.number(abs(people)) if people else "0"


def verdict(expected: Sequence[int], counted: Counted) -> str:
    pairs = [(a, b) for a, b in zip(expected, counted, strict=True) if b is not None]
    if not pairs:
        return tr("No site was counted, so the residents are estimates.")
    planned, found = (sum(column) for column in zip(*pairs, strict=True))
    return tr(
        "The sites that you counted hold {found} people, where the plan expected {planned}.",
        found=found,
        planned=planned,
    )


def grid(scenario: Scenario, expected: Sequence[int], counted: Counted) -> Grid:
    """Of the sites that were counted."""
    rows = [
        (site_name(site), planned, found)
        for site, planned, found in zip(scenario.sites, expected, counted, strict=True)
        if found is not None
    ]
    if len(rows) > 1:
        rows.append(
            (
                trc("a head count", "Together"),
                sum(row[1] for row in rows),
                sum(row[2] for row in rows),
            )
        )
    return Grid(
        [
            tr("Site"),
            trc("a head count", "Expected"),
            trc("a head count", "Counted"),
            tr("Difference"),
        ],
        [[name, formats.number(a), formats.number(b), _difference(b - a)] for name, a, b in rows],
    )


def unexplained(before: Scenario, happened: Sequence[Flows], after: Scenario) -> str:
    """The forecast learns from the arrivals, so too few of them would mislead it."""
    then, now = (sum(site.population for site in each.sites) for each in (before, after))
    if now - then <= (arrived := sum(flows.arrivals for flows in happened)):
        return ""
    return tr(
        "Residents have risen by {rise}, but only {arrived} are taken to have arrived. "
        "Check the head counts, or correct the arrivals.",
        rise=now - then,
        arrived=arrived,
    )
