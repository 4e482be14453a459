"""A bound from any duals, after Christofides, Mingozzi and Toth (1981).

Let each route share its reduced cost among its stops, by their sizes. No plan is cheaper than the
duals' worth plus, for every stop, the least share that any route through it would give it.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound.legs import Prices
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation, most_stops
from parallel_mdvrp.algorithms.bound.walks import DEPOT, Walks, no_walk, with_offer
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed, unsigned
from parallel_mdvrp.model.arrays import Floats, Ints

LEFT_OUT = -1


@by_reference
class Shares(NamedTuple):
    """For each stop, the route through it with the least reduced cost per size."""

    rates: Floats
    kinds: Ints
    """Or `LEFT_OUT`."""
    sizes: Ints
    lengths: Ints
    routes: Ints
    """[stop, position]."""


class _Meeting(NamedTuple):
    """Two walks to one stop that make a route, by their sizes and the stops before."""

    cost: float
    size: int
    before: int
    back_size: int
    after: int


def new_shares(relaxed: Relaxation) -> Shares:
    count, longest = len(relaxed.stops), most_stops(relaxed)
    kinds, totals, lengths = np.zeros((3, count), np.int32)
    return Shares(np.zeros(count), kinds, totals, lengths, np.zeros((count, longest), np.int32))


def leave_out(relaxed: Relaxation, shares: Shares, gains: Floats) -> None:
    """Begin with what a stop's prize is worth."""
    shares.rates[:] = (relaxed.stops["prize"] - gains) / relaxed.stops["size"]
    shares.kinds[:], shares.lengths[:] = LEFT_OUT, 0


@kernel
def lower_shares(
    relaxed: Relaxation, prices: Prices, forward: Walks, backward: Walks, shares: Shares
) -> None:
    """By Dinkelbach's method: a route that is cheap at one rate gives the next, until none is."""
    room = signed(relaxed.kinds[prices.kind].room)
    for stop in range(len(relaxed.stops)):
        own, best = signed(relaxed.stops[stop].size), _Meeting(math.inf, 0, 0, 0, 0)
        while prices.visits[stop] < math.inf:
            rate = shares.rates[stop] if shares.rates[stop] < math.inf else 0.0
            met = _meet(forward, backward, stop, own, room, rate)
            cost = met.cost + rate * (met.size + met.back_size) + prices.opening
            rate = (cost - prices.visits[stop]) / (met.size + met.back_size - own)
            if not rate < shares.rates[stop]:
                break
            shares.rates[stop], best = rate, met
        if best.size:
            shares.kinds[stop], shares.sizes[stop] = prices.kind, best.size + best.back_size - own
            _note_route(relaxed, forward, backward, stop, best, shares)


@inlined
def _meet(forward: Walks, backward: Walks, stop: int, own: int, room: int, rate: float) -> _Meeting:
    """The cheapest, if each unit of size earns the rate."""
    best, backs, first_size, other_size = _Meeting(math.inf, own, 0, own, 0), no_walk(), 0, 0
    for back_size in range(own, room + 1):
        back, earned = backward.table[unsigned(back_size), unsigned(stop)], rate * back_size
        for cost, after in ((back.cost, back.before), (back.other_cost, back.other_before)):
            former, backs = backs, with_offer(backs, cost - earned, signed(after))
            if backs.cost < former.cost:
                other_size = other_size if backs.before == former.before else first_size
                first_size = back_size
            elif backs.other_cost < former.other_cost:
                other_size = back_size
        size = room + own - back_size
        walk, earned = forward.table[unsigned(size), unsigned(stop)], rate * size
        for cost, before in ((walk.cost, walk.before), (walk.other_cost, walk.other_before)):
            met = _Meeting(cost - earned + backs.cost, size, before + 0, first_size, backs.before)
            if before == backs.before and before != DEPOT:
                cost += backs.other_cost - earned
                met = _Meeting(cost, size, before + 0, other_size, backs.other_before)
            if met.cost < best.cost:
                best = met
    return best


@routine
def _note_route(
    relaxed: Relaxation, forward: Walks, backward: Walks, stop: int, met: _Meeting, shares: Shares
) -> None:
    route = shares.routes[stop]
    route[0] = stop
    length = _follow(relaxed, forward, met.size, met.before, route, signed(1))
    for at in range(length // 2):
        route[at], route[length - 1 - at] = route[length - 1 - at], route[at]
    shares.lengths[stop] = _follow(relaxed, backward, met.back_size, met.after, route, length)


@routine
def _follow(
    relaxed: Relaxation, walks: Walks, size: int, before: int, route: Ints, length: int
) -> int:
    """Append the walk that leads to the route's last stop, and tell the new length."""
    while before != DEPOT:
        last = route[length - 1]
        size -= relaxed.stops[last].size
        walk, route[length] = walks.table[size, before], before
        before = signed(walk.other_before if walk.before == last else walk.before)
        length += 1
    return length


@kernel
def count_use(relaxed: Relaxation, shares: Shares, visits: Floats, vehicles: Floats) -> None:
    """Add up the routes, each with the weight of its stop's part in it."""
    for stop in range(len(relaxed.stops)):
        if shares.kinds[stop] == LEFT_OUT:
            visits[stop] += 1.0
            continue
        weight = relaxed.stops[stop].size / shares.sizes[stop]
        vehicles[shares.kinds[stop]] += weight
        for at in range(shares.lengths[stop]):
            visits[shares.routes[stop, at]] += weight
