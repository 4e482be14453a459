"""Parallel insertion by least impact (section 3.3.1 of the paper)."""

import math
from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import kernel, routine
from parallel_mdvrp.core.moves.insertion import detour, insert
from parallel_mdvrp.core.problem import Problem, travel_time
from parallel_mdvrp.core.routes.pricing import cost_of, overload_added
from parallel_mdvrp.core.routes.segments import stored
from parallel_mdvrp.core.routes.state import Routes, leg_time, type_of_route
from parallel_mdvrp.dynamic.fleet import Whereabouts, is_available, settle
from parallel_mdvrp.dynamic.moves import overtime_with
from parallel_mdvrp.model.arrays import Floats, Ints


class ImpactWeights(NamedTuple):
    """The weights of the five terms of an impact, with the paper's two levels multiplied out."""

    own: float
    """SI: how long after its window opens the customer is reached."""
    external: float
    """EI: how much room there is between its window and those of the unrouted."""
    detour: float
    """c1."""
    delay: float
    """c2: how much later the next stop starts."""
    slack: float
    """c3: how long before its window closes the customer is reached."""


IMPACT = ImpactWeights(0.33, 0.33, 0.34 * 0.8, 0.34 * 0.1, 0.34 * 0.1)
CHEAPEST = ImpactWeights(0.0, 0.0, 1.0, 0.0, 0.0)


class _Place(NamedTuple):
    """Where a customer is best inserted, and its impact there."""

    impact: float
    route: int
    after: int


@kernel
def insert_by_impact(
    problem: Problem,
    routes: Routes,
    fleet: Whereabouts,
    weights: ImpactWeights,
    closes: Floats,
    unrouted: Ints,
    most: int,
) -> int:
    """Insert up to `most` customers, fewer if no more fit, and say how many are left.

    Those are the first of `unrouted`. `closes` has the day's end for windows that never close.
    """
    count = len(unrouted)
    for _ in range(min(most, count)):
        least, chosen, route, at = math.inf, -1, -1, -1
        for index in range(count):
            customer = unrouted[index]
            impact, row, after = _best_place(problem, routes, fleet, weights, closes, customer)
            impact += weights.external * _external(problem, closes, unrouted, count, customer)
            if impact < least:
                least, chosen, route, at = impact, index, row, after
        if chosen < 0:
            break
        insert(problem, routes, route, at, unrouted[chosen])
        settle(problem, routes, fleet, route)
        count -= 1
        unrouted[chosen] = unrouted[count]
    return count


@routine
def _best_place(
    problem: Problem,
    routes: Routes,
    fleet: Whereabouts,
    weights: ImpactWeights,
    closes: Floats,
    customer: int,
) -> _Place:
    least, best_route, best_at = math.inf, -1, -1
    for route in range(fleet.rows[0]):
        if not is_available(problem, routes, fleet, route):
            continue
        vehicle_type = type_of_route(routes, route)
        if overload_added(problem, vehicle_type, routes.load[route], problem.demand[customer]) > 0:
            continue
        for at in range(fleet.anchor[route], routes.size[route] + 1):
            added = detour(problem, routes, route, at, customer)
            if overtime_with(problem, routes, route, at, customer, added) > 0.0:
                continue
            cost = added if routes.size[route] else cost_of(problem, vehicle_type, added)
            timing = _timing(problem, routes, weights, closes, route, at, customer)
            impact = weights.detour * cost + timing
            if impact < least:
                least, best_route, best_at = impact, route, at
    return _Place(least, best_route, best_at)


@routine
def _timing(
    problem: Problem,
    routes: Routes,
    weights: ImpactWeights,
    closes: Floats,
    route: int,
    at: int,
    customer: int,
) -> float:
    head, following = stored(routes.before, route, at), routes.nodes[route, at + 1]
    free = head.earliest + head.duration
    reached = free + travel_time(problem, routes.nodes[route, at], customer)
    start = max(reached, problem.opens[customer])
    onward = start + problem.service[customer] + travel_time(problem, customer, following)
    direct = free + leg_time(problem, routes, route, at)
    delay = max(onward, problem.opens[following]) - max(direct, problem.opens[following])
    own, slack = start - problem.opens[customer], closes[customer] - reached
    return weights.own * own + weights.delay * delay + weights.slack * slack


@routine
def _external(problem: Problem, closes: Floats, unrouted: Ints, count: int, customer: int) -> float:
    total = 0.0
    for index in range(count):
        other = unrouted[index]
        if other != customer:
            ahead = closes[other] - problem.opens[customer] - travel_time(problem, customer, other)
            behind = closes[customer] - problem.opens[other] - travel_time(problem, other, customer)
            total += max(ahead, behind)
    return total / max(1, count - 1)
