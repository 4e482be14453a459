"""The loop that all phases share."""

import math

from parallel_mdvrp.algorithms.find.four_opt import four_opt_star
from parallel_mdvrp.algorithms.find.moves import forced_move, three_route, two_route
from parallel_mdvrp.algorithms.find.selection import is_paired, locate, select, trio_of
from parallel_mdvrp.algorithms.find.state import (
    FORCED,
    FRUITLESS,
    MOVES,
    NO_MOVE,
    REPAIRED,
    ROUND,
    THREE_ROUTE,
    Move,
    Pairing,
    Phase,
    TabuMemory,
)
from parallel_mdvrp.core.jit.compile import kernel, routine, signed
from parallel_mdvrp.core.moves.exchange import apply_exchange, span_of
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes


@kernel
def iterate(
    problem: Problem,
    routes: Routes,
    pairing: Pairing,
    memory: TabuMemory,
    phase: Phase,
    rng: Rng,
    iterations: int,
) -> int:
    """Returns how many iterations it made: fewer if the phase ends."""
    counters = memory.counters
    for made in range(iterations):
        counters[FRUITLESS] += 1
        for bit in range(5):
            if phase.steps & 1 << bit:
                _step(problem, routes, pairing, memory, phase, rng, 1 << bit)
        if counters[FRUITLESS] >= phase.patience or memory.best_value[0] == REPAIRED:
            return made + 1
    return iterations


@routine
def _step(
    problem: Problem,
    routes: Routes,
    pairing: Pairing,
    memory: TabuMemory,
    phase: Phase,
    rng: Rng,
    step: int,
) -> None:
    """Each pair or trio makes its best move at once if it improves; if none does, the best does."""
    value, (low, high) = _settle(problem, routes, pairing, memory, phase), phase.rows
    select(pairing, routes.size, problem.points, step)
    best, improved = forced_move(problem, routes, memory) if step == FORCED else NO_MOVE, False
    for one in range(low, low if step == FORCED else high):
        for other in range(one + 1, one + 2 if step == THREE_ROUTE else high):
            record = memory.best_value[0] * (1 - ROUNDING) if phase.aspiration else -math.inf
            if step == THREE_ROUTE:
                trio = trio_of(pairing.centres, routes.size, one)
                move = three_route(problem, routes, memory, trio, record - value)
            elif pairing.bound[one, other] < best.value and is_paired(
                pairing, routes, step, one, other
            ):
                found = two_route(
                    problem, routes, memory, (one, other), phase.penalties, record - value
                )
                move, pairing.bound[one, other] = found
            else:
                continue
            if move.value < -ROUNDING * value:
                _apply(problem, routes, pairing, memory, phase, rng, move)
                value = _settle(problem, routes, pairing, memory, phase)
                best, improved = Move(0.0, NO_MOVE.trades), True
            elif move.value < best.value:
                best = move
    if not improved:
        _apply(problem, routes, pairing, memory, phase, rng, best)
        _settle(problem, routes, pairing, memory, phase)


@routine
def _apply(
    problem: Problem,
    routes: Routes,
    pairing: Pairing,
    memory: TabuMemory,
    phase: Phase,
    rng: Rng,
    move: Move,
) -> None:
    (least, most), counters = phase.tenure, memory.counters
    counters[MOVES] += 1
    for trade in move.trades:
        if trade.route < 0:
            return
        one = span_of(problem, routes, trade.route, trade.first, trade.stops, trade.reverse)
        other = span_of(
            problem, routes, trade.other_route, trade.other_first, trade.other_stops, trade.reverse
        )
        for span in (one, other):
            pairing.changed[span.route] = True
            for at in range(span.first, span.first + span.stops):
                customer, tenure = (
                    routes.nodes[span.route, at],
                    least + below(rng, most - least + 1),
                )
                memory.tabu_until[span.route, customer] = counters[MOVES] + tenure
                if phase.steps == FORCED:
                    memory.resting_until[customer] = counters[ROUND] + phase.rest_rounds
        apply_exchange(problem, routes, one, other)


@routine
def _settle(
    problem: Problem, routes: Routes, pairing: Pairing, memory: TabuMemory, phase: Phase
) -> float:
    """Apply the 1-route procedure to changed routes, and keep the solution if it is the best."""
    cost = overload = overtime = 0.0
    for route in range(len(routes.size)):
        if pairing.changed[route]:
            nodes, size = routes.nodes[route], signed(routes.size[route])
            four_opt_star(problem.matrix, nodes, size, phase.longest_chain, pairing.ring)
            close(problem, routes, route, size)
            locate(pairing.centres[route], problem.points, nodes, size)
            for other in range(len(routes.size)):
                pairing.bound[route, other] = pairing.bound[other, route] = -math.inf
            pairing.changed[route] = False
        cost += routes.length[route]
        overload += routes.overload[route]
        overtime += routes.overtime[route]
    value = cost + phase.penalties.load * overload + phase.penalties.time * overtime
    feasible, repairing = overload + overtime == 0.0, phase.penalties.load > 0.0
    merit = REPAIRED if repairing and feasible else value
    if (feasible or repairing) and merit < memory.best_value[0] * (1 - ROUNDING):
        _keep(routes, memory, merit)
    return value


@routine
def _keep(routes: Routes, memory: TabuMemory, value: float) -> None:
    memory.best_value[0], memory.counters[FRUITLESS] = value, 0
    for route in range(len(routes.size)):
        memory.best_size[route] = routes.size[route]
        for at in range(routes.size[route] + 1):
            memory.best_nodes[route, at] = routes.nodes[route, at]
