"""What every iteration ends with, and the kernel that starts an anneal."""

import math

from parallel_mdvrp.algorithms.sisr.iteration import journal
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, kernel, routine
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.recombination.harvest import Harvest, collect
from parallel_mdvrp.core.rng import exponential, uniform
from parallel_mdvrp.core.routes.state import Routes, is_feasible, route_cost

_HARVEST_MARGIN = 0.006
"""Routes are collected from solutions within this share of the anneal's best."""
PENALTY_PERIOD = 100
_STUCK = 1e3
"""A penalty that a search which is merely between two feasible solutions does not reach."""
_KICK_PERIOD = 5
"""In iterations per customer."""
_FASTEST = 0.4
"""The most by which the logarithm of a penalty changes in a period."""
_PENALTY_RANGE = (0.05, 1e7)
"""In units of `time_unit` and of `load_unit`. High `stakes` raise its top."""


@inlined
def draw_allowance(problem: Problem, state: State) -> float:
    """By how much the next iteration may make the solution dearer.

    While nothing is feasible, the penalties grow until the heat counts for nothing. So now and
    then a step may add a typical leg or load to the excess, lest the search stay in a hollow.
    """
    scalars, heat = state.scalars[0], state.scalars[0].temperature
    if scalars.best_cost == math.inf:
        load = scalars.load_penalty / scalars.load_unit
        penalty = max(load, scalars.time_penalty / scalars.time_unit)
        is_stuck = penalty > _STUCK * scalars.stakes
        if is_stuck and uniform(state.rng) * _KICK_PERIOD * scalars.customers < 1:
            heat = problem.scale * penalty
    return heat * exponential(state.rng)


@inlined
def conclude(
    problem: Problem, routes: Routes, state: State, harvest: Harvest, accepted: bool
) -> None:
    """Keep or undo what the iteration has changed, and move on in the schedule."""
    scalars = state.scalars[0]
    if accepted:
        former_cost = scalars.cost
        journal.keep(problem, routes, state)
        if scalars.temperature < scalars.harvest_below and scalars.cost != former_cost:
            _collect_touched(problem, routes, state, harvest)
    elif scalars.touched:
        journal.undo(problem, routes, state)
    journal.forget(state)
    scalars.root_of_heat = max(scalars.root_of_heat - scalars.cooling, scalars.coldest)
    scalars.temperature = scalars.root_of_heat * scalars.root_of_heat
    _adapt_penalties(state)


@routine
def _collect_touched(problem: Problem, routes: Routes, state: State, harvest: Harvest) -> None:
    scalars = state.scalars[0]
    merit = scalars.cost
    for index in range(scalars.faulty):
        route = state.faulty[index]
        merit += scalars.load_penalty * routes.overload[route]
        merit += scalars.time_penalty * routes.overtime[route] + scalars.temperature
    for index in range(scalars.touched if merit < scalars.best_cost * (1 + _HARVEST_MARGIN) else 0):
        route = state.touched[index]
        if routes.size[route] and is_feasible(routes, route):
            collect(problem, routes, route, merit, harvest)


@inlined
def _adapt_penalties(state: State) -> None:
    """Steer each penalty so that its constraint holds in the wanted share of the iterations."""
    scalars = state.scalars[0]
    scalars.observed += 1
    scalars.observed_overloaded += scalars.overloaded > 0 or scalars.depot_excess > 0
    scalars.observed_late += scalars.late > 0
    if scalars.observed < PENALTY_PERIOD:
        return
    pace, wanted = min(scalars.penalty_pace * PENALTY_PERIOD, _FASTEST), 1 - scalars.feasible_share
    if scalars.best_cost == math.inf:
        pace = _FASTEST
    load = scalars.load_penalty / scalars.load_unit
    load *= math.exp(pace * (scalars.observed_overloaded / PENALTY_PERIOD - wanted))
    time = scalars.time_penalty / scalars.time_unit
    time *= math.exp(pace * (scalars.observed_late / PENALTY_PERIOD - wanted))
    low, high = _PENALTY_RANGE[0], _PENALTY_RANGE[1] * scalars.stakes
    scalars.load_penalty = min(max(load, low), high) * scalars.load_unit
    scalars.time_penalty = min(max(time, low), high) * scalars.time_unit
    scalars.observed = scalars.observed_overloaded = scalars.observed_late = 0


@kernel
def take_stock(problem: Problem, routes: Routes, state: State, prizes: float) -> None:
    """Start from the routes as they have been set, with no best solution. `prizes` are those of
    all the customers, served or not."""
    scalars = state.scalars[0]
    scalars.cost, scalars.best_cost, scalars.driven = prizes, math.inf, 0
    scalars.drawn = 0
    for route in range(len(routes.size)):
        scalars.cost += route_cost(problem, routes, route)
        scalars.driven += routes.size[route] > 0
        journal.note_route(routes, state, route)
    scalars.depot_excess = journal.depot_excess(problem, routes)
    if not scalars.removed:
        journal.keep(problem, routes, state)
