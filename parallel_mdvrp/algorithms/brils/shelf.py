"""The sorted savings of the sets of customers that were routed last, as sorting takes long."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.construction.savings_list import SavingsList, list_savings
from parallel_mdvrp.core.jit.compile import routine
from parallel_mdvrp.model.arrays import Floats, Ints, Longs

_SLOTS, _MOST_PAIRS = 64, 2**14


class Shelf(NamedTuple):
    """Lists of pairs, each in the slot that its set's key picks."""

    keys: NDArray[np.uint64]
    pairs: Longs


def new_shelf() -> Shelf:
    return Shelf(np.zeros(_SLOTS, np.uint64), np.empty((_SLOTS, _MOST_PAIRS), np.int64))


@routine
def shelved_savings(
    matrix: Floats, depot: int, customers: Ints, key: np.uint64, shelf: Shelf, savings: SavingsList
) -> int:
    """As `list_savings`."""
    slot, count = key % np.uint64(_SLOTS), len(customers) * (len(customers) - 1) // 2
    if count > _MOST_PAIRS:
        return list_savings(matrix, depot, customers, savings)
    pairs = shelf.pairs[slot]
    if shelf.keys[slot] != key:
        list_savings(matrix, depot, customers, SavingsList(pairs, savings.spare, savings.counts))
        shelf.keys[slot] = key
    for at in range(count):
        savings.pairs[at] = pairs[at]
    return count
