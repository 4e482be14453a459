"""The cheapest place for a customer within one route of a real fleet, penalties included."""

import math
from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.sisr.fleets.retyping import is_free, serves_all
from parallel_mdvrp.algorithms.sisr.iteration.places import (
    NEW_ROUTE,
    NOWHERE,
    over_depot,
    overlooked,
    shortest_way_in,
)
from parallel_mdvrp.algorithms.sisr.iteration.reloads import detour_with_reload, may_split
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves import fleet_insertion as insertion
from parallel_mdvrp.core.moves.insertion import detour
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.fleet_pricing import driving_cost, may_serve
from parallel_mdvrp.core.routes.state import Routes, depot_of, room, type_of_route


class Place(NamedTuple):
    """Where a customer could go, and what that would add with the penalties, its prize aside."""

    price: float
    route: int
    vehicle_type: int
    """That of the route afterwards."""
    at: int
    """The position after which the customer goes."""
    reload_before: int
    """The depot of a reload that goes in with the customer, or `NOWHERE`; as is the next."""
    reload_after: int


class _Offer(NamedTuple):
    """A route on one type of vehicle, as a customer finds it."""

    route: int
    vehicle_type: int
    customer: int
    overload: float
    """With the customer. Where that depends on the leg, it is the least that can be hoped for."""
    owed: float
    """What is added to the route's value afterwards to give the price."""


@inlined
def place_on_leg(price: float, route: int, vehicle_type: int, at: int) -> Place:
    nowhere = signed(NOWHERE)
    return Place(price, signed(route), signed(vehicle_type), signed(at), nowhere, nowhere)


@inlined
def value_of(scalars: Any, figures: insertion.Figures) -> float:
    penalty = scalars.load_penalty * figures.overload + scalars.time_penalty * figures.overtime
    return figures.cost + penalty


@inlined
def alone(
    problem: Problem, routes: Routes, state: State, vehicle_type: int, customer: int
) -> Place:
    """A new route on a vehicle of this type."""
    scalars, depot = state.scalars[0], problem.type_depot[vehicle_type]
    price = value_of(scalars, insertion.figures_alone(problem, vehicle_type, customer))
    price += scalars.load_penalty * over_depot(problem, routes, depot, customer)
    return place_on_leg(price, NEW_ROUTE, vehicle_type, 0)


@inlined
def in_route(
    problem: Problem, routes: Routes, state: State, route: int, customer: int, best: Place
) -> Place:
    """The better of `best` and the best place in a route with stops, perhaps on another type."""
    scalars, own = state.scalars[0], type_of_route(routes, route)
    now = insertion.Figures(routes.sums.cost[route], routes.overload[route], routes.overtime[route])
    owed = scalars.load_penalty * over_depot(problem, routes, depot_of(routes, route), customer)
    owed -= value_of(scalars, now)
    fits = may_serve(problem, own, customer)
    if fits:
        offer = _offer(problem, routes, route, own, customer, owed)
        if _least_price(problem, routes, scalars, offer) < best.price:
            best = _best_leg(problem, routes, state, offer, best)
        fits = offer.overload <= now.overload and not problem.fleet.loads_by_leg
    if problem.fleet.has_kin and not fits and not routes.reloads[route]:
        best = _on_kin(
            problem, routes, state, _offer(problem, routes, route, own, customer, owed), best
        )
    return best


@inlined
def _offer(
    problem: Problem, routes: Routes, route: int, vehicle_type: int, customer: int, owed: float
) -> _Offer:
    overload = 0.0
    if not problem.fleet.loads_by_leg:
        overload = insertion.overload_with(problem, routes, route, vehicle_type, 0, customer)
    elif not problem.max_reloads:
        overload = insertion.least_overload_with(problem, routes, route, vehicle_type, customer)
    return _Offer(signed(route), signed(vehicle_type), signed(customer), overload, owed)


@inlined
def _least_price(problem: Problem, routes: Routes, scalars: Any, offer: _Offer) -> float:
    """That of a place with no detour."""
    route, vehicle_type = unsigned(offer.route), unsigned(offer.vehicle_type)
    price = driving_cost(problem, vehicle_type, routes.length[route], routes.duration[route])
    if vehicle_type == type_of_route(routes, route) and not problem.max_reloads:
        price += scalars.time_penalty * routes.overtime[route]
    return price + scalars.load_penalty * offer.overload + offer.owed


