"""Between routes and drafts: drawing one, taking it up for a change, and writing it back."""

from typing import Any

from parallel_mdvrp.algorithms.sisr.drafts import editing
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_LEG, Drafts, head_of, node_in
from parallel_mdvrp.algorithms.sisr.drafts.timing import time_route
from parallel_mdvrp.algorithms.sisr.drafts.values import note_room, set_rates, value_of
from parallel_mdvrp.algorithms.sisr.iteration import journal
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign, type_of_route


@routine
def draw(problem: Problem, routes: Routes, drafts: Drafts, route: int) -> None:
    """Make the route's slot mirror it."""
    keep_loops_rolled()
    head, size = head_of(drafts, route), routes.size[route]
    _copy_sums(problem, routes, head, route)
    if not size:
        return
    for at in range(size + 2):
        editing.write(drafts, head.first + at, unsigned(routes.nodes[route, at]))
    drafts.leg[head.first] = NO_LEG
    for cell in range(head.first + 1, head.first + size + 2):
        drafts.leg[wide(cell)] = editing.way_between(problem, drafts, cell - 1, cell)
    editing.pad(drafts, head)
    if problem.has_windows:
        time_route(drafts, head)
        head.overtime = routes.overtime[route]
    for cell in range(
        head.first + 1, head.first + size + 1 if drafts.slot_of[route] == route else 0
    ):
        detour = drafts.leg[wide(cell)] + drafts.leg[wide(cell + 1)]
        detour -= editing.way_between(problem, drafts, cell - 1, cell + 1)
        drafts.places[node_in(drafts, cell)].detour = min(problem.scale, detour)


@inlined
def _copy_sums(problem: Problem, routes: Routes, head: Any, route: int) -> None:
    editing.set_type(problem, head, type_of_route(routes, route))
    head.size, head.busy, head.overtime = (
        routes.size[route],
        routes.duration[route],
        routes.overtime[route],
    )
    head.excess += routes.load[route]
    head.cost += routes.length[route]


@routine
def take_up(routes: Routes, state: State, drafts: Drafts, route: int) -> None:
    """Call this before changing a draft. There must be a spare slot."""
    keep_loops_rolled()
    own, head = drafts.heads[route], _to_spare_slot(routes, state, drafts, route)
    head.excess, head.cost, head.busy, head.overtime = own.excess, own.cost, own.busy, own.overtime
    head.limit, head.capacity, head.size = own.limit, own.capacity, own.size
    head.vehicle_type = own.vehicle_type
    set_rates(routes, state, drafts, head, route)
    head.value = value_of(head)
    source, target = own.first, head.first
    for at in range(0, own.size + 2, LANES):
        editing.move(drafts, source + at, target + at)


@routine
def take_up_changed(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, route: int
) -> float:
    """For a route that has itself been changed. Gives what that has added to its value."""
    head = _to_spare_slot(routes, state, drafts, route)
    draw(problem, routes, drafts, route)
    set_rates(routes, state, drafts, head, route)
    head.value = value_of(head)
    return head.value - _former_value(routes, state, drafts, route)


@inlined
def _former_value(routes: Routes, state: State, drafts: Drafts, route: int) -> float:
    set_rates(routes, state, drafts, drafts.heads[route], route)
    return value_of(drafts.heads[route])


@inlined
def _to_spare_slot(routes: Routes, state: State, drafts: Drafts, route: int) -> Any:
    scalars = state.scalars[0]
    slot = drafts.slot_of[route] = len(routes.size) + scalars.drafted
    drafts.drafted[unsigned(scalars.drafted)] = route
    scalars.drafted += 1
    return drafts.heads[wide(slot)]


@inlined
def lay_down(state: State, drafts: Drafts) -> None:
    """Give up the spare slots."""
    scalars = state.scalars[0]
    for index in range(scalars.drafted):
        route = unsigned(drafts.drafted[index])
        drafts.slot_of[route] = route
    scalars.drafted = 0


@routine
def write_back(problem: Problem, routes: Routes, state: State, drafts: Drafts) -> float:
    """Make the routes what their drafts are. Gives what the iteration has added, exactly."""
    keep_loops_rolled()
    added = 0.0
    for index in range(state.scalars[0].drafted):
        route = unsigned(drafts.drafted[index])
        head = head_of(drafts, route)
        if _differs(routes, drafts, head, route):
            journal.touch(problem, routes, state, route)
            _write_row(problem, routes, drafts, head, route)
        if state.is_touched[route]:
            _copy_sums(problem, routes, head, route)
            note_room(routes, head)
            added += value_of(head) - _former_value(routes, state, drafts, route)
    return added


@inlined
def _differs(routes: Routes, drafts: Drafts, head: Any, route: int) -> bool:
    if head.size != routes.size[route] or head.vehicle_type != routes.vehicle_type[route]:
        return True
    at = 1
    while (
        at <= head.size
        and signed(node_in(drafts, head.first + at)) == routes.nodes[route, wide(at)]
    ):
        at += 1
    return at <= head.size


@inlined
def _write_row(problem: Problem, routes: Routes, drafts: Drafts, head: Any, route: int) -> None:
    assign(problem, routes, route, unsigned(head.vehicle_type))
    for at in range(1, head.size + 1):
        node = routes.nodes[route, at] = node_in(drafts, head.first + at)
        # Its offers lack the route that it has left.
        drafts.places[node].offer_uses *= routes.route_of[node] == route
    close(problem, routes, route, head.size)
