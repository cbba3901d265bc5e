"""The workbook: numbers as numbers and dates as dates, so it opens rightly in any language."""

import datetime as dt
import io
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
import xlsxwriter

from macsim.language import choice
from macsim.reports.kit import event_words, input_words, words
from macsim.reports.money import budget, prices
from macsim.reports.options import comparison
from macsim.reports.plan import rival, run_tables, sentences, spending
from macsim.reports.plan.crowding import crowding_table, method_curves
from macsim.reports.plan.headline import headline
from macsim.reports.plan.plan_charts import residents_and_places
from macsim.runs.run import Run
from macsim.scenario.editing import input_for
from macsim.scenario.inputs import flatten
from macsim.scenario.schema import Event, Scenario
from macsim.scenario.setup import Setup
from macsim.studies.evidence import Books
from macsim.version import __version__

# Formulas look rows up by these labels, so they stay whatever the pages say.
_LOOKED_UP_AS = {
    "extra_migrants": "Extra migrants",
    "peak_extra": "Peak without a place",
    "transported": "People transported",
    "cost": "Cost",
}
_WHERE_TO_LOOK = (
    "Those figures are this plan's highest median and 90th percentile on the Periods sheet, which "
    "ranks each date by itself. The Summary's peak is each future's own worst date, so it can be "
    "higher."
)
_READING_THE_BUDGET = (
    "The Budget sheet is in euros. Each item's own median and 90th percentile don't add up to "
    "those of spending, but its parts of the totals do."
)
_BEDS = "emergency_places"
_HEADINGS = {
    "ci_low": "95% interval, low",
    "ci_high": "95% interval, high",
    "p05": "5th percentile",
    "p95": "95th percentile",
    "p25": "25th percentile",
    "p75": "75th percentile",
    "p90": "90th percentile",
    "part_of_middle_future": "Part of the middle future's total",
    "part_of_1_in_10": "Part of the 1-in-10 total",
    "series": "Method",
    "extra": "Without a place",
}


def _heading(column: str) -> str:
    for suffix, meaning in _HEADINGS.items():
        if column.endswith(f"_{suffix}"):
            return f"{column.removesuffix(f'_{suffix}').capitalize()}: {meaning}"
    if " " in column:  # It starts with a site's name, which stays as typed.
        return column.removesuffix("_percent") + " (%)" * column.endswith("_percent")
    return _HEADINGS.get(column, column.replace("_", " ").capitalize())


def _in_words(table: pd.DataFrame) -> pd.DataFrame:
    measures = words.MEASURES | words.RENTED | words.EUROS
    on_screen = {key: named.label for key, named in measures.items()}
    table = table.assign(called_on_screen=table["measure"].map(on_screen))
    return table.replace({"method": words.METHODS, "measure": on_screen | _LOOKED_UP_AS})


def _summary(*runs: Run) -> pd.DataFrame:
    money = [
        {"method": run.method, "measure": part, "unit": "euros"} | run.estimate(part)._asdict()
        for part in words.EUROS
        for run in runs
        if part in run.outcomes
    ]
    return _in_words(pd.DataFrame(run_tables.summary_table(*runs).to_dict("records") + money))


def _input_rows(setup: Setup) -> Iterator[list[Any]]:
    for key, value in flatten(setup.scenario).items():
        if value is None or key.startswith(("sites.", "lookup.", "basis.")):
            continue
        label, unit = input_words.input_label(setup.scenario, key), input_for(key).unit
        if not isinstance(value, tuple):
            yield [label, key, unit, value]
        elif isinstance(value[0], tuple):
            yield from ([f"{label}, row {n}", key, unit, *row] for n, row in enumerate(value, 1))
        else:
            yield [label, key, unit, *value]
    yield ["Futures", "futures", "", setup.futures]
    yield ["Seed", "seed", "", setup.seed]
    yield ["macsim version", "version", "", __version__]


def _headings(table: str, keys: Iterable[str]) -> list[str]:
    columns = [input_for(f"{table}.{key}") for key in keys]
    return [f"{each.label} ({each.unit})" if each.unit else each.label for each in columns]


