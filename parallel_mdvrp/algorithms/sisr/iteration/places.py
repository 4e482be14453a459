"""The cheapest place for a customer within one route, penalties included."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.iteration.reloads import (
    detour_with_reload,
    may_split,
    overload_when_split,
    overtime_with_pair,
)
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves.insertion import added_overload, detour, overtime_with
from parallel_mdvrp.core.problem import Problem, distance, travel_time
from parallel_mdvrp.core.rng import exponential
from parallel_mdvrp.core.routes.pricing import (
    cost_of,
    depot_overload_added,
    overload_of,
    overtime_in_windows,
    overtime_of,
)
from parallel_mdvrp.core.routes.segments import arrival, join, visit
from parallel_mdvrp.core.routes.state import Routes, depot_of, room, type_of_route

NOWHERE, NEW_ROUTE = -1, -2
_LONG_ROUTE = 40
"""In a longer route only the legs at the ends and at the customer's neighbours are tried."""


class Place(NamedTuple):
    """Where a customer could go, and what that would add with the penalties."""

    price: float
    route: int
    at: int
    """The position after which the customer goes; for a new route, its vehicle type."""
    reload_before: int
    """The depot of a reload that goes in with the customer, or `NOWHERE`; as is the next."""
    reload_after: int


@inlined
def plain_place(price: float, route: int, at: int) -> Place:
    return Place(price, signed(route), signed(at), signed(NOWHERE), signed(NOWHERE))


@inlined
def in_route(
    problem: Problem, routes: Routes, state: State, route: int, customer: int, best: Place
) -> Place:
    """The better of `best` and the best place in a route that has stops."""
    scalars = state.scalars[0]
    fixed = scalars.load_penalty * over_depot(problem, routes, depot_of(routes, route), customer)
    if not problem.max_reloads:
        fixed += scalars.load_penalty * added_overload(problem, routes, route, 0, customer)
        if fixed >= best.price:
            return best
    if not problem.plain:
        return _in_timed_route(problem, routes, state, route, customer, fixed, best)
    added, at = shortest_way_in(problem, routes, state, route, customer)
    # The least detour also adds the least overtime.
    duration = routes.duration[route] + added + problem.service[customer]
    overtime = overtime_of(problem, type_of_route(routes, route), duration)
    price = fixed + added + scalars.time_penalty * (overtime - routes.overtime[route])
    return plain_place(price, route, at) if price < best.price else best


@inlined
def shortest_way_in(
    problem: Problem, routes: Routes, state: State, route: int, customer: int
) -> tuple[float, int]:
    """The least detour, and the position after which it is made."""
    if routes.size[route] > _LONG_ROUTE:
        return _least_detour_nearby(problem, routes, state, route, customer)
    return _least_detour(problem, routes, route, customer, overlooked(routes, state, route))


@routine
def alone(
    problem: Problem, routes: Routes, state: State, vehicle_type: int, customer: int
) -> Place:
    """A new route on a vehicle of this type."""
    scalars = state.scalars[0]
    depot, end = problem.type_depot[vehicle_type], problem.type_end[vehicle_type]
    out = join(
        visit(problem, depot), travel_time(problem, depot, customer), visit(problem, customer)
    )
    whole = join(out, travel_time(problem, customer, end), arrival(problem, end))
    overload = overload_of(problem, vehicle_type, problem.demand[customer])
    price = round_trip(problem, vehicle_type, customer)
    price += scalars.load_penalty * (overload + over_depot(problem, routes, depot, customer))
    price += scalars.time_penalty * overtime_in_windows(problem, vehicle_type, whole)
    return plain_place(price, NEW_ROUTE, vehicle_type)


@inlined
def round_trip(problem: Problem, vehicle_type: int, customer: int) -> float:
    out = distance(problem, unsigned(problem.type_depot[vehicle_type]), customer)
    back = distance(problem, customer, unsigned(problem.type_end[vehicle_type]))
    return cost_of(problem, vehicle_type, out + back)


@inlined
def over_depot(problem: Problem, routes: Routes, depot: int, customer: int) -> float:
    if not problem.has_depot_limits:
        return 0.0
    return depot_overload_added(problem, depot, routes.depot_load[depot], problem.demand[customer])


