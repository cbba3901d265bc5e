"""A hash set of states for kernels. Its users keep their own arrays, indexed by slot.

A state is known only by a 63-bit key. Among five million states, two share one about once in a
million tables.
"""

import numpy as np

from macsim.engine.jit import inner
from macsim.engine.model import Ints, Record


def new_keys(most: int) -> Ints:
    """Room for `most` keys. An empty slot holds 0."""
    return np.zeros(1 << (most + most // 3).bit_length(), np.int64)


@inner
def fold(key: int, number: int) -> int:
    """The key of a sequence, from the key of all but its last number. Never 0."""
    # SplitMix64's finaliser (Steele, Lea and Flood, 2014).
    mixed = np.uint64(key) + np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(mixed ^ (mixed >> np.uint64(31)))) | 1


@inner
def fold_building(key: int, places: int, pending: int, opens: int) -> int:
    return fold(fold(key, places), pending << 12 | opens)


@inner
def fold_centre(key: int, centre: Record, bucket: int) -> int:
    built = fold_building(key, centre["places"], centre["pending"], centre["opens"])
    return fold(built, centre["residents"] // bucket)


@inner
def slot_of(keys: Ints, key: int) -> int:
    """Where a key is, or else the empty slot in which it belongs."""
    mask = len(keys) - 1
    slot = key >> 1 & mask
    while keys[slot] and keys[slot] != key:
        slot = (slot + 1) & mask
    return slot
