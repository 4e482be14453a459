"""The plain savings method without a list of all pairs.

It goes down the savings in bands. A saving is at most twice the nearer customer's distance from
the depot, so a band concerns only those far enough out, of whom most no longer end a chain.
"""

import math

from parallel_mdvrp.core.construction.savings import (
    Chains,
    Vehicle,
    can_link,
    link_pair,
    pack_pair,
)
from parallel_mdvrp.core.construction.savings_list import SavingsList, sort_pairs
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned, wide
from parallel_mdvrp.model.arrays import Floats, Ints

_CUSTOMERS_PER_BAND = 8
_FEW_PAIRS = 48
"""Up to so many, counting each pair's rank is the quicker."""


@routine
def merge_in_bands(
    matrix: Floats,
    customers: Ints,
    chains: Chains,
    vehicle: Vehicle,
    savings: SavingsList,
    ends: Ints,
) -> None:
    """Ties apart, as `merge` with a bias of 1, if no detour is shorter than the direct way.

    `ends` is scratch, with room for one more than the customers.
    """
    greatest, bands = 1e-100, 2 + int(math.sqrt(_CUSTOMERS_PER_BAND * len(customers)) / 4)
    for customer in customers:
        greatest = max(greatest, 2 * chains.outward[unsigned(customer)])
    for band in range(bands - 1, -1, -1):
        floor, count = greatest * band / (bands + 1) if band else -math.inf, 0
        for customer in customers:
            node = ends[wide(count)] = unsigned(customer)
            count += (chains.far_end[node] >= 0) & (2 * chains.outward[node] >= floor)
        listed = _list_band(matrix, ends[:count], chains, vehicle, floor, 1 / greatest, savings)
        _sort(savings, listed)
        for pair in savings.pairs[:listed]:
            if can_link(matrix, chains, vehicle, pair):
                link_pair(matrix, chains, pair)


@inlined
def _list_band(
    matrix: Floats,
    ends: Ints,
    chains: Chains,
    vehicle: Vehicle,
    floor: float,
    unit: float,
    savings: SavingsList,
) -> int:
    count = 0
    for at in range(1, len(ends)):
        one = unsigned(ends[at])
        outward, room = chains.outward[one], vehicle.capacity - chains.load[one]
        for before in range(at):
            other = unsigned(ends[before])
            saving = outward + chains.outward[other] - matrix[one, other]
            savings.spare[wide(count)] = pack_pair(one, other, saving * unit)
            count += (saving >= floor) & (chains.load[other] <= room * (1 + 1e-9))
    return count


@inlined
def _sort(savings: SavingsList, count: int) -> None:
    if count > _FEW_PAIRS:
        sort_pairs(savings, count)
        return
    for one in savings.spare[:count]:
        rank = 0
        for other in savings.spare[:count]:
            rank += other < one
        savings.pairs[wide(rank)] = one
