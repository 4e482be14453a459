"""The loop that all phases share."""

import math

from parallel_mdvrp.algorithms.find.four_opt import four_opt_star
from parallel_mdvrp.algorithms.find.moves import forced_move, three_route, two_route
from parallel_mdvrp.algorithms.find.selection import is_paired, locate, select, trio_of
from parallel_mdvrp.algorithms.find.state import (
    FORCED,
    FRUITLESS,
    ITERATION,
    NO_MOVE,
    REPAIRED,
    ROUND,
    THREE_ROUTE,
    Layout,
    Memory,
    Move,
    Phase,
)
from parallel_mdvrp.core.jit.compile import kernel, routine, signed
from parallel_mdvrp.core.moves.exchange import apply_exchange, span_of
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below
from parallel_mdvrp.core.routes.state import Routes, close


@kernel
def iterate(
    problem: Problem,
    routes: Routes,
    layout: Layout,
    memory: Memory,
    phase: Phase,
    rng: Rng,
    iterations: int,
) -> int:
    """Returns how many it made: fewer if the phase ends."""
    counters = memory.counters
    for made in range(iterations):
        counters[ITERATION] += 1
        counters[FRUITLESS] += 1
        for bit in range(5):
            if phase.steps & 1 << bit:
                _step(problem, routes, layout, memory, phase, rng, 1 << bit)
        if counters[FRUITLESS] >= phase.patience or memory.best_value[0] == REPAIRED:
            return made + 1
    return iterations


@routine
def _step(
    problem: Problem,
    routes: Routes,
    layout: Layout,
    memory: Memory,
    phase: Phase,
    rng: Rng,
    step: int,
) -> None:
    """Each pair or trio makes its best move at once if it improves; if none does, the best does."""
    value, (low, high) = _settle(problem, routes, layout, memory, phase), phase.rows
    select(layout, routes.size, problem.points, step)
    best, improved = forced_move(problem, routes, memory) if step == FORCED else NO_MOVE, False
    for one in range(low, low if step == FORCED else high):
        for other in range(one + 1, one + 2 if step == THREE_ROUTE else high):
            record = memory.best_value[0] * (1 - ROUNDING) if phase.aspiration else -math.inf
            if step == THREE_ROUTE:
                trio = trio_of(layout.centres, routes.size, one)
                move = three_route(problem, routes, memory, trio, record - value)
            elif layout.bound[one, other] < best.value and is_paired(
                layout, routes, step, one, other
            ):
                found = two_route(
                    problem, routes, memory, (one, other), phase.weights, record - value
                )
                move, layout.bound[one, other] = found
            else:
                continue
            if move.value < -ROUNDING * value:
                _apply(problem, routes, layout, memory, phase, rng, move)
                value = _settle(problem, routes, layout, memory, phase)
                best, improved = Move(0.0, NO_MOVE.trades), True
            elif move.value < best.value:
                best = move
    if not improved:
        _apply(problem, routes, layout, memory, phase, rng, best)
        _settle(problem, routes, layout, memory, phase)


@routine
def _apply(
    problem: Problem,
    routes: Routes,
    layout: Layout,
    memory: Memory,
    phase: Phase,
    rng: Rng,
    move: Move,
) -> None:
    (least, most), counters = phase.tenure, memory.counters
    for trade in move.trades:
        if trade[0] < 0:
            return
        one = span_of(problem, routes, trade[0], trade[1], trade[2], False)
        other = span_of(problem, routes, trade[3], trade[4], trade[5], False)
        for span in (one, other):
            layout.changed[span.route] = True
            for at in range(span.first, span.first + span.stops):
                customer, tenure = (
                    routes.nodes[span.route, at],
                    least + below(rng, most - least + 1),
                )
                memory.tabu_until[span.route, customer] = counters[ITERATION] + tenure
                if phase.steps == FORCED:
                    memory.resting_until[customer] = counters[ROUND] + phase.rest_rounds
        apply_exchange(problem, routes, one, other)


@routine
def _settle(
    problem: Problem, routes: Routes, layout: Layout, memory: Memory, phase: Phase
) -> float:
    """Apply the 1-route procedure to changed routes, and keep the solution if it is the best."""
    cost = overload = overtime = 0.0
    for route in range(len(routes.size)):
        if layout.changed[route]:
            nodes, size = routes.nodes[route], signed(routes.size[route])
            four_opt_star(problem.matrix, nodes, size, phase.longest_chain, layout.ring)
            close(problem, routes, route, size)
            locate(layout.centres[route], problem.points, nodes, size)
            for other in range(len(routes.size)):
                layout.bound[route, other] = layout.bound[other, route] = -math.inf
            layout.changed[route] = False
        cost += routes.length[route]
        overload += routes.overload[route]
        overtime += routes.overtime[route]
    value = cost + phase.weights[0] * overload + phase.weights[1] * overtime
    feasible, repairing = overload + overtime == 0.0, phase.weights[0] > 0.0
    merit = REPAIRED if repairing and feasible else value
    if (feasible or repairing) and merit < memory.best_value[0] * (1 - ROUNDING):
        _keep(routes, memory, merit)
    return value


@routine
def _keep(routes: Routes, memory: Memory, value: float) -> None:
    memory.best_value[0], memory.counters[FRUITLESS] = value, 0
    for route in range(len(routes.size)):
        memory.best_size[route] = routes.size[route]
        for at in range(routes.size[route] + 1):
            memory.best_nodes[route, at] = routes.nodes[route, at]
