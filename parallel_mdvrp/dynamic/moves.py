"""The three shapes of the paper's seven moves: what each costs, and whether it is on time.

Two routes trade runs (the core's exchange), two neighbouring runs of one route swap places, or
a run is reversed. No run may reach back to a vehicle's anchor.
"""

from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.core.moves.exchange import Span
from parallel_mdvrp.core.moves.reorder import reverse
from parallel_mdvrp.core.problem import Problem, travel_time
from parallel_mdvrp.core.routes.pricing import overtime_in_windows, overtime_of
from parallel_mdvrp.core.routes.segments import Segment, join, stored, visit
from parallel_mdvrp.core.routes.state import Routes, depot_of, is_timed, type_of_route
from parallel_mdvrp.model.arrays import Ints


@inlined
def swap_change(
    problem: Problem, routes: Routes, route: int, first: int, middle: int, end: int
) -> float:
    """The distance added when the run from `middle` to before `end` moves ahead of `first`."""
    nodes, legs, matrix = routes.nodes[route], routes.legs[route], problem.matrix
    added = matrix[nodes[first - 1], nodes[middle]] + matrix[nodes[end - 1], nodes[first]]
    added += matrix[nodes[middle - 1], nodes[end]]
    return added - legs[first - 1] - legs[middle - 1] - legs[end - 1]


@routine
def swap_runs(nodes: Ints, first: int, middle: int, end: int) -> None:
    reverse(nodes, first, middle - 1)
    reverse(nodes, middle, end - 1)
    reverse(nodes, first, end - 1)


@inlined
def reversed_change(problem: Problem, run: Span) -> float:
    """The distance added when a run, summed up with `reverse`, turns round where it is."""
    ends = problem.matrix[run.before, run.head] + problem.matrix[run.tail, run.after]
    return ends + run.inner - run.cut


@routine
def swap_on_time(
    problem: Problem, routes: Routes, route: int, first: int, middle: int, end: int
) -> bool:
    nodes, head = routes.nodes[route], stored(routes.before, route, first - 1)
    head = _extended(problem, head, nodes[first - 1], nodes, middle, end - middle, False)
    head = _extended(problem, head, nodes[end - 1], nodes, first, middle - first, False)
    return _ends_on_time(problem, routes, route, head, nodes[middle - 1], end)


@routine
def replacement_on_time(problem: Problem, routes: Routes, old: Span, new: Span) -> bool:
    """Whether the route of `old` keeps to its windows and duration with `new` in its place."""
    if new.stops == 0 and old.stops == routes.size[old.route]:
        return True
    head, nodes = stored(routes.before, old.route, old.first - 1), routes.nodes[new.route]
    head = _extended(problem, head, old.before, nodes, new.first, new.stops, new.reverse)
    last = new.tail if new.stops else old.before
    return _ends_on_time(problem, routes, old.route, head, last, old.first + old.stops)


@routine
def _extended(
    problem: Problem, head: Segment, last: int, nodes: Ints, first: int, stops: int, backward: bool
) -> Segment:
    for step in range(stops):
        node = nodes[first + stops - 1 - step if backward else first + step]
        head, last = join(head, travel_time(problem, last, node), visit(problem, node)), node
        if head.lateness > 0.0:
            break
    return head


@routine
def _ends_on_time(
    problem: Problem, routes: Routes, route: int, head: Segment, last: int, rest: int
) -> bool:
    onward = travel_time(problem, last, routes.nodes[route, rest])
    whole = join(head, onward, stored(routes.after, route, rest))
    return overtime_in_windows(problem, type_of_route(routes, route), whole) == 0.0


@inlined
def overtime_with(
    problem: Problem, routes: Routes, route: int, at: int, customer: int, added: float
) -> float:
    """The route's overtime after an insertion whose detour is `added`, in constant time."""
    depot, vehicle_type = depot_of(routes, route), type_of_route(routes, route)
    if not is_timed(problem):
        duration = routes.duration[route] if routes.size[route] else problem.service[depot]
        return overtime_of(problem, vehicle_type, duration + added + problem.service[customer])
    there = travel_time(problem, routes.nodes[route, at], customer)
    onward = travel_time(problem, customer, routes.nodes[route, at + 1])
    head = join(stored(routes.before, route, at), there, visit(problem, customer))
    whole = join(head, onward, stored(routes.after, route, at + 1))
    return overtime_in_windows(problem, vehicle_type, whole)
