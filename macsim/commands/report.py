"""`macsim report`"""

from pathlib import Path
from typing import Annotated

import typer

from macsim import maxima
from macsim.commands import cautions, options
from macsim.commands.output import check_writable, save, working
from macsim.errors import InputError
from macsim.language import choice
from macsim.scenario.files import DEFAULT_PRESET, read_file
from macsim.scenario.pins import parse_pins
from macsim.scenario.setup import FUTURES, SEED, Setup


def report(
    out: Annotated[
        Path, typer.Option(help="NAME.html for the briefing, NAME.xlsx for the workbook.")
    ],
    source: options.ScenarioSource = DEFAULT_PRESET,
    futures: options.Futures = FUTURES,
    seed: options.Seed = SEED,
    changes: options.Changes = None,
    pins: Annotated[
        Path | None, typer.Option(help="A file of pins from the Compare page, to compare with.")
    ] = None,
    language: Annotated[
        str, typer.Option(help=f"The briefing's language: {', '.join(choice.codes())}.")
    ] = choice.ENGLISH,
) -> None:
    """Write the briefing or the workbook."""
    if language not in (codes := choice.codes()):
        raise InputError(f"--language: '{language}' is unknown. Choose from: {', '.join(codes)}.")
    setup = Setup(options.scenario_from(source, changes), futures, seed)
    pinned = parse_pins(read_file(pins, maxima.UPLOAD_BYTES), str(pins)) if pins else {}
    if out.suffix.lower() not in (".html", ".xlsx"):
        raise InputError(f"--out: {out} must end in .html (briefing) or .xlsx (workbook).")
    check_writable(out)
    if out.suffix.lower() == ".xlsx" and language != choice.ENGLISH:
        cautions.caution(["--language is for the briefing. The workbook is always in English."])

    from macsim.reports.exports.briefing import briefing
    from macsim.reports.exports.workbook import workbook
    from macsim.studies import evidence

    with working("Solving") as control:
        if out.suffix.lower() == ".html":
            found = evidence.with_annex(setup, pinned, control)
            with choice.using(language):
                content = briefing(*found)
        else:
            content = workbook(evidence.for_workbook(setup, pinned, control))
        slips = cautions.of_plan(setup, control)
    cautions.caution(slips)
    save({out: content})
