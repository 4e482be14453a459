"""Local search among near customers: trades between routes, and reversals within one."""

from parallel_mdvrp.algorithms.kit.bench import Bench
from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.core.moves.exchange import Span, apply_exchange, price_exchange, span_of
from parallel_mdvrp.core.moves.reorder import reversal_change, reverse
from parallel_mdvrp.core.routes.refresh import refresh
from parallel_mdvrp.core.routes.state import UNROUTED, is_feasible, is_timed, room

_NEIGHBOURS = 12
_LONGEST_TRADED = 2
_NOISE = 1e-9
"""In the problem's `scale`."""


@routine
def descend(bench: Bench) -> None:
    problem, route_of, has_changed = bench.problem, bench.routes.route_of, True
    while has_changed:
        has_changed = False
        for customer in range(problem.num_depots, problem.num_nodes):
            for host in problem.neighbours[customer, :_NEIGHBOURS]:
                if min(route_of[customer], route_of[host]) == UNROUTED:
                    continue
                if route_of[customer] == route_of[host]:
                    has_changed |= _reverse_between(bench, signed(host), customer)
                else:
                    has_changed |= _bring_after(bench, signed(host), customer)


@routine
def _reverse_between(bench: Bench, one: int, other: int) -> bool:
    """So that the two become neighbours, in either of the two ways."""
    problem, routes, route = bench.problem, bench.routes, signed(bench.routes.route_of[one])
    low = signed(min(routes.position[one], routes.position[other]))
    high, nodes = signed(max(routes.position[one], routes.position[other])), routes.nodes[route]
    least_gain, length = _NOISE * problem.scale, routes.length[route]
    for first, last in ((low + 1, high), (low, high - 1)):
        if first < last and reversal_change(problem.matrix, nodes, first, last) < -least_gain:
            # One-way distances and windows show only in the route as a whole.
            for is_undoing in (False, True):
                reverse(nodes, first, last)
                refresh(problem, routes, route)
                is_better = (
                    is_feasible(routes, route) and routes.length[route] < length - least_gain
                )
                if is_better and not is_undoing:
                    return True
    return False


@routine
def _bring_after(bench: Bench, host: int, customer: int) -> bool:
    """With a stop or two, or with its whole tail, in exchange for what follows the host."""
    routes = bench.routes
    own, other = signed(routes.route_of[customer]), signed(routes.route_of[host])
    at, after = signed(routes.position[customer]), routes.position[host] + 1
    tail, other_tail = routes.size[own] - at + 1, routes.size[other] - after + 1
    for given in range(1, min(tail, _LONGEST_TRADED) + 1):
        for taken in range(min(other_tail, _LONGEST_TRADED) + 1):
            if _trade(bench, _span(bench, own, at, given), _span(bench, other, after, taken)):
                return True
    return _trade(bench, _span(bench, own, at, tail), _span(bench, other, after, other_tail))


@inlined
def _span(bench: Bench, route: int, first: int, stops: int) -> Span:
    return span_of(bench.problem, bench.routes, route, first, stops, bool(0))


@routine
def _trade(bench: Bench, one: Span, other: Span) -> bool:
    problem, routes, surplus = bench.problem, bench.routes, one.stops - other.stops
    change = price_exchange(problem, routes, one, other)
    is_late = change.overtime > 0 and not is_timed(problem)
    if change.cost >= -_NOISE * problem.scale or change.overload > 0 or is_late:
        return False
    if surplus > room(routes, other.route) or -surplus > room(routes, one.route):
        return False
    apply_exchange(problem, routes, one, other)
    if _is_sound(bench, one.route) and _is_sound(bench, other.route):
        return True
    back = _span(bench, one.route, one.first, other.stops)
    apply_exchange(problem, routes, back, _span(bench, other.route, other.first, one.stops))
    return False


@inlined
def _is_sound(bench: Bench, route: int) -> bool:
    return not bench.routes.size[route] or is_feasible(bench.routes, route)
