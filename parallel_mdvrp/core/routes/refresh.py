"""The one evaluation of a route: all that follows from its row."""

from parallel_mdvrp.core.jit.compile import for_fleets, inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.core.routes.fleet_refresh import refresh_fleet_sums
from parallel_mdvrp.core.routes.pricing import overload_of, overtime_in_windows, overtime_of
from parallel_mdvrp.core.routes.segments import arrival, join, store, visit
from parallel_mdvrp.core.routes.state import Routes, leg_time, type_of_route


@inlined
def close(problem: Problem, routes: Routes, route: int, size: int) -> None:
    """End a row whose type and `size` stops have been written, and evaluate it."""
    routes.size[route] = size
    routes.nodes[route, size + 1] = problem.type_end[type_of_route(routes, route)]
    refresh(problem, routes, route)


@routine
def _refresh_in_fleet(problem: Problem, routes: Routes, route: int) -> None:
    _refresh_sums(problem, routes, route)
    refresh_fleet_sums(problem, routes, route)


@for_fleets(_refresh_in_fleet)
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
