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
from parallel_mdvrp.model.tours import Tours, new_tour, stops_of, type_of

_OVERLOAD_WEIGHT = 10.0


def generate_petals(
    problem: Problem, coords: Floats, params: FindParams, budget: Budget
) -> Generator[Step, None, list[Petals]]:
    """The petals of each depot that has customers; none at all if time runs out first."""
    crowded = problem.num_nodes / problem.num_depots - 1 >= params.two_petals_from
    depot_petals = [
        Petals(problem, depot, order, 1 + crowded, params.longest_chain)
        for depot, order in enumerate(districts(problem, coords))
        if len(order)
    ]
    for petals in depot_petals:
        for _ in petals.generate(lambda: budget.used):
            if budget.seconds_left == 0:
                return []
            yield Step()
    return depot_petals


def within_fleet(problem: Problem, tours: Tours) -> Tours:
    """A tour for every vehicle that the search keeps, depot by depot; some are empty.

    The lightest routes of a depot with too many are dissolved, which may break other limits.
    """
    wanted = Counter(map(type_of, tours))
    fleet = working_fleet(problem.vehicles, [wanted[d] for d in range(problem.num_depots)])
    paths = ([int(problem.type_depot[type_of(tour)]), *stops_of(tour)] for tour in tours)
    heaviest_first = sorted(paths, key=lambda path: -problem.demand[path].sum())
    rows, stranded = list[list[int]](), list[int]()
    for depot, size in enumerate(fleet):
        own = [path for path in heaviest_first if path[0] == depot]
        rows += own[:size] + [[depot] for _ in range(size - len(own))]
        stranded += [customer for path in own[size:] for customer in path[1:]]
    _take_in(problem, rows, stranded)
    return tuple(new_tour(row[0], row[1:]) for row in rows)


def _take_in(problem: Problem, rows: list[list[int]], stranded: list[int]) -> None:
    """Put each stranded customer behind a near node, on a route with room if one is near.

    A row is a depot and its stops.
    """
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
