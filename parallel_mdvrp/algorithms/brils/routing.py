"""Routing one depot's customers by savings, and the cache of routes.

Routes are lists of stops in which the first of each route is negated.
"""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.brils.banded_savings import merge_in_bands
from parallel_mdvrp.algorithms.brils.memo import Memo, keep_better, known_value, mark, new_memo
from parallel_mdvrp.algorithms.brils.params import Interval
from parallel_mdvrp.core.construction.savings import (
    Chains,
    Vehicle,
    merge,
    new_chains,
    write_chains,
)
from parallel_mdvrp.core.construction.savings_list import (
    SavingsList,
    begin_chains,
    new_savings_list,
)
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, signed
from parallel_mdvrp.core.moves.reorder import two_opt
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, uniform
from parallel_mdvrp.model.arrays import Floats, Ints

GAIN = 1 - 1e-11
"""A value is better than another if it is below this share of it: more than rounding error."""


@by_reference
class Router(NamedTuple):
    """What the savings method needs to route the customers of one depot."""

    matrix: Floats
    limits: Floats
    """[depot]: its vehicles' capacity, their time, and their number."""
    penalty: float
    """For each vehicle too many, and each route over a limit: more than any solution is long."""
    bias: Interval
    chains: Chains
    savings: SavingsList
    orders: Memo
    """The route cache."""
    row: Ints
    rng: Rng


def new_router(problem: Problem, bias: Interval, rng: Rng) -> Router:
    time = problem.max_duration - problem.service[: problem.num_depots]
    return Router(
        matrix=problem.matrix,
        limits=np.column_stack([problem.capacity, time, problem.vehicles]),
        penalty=1.0 + 2.0 * problem.num_nodes * float(problem.matrix.max()),
        bias=bias,
        chains=new_chains(problem),
        savings=new_savings_list(problem),
        orders=new_memo(17, 21),
        row=np.zeros(problem.num_nodes + 2, np.int32),
        rng=rng,
    )


@inlined
def drawn_from(rng: Rng, interval: Interval) -> float:
    return interval.low + uniform(rng) * (interval.high - interval.low)


@routine
def construct(router: Router, depot: int, customers: Ints, pairs: int, stops: Ints) -> int:
    """Randomized savings, for customers whose `pairs` are listed. Returns the number of routes."""
    listed, spoilt = router.savings.pairs, router.savings.spare[:pairs]
    for at in range(pairs):
        spoilt[at] = listed[at]
    begin_chains(router.matrix, depot, customers, router.chains)
    vehicle = Vehicle(router.limits[depot, 0], router.limits[depot, 1])
    bias = drawn_from(router.rng, router.bias)
    merge(router.matrix, router.chains, vehicle, spoilt, bias, router.rng)
    return write_chains(router.chains, customers, stops)


@routine
def construct_plainly(router: Router, depot: int, customers: Ints, stops: Ints) -> int:
    """The same with no randomness, for which no list of all the savings is needed."""
    begin_chains(router.matrix, depot, customers, router.chains)
    vehicle = Vehicle(router.limits[depot, 0], router.limits[depot, 1])
    merge_in_bands(router.matrix, customers, router.chains, vehicle, router.savings, router.row)
    return write_chains(router.chains, customers, stops)


@inlined
def fleet_penalty(router: Router, depot: int, routes: int) -> float:
    return router.penalty * max(0.0, routes - router.limits[depot, 2])


@routine
def length_of(matrix: Floats, depot: int, stops: Ints) -> float:
    length, previous = 0.0, depot
    for stop in stops:
        if stop < 0:
            length += matrix[previous, depot]
            previous = depot
        length += matrix[previous, abs(stop)]
        previous = abs(stop)
    return length + matrix[previous, depot]


@routine
def reorder_routes(router: Router, depot: int, stops: Ints) -> float:
    """Give each route its best known order, or else apply 2-opt. Returns the length of all."""
    matrix, row, total, first = router.matrix, router.row, 0.0, 0
    while first < len(stops):
        row[0], key, length, size = depot, mark(depot), 0.0, 0
        while size == 0 or (first + size < len(stops) and stops[first + size] > 0):
            stop = signed(abs(stops[first + size]))
            length += matrix[row[size], stop]
            size += 1
            row[size], key = stop, key ^ mark(stop)
        row[size + 1] = depot
        length += matrix[row[size], depot]
        if length < known_value(router.orders, key) * GAIN:
            length -= two_opt(matrix, row, size)
        total += keep_better(router.orders, key, row[1 : size + 1], length)
        for at in range(size):
            stops[first + at] = row[at + 1] if at else -row[1]
        first += size
    return total
