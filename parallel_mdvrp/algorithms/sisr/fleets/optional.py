"""Optional customers: calling back some that are left out, and shedding those that do not pay."""

from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.moves.insertion import remove, shortcut
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, exponential, uniform
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, type_of_route

FIRST_EAGERNESS = 1000.0
"""A first solution serves all that it can: a long route is far easier to drop than to begin."""
_NEAR = 12
_ANYWHERE = 2
"""Draws among all customers, since room on a route can serve one that is far from the ruin."""


@routine
def recall(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    """Add to the removed customers some that are left out: around the centre, or around those."""
    scalars, rng, listed = state.scalars[0], state.rng, problem.neighbours.shape[1]
    scalars.stamp += 1
    removed = scalars.removed
    for index in range(removed):
        state.recalled[unsigned(state.removed[index])] = scalars.stamp
    most = removed + 1 + below(rng, int(scalars.most_recalled))
    around_centre = removed == 0 or uniform(rng) < 0.5
    _call_back(routes, state, centre)
    for rank in range(min(listed, 3 * int(scalars.most_recalled))):
        if scalars.removed >= most:
            break
        anchor = centre if around_centre else signed(state.removed[below(rng, removed)])
        chosen = rank if around_centre else below(rng, min(_NEAR, listed))
        _call_back(routes, state, signed(problem.neighbours[anchor, chosen]))
    for _ in range(_ANYWHERE):
        _call_back(routes, state, signed(state.focus[below(rng, scalars.focus)]))


@inlined
def _call_back(routes: Routes, state: State, customer: int) -> None:
    scalars = state.scalars[0]
    if routes.route_of[customer] == UNROUTED and state.recalled[customer] < scalars.stamp:
        state.recalled[customer], state.removed[scalars.removed] = scalars.stamp, customer
        scalars.removed += 1


@inlined
def draw_eagerness(problem: Problem, state: State) -> float:
    """What prizes are multiplied by in one recreate. A group may pay where none does alone."""
    if not problem.fleet.has_optional or uniform(state.rng) >= state.scalars[0].eager_rate:
        return 1.0
    return 1.0 + 2 * exponential(state.rng) ** 2


@routine
def shed(problem: Problem, routes: Routes, state: State) -> None:
    """Take out again those of the inserted customers whose prizes do not pay for their detours."""
    fleet = problem.fleet
    for index in range(state.scalars[0].removed - 1, -1, -1):
        customer = unsigned(state.removed[index])
        route, at = signed(routes.route_of[customer]), signed(routes.position[customer])
        if route == UNROUTED or fleet.required[customer]:
            continue
        vehicle_type, way = type_of_route(routes, route), shortcut(problem, routes, route, at)
        saved = fleet.distance_cost[vehicle_type] * way
        saved += fleet.time_cost[vehicle_type] * (way + problem.service[customer])
        if routes.size[route] == 1:
            saved = routes.sums.cost[route]
        if saved > fleet.prize[customer]:
            remove(problem, routes, route, at, 1)
