"""New routes for the customers of the touched routes, according to the new map."""

import numpy as np

from parallel_mdvrp.algorithms.brils.journal import touch
from parallel_mdvrp.algorithms.brils.memo import keep_better, known_value, mark
from parallel_mdvrp.algorithms.brils.routing import (
    construct,
    construct_plainly,
    fleet_penalty,
    length_of,
    reorder_routes,
)
from parallel_mdvrp.algorithms.brils.shelf import shelved_savings
from parallel_mdvrp.algorithms.brils.state import IlsState
from parallel_mdvrp.core.jit.compile import routine, signed, unsigned, wide
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, assign
from parallel_mdvrp.model.arrays import Ints


@routine
def loosen(problem: Problem, routes: Routes, state: IlsState) -> float:
    """List the customers to be routed, depot by depot. Returns the length of their routes."""
    touched, first, length = state.journal.touched, state.first_loose, 0.0
    for depot in range(problem.num_depots):
        state.kept[depot], state.keys[depot], first[depot + 1] = routes.used[depot], 0, 0
    for route in state.journal.listed[: state.journal.length[0]]:
        state.kept[routes.counted_as[route]] -= 1
        length += routes.length[route]
    loose, count = state.stops, 0
    for customer in range(problem.num_depots, problem.num_nodes):
        route, loose[wide(count)] = routes.route_of[customer], customer
        count += (route == UNROUTED) | touched[route]
    for customer in loose[:count]:
        depot = unsigned(state.depot_of[customer])
        first[depot + 1] += 1
        state.keys[depot] ^= mark(signed(customer))
    start = 0
    for depot in range(problem.num_depots):
        # The best routes depend on the vehicles left.
        state.keys[depot] ^= mark(depot) * np.uint64(2 * signed(state.kept[depot]) + 1)
        first[depot + 1], start = start, start + first[depot + 1]
    for customer in loose[:count]:
        after = unsigned(state.depot_of[customer] + 1)
        state.loose[unsigned(first[after])] = customer
        first[after] += 1
    return length


@routine
def plan_routes(state: IlsState) -> float:
    """Fill `state.stops`. Their value is infinite if a feasible base is out of reach."""
    penalty, total = state.router.penalty, 0.0
    # The local search may yet empty one route too many.
    hopeless = 2 * penalty if state.regional else penalty
    for depot in range(len(state.kept)):
        first, stop = state.first_loose[depot], state.first_loose[depot + 1]
        if stop > first:
            value = _plan_depot(state, depot, state.loose[first:stop], state.stops[first:stop])
            if value >= hopeless and state.scalars[0]["base"] < penalty and not state.by_rivals:
                return np.inf
            total += value
    return total


@routine
def _plan_depot(state: IlsState, depot: int, customers: Ints, stops: Ints) -> float:
    """Plain savings for a new set of customers; for a known one, a randomized try to do better."""
    router, key = state.router, state.keys[depot]
    if known_value(state.routings, key) < np.inf:
        pairs = shelved_savings(router.matrix, depot, customers, key, state.shelf, router.savings)
        made = construct(router, depot, customers, pairs, stops)
    else:
        made = construct_plainly(router, depot, customers, stops)
    if state.literal:
        length = length_of(router.matrix, depot, stops)
    else:
        length = reorder_routes(router, depot, stops)
    penalty = fleet_penalty(router, depot, signed(state.kept[depot]) + made)
    return keep_better(state.routings, key, stops, length + penalty)


@routine
def install(problem: Problem, routes: Routes, state: IlsState) -> None:
    """Put the planned routes in place of the touched ones."""
    route = size = signed(0)
    count = state.first_loose[-1]
    for row in state.journal.listed[: state.journal.length[0]]:
        close(problem, routes, signed(row), size)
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
