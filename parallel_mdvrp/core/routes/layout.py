"""Allocating `Routes`, and moving tours into and out of them."""

import math

import numpy as np

from parallel_mdvrp.core.jit.compile import kernel
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import UNROUTED, Routes, assign, is_timed, type_of_route
from parallel_mdvrp.model.tours import Tours, new_tour

_MOST_CELLS = 32_000_000
"""Rows times their width. Only the rows in use are ever paged in."""


def new_routes(problem: Problem, count: int | None = None, width: int | None = None) -> Routes:
    """`count` empty routes of up to `width` stops; by default enough for any sensible solution.

    The rows are blank until `set_tours` or `assign` gives them a type.
    """
    count = _usual_count(problem) if count is None else count
    cells = (count, (usual_width(problem, count) if width is None else width) + 2)
    timed = cells if is_timed(problem) else (0, 0)
    return Routes(
        vehicle_type=np.zeros(count, np.int32),
        nodes=np.zeros(cells, np.int32),
        legs=np.zeros(cells),
        size=np.zeros(count, np.int32),
        length=np.zeros(count),
        load=np.zeros(count),
        duration=np.zeros(count),
        overload=np.zeros(count),
        overtime=np.zeros(count),
        route_of=np.full(problem.num_nodes + 1, UNROUTED, np.int32),
        position=np.zeros(problem.num_nodes + 1, np.int32),
        used=np.zeros(len(problem.vehicles), np.int32),
        counted_as=np.full(count, -1, np.int32),
        before=np.zeros((*timed, 4)),
        after=np.zeros((*timed, 4)),
    )


def rows_for(problem: Problem, customers: int) -> int:
    """The most routes in use at once. A ruin may leave some with nothing but reloads."""
    emptied = customers // 2 if problem.max_reloads else 0
    return max(1, min(customers + emptied, int(problem.vehicles.sum())))


def _usual_count(problem: Problem) -> int:
    return rows_for(problem, problem.num_nodes - problem.num_depots)


def usual_width(problem: Problem, count: int | None = None) -> int:
    """The most stops on one of `count` rows that hold all the customers."""
    count = _usual_count(problem) if count is None else count
    demand = np.sort(problem.demand[problem.num_depots : problem.num_nodes])
    width = len(demand) + problem.max_reloads
    if not problem.max_reloads:
        # Searches pass through overloaded routes, so allow half a load more than fits.
        width = int(np.searchsorted(demand.cumsum(), 1.5 * problem.capacity.max(), "right")) + 4
    most = _MOST_CELLS // count // (4 if is_timed(problem) or problem.max_reloads else 1)
    return max(min(width, len(demand) + problem.max_reloads, most), math.ceil(len(demand) / count))


def set_tours(problem: Problem, routes: Routes, tours: Tours) -> None:
    """Tour k becomes route k, even if it has no stops. Other routes become empty."""
    packed = PackedTours.of(tours)
    if len(tours) > len(routes.size) or packed.sizes.max(initial=0) > routes.nodes.shape[1] - 2:
        raise ValueError("the tours do not fit the rows")
    routes.route_of[:] = UNROUTED
    unpack(problem, routes, packed)


@kernel
def unpack(problem: Problem, routes: Routes, tours: PackedTours) -> None:
    first = 0
    for route in range(len(routes.size)):
        size = 0
        if route < len(tours.sizes):
            routes.vehicle_type[route], size = tours.types[route], tours.sizes[route]
        elif not routes.size[route]:
            continue
        for at in range(size):
            routes.nodes[route, at + 1] = tours.stops[first + at]
        assign(problem, routes, route, type_of_route(routes, route))
        close(problem, routes, route, size)
        first += size


def get_tours(rows: Routes) -> Tours:
    """The routes with stops."""
    used = np.flatnonzero(rows.size)
    return tuple(
        new_tour(vehicle_type, rows.nodes[route, 1 : size + 1].tolist())
        for route, vehicle_type, size in zip(
            used.tolist(), rows.vehicle_type[used].tolist(), rows.size[used].tolist(), strict=True
        )
    )
