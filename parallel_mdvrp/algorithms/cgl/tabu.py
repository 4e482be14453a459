"""One tabu search over a fixed set of trips. `cgl` runs one; `crevier` runs hundreds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.cgl import state
from parallel_mdvrp.algorithms.cgl.iteration import iterate
from parallel_mdvrp.algorithms.cgl.params import CglParams
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.moves.geni import new_geni
from parallel_mdvrp.core.problem import Problem, load_unit
from parallel_mdvrp.core.rng import Rng
from parallel_mdvrp.core.routes.layout import new_routes
from parallel_mdvrp.model.arrays import Ints

_LOG_ENTRIES = 64


class Vehicle(NamedTuple):
    """One vehicle as the tabu search is given it: its trips and its limits."""

    trips: Sequence[Path]
    capacity: float
    max_duration: float
    chained: bool = False
    """Whether a trip between two depots is driven even without stops, to get to the next."""


class TripEnds(NamedTuple):
    """The depots at which a trip starts and ends."""

    start: int
    end: int


@dataclass(frozen=True)
class LoggedSolution:
    """A solution that the search has found, kept in arrays since most are never read."""

    cost: float
    excess: float
    """0 if it is feasible."""
    stops: Ints
    sizes: Ints
    ends: list[TripEnds]

    def paths(self) -> list[Path]:
        """All trips, the empty too, in the order in which they were given."""
        stops, cuts = self.stops.tolist(), pairwise(accumulate(self.sizes.tolist(), initial=0))
        return [
            (start, *stops[first:last], end)
            for (start, end), (first, last) in zip(self.ends, cuts, strict=True)
        ]


class TabuSearch:
    """A tabu search that moves customers between a fixed set of trips."""

    def __init__(
        self,
        problem: Problem,
        keys: Ints,
        vehicles: Sequence[Vehicle],
        params: CglParams,
        margin: float = 0.0,
    ) -> None:
        """The problem must be `plain`, and the trips must hold each of its customers once."""
        paths = [path for vehicle in vehicles for path in vehicle.trips]
        customers = problem.num_nodes - problem.num_depots
        self._problem, self._ends = problem, [TripEnds(path[0], path[-1]) for path in paths]
        self._routes = new_routes(problem, len(paths), customers)
        for trip, path in enumerate(paths):
            self._routes.vehicle_type[trip] = path[0]
            self._routes.nodes[trip, : len(path)], self._routes.size[trip] = path, len(path) - 2
        self._geni = new_geni(problem.matrix, keys, self._routes, params.neighbours)
        self._rules = state.TabuRules(
            tenure=round(params.tenure_factor * math.log10(customers)),
            penalty_factor=1.0 + params.penalty_step,
            diversification=params.diversification * math.sqrt(customers * len(paths)),
            load_unit=load_unit(problem),
            margin=margin,
        )
        cells = (len(paths), problem.num_nodes)
        self._memory = _new_memory(cells, self._rules.load_unit)
        self._log = state.SolutionLog(
            np.zeros((_LOG_ENTRIES, customers), np.int32),
            np.zeros((_LOG_ENTRIES, len(paths)), np.int32),
            *np.zeros((2, _LOG_ENTRIES)),
        )
        stale = np.ones(len(paths), bool)
        prices = state.MovePrices(stale, np.full(cells, np.inf), *np.zeros((2, problem.num_nodes)))
        self._state = (_new_fleet(problem, vehicles), prices, self._memory, self._log)

    def run(
        self, budget: Budget, rng: Rng, most: int | None = None
    ) -> Iterator[list[LoggedSolution]]:
        """After each slice, the solutions that were nearer to feasible or cheaper than before."""
        arguments = (self._problem, self._routes, self._geni, self._state, self._rules, rng)
        iterate(*arguments, 1)
        yield self._collect()
        for count in budget.slices(most, first=8):
            budget.count(iterate(*arguments, count) - count)
            yield self._collect()

    def paths(self) -> list[Path]:
        """The trips as they are now."""
        rows = zip(self._routes.nodes, self._routes.size.tolist(), strict=True)
        return [tuple(nodes[: size + 2].tolist()) for nodes, size in rows]

    def _collect(self) -> list[LoggedSolution]:
        count, self._memory.counters[state.LOGGED] = self._memory.counters[state.LOGGED], 0
        stops, sizes, cost, excess = (column[:count].copy() for column in self._log)
        entries = zip(cost.tolist(), excess.tolist(), stops, sizes, strict=True)
        return [LoggedSolution(*entry, self._ends) for entry in entries]


def _new_memory(cells: tuple[int, int], load_weight: float) -> state.TabuMemory:
    figures = np.full(state.BAR + 1, np.inf)
    figures[state.LOAD_WEIGHT], figures[state.TIME_WEIGHT] = load_weight, 1.0
    return state.TabuMemory(
        tabu_until=np.zeros(cells, np.int64),
        times_added=np.zeros(cells, np.int64),
        aspiration=np.full(cells, np.inf),
        figures=figures,
        counters=np.zeros(2, np.int64),
    )


def _new_fleet(problem: Problem, vehicles: Sequence[Vehicle]) -> state.TripLimits:
    owner = np.repeat(np.arange(len(vehicles)), [len(vehicle.trips) for vehicle in vehicles])
    start, end = np.array([(path[0], path[-1]) for each in vehicles for path in each.trips]).T
    driven_empty = np.array([vehicle.chained for vehicle in vehicles])[owner] & (start != end)
    direct = problem.matrix[start, end]
    return state.TripLimits(
        vehicle=owner,
        capacity=np.array([vehicle.capacity for vehicle in vehicles], float)[owner],
        opening_cost=np.where(driven_empty, 0.0, direct),
        opening_time=np.where(driven_empty, 0.0, direct + problem.service[start]),
        max_duration=np.array([vehicle.max_duration for vehicle in vehicles], float),
        duration=np.zeros(len(vehicles)),
    )
