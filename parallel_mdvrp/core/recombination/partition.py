"""Set partitioning: the cheapest choice among many routes that visits each customer once."""

from collections.abc import Sequence
from itertools import chain

import highspy
import numpy as np
from scipy.sparse import csc_array

from parallel_mdvrp.core.highs import new_model
from parallel_mdvrp.core.jit.compile import kernel
from parallel_mdvrp.core.problem import Problem, distance, end_of
from parallel_mdvrp.model.arrays import Floats, Ints, Longs
from parallel_mdvrp.model.tours import Tour, Tours

_MOST_NODES = 200
"""Of the branch-and-bound tree. With no clock, this is what bounds the work."""


def best_partition(
    problem: Problem, offered: Sequence[Tour], incumbent: Tours, columns: int, seconds: float | None
) -> Tours | None:
    """A cheaper solution than the incumbent from its routes and the offered ones, if one is found.

    All must be feasible routes. The relaxation is solved first, and only so many `columns` of the
    least reduced cost go into the integer model, which keeps each depot's fleet and load limit.
    """
    tours = [*incumbent, *offered]
    costs, matrix, distinct = _columns(problem, tours)
    own = np.arange(len(incumbent))
    bound, limits = costs[own].sum() * (1 - 1e-9), _row_limits(problem)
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
    model.run()


def _row_limits(problem: Problem) -> tuple[Floats, Floats]:
    """The rows are the depots' fleets, the customers, and then any limits on depots' loads."""
    once = np.ones(problem.num_nodes - problem.num_depots)
    loads = problem.depot_capacity[: problem.num_depots * problem.has_depot_limits]
    lower = np.concatenate([np.zeros(problem.num_depots), once, np.zeros(len(loads))])
    return lower, np.concatenate([problem.vehicles, once, loads])


def _columns(problem: Problem, tours: list[Tour]) -> tuple[Floats, csc_array, Longs]:
    """Costs, rows, and the cheapest column for each depot and set of customers."""
    sizes = np.fromiter(map(len, tours), np.int64, len(tours))
    starts = np.append(0, sizes.cumsum())
    nodes = np.fromiter(chain.from_iterable(tours), np.int32, starts[-1])
    costs = np.zeros(len(tours))
    _price(problem, nodes, starts, costs)
    counted = nodes >= problem.num_depots
    counted[starts[:-1]] = True
    rows, owners = nodes[counted], np.repeat(np.arange(len(tours)), sizes)[counted]
    values, height = np.ones(len(rows)), problem.num_nodes
    if problem.has_depot_limits:
        rows = np.append(rows, height + nodes[starts[:-1]])
        owners = np.append(owners, np.arange(len(tours)))
        values = np.append(values, np.add.reduceat(problem.demand[nodes], starts[:-1]))
        height += problem.num_depots
    tags = np.random.default_rng(0).integers(0, 2**64, problem.num_nodes, np.uint64)
    keys = np.add.reduceat(tags[nodes] * counted, starts[:-1])
    by_cost = np.argsort(costs, kind="stable")
    distinct = np.sort(by_cost[np.unique(keys[by_cost], return_index=True)[1]])
    # Costs are scaled to about 1 a customer, which is what the solver's tolerances expect.
    return (
        costs / problem.scale,
        csc_array((values, (rows, owners)), (height, len(tours))),
        distinct,
    )


@kernel
def _price(problem: Problem, nodes: Ints, starts: Longs, costs: Floats) -> None:
    for tour in range(len(costs)):
        first, last = starts[tour], starts[tour + 1] - 1
        cost = problem.vehicle_cost + distance(problem, nodes[last], end_of(problem, nodes[first]))
        for at in range(first, last):
            cost += distance(problem, nodes[at], nodes[at + 1])
        costs[tour] = cost
