"""The fleet part-way through a day, as kernels see it.

A row of `Routes` holds a vehicle's whole day. Its stops up to the anchor have been driven, so
`before` is overwritten from the anchor on with what the clock allows. The core's insertion
checks then hold as they are.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.segments import Segment, join, store, visit
from parallel_mdvrp.core.routes.state import Routes, assign, depot_of, leg_time
from parallel_mdvrp.model.arrays import Floats, Ints


@by_reference
class Whereabouts(NamedTuple):
    """Where each vehicle is, and which are still free. Times are in the units of `Problem`."""

    anchor: Ints
    """Per row: the position of the stop that the vehicle is at or bound for."""
    departure: Floats
    """Per row: when the vehicle left its depot."""
    free_at: Floats
    """Per row: when it can leave its anchor; past `NEVER` once it has gone home."""
    spare: Ints
    """Per depot: an empty row that stands for its unused vehicles."""
    rows: Ints
    """One number: no row from there on is in use."""
    on_duty: int
    """The most vehicles that the plan may use."""
    now: float


@inlined
def is_available(problem: Problem, routes: Routes, fleet: Whereabouts, route: int) -> bool:
    """Whether a row stands for a vehicle that may be given a customer."""
    if routes.size[route]:
        return True
    depot, used = depot_of(routes, route), 0
    if fleet.spare[depot] != route or routes.used[depot] >= problem.vehicles[depot]:
        return False
    for other in range(problem.num_depots):
        used += routes.used[other]
    return used < fleet.on_duty


@routine
def anchor_times(problem: Problem, routes: Routes, fleet: Whereabouts, route: int) -> None:
    """To be called whenever the core has refreshed a row."""
    anchor, depot = fleet.anchor[route], depot_of(routes, route)
    if anchor:
        left = fleet.departure[route]
        head = Segment(fleet.free_at[route] - left, 0.0, left, left)
    else:
        opens, closes = max(fleet.now, problem.opens[depot]), problem.closes[depot]
        head = Segment(problem.service[depot], max(0.0, opens - closes), opens, closes)
    for at in range(anchor, routes.size[route] + 1):
        store(routes.before, route, at, head)
        onward = visit(problem, routes.nodes[route, at + 1])
        head = join(head, leg_time(problem, routes, route, at), onward)


@routine
def replace_spare(problem: Problem, routes: Routes, fleet: Whereabouts, depot: int) -> None:
    """Give a depot another empty row."""
    route = 0
    while route < fleet.rows[0] and (
        routes.size[route] or fleet.spare[depot_of(routes, route)] == route
    ):
        route += 1
    fleet.rows[0] = max(fleet.rows[0], route + 1)
    fleet.spare[depot] = route
    assign(problem, routes, route, depot)
    close(problem, routes, route, routes.size[route])
    anchor_times(problem, routes, fleet, route)


@routine
def settle(problem: Problem, routes: Routes, fleet: Whereabouts, route: int) -> None:
    """Bring the fleet up to date with a row that the core has changed."""
    anchor_times(problem, routes, fleet, route)
    if fleet.spare[depot_of(routes, route)] == route:
        replace_spare(problem, routes, fleet, depot_of(routes, route))


@kernel
def anchor_all(problem: Problem, routes: Routes, fleet: Whereabouts) -> None:
    for route in range(fleet.rows[0]):
        anchor_times(problem, routes, fleet, route)
