"""Putting one node into a route and taking stops out: what it costs, and doing it.

`at` is the position after which the node goes, so it names the leg that is broken.
"""

from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.core.routes.refresh import close, refresh, set_totals
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, is_timed


@inlined
def detour(problem: Problem, routes: Routes, route: int, at: int, node: int) -> float:
    """The distance that an insertion adds."""
    here, there = routes.nodes[route, at], routes.nodes[route, at + 1]
    return distance(problem, here, node) + distance(problem, node, there) - routes.legs[route, at]


@inlined
def shortcut(problem: Problem, routes: Routes, route: int, at: int) -> float:
    """The distance that is saved by removing the stop at a position."""
    direct = distance(problem, routes.nodes[route, at - 1], routes.nodes[route, at + 1])
    return routes.legs[route, at - 1] + routes.legs[route, at] - direct


@inlined
def insert(problem: Problem, routes: Routes, route: int, at: int, node: int) -> None:
    """The row must have `room`. Sums are updated by differences; `refresh` clears the drift."""
    nodes, legs, size = routes.nodes[route], routes.legs[route], routes.size[route]
    for moved in range(size + 1, at, -1):
        shifted = nodes[unsigned(moved)]
        nodes[unsigned(moved + 1)] = shifted
        legs[unsigned(moved)] = legs[unsigned(moved - 1)]
        routes.position[unsigned(shifted)] = moved + 1
    nodes[at + 1] = node
    routes.size[route] = size + 1
    if is_timed(problem) or size == 0:
        refresh(problem, routes, route)
        return
    broken = legs[at]
    legs[at] = distance(problem, nodes[at], node)
    legs[at + 1] = distance(problem, node, nodes[at + 2])
    added = legs[at] + legs[at + 1] - broken
    routes.route_of[node], routes.position[node] = route, at + 1
    load = routes.load[route] + problem.demand[node]
    duration = routes.duration[route] + added + problem.service[node]
    set_totals(problem, routes, route, routes.length[route] + added, load, duration)


@routine
def remove(problem: Problem, routes: Routes, route: int, first: int, count: int) -> None:
    """Take out `count` stops, from position `first` on."""
    nodes, size = routes.nodes[route], routes.size[route]
    for at in range(first, first + count):
        routes.route_of[nodes[at]] = UNROUTED
    for at in range(first, size + 1 - count):
        nodes[at] = nodes[at + count]
    close(problem, routes, route, size - count)
