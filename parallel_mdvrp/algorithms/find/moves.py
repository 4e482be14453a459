"""The neighbourhoods. Each gives its best move that is not tabu, or that beats `aspired`."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.find.cheapest_leg import Insertion, cheapest_leg
from parallel_mdvrp.algorithms.find.selection import Trio
from parallel_mdvrp.algorithms.find.state import (
    MOVES,
    NO_MOVE,
    NO_TRADE,
    ROUND,
    Move,
    TabuMemory,
    Trade,
)
from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.core.moves.exchange import Span, price_exchange, span_of
from parallel_mdvrp.core.moves.insertion import shortcut
from parallel_mdvrp.core.moves.rewiring import NOBODY
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.pricing import Penalties, overload_of, overtime_of
from parallel_mdvrp.core.routes.state import Routes, depot_of, type_of_route

SIX_MOVES = ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 2))
"""How many consecutive stops each of the two routes gives to the other."""
_BOTH_WAYS = tuple(
    (given, taken, reverse)
    for given, taken in SIX_MOVES
    for reverse in (False, True)[: max(given, taken)]
)
"""A route has no direction, so two stops may also go in the other way round."""


class PairMove(NamedTuple):
    """The best allowed move between two routes."""

    move: Move
    bound: float
    """The value of their best move, tabu or not."""


class _Partner(NamedTuple):
    """The span of another route with which a given span is best traded."""

    value: float
    first: int
    """Its position; 0 if no trade is allowed."""
    lowest: float
    """The lowest value seen, tabu or not."""


@routine
def two_route(
    problem: Problem,
    routes: Routes,
    memory: TabuMemory,
    pair: tuple[int, int],
    penalties: Penalties,
    aspired: float,
) -> PairMove:
    (one, other), best, bound = pair, NO_MOVE, math.inf
    for given, taken, reverse in _BOTH_WAYS:
        whole = given == routes.size[one] and taken == routes.size[other]
        if whole and depot_of(routes, one) == depot_of(routes, other):
            continue  # The two would only change places.
        for here in range(1, routes.size[one] + 2 - given):
            ours, limits = (
                span_of(problem, routes, one, here, given, reverse),
                (aspired, best.value),
            )
            # With a constant number of stops, the loops that sum up a span unroll.
            if taken == 0:
                found = _best_partner(problem, routes, memory, ours, other, 0, penalties, limits)
            elif taken == 1:
                found = _best_partner(problem, routes, memory, ours, other, 1, penalties, limits)
            else:
                found = _best_partner(problem, routes, memory, ours, other, 2, penalties, limits)
            value, there, lowest = found
            bound = min(bound, lowest)
            if there:
                best = Move(
                    value, (Trade(one, here, given, other, there, taken, reverse), NO_TRADE)
                )
    return PairMove(best, bound)


@inlined
def _best_partner(
    problem: Problem,
    routes: Routes,
    memory: TabuMemory,
    ours: Span,
    other: int,
    taken: int,
    penalties: Penalties,
    limits: tuple[float, float],
) -> _Partner:
    (aspired, best), chosen, lowest = limits, 0, math.inf
    one, strict = ours.route, penalties.load == 0.0
    heaviest = ours.load + problem.capacity[type_of_route(routes, one)] - routes.load[one]
    lightest = ours.load - problem.capacity[type_of_route(routes, other)] + routes.load[other]
    for there in range(1, routes.size[other] + 2 - taken):
        theirs = span_of(problem, routes, other, there, taken, ours.reverse)
        if strict and not lightest <= theirs.load <= heaviest:
            continue
        cost, overload, overtime = price_exchange(problem, routes, ours, theirs)
        value = cost + penalties.load * overload + penalties.time * overtime
        if value >= best or (strict and max(overload, overtime) > 0.0):
            continue
        lowest = min(lowest, value)
        tabu = _is_tabu(routes, memory, ours, other) or _is_tabu(routes, memory, theirs, one)
        if value < aspired or not tabu:
            best, chosen = value, there
    return _Partner(best, chosen, lowest)


@inlined
def _is_tabu(routes: Routes, memory: TabuMemory, span: Span, target: int) -> bool:
    """Whether a span of at most two stops is barred from the target route."""
    until = memory.tabu_until[target]
    return span.stops > 0 and max(until[span.head], until[span.tail]) > memory.counters[MOVES]


@routine
def three_route(
    problem: Problem, routes: Routes, memory: TabuMemory, trio: Trio, aspired: float
) -> Move:
    """A customer goes from the first route to the second, and another from there to the third."""
    (first, second, third), now, best = trio, memory.counters[MOVES], NO_MOVE
    if third < 0:
        return best
    demand, service = problem.demand, problem.service
    for out in range(1, routes.size[second] + 1):
        pushed = signed(routes.nodes[second, out])
        onward, target = _feasible_insertion(problem, routes, third, pushed)
        freed = shortcut(problem, routes, second, out)
        for at in range(1, routes.size[first] + 1 if onward < math.inf else 0):
            comer, saved = signed(routes.nodes[first, at]), shortcut(problem, routes, first, at)
            load = demand[comer] - demand[pushed]
            if not (
                _fits(problem, routes, second, load, -math.inf)
                and _fits(problem, routes, first, 0.0, -saved - service[comer])
            ):
                continue
            added, leg = cheapest_leg(problem, routes, second, comer, out)
            value = onward - freed + added - saved
            time = added - freed + service[comer] - service[pushed]
            if value >= best.value or not _fits(problem, routes, second, load, time):
                continue
            until = max(memory.tabu_until[second, comer], memory.tabu_until[third, pushed])
            if until <= now or value < aspired:
                gap = leg + 1 if leg < out else leg  # The pushed customer leaves first.
                push = Trade(second, out, 1, third, target + 1, 0, False)
                come = Trade(first, at, 1, second, gap, 0, False)
                best = Move(value, (push, come))
    return best


@routine
def forced_move(problem: Problem, routes: Routes, memory: TabuMemory) -> Move:
    """The best feasible move to another depot of a customer who was not forced to move of late."""
    best = NO_MOVE
    for customer in range(problem.num_depots, problem.num_nodes):
        source, at = signed(routes.route_of[customer]), signed(routes.position[customer])
        saved = shortcut(problem, routes, source, at)
        resting = memory.resting_until[customer] >= memory.counters[ROUND]
        if resting or not _fits(problem, routes, source, 0.0, -saved - problem.service[customer]):
            continue
        for target in range(len(routes.size)):
            if depot_of(routes, target) != depot_of(routes, source):
                added, leg = _feasible_insertion(problem, routes, target, customer)
                if added - saved < best.value:
                    best = Move(
                        added - saved, (Trade(source, at, 1, target, leg + 1, 0, False), NO_TRADE)
                    )
    return best


@routine
def _feasible_insertion(problem: Problem, routes: Routes, route: int, customer: int) -> Insertion:
    added, leg = cheapest_leg(problem, routes, route, customer, NOBODY)
    time = added + problem.service[customer]
    fits = _fits(problem, routes, route, problem.demand[customer], time)
    return Insertion(added if fits else math.inf, leg)


@inlined
def _fits(problem: Problem, routes: Routes, route: int, load: float, time: float) -> bool:
    """Whether a route can take so much more."""
    depot = depot_of(routes, route)
    duration = routes.duration[route] if routes.size[route] else problem.service[depot]
    vehicle_type = type_of_route(routes, route)
    in_time = overtime_of(problem, vehicle_type, duration + time) == 0.0
    return in_time and overload_of(problem, vehicle_type, routes.load[route] + load) == 0.0
