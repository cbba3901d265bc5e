"""Which limit stood in the way of the people who went without a place."""

import numpy as np

from macsim.engine.rules import transfer_load
from macsim.runs.run import Run

# Enough to tell shares apart, and quick on any network.
_MOST_CELLS = 150_000


def binding_limits(run: Run) -> dict[str, float]:
    """Each limit's share of the person-periods after period 1, largest first.

    Each person is put down to the first of `causes` that holds; docs/figures.md has them in words.
    `choice` means that the plan could have acted, and found it not worth the cost.
    """
    rules, sites = run.model.rules, run.model.sites
    sample = slice(max(1, _MOST_CELLS // run.ledger.cost[0].size))
    centres, ordered = run.ledger.centres[sample], run.ledger.ordered[sample, :-1]
    moved, crowded = run.ledger.transferred[sample, :-1], run.ledger.extra[sample, 1:]
    if not crowded.any():
        return {}
    before, after = centres[:, :-2], centres[:, 1:-1]
    steps = run.solution.actions.steps[sample, :-1].astype(np.int64)
    island = np.arange(len(sites)) != rules.mainland

    next_step = transfer_load(rules, before["residents"], steps + 1) - moved  # type: ignore[arg-type]
    mainland = after[:, :, rules.mainland, None]
    had_room = island & (
        mainland["places"] - mainland["residents"] >= np.minimum(next_step, crowded)
    )
    boats_full = moved.sum(axis=2, keepdims=True) + next_step > rules.boat_capacity

    committed = before["places"] + before["pending"] + ordered
    busy = (before["pending"] > 0) | (ordered >= rules.max_units * rules.unit)
    left = np.minimum(
        rules.budget - ordered.sum(axis=2, keepdims=True),
        rules.network_ceiling - committed.sum(axis=2, keepdims=True),
    )
    order_period = np.arange(crowded.shape[1])[:, None] - sites["delay"]
    then = (slice(None), np.maximum(order_period, 0), np.arange(len(sites)))

    causes = [
        ("boats", had_room & boats_full),
        ("steps", had_room & (steps >= rules.max_steps)),
        ("choice", had_room),
        ("delay", order_period < 0),
        ("budget", (~busy & (left < rules.unit))[then]),
        ("ceiling", (committed + rules.unit > sites["ceiling"])[then]),
        ("delay", island & busy[then]),
        ("choice", ~island & ~busy[then]),
        ("mainland", np.True_),
    ]
    shares: dict[str, float] = {}
    unexplained = crowded / crowded.sum()
    for name, holds in causes:
        shares[name] = shares.get(name, 0.0) + float((unexplained * holds).sum())
        unexplained = unexplained * ~holds
    return dict(sorted(shares.items(), key=lambda item: -item[1]))
