"""The iterated local search over maps of customers to depots."""

import numpy as np

from parallel_mdvrp.algorithms.brils.allocation import POLICIES
from parallel_mdvrp.algorithms.brils.descent import descend
from parallel_mdvrp.algorithms.brils.journal import settle
from parallel_mdvrp.algorithms.brils.perturbation import draw_map
from parallel_mdvrp.algorithms.brils.promise import MOST_REPEATS, is_promising
from parallel_mdvrp.algorithms.brils.rerouting import install, loosen, plan_routes
from parallel_mdvrp.algorithms.brils.routing import GAIN, fleet_penalty
from parallel_mdvrp.algorithms.brils.state import IlsState
from parallel_mdvrp.core.jit.compile import inlined, kernel, routine, signed
from parallel_mdvrp.core.moves.reorder import shorten
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, is_feasible


@kernel
def iterate(problem: Problem, routes: Routes, state: IlsState, count: int) -> int:
    """Returns how many iterations it made: fewer if the base joins the best maps, or stalls."""
    scalars = state.scalars[0]
    for made in range(1, count + 1):
        former = scalars["base"]
        _try_map(problem, routes, state)
        scalars["age"] += 1
        if scalars["base"] < scalars["record"] * GAIN:
            scalars["record"] = scalars["base"]
            scalars["stalls_at"] = scalars["age"] + state.patience
        has_moved = abs(scalars["base"] - former) > scalars["base"] * (1 - GAIN)
        is_over = scalars["age"] >= scalars["stalls_at"]
        if is_over or (has_moved and scalars["base"] < scalars["bar"]):
            return made
    return count


@routine
def _try_map(problem: Problem, routes: Routes, state: IlsState) -> None:
    scalars, penalty = state.scalars[0], state.router.penalty
    draw_map(problem, routes, state)
    replaced, has_base = loosen(problem, routes, state), scalars["base"] < penalty
    is_raced = state.by_rivals and has_base
    planned = plan_routes(state) if not is_raced or is_promising(state, replaced) else np.inf
    # Short of a local search, the planned routes tell whether the demon may take them.
    bound = (replaced + scalars["credit"]) / GAIN if has_base and not state.regional else np.inf
    accepted = False
    if planned < bound:
        install(problem, routes, state)
        if state.regional:
            _improve(problem, routes, state)
        accepted = accepts(scalars, _value(routes, state), penalty)
    is_dearer = replaced < planned < np.inf and not accepted
    again = is_raced and is_dearer and is_promising(state, replaced)
    scalars["repeats"] = (scalars["repeats"] + 1) % MOST_REPEATS if again else 0
    settle(problem, routes, state.journal, planned < bound and not accepted)


@inlined
def accepts(scalars: np.void, value: float, penalty: float) -> bool:
    """Demon acceptance: a worsening may follow an improvement, if it is no greater."""
    base = scalars["base"]
    if value < base * GAIN:
        scalars["credit"] = base - value if base < penalty and scalars["age"] >= POLICIES else 0.0
    elif value * GAIN > base:
        if value - base > scalars["credit"] or value >= penalty:
            return False
        scalars["credit"] = 0.0
    scalars["base"] = value
    return True


@routine
def _improve(problem: Problem, routes: Routes, state: IlsState) -> None:
    """Trade between routes; if the outcome is near the base, also reorder within them."""
    descend(problem, routes, state.journal, state.worklist, state.loose[: state.first_loose[-1]])
    if _value(routes, state) > state.scalars[0]["base"] + problem.scale:
        return
    for index in range(state.journal.length[0]):
        route = signed(state.journal.listed[index])
        size = signed(routes.size[route])
        if shorten(problem.matrix, routes.nodes[route], size):
            close(problem, routes, route, size)


@routine
def _value(routes: Routes, state: IlsState) -> float:
    value = 0.0
    for route in range(len(routes.size)):
        if routes.size[route]:
            value += routes.length[route] + state.router.penalty * (not is_feasible(routes, route))
    for depot in range(len(routes.used)):
        value += fleet_penalty(state.router, depot, signed(routes.used[depot]))
    return value
