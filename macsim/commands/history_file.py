"""What `read`, `fit` and `backtest` share: reading a history, with its questions as flags."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macsim import maxima
from macsim.commands.quoting import quote
from macsim.errors import InputError, suggest
from macsim.scenario.files import load_preset, preset_names, read_file
from macsim.scenario.schema import Scenario

if TYPE_CHECKING:
    from macsim.reading.history.questions import Question
    from macsim.reading.history.reader import Reading

Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME", help="A column of counts. Several are added up."),
]
Answers = Annotated[
    list[str] | None,
    typer.Option(
        "--answer", metavar="KEY=CHOICE", help="Settle a doubt in the file, as in blanks=zero."
    ),
]
SavedLayout = Annotated[
    Path | None,
    typer.Option("--layout", metavar="FILE", help="A saved layout, so that nothing is guessed."),
]
Levels = Annotated[int, typer.Option(min=1, max=maxima.LEVELS, help="The most levels to fit.")]
Persistence = Annotated[
    bool | None,
    typer.Option(
        "--persistence/--no-persistence",
        help="Steady arrivals in place of drifting ones: a Markov chain, or independent periods.",
        show_default=False,
    ),
]
Seasonality = Annotated[bool, typer.Option(help="Fit monthly factors, given three years.")]


def parse_day(flag: str, text: str | None, *, last: bool = False) -> dt.date | None:
    """A day; or the first, or else the `last`, day of a month or a year."""
    import numpy as np

    if text is None:
        return None
    try:
        if not re.fullmatch(r"(19|20|21)\d\d(-\d\d){0,2}", text):
            raise ValueError
        day: dt.date = (np.datetime64(text) + last).astype("datetime64[D]").item()
    except ValueError:
        raise InputError(f"{flag} {text}: is not a date. Write it as 2024-01-31.") from None
    return day - dt.timedelta(last)


def tell(lines: Iterable[str]) -> None:
    for line in filter(None, lines):
        typer.echo(line, err=True)


def island_names(*scenarios: Scenario) -> list[str]:
    """Names that the reader may take for sites: these scenarios' and the presets'."""
    known = [*scenarios, *map(load_preset, preset_names())]
    return [site.name for scenario in known for site in scenario.sites if not site.mainland]


def load_history(
    path: Path,
    columns: list[str] | None,
    pairs: list[str] | None,
    layout: Path | None,
    *scenarios: Scenario,
) -> "Reading":
    """Read it, and say on standard error what was understood."""
    from macsim.reading.history.layout import parse_layout
    from macsim.reading.history.questions import KEYS, Interview, OpenQuestionsError
    from macsim.reading.history.reader import Memory, history_from
    from macsim.reading.sheets.decoding import read_sheets
    from macsim.reports.past.choices import with_totals
    from macsim.reports.past.history import understood

    answers = {"column": list(columns or [])}
    for pair in pairs or []:
        key, _, choice = pair.partition("=")
        if key not in KEYS or not choice:
            remedy = "Add '=' and a choice." if key in KEYS else suggest(key, KEYS)
            raise InputError(f"--answer {pair}: is not a question and its answer. {remedy}")
        answers.setdefault(key, []).append(choice)
    sites = island_names(*scenarios)
    saved = parse_layout(read_file(layout, maxima.SCENARIO_BYTES), str(layout)) if layout else None
    if saved and columns:
        raise InputError("--column: the layout already says which columns count. Give just one.")
    sheets = read_sheets(read_file(path, maxima.UPLOAD_BYTES), str(path))
    read = partial(history_from, sheets, known_sites=sites, layout=saved, memory=Memory())
    interview = Interview(str(path), answers)
    try:
        history = read(interview)
    except OpenQuestionsError:
        opening = f"{path}: can't be read without a choice. Add one of the flags under each point."
        points = [_as_flags(each) for each in with_totals(interview, read) if not each.answer]
        raise InputError("\n\n".join([opening, *_labelled(interview.cautions), *points])) from None
    chosen = [
        f"{question.message} Chosen: {question.options[question.answer[0]]}."
        for question in history.questions
        if question.rows
    ]
    tell([f"{history.source}: {understood(history)}", *history.notes])
    tell([*_labelled(history.cautions), *chosen])
    return history


def _labelled(cautions: Iterable[str]) -> list[str]:
    return [f"Caution: {caution}" for caution in cautions]


def _as_flags(question: "Question") -> str:
    lines = [question.message]
    for value, meaning in question.options.items():
        if question.key == "column" and meaning.startswith(value):
            flag = f"--column {quote(value)}"
        elif question.key.startswith("split"):
            flag = f"--answer {quote(f'rows={question.column}:{value}')}"
        else:
            flag = f"--answer {quote(f'{question.key}={value}')}"
        # The flag has given a label's name already.
        said = (
            meaning.removeprefix(value).strip()
            if f"{meaning} (".startswith(f"{value} (")
            else meaning
        )
        lines.append(f"  {flag:32}  {said}".rstrip())
    return "\n".join(lines)
