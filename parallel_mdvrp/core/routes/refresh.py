"""All that follows from the row of a route."""

from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.core.routes.pricing import overload_of, overtime_in_windows, overtime_of
from parallel_mdvrp.core.routes.segments import arrival, join, store, visit
from parallel_mdvrp.core.routes.state import Routes, is_timed, leg_time, type_of_route


@inlined
def close(problem: Problem, routes: Routes, route: int, size: int) -> None:
    """End a row whose type and `size` stops have been written, and evaluate it."""
    routes.size[route] = size
    routes.nodes[route, size + 1] = problem.type_end[type_of_route(routes, route)]
    refresh(problem, routes, route)


@routine
def refresh(problem: Problem, routes: Routes, route: int) -> None:
    """Work out all that follows from a route's row."""
    _refresh_sums(problem, routes, route)
    if is_timed(problem):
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
    """Record a route's sums, with its excess and its share of the fleet."""
    vehicle_type, counted = type_of_route(routes, route), routes.counted_as[route]
    if counted >= 0:
        routes.used[unsigned(counted)] -= 1
    routes.counted_as[route] = routes.vehicle_type[route] if routes.size[route] else -1
    if routes.size[route]:
        routes.used[vehicle_type] += 1
    routes.length[route], routes.load[route], routes.duration[route] = length, load, duration
    routes.overload[route] = overload_of(problem, vehicle_type, load)
    routes.overtime[route] = overtime_of(problem, vehicle_type, duration)


@routine
def _refresh_times(problem: Problem, routes: Routes, route: int) -> None:
    nodes, size = routes.nodes[route], routes.size[route]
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
