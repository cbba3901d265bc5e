"""Which lever matters: each one moved down and up by half, with all else held."""

from math import ceil
from typing import NamedTuple

from macsim.engine.policy import Control
from macsim.runs.batch import solve_all
from macsim.runs.estimates import Estimate, estimate
from macsim.scenario.editing import value_of
from macsim.scenario.inputs import INPUTS
from macsim.scenario.setup import Setup

LEVERS = (
    "transfers.boat_capacity",
    "transfers.step_percent",
    "expansion.budget",
    "expansion.delay",
    "expansion.unit",
    "costs.alpha1",
    "costs.alpha2",
)


class Move(NamedTuple):
    """A lever's new value, the paired change in extra migrants, and how far their median moves."""

    value: float
    change: Estimate
    median_shift: float


class Swing(NamedTuple):
    key: str
    down: Move
    up: Move

    @property
    def width(self) -> float:
        changes = (0.0, self.down.change.mean, self.up.change.mean)
        return max(changes) - min(changes)


def _down_and_up(setup: Setup, key: str) -> tuple[float, float]:
    declared, value = INPUTS[key], value_of(setup.scenario, key)
    low, high = declared.limits or (0, value)
    half = max(ceil(value / 2), 1) if declared.kind == "whole number" else value / 2
    return max(value - half, low), min(value + half, high)


def rank_levers(setup: Setup, control: Control) -> list[Swing]:
    """The levers, the one with the widest effect on mean extra migrants first."""
    points = [(key, value) for key in LEVERS for value in _down_and_up(setup, key)]
    setups = [setup, *(setup.changed({key: value}) for key, value in points)]
    base, *others = (each["extra_migrants"] for each in solve_all(setups, "adp", control))
    moves = [
        Move(value, estimate(extra - base), estimate(extra).median - estimate(base).median)
        for (_, value), extra in zip(points, others, strict=True)
    ]
    swings = [Swing(*parts) for parts in zip(LEVERS, moves[::2], moves[1::2], strict=True)]
    return sorted(swings, key=lambda swing: -swing.width)
