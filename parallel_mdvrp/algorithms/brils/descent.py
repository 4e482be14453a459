"""The local search between routes: trades of stretches that bring a customer next to a neighbour.

A trade of two tails is 2-opt between routes; a trade against nothing is a relocation.
"""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.brils.journal import Journal, touch
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves.exchange import Span, apply_exchange, price_exchange, span_of
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.arrays import Flags, Ints

_NEIGHBOURS = 12
_LONGEST_TRADED = 30
_LONGEST_RELOCATED = 3
_NOISE = 1e-10
"""As a share of a route's length."""


@by_reference
class Worklist(NamedTuple):
    """The customers around which the local search has yet to look for a trade."""

    listed: Flags
    stack: Ints
    """Its height, then the customers."""


def new_worklist(problem: Problem) -> Worklist:
    listed = np.arange(problem.num_nodes) < problem.num_depots  # So no depot is ever added.
    return Worklist(listed, np.zeros(problem.num_nodes, np.int32))


@inlined
def _revisit(worklist: Worklist, node: int) -> None:
    if not worklist.listed[node]:
        worklist.listed[node] = True
        worklist.stack[0] += 1
        worklist.stack[worklist.stack[0]] = node


@routine
def descend(
    problem: Problem, routes: Routes, journal: Journal, worklist: Worklist, customers: Ints
) -> None:
    """Look around these customers, and again around the ends of each trade."""
    for listed in customers:
        _revisit(worklist, signed(listed))
    while worklist.stack[0]:
        customer = signed(worklist.stack[worklist.stack[0]])
        worklist.stack[0] -= 1
        worklist.listed[customer] = False
        route, at = routes.route_of[customer], routes.position[customer]
        longer = max(routes.legs[route, at - 1], routes.legs[route, at])
        for neighbour in problem.neighbours[customer, :_NEIGHBOURS]:
            # A trade that gains has a new leg that is shorter than the old one beside it.
            if problem.matrix[customer, neighbour] >= longer:
                break
            if routes.route_of[neighbour] != route and _trade(
                problem, routes, journal, worklist, customer, signed(neighbour)
            ):
                break


@routine
def _trade(
    problem: Problem, routes: Routes, journal: Journal, worklist: Worklist, customer: int, host: int
) -> bool:
    for way in range(4):
        step, host_step = 1 - (way & 2), 1 - 2 * (way & 1)
        given, taken = _best_lengths(problem, routes, customer, step, host, host_step)
        if given:
            reverse = step != host_step
            one = _stretch(problem, routes, customer, signed(0), step, given, reverse)
            other = _stretch(problem, routes, host, host_step, host_step, taken, reverse)
            change = price_exchange(problem, routes, one, other)
            if change.cost < 0.0 and change.overload <= 0.0 and change.overtime <= 0.0:
                for span in (one, other):
                    touch(routes, journal, span.route)
                    for node in (span.before, span.head, span.tail, span.after):
                        _revisit(worklist, signed(node))
                apply_exchange(problem, routes, one, other)
                return True
    return False


@routine
def _stretch(
    problem: Problem, routes: Routes, node: int, offset: int, step: int, stops: int, reverse: bool
) -> Span:
    """The stops that begin at an offset from a node, and go on in the direction of `step`."""
    start = routes.position[node] + offset
    first = start if step > 0 else start - stops + 1
    return span_of(problem, routes, signed(routes.route_of[node]), first, stops, reverse)


@inlined
def _best_lengths(
    problem: Problem, routes: Routes, customer: int, step: int, host: int, host_step: int
) -> tuple[int, int]:
    """How many stops to give, from the customer on, and to take, from beside the host.

    This screens by distance and load alone. The first number is 0 if no trade gains.
    """
    matrix, demand = problem.matrix, problem.demand
    own, other = unsigned(routes.route_of[customer]), unsigned(routes.route_of[host])
    mine, theirs = routes.nodes[own], routes.nodes[other]
    at, host_at = routes.position[customer], routes.position[host]
    behind, beside = unsigned(mine[at - step]), unsigned(theirs[host_at + host_step])
    opened = matrix[behind, customer] + matrix[host, beside] - matrix[host, customer]
    crossed = opened - matrix[behind, beside]
    # A trade that gains does so at one end at least, and is found from there.
    longest = _LONGEST_TRADED if crossed > 0 else _LONGEST_RELOCATED
    most_given = min(longest, routes.size[own] - at + 1 if step > 0 else at)
    most_taken = routes.size[other] - host_at if host_step > 0 else host_at - 1
    most_taken = min(longest, most_taken) if crossed > 0 else 0
    own_room = problem.capacity[routes.vehicle_type[own]] - routes.load[own]
    their_room = problem.capacity[routes.vehicle_type[other]] - routes.load[other]
    best, most, moved = (0, 0), _NOISE * (routes.length[own] + routes.length[other]), 0.0
    for given in range(1, most_given + 1):
        tail, ahead = unsigned(mine[at + (given - 1) * step]), unsigned(mine[at + given * step])
        moved += demand[tail]
        net, freed = moved, matrix[tail, ahead]
        if net <= their_room:
            gain = opened + freed - matrix[tail, beside] - matrix[behind, ahead]
            if gain > most:
                best, most = (given, 0), gain
        for taken in range(1, most_taken + 1):
            last = unsigned(theirs[unsigned(host_at + taken * host_step)])
            net -= demand[last]
            if net < -own_room:
                break
            if net <= their_room:
                beyond = unsigned(theirs[unsigned(host_at + (taken + 1) * host_step)])
                gain = crossed + freed + matrix[last, beyond] - matrix[tail, beyond]
                gain -= matrix[ahead, last]
                if gain > most:
                    best, most = (given, taken), gain
    return best
