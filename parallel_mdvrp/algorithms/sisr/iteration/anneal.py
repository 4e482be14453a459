"""The annealing loop, and the two kernels that start it."""

import math

from parallel_mdvrp.algorithms.sisr.fleets.iteration import break_up_fleet, rebuild_fleet
from parallel_mdvrp.algorithms.sisr.iteration import journal
from parallel_mdvrp.algorithms.sisr.iteration.recreate import ANY_PRICE, recreate
from parallel_mdvrp.algorithms.sisr.iteration.reloads import tidy_reloads
from parallel_mdvrp.algorithms.sisr.iteration.ruin import pick_centre, ruin
from parallel_mdvrp.algorithms.sisr.iteration.shake import shake
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import for_fleets, inlined, kernel, routine
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.recombination.harvest import Harvest, collect
from parallel_mdvrp.core.rng import exponential, uniform
from parallel_mdvrp.core.routes.state import Routes, is_feasible, route_cost

_HARVEST_MARGIN = 0.006
"""Routes are collected from solutions within this share of the anneal's best."""
_RELOAD_GAIN = 1.0
"""What dropping and moving reloads may still win back after the insertions, in `scale`."""
_PENALTY_PERIOD = 100
_FASTEST = 0.4
"""The most by which the logarithm of a penalty changes in a period."""
_PENALTY_RANGE = (0.05, 1e7)
"""In units of `time_unit` and of `load_unit`. High `stakes` raise its top."""


@kernel
def anneal(problem: Problem, routes: Routes, state: State, harvest: Harvest, count: int) -> None:
    """Make `count` iterations. If customers wait in `removed`, the first just places them."""
    scalars = state.scalars[0]
    for _ in range(count):
        allowed, opens = ANY_PRICE, False
        if not scalars.removed:
            allowed = scalars.temperature * exponential(state.rng)
            _break_up(problem, routes, state, pick_centre(problem, routes, state))
            opens = uniform(state.rng) < scalars.open_rate
        if _rebuild(problem, routes, state, allowed, opens):
            former_cost = scalars.cost
            journal.keep(problem, routes, state)
            if scalars.temperature < scalars.harvest_below and scalars.cost != former_cost:
                _collect_touched(problem, routes, state, harvest)
        else:
            journal.undo(problem, routes, state)
        journal.forget(state)
        scalars.temperature *= scalars.cooling
        _adapt_penalties(state)


@for_fleets(break_up_fleet)
@inlined
def _break_up(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    scalars = state.scalars[0]
    if uniform(state.rng) < scalars.tail_rate + scalars.depot_rate + scalars.drop_rate:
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
    if scalars.observed < _PENALTY_PERIOD:
        return
    pace, wanted = min(scalars.penalty_pace * _PENALTY_PERIOD, _FASTEST), 1 - scalars.feasible_share
    if scalars.best_cost == math.inf:
        pace = _FASTEST
    load = scalars.load_penalty / scalars.load_unit
    load *= math.exp(pace * (scalars.observed_overloaded / _PENALTY_PERIOD - wanted))
    time = scalars.time_penalty / scalars.time_unit
    time *= math.exp(pace * (scalars.observed_late / _PENALTY_PERIOD - wanted))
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
    for route in range(len(routes.size)):
        scalars.cost += route_cost(problem, routes, route)
        scalars.driven += routes.size[route] > 0
        journal.note_route(routes, state, route)
    scalars.depot_excess = journal.depot_excess(problem, routes)
    if not scalars.removed:
        journal.keep(problem, routes, state)
