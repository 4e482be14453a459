"""The annealing loop on drafts. What it accepts is priced again, exactly, on the routes."""

from parallel_mdvrp.algorithms.sisr.drafts import mirror
from parallel_mdvrp.algorithms.sisr.drafts.recreate import place_all, recreate
from parallel_mdvrp.algorithms.sisr.drafts.ruin import ruin
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, head_of
from parallel_mdvrp.algorithms.sisr.drafts.values import adapt_weights
from parallel_mdvrp.algorithms.sisr.iteration.concluding import (
    PENALTY_PERIOD,
    conclude,
    draw_allowance,
)
from parallel_mdvrp.algorithms.sisr.iteration.ruin import pick_centre
from parallel_mdvrp.algorithms.sisr.iteration.shake import shake, wants_shake
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, kernel, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.recombination.harvest import Harvest
from parallel_mdvrp.core.routes.state import Routes


@kernel
def anneal_drafts(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, harvest: Harvest, count: int
) -> None:
    """Make `count` iterations. If customers wait in `removed`, the first just places them."""
    keep_loops_rolled()
    scalars = state.scalars[0]
    if not scalars.drawn:
        _draw_all(problem, routes, drafts)
        scalars.drawn = 1
    for _ in range(count):
        accepted = True
        if scalars.removed:
            place_all(problem, routes, state, drafts)
        else:
            accepted = _iterate(problem, routes, state, drafts)
        for index in range(scalars.touched if accepted else 0):
            mirror.draw(problem, routes, drafts, unsigned(state.touched[index]))
        conclude(problem, routes, state, harvest, accepted)
        if not scalars.observed:
            adapt_weights(routes, state, drafts, PENALTY_PERIOD)


@inlined
def _draw_all(problem: Problem, routes: Routes, drafts: Drafts) -> None:
    for route in range(len(routes.size)):
        drafts.weight[route] = 1.0
        if routes.size[route] or drafts.heads[route].size:
            mirror.draw(problem, routes, drafts, unsigned(route))
    for node in range(problem.num_nodes):
        drafts.places[node].offer_uses = 0


@inlined
def _iterate(problem: Problem, routes: Routes, state: State, drafts: Drafts) -> bool:
    """Tells whether the routes were changed, and by less than was allowed."""
    scalars, centre = state.scalars[0], pick_centre(problem, routes, state)
    allowance = allowed = draw_allowance(problem, state)
    if wants_shake(state):
        # Whole routes are changed in the routes themselves, and drawn afterwards.
        shake(problem, routes, state, centre)
        for index in range(scalars.touched):
            route = unsigned(state.touched[index])
            allowance -= mirror.take_up_changed(problem, routes, state, drafts, route)
    allowance -= ruin(problem, routes, state, drafts, centre)
    accepted = (
        recreate(problem, routes, state, drafts, allowance)
        and _has_routes_enough(state, drafts)
        and mirror.write_back(problem, routes, state, drafts) < allowed
    )
    mirror.lay_down(state, drafts)
    return accepted and scalars.touched > 0


@inlined
def _has_routes_enough(state: State, drafts: Drafts) -> bool:
    """Overload that no route has room for would only wander about, and upset the penalties."""
    scalars, more = state.scalars[0], 0
    for index in range(scalars.drafted):
        route = unsigned(drafts.drafted[index])
        more += int(head_of(drafts, route).size > 0) - int(drafts.heads[route].size > 0)
    return more >= 0 or scalars.driven + more >= scalars.fewest_routes
