"""The search's main loop."""

from parallel_mdvrp.algorithms.cgl.moves import best_move, price_trip
from parallel_mdvrp.algorithms.cgl.state import (
    BAR,
    BEST_COST,
    COST,
    ITERATION,
    LEAST_EXCESS,
    LOAD_WEIGHT,
    LOGGED,
    OVERLOAD,
    OVERTIME,
    TIME_WEIGHT,
    MovePrices,
    SolutionLog,
    TabuMemory,
    TabuRules,
    TripLimits,
)
from parallel_mdvrp.core.jit.compile import kernel, routine, signed
from parallel_mdvrp.core.moves.geni import (
    Geni,
    apply_insertion,
    apply_removal,
    lay_out,
    price_insertion,
    price_removal,
    survey,
)
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below
from parallel_mdvrp.core.routes.refresh import refresh
from parallel_mdvrp.core.routes.state import Routes

_WEIGHT_RANGE = 1e-3, 1e6
"""Relative to their first values. Unbounded, the weights would overflow or vanish."""
_SAMPLING = 500
"""Every so many iterations, solutions within the margin may be logged again."""


@kernel
def iterate(
    problem: Problem,
    routes: Routes,
    geni: Geni,
    state: tuple[TripLimits, MovePrices, TabuMemory, SolutionLog],
    rules: TabuRules,
    rng: Rng,
    iterations: int,
) -> int:
    """Returns how many iterations it made: fewer if the log fills.

    Iteration 0 makes no move: it only evaluates the first solution.
    """
    fleet, prices, memory, log = state
    for made in range(iterations):
        if memory.counters[LOGGED] == len(log.cost):
            return made
        iteration = memory.counters[ITERATION]
        if iteration:
            customer, target = best_move(problem, routes, fleet, prices, memory, rules)
            if customer < 0:  # With one trip, or with all moves tabu, reorder a trip instead.
                customer = problem.num_depots + below(rng, problem.num_nodes - problem.num_depots)
                target = signed(routes.route_of[customer])
            source = signed(routes.route_of[customer])
            _relocate(routes, geni, customer, source, target)
            memory.tabu_until[source, customer] = iteration + rules.tenure
            memory.times_added[target, customer] += 1
            prices.stale[source] = prices.stale[target] = True
        for trip in range(len(routes.size)):
            if prices.stale[trip]:
                refresh(problem, routes, trip)
        for trip in range(len(routes.size)):
            if prices.stale[trip]:
                if not iteration:
                    survey(geni, trip, routes.nodes[trip], signed(routes.size[trip]))
                price_trip(routes, geni, prices, trip, problem.num_depots)
                prices.stale[trip] = False
        _add_up(problem, routes, fleet, memory)
        _remember(routes, memory, log, rules)
        _adjust_weights(memory, rules)
        memory.counters[ITERATION] += 1
    return iterations


@routine
def _relocate(routes: Routes, geni: Geni, customer: int, source: int, target: int) -> None:
    nodes, sizes, position = routes.nodes, routes.size, routes.position
    size = signed(sizes[source])
    lay_out(geni, source, nodes[source], size + 1, position)
    move = price_removal(geni, size + 1, signed(position[customer]))
    apply_removal(geni, source, nodes[source], size, move)
    sizes[source] = size - 1
    for at in range(1, size):
        position[nodes[source, at]] = at
    size = signed(sizes[target])
    lay_out(geni, target, nodes[target], size + 1, position)
    move = price_insertion(geni, target, size + 1, position, customer)
    apply_insertion(geni, target, nodes[target], size, move, customer)
    sizes[target] = size + 1


@routine
def _add_up(problem: Problem, routes: Routes, fleet: TripLimits, memory: TabuMemory) -> None:
    cost = overload = overtime = 0.0
    for vehicle in range(len(fleet.duration)):
        fleet.duration[vehicle] = 0.0
    for trip in range(len(routes.size)):
        length, duration = routes.length[trip], routes.duration[trip]
        if routes.size[trip] == 0:
            duration = length + problem.service[routes.nodes[trip, 0]] - fleet.opening_time[trip]
            length -= fleet.opening_cost[trip]
        cost += length
        overload += max(0.0, routes.load[trip] - fleet.capacity[trip])
        fleet.duration[fleet.vehicle[trip]] += duration
    for vehicle in range(len(fleet.duration)):
        overtime += max(0.0, fleet.duration[vehicle] - fleet.max_duration[vehicle])
    figures = memory.figures
    figures[COST], figures[OVERLOAD], figures[OVERTIME] = cost, overload, overtime


@routine
def _remember(routes: Routes, memory: TabuMemory, log: SolutionLog, rules: TabuRules) -> None:
    figures, cost = memory.figures, memory.figures[COST]
    excess = rules.load_unit * figures[OVERLOAD] + figures[OVERTIME]
    if memory.counters[ITERATION] % _SAMPLING == 0:
        figures[BAR] = figures[BEST_COST] * (1 + rules.margin)
    if excess == 0.0:
        for trip in range(len(routes.size)):
            aspiration, nodes = memory.aspiration[trip], routes.nodes[trip]
            for at in range(1, routes.size[trip] + 1):
                aspiration[nodes[at]] = min(aspiration[nodes[at]], cost)
        if cost >= figures[BAR] * (1 - ROUNDING):
            return
        figures[BAR], figures[BEST_COST] = cost, min(cost, figures[BEST_COST])
    elif excess >= figures[LEAST_EXCESS]:
        return
    figures[LEAST_EXCESS] = excess
    entry, filled = memory.counters[LOGGED], 0
    memory.counters[LOGGED] += 1
    log.cost[entry], log.excess[entry] = cost, excess
    for trip in range(len(routes.size)):
        log.sizes[entry, trip] = routes.size[trip]
        for at in range(1, routes.size[trip] + 1):
            log.stops[entry, filled] = routes.nodes[trip, at]
            filled += 1


@routine
def _adjust_weights(memory: TabuMemory, rules: TabuRules) -> None:
    figures, factor, (low, high) = memory.figures, rules.penalty_factor, _WEIGHT_RANGE
    load = figures[LOAD_WEIGHT] * (factor if figures[OVERLOAD] else 1 / factor)
    time = figures[TIME_WEIGHT] * (factor if figures[OVERTIME] else 1 / factor)
    figures[LOAD_WEIGHT] = min(max(load, low * rules.load_unit), high * rules.load_unit)
    figures[TIME_WEIGHT] = min(max(time, low), high)
