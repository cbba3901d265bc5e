"""Trained policies, kept in memory: they are too large for the cache on disk."""

import threading
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from cachetools import LRUCache

from macsim.engine import methods
from macsim.engine.model import build_model
from macsim.engine.policy import Control, Policy
from macsim.runs.keys import plan_inputs
from macsim.runs.queue import QUEUE
from macsim.runs.stopwatch import Stopwatch
from macsim.scenario.schema import Scenario

_POLICY_BYTES = 200 * 2**20


class Trained(NamedTuple):
    policy: Policy
    seconds: float


_guard = threading.Lock()
# A planner may put several questions to one plan, so it has room to outlast the studies made of it.
_policies: LRUCache[tuple[str, int], Trained] = LRUCache(
    _POLICY_BYTES, lambda known: max(getattr(known.policy, "nbytes", 0), _POLICY_BYTES // 24)
)


def trained(scenario: Scenario, method: str, seed: int, control: Control) -> Trained:
    key = (plan_inputs(scenario, method), seed)
    return QUEUE.run(key, partial(_known_or_new, key, scenario, method), control)


def _known_or_new(
    key: tuple[str, int], scenario: Scenario, method: str, control: Control
) -> Trained:
    with _guard:
        if known := _policies.get(key):
            return known
    _, seed = key
    module, model = methods.load(method), build_model(scenario)
    watch = Stopwatch(control)
    if method != "adp":  # The others are either quick to train or seldom asked twice.
        policy = methods.train(method, scenario, model, seed, watch.control)
        return Trained(policy, watch.seconds())

    def recall(other: Scenario, part: Control) -> Policy:
        return trained(other, method, seed, part).policy

    new = Trained(module.train(scenario, model, seed, watch.control, recall), watch.seconds())
    with _guard, suppress(ValueError):  # Too large to keep.
        _policies[key] = new
    return new
