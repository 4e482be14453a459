"""Set partitioning: the cheapest choice among many routes that visits each customer once.

An optional customer is visited at most once, and a route's cost is less the prizes of its stops.
"""

from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import csc_array

from parallel_mdvrp.core.highs import new_model, run_model
from parallel_mdvrp.core.jit.compile import kernel, unsigned
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.core.routes.layout import new_routes
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.pricing import cost_of
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign, route_cost
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.tours import Tour, Tours

_MOST_NODES = 200
"""Of the branch-and-bound tree. With no clock, this is what bounds the work."""


def best_partition(
    problem: Problem, offered: Sequence[Tour], incumbent: Tours, columns: int, seconds: float | None
) -> Tours | None:
    """A cheaper solution than the incumbent from its routes and the offered ones, if one is found.

    All must be feasible routes. The relaxation is solved first, and only so many `columns` of the
    least reduced cost go into the integer model, which keeps to the fleet and to the depots' loads.
    """
    if not (tours := [*incumbent, *offered]):
        return None
    costs, matrix, distinct = _columns(problem, PackedTours.of(tours))
    own = np.arange(len(incumbent))
    bound, limits = costs[own].sum(), _row_limits(problem)
    bound *= 1 - 1e-9 * np.sign(bound)
    relaxed = new_model(costs[distinct], matrix[:, distinct], *limits, binary=False)
    relaxed.setOptionValue("presolve", "off")
    _run(relaxed, seconds)
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    reduced = np.array(relaxed.getSolution().col_dual)
    promising = np.argsort(reduced, kind="stable")[:columns]
    promising = promising[reduced[promising] < bound - relaxed.getObjectiveValue()]
    if not len(promising):
        return None
    kept = np.union1d(own, distinct[promising])
    model = new_model(costs[kept], matrix[:, kept], *limits, binary=True)
    chosen = kept[_choose(model, len(own), seconds and seconds - relaxed.getRunTime())]
    return tuple(tours[k] for k in chosen) if len(chosen) and costs[chosen].sum() < bound else None


def _choose(model: highspy.Highs, incumbent: int, seconds: float | None) -> Longs:
    """The columns of the best solution found, starting from the first few."""
    start = highspy.HighsSolution()
    start.col_value = (np.arange(model.getNumCol()) < incumbent).astype(float)
    model.setSolution(start)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_max_nodes", _MOST_NODES)
    model.setOptionValue("mip_pscost_minreliable", 0)
    _run(model, seconds)
    found = model.getSolution()
    return np.flatnonzero(np.array(found.col_value if found.value_valid else []) > 0.5)


def _run(model: highspy.Highs, seconds: float | None) -> None:
    if seconds is not None:
        model.setOptionValue("time_limit", max(seconds, 1e-4))
    run_model(model)


def _row_limits(problem: Problem) -> tuple[Floats, Floats]:
    """The rows are the vehicle types, the customers, and then any limits on depots' loads."""
    once = np.ones(problem.num_nodes - problem.num_depots)
    loads = problem.depot_capacity[: problem.num_depots * problem.has_depot_limits]
    required = once * problem.fleet.required[problem.num_depots : -1] if problem.fleet else once
    lower = np.concatenate([np.zeros(len(problem.vehicles)), required, np.zeros(len(loads))])
    return lower, np.concatenate([problem.vehicles, once, loads])


def _columns(problem: Problem, tours: PackedTours) -> tuple[Floats, csc_array, Longs]:
    """Costs, rows, and the cheapest column for each vehicle type and set of customers."""
    columns, costs = np.arange(len(tours.types)), np.zeros(len(tours.types))
    if problem.fleet:
        _price_in_fleet(problem, new_routes(problem, 1, int(tours.sizes.max())), tours, costs)
    else:
        _price(problem, tours, costs)
    shift, served = len(problem.vehicles) - problem.num_depots, tours.stops >= problem.num_depots
    rows = np.append(tours.types, tours.stops[served] + shift)
    owners = np.append(columns, np.repeat(columns, tours.sizes)[served])
    values, height = np.ones(len(rows)), problem.num_nodes + shift
    tags = np.random.default_rng(0).integers(0, 2**64, height, np.uint64)
    keys = np.zeros(len(columns), np.uint64)
    np.add.at(keys, owners, tags[rows])
    if problem.has_depot_limits:
        rows = np.append(rows, height + problem.type_depot[tours.types])
        owners = np.append(owners, columns)
        values = np.append(values, tours.sums(problem.demand))
        height += problem.num_depots
    by_cost = np.argsort(costs, kind="stable")
    distinct = np.sort(by_cost[np.unique(keys[by_cost], return_index=True)[1]])
    matrix = csc_array((values, (rows, owners)), (height, len(columns)))
    # Costs are scaled to about 1 per customer, which is what the solver's tolerances expect.
    return costs / problem.scale, matrix, distinct


@kernel
def _price(problem: Problem, tours: PackedTours, costs: Floats) -> None:
    stops, first = tours.stops, 0
    for tour in range(len(costs)):
        vehicle_type, last = tours.types[tour], first + tours.sizes[tour] - 1
        back = distance(problem, stops[last], problem.type_end[vehicle_type])
        cost = cost_of(problem, vehicle_type, back)
        cost += distance(problem, problem.type_depot[vehicle_type], stops[first])
        for at in range(first, last):
            cost += distance(problem, stops[at], stops[at + 1])
        costs[tour], first = cost, last + 1


@kernel
def _price_in_fleet(problem: Problem, row: Routes, tours: PackedTours, costs: Floats) -> None:
    first = 0
    for tour in range(len(costs)):
        assign(problem, row, 0, unsigned(tours.types[tour]))
        for at in range(tours.sizes[tour]):
            row.nodes[0, at + 1] = tours.stops[first + at]
        close(problem, row, 0, tours.sizes[tour])
        costs[tour], first = route_cost(problem, row, 0), first + tours.sizes[tour]
