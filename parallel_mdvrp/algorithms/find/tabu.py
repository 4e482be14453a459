"""The state of FIND's search, on which one phase after another runs."""

from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.find import state
from parallel_mdvrp.algorithms.find.iteration import iterate
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng
from parallel_mdvrp.core.routes.layout import new_routes
from parallel_mdvrp.core.routes.state import assign
from parallel_mdvrp.model.tours import Tours, new_tour, stops_of, type_of


class TabuSearch:
    """The tabu search of FIND, which runs one phase at a time.

    Its solutions have one tour per row, empty ones too, with the depots of `rows` in order.
    """

    def __init__(self, problem: Problem, rows: Tours, rng: Rng) -> None:
        count, depots = len(rows), problem.num_depots
        self._problem, self._rng = problem, rng
        self._routes = routes = new_routes(problem, count, problem.num_nodes - depots)
        self.first_row = np.searchsorted([type_of(row) for row in rows], np.arange(depots + 1))
        self._pairing = state.Pairing(
            first_row=self.first_row,
            partners=_partners(problem),
            changed=np.ones(count, bool),
            centres=np.zeros((count, 3)),
            offered=np.zeros(count, bool),
            facing=np.zeros((count, depots), bool),
            bound=np.zeros((count, count)),
            ring=np.zeros(routes.nodes.shape[1], np.int32),
        )
        self._memory = state.TabuMemory(
            tabu_until=np.zeros((count, problem.num_nodes), np.int64),
            resting_until=np.zeros(problem.num_nodes, np.int64),
            counters=np.zeros(3, np.int64),
            best_value=np.full(1, np.inf),
            best_nodes=np.zeros(routes.nodes.shape, np.int32),
            best_size=np.zeros(count, np.int32),
        )

    def resume_from(self, rows: Tours) -> None:
        """Make this the present solution, with no move tabu."""
        for route, row in enumerate(rows):
            stops, end = stops_of(row), self._problem.type_end[type_of(row)]
            assign(self._problem, self._routes, route, type_of(row))
            self._routes.nodes[route, 1 : len(stops) + 2] = (*stops, end)
            self._routes.size[route] = len(stops)
        self._pairing.changed[:] = True
        self._memory.tabu_until[:] = 0

    def run(self, phase: state.Phase, budget: Budget) -> Iterator[float]:
        """After each slice, the value of the best solution of this phase."""
        memory, counters = self._memory, self._memory.counters
        memory.best_value[0], counters[state.FRUITLESS] = np.inf, 0
        counters[state.ROUND] += phase.steps == state.FORCED
        if phase.penalties.load:
            self._pairing.changed[:] = True  # The bounds hold for one set of penalties.
        arguments = (self._problem, self._routes, self._pairing, memory, phase, self._rng)
        for count in budget.slices():
            budget.count(iterate(*arguments, count) - count)
            yield (value := float(memory.best_value[0]))
            if counters[state.FRUITLESS] >= phase.patience or value == state.REPAIRED:
                return

    def best(self) -> Tours:
        """The best solution of the latest phase."""
        rows = zip(self._memory.best_nodes, self._memory.best_size.tolist(), strict=True)
        return tuple(new_tour(int(nodes[0]), nodes[1 : size + 1].tolist()) for nodes, size in rows)


def _partners(problem: Problem) -> np.ndarray:
    """Each depot is paired with the nearer half of the depots, and one more."""
    depots = problem.num_depots
    apart = problem.matrix[:depots, :depots] + np.diag(np.full(depots, np.inf))
    near = apart.argsort(kind="stable").argsort() < min(depots // 2 + 1, depots - 1)
    return np.ascontiguousarray(near | near.T)
