"""Giving routes the vehicles that suit them best, among the types of their kin."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below
from parallel_mdvrp.core.routes import fleet_pricing as pricing
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign, type_of_route

NO_PARTNER = -1
_MOST_PARTNERS = 64
"""The rows that are looked at for a route to trade vehicles with."""


class _Choice(NamedTuple):
    """Another type for a route."""

    gain: float
    vehicle_type: int
    partner: int
    """The route that gives up a vehicle of that type, or `NO_PARTNER` if one is free."""


@inlined
def is_free(problem: Problem, routes: Routes, vehicle_type: int) -> bool:
    return routes.used[vehicle_type] < problem.vehicles[vehicle_type]


@inlined
def serves_all(problem: Problem, routes: Routes, route: int, vehicle_type: int) -> bool:
    for at in range(1, routes.size[route] + 1 if problem.fleet.has_access else 0):
        if not problem.fleet.serves[vehicle_type, unsigned(routes.nodes[route, at])]:
            return False
    return True


@inlined
def value_on(
    problem: Problem, routes: Routes, state: State, route: int, vehicle_type: int, added: float
) -> float:
    """A route's cost and penalties on a type that may serve its stops, if it grows by `added`.

    What is the same on all of its kin is left out, and of several trips only the fullest counts.
    """
    scalars, sums, length = state.scalars[0], routes.sums, routes.length[route] + added
    duration = routes.duration[route] + added
    overload = pricing.stops_overload(problem, vehicle_type, sums.customers[route], 0)
    for load in range(sums.peak.shape[1]):
        overload += pricing.above_capacity(problem, vehicle_type, load, sums.peak[route, load])
    overtime = pricing.above_limits(problem, vehicle_type, length, duration - sums.lateness[route])
    penalty = scalars.load_penalty * overload + scalars.time_penalty * overtime
    return pricing.driving_cost(problem, vehicle_type, length, duration) + penalty


@inlined
def present_value(problem: Problem, routes: Routes, state: State, route: int) -> float:
    barred = state.scalars[0].load_penalty * problem.fleet.typical_load * routes.sums.barred[route]
    return value_on(problem, routes, state, route, type_of_route(routes, route), 0.0) + barred


@routine
def retype_touched(problem: Problem, routes: Routes, state: State, trades: bool) -> None:
    """Move each changed route to its best type; if it `trades`, also one that is all in use."""
    for index in range(state.scalars[0].touched):
        route = signed(state.touched[index])
        if not routes.size[route]:
            continue
        choice, is_short = _best_free_type(problem, routes, state, route)
        if trades and is_short:
            choice = _best_trade(problem, routes, state, route, choice)
        if choice.gain > 0:
            if choice.partner != NO_PARTNER:
                retype(problem, routes, state, choice.partner, signed(type_of_route(routes, route)))
            retype(problem, routes, state, route, choice.vehicle_type)


@inlined
def _best_free_type(
    problem: Problem, routes: Routes, state: State, route: int
) -> tuple[_Choice, bool]:
    """And whether another type of the route's kin has no vehicle free."""
    fleet, own = problem.fleet, signed(type_of_route(routes, route))
    now, is_short = present_value(problem, routes, state, route), False
    best = _Choice(0.0, own, signed(NO_PARTNER))
    for index in range(fleet.kin_span[own, 0], fleet.kin_span[own, 1]):
        other = signed(fleet.types[index])
        if other == own:
            continue
        if not is_free(problem, routes, other):
            is_short = True
            continue
        gain = now - value_on(problem, routes, state, route, other, 0.0)
        if gain > best.gain and serves_all(problem, routes, route, other):
            best = _Choice(gain, other, signed(NO_PARTNER))
    return best, is_short


@inlined
def _best_trade(
    problem: Problem, routes: Routes, state: State, route: int, best: _Choice
) -> _Choice:
    own, kin, rows = type_of_route(routes, route), problem.fleet.kin_span, len(routes.size)
    now, first = present_value(problem, routes, state, route), below(state.rng, rows)
    for step in range(min(rows, _MOST_PARTNERS)):
        row = first + step - rows * (first + step >= rows)
        other = type_of_route(routes, row)
        if not routes.size[row] or other == own or kin[other, 0] != kin[own, 0]:
            continue
        gain = now - value_on(problem, routes, state, route, other, 0.0)
        gain += present_value(problem, routes, state, row)
        gain -= value_on(problem, routes, state, row, own, 0.0)
        if (
            gain > best.gain
            and serves_all(problem, routes, route, other)
            and serves_all(problem, routes, row, own)
        ):
            best = _Choice(gain, signed(other), row)
    return best


@routine
def retype(problem: Problem, routes: Routes, state: State, route: int, vehicle_type: int) -> None:
    touch(problem, routes, state, route)
    assign(problem, routes, route, vehicle_type)
    close(problem, routes, route, routes.size[route])
