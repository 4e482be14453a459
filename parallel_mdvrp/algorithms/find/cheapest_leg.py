"""Where in a route a node adds the least distance."""

import math
from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined
from parallel_mdvrp.core.moves.insertion import detour
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes


class Insertion(NamedTuple):
    """A leg of a route, and the distance that a node adds if it is put there."""

    added: float
    leg: int


@inlined
def cheapest_leg(
    problem: Problem, routes: Routes, route: int, node: int, avoided: int
) -> Insertion:
    """Legs that touch position `avoided` are left out; if it is negative, none is."""
    best, best_at = math.inf, 0
    for at in range(routes.size[route] + 1):
        added = detour(problem, routes, route, at, node)
        if added < best and not avoided - 1 <= at <= avoided:
            best, best_at = added, at
    return Insertion(best, best_at)
