"""The annealing loop on the routes themselves, which handles every constraint."""

from parallel_mdvrp.algorithms.sisr.fleets.iteration import break_up_fleet, rebuild_fleet
from parallel_mdvrp.algorithms.sisr.iteration import journal
from parallel_mdvrp.algorithms.sisr.iteration.concluding import conclude, draw_allowance
from parallel_mdvrp.algorithms.sisr.iteration.recreate import ANY_PRICE, recreate
from parallel_mdvrp.algorithms.sisr.iteration.reloads import tidy_reloads
from parallel_mdvrp.algorithms.sisr.iteration.ruin import pick_centre, ruin
from parallel_mdvrp.algorithms.sisr.iteration.shake import shake, wants_shake
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import for_fleets, inlined, kernel
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.recombination.harvest import Harvest
from parallel_mdvrp.core.rng import uniform
from parallel_mdvrp.core.routes.state import Routes

_RELOAD_GAIN = 1.0
"""What dropping and moving reloads may still win back after the insertions, in `scale`."""


@kernel
def anneal(problem: Problem, routes: Routes, state: State, harvest: Harvest, count: int) -> None:
    """Make `count` iterations. If customers wait in `removed`, the first just places them."""
    scalars = state.scalars[0]
    for _ in range(count):
        allowed, opens = ANY_PRICE, False
        if not scalars.removed:
            allowed = draw_allowance(problem, state)
            _break_up(problem, routes, state, pick_centre(problem, routes, state))
            opens = uniform(state.rng) < scalars.open_rate
        conclude(problem, routes, state, harvest, _rebuild(problem, routes, state, allowed, opens))


@for_fleets(break_up_fleet)
@inlined
def _break_up(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    if wants_shake(state):
        shake(problem, routes, state, centre)
    ruin(problem, routes, state, centre)


@for_fleets(rebuild_fleet)
@inlined
def _rebuild(problem: Problem, routes: Routes, state: State, allowed: float, opens: bool) -> bool:
    """Recreate, and say whether the solution has grown dearer by less than is allowed."""
    allowance = allowed - journal.change(problem, routes, state)
    if problem.max_reloads:
        allowance += _RELOAD_GAIN * problem.scale
    if not recreate(problem, routes, state, allowance, opens):
        return False
    if problem.max_reloads:
        move = uniform(state.rng) < 0.9
        for index in range(state.scalars[0].touched):
            route = state.touched[index]
            tidy_reloads(problem, routes, route, move)
            if routes.reloads[route] > problem.max_reloads:
                return False
    return journal.change(problem, routes, state) < allowed
