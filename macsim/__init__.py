"""Plan migrant accommodation centres under uncertain arrivals.

The names below are the public API (see docs/python.md). Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from macsim.version import __version__

if TYPE_CHECKING:
    from macsim.api import (
        InputError,
        Run,
        Scenario,
        change,
        draw_arrivals,
        fit,
        ledger_table,
        load_scenario,
        policy_table,
        run,
        summary,
        sweep,
    )

__all__ = [
    "InputError",
    "Run",
    "Scenario",
    "__version__",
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


def __getattr__(name: str) -> Any:
    # On demand, so that `macsim --help` doesn't wait for numba and pandas.
    if name in __all__:
        return getattr(import_module("macsim.api"), name)
    raise AttributeError(f"module 'macsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
