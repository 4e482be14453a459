"""Cutting strings out of the drafts."""

from parallel_mdvrp.algorithms.sisr.drafts import editing
from parallel_mdvrp.algorithms.sisr.drafts.mirror import take_up
from parallel_mdvrp.algorithms.sisr.drafts.table import SPARE_SLOTS, Drafts, head_of
from parallel_mdvrp.algorithms.sisr.iteration.ruin import draw_string, draw_strings
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, uniform
from parallel_mdvrp.core.routes.state import Routes

_WALK_LENGTH = 0.6
"""The most strings that a walk cuts beyond two, as a share of those drawn."""


@routine
def ruin(problem: Problem, routes: Routes, state: State, drafts: Drafts, centre: int) -> float:
    """Cut one string from each of the first few routes that are met going out from the centre.

    A walk goes on from any stop of the route just cut, so load can pass along a chain of routes.
    Gives what was added to the drafts' values.
    """
    keep_loops_rolled()
    scalars, (strings, longest) = state.scalars[0], draw_strings(state)
    walks = uniform(state.rng) < scalars.walk_rate
    if walks:
        strings = 2 + int(uniform(state.rng) * _WALK_LENGTH * strings)
    scalars.stamp += 1
    stamp = state.seen[0] = scalars.stamp
    added, rank, strings = 0.0, -1, min(strings, SPARE_SLOTS // 2)
    while strings and rank < problem.neighbours.shape[1]:
        customer = unsigned(centre if rank < 0 else problem.neighbours[centre, rank])
        route, rank = routes.route_of[customer], rank + 1
        if state.seen[unsigned(route + 1)] != stamp:
            state.seen[unsigned(route + 1)], strings = stamp, strings - 1
            added += _cut(problem, routes, state, drafts, customer, longest)
            if walks:
                at = 1 + below(state.rng, routes.size[route])
                centre, rank = routes.nodes[unsigned(route), unsigned(at)], 0
    return added


@inlined
def _cut(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, customer: int, longest: float
) -> float:
    route = unsigned(routes.route_of[customer])
    if drafts.slot_of[route] == route:
        take_up(routes, state, drafts, route)
    head = head_of(drafts, route)
    first, gap, resume, past = draw_string(state, head.size, routes.position[customer], longest)
    if gap < resume:
        editing.remove(problem, state, drafts, head, signed(resume), signed(past))
        past = gap
    editing.remove(problem, state, drafts, head, signed(first), signed(past))
    editing.settle(problem, routes, drafts, head)
    return editing.revalue(head)
