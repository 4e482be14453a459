"""Lists of pairs of customers, sorted by their savings."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.construction.savings import RANK_SHIFT, Chains, begin_chain, pack_pair
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats, Ints, Longs


class SavingsList(NamedTuple):
    """Pairs of customers with their savings, and the space to sort them."""

    pairs: Longs
    spare: Longs
    """As long as `pairs`; free for other uses between sorts."""
    counts: Ints


def new_savings_list(problem: Problem, most: int | None = None) -> SavingsList:
    """With room for `most` pairs; by default for all. Only what is used is ever paged in."""
    if most is None:
        most = math.comb(problem.num_nodes - problem.num_depots, 2)
    return SavingsList(np.empty(most, np.int64), np.empty(most, np.int64), np.empty(768, np.int32))


@routine
def begin_chains(matrix: Floats, depot: int, customers: Ints, chains: Chains) -> None:
    for customer in customers:
        begin_chain(chains, customer, matrix[depot, customer])


@routine
def list_savings(matrix: Floats, depot: int, customers: Ints, savings: SavingsList) -> int:
    """List all pairs of these customers, the greatest saving first. Returns their number."""
    outward, farthest = matrix[depot], 0.0
    for customer in customers:
        farthest = max(farthest, outward[customer])
    unit = 0.5 / farthest if farthest > 0.0 else 0.0
    count = 0
    for at in range(1, len(customers)):
        one = unsigned(customers[at])
        for before in range(at):
            other = unsigned(customers[before])
            saving = outward[one] + outward[other] - matrix[one, other]
            savings.spare[np.uint64(count + before)] = pack_pair(one, other, saving * unit)
        count += at
    sort_pairs(savings, count)
    return count


@routine
def sort_pairs(savings: SavingsList, count: int) -> None:
    """From `spare` into `pairs`, by a radix sort on the three bytes of the rank."""
    source, target, counts = savings.spare[:count], savings.pairs[:count], savings.counts
    for at in range(768):
        counts[at] = 0
    for pair in source:
        for byte in range(3):
            counts[_bucket(pair, byte)] += 1
    low = middle = high = 0
    for digit in range(256):
        counts[digit], low = low, low + counts[digit]
        counts[256 + digit], middle = middle, middle + counts[256 + digit]
        counts[512 + digit], high = high, high + counts[512 + digit]
    for byte in range(3):
        for pair in source:
            bucket = _bucket(pair, byte)
            target[np.uint32(counts[bucket])] = pair
            counts[bucket] += 1
        source, target = target, source


@inlined
def _bucket(pair: int, byte: int) -> np.uint64:
    # Unsigned indices spare Numba its checks for negative ones.
    return np.uint64(256 * byte + (pair >> (RANK_SHIFT + 8 * byte) & 255))
