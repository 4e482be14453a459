"""Placing and dropping the reloads of a route."""

from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.core.problem import Problem, distance, travel_time
from parallel_mdvrp.core.routes.pricing import overload_of, overtime_in_windows, overtime_of
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.segments import join, stored, visit
from parallel_mdvrp.core.routes.state import Routes, type_of_route


@inlined
def reload_between(problem: Problem, origin: int, target: int) -> tuple[int, float]:
    """The reload depot that is least out of the way, and the distance by way of it."""
    best, shortest = -1, 0.0
    for index in range(len(problem.reload_depots)):
        depot = problem.reload_depots[index]
        way = distance(problem, origin, depot) + distance(problem, depot, target)
        if best < 0 or way < shortest:
            best, shortest = depot, way
    return best, shortest


@inlined
def may_split(problem: Problem, routes: Routes, route: int, at: int, begins: bool) -> bool:
    """Whether the other trip keeps a stop, if a customer `begins` a trip on a leg, or ends one."""
    return problem.num_depots <= routes.nodes[route, at if begins else at + 1] < problem.num_nodes


@inlined
def detour_with_reload(
    problem: Problem, routes: Routes, route: int, at: int, customer: int, begins: bool
) -> tuple[int, float]:
    """The depot for that, and the distance which it and the customer add."""
    here, there = signed(routes.nodes[route, at]), signed(routes.nodes[route, at + 1])
    origin, target = (here, customer) if begins else (customer, there)
    depot, way = reload_between(problem, origin, target)
    origin, target = (customer, there) if begins else (here, customer)
    return depot, way + distance(problem, origin, target) - routes.legs[route, at]


@inlined
def overload_when_split(
    problem: Problem, routes: Routes, route: int, at: int, to_head: float, to_tail: float
) -> float:
    """The overload that is added by ending a trip after `at`, with more load on either part."""
    vehicle_type = type_of_route(routes, route)
    whole, head = routes.trip_load[route, at], routes.delivered[route, at]
    parts = overload_of(problem, vehicle_type, head + to_head)
    parts += overload_of(problem, vehicle_type, whole - head + to_tail)
    return parts - overload_of(problem, vehicle_type, whole)


@inlined
def overtime_with_pair(
    problem: Problem, routes: Routes, route: int, at: int, pair: tuple[int, int], added: float
) -> float:
    """The route's overtime after two nodes go in together, with a detour of `added`."""
    first, second = pair
    vehicle_type = type_of_route(routes, route)
    if not (problem.has_windows or problem.has_durations):
        stops = problem.service[first] + problem.service[second]
        return overtime_of(problem, vehicle_type, routes.duration[route] + added + stops)
    there = travel_time(problem, routes.nodes[route, at], first)
    onward = travel_time(problem, second, routes.nodes[route, at + 1])
    head = join(stored(routes.before, route, at), there, visit(problem, first))
    head = join(head, travel_time(problem, first, second), visit(problem, second))
    whole = join(head, onward, stored(routes.after, route, at + 1))
    return overtime_in_windows(problem, vehicle_type, whole)


@routine
def tidy_reloads(problem: Problem, routes: Routes, route: int, move: bool) -> None:
    """Drop the reloads that the load does not call for, and `move` the rest to the best depots."""
    nodes, size = routes.nodes[route], routes.size[route]
    vehicle_type = type_of_route(routes, route)
    kept, load, changed = 0, routes.trip_load[route, 0], False
    for at in range(1, size + 1):
        node = nodes[at]
        if node < problem.num_depots:
            following = routes.trip_load[route, at]
            is_empty = kept == 0 or at == size or nodes[at + 1] < problem.num_depots
            if is_empty or overload_of(problem, vehicle_type, load + following) == 0.0:
                load += following
                continue
            load = following
            if move:
                node = reload_between(problem, nodes[kept], nodes[at + 1])[0]
                changed |= node != nodes[at]
        kept += 1
        nodes[kept] = node
    if changed or kept < size:
        close(problem, routes, route, kept)
