"""Where in a route a node adds the least distance."""

import math

from parallel_mdvrp.core.jit.compile import inlined
from parallel_mdvrp.core.moves.insertion import detour
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes


@inlined
def cheapest_leg(
    problem: Problem, routes: Routes, route: int, node: int, avoided: int
) -> tuple[float, int]:
    """The detour and the leg, of those that do not touch position `avoided` (negative: any)."""
    best, best_at = math.inf, 0
    for at in range(routes.size[route] + 1):
        added = detour(problem, routes, route, at, node)
        if added < best and not avoided - 1 <= at <= avoided:
            best, best_at = added, at
    return best, best_at
