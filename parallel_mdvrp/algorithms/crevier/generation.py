"""The pool of routes, from tabu searches of the MDVRP, of each depot and of each pair of depots."""

from collections.abc import Generator, Iterator
from itertools import combinations, product

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.cgl.start import SweepOrder, swept_vehicles
from parallel_mdvrp.algorithms.cgl.tabu import LoggedSolution, TabuSearch
from parallel_mdvrp.algorithms.crevier.domains import Domains
from parallel_mdvrp.algorithms.crevier.packing import trip_figures
from parallel_mdvrp.algorithms.crevier.params import CrevierParams
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.construction.districts import districts
from parallel_mdvrp.core.construction.sweep import Path, depot_line
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.model.arrays import Floats, Ints, Longs

_LEAST_ITERATIONS, _LEAST_SECONDS = 200, 0.01
"""The least effort per subproblem. A budget too short for that solves fewer of them."""


class RouteGeneration:
    """Fills a pool with the routes that tabu searches find in the MDVRP and its subproblems."""

    def __init__(
        self, problem: Problem, coords: Floats, params: CrevierParams, random: np.random.Generator
    ) -> None:
        self._fleet, self._coords, self._params, self._random = problem, coords, params, random
        self._reloads = np.isin(np.arange(problem.num_depots), problem.reload_depots)
        self._problem = self._as_mdvrp()
        self._pool: dict[tuple[frozenset[int], ...], tuple[float, Path]] = {}

    @property
    def routes(self) -> list[Path]:
        """The shortest found for each set of customers and of depots."""
        return [path for _, path in self._pool.values()]

    def _as_mdvrp(self) -> Problem:
        """The problem with any number of vehicles at each depot that allows reloads.

        A depot without vehicles of its own takes the limits of a random other depot.
        """
        fleet, based = self._fleet, self._fleet.vehicles > 0
        lender = np.where(based, np.arange(len(based)), self._random.choice(np.flatnonzero(based)))
        customers = np.int32(fleet.num_nodes - fleet.num_depots)
        return fleet._replace(
            vehicles=np.where(self._reloads, customers, fleet.vehicles),
            capacity=fleet.capacity[lender],
            max_duration=fleet.max_duration[lender],
        )

    def solve_mdvrp(self, budget: Budget) -> Generator[Step, None, list[Path]]:
        """Returns the routes of its best solution, or of the nearest to feasible."""
        problem = self._problem
        lines = (depot_line(problem, depot) for depot in range(problem.num_depots))
        orders = list(map(SweepOrder, lines, districts(problem, self._coords)))
        everyone, most = np.arange(problem.num_nodes), self._params.mdvrp_iterations
        best = yield from self._search(problem, everyone, orders, budget, most)
        return [path for path in best.paths() if len(path) > 2]

    def solve_subproblems(self, budget: Budget) -> Iterator[Step]:
        depots = np.flatnonzero(self._problem.vehicles)
        domains = Domains(self._problem, self._coords, depots, self._params, self._random)
        pairs = [pair for pair in combinations(depots.tolist(), 2) if self._reloads[[*pair]].any()]
        pairs.sort(key=lambda pair: self._problem.matrix[pair])
        ends = [(depot, depot) for depot in depots.tolist()] + pairs
        if budget.spent:
            return
        whole = budget.iterations or budget.seconds or 0.0
        least = (_LEAST_ITERATIONS if budget.iterations else _LEAST_SECONDS) / whole
        for solved, (_, (start, end)) in enumerate(product(range(self._params.domains), ends)):
            if budget.spent:
                return
            share = (1 - budget.used) / (self._params.domains * len(ends) - solved)
            order = domains.disc(start) if start == end else domains.ellipse(start, end)
            if len(order):
                yield from self._solve_part(start, end, order, budget.portion(max(share, least)))

    def _solve_part(self, start: int, end: int, order: Ints, budget: Budget) -> Iterator[Step]:
        problem = self._problem
        nodes = np.concatenate([np.arange(problem.num_depots), order, [problem.num_nodes]])
        matrix = problem.matrix[np.ix_(nodes, nodes)]
        part = problem._replace(
            num_nodes=len(nodes) - 1,
            matrix=matrix,
            distances=matrix[None],
            demand=problem.demand[nodes],
            service=problem.service[nodes],
        )
        line = depot_line(problem, end if self._reloads[start] else start)
        renumbered = np.arange(part.num_depots, part.num_nodes, dtype=np.int32)
        orders = [SweepOrder(line._replace(start=start, end=end), renumbered)]
        yield from self._search(part, nodes, orders, budget, self._params.subproblem_iterations)

    def _search(
        self,
        part: Problem,
        nodes: Longs,
        orders: list[SweepOrder],
        budget: Budget,
        most: int,
    ) -> Generator[Step, None, LoggedSolution]:
        """`nodes` says what each node of the part is in the whole."""
        keys, params, sequence = proximity_keys(part.matrix), self._params, list[LoggedSolution]()
        vehicles = swept_vehicles(part, keys, orders, params.neighbours, self._random)
        rng = new_rng(int(self._random.integers(2**63)))
        for records in TabuSearch(part, keys, vehicles, params).run(budget, rng, most):
            sequence += records
            yield Step()
        limit = (1 + params.margin) * sequence[-1].cost
        good = (record for record in sequence if not record.excess and record.cost <= limit)
        for path in dict.fromkeys(path for record in good for path in record.paths()):
            if len(path) > 2:
                self._keep(tuple(nodes[list(path)].tolist()))
        return sequence[-1]

    def _keep(self, path: Path) -> None:
        key = frozenset(path[1:-1]), frozenset((path[0], path[-1]))
        rated = trip_figures(self._problem, path).length, path
        self._pool[key] = min(rated, self._pool.get(key, rated))
