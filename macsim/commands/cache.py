"""`macsim cache`"""

from enum import StrEnum
from typing import Annotated

import typer

from macsim.commands.output import console, counted, working
from macsim.errors import InputError
from macsim.paths import results_folder
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset, preset_names
from macsim.scenario.setup import Setup

_SMALL_ENOUGH_FOR_EXACT = {"periods": 3, "expansion.max_units": 0, "transfers.max_steps": 1}


class Action(StrEnum):
    INFO = "info"
    CLEAR = "clear"
    WARM = "warm"


def cache(
    action: Annotated[
        Action, typer.Argument(help="warm compiles every method and solves the presets.")
    ] = Action.INFO,
) -> None:
    """Show, clear or warm the cache of results."""
    from macsim.runs import cache as store

    if action is Action.CLEAR:
        store.clear()
        if store.entries():
            raise InputError(f"{results_folder()}: can't be cleared. Check its permissions.")
    if action is Action.WARM:
        _warm()
    sizes = [status.st_size for status in store.entries().values()]
    console.print(
        f"{results_folder()}: {counted(len(sizes), 'result')}, "
        f"{sum(sizes) / 2**20:.1f} MB of at most {store.size_cap() / 2**20:.0f} MB",
        soft_wrap=True,
    )


def _warm() -> None:
    from macsim.engine.methods import METHODS
    from macsim.runs.solving import solve, solve_on

    with working("Compiling and solving") as control:
        for name in preset_names():
            for method in ("adp", "threshold", "myopic"):
                solve(Setup(load_preset(name)), method, control)
        # Given arrivals bypass the cache, so every kernel compiles.
        small = change(load_preset(preset_names()[0]), _SMALL_ENOUGH_FOR_EXACT)
        for method in METHODS:
            solve_on(small, [small.arrivals.levels[:1]], method, 0, control)
