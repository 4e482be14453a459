"""Drawing the next map, and marking the routes that it makes obsolete."""

import numpy as np

from parallel_mdvrp.algorithms.brils.allocation import (
    EVERY_DEPOT,
    FREE,
    POLICIES,
    allocate,
    draw_rival,
)
from parallel_mdvrp.algorithms.brils.journal import touch
from parallel_mdvrp.algorithms.brils.routing import drawn_from
from parallel_mdvrp.algorithms.brils.state import IlsState
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, exponential, geometric, spread_of, uniform
from parallel_mdvrp.core.routes.state import UNROUTED, Routes

_MEAN_REACH = 2.0
"""In `scale`s: how much farther than a customer's nearest depot another may be, to draw it."""
_REROUTED = 0.01
"""The chance that a depot whose customers stay the same is routed again."""
_CENTRES = 5
"""The centre is the most borderline of so many random customers."""


@routine
def draw_map(problem: Problem, routes: Routes, state: IlsState) -> None:
    """A run begins with a whole new map by each policy; after that the base is perturbed."""
    rng, scalars, depot_of = state.router.rng, state.scalars[0], state.depot_of
    if scalars["repeats"]:
        _touch_changed_depots(problem, routes, state)
        return
    bias, policy = drawn_from(rng, state.map_bias), below(rng, POLICIES)
    afresh = not state.regional and scalars["base"] >= state.router.penalty
    if scalars["age"] < POLICIES:
        afresh, policy = True, scalars["age"]
    for customer in range(problem.num_depots, problem.num_nodes):
        depot_of[customer] = FREE if afresh else _base_depot(routes, customer)
    rivals = EVERY_DEPOT if afresh else extract(problem, state, bias)
    if rivals[0] == FREE:
        _touch_robbed_routes(problem, routes, state)
    reach = exponential(rng) * _MEAN_REACH * problem.scale if state.regional else np.inf
    allocate(state.allocator, depot_of, rivals, policy, bias, reach, rng)
    if rivals[0] != FREE:
        _note_changed_depots(problem, routes, state)
        _touch_changed_depots(problem, routes, state)


@inlined
def _base_depot(routes: Routes, customer: int) -> int:
    return unsigned(routes.vehicle_type[unsigned(routes.route_of[unsigned(customer)])])


@routine
def extract(problem: Problem, state: IlsState, bias: float) -> tuple[int, int]:
    """Take customers off the map. Returns the depots that may draw them."""
    rng, depots = state.router.rng, problem.num_depots
    count = int(drawn_from(rng, state.perturbation) * state.region)
    if state.literal:
        _free_any(problem, state, count)
        return EVERY_DEPOT
    centre = depots + below(rng, problem.num_nodes - depots)
    if state.regional:
        _free_with_gaps(problem, state, centre, count, bias)
        return EVERY_DEPOT
    for _ in range(_CENTRES - 1):
        other = depots + below(rng, problem.num_nodes - depots)
        if _margin(problem, state, other) < _margin(problem, state, centre):
            centre = other
    own = signed(state.depot_of[centre])
    _free_nearest(state, centre, max(1, count), bias)
    return own, draw_rival(state.allocator, centre, own, bias, rng)


@inlined
def _margin(problem: Problem, state: IlsState, customer: int) -> float:
    """The customer's marginal savings at its present depot."""
    own, ranking = state.depot_of[customer], state.allocator.ranking[customer]
    other = ranking[min(len(ranking) - 1, int(ranking[0] == own))]
    return problem.matrix[customer, other] - problem.matrix[customer, own]


@inlined
def _free_any(problem: Problem, state: IlsState, count: int) -> None:
    for customer in range(problem.num_depots, problem.num_nodes):
        if below(state.router.rng, problem.num_nodes - customer) < count:
            state.depot_of[customer], count = FREE, count - 1


@inlined
def _free_with_gaps(
    problem: Problem, state: IlsState, centre: int, count: int, bias: float
) -> None:
    state.depot_of[centre] = FREE
    for neighbour in problem.neighbours[centre]:
        if count > 1 and uniform(state.router.rng) < bias:
            state.depot_of[neighbour], count = FREE, count - 1


@inlined
def _free_nearest(state: IlsState, centre: int, count: int, bias: float) -> None:
    """Each is a geometric draw from the customers left, in order of distance from the centre."""
    nearby, first = state.nearby[centre], 0
    for freed in range(count):
        while state.depot_of[nearby[first]] == FREE:
            first += 1
        at = first
        for _ in range(geometric(state.router.rng, spread_of(bias)) % (len(nearby) - freed)):
            at += 1
            while state.depot_of[nearby[at]] == FREE:
                at += 1
        state.depot_of[nearby[at]] = FREE


@routine
def _touch_robbed_routes(problem: Problem, routes: Routes, state: IlsState) -> None:
    """Those that have lost a customer; if literal, all."""
    for customer in range(problem.num_depots, problem.num_nodes):
        route = signed(routes.route_of[customer])
        if route != UNROUTED and (state.literal or state.depot_of[customer] == FREE):
            touch(routes, state.journal, route)


@routine
def _note_changed_depots(problem: Problem, routes: Routes, state: IlsState) -> None:
    changed = state.changed
    for depot in range(problem.num_depots):
        changed[depot] = uniform(state.router.rng) < _REROUTED
    for customer in range(problem.num_depots, problem.num_nodes):
        if state.depot_of[customer] != _base_depot(routes, customer):
            changed[state.depot_of[customer]] = changed[_base_depot(routes, customer)] = True


@routine
def _touch_changed_depots(problem: Problem, routes: Routes, state: IlsState) -> None:
    for customer in range(problem.num_depots, problem.num_nodes):
        if state.changed[_base_depot(routes, customer)]:
            touch(routes, state.journal, signed(routes.route_of[customer]))
