"""The one representation of routes, and their one evaluation.

A route is a row of `nodes`: its depot, `size` stops, and its end. To change one, write the row,
then call `close` with the new size, or `refresh` if size and depot are as they were.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.jit.reference import by_reference
from parallel_mdvrp.core.problem import Problem, distance, end_of, travel_time
from parallel_mdvrp.core.routes.segments import arrival, join, overtime_of, store, visit
from parallel_mdvrp.model.arrays import Floats, Ints

UNROUTED = -1


@by_reference
class Routes(NamedTuple):
    nodes: Ints
    """[route, position]."""
    legs: Floats
    """[route, position]: the distance from there to the next position."""
    size: Ints
    length: Floats
    load: Floats
    duration: Floats
    overload: Floats
    """Above the capacity, summed over the route's trips."""
    overtime: Floats
    """Above the duration limit, plus lateness at windows."""
    route_of: Ints
    """Of each customer, or `UNROUTED`."""
    position: Ints
    used: Ints
    """The routes with stops, a depot."""
    depot_load: Floats
    home: Ints
    """The depot under which `used` and `depot_load` count a route, or -1 if it is empty."""
    reloads: Ints
    trip_load: Floats
    """[route, position]: of the trip that the leg from there belongs to. Empty if plain."""
    delivered: Floats
    """[route, position]: on that trip, up to and including the position. Empty if plain."""
    before: Floats
    """[route, position]: the `Segment` up to and including the position. Empty if plain."""
    after: Floats
    """[route, position]: the `Segment` from the position to the end. Empty if plain."""


class Penalties(NamedTuple):
    """What one unit of excess costs."""

    load: float
    time: float


@inlined
def depot_of(routes: Routes, route: int) -> int:
    return routes.nodes[route, 0]


@inlined
def room(routes: Routes, route: int) -> int:
    """How many more stops the route's row can hold."""
    return routes.nodes.shape[1] - 2 - routes.size[route]


@inlined
def route_cost(problem: Problem, routes: Routes, route: int) -> float:
    return routes.length[route] + problem.vehicle_cost if routes.size[route] else 0.0


@inlined
def route_penalty(routes: Routes, route: int, penalties: Penalties) -> float:
    return penalties.load * routes.overload[route] + penalties.time * routes.overtime[route]


@inlined
def is_feasible(routes: Routes, route: int) -> bool:
    return routes.overload[route] == 0.0 and routes.overtime[route] == 0.0


@inlined
def close(problem: Problem, routes: Routes, route: int, size: int) -> None:
    """End a row whose depot and `size` stops have been written, and evaluate it."""
    routes.size[route] = size
    routes.nodes[route, size + 1] = end_of(problem, depot_of(routes, route))
    refresh(problem, routes, route)


@routine
def refresh(problem: Problem, routes: Routes, route: int) -> None:
    """Work out all that follows from a route's row."""
    _refresh_sums(problem, routes, route)
    if not problem.plain:
        _refresh_trips(problem, routes, route)
        _refresh_times(problem, routes, route)


@inlined
def _refresh_sums(problem: Problem, routes: Routes, route: int) -> None:
    nodes, size = routes.nodes[route], routes.size[route]
    length = load = service = 0.0
    for at in range(size + 1):
        node = unsigned(nodes[at])
        leg = distance(problem, node, unsigned(nodes[at + 1]))
        routes.legs[route, at] = leg
        routes.route_of[node], routes.position[node] = route, at
        length += leg
        load += problem.demand[node]
        service += problem.service[node]
    set_totals(problem, routes, route, length, load, length + service if size else 0.0)


@inlined
def set_totals(
    problem: Problem, routes: Routes, route: int, length: float, load: float, duration: float
) -> None:
    """Record a plain route's sums, with its excess and its share of the depot's fleet."""
    depot, counted = depot_of(routes, route), routes.home[route]
    if counted >= 0:
        routes.used[counted] -= 1
        routes.depot_load[counted] -= routes.load[route]
    routes.home[route] = depot if routes.size[route] else -1
    if routes.size[route]:
        routes.used[depot] += 1
        routes.depot_load[depot] += load
    routes.length[route], routes.load[route], routes.duration[route] = length, load, duration
    routes.overload[route] = max(0.0, load - problem.capacity[depot])
    routes.overtime[route] = max(0.0, duration - problem.max_duration[depot])


@routine
def _refresh_trips(problem: Problem, routes: Routes, route: int) -> None:
    nodes, size = routes.nodes[route], routes.size[route]
    capacity = problem.capacity[nodes[0]]
    first, trips, load, overload = 0, 0, 0.0, 0.0
    for at in range(size + 1):
        load += problem.demand[nodes[at]]
        routes.delivered[route, at] = load
        if at == size or nodes[at + 1] < problem.num_depots:
            for within in range(first, at + 1):
                routes.trip_load[route, within] = load
            overload += max(0.0, load - capacity)
            first, trips, load = at + 1, trips + 1, 0.0
    routes.overload[route], routes.reloads[route] = overload, trips - 1


@inlined
def leg_time(problem: Problem, routes: Routes, route: int, at: int) -> float:
    if problem.has_durations:
        return travel_time(problem, routes.nodes[route, at], routes.nodes[route, at + 1])
    return routes.legs[route, at]


@routine
def _refresh_times(problem: Problem, routes: Routes, route: int) -> None:
    nodes, size = routes.nodes[route], routes.size[route]
    if not (problem.has_windows or problem.has_durations):
        return
    head, tail = visit(problem, nodes[0]), arrival(problem, nodes[size + 1])
    for step in range(size + 1):
        # Both directions in one loop, since the two chains of joins then overlap in the CPU.
        back = size - step
        store(routes.before, route, step, head)
        store(routes.after, route, back + 1, tail)
        head = join(head, leg_time(problem, routes, route, step), visit(problem, nodes[step + 1]))
        tail = join(visit(problem, nodes[back]), leg_time(problem, routes, route, back), tail)
    routes.duration[route] = tail.duration if size else 0.0
    routes.overtime[route] = overtime_of(tail, problem.max_duration[nodes[0]]) if size else 0.0
