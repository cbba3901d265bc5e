"""Levels that replay a window, and the Markov chain between them."""

import numpy as np
from numpy.typing import NDArray


def cluster_levels(
    totals: NDArray[np.float64], count: int, mean: float
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Distinct rising levels that average `mean`, and each period's level.

    Lloyd's method: each level is the mean of the periods nearest to it. That is also how a plan
    tells which level it has just seen.
    """
    centres = np.unique(np.quantile(totals, (np.arange(count) + 0.5) / count))
    if len(centres) < count:
        centres = np.unique([*centres, totals.max()])
    for _ in range(200):
        nearest = np.searchsorted((centres[1:] + centres[:-1]) / 2, totals)
        labels = np.unique(nearest, return_inverse=True)[1].astype(np.int64)
        previous, centres = centres, np.bincount(labels, totals) / np.bincount(labels)
        if np.array_equal(previous, centres):
            break
    sizes = np.round(centres * mean / totals.mean() if totals.any() else [mean]).astype(np.int64)
    if count == 1:
        return np.array([round(mean)]), np.zeros_like(labels)
    return (
        (sizes, labels) if (np.diff(sizes) > 0).all() else cluster_levels(totals, count - 1, mean)
    )


def counted_transitions(
    path: NDArray[np.int64], chances: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Counted moves between levels, scaled so that `chances` is the chain's long-run mix.

    Each level gets one more move, spread by `chances`, so that none is a trap or out of reach.
    """
    moves = np.tile(chances, (len(chances), 1))
    seen = (path[:-1] >= 0) & (path[1:] >= 0)
    np.add.at(moves, (path[:-1][seen], path[1:][seen]), 1)
    for _ in range(10_000):
        moves *= chances / moves.sum(axis=0)
        leaving = moves.sum(axis=1)
        if np.abs(leaving - chances).max() < 1e-9:
            break
        moves *= (chances / leaving)[:, None]
    return moves
