"""Set partitioning: the cheapest choice among many routes that visits each customer once.

An optional customer is visited at most once, and a route's cost is less the prizes of its stops.
"""

from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import csc_array

from parallel_mdvrp.core.evaluation import tour_costs
from parallel_mdvrp.core.highs import new_model, run_model
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.packed import PackedTours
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
    tours += _on_kin(problem, tours)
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


def _on_kin(problem: Problem, tours: list[Tour]) -> list[Tour]:
    """The same stops on the vehicles next in size, as the best for them may be wanted elsewhere."""
    kin, family = problem.kin.tolist(), problem.types["first_kin"].tolist()
    near = {kind: kin[max(0, at - 2) : at] + kin[at + 1 : at + 3] for at, kind in enumerate(kin)}
    near = {kind: [k for k in near[kind] if family[k] == family[kind]] for kind in kin}
    return [(kind, *tour[1:]) for tour in tours for kind in near.get(tour[0], ())]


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
    required = np.isinf(problem.forfeit[problem.num_depots : -1])
    lower = np.concatenate([np.zeros(len(problem.vehicles)), required, np.zeros(len(loads))])
    return lower, np.concatenate([problem.vehicles, once, loads])


def _columns(problem: Problem, tours: PackedTours) -> tuple[Floats, csc_array, Longs]:
    """Costs, rows, and the cheapest column for each vehicle type and set of customers."""
    columns, costs = np.arange(len(tours.types)), tour_costs(problem, tours)
    prizes = np.where(np.isfinite(problem.forfeit), problem.forfeit, 0.0)
    prizes[: problem.num_depots] = 0.0
    costs += problem.charge - tours.sums(prizes)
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
    distinct = distinct[np.isfinite(costs[distinct])]
    matrix = csc_array((values, (rows, owners)), (height, len(columns)))
    # Costs are scaled to about 1 per customer, which is what the solver's tolerances expect.
    return costs / problem.scale, matrix, distinct
