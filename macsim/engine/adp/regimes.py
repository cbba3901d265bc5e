"""What the tables know of past arrivals: the *regime*, and what can happen in each.

Independent arrivals have one regime, and persistent ones a regime for each level. Under drift the
regimes are a ladder of scales, and a scale between two rungs blends their values.
"""

from typing import NamedTuple

import numpy as np

from macsim import limits
from macsim.arrivals.drift import Drift
from macsim.arrivals.forecast import Clues, Forecast
from macsim.engine.model import Floats, Ints

# The ladder goes at least this far: past the scale's own limit, because real arrivals do.
_LOW_SCALE, _TOP_SCALE = 0.2, 30
# The gap between the rungs next to 1, in logarithms, and how much wider each further one is.
_GAP_RANGE = (0.3, 0.6)
_WIDENING = 1.4


class Regimes(NamedTuple):
    """An *outcome* is what one period brings: a level, or under drift a level on one rung.

    scales    [regime]  the ladder; empty without drift
    chances   [regime, outcome]
    arrivals  [period, outcome, site]
    after     [period, outcome]  the regime that follows
    """

    scales: Floats
    chances: Floats
    arrivals: Ints
    after: Floats

    def of(self, clues: Clues) -> Floats:
        """The regime that each clue leads to. It may lie between two."""
        if len(self.scales):
            return np.asarray(np.interp(clues, self.scales, np.arange(len(self.scales))))
        return np.minimum(clues, len(self.chances) - 1).astype(float)


def _rungs(gap: float, end: float) -> Floats:
    """Logarithms from one gap up to `end` or a little past it."""
    reached = np.cumsum(gap * _WIDENING ** np.arange(20))
    return reached[: np.searchsorted(reached, end) + 1]


def _ladder(drift: Drift, chances: Floats) -> Floats:
    surprises = abs(np.log(drift.levels / drift.typical))
    # With rungs one usual move apart, little is lost between them.
    step = drift.carry_over * (chances @ surprises**2) / (chances @ surprises + 1e-9)
    gap = float(np.clip(step, *_GAP_RANGE))
    below, above = _rungs(gap, -np.log(_LOW_SCALE)), _rungs(gap, np.log(_TOP_SCALE))
    return np.exp([*-below[::-1], 0, *above])


def regime_count(forecast: Forecast) -> int:
    if forecast.drift:
        return len(_ladder(forecast.drift, forecast.first))
    return len(forecast.first) if forecast.persistent else 1


def build_regimes(forecast: Forecast) -> Regimes:
    periods, levels = forecast.totals.shape
    if (drift := forecast.drift) is None:
        chances = forecast.transitions[: regime_count(forecast)]
        regimes = Regimes(np.empty(0), chances, forecast.arrivals, np.empty(0))
        return regimes._replace(after=regimes.of(np.tile(np.arange(levels), (periods, 1))))
    ladder = _ladder(drift, forecast.first)
    drawn, scales = np.tile(np.arange(levels), len(ladder)), np.repeat(ladder, levels)
    totals = np.array([drift.totals(period, drawn, scales) for period in range(periods)])
    following = [
        drift.next_scales(period, seen, scales, past_limits=True)
        for period, seen in enumerate(totals)
    ]
    arrivals = forecast.split(totals.clip(max=limits.ARRIVALS).T).swapaxes(0, 1).copy()
    chances = np.kron(np.eye(len(ladder)), forecast.first).astype(float)
    regimes = Regimes(ladder, chances, arrivals, np.empty(0))
    return regimes._replace(after=regimes.of(np.array(following)))