def _events(scenario: Scenario) -> tuple[list[str], list[list[Any]]]:
    """The header and rows. Emergency places follow the released columns, if any event sets them."""
    last = [_BEDS] * any(_BEDS in event.effects for event in scenario.events)
    first = [key for key in Event.model_fields if key != _BEDS]
    rows = [
        [
            *(getattr(event, key) for key in first),
            scenario.first_day(event.period),
            event_words.in_full(scenario, [event]),
            *(getattr(event, key) for key in last),
        ]
        for event in scenario.events
    ]
    return [*_headings("events", first), "First day", "In words", *_headings("events", last)], rows


def _write_text(sheet: Any, row: int, column: int, text: str, *look: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would take it for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *look)
    else:
        sheet.write_string(row, column, text, *look)


class _Book:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._bold = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        self._date = book.add_format({"num_format": 14})  # The reader's own short date.
        self._large = book.add_format({"num_format": "#,##0"})

    def add(self, name: str, header: list[str], rows: list[list[Any]]) -> None:
        sheet = self._book.add_worksheet(name)
        for column, title in enumerate(header):
            _write_text(sheet, 0, column, title, self._bold)
        widths = dict.fromkeys(range(len(header)), 14)
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values):
                self._write(sheet, row, column, value)
                if isinstance(value, str):
                    widths[column] = max(widths.get(column, 0), min(len(value) + 2, 60))
        for column, width in widths.items():
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)

    def _write(self, sheet: Any, row: int, column: int, value: object) -> None:
        # Never the general `write` for text: it would take "=1+1" for a formula.
        if isinstance(value, str):
            _write_text(sheet, row, column, value)
        elif isinstance(value, dt.date):
            sheet.write_datetime(row, column, value, self._date)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float) and not pd.isna(value):
            sheet.write_number(row, column, value, self._large if abs(value) >= 100 else None)

    def add_table(self, name: str, table: pd.DataFrame) -> None:
        self.add(
            name, [_heading(column) for column in table.columns], table.to_dict("split")["data"]
        )


@choice.using(choice.ENGLISH)
def workbook(found: Books) -> bytes:
    """In English whoever asks, since formulas look up its labels."""
    plan, myopic, rule, runs = found
    setup = plan.setup
    unused = set() if setup.scenario.has_emergency_places else {_BEDS}
    sites = [site.model_dump(exclude=unused) for site in setup.scenario.sites]
    policies = [run_tables.policy_table(plan, kind) for kind in run_tables.FUTURE_KINDS]
    for kind, policy in zip(run_tables.FUTURE_KINDS, policies, strict=True):
        policy.insert(0, "kind", kind)
    periods = crowding_table(method_curves(plan, myopic, rule)).rename(
        columns={"mean": "mean_without_a_place"}
    )
    notes = [
        headline(plan),
        _WHERE_TO_LOOK,
        *filter(None, [sentences.events_in_force(setup.scenario)]),
        *filter(
            None, [sentences.steady_record(setup.scenario, *(x.scenario for x in runs.values()))]
        ),
        rival.against_rule(plan, rule),
        *filter(None, [spending.money(plan, rule)]),
        rival.standing_rule(rule.solution.diagnostics),
        sentences.reading_the_figures(plan),
        *sentences.CAVEATS,
    ]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as opened:
        book = _Book(opened)
        book.add_table("Summary", pd.concat([_summary(plan, myopic), _summary(rule)]))
        book.add_table("Policy", pd.concat(policies))
        book.add_table("Periods", periods)
        book.add_table("Sites by period", residents_and_places(plan).data)
        if runs:
            book.add_table("Comparison", _in_words(comparison.comparison_table(runs)))
            notes += filter(None, [comparison.caution(runs)])
        book.add("Inputs", ["Input", "Key", "Unit", "Value"], list(_input_rows(setup)))
        book.add("Sites", _headings("sites", sites[0]), [list(site.values()) for site in sites])
        if setup.scenario.events:
            book.add("Events", *_events(setup.scenario))
        if plan.euros:
            notes.append(f"{_READING_THE_BUDGET} {budget.HOW_SPLIT} {budget.left_out(plan)}")
            notes += filter(None, [prices.assumptions(setup.scenario)])
        book.add("Notes", ["Notes"], [[note] for note in notes])
        if plan.euros:
            book.add_table("Budget", budget.budget_table(plan))
    return buffer.getvalue()
