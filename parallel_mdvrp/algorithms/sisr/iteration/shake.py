"""Changes to whole routes, which short strings cannot make. A ruin at the same spot follows,
and the two are accepted or undone together."""

import math

from parallel_mdvrp.algorithms.sisr.iteration.journal import touch
from parallel_mdvrp.algorithms.sisr.iteration.rehome import price_rehoming, rehome
from parallel_mdvrp.algorithms.sisr.iteration.ruin import cut
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import for_fleets, inlined, routine, signed
from parallel_mdvrp.core.moves.exchange import apply_exchange, span_of
from parallel_mdvrp.core.moves.reorder import reverse
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, uniform
from parallel_mdvrp.core.routes.pricing import overload_of
from parallel_mdvrp.core.routes.refresh import refresh
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, room, type_of_route

_TRIES = 8
_NEAR = 12
_NEAR_TYPES = 4
_LONGEST_DROPPED = 30
_MENDABLE = 0.7
"""The overload that a swap of ends may leave, in mean demands."""


@inlined
def wants_shake(state: State) -> bool:
    scalars = state.scalars[0]
    return uniform(state.rng) < scalars.tail_rate + scalars.depot_rate + scalars.drop_rate


@routine
def shake(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    scalars, route = state.scalars[0], signed(routes.route_of[centre])
    draw = uniform(state.rng) * (scalars.tail_rate + scalars.depot_rate + scalars.drop_rate)
    if draw < scalars.drop_rate:
        drop_route(problem, routes, state, route)
        return
    must_move = draw < scalars.drop_rate + scalars.depot_rate
    if must_move:
        touch(problem, routes, state, route)
    else:
        link_to_neighbour(problem, routes, state, centre)
    for index in range(scalars.touched):
        _move_to_best_type(problem, routes, state, signed(state.touched[index]), must_move)


@inlined
def drop_route(problem: Problem, routes: Routes, state: State, route: int) -> None:
    past = routes.size[route] + 1
    if past <= _LONGEST_DROPPED:
        cut(problem, routes, state, route, (1, past, past, past))


@inlined
def link_to_neighbour(problem: Problem, routes: Routes, state: State, centre: int) -> None:
    """Make the centre and a neighbour consecutive: by 2-opt* across routes, by 2-opt within."""
    route, at = signed(routes.route_of[centre]), signed(routes.position[centre])
    near = min(_NEAR, problem.neighbours.shape[1])
    for _ in range(_TRIES if near else 0):
        neighbour = problem.neighbours[centre, below(state.rng, near)]
        other, there = signed(routes.route_of[neighbour]), signed(routes.position[neighbour])
        if other == UNROUTED:  # It is left out, or lies in another agent's region.
            continue
        if other != route:
            if _swap_ends(problem, routes, state, (route, at), (other, there)):
                return
        elif abs(at - there) > state.scalars[0].longest_string:
            touch(problem, routes, state, route)
            shift = below(state.rng, 2)
            reverse(routes.nodes[route], min(at, there) + 1 - shift, max(at, there) - shift)
            refresh(problem, routes, route)
            return


@routine
def _swap_ends(
    problem: Problem, routes: Routes, state: State, here: tuple[int, int], there: tuple[int, int]
) -> bool:
    """Trade what lies beyond `here` for one end of the other route, from `there` on, unless
    that leaves an overload which one ruin is unlikely to mend."""
    (route, at), (other, other_at) = here, there
    gives_tail = uniform(state.rng) < 0.5
    takes_tail = gives_tail if _is_one_way(problem) else uniform(state.rng) < 0.5
    first, stops = (at + 1, routes.size[route] - at) if gives_tail else (1, at - 1)
    given = span_of(problem, routes, route, first, stops, False)
    first, stops = (other_at, routes.size[other] + 1 - other_at) if takes_tail else (1, other_at)
    taken = span_of(problem, routes, other, first, stops, False)
    if not -room(routes, other) <= taken.stops - given.stops <= room(routes, route):
        return False
    mendable = _MENDABLE * problem.scale / state.scalars[0].load_unit
    for changed, gained in ((route, taken.load - given.load), (other, given.load - taken.load)):
        excess = _least_overload(
            problem, type_of_route(routes, changed), routes.load[changed] + gained
        )
        if excess > mendable and not problem.max_reloads:
            return False
    for span in (given, taken):
        touch(problem, routes, state, span.route)
        if gives_tail != takes_tail:
            reverse(routes.nodes[span.route], span.first, span.first + span.stops - 1)
    apply_exchange(problem, routes, given, taken)
    return True


@inlined
def _is_one_way_in_fleet(problem: Problem) -> bool:
    return problem.has_windows or problem.fleet.deliveries_first


@for_fleets(_is_one_way_in_fleet)
@inlined
def _is_one_way(problem: Problem) -> bool:
    """Whether a stretch of a route is seldom feasible backwards."""
    return problem.has_windows


@inlined
def _overload_of_largest(problem: Problem, vehicle_type: int, load: float) -> float:
    return max(0.0, load - problem.fleet.largest_of_kin[vehicle_type])


@for_fleets(_overload_of_largest)
@inlined
def _least_overload(problem: Problem, vehicle_type: int, load: float) -> float:
    return overload_of(problem, vehicle_type, load)


@routine
def _move_to_best_type(
    problem: Problem, routes: Routes, state: State, route: int, must_move: bool
) -> None:
    """Of those near one of its stops that have a vehicle free."""
    if not routes.size[route]:
        return
    own = signed(type_of_route(routes, route))
    stop = routes.nodes[route, 1 + below(state.rng, routes.size[route])]
    least, best_type, best_first = math.inf, own, 1
    for rank in range(-1, min(_NEAR_TYPES, problem.near_types.shape[1])):
        other = own if rank < 0 else signed(problem.near_types[stop, rank])
        is_free = other != own and routes.used[other] < problem.vehicles[other]
        if is_free or (rank < 0 and not must_move):
            added, first = price_rehoming(problem, routes, route, other)
            if added < least:
                least, best_type, best_first = added, other, first
    rehome(problem, routes, route, best_type, best_first)
