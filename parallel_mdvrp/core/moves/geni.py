"""GENI (Gendreau, Hertz and Laporte, 1992): insertion and removal with local reoptimisation.

A customer may go between any two of its nearest nodes on a route, adjacent or not. What it costs
to mend the route round such a pair is the same for every customer, so it is worked out once.
For dense, symmetric problems. A route may end at another depot than it starts from.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine
from parallel_mdvrp.core.moves.rewiring import NOBODY, Rewiring, rewire, wrapped
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.arrays import Floats, Ints, Longs

_NODE_BITS = 16
_NOTHING = 0x7FFF << _NODE_BITS
"""The key that ranks last. It names node 0, a depot, and so a position that every route has."""


@by_reference
class Geni(NamedTuple):
    """Which nodes of each route are near to what, and scratch for the route laid out last."""

    matrix: Floats
    keys: Ints
    """From `proximity_keys`."""
    nearest: Ints
    """[route, rank, node]: the keys of the route's nodes that are nearest to the node."""
    ways: Longs
    """[side, position]: the route read forwards and backwards."""
    near: Longs
    """[side, position, rank]: the positions of the nodes that are nearest to that one."""
    mending: Floats
    """By side and pair of positions; valid where `mended` equals `layout`."""
    mended: Longs
    layout: Longs
    """One counter of the calls of `lay_out`."""
    ring: Ints


def proximity_keys(matrix: Floats) -> Ints:
    """[other, node]: `other` in the low bits, and above them its rank by distance from `node`."""
    nodes = np.arange(len(matrix), dtype=np.int32)
    keys = np.empty(matrix.shape, np.int32)
    order = np.argsort(matrix, axis=1, kind="stable")
    keys[order, nodes[:, None]] = nodes << _NODE_BITS
    keys |= nodes[:, None]
    np.fill_diagonal(keys, _NOTHING)
    return keys


def new_geni(matrix: Floats, keys: Ints, routes: Routes, neighbours: int) -> Geni:
    """Each route needs a `survey` before anything is priced."""
    count, width = routes.nodes.shape
    return Geni(
        matrix=matrix,
        keys=keys,
        nearest=np.zeros((count, neighbours, len(matrix)), np.int32),
        ways=np.zeros((2, width), np.int64),
        near=np.zeros((2, width, neighbours), np.int64),
        mending=np.zeros(2 * width * width),
        mended=np.zeros(2 * width * width, np.int64),
        layout=np.zeros(1, np.int64),
        ring=np.zeros(width, np.int32),
    )


@routine
def survey(geni: Geni, route: int, nodes: Ints, size: int) -> None:
    """Find for every node its nearest on the route, whose row and size are given."""
    nearest = geni.nearest[route]
    for rank in range(nearest.shape[0]):
        for node in range(nearest.shape[1]):
            nearest[rank, node] = _NOTHING
    for at in range(size + 1 + (nodes[0] != nodes[size + 1])):
        _admit(nearest, geni.keys[nodes[at]])


@routine
def _admit(nearest: Ints, keys: Ints) -> None:
    """Sort one more node into all the lists at once, without branches, so that it vectorises."""
    for rank in range(len(nearest) - 1, 0, -1):
        these, nearer = nearest[rank], nearest[rank - 1]
        for node in range(len(keys)):
            these[node] = min(these[node], max(nearer[node], keys[node]))
    these = nearest[0]
    for node in range(len(keys)):
        these[node] = min(these[node], keys[node])


@inlined
def _place(position: Ints, key: int, side: int, legs: int) -> int:
    at = position[key & ((1 << _NODE_BITS) - 1)]
    return legs - at if side and at else at


@routine
def lay_out(geni: Geni, route: int, nodes: Ints, legs: int, position: Ints) -> None:
    """Make this the route whose moves are priced. `legs` is its size plus 1."""
    geni.layout[0] += 1
    for side in range(2):
        for at in range(legs + 1):
            node = geni.ways[side, at] = nodes[legs - at if side else at]
            for rank in range(geni.near.shape[2]):
                key = geni.nearest[route, rank, node]
                geni.near[side, at, rank] = _place(position, key, side, legs)


@routine
def _mend(matrix: Floats, way: Longs, near: Longs, legs: int, one: int, two: int) -> Rewiring:
    """The cheapest way to close the route when the legs that leave two positions are cut."""
    second, after_one, after_two = wrapped(two - one, legs), way[one + 1], way[two + 1]
    best, cuts = math.inf, (0, 0, 0, 0, 0, 0)
    for rank in range(near.shape[1]):
        leg = near[one + 1, rank]
        third = wrapped(leg - one, legs)
        if third > second:  # Type I.
            change = matrix[after_one, way[leg]] + matrix[after_two, way[leg + 1]]
            change -= matrix[way[leg], way[leg + 1]]
            if change < best:
                best, cuts = change, (second, 0, third, second, 0, 0)
        leg, third = wrapped(leg - 1, legs), wrapped(third - 1, legs)
        if third <= second:
            continue
        begun = matrix[after_one, way[leg + 1]] - matrix[way[leg], way[leg + 1]]
        for other_rank in range(near.shape[1]):  # Type II.
            other = wrapped(near[two + 1, other_rank] - 1, legs)
            inner = wrapped(other - one, legs)
            if 0 < inner < second:
                change = begun + matrix[after_two, way[other + 1]] + matrix[way[leg], way[other]]
                change -= matrix[way[other], way[other + 1]]
                if change < best:
                    best, cuts = change, (second, inner, second, third, inner, 0)
    return Rewiring(best - matrix[way[one], after_one] - matrix[way[two], after_two], 0, one, cuts)


