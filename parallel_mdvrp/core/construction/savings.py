"""The savings method of Clarke and Wright (1964), plain and biased-randomized.

Every customer begins as a chain of its own. Pairs of customers are taken in order of the distance
that linking them saves, and linked if both end a chain and the joined chain fits a vehicle.
"""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, geometric, spread_of
from parallel_mdvrp.model.arrays import Floats, Ints, Longs
from parallel_mdvrp.model.tours import Tours, new_tour

INSIDE = -1
"""The far end of a customer that ends no chain."""


class Chains(NamedTuple):
    """Routes in the making. Each array has a value a node; the sums hold at the ends of chains."""

    far_end: Ints
    linked: Ints
    """The exclusive or of the customers that it is linked with: given one, it yields the other."""
    load: Floats
    duration: Floats
    outward: Floats
    """The distance from its depot."""
    demand: Floats
    service: Floats


class Vehicle(NamedTuple):
    """The limits within which chains are joined."""

    capacity: float
    time: float
    """The duration limit, less what is spent at the depot."""


def new_chains(problem: Problem) -> Chains:
    far_end, linked = np.zeros((2, problem.num_nodes), np.int32)
    load, duration, outward = np.zeros((3, problem.num_nodes))
    return Chains(far_end, linked, load, duration, outward, problem.demand, problem.service)


@inlined
def vehicle_of(problem: Problem, depot: int) -> Vehicle:
    return Vehicle(problem.capacity[depot], problem.max_duration[depot] - problem.service[depot])


def serving_distances(problem: Problem) -> Floats:
    """[depot, node]: the distance, or infinity if no vehicle there can serve the customer alone.

    A customer whom no depot can serve keeps all its distances.
    """
    depots, nodes = slice(problem.num_depots), slice(problem.num_nodes)
    away = problem.matrix[depots, nodes]
    time = problem.max_duration - problem.service[depots]
    can_serve = (
        (problem.vehicles[:, None] > 0)
        & (problem.demand[nodes] <= problem.capacity[:, None])
        & (2 * away + problem.service[nodes] <= time[:, None])
    )
    return np.where(can_serve | ~can_serve.any(axis=0), away, np.inf)


def fleet_loads(problem: Problem) -> Floats:
    """What all the vehicles of each depot can carry."""
    return np.where(problem.vehicles > 0, problem.capacity, 0.0) * problem.vehicles


@inlined
def begin_chain(chains: Chains, customer: int, outward: float) -> None:
    chains.far_end[customer], chains.linked[customer] = customer, 0
    chains.load[customer], chains.outward[customer] = chains.demand[customer], outward
    chains.duration[customer] = 2 * outward + chains.service[customer]


# A pair is one number, which sorts by its rank: the rank, then the two customers.
_NODE_BITS = 19
_NODE_MASK = (1 << _NODE_BITS) - 1
RANK_SHIFT = 2 * _NODE_BITS
_LAST_RANK = (1 << 24) - 1


@inlined
def pack_pair(one: int, other: int, share: float) -> int:
    """`share` is the pair's saving over the greatest there can be; it is kept to 7 digits."""
    rank = int((1.0 - min(1.0, max(0.0, share))) * _LAST_RANK)
    return rank << RANK_SHIFT | signed(one) << _NODE_BITS | signed(other)


@inlined
def ends_of(pair: int) -> tuple[int, int]:
    return pair >> _NODE_BITS & _NODE_MASK, pair & _NODE_MASK


@inlined
def saving_of(chains: Chains, one: int, other: int, between: float) -> float:
    return chains.outward[one] + chains.outward[other] - between


@inlined
def can_carry(chains: Chains, vehicle: Vehicle, one: int, other: int) -> bool:
    """Whether the two end different chains, whose loads fit one vehicle."""
    far_end = chains.far_end[one]
    # No short circuits: most pairs fail, but for a reason that the CPU cannot predict.
    are_ends = ((far_end | chains.far_end[other]) >= 0) & (far_end != other)
    return are_ends & (chains.load[one] + chains.load[other] <= vehicle.capacity)


@inlined
def has_time(chains: Chains, vehicle: Vehicle, one: int, other: int, saving: float) -> bool:
    return chains.duration[one] + chains.duration[other] - saving <= vehicle.time


@inlined
def link(chains: Chains, one: int, other: int, saving: float) -> None:
    head, tail = chains.far_end[one], chains.far_end[other]
    load = chains.load[one] + chains.load[other]
    duration = chains.duration[one] + chains.duration[other] - saving
    chains.linked[one] ^= other
    chains.linked[other] ^= one
    chains.far_end[one] = chains.far_end[other] = INSIDE
    chains.far_end[head], chains.far_end[tail] = tail, head
    chains.load[head] = chains.load[tail] = load
    chains.duration[head] = chains.duration[tail] = duration


@inlined
def can_link(matrix: Floats, chains: Chains, vehicle: Vehicle, pair: int) -> bool:
    one, other = ends_of(pair)
    if not can_carry(chains, vehicle, one, other):
        return False
    return has_time(chains, vehicle, one, other, saving_of(chains, one, other, matrix[one, other]))


@inlined
def link_pair(matrix: Floats, chains: Chains, pair: int) -> float:
    one, other = ends_of(pair)
    saving = saving_of(chains, one, other, matrix[one, other])
    link(chains, one, other, saving)
    return saving


@routine
def merge(
    matrix: Floats, chains: Chains, vehicle: Vehicle, pairs: Longs, bias: float, rng: Rng
) -> None:
    """Work through sorted pairs, which are spoilt unless `bias` is 1.

    The next pair is drawn from those left by a geometric distribution, in which the first has
    the chance `bias`. A bias of 1 is the plain method.
    """
    spread = spread_of(bias)
    for first in range(len(pairs)):
        # The distribution has no memory, so dropping a useless first pair changes no chances.
        if not can_link(matrix, chains, vehicle, pairs[first]):
            continue
        drawn = first
        if bias < 1.0:
            drawn += geometric(rng, spread)
            if drawn >= len(pairs):
                drawn = first + (drawn - first) % (len(pairs) - first)
        pair = pairs[drawn]
        for at in range(drawn, first, -1):
            pairs[at] = pairs[at - 1]
        if can_link(matrix, chains, vehicle, pair):
            link_pair(matrix, chains, pair)


@inlined
def write_chain(chains: Chains, end: int, stops: Ints, at: int) -> int:
    """List one chain from this end on. Returns the position after it."""
    previous, node = 0, end
    while node:
        stops[at], at = node, at + 1
        previous, node = node, chains.linked[node] ^ previous
    return at


@routine
def write_chains(chains: Chains, customers: Ints, stops: Ints) -> int:
    """List the customers chain by chain, the first of each negated. Returns the chains' number."""
    count = written = 0
    for head in customers:
        if chains.far_end[head] >= head:
            count, first = count + 1, written
            written = write_chain(chains, signed(head), stops, first)
            stops[first] = -head
    return count


def tours_from(depot_of: Ints, stops: Ints) -> Tours:
    """Tours from the lists of `write_chains`, given the depot of each customer."""
    starts = np.flatnonzero(stops < 0).tolist()
    nodes = np.abs(stops).tolist()
    bounds = zip(starts, [*starts[1:], len(nodes)], strict=False)
    return tuple(new_tour(int(depot_of[nodes[a]]), nodes[a:b]) for a, b in bounds)
