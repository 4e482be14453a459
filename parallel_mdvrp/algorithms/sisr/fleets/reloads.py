"""Dropping and moving the reloads of a route in a real fleet."""

from parallel_mdvrp.algorithms.sisr.iteration.reloads import reload_between
from parallel_mdvrp.algorithms.sisr.iteration.state import State, route_value
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves.insertion import insert, remove
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import uniform
from parallel_mdvrp.core.routes.fleet_pricing import above_capacity
from parallel_mdvrp.core.routes.refresh import refresh
from parallel_mdvrp.core.routes.state import Routes, type_of_route

_MOVE_RATE = 0.9
"""The depot that is least out of the way may be closed, so the others get a chance too."""


@routine
def tidy_reloads(problem: Problem, routes: Routes, state: State, route: int) -> None:
    """Drop the reloads that do not pay, and mostly move the rest to the best depots."""
    nodes, moves = routes.nodes[route], uniform(state.rng) < _MOVE_RATE
    for at in range(signed(routes.size[route]), 0, -1):
        if nodes[at] >= problem.num_depots:
            continue
        if at == 1 or at == routes.size[route] or nodes[at - 1] < problem.num_depots:
            remove(problem, routes, route, at, 1)
        elif not _dropped(problem, routes, state, route, at) and moves:
            depot = reload_between(problem, signed(nodes[at - 1]), signed(nodes[at + 1]))[0]
            if depot != nodes[at]:
                nodes[at] = depot
                refresh(problem, routes, route)


@inlined
def _dropped(problem: Problem, routes: Routes, state: State, route: int, at: int) -> bool:
    """Release times and pickups make joining two trips hard to price, so it is tried."""
    sums, scalars = routes.sums, state.scalars[0]
    for load in range(sums.peak.shape[1]):
        joined = (
            sums.ahead[route, sums.trip_start[route, at - 1], load] + sums.ahead[route, at, load]
        )
        if above_capacity(problem, type_of_route(routes, route), load, joined) > 0:
            return False
    depot, before = unsigned(routes.nodes[route, at]), route_value(problem, routes, scalars, route)
    remove(problem, routes, route, at, 1)
    if route_value(problem, routes, scalars, route) <= before:
        return True
    insert(problem, routes, route, at - 1, depot)
    return False
