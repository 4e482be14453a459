"""A table in which a kernel collects the routes that it passes, for the pool."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.jit.compile import by_reference, inlined, signed
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import scramble
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.tours import Tour

_SLOTS = 1 << 14


@by_reference
class Harvest(NamedTuple):
    """Open addressing, with one entry for each vehicle type and set of customers."""

    keys: NDArray[np.uint64]
    cost: Floats
    merit: Floats
    """The cost of the best solution in which the set was seen."""
    span: Ints
    """[slot]: where the cheapest tour of the set begins and ends in `nodes`."""
    nodes: Ints
    filled: Ints
    """The slots and the cells of `nodes` that are in use."""


def new_harvest() -> Harvest:
    return Harvest(
        np.zeros(_SLOTS, np.uint64),
        np.zeros(_SLOTS),
        np.zeros(_SLOTS),
        np.zeros((_SLOTS, 2), np.int32),
        np.zeros(16 * _SLOTS, np.int32),
        np.zeros(2, np.int32),
    )


@inlined
def collect(
    problem: Problem, vehicle_type: int, stops: Ints, cost: float, merit: float, harvest: Harvest
) -> None:
    """Note a feasible route. A full table takes no more."""
    count, start = len(stops) + 1, harvest.filled[1]
    if 2 * harvest.filled[0] > _SLOTS or start + count > len(harvest.nodes):
        return
    key = scramble(np.uint64(problem.num_nodes + vehicle_type))
    for node in stops:
        if node >= problem.num_depots:
            key += scramble(np.uint64(node))
    slot = _probe(harvest.keys, signed(key & np.uint64(_SLOTS - 1)), key)
    if harvest.keys[slot] != key:
        harvest.keys[slot], harvest.cost[slot], harvest.merit[slot] = key, np.inf, merit
        harvest.filled[0] += 1
    harvest.merit[slot] = min(merit, harvest.merit[slot])
    if cost < harvest.cost[slot] * (1 - 1e-12):
        harvest.cost[slot] = cost
        harvest.span[slot, 0], harvest.span[slot, 1] = start, start + count
        harvest.filled[1] += count
        harvest.nodes[start] = vehicle_type
        for at in range(1, count):
            harvest.nodes[start + at] = stops[at - 1]


@inlined
def _probe(keys: NDArray[np.uint64], slot: int, key: np.uint64) -> int:
    while keys[slot] and keys[slot] != key:
        slot = (slot + 1) % _SLOTS
    return slot


def drain(harvest: Harvest, most: int = _SLOTS) -> Iterator[tuple[Tour, float]]:
    """Empty the table, giving the `most` best tours with their merits."""
    slots = np.flatnonzero(harvest.keys)
    slots = slots[harvest.merit[slots].argsort(kind="stable")[:most]]
    tours = [tuple(harvest.nodes[a:b].tolist()) for a, b in harvest.span[slots].tolist()]
    harvest.keys[:], harvest.filled[:] = 0, 0
    return zip(tours, harvest.merit[slots].tolist(), strict=True)
