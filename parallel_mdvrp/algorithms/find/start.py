"""The first solution: nearest depots, petals at each, then no more routes than vehicles."""

from collections import Counter
from collections.abc import Generator

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.find.params import FindParams
from parallel_mdvrp.algorithms.find.petals import Petals
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.construction.districts import districts, working_fleet
from parallel_mdvrp.core.problem import Problem, load_unit
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.tours import Tours

_OVERLOAD_WEIGHT = 10.0


def generate_petals(
    problem: Problem, coords: Floats, params: FindParams, budget: Budget
) -> Generator[Step, None, list[Petals]]:
    """Of each depot that has customers; none at all if time runs out first."""
    crowded = problem.num_nodes / problem.num_depots - 1 >= params.two_petals_from
    flowers = [
        Petals(problem, depot, order, 1 + crowded, params.longest_chain)
        for depot, order in enumerate(districts(problem, coords))
        if len(order)
    ]
    for petals in flowers:
        for _ in petals.generate(lambda: budget.used):
            if budget.seconds_left == 0:
                return []
            yield Step()
    return flowers


def within_fleet(problem: Problem, tours: Tours) -> Tours:
    """A tour for every vehicle that the search keeps, depot by depot; some are empty.

    The lightest routes of a depot with too many are dissolved, which may break other limits.
    """
    wanted = Counter(tour[0] for tour in tours)
    fleet = working_fleet(problem.vehicles, [wanted[d] for d in range(problem.num_depots)])
    heaviest_first = sorted(tours, key=lambda tour: -problem.demand[list(tour)].sum())
    rows, stranded = list[list[int]](), list[int]()
    for depot, size in enumerate(fleet):
        own = [list(tour) for tour in heaviest_first if tour[0] == depot]
        rows += own[:size] + [[depot] for _ in range(size - len(own))]
        stranded += [customer for tour in own[size:] for customer in tour[1:]]
    _take_in(problem, rows, stranded)
    return tuple(map(tuple, rows))


def _take_in(problem: Problem, rows: list[list[int]], stranded: list[int]) -> None:
    """Each goes behind a near node, on a route with room for it if that is not too far."""
    nodes = np.concatenate(rows)
    row_of = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    room = np.array([problem.capacity[row[0]] - problem.demand[row].sum() for row in rows])
    weight = _OVERLOAD_WEIGHT * load_unit(problem)
    for customer in stranded:
        overload = np.maximum(0.0, problem.demand[customer] - room)
        host = (problem.matrix[customer, nodes] + weight * overload[row_of]).argmin()
        row = rows[row_of[host]]
        row.insert(row.index(nodes[host]) + 1, customer)
        room[row_of[host]] -= problem.demand[customer]
        nodes, row_of = np.append(nodes, customer), np.append(row_of, row_of[host])
