"""Giving a route a vehicle of another type, which may enter its round of stops anywhere."""

import math

from parallel_mdvrp.core.jit.compile import for_fleets, inlined, signed
from parallel_mdvrp.core.moves.reorder import reverse
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign


@inlined
def price_rehoming(
    problem: Problem, routes: Routes, route: int, vehicle_type: int
) -> tuple[float, int]:
    """The least distance added by driving a route on this type, and the position of the stop
    that then comes first. Windows, reloads and pickups keep the order of the stops."""
    nodes, legs, size = routes.nodes[route], routes.legs[route], routes.size[route]
    depot, end = problem.type_depot[vehicle_type], problem.type_end[vehicle_type]
    closing = distance(problem, nodes[size], nodes[1])
    least, where = math.inf, 1
    for first in range(1, size + 1 if _may_rotate(problem) else 2):
        last = first - 1 if first > 1 else size
        added = distance(problem, depot, nodes[first]) + distance(problem, nodes[last], end)
        if first > 1:
            added += closing - legs[last]
        if added < least:
            least, where = added, first
    return least - legs[0] - legs[size], where


@inlined
def _may_rotate_in_fleet(problem: Problem) -> bool:
    timed = problem.has_windows or problem.has_durations
    return not (timed or problem.fleet.loads_by_leg or problem.fleet.deliveries_first)


@for_fleets(_may_rotate_in_fleet)
@inlined
def _may_rotate(problem: Problem) -> bool:
    return problem.plain


@inlined
def rehome(problem: Problem, routes: Routes, route: int, vehicle_type: int, first: int) -> None:
    nodes, size = routes.nodes[route], routes.size[route]
    # Three reversals rotate the stops.
    for start, stop in ((1, first - 1), (signed(first), signed(size)), (1, signed(size))):
        reverse(nodes, start, stop)
    assign(problem, routes, route, vehicle_type)
    close(problem, routes, route, size)