@inlined
def _on_kin(problem: Problem, routes: Routes, state: State, own: _Offer, best: Place) -> Place:
    """Try the most promising of the other types that have a vehicle free."""
    fleet, route, customer = problem.fleet, unsigned(own.route), unsigned(own.customer)
    least, chosen = best.price, own
    for index in range(fleet.kin_span[own.vehicle_type, 0], fleet.kin_span[own.vehicle_type, 1]):
        other = unsigned(fleet.types[index])
        if other == own.vehicle_type or not is_free(problem, routes, other):
            continue
        offer = _offer(problem, routes, route, other, customer, own.owed)
        price = _least_price(problem, routes, state.scalars[0], offer)
        if (
            price < least
            and may_serve(problem, other, customer)
            and serves_all(problem, routes, route, other)
        ):
            least, chosen = price, offer
    if chosen.vehicle_type == own.vehicle_type:
        return best
    return _best_leg(problem, routes, state, chosen, best)


@routine
def _best_leg(problem: Problem, routes: Routes, state: State, offer: _Offer, best: Place) -> Place:
    fleet, scalars = problem.fleet, state.scalars[0]
    route, customer = unsigned(offer.route), unsigned(offer.customer)
    is_timed = problem.has_windows or problem.has_durations
    if not (is_timed or fleet.loads_by_leg or fleet.deliveries_first):
        # The least detour is then the cheapest in every respect.
        added, at = shortest_way_in(problem, routes, state, route, customer)
        return (
            _on_leg(problem, routes, scalars, offer, at, added, best) if added < math.inf else best
        )
    least, rate = (
        _least_price(problem, routes, scalars, offer),
        fleet.distance_cost[offer.vehicle_type],
    )
    may_reload = routes.reloads[route] < problem.max_reloads and room(routes, route) > 1
    may_reload &= offer.vehicle_type == type_of_route(routes, route)
    blink = overlooked(routes, state, route)
    for at in range(routes.size[route] + 1):
        added = detour(problem, routes, route, at, customer)
        if least + rate * added >= best.price or at == blink:
            continue
        if insertion.is_in_order(problem, routes, route, at, customer):
            best = _on_leg(problem, routes, scalars, offer, at, added, best)
        if may_reload and least + rate * added < best.price:
            best = _with_reload(problem, routes, state, offer, at, best)
    return best


@inlined
def _on_leg(
    problem: Problem,
    routes: Routes,
    scalars: Any,
    offer: _Offer,
    at: int,
    added: float,
    best: Place,
) -> Place:
    route, vehicle_type = unsigned(offer.route), unsigned(offer.vehicle_type)
    customer, overload = unsigned(offer.customer), offer.overload
    if problem.fleet.loads_by_leg:
        overload = insertion.overload_with(problem, routes, route, vehicle_type, at, customer)
    times = insertion.times_with(problem, routes, route, at, customer, added)
    figures = insertion.figures_of(
        problem, vehicle_type, routes.length[route] + added, overload, times
    )
    price = value_of(scalars, figures) + offer.owed
    return place_on_leg(price, route, vehicle_type, at) if price < best.price else best


@routine
def _with_reload(
    problem: Problem, routes: Routes, state: State, offer: _Offer, at: int, best: Place
) -> Place:
    """Let the customer begin a new trip on this leg, or end one."""
    scalars, route, stop = state.scalars[0], offer.route, offer.customer
    least, rate = (
        _least_price(problem, routes, scalars, offer),
        problem.fleet.distance_cost[offer.vehicle_type],
    )
    for side in range(2):
        begins = side == 0
        if not may_split(problem, routes, route, at, begins):
            continue
        depot, added = detour_with_reload(problem, routes, route, at, stop, begins)
        if least + rate * added >= best.price:
            continue
        pair = (depot, stop) if begins else (stop, depot)
        figures = insertion.figures_with_reload(problem, routes, route, at, pair, added)
        price = value_of(scalars, figures) + offer.owed
        if price < best.price:
            before, after = (depot, NOWHERE) if begins else (NOWHERE, depot)
            best = Place(price, route, offer.vehicle_type, at, before, after)
    return best
