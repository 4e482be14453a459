"""LAR's local improvement: 2-opt, 3-opt and swaps of sub-tours between routes."""

from collections.abc import Iterator

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.jit.compile import inlined, kernel, signed
from parallel_mdvrp.core.moves.exchange import Span, apply_exchange, price_exchange, span_of
from parallel_mdvrp.core.moves.reorder import shorten
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.core.routes.refresh import refresh
from parallel_mdvrp.core.routes.state import Routes, route_penalty

_SUB_TOURS = ((1, False), (2, False), (2, True), (3, False), (3, True))
"""Their stops, and whether they are reversed."""
_SUB_TOURS_AND_GAP = ((0, False), *_SUB_TOURS)
_SLICE_WORK = 300_000
"""Pairs of customers looked at between returns to Python."""
_LEAST_GAIN = 1e-10
"""As a share of the two routes' value; anything less may be rounding error."""
FORBIDDING = Penalties(1e200, 1e200)


def improve(
    problem: Problem, routes: Routes, count: int, rounds: int, penalties: Penalties, budget: Budget
) -> Iterator[Step]:
    """Rounds of 2-opt, 3-opt and swaps of sub-tours on the first `count` routes."""
    at_once = 1 + _SLICE_WORK * count // problem.num_nodes**2
    for _ in range(rounds):
        changed = False
        for first in range(0, count, at_once):
            if budget.seconds_left == 0:
                return
            stop = min(count, first + at_once)
            changed |= _improve_some(problem, routes, first, stop, count, penalties)
            yield Step()
        if not changed:
            return


@kernel
def _improve_some(
    problem: Problem, routes: Routes, first: int, stop: int, count: int, penalties: Penalties
) -> bool:
    changed = False
    for route in range(first, stop):
        nodes, size = routes.nodes[route], signed(routes.size[route])
        if shorten(problem.matrix, nodes, size):
            refresh(problem, routes, route)
            changed = True
    for route in range(first, stop):
        for start in range(1, routes.size[route] + 1):
            for stops, reverse in _SUB_TOURS:
                if start + stops <= routes.size[route] + 1:
                    one = span_of(problem, routes, route, start, stops, reverse)
                    other = _best_partner(problem, routes, count, one, penalties)
                    if other.route != route:
                        apply_exchange(problem, routes, one, other)
                        changed = True
    return changed


@inlined
def _best_partner(
    problem: Problem, routes: Routes, count: int, one: Span, penalties: Penalties
) -> Span:
    """The sub-tour or gap of another route with which a swap gains most; `one` if none gains."""
    best, most = one, 0.0
    own_penalty = route_penalty(routes, one.route, penalties)
    for route in range(count):
        if route == one.route:
            continue
        size, legs = routes.size[route], routes.legs[route]
        penalty = own_penalty + route_penalty(routes, route, penalties)
        noise = _LEAST_GAIN * (routes.length[route] + routes.length[one.route] + penalty)
        for start in range(1, size + 2):
            # No swap here can gain more than the legs it cuts, less the first that it adds.
            bound = penalty + one.cut - one.inner + legs[start - 1]
            bound -= problem.matrix[one.head, routes.nodes[route, start - 1]]
            for stops, reverse in _SUB_TOURS_AND_GAP:
                if start + stops > size + 1:
                    break
                if bound + (legs[start + stops - 1] if stops else 0.0) > most:
                    other = span_of(problem, routes, route, start, stops, reverse)
                    change = price_exchange(problem, routes, one, other)
                    gain = -change.cost - penalties.load * change.overload
                    gain -= penalties.time * change.overtime
                    if gain > most + noise:
                        best, most = other, gain
    return best
