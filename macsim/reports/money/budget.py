"""The budget by year, as a sentence, a table, a chart and a file."""

import datetime as dt
from collections.abc import Sequence
from itertools import starmap
from math import floor, log10
from typing import Any, NamedTuple

import pandas as pd

from macsim.language import formats, marktr, tr, trc, trn
from macsim.reports.kit import style, words
from macsim.reports.kit.cases import STATISTICS, names
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.panels import Panels
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import EUROS, MILLION, in_series
from macsim.runs.estimates import estimate, middle
from macsim.runs.money import BUILDING, EMERGENCY, FARES, RUNNING, SPENDING
from macsim.runs.run import Run
from macsim.scenario.schema import Scenario
from macsim.studies.money.years import Year, by_year, main_year, mix

HOW_SPLIT = marktr("Each total is split as in the futures that spend about that much.")
CSV_COLUMNS = ["year", "first_day", "last_day", "item", "mean", "median", "p90"]
_MIX_COLUMNS = ("part_of_middle_future", "part_of_1_in_10")
# By whether the plan has dates and the year is a part: if the two cases differ, and if they agree.
_COSTS = {
    (True, True): (
        marktr(
            "From {first:d MMMM} to {last}, the plan costs {usual} in the middle future, and "
            "{bad} or more in 1 future in 10."
        ),
        marktr(
            "From {first:d MMMM} to {last}, the plan costs {usual}, in the middle future and in "
            "1 in 10."
        ),
    ),
    (True, False): (
        marktr(
            "In {year}, the plan costs {usual} in the middle future, and {bad} or more in 1 "
            "future in 10."
        ),
        marktr("In {year}, the plan costs {usual}, in the middle future and in 1 in 10."),
    ),
    (False, True): (
        marktr(
            "In its {weeks}, the plan costs {usual} in the middle future, and {bad} or more in 1 "
            "future in 10."
        ),
        marktr("In its {weeks}, the plan costs {usual}, in the middle future and in 1 in 10."),
    ),
    (False, False): (
        marktr(
            "In its first year, the plan costs {usual} in the middle future, and {bad} or more "
            "in 1 future in 10."
        ),
        marktr("In its first year, the plan costs {usual}, in the middle future and in 1 in 10."),
    ),
}
_FILLS = {
    BUILDING: (style.GREEN, "/"),
    RUNNING: (style.BLUE, ""),
    EMERGENCY: (style.ORANGE, "."),
    FARES: (style.PINK, "x"),
}


class Rounding(NamedTuple):
    """One `step`, in euros, serves all of a budget's figures, so that they can be added."""

    step: int

    @classmethod
    def of(cls, years: Sequence[Year]) -> "Rounding":
        largest = max(1, *(middle(year.euros[SPENDING]) for year in years))
        return cls(min(10 ** max(floor(log10(largest)) - 2, 0), MILLION))

    def split(self, year: Year, total: float) -> dict[str, int]:
        """The items and then the total. The largest remainders are rounded up, so that they add."""
        exact = {item: euros / self.step for item, euros in mix(year, total).items()}
        steps, whole = {item: floor(x) for item, x in exact.items()}, round(total / self.step)
        by_remainder = sorted(exact, key=lambda item: steps[item] - exact[item])
        for item in by_remainder[: max(whole - sum(steps.values()), 0)]:
            steps[item] += 1
        return {item: n * self.step for item, n in (steps | {SPENDING: whole}).items()}

    def cells(self, year: Year, total: float) -> dict[str, str]:
        """The split in words. An item that rounds to nothing must not seem free."""
        exact, small = mix(year, total), tr("under {euros}", euros=self.say(self.step))
        return {
            item: small if exact.get(item, total) and not euros else self.say(euros)
            for item, euros in self.split(year, total).items()
        }

    def say(self, euros: float, *, in_full: bool = False) -> str:
        euros = round(euros / self.step) * self.step
        if self.step < MILLION / 100 or not euros:
            return formats.euros(euros)
        number = formats.fixed(euros / MILLION, round(log10(MILLION / self.step)))
        if in_full:
            return tr("€{number} million", number=number)
        return tr("€{number}m", number=number)


def _totals(year: Year) -> list[float]:
    return [statistic(year.euros[SPENDING]) for statistic in STATISTICS.values()]


def _dates(scenario: Scenario, year: Year) -> list[dt.date]:
    start = scenario.start
    return [start + dt.timedelta(days=year.days[end]) for end in (0, -1)] if start else []


def _name(scenario: Scenario, year: Year) -> str:
    name = str(year.number) if scenario.start else tr("Year {number}", number=year.number)
    return tr("{year} (part)", year=name) if year.is_part else name


def _extent(scenario: Scenario, year: Year) -> str:
    if not scenario.start:
        return trn("{count} day", "{count} days", len(year.days))
    first, last = _dates(scenario, year)
    return tr("{first:d MMM} to {last:d MMM}", first=first, last=last)


