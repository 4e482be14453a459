"""The cheapest walks of each size from a depot to each stop: the q-routes of Christofides,
Mingozzi and Toth (1981). A walk may repeat a stop, though not after only one other."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound.legs import (
    Graph,
    Legs,
    Prices,
    Side,
    least_leg_cost,
    leg_cost,
    price_listed,
)
from parallel_mdvrp.algorithms.bound.pace import Pace, work_until
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation, is_own_mirror
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, signed, unsigned
from parallel_mdvrp.core.jit.records import Records, Short, new_records
from parallel_mdvrp.model.arrays import Floats

DEPOT = -1


class Walk:
    """The cheapest to a stop, and the cheapest that comes from another one than that does."""

    cost: float
    other_cost: float
    before: Short
    other_before: Short


class TwoBest(NamedTuple):
    """A `Walk` in the making."""

    cost: float
    other_cost: float
    before: int
    other_before: int


@by_reference
class Walks(NamedTuple):
    """From the start of routes, or backwards from their end. Costs include the last visit."""

    table: Records
    """[size, stop]."""
    least: Floats
    """[size, block]."""


class Walker:
    """Finds the walks of one kind of vehicle at a time, in tables that it keeps."""

    def __init__(self, graph: Graph, pace: Pace) -> None:
        self._graph, self._pace = graph, pace
        self._forward, self._backward = map(_new_walks, graph)

    def both_ways(self, prices: Prices, proves: bool) -> tuple[Walks, Walks]:
        """Over all legs if it `proves`, else over the listed ones."""
        backward = self.backward(prices, proves)
        if is_own_mirror(self._graph.forward.relaxed, prices.kind):
            return backward, backward
        return self._walk(self._graph.forward, prices, self._forward, proves), backward

    def backward(self, prices: Prices, proves: bool) -> Walks:
        return self._walk(self._graph.backward, prices, self._backward, proves)

    def _walk(self, side: Side, prices: Prices, walks: Walks, proves: bool) -> Walks:
        price_listed(*side, prices)
        sizes = int(side.relaxed.kinds[prices.kind].room) + 1
        work_until(sizes, self._pace, _extend, *side, prices, walks, proves)
        return walks


def _new_walks(side: Side) -> Walks:
    sizes, stops = side.relaxed.kinds["room"].max() + 1, len(side.relaxed.stops)
    least = np.zeros((sizes, len(side.legs.blocks) - 1))
    return Walks(new_records(Walk, sizes * stops).reshape(sizes, stops), least)


@inlined
def no_walk() -> TwoBest:
    return TwoBest(math.inf, math.inf, signed(DEPOT), signed(DEPOT))


@inlined
def with_offer(best: TwoBest, cost: float, before: int) -> TwoBest:
    if cost >= best.other_cost:
        return best
    if before == best.before:
        return TwoBest(min(cost, best.cost), best.other_cost, best.before, best.other_before)
    if cost < best.cost:
        return TwoBest(cost, best.cost, signed(before), best.before)
    return TwoBest(best.cost, cost, best.before, signed(before))


@inlined
def cost_towards(walk: Walk, after: int) -> float:
    return walk.other_cost if walk.before == after else walk.cost


@kernel
def _extend(
    relaxed: Relaxation,
    legs: Legs,
    prices: Prices,
    walks: Walks,
    proves: bool,
    size: int,
    work: int,
) -> int:
    while work > 0 and size <= relaxed.kinds[prices.kind].room:
        for block in range(len(legs.blocks) - 1):
            least = math.inf
            for stop in range(legs.blocks[block], legs.blocks[block + 1]):
                best, rest = no_walk(), size - relaxed.stops[unsigned(stop)].size
                if rest == 0:
                    best = with_offer(best, relaxed.outward.cost[prices.kind, stop], signed(DEPOT))
                elif rest > 0 and prices.visits[stop] < math.inf:
                    best = _by_listed(legs, walks, stop, rest)
                    if proves:
                        best = _by_all(relaxed, prices, legs, walks, stop, rest, best)
                walk, visit = walks.table[unsigned(size), unsigned(stop)], prices.visits[stop]
                walk.cost, walk.other_cost = best.cost + visit, best.other_cost + visit
                walk.before, walk.other_before = best.before, best.other_before
                least = min(least, walk.cost)
            walks.least[size, block] = least
        size += 1
        work -= len(relaxed.stops) * (8 * len(legs.blocks) if proves else legs.listed.shape[1])
    return size


@inlined
def _by_listed(legs: Legs, walks: Walks, stop: int, rest: int) -> TwoBest:
    """Without the branches of `with_offer`, as no stop is listed twice."""
    least, second, first_from, second_from = no_walk()
    for slot in range(legs.counts[unsigned(stop)]):
        at = unsigned(stop), unsigned(slot)
        before = legs.listed[at]
        cost = cost_towards(walks.table[unsigned(rest), unsigned(before)], stop) + legs.costs[at]
        second_from = signed(before) if cost < second else second_from
        second_from = first_from if cost < least else second_from
        first_from = signed(before) if cost < least else first_from
        least, second = min(least, cost), min(second, max(least, cost))
    return TwoBest(least, second, first_from, second_from)


@inlined
def _by_all(
    relaxed: Relaxation,
    prices: Prices,
    legs: Legs,
    walks: Walks,
    stop: int,
    rest: int,
    best: TwoBest,
) -> TwoBest:
    for block in range(len(legs.blocks) - 1):
        least = least_leg_cost(prices, legs, stop, block)
        if walks.least[unsigned(rest), unsigned(block)] + least < best.other_cost:
            for before in range(legs.blocks[block], legs.blocks[block + 1]):
                cost = cost_towards(walks.table[unsigned(rest), unsigned(before)], stop)
                if cost + least < best.other_cost:
                    cost += leg_cost(relaxed, prices, before, stop)
                    best = with_offer(best, cost, signed(before))
    return best
