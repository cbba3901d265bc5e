"""What money buys: people without a place, against the spending limit."""

from collections.abc import Callable
from itertools import takewhile

import numpy as np

from macsim.engine.policy import Control
from macsim.runs.run import Outcomes
from macsim.scenario.setup import Setup
from macsim.studies.money.limits_tried import (
    NEAR_EQUAL,
    NO_LIMIT,
    LimitsTried,
    begin,
    shelters_as_many,
    thirds,
)

_FIRST_TRIES = 6


def as_good_in_the_middle(changed: Outcomes, base: Outcomes) -> bool:
    ours, theirs = (np.median(each["extra_migrants"]) for each in (changed, base))
    return bool(ours <= (1 + NEAR_EQUAL) * theirs)


def enough(
    tried: LimitsTried, as_good: Callable[[Outcomes, Outcomes], bool] = shelters_as_many
) -> float:
    """The least limit tried that does as well as none, as does every higher one."""
    free = tried.outcomes[NO_LIMIT]
    return min(takewhile(lambda limit: as_good(tried.outcomes[limit], free), tried.limits[::-1]))


def what_money_buys(setup: Setup, control: Control) -> LimitsTried:
    """Evenly spread limits, and two more just short of where money stops helping."""
    tried = begin(setup, control.part(0, 0.15))
    spread = np.linspace(0, len(tried.rungs) - 1, _FIRST_TRIES).round().astype(int)
    tried.attempt([tried.rungs[rung] for rung in np.unique(spread)], control.part(0.15, 0.8))
    if level := enough(tried):
        short = max(limit for limit in tried.limits if limit < level)
        between = [rung for rung in tried.rungs if short < rung < level]
        tried.attempt(thirds(between), control.part(0.8, 1))
    return tried
