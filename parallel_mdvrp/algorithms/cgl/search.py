"""`cgl`: one tabu search from a sweep, for as long as the budget lasts."""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.algorithms.cgl.params import CglParams
from parallel_mdvrp.algorithms.cgl.start import SweepOrder, swept_vehicles
from parallel_mdvrp.algorithms.cgl.tabu import LoggedSolution, TabuSearch
from parallel_mdvrp.algorithms.method import Method, Step, Task
from parallel_mdvrp.core.construction.districts import districts
from parallel_mdvrp.core.construction.sweep import depot_line
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.model.tours import Tours, new_tour

_POOL_MARGIN = 0.01
"""Solutions within this share of the best give their routes to the pool."""


def search(task: Task, params: CglParams) -> Iterator[Step]:
    problem, coords = problem_of(task.instance), task.instance.coords
    assert coords is not None
    if not problem.vehicles.any():
        return
    keys = proximity_keys(problem.matrix)
    yield Step()
    orders = [
        SweepOrder(depot_line(problem, depot), order)
        for depot, order in enumerate(districts(problem, coords))
    ]
    random = np.random.default_rng(task.seed)
    vehicles = swept_vehicles(problem, keys, orders, params.neighbours, random)
    tabu, best_cost = TabuSearch(problem, keys, vehicles, params, _POOL_MARGIN), math.inf
    for records in tabu.run(task.budget, new_rng(task.seed)):
        step = Step()
        for record in records:
            if record.excess:
                step = Step(closest=_tours(record))
                continue
            if task.pool is not None:
                task.pool.add_solution(_tours(record), record.cost)
            if record.cost < best_cost * (1 - ROUNDING):
                step, best_cost = Step(best=_tours(record)), record.cost
        yield step


def _tours(record: LoggedSolution) -> Tours:
    return tuple(new_tour(depot, stops) for depot, *stops, _ in record.paths() if stops)


METHOD = Method(
    "Tabu search of Cordeau, Gendreau and Laporte: GENI moves, self-adjusting penalties",
    CglParams,
    search,
)
