"""A cache of fixed size for the best known arrangement of a set of customers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine
from parallel_mdvrp.core.rng import scramble
from parallel_mdvrp.model.arrays import Floats, Ints, Longs

_MOST_TRIES = 2**30


@by_reference
class Memo(NamedTuple):
    """A cache of the best known order, and its value, for each set of customers.

    Its size is fixed: a new entry takes the slot of an old one, and in the end overwrites its
    stops.
    """

    keys: NDArray[np.uint64]
    values: Floats
    tries: Ints
    """How many arrangements have been offered."""
    places: Longs
    """How many stops had been written before those of the entry."""
    stops: Ints
    """The stops of all entries, in a ring buffer."""
    written: Longs


def new_memo(slot_bits: int, stop_bits: int) -> Memo:
    slots = 1 << slot_bits
    keys, places = np.zeros(slots, np.uint64), np.zeros(slots, np.int64)
    stops = np.zeros(1 << stop_bits, np.int32)
    tries, written = np.zeros(slots, np.int32), np.zeros(1, np.int64)
    return Memo(keys, np.zeros(slots), tries, places, stops, written)


@inlined
def mark(node: int) -> np.uint64:
    """The key of a set is the exclusive or of the marks of its depot and its customers."""
    return scramble(np.uint64(node + 1))


@inlined
def known_value(memo: Memo, key: np.uint64) -> float:
    """Infinite if the set is not in the cache."""
    slot = key & np.uint64(len(memo.keys) - 1)
    if memo.keys[slot] != key or memo.written[0] - memo.places[slot] > len(memo.stops):
        return np.inf
    return memo.values[slot]


@inlined
def tries_of(memo: Memo, key: np.uint64) -> int:
    """For a set that is in the cache."""
    return memo.tries[key & np.uint64(len(memo.keys) - 1)]


@routine
def keep_better(memo: Memo, key: np.uint64, stops: Ints, value: float) -> float:
    """Leave the better of `stops` and the cached arrangement in both. Returns its value."""
    slot, mask = key & np.uint64(len(memo.keys) - 1), len(memo.stops) - 1
    known = known_value(memo, key)
    memo.tries[slot] = min(memo.tries[slot], _MOST_TRIES) + 1 if known < np.inf else 1
    if known <= value:
        place = memo.places[slot]
        for at in range(len(stops)):
            stops[at] = memo.stops[(place + at) & mask]
        # An entry that is still in use is written anew before the ring comes round.
        if 2 * (memo.written[0] - place) < mask:
            return known
        value = known
    place = memo.written[0]
    for at in range(len(stops)):
        memo.stops[(place + at) & mask] = stops[at]
    memo.keys[slot], memo.values[slot], memo.places[slot] = key, value, place
    memo.written[0] = place + len(stops)
    return value