def budget_sentence(plan: Run) -> str:
    years, scenario = by_year(plan), plan.scenario
    year = main_year(years)
    usual, bad = (Rounding.of(years).say(total, in_full=True) for total in _totals(year))
    first, last = _dates(scenario, year) or (None, None)
    text, weeks = _COSTS[bool(first), year.is_part][usual == bad], words.horizon(scenario)
    return tr(
        text, usual=usual, bad=bad, first=first, last=last, year=str(year.number), weeks=weeks
    )


def budget_line(plan: Run, most_years: int) -> str:
    """For the briefing. With too little room it keeps the main year alone."""
    years, said = by_year(plan), []
    for year in years if len(years) <= most_years else [main_year(years)]:
        usual, bad = map(Rounding.of(years).say, _totals(year))
        name = _name(plan.scenario, year)
        said.append(
            tr("{euros} in {year}", euros=usual, year=name)
            if usual == bad
            else tr(
                "{euros} in {year}, or {bad} in 1 future in 10", euros=usual, year=name, bad=bad
            )
        )
    return in_series(said) + "."


def left_out(plan: Run) -> str:
    prices, sites = plan.scenario.prices, plan.scenario.sites
    unpriced = {
        tr("running costs"): prices.running_night is None,
        tr("building on the islands"): prices.island_place is None,
        tr("building on the mainland"): prices.mainland_place is None,
        tr("fares"): prices.transfer is None,
        tr("standby fees"): EMERGENCY in plan.euros and prices.standby_night is None,
        tr("building already under way"): any(site.pending_places for site in sites),
        tr("care for people without a place"): bool(plan.without_place.any()),
        tr("asylum procedures"): True,
        tr("inflation"): True,
    }
    items = [item for item, is_out in unpriced.items() if is_out]
    return tr("This leaves out {costs}.", costs=items)


def budget_grid(plan: Run) -> Grid:
    years, scenario, rows = by_year(plan), plan.scenario, []
    rounding = Rounding.of(years)
    for year in years:
        for case, total in zip(names(), _totals(year), strict=True):
            figures = rounding.cells(year, total).values()
            rows.append([f"{_name(scenario, year)}, {_extent(scenario, year)}", case, *figures])
    items = [tr(EUROS[item].label) for item in years[0].euros if item != SPENDING]
    return Grid([tr("Year"), trc("middle future or 1 in 10", "Case"), *items, tr("Total")], rows)


def budget_table(plan: Run) -> pd.DataFrame:
    """`CSV_COLUMNS` hold each item's own statistics. The two after them add up to `spending`."""
    rows: list[list[Any]] = []
    for year in by_year(plan):
        dates: Sequence[dt.date | None] = _dates(plan.scenario, year) or [None, None]
        mixes = [mix(year, total) | {SPENDING: total} for total in _totals(year)]
        for item, by_future in year.euros.items():
            own = estimate(by_future)
            figures = own.mean, own.median, own.p90, *(each[item] for each in mixes)
            cents = [round(euros, 2) for euros in figures]
            name = item.removesuffix("_euros")
            rows.append([year.number, *dates, name, *cents, len(year.days), year.is_part])
    return pd.DataFrame(rows, columns=[*CSV_COLUMNS, *_MIX_COLUMNS, "days", "part_year"])


def budget_chart(plan: Run, *, narrow: bool = False) -> Chart:
    years, panels, traces = by_year(plan), Panels(names(), row_height=250, narrow=narrow), []
    rounding, x = Rounding.of(years), [_name(plan.scenario, year) for year in years]
    scale, unit = (MILLION, tr("€ millions")) if rounding.step >= MILLION / 100 else (1, "€")
    for panel, statistic in enumerate(STATISTICS.values()):
        totals = [(year, statistic(year.euros[SPENDING])) for year in years]
        splits, cells = [*starmap(rounding.split, totals)], [*starmap(rounding.cells, totals)]
        bars = [
            {
                "type": "bar",
                "name": tr(EUROS[item].label),
                "y": [split[item] / scale for split in splits],
                "hovertext": [said[item] for said in cells],
                "hoverinfo": "name+text",
                "marker": {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}},
                "showlegend": not panel,
            }
            for item, (colour, shape) in _FILLS.items()
            if item in plan.euros
        ]
        labels = [said[SPENDING] for said in cells]
        bars[-1] |= {"text": labels, "textposition": "outside", "cliponaxis": False}
        traces += [bar | {"x": x} | panels.place(panel) for bar in bars]
    top = 1.15 * max(1, *(_totals(year)[-1] for year in years)) / scale
    y_axes = [style.count_axis(title, range=[0, top]) for title in (unit, "")]
    figure = panels.figure(traces, [style.axis(showgrid=False, type="category")] * 2, y_axes)
    figure.update_layout(barmode="stack", bargap=0.5, legend={"traceorder": "normal"})
    figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False})
    figure.update_yaxes(tickformat=",~f")
    return Chart(
        "budget-by-year", tr("Spending, by year"), tr(HOW_SPLIT), figure, budget_table(plan)
    )
