"""Removing strings of customers from routes that lie near one another."""

from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, uniform
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import UNROUTED, Routes

_SPLIT_RATE = 0.5
"""How often a string spares some stops in its middle; alpha in the paper."""


@inlined
def pick_centre(problem: Problem, routes: Routes, state: State) -> int:
    """A customer in focus; or, now and then, one whose route needs repair."""
    scalars = state.scalars[0]
    if scalars.faulty and uniform(state.rng) < scalars.repair_rate:
        route = state.faulty[below(state.rng, scalars.faulty)]
        node = routes.nodes[route, 1 + below(state.rng, routes.size[route])]
        if node >= problem.num_depots:
            return node
    return state.focus[below(state.rng, scalars.focus)]


@routine
def ruin(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    """Cut one string from each of the first few routes that are met going out from the centre."""
    scalars = state.scalars[0]
    mean_size = scalars.customers / max(1, scalars.driven)
    longest = min(scalars.longest_string, mean_size)
    strings = 1 + int(uniform(state.rng) * (4 * scalars.mean_removed / (1 + longest) - 1))
    scalars.stamp += 1
    stamp = state.seen[0] = scalars.stamp
    for rank in range(-1, problem.neighbours.shape[1]):
        customer = centre if rank < 0 else problem.neighbours[centre, rank]
        route = routes.route_of[unsigned(customer)]
        if state.seen[unsigned(route + 1)] == stamp:
            continue
        state.seen[route + 1] = stamp
        _cut_string(problem, routes, state, unsigned(route), routes.position[customer], longest)
        strings -= 1
        if strings == 0:
            break


@inlined
def _cut_string(
    problem: Problem, routes: Routes, state: State, route: int, around: int, longest: float
) -> None:
    size, rng = routes.size[route], state.rng
    length = 1 + int(uniform(rng) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(rng) < _SPLIT_RATE:
        spared = 1
        while length + spared < size and uniform(rng) > state.scalars[0].split_depth:
            spared += 1
    span = length + spared
    lowest, highest = max(1, around - span + 1), min(around, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    gap = first + 1 + below(rng, length - 1)
    cut(problem, routes, state, route, (first, gap, gap + spared, first + span))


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
