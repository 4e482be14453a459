"""Which stops each stop watches. A route's memory there is a bit for each of them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound.legs import Legs
from parallel_mdvrp.core.jit.compile import by_reference, inlined, signed, unsigned
from parallel_mdvrp.model.arrays import Ints

_FIRST_WATCHED, _MOST_WATCHED = 5, 16
_UNWATCHED = 30
"""A bit that no memory has."""


@by_reference
class Memory(NamedTuple):
    """It starts small, and grows where the routes of the linear program still turn in circles."""

    watched: Ints
    """[stop, bit]."""
    counts: Ints
    bits: Ints
    """[stop, other stop]."""


def new_memory(legs: Legs) -> Memory:
    count = len(legs.counts)
    watched, bits = np.zeros((count, _MOST_WATCHED), np.int32), np.full((count, count), _UNWATCHED)
    memory = Memory(watched, np.zeros(count, np.int32), bits.astype(np.int32))
    for stop in range(count):
        for other in legs.listed[stop, : min(legs.counts[stop], _FIRST_WATCHED)].tolist():
            _watch(memory, stop, other)
    return memory


@inlined
def remembers(memory: Memory, here: int, mask: int, stop: int) -> bool:
    return mask >> memory.bits[unsigned(here), unsigned(stop)] & 1 != 0


@inlined
def memory_at(memory: Memory, here: int, mask: int, stop: int) -> int:
    """After going on from here to that stop."""
    kept, bit = signed(1) << memory.bits[unsigned(stop), unsigned(here)], 0
    rest = signed(mask)
    while rest:
        other = memory.watched[unsigned(here), unsigned(bit)]
        kept |= (rest & 1) << memory.bits[unsigned(stop), unsigned(other)]
        rest, bit = rest >> 1, bit + 1
    return kept & ~(1 << _UNWATCHED)


def forbid_circles(memory: Memory, route: list[int]) -> bool:
    """Those that there is room to forbid. Tells whether there was one."""
    has_grown = False
    for stop, between in _circles(route):
        blind = [other for other in set(between) if memory.bits[other, stop] == _UNWATCHED]
        if blind and (memory.counts[blind] < _MOST_WATCHED).all():
            has_grown = True
            for other in blind:
                _watch(memory, other, stop)
    return has_grown


def is_allowed(memory: Memory, route: list[int]) -> bool:
    circles = _circles(route)
    return all((memory.bits[between, stop] == _UNWATCHED).any() for stop, between in circles)


def _circles(route: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Each stop that is visited again, and the stops in between."""
    last_at: dict[int, int] = {}
    for at, stop in enumerate(route):
        if stop in last_at:
            yield stop, route[last_at[stop] + 1 : at]
        last_at[stop] = at


def _watch(memory: Memory, stop: int, other: int) -> None:
    memory.watched[stop, memory.counts[stop]], memory.bits[stop, other] = other, memory.counts[stop]
    memory.counts[stop] += 1
