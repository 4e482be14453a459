"""The one representation of routes.

A route is a row of `nodes`: its depot, `size` stops, and its end. To change one, write the row,
then call `close` with the new size, or `refresh` if size and vehicle type are as they were.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import by_reference, for_fleets, inlined, unsigned
from parallel_mdvrp.core.problem import Problem, travel_time
from parallel_mdvrp.core.routes.pricing import (
    Penalties,
    cost_of,
)
from parallel_mdvrp.model.arrays import Floats, Ints

UNROUTED = -1


@by_reference
class FleetSums(NamedTuple):
    """What moves on a real fleet are priced from, besides. Unneeded tables are empty."""

    cost: Floats
    """Of driving each route."""
    prizes: Floats
    customers: Ints
    peak: Floats
    """[route, load]: the most that is ever on board."""
    excess: Floats
    """The loads above the capacities, summed over the route's trips."""
    disorder: Ints
    """The stops that break the rules for backhauls."""
    barred: Ints
    """The stops that the route's vehicle may not serve."""
    lateness: Floats
    ahead: Floats
    """[route, position, load]: the most on board from the trip's start to the leg from there."""
    behind: Floats
    """The same from that leg to the trip's end."""
    tally: Ints
    """[route, position]: the trip's deliveries and pickups up to there, then all of each."""
    trip_start: Ints
    """[route, position]: the position of the depot from which the trip sets out."""
    trip_release: Floats
    """[route, position], at those depots: when all goods of the trip are ready."""
    trial: Ints
    """Scratch space for a row."""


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
    """Above the capacity, summed over the route's trips; and stops that should not be there."""
    overtime: Floats
    """Above the limits on duration and distance, plus lateness at windows."""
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
    sums: FleetSums
    """None unless the problem has a `fleet`."""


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
def _cost_less_prizes(problem: Problem, routes: Routes, route: int) -> float:
    return routes.sums.cost[route] - routes.sums.prizes[route]


@for_fleets(_cost_less_prizes)
@inlined
def route_cost(problem: Problem, routes: Routes, route: int) -> float:
    """Less the prizes of its stops. So a solution costs the sum of these, plus all prizes."""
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
