"""Removing strings of customers from routes that lie near one another."""

import math

from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, exponential, uniform
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import UNROUTED, Routes

_SPLIT_RATE = 0.5
"""How often a string spares some stops in its middle; alpha in the paper."""
_STAY, _SWEPT = 2, 128
"""A sweep moves on by one customer in so many iterations, and draws among so many."""


@inlined
def pick_centre(problem: Problem, routes: Routes, state: State) -> int:
    """A customer in focus; or, now and then, one whose route needs repair."""
    scalars = state.scalars[0]
    if scalars.faulty and uniform(state.rng) < scalars.repair_rate:
        route = state.faulty[below(state.rng, scalars.faulty)]
        node = routes.nodes[route, 1 + below(state.rng, routes.size[route])]
        if node >= problem.num_depots:
            return node
    if scalars.sweeps:
        # Ruins that follow one another then find their routes in the processor's cache.
        scalars.cursor += 1
        at = scalars.cursor // _STAY + below(state.rng, _SWEPT)
        return state.focus[unsigned(at) % unsigned(scalars.focus)]
    return state.focus[below(state.rng, scalars.focus)]


@routine
def ruin(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    """Cut one string from each of the first few routes that are met going out from the centre."""
    scalars = state.scalars[0]
    strings, longest = draw_strings(state)
    scalars.stamp += 1
    stamp = state.seen[0] = scalars.stamp
    for rank in range(-1, problem.neighbours.shape[1]):
        customer = centre if rank < 0 else problem.neighbours[centre, rank]
        route = routes.route_of[unsigned(customer)]
        if state.seen[unsigned(route + 1)] == stamp:
            continue
        state.seen[route + 1] = stamp
        marks = draw_string(state, routes.size[route], routes.position[customer], longest)
        cut(problem, routes, state, unsigned(route), marks)
        strings -= 1
        if strings == 0:
            break


@inlined
def draw_strings(state: State) -> tuple[int, float]:
    """How many strings to cut, and how long they may be."""
    scalars = state.scalars[0]
    longest = min(scalars.longest_string, scalars.customers / max(1, scalars.driven))
    return 1 + int(uniform(state.rng) * (4 * scalars.mean_removed / (1 + longest) - 1)), longest


@inlined
def draw_string(state: State, size: int, around: int, longest: float) -> tuple[int, int, int, int]:
    """The marks for `cut`, of a string around a position in a route of this size."""
    rng = state.rng
    length = 1 + int(uniform(rng) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(rng) < _SPLIT_RATE:
        grown = exponential(rng) / -math.log1p(-state.scalars[0].split_depth)
        spared = 1 + int(min(size - length - 1, grown))
    span = length + spared
    lowest, highest = max(1, around - span + 1), min(around, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    gap = first + 1 + below(rng, length - 1)
    return first, gap, gap + spared, first + span


@routine
def cut(
    problem: Problem, routes: Routes, state: State, route: int, marks: tuple[int, int, int, int]
) -> None:
    """Remove the stops from the first mark up to the second, and from the third to the fourth."""
    touch(problem, routes, state, route)
    scalars, nodes = state.scalars[0], routes.nodes[route]
    keeps_reloads = problem.max_reloads > 0 and uniform(state.rng) < 0.5
    kept, count = marks[0], scalars.removed
    for at in range(marks[0], routes.size[route] + 1):
        node = nodes[unsigned(at)]
        is_reload = node < problem.num_depots
        if at >= marks[3] or marks[1] <= at < marks[2] or (is_reload and keeps_reloads):
            nodes[unsigned(kept)] = node
            kept += 1
        elif not is_reload:
            routes.route_of[unsigned(node)] = UNROUTED
            state.removed[unsigned(count)] = node
            count += 1
    scalars.removed = count
    close(problem, routes, route, kept - 1)
