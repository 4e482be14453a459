"""The legs between stops, at the prices that one kind of vehicle sees.

Most passes try only a short list of legs per stop, and prove nothing. A pass over all legs skips a
block of stops if even its best case is too dear, and the lists learn the legs that it found.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound.pace import Pace, work_until
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation, mirrored, way_between
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, unsigned
from parallel_mdvrp.model.arrays import Floats, Ints

_NEAREST, _LISTED = 8, 24


class Duals(NamedTuple):
    """What the master problem pays a route, and charges it."""

    gains: Floats
    """For each visit to a stop."""
    fees: Floats
    """For a vehicle of each kind."""
    tolls: Floats
    """[from, to], for a leg. Never negative; empty without cuts."""


@by_reference
class Prices(NamedTuple):
    """The reduced costs of one kind of vehicle."""

    kind: int
    distance_cost: float
    time_cost: float
    opening: float
    visits: Floats
    tolls: Floats


@by_reference
class Legs(NamedTuple):
    """Those that lead into each stop."""

    listed: Ints
    """[stop, slot]: the other ends."""
    counts: Ints
    last_used: Ints
    costs: Floats
    """Of the listed ones, at the prices at hand."""
    blocks: Ints
    """The first stop of each, and then the number of stops."""
    least_distance: Floats
    """[stop, block]."""
    least_time: Floats


class Side(NamedTuple):
    """The instance as it is, or mirrored."""

    relaxed: Relaxation
    legs: Legs


class Graph(NamedTuple):
    """The two share their legs where those cost the same both ways."""

    forward: Side
    backward: Side

    def learn(self, routes: Ints, lengths: Ints) -> None:
        """List the legs of these routes, in place of those that were used longest ago."""
        now = int(self.forward.legs.last_used.max()) + 1
        _learn(self.forward.legs, self.backward.legs, routes, lengths, now)


def prices_for(relaxed: Relaxation, kind: int, duals: Duals) -> Prices:
    vehicle, visits = relaxed.kinds[kind], relaxed.visit_cost[kind] - duals.gains
    rates = float(vehicle.distance_cost), float(vehicle.time_cost)
    return Prices(kind, *rates, float(vehicle.fixed_cost + duals.fees[kind]), visits, duals.tolls)


def new_graph(relaxed: Relaxation, pace: Pace) -> Graph:
    mirror, inward = mirrored(relaxed), _new_legs(relaxed, pace)
    onward = inward if relaxed.is_symmetric else _new_legs(mirror, pace)
    return Graph(Side(relaxed, inward), Side(mirror, onward))


def _new_legs(relaxed: Relaxation, pace: Pace) -> Legs:
    nodes, count = relaxed.stops["node"], len(relaxed.stops)
    stop_at = np.full(relaxed.problem.num_nodes, -1, np.int32)
    stop_at[nodes] = np.arange(count)
    near = stop_at[relaxed.problem.neighbours[nodes, :_NEAREST]]
    near = np.take_along_axis(near, np.argsort(near < 0, axis=1, kind="stable"), axis=1)
    listed = np.ascontiguousarray(np.pad(near, ((0, 0), (0, _LISTED - near.shape[1]))))
    # A power of two, so that blocks are the cells of the tree that numbered the stops.
    blocks = np.linspace(0, count, 1 + 2 ** round(math.log2(count) / 2)).astype(np.int32)
    least = np.zeros((1 + relaxed.problem.has_durations, count, len(blocks) - 1))
    counts, unused = (near >= 0).sum(axis=1, dtype=np.int32), np.zeros_like(listed)
    costs = np.zeros(listed.shape)
    legs = Legs(listed, counts, unused, costs, blocks, least[0], least[-1])
    work_until(count, pace, _measure_blocks, relaxed, legs)
    return legs


@kernel
def _measure_blocks(relaxed: Relaxation, legs: Legs, first: int, work: int) -> int:
    past = min(len(relaxed.stops), first + 1 + work // len(relaxed.stops))
    for stop in range(first, past):
        for block in range(len(legs.blocks) - 1):
            distance = time = math.inf
            for other in range(legs.blocks[block], legs.blocks[block + 1]):
                way = way_between(relaxed, other, stop)
                distance, time = min(distance, way.distance), min(time, way.time)
            legs.least_distance[stop, block], legs.least_time[stop, block] = distance, time
    return past


@inlined
def leg_cost(relaxed: Relaxation, prices: Prices, before: int, stop: int) -> float:
    """Infinite if no route can have it."""
    origin, target = unsigned(before), unsigned(stop)
    way, here = way_between(relaxed, origin, target), relaxed.stops[origin]
    if origin == target or here.opens + here.service + way.time > relaxed.stops[target].closes:
        return math.inf
    cost = prices.distance_cost * way.distance + prices.time_cost * way.time
    return cost + prices.tolls[origin, target] if len(prices.tolls) else cost


@inlined
def least_leg_cost(prices: Prices, legs: Legs, stop: int, block: int) -> float:
    at = unsigned(stop), unsigned(block)
    return prices.distance_cost * legs.least_distance[at] + prices.time_cost * legs.least_time[at]


@kernel
def price_listed(relaxed: Relaxation, legs: Legs, prices: Prices) -> None:
    for stop in range(len(relaxed.stops)):
        for slot in range(legs.counts[stop]):
            legs.costs[stop, slot] = leg_cost(relaxed, prices, legs.listed[stop, slot], stop)


@kernel
def _learn(inward: Legs, onward: Legs, routes: Ints, lengths: Ints, now: int) -> None:
    for row in range(len(lengths)):
        for at in range(1, lengths[row]):
            _list(inward, routes[row, at], routes[row, at - 1], now)
            _list(onward, routes[row, at - 1], routes[row, at], now)


@routine
def _list(legs: Legs, stop: int, other: int, now: int) -> None:
    count, oldest = legs.counts[stop], _LISTED - 1
    for slot in range(count):
        if legs.listed[stop, slot] == other:
            legs.last_used[stop, slot] = now
            return
        if slot >= _NEAREST and legs.last_used[stop, slot] < legs.last_used[stop, oldest]:
            oldest = slot
    slot = count if count < _LISTED else oldest
    legs.listed[stop, slot], legs.last_used[stop, slot] = other, now
    legs.counts[stop] = min(count + 1, _LISTED)
