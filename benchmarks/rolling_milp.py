"""What an analyst would otherwise build: a rolling-horizon MILP on mean arrivals, with HiGHS.

In each period it plans to the end of the horizon, on this period's arrivals and the expected ones
after it, and carries out the first period. Orders are whole units and lock their site. This
period's transfers are exact steps; later ones are continuous. Futures in the same state share a
solve.
"""

import numpy as np
from highspy import HighsVarType

from macsim.engine import rules as law
from macsim.engine.model import Floats, Ints, Model, Records
from macsim.engine.policy import Actions
from macsim.engine.yardsticks.programme import Programme, Term

# A solve stops within this share of the optimum, or after this many branch-and-bound nodes.
GAP = 0.01
NODES = 200


class RollingMilp:
    def __init__(self, model: Model) -> None:
        self._model = model

    def decide(self, period: int, centres: Records, arrivals: Ints, levels: Ints) -> Actions:
        actions = Actions(*np.empty((2, *centres.shape), np.int64))
        solved: dict[bytes, Actions] = {}
        for future, (state, landing) in enumerate(zip(centres, arrivals, strict=True)):
            key = state.tobytes() + landing.tobytes()
            if key not in solved:
                expected = self._expected_arrivals(period, landing, levels[future])
                solved[key] = self._solve(period, state, expected)
            actions.units[future], actions.steps[future] = solved[key]
        return actions

    def _expected_arrivals(self, period: int, landing: Ints, level: int) -> Floats:
        forecast = self._model.forecast
        chances, expected = forecast.transitions[level], [landing]
        for by_level in forecast.arrivals[period + 1 :]:
            expected.append(chances @ by_level)
            chances = chances @ forecast.transitions
        return np.array(expected, float)

    def _solve(self, period: int, centres: Records, arrivals: Floats) -> Actions:
        rules, sites = self._model.rules, len(centres)
        programme = Programme(self._model, period, len(arrivals), centres)
        programme.set_arrivals(arrivals)
        units, shape = programme.units, programme.units.shape

        ordering = programme.add_columns(programme.most_units > 0)
        programme.add_rows(np.zeros(shape), Term(units), Term(ordering, -programme.most_units))
        programme.add_rows(np.ones(shape), programme.lock_windows(ordering))

        steps = range(rules.max_steps + 1)
        loads = [[law.transfer_load(rules, n, k) for k in steps] for n in centres["residents"]]
        allowed = np.ones((sites, len(steps)))
        allowed[rules.mainland, 1:] = 0
        stepping = programme.add_columns(allowed)
        programme.add_rows(np.ones(sites), Term(stepping), equal=True)
        moved = Term(programme.moved[0], -1)
        programme.add_rows(np.zeros(sites), Term(stepping, loads), moved, equal=True)

        highs = programme.highs
        whole = np.concatenate([units, ordering, stepping], axis=None).astype(np.int32)
        kinds = np.full(len(whole), HighsVarType.kInteger.value, np.uint8)
        highs.changeColsIntegrality(len(whole), whole, kinds)
        highs.setOptionValue("mip_rel_gap", GAP)
        highs.setOptionValue("mip_max_nodes", NODES)
        highs.run()
        solution = highs.getSolution()
        if not solution.value_valid:
            return Actions(*np.zeros((2, sites), np.int64))
        values = np.rint(solution.col_value).astype(np.int64)
        return Actions(values[units[0]], values[stepping].argmax(axis=1))
