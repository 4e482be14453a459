"""Putting the removed customers back, one at a time, each where it costs least."""

from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.places import (
    NEW_ROUTE,
    NOWHERE,
    Place,
    alone,
    in_route,
    plain_place,
    round_trip,
)
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import for_fleets, inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves.insertion import insert
from parallel_mdvrp.core.problem import NEVER, Problem, distance
from parallel_mdvrp.core.rng import below, shuffle
from parallel_mdvrp.core.routes.state import Routes, begin_route, room

ANY_PRICE = 1e300
_MOST_SORTED = 200


@inlined
def recreate(problem: Problem, routes: Routes, state: State, allowance: float, opens: bool) -> bool:
    """Gives up once the insertions cost more than `allowance`. The first may be made to `open`
    a route, which greed alone seldom does."""
    sort_removed(problem, state)
    for index in range(state.scalars[0].removed):
        customer = unsigned(state.removed[index])
        place = _best_place(problem, routes, state, customer, allowance, opens and index == 0)
        if place.route == NOWHERE:
            return False
        allowance -= place.price
        _put(problem, routes, state, customer, place)
    return True


@routine
def sort_removed(problem: Problem, state: State) -> None:
    """At random, by demand, far ones first or near ones first, as 4 : 4 : 2 : 1; or by window."""
    removed, keys, count = state.removed, state.sort_keys, state.scalars[0].removed
    shuffle(state.rng, removed, count)
    order = below(state.rng, 15 if problem.has_windows else 11)
    if order < 4 or count > _MOST_SORTED:
        return
    for index in range(count):
        customer = removed[index]
        key, at = _sort_key(problem, unsigned(customer), order), index
        while at > 0 and keys[unsigned(at - 1)] > key:
            keys[unsigned(at)] = keys[unsigned(at - 1)]
            removed[unsigned(at)] = removed[unsigned(at - 1)]
            at -= 1
        keys[unsigned(at)], removed[unsigned(at)] = key, customer


@inlined
def _load_key_in_fleet(problem: Problem, customer: int, order: int) -> float:
    """Mostly, optional customers come last, and those with the most prize for their load first."""
    fleet, load = problem.fleet, 0.0
    for which in range(fleet.capacity.shape[1]):
        load += fleet.delivery[customer, which] + fleet.pickup[customer, which]
    if fleet.required[customer] or order == 7:
        return -load
    return load / (fleet.prize[customer] + 1e-300)


@for_fleets(_load_key_in_fleet)
@inlined
def _load_key(problem: Problem, customer: int, order: int) -> float:
    return -problem.demand[customer]


@inlined
def _sort_key(problem: Problem, customer: int, order: int) -> float:
    if order < 8:
        return _load_key(problem, customer, order)
    if order < 11:
        way = distance(problem, unsigned(problem.near_depots[customer, 0]), customer)
        return way if order == 10 else -way
    opens, closes = problem.opens[customer], min(problem.closes[customer], NEVER)
    return closes - opens if order < 13 else opens if order == 13 else -closes


@routine
def _best_place(
    problem: Problem, routes: Routes, state: State, customer: int, bound: float, opens: bool
) -> Place:
    best = plain_place(bound, NOWHERE, 0)
    for everywhere in range(2):
        count = 0 if opens else list_nearby(problem, routes, state, customer)
        if everywhere:
            count = list_all(routes, state)
        for index in range(count):
            route = unsigned(state.candidates[index])
            if routes.size[route] > 0 and room(routes, route) > 0:
                best = in_route(problem, routes, state, route, customer, best)
        for rank in range(len(problem.vehicles) if everywhere else problem.near_types.shape[1]):
            vehicle_type = unsigned(rank if everywhere else problem.near_types[customer, rank])
            if not everywhere and round_trip(problem, vehicle_type, customer) >= best.price:
                break
            if routes.used[vehicle_type] < problem.vehicles[vehicle_type]:
                place = alone(problem, routes, state, vehicle_type, customer)
                best = place if place.price < best.price else best
        if best.route != NOWHERE or bound < ANY_PRICE / 2:
            break
    return best


@inlined
def list_nearby(problem: Problem, routes: Routes, state: State, customer: int) -> int:
    """List the routes just changed, which have room, then those of the customer's neighbours."""
    scalars = state.scalars[0]
    scalars.stamp += 1
    stamp = state.seen[0] = scalars.stamp
    count = min(scalars.touched, 12)
    for index in range(count):
        route = state.touched[unsigned(scalars.touched - 1 - index)]
        state.candidates[index], state.seen[unsigned(route + 1)] = route, stamp
    for rank in range(scalars.neighbours):
        route = routes.route_of[unsigned(problem.neighbours[customer, rank])]
        # Written always and counted if new, as a branch here would be mispredicted.
        state.candidates[unsigned(count)] = route
        count += state.seen[unsigned(route + 1)] != stamp
        state.seen[unsigned(route + 1)] = stamp
    return count


@inlined
def list_all(routes: Routes, state: State) -> int:
    for route in range(len(routes.size)):
        state.candidates[route] = route
    return len(routes.size)


@routine
def _put(problem: Problem, routes: Routes, state: State, customer: int, place: Place) -> None:
    is_new = place.route == NEW_ROUTE
    route = unsigned(empty_row(routes, state) if is_new else place.route)
    touch(problem, routes, state, route)
    at = 0 if is_new else place.at
    if is_new:
        begin_route(problem, routes, route, unsigned(place.at))
    for node in (place.reload_after, signed(customer), place.reload_before):
        if node != NOWHERE:
            insert(problem, routes, route, unsigned(at), unsigned(node))


@inlined
def empty_row(routes: Routes, state: State) -> int:
    """There is one whenever a vehicle is free. The last one used is mostly empty again."""
    scalars = state.scalars[0]
    while routes.size[scalars.spare_row]:
        scalars.spare_row = (scalars.spare_row + 1) % len(routes.size)
    return scalars.spare_row
