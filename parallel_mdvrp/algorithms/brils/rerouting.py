"""New routes for the customers of the touched routes, according to the new map."""

import numpy as np

from parallel_mdvrp.algorithms.brils.journal import touch
from parallel_mdvrp.algorithms.brils.memo import keep_better, known_value, mark
from parallel_mdvrp.algorithms.brils.routing import (
    construct,
    fleet_penalty,
    length_of,
    reorder_routes,
)
from parallel_mdvrp.algorithms.brils.state import IlsState
from parallel_mdvrp.core.construction.savings_list import list_savings
from parallel_mdvrp.core.jit.compile import routine, signed
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, assign
from parallel_mdvrp.model.arrays import Ints


@routine
def loosen(problem: Problem, routes: Routes, state: IlsState) -> int:
    """List the customers to be routed, and count the routes that stay. Returns the first count."""
    touched, count = state.journal.touched, 0
    for depot in range(problem.num_depots):
        state.kept[depot] = routes.used[depot]
    for route in range(len(touched)):
        if touched[route]:
            state.kept[routes.counted_as[route]] -= 1
    for customer in range(problem.num_depots, problem.num_nodes):
        if routes.route_of[customer] == UNROUTED or touched[routes.route_of[customer]]:
            state.loose[count], count = customer, count + 1
    return count


@routine
def plan_routes(state: IlsState, count: int) -> bool:
    """Fill `state.stops` depot by depot. Gives up if a feasible base is out of reach."""
    loose, first, penalty = state.loose, 0, state.router.penalty
    # The local search may yet empty one route too many.
    hopeless = penalty if state.literal else 2 * penalty
    for depot in range(len(state.kept)):
        stop = first
        for at in range(first, count):
            if state.depot_of[loose[at]] == depot:
                loose[at], loose[stop] = loose[stop], loose[at]
                stop += 1
        if stop > first:
            value = _plan_depot(state, depot, loose[first:stop], state.stops[first:stop])
            if value >= hopeless and state.scalars[0]["base"] < penalty:
                return False
        first = stop
    return True


@routine
def _plan_depot(state: IlsState, depot: int, customers: Ints, stops: Ints) -> float:
    """Plain savings for a new set of customers; for a known one, a randomized try to do better."""
    router, kept = state.router, signed(state.kept[depot])
    key = mark(depot) * np.uint64(2 * kept + 1)  # The best routes depend on the vehicles left.
    for customer in customers:
        key ^= mark(signed(customer))
    known = known_value(state.routings, key) < np.inf
    pairs = list_savings(router.matrix, depot, customers, router.savings)
    made = construct(router, depot, customers, pairs, known, stops)
    if state.literal:
        length = length_of(router.matrix, depot, stops)
    else:
        length = reorder_routes(router, depot, stops)
    return keep_better(
        state.routings, key, stops, length + fleet_penalty(router, depot, kept + made)
    )


@routine
def install(problem: Problem, routes: Routes, state: IlsState, count: int) -> None:
    """Put the planned routes in place of the touched ones."""
    route = size = signed(0)
    for row in range(len(routes.size)):
        if state.journal.touched[row]:
            close(problem, routes, row, size)
    for at in range(count):
        stop = state.stops[at]
        if stop < 0:
            while routes.size[route]:
                route += 1
            touch(routes, state.journal, route)
            assign(problem, routes, route, state.depot_of[-stop])
            size = 0
        size += 1
        routes.nodes[route, size] = abs(stop)
        if at + 1 == count or state.stops[at + 1] < 0:
            close(problem, routes, route, size)
