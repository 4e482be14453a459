"""The `brils` agent: the search over maps, then the refinement of the best of them."""

import math
import time
from collections.abc import Iterator
from itertools import chain, groupby
from typing import NamedTuple

from parallel_mdvrp.algorithms.brils.ils import iterate
from parallel_mdvrp.algorithms.brils.params import BrilsParams
from parallel_mdvrp.algorithms.brils.refinement import (
    BEST,
    Refinement,
    best_tours,
    new_refinement,
    refine,
)
from parallel_mdvrp.algorithms.brils.routing import GAIN
from parallel_mdvrp.algorithms.brils.state import begin_run, new_ils_state
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Method, Step, Task, Trial
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.tours import Tours, stops_of, type_of


def search(task: Task, params: BrilsParams) -> Iterator[Step]:
    agent, budget, began = _BrilsSearch(task, params), task.budget, time.thread_time()
    yield from agent.explore(budget.portion(1 - params.refinement))
    if not agent.tops:
        yield from agent.explore(budget.portion(1.0))
    if not agent.tops:
        yield Step(closest=agent.base() or None)
        return
    yield agent.outcome("search over maps", began)
    began = time.thread_time()
    yield from agent.refine(budget.portion(1.0))
    yield agent.outcome("refinement", began)


class _TopSolution(NamedTuple):
    """The best solution found for one map of customers to depots."""

    cost: float
    tours: Tours


class _BrilsSearch:
    """One agent's search: it explores maps of customers to depots, then refines the best."""

    def __init__(self, task: Task, params: BrilsParams) -> None:
        self._task, self._most_tops = task, params.top
        self._problem = problem = problem_of(task.instance)
        self._routes = new_routes(problem, task.instance.num_customers)
        self._state = new_ils_state(problem, self._routes, params, task.seed)
        self._cost = math.inf
        self.tops: dict[bytes, _TopSolution] = {}
        """The best maps, each with its best solution."""

    def base(self) -> Tours:
        return get_tours(self._routes)

    def outcome(self, phase: str, began: float) -> Step:
        cpu_s = time.thread_time() - began
        return Step(trials=(Trial("phase", {"phase": phase}, self._cost, cpu_s),))

    def explore(self, budget: Budget) -> Iterator[Step]:
        for count in budget.slices():
            while count:
                count -= iterate(self._problem, self._routes, self._state, count)
                self._note_base()
            yield self._step(*min(self.tops.values())) if self.tops else Step()

    def _note_base(self) -> None:
        scalars, routes = self._state.scalars[0], self._routes
        cost, stalled = float(scalars["base"]), scalars["age"] >= scalars["stalls_at"]
        if cost < scalars["bar"]:
            key = routes.vehicle_type[routes.route_of[self._problem.num_depots : -1]].tobytes()
            if key not in self.tops or cost < self.tops[key].cost * GAIN:
                self.tops[key] = _TopSolution(cost, self.base())
                self._leave_in_pool(*self.tops[key])
                self._trim_tops()
        if stalled:
            if cost < self._state.router.penalty:
                self._leave_in_pool(cost, self.base())
            begin_run(self._state)

    def _trim_tops(self) -> None:
        if len(self.tops) > self._most_tops:
            del self.tops[max(self.tops, key=self.tops.__getitem__)]
        if len(self.tops) == self._most_tops:
            self._state.scalars["bar"] = max(self.tops.values()).cost * GAIN

    def refine(self, budget: Budget) -> Iterator[Step]:
        """Each depot of each of the best maps gets a share by its number of customers."""
        distinct: dict[frozenset[int], Refinement] = {}
        maps = [self._parts(top.tours, distinct) for top in sorted(self.tops.values())]
        customers = sum(part.stops.shape[1] for part in distinct.values())
        for part in distinct.values():
            for count in budget.portion(part.stops.shape[1] / customers).slices():
                refine(self._state.router, part, count)
                cheapest = min(maps, key=_cost_of)
                yield self._refined(cheapest) if _cost_of(cheapest) < self._cost * GAIN else Step()
        for parts in maps:
            verdict = check_tours(self._task.instance, tours := _tours_of(parts))
            if verdict.feasible:
                self._leave_in_pool(verdict.cost, tours)

    def _parts(self, tours: Tours, known: dict[frozenset[int], Refinement]) -> list[Refinement]:
        """Maps that give a depot the same customers share that part."""
        parts = []
        for _, group in groupby(sorted(tours), key=type_of):
            own = tuple(group)
            if (key := _nodes_of(own)) not in known:
                known[key] = new_refinement(self._state.router, own)
            parts.append(known[key])
        return parts

    def _refined(self, parts: list[Refinement]) -> Step:
        # Where a detour can be quicker, savings may leave alone a customer who is too far for it.
        verdict = check_tours(self._task.instance, tours := _tours_of(parts))
        return self._step(verdict.cost, tours) if verdict.feasible else Step()

    def _step(self, cost: float, tours: Tours) -> Step:
        if cost >= self._cost * GAIN:
            return Step()
        self._cost = cost
        return Step(best=tours)

    def _leave_in_pool(self, cost: float, tours: Tours) -> None:
        if self._task.pool is not None:
            self._task.pool.add_solution(tours, cost)


def _nodes_of(tours: Tours) -> frozenset[int]:
    """The depot and the customers of tours that all start at one depot."""
    return frozenset([type_of(tours[0]), *chain.from_iterable(map(stops_of, tours))])


def _cost_of(parts: list[Refinement]) -> float:
    return float(sum(part.value[BEST] for part in parts))


def _tours_of(parts: list[Refinement]) -> Tours:
    return tuple(chain.from_iterable(map(best_tours, parts)))


METHOD = Method(
    summary="Biased-randomized iterated local search (Juan et al.)",
    params=BrilsParams,
    search=search,
    handles=frozenset({Constraint.NO_COORDINATES}),
    scheduled=True,
)
