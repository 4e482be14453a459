"""Putting the removed customers back into a real fleet, each where it costs least, if at all."""

from parallel_mdvrp.algorithms.sisr.fleets.places import Place, alone, in_route, place_on_leg
from parallel_mdvrp.algorithms.sisr.fleets.retyping import is_free
from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.places import NEW_ROUTE, NOWHERE
from parallel_mdvrp.algorithms.sisr.iteration.recreate import (
    ANY_PRICE,
    empty_row,
    list_all,
    list_nearby,
    sort_removed,
)
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves.insertion import insert
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.core.rng import uniform
from parallel_mdvrp.core.routes.fleet_pricing import driving_cost, may_serve
from parallel_mdvrp.core.routes.state import Routes, assign, begin_route, room, type_of_route


@inlined
def recreate(
    problem: Problem, routes: Routes, state: State, allowance: float, opens: bool, eagerness: float
) -> bool:
    """Gives up once the solution is bound to grow dearer by more than `allowance`.

    The first customer may be made to `open` a route. An optional one goes in if its prize, times
    `eagerness`, pays for that.
    """
    fleet, count = problem.fleet, state.scalars[0].removed
    sort_removed(problem, state)
    for index in range(count if fleet.has_optional else 0):
        allowance += fleet.prize[unsigned(state.removed[index])]
    for index in range(count):
        customer, is_opener = unsigned(state.removed[index]), opens and index == 0
        required, prize = fleet.required[customer], fleet.prize[customer]
        bound = allowance if required or is_opener else min(allowance, eagerness * prize)
        place = _best_place(problem, routes, state, customer, bound, is_opener)
        if place.route == NOWHERE and required and bound > ANY_PRICE / 2:
            place = _any_place(problem, routes)
        if place.route != NOWHERE:
            _put(problem, routes, state, customer, place)
        allowance -= prize if place.route == NOWHERE else place.price
        if place.route == NOWHERE and (required or allowance <= 0):
            return False
    return True


@routine
def _best_place(
    problem: Problem, routes: Routes, state: State, customer: int, bound: float, opens: bool
) -> Place:
    best, scalars = place_on_leg(bound, NOWHERE, 0, 0), state.scalars[0]
    for everywhere in range(2):
        count = 0 if opens else list_nearby(problem, routes, state, customer)
        if everywhere or (not opens and uniform(state.rng) * len(routes.size) < scalars.far_routes):
            count = list_all(routes, state)
        for index in range(count):
            route = unsigned(state.candidates[index])
            if routes.size[route] > 0 and room(routes, route) > 0:
                best = in_route(problem, routes, state, route, customer, best)
        best = _new_route(problem, routes, state, customer, everywhere > 0, best)
        if best.route != NOWHERE or bound < ANY_PRICE / 2:
            break
    return best


@inlined
def _new_route(
    problem: Problem, routes: Routes, state: State, customer: int, everywhere: bool, best: Place
) -> Place:
    fleet = problem.fleet
    # A customer may be tied to a depot that is not among its nearest.
    everywhere |= fleet.has_access and problem.num_depots > problem.near_depots.shape[1]
    for rank in range(problem.num_depots if everywhere else problem.near_depots.shape[1]):
        depot = unsigned(rank if everywhere else problem.near_depots[customer, rank])
        out = distance(problem, depot, customer)
        if not everywhere and problem.symmetric and fleet.least_distance_cost * out >= best.price:
            break
        for index in range(fleet.depot_span[depot, 0], fleet.depot_span[depot, 1]):
            vehicle_type = unsigned(fleet.types[index])
            length = out + distance(problem, customer, unsigned(problem.type_end[vehicle_type]))
            is_cheap = driving_cost(problem, vehicle_type, length, 0.0) < best.price
            if (
                is_cheap
                and is_free(problem, routes, vehicle_type)
                and may_serve(problem, vehicle_type, customer)
            ):
                place = alone(problem, routes, state, vehicle_type, customer)
                best = place if place.price < best.price else best
    return best


@inlined
def _any_place(problem: Problem, routes: Routes) -> Place:
    """Against the rules, for a first solution must hold everyone. The penalties mend it later."""
    for route in range(len(routes.size)):
        if routes.size[route] > 0 and room(routes, route) > 0:
            return place_on_leg(0.0, route, type_of_route(routes, route), 0)
    for vehicle_type in range(len(problem.vehicles)):
        if is_free(problem, routes, vehicle_type):
            return place_on_leg(0.0, NEW_ROUTE, vehicle_type, 0)
    return place_on_leg(0.0, NOWHERE, 0, 0)


@routine
def _put(problem: Problem, routes: Routes, state: State, customer: int, place: Place) -> None:
    is_new = place.route == NEW_ROUTE
    route = unsigned(empty_row(routes, state) if is_new else place.route)
    touch(problem, routes, state, route)
    if is_new:
        begin_route(problem, routes, route, unsigned(place.vehicle_type))
    else:
        assign(problem, routes, route, unsigned(place.vehicle_type))
    for node in (place.reload_after, signed(customer), place.reload_before):
        if node != NOWHERE:
            insert(problem, routes, route, unsigned(place.at), unsigned(node))
