"""The two halves of an iteration, with vehicle types to choose and optional stops to weigh."""

from parallel_mdvrp.algorithms.sisr.fleets.optional import (
    FIRST_EAGERNESS,
    draw_eagerness,
    recall,
    shed,
)
from parallel_mdvrp.algorithms.sisr.fleets.recreate import recreate
from parallel_mdvrp.algorithms.sisr.fleets.reloads import tidy_reloads
from parallel_mdvrp.algorithms.sisr.fleets.retyping import retype_touched
from parallel_mdvrp.algorithms.sisr.fleets.shake import shake
from parallel_mdvrp.algorithms.sisr.iteration import journal
from parallel_mdvrp.algorithms.sisr.iteration.recreate import ANY_PRICE
from parallel_mdvrp.algorithms.sisr.iteration.ruin import ruin
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, signed, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import UNROUTED, Routes

_LATE_GAIN = 1.0
"""What reloads and vehicle types may still win back after the insertions, in `scale`."""


@inlined
def break_up_fleet(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    if routes.route_of[centre] != UNROUTED:
        shake(problem, routes, state, signed(centre))
    ruin(problem, routes, state, centre)
    if problem.fleet.has_optional:
        recall(problem, routes, state, signed(centre))


@inlined
def rebuild_fleet(
    problem: Problem, routes: Routes, state: State, allowed: float, opens: bool
) -> bool:
    """Recreate, and say whether the solution has grown dearer by less than is allowed."""
    scalars = state.scalars[0]
    if _rebuilt(problem, routes, state, allowed, opens) and (
        journal.change(problem, routes, state) < allowed
    ):
        return True
    # Undoing puts back those who had a route, and knows nothing of those who had none.
    for index in range(scalars.removed):
        routes.route_of[unsigned(state.removed[index])] = UNROUTED
    return False


@inlined
def _rebuilt(problem: Problem, routes: Routes, state: State, allowed: float, opens: bool) -> bool:
    fleet, scalars, allowance = problem.fleet, state.scalars[0], allowed
    if fleet.has_kin:
        retype_touched(problem, routes, state, False)
    if fleet.has_kin or problem.max_reloads:
        allowance += _LATE_GAIN * problem.scale
    allowance -= journal.change(problem, routes, state)
    is_first = allowed == ANY_PRICE
    eagerness = FIRST_EAGERNESS if is_first else draw_eagerness(problem, state)
    if not recreate(problem, routes, state, allowance, opens, eagerness):
        return False
    if fleet.has_optional and (opens or eagerness > 1) and not is_first:
        shed(problem, routes, state)
    for index in range(scalars.touched if problem.max_reloads else 0):
        route = signed(state.touched[index])
        tidy_reloads(problem, routes, state, route)
        if routes.reloads[route] > problem.max_reloads:
            return False
    if fleet.has_kin:
        retype_touched(problem, routes, state, True)
    return True
