"""The public Python API, which `macsim` exports."""

import datetime as dt
import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from macsim import maxima
from macsim.arrivals.fit import Fitting, with_forecast
from macsim.arrivals.outlook import arrival_futures
from macsim.arrivals.series import History
from macsim.commands.cautions import of_sweep
from macsim.commands.history_file import island_names
from macsim.engine.policy import Control
from macsim.errors import InputError, suggest
from macsim.reading.counts import history_of
from macsim.reports.past.fit_cautions import doubts
from macsim.reports.plan.cautions import slips_in_run
from macsim.reports.plan.run_tables import ledger_table, policy_table, summary
from macsim.reports.plan.slips import new_slips, slips
from macsim.runs.run import Run
from macsim.runs.solving import solve, solve_on
from macsim.scenario import editing
from macsim.scenario.files import DEFAULT_PRESET, open_scenario, read_file
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import FUTURES, SEED, Setup
from macsim.studies import sweeps

__all__ = [
    "InputError",
    "Run",
    "Scenario",
    "change",
    "draw_arrivals",
    "fit",
    "ledger_table",
    "load_scenario",
    "policy_table",
    "run",
    "summary",
    "sweep",
]


def load_scenario(source: str | os.PathLike[str] = DEFAULT_PRESET) -> Scenario:
    """Read a scenario file, or the preset of that name. Cautions are logged."""
    scenario, written = open_scenario(source)
    _log([*written, *slips(scenario)])
    return scenario


def change(scenario: Scenario, values: Mapping[str, object]) -> Scenario:
    """A checked copy with new values. None removes an optional one. New cautions are logged.

    `sites.NAME.KEY` sets one site's value, and `sites.KEY` every site's; `events` likewise.
    When the start moves, events keep their dates, and those that are over go.
    """
    changed = editing.change(scenario, values)
    _log(new_slips(scenario, changed))
    return changed


def run(
    scenario: Scenario,
    method: str = "adp",
    *,
    futures: int = FUTURES,
    seed: int = SEED,
    arrivals: ArrayLike | None = None,
) -> Run:
    """Find a policy and follow it through random futures. Cautions are logged.

    `arrivals`, totals by [future, period], replaces the random futures. It is never trained on.
    """
    if arrivals is not None:
        plan = solve_on(scenario, arrivals, method, seed, Control())
    else:
        plan = solve(Setup(scenario, futures, seed), method, Control())
    _log([*slips(scenario), *slips_in_run(plan)])
    return plan


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Sequence[object]],
    method: str = "adp",
    *,
    futures: int = FUTURES,
    seed: int = SEED,
) -> pd.DataFrame:
    """One row for each combination of values, as `macsim sweep` writes it."""
    setup = Setup(scenario, futures, seed)
    table = sweeps.sweep(setup, vary, method, Control())
    _log([*slips(scenario), *of_sweep(setup, vary, method, Control())])
    return table


def draw_arrivals(
    scenario: Scenario, *, futures: int = FUTURES, seed: int = SEED
) -> NDArray[np.int64]:
    """The totals, by [future, period], that `run` follows with the same seed."""
    Setup(scenario, futures, seed)  # Checks them.
    return arrival_futures(scenario, seed, futures)


def fit(
    scenario: Scenario,
    history: "str | os.PathLike[str] | pd.Series[float]",
    start: dt.date | str | None = None,
    *,
    answers: Mapping[str, str | Sequence[str]] | None = None,
) -> Scenario:
    """A copy that starts on `start`, with drifting arrivals fitted on up to ten years before it.

    `history` is a file, with `answers` to its questions by key, or counts indexed by the first day
    of each day, week or month. `start` is by default the day after it. Cautions are logged.
    """
    if isinstance(history, str | os.PathLike):
        known = _read(Path(history), answers or {}, scenario)
    elif not isinstance(history, pd.Series):
        raise InputError(f"history: is a {type(history).__name__}. Give a path or a pandas Series.")
    elif answers:
        raise InputError("answers: are for a file, and a Series is taken as it is. Remove them.")
    else:
        known = history_of(history)
    first_day = known.last_day + dt.timedelta(1) if start is None else _day(start)
    fitted = Fitting().before(first_day, known, scenario.weeks_per_period)
    _log(doubts(replace(fitted, stray_months=()), first_day))
    return with_forecast(scenario, fitted, first_day)


def _log(cautions: Iterable[str]) -> None:
    for caution in dict.fromkeys(cautions):
        logging.getLogger("macsim").warning(caution)


def _read(path: Path, answers: Mapping[str, str | Sequence[str]], scenario: Scenario) -> History:
    # Imported here, so that only those who read a file wait for the reader.
    from macsim.reading.history.questions import KEYS, Interview, OpenQuestionsError
    from macsim.reading.history.reader import Memory, history_from
    from macsim.reading.sheets.decoding import read_sheets
    from macsim.reports.past.choices import with_totals

    for key in answers.keys() - KEYS:
        raise InputError(f"answers: '{key}' is not a question. {suggest(str(key), KEYS)}")
    chosen = {key: [x] if isinstance(x, str) else list(x) for key, x in answers.items()}
    sheets = read_sheets(read_file(path, maxima.UPLOAD_BYTES), str(path))
    interview, sites, memory = Interview(str(path), chosen), island_names(scenario), Memory()
    try:
        return history_from(sheets, interview, sites, None, memory)
    except OpenQuestionsError:
        asked = with_totals(interview, lambda x: history_from(sheets, x, sites, None, memory))
        points = []
        for question in (each for each in asked if not each.answer):
            options = question.options
            points += [f"{question.message} Set answers[{question.key!r}] to one of {[*options]}."]
            points += [f"  {option!r}: {meaning}" for option, meaning in options.items()]
        raise InputError("\n".join([f"{path}: can't be read without a choice.", *points])) from None


def _day(start: dt.date | str) -> dt.date:
    try:
        return dt.date.fromisoformat(str(start)[:10])
    except ValueError:
        raise InputError(f"start: {start!r} is not a date. Write it as 2024-01-31.") from None
