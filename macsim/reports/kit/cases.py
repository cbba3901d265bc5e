"""Overcrowding in the planners' two cases, as sentences and as the figures that they quote."""

from collections.abc import Sequence
from typing import Any

from macsim.language import marktr, tr
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.shifts import Shift, shift
from macsim.reports.kit.words import about, euros
from macsim.runs.estimates import Outcomes, estimate, middle, one_in_ten
from macsim.runs.money import SPENDING

STATISTICS = {marktr("Middle future"): middle, marktr("1 in 10"): one_in_ten}
PAPERS_MEASURE = marktr("Average extra migrants\nthe paper's measure, ± 95% interval")


def names() -> list[str]:
    return [tr(case) for case in STATISTICS]


def levels(outcomes: Outcomes) -> list[float]:
    """Overcrowding in each case. As a key, it ranks by the middle future and then by 1 in 10."""
    return [statistic(outcomes["extra_migrants"]) for statistic in STATISTICS.values()]


def shifts(changed: Outcomes, base: Outcomes) -> list[Shift]:
    return [
        shift(changed["extra_migrants"], base["extra_migrants"], statistic)
        for statistic in STATISTICS.values()
    ]


def change_sentence(changed: Outcomes, base: Outcomes) -> str:
    usual, bad = shifts(changed, base)
    middle_figures = {"before": about(usual.before), "after": about(usual.after)}
    bad_figures = {"bad_before": about(bad.before), "bad_after": about(bad.after)}
    if usual.is_clear and bad.is_clear:
        return tr(
            "Overcrowding goes from {before} to {after} person-periods in the middle future, and "
            "from {bad_before} to {bad_after} in the 1-in-10 case.",
            **middle_figures,
            **bad_figures,
        )
    if usual.is_clear:
        return tr(
            "Overcrowding goes from {before} to {after} person-periods in the middle future, and "
            "is about the same in the 1-in-10 case.",
            **middle_figures,
        )
    if bad.is_clear:
        return tr(
            "Overcrowding is about the same in the middle future, and goes from {bad_before} to "
            "{bad_after} person-periods in the 1-in-10 case.",
            **bad_figures,
        )
    return tr("Overcrowding is about the same, in the middle future and the 1-in-10 case.")


def spending_sentence(changed: Outcomes, base: Outcomes) -> str:
    """Nothing unless both have prices."""
    if SPENDING not in changed or SPENDING not in base:
        return ""
    spent = shift(changed[SPENDING], base[SPENDING])
    if not spent.is_clear:
        return tr("Spending in the middle future is about the same.")
    return tr(
        "Spending in the middle future goes from {before} to {after}.",
        before=euros(spent.before),
        after=euros(spent.after),
    )


def cell(moved: Shift, *, is_base: bool = False, in_euros: bool = False) -> str:
    """A figure, and under it its change from the table's first."""
    written = euros if in_euros else about
    change = moved.signed(in_percent=not in_euros, written=written)
    return written(moved.after) if is_base else f"{written(moved.after)}\n{change}"


def average_cell(outcomes: Outcomes, measure: str = "extra_migrants") -> str:
    figures = estimate(outcomes[measure])
    return f"{about(figures.mean)} ±{about(figures.margin)}"


def cases_grid(corner: str, plans: Sequence[tuple[str, Outcomes]]) -> Grid:
    """A row for each plan, measured against the first."""
    base, rows = plans[0][1], []
    is_priced = all(SPENDING in own for _, own in plans)
    for position, (name, own) in enumerate(plans):
        cells = [cell(moved, is_base=not position) for moved in shifts(own, base)]
        if is_priced:
            spent = shift(own[SPENDING], base[SPENDING])
            cells.append(cell(spent, is_base=not position, in_euros=True))
        rows.append([name, *cells, average_cell(own)])
    header = [tr("{case}\novercrowding, person-periods", case=case) for case in names()]
    header += [tr("Spending\nmiddle future")] * is_priced
    return Grid([corner, *header, tr(PAPERS_MEASURE)], rows)


def point_labels(texts: Sequence[str]) -> dict[str, Any]:
    """What a line needs to carry figures above its points. An empty text leaves a point bare."""
    return {
        "mode": "lines+markers+text",
        "text": list(texts),
        "textposition": "top center",
        "cliponaxis": False,
    }
