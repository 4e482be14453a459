"""The iterated local search over maps of customers to depots."""

import numpy as np

from parallel_mdvrp.algorithms.brils.allocation import FREE, POLICIES, allocate
from parallel_mdvrp.algorithms.brils.descent import descend
from parallel_mdvrp.algorithms.brils.journal import settle, touch
from parallel_mdvrp.algorithms.brils.rerouting import install, loosen, plan_routes
from parallel_mdvrp.algorithms.brils.routing import GAIN, drawn_from, fleet_penalty
from parallel_mdvrp.algorithms.brils.state import IlsState
from parallel_mdvrp.core.jit.compile import inlined, kernel, routine, signed
from parallel_mdvrp.core.moves.reorder import shorten
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, exponential, uniform
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, is_feasible

_MEAN_REACH = 2.0
"""In `scale`s: how much farther than a customer's nearest depot another may be, to draw it."""


@kernel
def iterate(problem: Problem, routes: Routes, state: IlsState, count: int) -> int:
    """Returns how many iterations it made: fewer if the base joins the best maps, or stalls."""
    scalars = state.scalars[0]
    for made in range(1, count + 1):
        former = scalars["base"]
        _draw_map(problem, routes, state)
        loose, accepted = loosen(problem, routes, state), False
        planned = plan_routes(state, loose)
        if planned:
            install(problem, routes, state, loose)
            if not state.literal:
                _improve(problem, routes, state, loose)
            accepted = accepts(scalars, _value(routes, state), state.router.penalty)
        settle(problem, routes, state.journal, planned and not accepted)
        scalars["age"] += 1
        if scalars["base"] < scalars["record"] * GAIN:
            scalars["record"], scalars["stalls_at"] = (
                scalars["base"],
                scalars["age"] + state.patience,
            )
        has_moved = abs(scalars["base"] - former) > scalars["base"] * (1 - GAIN)
        if (has_moved and scalars["base"] < scalars["bar"]) or scalars["age"] >= scalars[
            "stalls_at"
        ]:
            return made
    return count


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
def _draw_map(problem: Problem, routes: Routes, state: IlsState) -> None:
    """A run begins with a whole new map by each policy; after that the base is perturbed."""
    rng, scalars, depot_of = state.router.rng, state.scalars[0], state.depot_of
    bias, policy = drawn_from(rng, state.map_bias), below(rng, POLICIES)
    afresh = state.literal and scalars["base"] >= state.router.penalty
    if scalars["age"] < POLICIES:
        afresh, policy = True, scalars["age"]
    for customer in range(problem.num_depots, problem.num_nodes):
        depot_of[customer] = FREE if afresh else routes.vehicle_type[routes.route_of[customer]]
    if not afresh:
        _extract(problem, state, bias)
    for customer in range(problem.num_depots, problem.num_nodes):
        route = signed(routes.route_of[customer])
        if route != UNROUTED and (state.literal or depot_of[customer] == FREE):
            touch(routes, state.journal, route)
    reach = np.inf if state.literal else exponential(rng) * _MEAN_REACH * problem.scale
    allocate(state.allocator, depot_of, policy, bias, reach, rng)


@routine
def _extract(problem: Problem, state: IlsState, bias: float) -> None:
    """Free some neighbours of a random customer, with geometric gaps; if literal, any customers."""
    rng, depots = state.router.rng, problem.num_depots
    left = int(drawn_from(rng, state.perturbation) * state.region)
    if state.literal:
        for customer in range(depots, problem.num_nodes):
            if below(rng, problem.num_nodes - customer) < left:
                state.depot_of[customer], left = FREE, left - 1
        return
    centre = depots + below(rng, problem.num_nodes - depots)
    state.depot_of[centre] = FREE
    for neighbour in problem.neighbours[centre]:
        if left > 1 and uniform(rng) < bias:
            state.depot_of[neighbour], left = FREE, left - 1


@routine
def _improve(problem: Problem, routes: Routes, state: IlsState, loose: int) -> None:
    """Trade between routes; if the outcome is near the base, also reorder within them."""
    descend(problem, routes, state.journal, state.worklist, state.loose[:loose])
    if _value(routes, state) > state.scalars[0]["base"] + problem.scale:
        return
    for route in range(len(routes.size)):
        if state.journal.touched[route]:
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
