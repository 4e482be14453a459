"""Simulated annealing with the paper's seven operators (section 3.3.2). Plans stay feasible."""

import math
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import inlined, kernel, routine, signed
from parallel_mdvrp.core.moves.exchange import apply_exchange, price_exchange, span_of
from parallel_mdvrp.core.moves.reorder import reverse
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below, uniform
from parallel_mdvrp.core.routes.layout import set_tours
from parallel_mdvrp.core.routes.refresh import refresh
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.dynamic.fleet import Whereabouts, anchor_times, is_available, settle
from parallel_mdvrp.dynamic.moves import (
    replacement_on_time,
    reversed_change,
    swap_change,
    swap_on_time,
    swap_runs,
)
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.tours import new_tour

CROSSOVER, RELOCATE, RELOCATE_2, REINSERT, OR_OPT_2, OR_OPT_3, TWO_OPT = range(7)

_HOT, _COLD = 1.2, 0.2
"""The first and last temperature, in units of `problem.scale`."""
_MOST_ACCEPTANCE = 0.9
"""p* in the paper: the chance of accepting a move that changes nothing."""
_LEAST_LEVELS, _MOST_MOVES_A_LEVEL = 25, 500_000
_REFUSED = math.inf

# Numba would compile a routine anew for each literal True or False.
_AS_IS: Any = np.False_
_REVERSED: Any = np.True_


class BestPlan(NamedTuple):
    """A copy of the cheapest plan that the annealing has met."""

    nodes: Ints
    size: Ints
    excess: Floats
    """One number: by how much the present plan is dearer."""


def anneal(
    problem: Problem, routes: Routes, fleet: Whereabouts, movable: Ints, moves: int, rng: Rng
) -> None:
    """Leave in `routes` the cheapest plan met. `movable` lists the customers past the anchors."""
    best = BestPlan(np.zeros(routes.nodes.shape, np.int32), routes.size.copy(), np.zeros(1))
    best.nodes[: fleet.rows[0]] = routes.nodes[: fleet.rows[0]]
    levels = max(_LEAST_LEVELS, moves // _MOST_MOVES_A_LEVEL)
    for level in range(levels):
        temperature = problem.scale * _HOT * (_COLD / _HOT) ** (level / (levels - 1))
        count = (moves + level) // levels
        _anneal_at(problem, routes, fleet, movable, best, rng, temperature, count)
    rows = (best.nodes[row, : best.size[row] + 1].tolist() for row in range(fleet.rows[0]))
    set_tours(problem, routes, tuple(new_tour(nodes[0], nodes[1:]) for nodes in rows))


@kernel
def _anneal_at(
    problem: Problem,
    routes: Routes,
    fleet: Whereabouts,
    movable: Ints,
    best: BestPlan,
    rng: Rng,
    temperature: float,
    moves: int,
) -> None:
    for _ in range(moves):
        operator, customer = below(rng, TWO_OPT + 1), movable[below(rng, len(movable))]
        route, first = signed(routes.route_of[customer]), signed(routes.position[customer])
        if operator < REINSERT:
            change = _between(
                problem, routes, fleet, movable, rng, temperature, operator, route, first
            )
        else:
            if operator == TWO_OPT:
                change = _reverse(problem, routes, fleet, rng, temperature, route, first)
            else:
                stops = operator - REINSERT + 1
                change = _reinsert(problem, routes, fleet, rng, temperature, route, first, stops)
            if change != _REFUSED:
                refresh(problem, routes, route)
                anchor_times(problem, routes, fleet, route)
        if change != _REFUSED:
            best.excess[0] += change
            if best.excess[0] < -1e-9 * problem.scale:
                _remember(routes, fleet, best)


@inlined
def _accepts(rng: Rng, change: float, temperature: float) -> bool:
    """Equation 16. Past 16 temperatures the chance is not worth a draw."""
    if change < 0.0 or change > 16 * temperature:
        return change < 0.0
    return uniform(rng) < _MOST_ACCEPTANCE * math.exp(-change / temperature)


@inlined
def _between(
    problem: Problem,
    routes: Routes,
    fleet: Whereabouts,
    movable: Ints,
    rng: Rng,
    temperature: float,
    operator: int,
    route: int,
    first: int,
) -> float:
    """Crossover trades the tails of two routes; a relocation trades a run for a gap."""
    crossing = operator == CROSSOVER
    drawn = below(rng, len(movable) + (0 if crossing else fleet.rows[0]))
    if drawn < len(movable):
        target = signed(routes.route_of[movable[drawn]])
        at = routes.position[movable[drawn]] + (0 if crossing else 1)
    else:
        target = drawn - len(movable)
        at = fleet.anchor[target] + 1
    tail = routes.size[route] + 1 - first
    stops = tail if crossing else operator - RELOCATE + 1
    if target == route or stops > tail or not is_available(problem, routes, fleet, target):
        return _REFUSED
    one = span_of(problem, routes, route, first, stops, _AS_IS)
    traded = routes.size[target] + 1 - at if crossing else 0
    other = span_of(problem, routes, target, at, traded, _AS_IS)
    # The core's overtime takes no account of windows.
    change, overload, _ = price_exchange(problem, routes, one, other)
    if overload > 0.0 or not _accepts(rng, change, temperature):
        return _REFUSED
    for old, new in ((other, one), (one, other)):
        if not replacement_on_time(problem, routes, old, new):
            return _REFUSED
    apply_exchange(problem, routes, one, other)
    for changed in (route, target):
        settle(problem, routes, fleet, changed)
    return change


@inlined
def _reinsert(
    problem: Problem,
    routes: Routes,
    fleet: Whereabouts,
    rng: Rng,
    temperature: float,
    route: int,
    first: int,
    stops: int,
) -> float:
    gap = fleet.anchor[route] + 1 + below(rng, routes.size[route] - fleet.anchor[route] + 1)
    end = first + stops
    if end > routes.size[route] + 1 or first <= gap <= end:
        return _REFUSED
    first, middle, end = (gap, first, end) if gap < first else (first, end, gap)
    change = swap_change(problem, routes, route, first, middle, end)
    if not (
        _accepts(rng, change, temperature)
        and swap_on_time(problem, routes, route, first, middle, end)
    ):
        return _REFUSED
    swap_runs(routes.nodes[route], first, middle, end)
    return change


@inlined
def _reverse(
    problem: Problem,
    routes: Routes,
    fleet: Whereabouts,
    rng: Rng,
    temperature: float,
    route: int,
    one: int,
) -> float:
    other = fleet.anchor[route] + 1 + below(rng, routes.size[route] - fleet.anchor[route])
    first, last = min(one, other), max(one, other)
    if first == last:
        return _REFUSED
    run = span_of(problem, routes, route, first, last - first + 1, _REVERSED)
    change = reversed_change(problem, run)
    if not (_accepts(rng, change, temperature) and replacement_on_time(problem, routes, run, run)):
        return _REFUSED
    reverse(routes.nodes[route], first, last)
    return change


@routine
def _remember(routes: Routes, fleet: Whereabouts, best: BestPlan) -> None:
    best.excess[0] = 0.0
    for route in range(fleet.rows[0]):
        best.size[route] = routes.size[route]
        for at in range(routes.size[route] + 1):
            best.nodes[route, at] = routes.nodes[route, at]