@inlined
def overlooked(routes: Routes, state: State, route: int) -> int:
    """The position that is overlooked, mostly one past the route's end: a countdown of legs."""
    scalars = state.scalars[0]
    at = scalars.until_blink
    scalars.until_blink -= routes.size[route] + 1
    if scalars.until_blink < 0:
        scalars.until_blink = int(exponential(state.rng) / scalars.blink_rate)
    return at


@inlined
def _least_detour(
    problem: Problem, routes: Routes, route: int, customer: int, blink: int
) -> tuple[float, int]:
    nodes, legs = routes.nodes[route], routes.legs[route]
    least, where = math.inf, 0
    if problem.dense:
        inward, outward = problem.transposed[customer], problem.matrix[customer]
        for at in range(routes.size[route] + 1):
            added = inward[unsigned(nodes[at])] + outward[unsigned(nodes[at + 1])] - legs[at]
            if (added < least) & (at != blink):
                least, where = added, at
        return least, where
    # Distances that are computed are symmetric, so each serves two legs.
    there = distance(problem, customer, unsigned(nodes[0]))
    for at in range(routes.size[route] + 1):
        onward = distance(problem, customer, unsigned(nodes[at + 1]))
        added, there = there + onward - legs[at], onward
        if (added < least) & (at != blink):
            least, where = added, at
    return least, where


@routine
def _least_detour_nearby(
    problem: Problem, routes: Routes, state: State, route: int, customer: int
) -> tuple[float, int]:
    least, where, blink = math.inf, 0, overlooked(routes, state, route)
    for rank in range(-1, state.scalars[0].neighbours):
        legs = (0, signed(routes.size[route]))
        if rank >= 0:
            neighbour = unsigned(problem.neighbours[customer, rank])
            if routes.route_of[neighbour] != route:
                continue
            legs = (routes.position[neighbour] - 1, signed(routes.position[neighbour]))
        for at in legs:
            added = detour(problem, routes, route, unsigned(at), customer)
            if (added < least) & (at != blink):
                least, where = added, at
    return least, where


@routine
def _in_timed_route(
    problem: Problem,
    routes: Routes,
    state: State,
    route: int,
    customer: int,
    fixed: float,
    best: Place,
) -> Place:
    """With windows, travel times or reloads, each leg has penalties of its own."""
    scalars, blink = state.scalars[0], overlooked(routes, state, route)
    may_reload = routes.reloads[route] < problem.max_reloads and room(routes, route) > 1
    relief = scalars.load_penalty * routes.overload[route] if may_reload else 0.0
    for at in range(routes.size[route] + 1):
        added = detour(problem, routes, route, at, customer)
        if fixed + added - relief >= best.price or at == blink:
            continue
        overload = added_overload(problem, routes, route, at, customer) * (problem.max_reloads > 0)
        overtime = overtime_with(problem, routes, route, at, customer, added)
        price = fixed + added + scalars.time_penalty * (overtime - routes.overtime[route])
        if price + scalars.load_penalty * overload < best.price:
            best = plain_place(price + scalars.load_penalty * overload, route, at)
        if may_reload and overload > 0 and price - relief < best.price:
            best = _with_reload(
                problem, routes, state, plain_place(fixed, route, at), customer, best
            )
    return best


@routine
def _with_reload(
    problem: Problem, routes: Routes, state: State, leg: Place, customer: int, best: Place
) -> Place:
    """Let the customer begin a new trip on this leg, or end one."""
    scalars, route, at = state.scalars[0], leg.route, leg.at
    stop, demand = signed(customer), problem.demand[customer]
    for side in range(2):
        begins = side == 0
        if not may_split(problem, routes, route, at, begins):
            continue
        depot, added = detour_with_reload(problem, routes, route, at, stop, begins)
        pair = (depot, stop) if begins else (stop, depot)
        overtime = overtime_with_pair(problem, routes, route, at, pair, added)
        overload = overload_when_split(problem, routes, route, at, demand * side, demand * begins)
        price = leg.price + added + scalars.load_penalty * overload
        price += scalars.time_penalty * (overtime - routes.overtime[route])
        if price < best.price:
            before, after = (depot, NOWHERE) if begins else (NOWHERE, depot)
            best = Place(price, route, at, before, after)
    return best
