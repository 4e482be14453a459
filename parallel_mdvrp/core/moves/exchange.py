"""Two routes trade runs of consecutive stops: what that changes, and doing it.

Either run may be empty, which makes the trade a relocation, and either may be reversed on the
way. For `dense` problems without windows. Fleet sizes are the caller's to check.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.core.moves import reorder
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.pricing import cost_of, overload_of, overtime_of
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, depot_of, route_cost, type_of_route


class Span(NamedTuple):
    """A run of stops, summed up once so that every trade of it is priced in constant time."""

    route: int
    first: int
    """The position of its first stop; if it is empty, of the node that comes after the gap."""
    stops: int
    reverse: bool
    before: int
    after: int
    head: int
    """The stop that comes first once it has moved, as `tail` comes last."""
    tail: int
    inner: float
    """The distance from `head` to `tail`."""
    cut: float
    """The present distance from `before` to `after`."""
    load: float
    service: float


class Change(NamedTuple):
    """What a move adds. From feasible routes, it keeps them feasible if both excesses are 0."""

    cost: float
    overload: float
    overtime: float


@inlined
def span_of(
    problem: Problem, routes: Routes, route: int, first: int, stops: int, reverse: bool
) -> Span:
    """`first` is at least 1, and `first + stops` at most the route's size plus 1."""
    nodes, last = routes.nodes[route], first + stops - 1
    cut, inner, load, service = routes.legs[route, first - 1], 0.0, 0.0, 0.0
    for at in range(first, last + 1):
        cut += routes.legs[route, at]
        load += problem.demand[nodes[at]]
        service += problem.service[nodes[at]]
        if at < last:
            inner += problem.matrix[nodes[at + 1], nodes[at]] if reverse else routes.legs[route, at]
    head, tail = (nodes[last], nodes[first]) if reverse else (nodes[first], nodes[last])
    before, after = nodes[first - 1], nodes[last + 1]
    return Span(route, first, stops, reverse, before, after, head, tail, inner, cut, load, service)


@inlined
def price_exchange(problem: Problem, routes: Routes, one: Span, other: Span) -> Change:
    """The spans must be on different routes."""
    here, there = _replaced(problem, routes, one, other), _replaced(problem, routes, other, one)
    return Change(
        here.cost + there.cost, here.overload + there.overload, here.overtime + there.overtime
    )


@inlined
def _replaced(problem: Problem, routes: Routes, old: Span, new: Span) -> Change:
    route, matrix = old.route, problem.matrix
    depot, size = depot_of(routes, route), routes.size[route]
    vehicle_type = type_of_route(routes, route)
    if new.stops:
        added = matrix[old.before, new.head] + new.inner + matrix[new.tail, old.after] - old.cut
    elif old.stops == size:
        saved = route_cost(problem, routes, route)
        return Change(-saved, -routes.overload[route], -routes.overtime[route])
    else:
        added = matrix[old.before, old.after] - old.cut
    duration = routes.duration[route] if size else problem.service[depot]
    duration += added + new.service - old.service
    load = routes.load[route] + new.load - old.load
    return Change(
        added if size else cost_of(problem, vehicle_type, added),
        overload_of(problem, vehicle_type, load) - routes.overload[route],
        overtime_of(problem, vehicle_type, duration) - routes.overtime[route],
    )


@routine
def apply_exchange(problem: Problem, routes: Routes, one: Span, other: Span) -> None:
    """The row that grows must have `room`."""
    long, short = (one, other) if one.stops >= other.stops else (other, one)
    giver, taker = routes.nodes[long.route], routes.nodes[short.route]
    for span in (long, short):
        if span.reverse:
            reorder.reverse(routes.nodes[span.route], span.first, span.first + span.stops - 1)
    surplus = long.stops - short.stops
    for at in range(routes.size[short.route], short.first + short.stops - 1, -1):
        taker[at + surplus] = taker[at]
    for step in range(long.stops):
        here, there = long.first + step, short.first + step
        giver[here], taker[there] = taker[there], giver[here]
    for at in range(long.first + long.stops, routes.size[long.route] + 1):
        giver[at - surplus] = giver[at]
    for route, grown in ((long.route, -surplus), (short.route, surplus)):
        close(problem, routes, route, routes.size[route] + grown)
