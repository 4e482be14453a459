"""Ways to put the missing customers where they break no limit."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.kit.bench import Bench, list_customers
from parallel_mdvrp.core.evaluation import evaluate
from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.core.moves.insertion import detour, insert
from parallel_mdvrp.core.problem import travel_time
from parallel_mdvrp.core.rng import shuffle
from parallel_mdvrp.core.routes import segments
from parallel_mdvrp.core.routes.pricing import overload_of, overtime_in_windows, overtime_of
from parallel_mdvrp.core.routes.state import begin_route, is_timed, room

_NEW = -1


class Place(NamedTuple):
    """The cheapest for a customer. Its cost is infinite if there is none."""

    cost: float
    route: int
    at: int
    """The position after which it goes; in a `_NEW` route, the vehicle type."""
    second_cost: float
    """Of the cheapest in another route."""


@routine
def greedily(bench: Bench) -> None:
    missing = list_customers(bench, False)
    shuffle(bench.rng, bench.chosen, missing)
    for rank in range(missing):
        put(bench, signed(bench.chosen[rank]), cheapest_place(bench, signed(rank)))


@routine
def by_regret(bench: Bench) -> None:
    for missing in range(list_customers(bench, False), 0, -1):
        top, most, best = 0, -1.0, Place(math.inf, _NEW, 0, math.inf)
        for rank in range(missing):
            place = cheapest_place(bench, signed(rank))
            if place.cost < math.inf and place.second_cost - place.cost > most:
                top, most, best = rank, place.second_cost - place.cost, place
        if best.cost == math.inf:
            return
        put(bench, signed(bench.chosen[top]), best)
        bench.chosen[top] = bench.chosen[missing - 1]


@routine
def cheapest_place(bench: Bench, rank: int) -> Place:
    """For the customer at this rank of `chosen`."""
    problem, routes, customer = bench.problem, bench.routes, signed(bench.chosen[rank])
    best = Place(math.inf, _NEW, 0, math.inf)
    for route in range(bench.rows[0]):
        load = routes.load[route] + problem.demand[customer]
        has_room = room(routes, route) and not overload_of(
            problem, routes.vehicle_type[route], load
        )
        if routes.size[route] and has_room:
            cost, at = _in_route(bench, route, customer, best.second_cost)
            best = _better(best, cost, route, at)
    for kind in range(len(problem.vehicles)):
        is_free = routes.used[kind] < problem.vehicles[kind]
        if is_free and problem.matrix[problem.type_depot[kind], customer] < best.second_cost:
            cost, overload, overtime = evaluate(
                problem, signed(kind), bench.chosen[rank : rank + 1]
            )
            best = _better(best, math.inf if overload + overtime else cost, _NEW, kind)
    return best


@inlined
def _better(best: Place, cost: float, route: int, at: int) -> Place:
    if cost < best.cost:
        return Place(cost, signed(route), signed(at), best.cost)
    return Place(best.cost, best.route, best.at, min(cost, best.second_cost))


@inlined
def _in_route(bench: Bench, route: int, customer: int, bound: float) -> tuple[float, int]:
    least, best = math.inf, 0
    for at in range(bench.routes.size[route] + 1):
        added = detour(bench.problem, bench.routes, route, at, customer)
        if added < min(least, bound) and _is_in_time(bench, route, at, customer, added):
            least, best = added, at
    return least, best


@inlined
def _is_in_time(bench: Bench, route: int, at: int, customer: int, added: float) -> bool:
    problem, routes, kind = bench.problem, bench.routes, bench.routes.vehicle_type[route]
    if not is_timed(problem):
        duration = routes.duration[route] + added + problem.service[customer]
        return not overtime_of(problem, kind, duration)
    there = travel_time(problem, routes.nodes[route, at], customer)
    onward = travel_time(problem, customer, routes.nodes[route, at + 1])
    head = segments.stored(routes.before, route, at)
    head = segments.join(head, there, segments.visit(problem, customer))
    whole = segments.join(head, onward, segments.stored(routes.after, route, at + 1))
    return not overtime_in_windows(problem, kind, whole)


@routine
def put(bench: Bench, customer: int, place: Place) -> None:
    if place.cost == math.inf:
        return
    route, at = place.route, place.at
    if route == _NEW:
        route, at = signed(bench.routes.size.argmin()), signed(0)
        begin_route(bench.problem, bench.routes, route, place.at)
        bench.rows[0] = max(bench.rows[0], route + 1)
    insert(bench.problem, bench.routes, route, at, customer)
