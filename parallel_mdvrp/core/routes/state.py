"""Routes with one load and one trip, as the methods of the papers and the dynamic day change them.

A route is a row of `nodes`: its depot, `size` stops, and its end. To change one, write the row,
then call `close` with the new size, or `refresh` if size and vehicle type are as they were.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import by_reference, inlined, unsigned
from parallel_mdvrp.core.problem import Problem, travel_time
from parallel_mdvrp.core.routes.pricing import Penalties, cost_of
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
    overtime: Floats
    """Above the limit on duration, plus lateness at windows."""
    route_of: Ints
    """Of each customer, or `UNROUTED`."""
    position: Ints
    used: Ints
    """How many routes with stops each vehicle type has."""
    counted_as: Ints
    """The type under which `used` counts a route, or -1 if it is empty."""
    before: Floats
    """[route, position]: the `Segment` up to and including the position. Empty unless timed."""
    after: Floats
    """[route, position]: the `Segment` from the position to the end."""


@inlined
def is_timed(problem: Problem) -> bool:
    """If not, three sums describe a route."""
    return problem.has_windows or problem.has_durations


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
def leg_time(problem: Problem, routes: Routes, route: int, at: int) -> float:
    if problem.has_durations:
        return travel_time(problem, routes.nodes[route, at], routes.nodes[route, at + 1])
    return routes.legs[route, at]
