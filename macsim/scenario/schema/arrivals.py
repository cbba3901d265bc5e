"""The scenario's forecast, as it is written in a file."""

from collections.abc import Sequence
from math import fsum
from typing import Annotated, Self

from pydantic import Field, model_validator

from macsim import maxima
from macsim.language import marktr
from macsim.scenario.schema.checks import require, require_sum_of_one
from macsim.scenario.schema.entries import Chance, Real, Table, Whole, entry

Level = Annotated[Whole, Field(ge=0, le=maxima.PEOPLE)]
Factor = Annotated[Real, Field(ge=0.001, le=20)]
# Drift takes arrivals at most so many times above or below the levels.
SCALE_LIMIT = 10


class Arrivals(Table):
    levels: tuple[Level, ...] = entry(
        "Arrival levels", "The totals that can arrive in one period.", unit="people"
    )
    probabilities: tuple[Chance, ...] = entry(
        "Chances of the levels", "The chance of each level. They add up to 1."
    )
    transitions: tuple[tuple[Chance, ...], ...] | None = entry(
        "Persistence",
        "Row i holds the chances of each level in the period after level i. "
        "Without it, periods are independent.",
        default=None,
    )
    current: Whole | None = entry(
        "Latest level",
        "The position, from 1, of the level just before period 1. Needs transitions.",
        limits=(1, maxima.LEVELS),
        default=None,
    )
    seasonality: tuple[Factor, ...] | None = entry(
        "Seasonality",
        "Twelve factors, January first, that multiply the levels. Needs a start date.",
        default=None,
    )
    carry_over: Real = entry(
        "Carry-over",
        "How much of a surprise in arrivals stays. Above 0 arrivals drift; at 0 they are steady.",
        limits=(0, 1),
        default=0.0,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_arrivals(self)
        _check_drift(self)
        return self

    @property
    def largest_total(self) -> float:
        scale = SCALE_LIMIT if self.carry_over else 1
        return max(self.levels) * max(self.seasonality or [1]) * scale


def _check_chances(chances: Sequence[float], levels: int, *path: str | int) -> None:
    require(
        len(chances) == levels,
        marktr("has {given} chances for {levels} levels. Give one for each."),
        *path,
        given=len(chances),
        levels=levels,
    )
    require_sum_of_one(
        fsum(chances), marktr("the chances add up to {total}. Make them add up to 1."), *path
    )


def _check_arrivals(arrivals: Arrivals) -> None:
    levels = len(arrivals.levels)
    require(
        1 <= levels <= maxima.LEVELS,
        marktr("has {given} levels. Give 1 to {most}."),
        "levels",
        given=levels,
        most=maxima.LEVELS,
    )
    _check_chances(arrivals.probabilities, levels, "probabilities")
    if arrivals.transitions is not None:
        rows = len(arrivals.transitions)
        require(
            rows == levels,
            marktr("has {given} rows for {levels} levels. Give one for each."),
            "transitions",
            given=rows,
            levels=levels,
        )
        for index, row in enumerate(arrivals.transitions):
            _check_chances(row, levels, "transitions", index)
        require(
            len(set(arrivals.levels)) == levels,
            marktr("two levels are equal, so transitions can't tell them apart. Merge them."),
            "levels",
        )
    if arrivals.current is not None:
        require(
            arrivals.transitions, marktr("needs transitions. Add them, or remove it."), "current"
        )
        require(
            arrivals.current <= levels,
            marktr("is {given}. Give the position of a level, from 1 to {levels}."),
            "current",
            given=arrivals.current,
            levels=levels,
        )
    if arrivals.seasonality is not None:
        months = len(arrivals.seasonality)
        require(
            months == 12,
            marktr("has {given} factors. Give 12, January first."),
            "seasonality",
            given=months,
        )


def _check_drift(arrivals: Arrivals) -> None:
    if not arrivals.carry_over:
        return
    require(
        arrivals.transitions is None,
        marktr(
            "can't go with transitions: arrivals either drift or persist. Remove one of the two."
        ),
        "carry_over",
    )
    require(
        min(arrivals.levels) >= 1,
        marktr(
            "a level is 0, and drifting arrivals need 1 or more. Raise it, or set carry_over to 0."
        ),
        "levels",
    )
    require(
        arrivals.largest_total <= maxima.ARRIVALS,
        marktr(
            "with the season and drift, one period could bring {people} people, past the limit "
            "of {most}. Lower the highest level."
        ),
        "levels",
        people=round(arrivals.largest_total),
        most=maxima.ARRIVALS,
    )