@inlined
def _mend_either(geni: Geni, legs: int, side: int, one: int, two: int) -> Rewiring:
    way, near = geni.ways[side], geni.near[side]
    first = _mend(geni.matrix, way, near, legs, one, two)
    second = _mend(geni.matrix, way, near, legs, two, one)
    return first if first.change <= second.change else second


@inlined
def cheapest_pair(
    geni: Geni, route: int, legs: int, position: Ints, customer: int
) -> tuple[float, int, int, int]:
    """The least distance that an insertion adds, with its side and its two positions.

    The positions are equal for a plain insertion into the leg that leaves there.
    """
    matrix, best = geni.matrix, (math.inf, 0, 0, 0)
    for side in range(2):
        way = geni.ways[side]
        for rank in range(geni.near.shape[2]):
            one = _place(position, geni.nearest[route, rank, customer], side, legs)
            reach = matrix[way[one], customer]
            change = reach + matrix[way[one + 1], customer] - matrix[way[one], way[one + 1]]
            if change < best[0]:
                best = (change, side, one, one)
            for nearer in range(rank):
                two = _place(position, geni.nearest[route, nearer, customer], side, legs)
                if two == one:
                    continue
                cell = (side * legs + min(one, two)) * legs + max(one, two)
                if geni.mended[cell] != geni.layout[0]:
                    geni.mended[cell] = geni.layout[0]
                    geni.mending[cell] = _mend_either(geni, legs, side, one, two).change
                change = reach + matrix[way[two], customer] + geni.mending[cell]
                if change < best[0]:
                    best = (change, side, one, two)
    return best


@routine
def price_insertion(geni: Geni, route: int, legs: int, position: Ints, customer: int) -> Rewiring:
    change, side, one, two = cheapest_pair(geni, route, legs, position, customer)
    if one == two:
        return Rewiring(change, side, one, (0, 0, 0, 0, 0, 0))
    mended = _mend_either(geni, legs, side, one, two)
    return Rewiring(change, side, mended.origin, mended.cuts)


@routine
def price_removal(geni: Geni, legs: int, at: int) -> Rewiring:
    """Unstringing the stop at a position: the plain removal, or the best of types I and II."""
    matrix, way = geni.matrix, geni.ways[0]
    freed = matrix[way[at - 1], way[at]] + matrix[way[at], way[at + 1]]
    best = Rewiring(matrix[way[at - 1], way[at + 1]], 0, at - 1, (1, 1, 1, 1, 1, 1))
    for side in range(2):
        origin = (legs - at if side else at) - 1
        change, cuts = _bridge(matrix, geni.ways[side], geni.near[side], legs, origin)
        if change < best.change:
            best = Rewiring(change, side, origin, cuts)
    return Rewiring(best.change - freed, best.side, best.origin, best.cuts)


@inlined
def _bridge(
    matrix: Floats, way: Longs, near: Longs, legs: int, origin: int
) -> tuple[float, tuple[int, int, int, int, int, int]]:
    """Join the neighbours of the stop after `origin` to nodes near them, not to each other."""
    before, after, best, cuts = way[origin], way[origin + 2], math.inf, (0, 0, 0, 0, 0, 0)
    for rank in range(near.shape[1]):
        one = near[origin, rank]
        first = wrapped(one - origin, legs)
        if first < 2:
            continue
        begun = matrix[before, way[one]] - matrix[way[one], way[one + 1]]
        for other_rank in range(near.shape[1]):
            two = near[origin + 2, other_rank]
            second = wrapped(two - origin, legs)
            if second > first:  # Type I.
                change = begun + matrix[after, way[two]] + matrix[way[one + 1], way[two + 1]]
                change -= matrix[way[two], way[two + 1]]
                if change < best:
                    best, cuts = change, (first, 1, second, first, 1, 1)
            elif second > 2:  # Type II.
                two = wrapped(two - 1, legs)
                halfway = begun + matrix[after, way[two + 1]] - matrix[way[two], way[two + 1]]
                for last_rank in range(near.shape[1]):
                    three = near[one + 1, last_rank]
                    third = wrapped(three - origin, legs)
                    change = halfway + matrix[way[three + 1], way[two]]
                    change += matrix[way[three], way[one + 1]] - matrix[way[three], way[three + 1]]
                    if second <= third < first and change < best:
                        best, cuts = change, (first, third, second - 1, 1, second - 1, third)
    return best, cuts


@inlined
def apply_insertion(
    geni: Geni, route: int, nodes: Ints, size: int, move: Rewiring, customer: int
) -> None:
    """Like `apply_removal`, it leaves the route's new size and its `refresh` to the caller."""
    rewire(nodes, size, move, customer, geni.ring)
    _admit(geni.nearest[route], geni.keys[customer])


@inlined
def apply_removal(geni: Geni, route: int, nodes: Ints, size: int, move: Rewiring) -> None:
    survey(geni, route, nodes, rewire(nodes, size, move, NOBODY, geni.ring))
