"""The one representation of routes, and their one evaluation.

A route is a row of `nodes`: its depot, `size` stops, and its end. To change one, write the row,
then call `close` with the new size, or `refresh` if size and vehicle type are as they were.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.jit.reference import by_reference
from parallel_mdvrp.core.problem import Problem, distance, travel_time
from parallel_mdvrp.core.routes.pricing import (
    Penalties,
    cost_of,
    overload_of,
    overtime_in_windows,
    overtime_of,
)
from parallel_mdvrp.core.routes.segments import arrival, join, store, visit
from parallel_mdvrp.model.arrays import Floats, Ints

UNROUTED = -1


@by_reference
class Routes(NamedTuple):
    """A solution as rows of nodes, with the sums that moves are priced from."""

    vehicle_type: Ints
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
    """How many routes with stops each vehicle type has."""
    depot_routes: Ints
    """How many each depot has. Like the next, it is kept only where depots have load limits."""
    depot_load: Floats
    counted_as: Ints
    """The type under which the last three count a route, or -1 if it is empty."""
    reloads: Ints
    trip_load: Floats
    """[route, position]: of the trip that the leg from there belongs to. Empty if plain."""
    delivered: Floats
    """[route, position]: on that trip, up to and including the position. Empty if plain."""
    before: Floats
    """[route, position]: the `Segment` up to and including the position. Empty if plain."""
    after: Floats
    """[route, position]: the `Segment` from the position to the end. Empty if plain."""


@inlined
def type_of_route(routes: Routes, route: int) -> int:
    return unsigned(routes.vehicle_type[route])


@inlined
def assign(problem: Problem, routes: Routes, route: int, vehicle_type: int) -> None:
    """Give a route its type of vehicle, and with that its depot. `close` must follow."""
    routes.vehicle_type[route] = vehicle_type
    routes.nodes[route, 0] = problem.type_depot[vehicle_type]


@inlined
def begin_route(problem: Problem, routes: Routes, route: int, vehicle_type: int) -> None:
    """Make an empty row ready for its first `insert`."""
    assign(problem, routes, route, vehicle_type)
    routes.nodes[route, 1] = problem.type_end[vehicle_type]


@inlined
def depot_of(routes: Routes, route: int) -> int:
    return routes.nodes[route, 0]


@inlined
def room(routes: Routes, route: int) -> int:
    """How many more stops the route's row can hold."""
    return routes.nodes.shape[1] - 2 - routes.size[route]


@inlined
def route_cost(problem: Problem, routes: Routes, route: int) -> float:
    if not routes.size[route]:
        return 0.0
    return cost_of(problem, type_of_route(routes, route), routes.length[route])


@inlined
def route_penalty(routes: Routes, route: int, penalties: Penalties) -> float:
    return penalties.load * routes.overload[route] + penalties.time * routes.overtime[route]


@inlined
def is_feasible(routes: Routes, route: int) -> bool:
    return routes.overload[route] == 0.0 and routes.overtime[route] == 0.0


@inlined
def close(problem: Problem, routes: Routes, route: int, size: int) -> None:
    """End a row whose type and `size` stops have been written, and evaluate it."""
    routes.size[route] = size
    routes.nodes[route, size + 1] = problem.type_end[type_of_route(routes, route)]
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
    """Record a plain route's sums, with its excess and its share of the fleet."""
    vehicle_type, counted = type_of_route(routes, route), routes.counted_as[route]
    if counted >= 0:
        _count(problem, routes, unsigned(counted), -1, -routes.load[route])
    routes.counted_as[route] = routes.vehicle_type[route] if routes.size[route] else -1
    if routes.size[route]:
        _count(problem, routes, vehicle_type, 1, load)
    routes.length[route], routes.load[route], routes.duration[route] = length, load, duration
    routes.overload[route] = overload_of(problem, vehicle_type, load)
    routes.overtime[route] = overtime_of(problem, vehicle_type, duration)


@inlined
def _count(problem: Problem, routes: Routes, vehicle_type: int, more: int, load: float) -> None:
    routes.used[vehicle_type] += more
    if problem.has_depot_limits:
        depot = unsigned(problem.type_depot[vehicle_type])
        routes.depot_routes[depot] += more
        routes.depot_load[depot] += load


@routine
def _refresh_trips(problem: Problem, routes: Routes, route: int) -> None:
    nodes, size = routes.nodes[route], routes.size[route]
    vehicle_type = type_of_route(routes, route)
    first, trips, load, overload = 0, 0, 0.0, 0.0
    for at in range(size + 1):
        load += problem.demand[nodes[at]]
        routes.delivered[route, at] = load
        if at == size or nodes[at + 1] < problem.num_depots:
            for within in range(first, at + 1):
                routes.trip_load[route, within] = load
            overload += overload_of(problem, vehicle_type, load)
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
    overtime = overtime_in_windows(problem, type_of_route(routes, route), tail)
    routes.overtime[route] = overtime if size else 0.0
