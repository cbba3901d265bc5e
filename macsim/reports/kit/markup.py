"""The HTML pieces that pages and the briefing share. The templates escape all text."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from macsim.language import formats, tr, trc, trn


class Grid(NamedTuple):
    """A table in words, for `table` or a terminal."""

    header: list[str]
    rows: list[list[str]]


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("macsim.reports.kit"),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"whole": formats.fixed, "percent": formats.percent}
    environment.globals |= {"tr": tr, "trc": trc, "trn": trn}
    return environment


def piece(name: str, *arguments: Any) -> str:
    return str(getattr(templates().get_template("pieces.html").module, name)(*arguments))


def stylesheet() -> str:
    return templates().get_template("pieces.css").render()


def paragraph(text: str, kind: str = "") -> str:
    """`kind` is "lead" for the answer, "note" for small print, or "" for body text."""
    return piece("paragraph", text, kind)


def headline(text: str) -> str:
    """A lead with each sentence on a line of its own."""
    sentences: list[str] = []
    for part in re.split(r"(?<=\.) ", text):
        # The full stop of an abbreviation, such as the Greek for million, ends no sentence.
        if sentences and (part[:1].islower() or part.startswith("(")):
            sentences[-1] += f" {part}"
        else:
            sentences.append(part)
    return piece("headline", sentences)


def labelled(label: str | None, text: str) -> str:
    return piece("labelled", label, text)


def heading(title: str, note: str = "") -> str:
    return piece("heading", title, note)


def bullets(items: Sequence[str], kind: str = "") -> str:
    return piece("bullets", items, kind)


def explained(items: Sequence[tuple[str, str]]) -> str:
    """Things to do, each with its reason or none."""
    return piece("explained", items)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], kind: str = "numbers") -> str:
    """`kind` is "numbers" or "words". A cell's second line, if any, is small print."""
    return piece("table", header, rows, kind)
