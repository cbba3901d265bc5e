"""The HTML pieces that pages and the briefing share. The templates escape all text."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from macsim.reports import words
from macsim.reports.tables import policy_table
from macsim.studies.run import Run

_CARDS = ("extra_migrants", "added_capacity", "transported", "cost")


class Grid(NamedTuple):
    """A table in words, for `table` or a terminal."""

    header: list[str]
    rows: list[list[str]]


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("macsim.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"about": words.about, "whole": "{:,.0f}".format}
    environment.globals |= {"span": words.span}
    return environment


def _piece(name: str, *arguments: Any) -> str:
    return str(getattr(templates().get_template("pieces.html").module, name)(*arguments))


def stylesheet() -> str:
    return templates().get_template("pieces.css").render()


def paragraph(text: str, kind: str = "") -> str:
    """`kind` is "lead" for the answer, "note" for small print, or "" for body text."""
    return _piece("paragraph", text, kind)


def heading(title: str, note: str = "") -> str:
    return _piece("heading", title, note)


def bullets(items: Sequence[str], kind: str = "") -> str:
    return _piece("bullets", items, kind)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], kind: str = "numbers") -> str:
    """`kind` is "numbers" or "words". A cell's second line, if any, is small print."""
    return _piece("table", header, rows, kind)


def outcome_cards(plan: Run, myopic: Run) -> str:
    cards = [
        (measure, words.MEASURES[measure], plan.estimate(measure), myopic.estimate(measure))
        for measure in _CARDS
    ]
    return _piece("cards", cards, plan.estimate("peak_extra"))


def policy_grid(run: Run, future: str | int) -> str:
    """The rows of `policy_table`, with one cell for each site."""
    rows = policy_table(run, future).to_dict("records")
    labels = [words.period_name(run.scenario, row["period"]) for row in rows]
    return _piece("policy", run.scenario.sites, list(zip(labels, rows, strict=True)))
