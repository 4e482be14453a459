"""Where a plan is worked on. Plans are packed, so that they are cheap to copy and to keep."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, signed
from parallel_mdvrp.core.moves.insertion import remove
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, new_rng
from parallel_mdvrp.core.routes.layout import new_routes, unpack
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, is_feasible, route_cost
from parallel_mdvrp.model.arrays import Floats, Ints, Longs


@by_reference
class Bench(NamedTuple):
    """A plan and its copies share one."""

    problem: Problem
    routes: Routes
    rng: Rng
    rows: Longs
    """One number: no route from here on has stops."""
    chosen: Ints
    """Scratch for a list of customers, like the next for a number each."""
    values: Floats


def new_bench(problem: Problem, seed: int) -> Bench:
    scratch = np.zeros(problem.num_nodes, np.int32), np.zeros(problem.num_nodes)
    return Bench(problem, new_routes(problem), new_rng(seed), np.zeros(1, np.int64), *scratch)


@routine
def take_up(bench: Bench, types: Ints, sizes: Longs, stops: Ints, count: int) -> None:
    for node in range(bench.problem.num_nodes):
        bench.routes.route_of[node] = UNROUTED
    unpack(bench.problem, bench.routes, PackedTours(types[:count], sizes[:count], stops))
    bench.rows[0] = count


@routine
def put_down(bench: Bench, types: Ints, sizes: Longs, stops: Ints) -> tuple[int, int, float]:
    """The missing customers follow the stops. Gives the routes, the stops and the cost."""
    problem, routes, count, placed, cost = bench.problem, bench.routes, 0, 0, 0.0
    for route in range(bench.rows[0]):
        # Where a detour can be the quicker way, even a removal can break a limit.
        if routes.size[route] and not is_feasible(routes, route):
            remove(problem, routes, signed(route), signed(1), signed(routes.size[route]))
        if routes.size[route]:
            types[count], sizes[count] = routes.vehicle_type[route], routes.size[route]
            for at in range(routes.size[route]):
                stops[placed + at] = routes.nodes[route, at + 1]
            count, placed = count + 1, placed + routes.size[route]
            cost += route_cost(problem, routes, route)
    for rank in range(list_customers(bench, False)):
        stops[placed + rank] = bench.chosen[rank]
    return count, placed, cost


@inlined
def list_customers(bench: Bench, are_routed: bool) -> int:
    """Into `chosen`. Tells how many."""
    count = 0
    for customer in range(bench.problem.num_depots, bench.problem.num_nodes):
        if (bench.routes.route_of[customer] != UNROUTED) == are_routed:
            bench.chosen[count] = customer
            count += 1
    return count


@inlined
def take_out(bench: Bench, customer: int) -> None:
    route, at = bench.routes.route_of[customer], bench.routes.position[customer]
    if route != UNROUTED:
        remove(bench.problem, bench.routes, signed(route), signed(at), signed(1))
