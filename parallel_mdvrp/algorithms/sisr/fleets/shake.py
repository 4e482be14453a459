"""Changes to whole routes of a real fleet. A ruin follows, and both are kept or undone together."""

import math

from parallel_mdvrp.algorithms.sisr.fleets.retyping import (
    NO_PARTNER,
    is_free,
    present_value,
    serves_all,
    value_on,
)
from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.rehome import price_rehoming, rehome
from parallel_mdvrp.algorithms.sisr.iteration.ruin import cut, ruin
from parallel_mdvrp.algorithms.sisr.iteration.shake import drop_route, link_to_neighbour
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, uniform
from parallel_mdvrp.core.routes.fleet_pricing import may_serve
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, depot_of, type_of_route

_NEAR_DEPOTS = 4
_MOST_EJECTED = 30


@routine
def shake(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    """In most iterations it does nothing."""
    scalars, route, draw = state.scalars[0], signed(routes.route_of[centre]), uniform(state.rng)
    if draw < scalars.drop_rate:
        drop_route(problem, routes, state, route)
    elif draw < scalars.drop_rate + scalars.depot_rate:
        _change_vehicle(problem, routes, state, centre)
    elif draw < scalars.drop_rate + scalars.depot_rate + scalars.tail_rate:
        link_to_neighbour(problem, routes, state, centre)
        for index in range(scalars.touched):
            _move_to_best_type(problem, routes, state, signed(state.touched[index]))
            _eject(problem, routes, state, signed(state.touched[index]), False)


@inlined
def _change_vehicle(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    """To any type of a depot nearby. If none of it is free, a route that has one trades."""
    fleet, route = problem.fleet, signed(routes.route_of[centre])
    rank = below(state.rng, 1 + below(state.rng, problem.near_depots.shape[1]))
    depot = problem.near_depots[centre, below(state.rng, 1 + rank)]
    if fleet.has_kin and uniform(state.rng) < 0.5:
        depot = depot_of(routes, route)
    first, past = fleet.depot_span[depot, 0], fleet.depot_span[depot, 1]
    own = signed(type_of_route(routes, route))
    other = signed(fleet.types[first + below(state.rng, past - first)]) if past > first else own
    if other == own or not problem.vehicles[other]:
        return
    partner = (
        NO_PARTNER
        if is_free(problem, routes, other)
        else _route_on(problem, routes, state, centre, other)
    )
    _move(problem, routes, state, route, other)
    if partner != NO_PARTNER:
        _move(problem, routes, state, partner, own)
        stop = routes.nodes[partner, 1 + below(state.rng, routes.size[partner])]
        _eject(problem, routes, state, partner, True)
        if stop >= problem.num_depots:
            ruin(problem, routes, state, signed(stop))
    _eject(problem, routes, state, route, True)


@inlined
def _route_on(
    problem: Problem, routes: Routes, state: State, centre: int, vehicle_type: int
) -> int:
    """One of the routes of a type that is in use: the nearest, or any."""
    for rank in range(problem.neighbours.shape[1] if uniform(state.rng) < 0.5 else 0):
        route = signed(routes.route_of[unsigned(problem.neighbours[centre, rank])])
        if route != UNROUTED and type_of_route(routes, route) == vehicle_type:
            return route
    left = below(state.rng, routes.used[vehicle_type])
    for route in range(len(routes.size)):
        left -= routes.counted_as[route] == vehicle_type
        if left < 0:
            return route
    return NO_PARTNER


@routine
def _move(problem: Problem, routes: Routes, state: State, route: int, vehicle_type: int) -> None:
    touch(problem, routes, state, route)
    first = price_rehoming(problem, routes, route, vehicle_type)[1]
    rehome(problem, routes, route, vehicle_type, first)


@routine
def _move_to_best_type(problem: Problem, routes: Routes, state: State, route: int) -> None:
    """Of those with a vehicle free and the same hours, at the depots near one of its stops."""
    if not routes.size[route]:
        return
    fleet, own = problem.fleet, signed(type_of_route(routes, route))
    stop = routes.nodes[route, 1 + below(state.rng, routes.size[route])]
    least, best, kin, added = present_value(problem, routes, state, route), own, -1, math.inf
    for rank in range(min(_NEAR_DEPOTS, problem.near_depots.shape[1])):
        depot = problem.near_depots[stop, rank]
        for index in range(fleet.depot_span[depot, 0], fleet.depot_span[depot, 1]):
            other = signed(fleet.types[index])
            alike = (
                fleet.opens[other] == fleet.opens[own] and fleet.closes[other] == fleet.closes[own]
            )
            if not alike or not (other == own or is_free(problem, routes, other)):
                continue
            if fleet.kin_span[other, 0] != kin:
                kin, added = (
                    fleet.kin_span[other, 0],
                    price_rehoming(problem, routes, route, other)[0],
                )
            value = value_on(problem, routes, state, route, other, added)
            if value < least and serves_all(problem, routes, route, other):
                least, best = value, other
    _move(problem, routes, state, route, best)


@routine
def _eject(problem: Problem, routes: Routes, state: State, route: int, lightens: bool) -> None:
    """Remove the stops that the vehicle may not serve. If it `lightens`, also a run of those that
    it has no room for."""
    nodes, vehicle_type = routes.nodes[route], type_of_route(routes, route)
    for at in range(signed(routes.size[route]) if routes.sums.barred[route] else 0, 0, -1):
        if not may_serve(problem, vehicle_type, unsigned(nodes[at])):
            cut(problem, routes, state, route, (at, at + 1, at + 1, at + 1))
    at = 1 + below(state.rng, routes.size[route])
    for _ in range(_MOST_EJECTED if lightens else 0):
        if routes.overload[route] == 0.0:
            break
        at = max(1, min(at - below(state.rng, 2), routes.size[route]))
        cut(problem, routes, state, route, (at, at + 1, at + 1, at + 1))
