"""Tabu search on whole rotations, between which the runs of each are put in their best order."""

import math
from collections.abc import Generator, Sequence
from itertools import chain, islice, repeat

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.cgl.tabu import TabuSearch, Vehicle
from parallel_mdvrp.algorithms.crevier.params import CrevierParams
from parallel_mdvrp.algorithms.crevier.rotations import (
    Rotation,
    cheapest_rotation,
    rotation_of,
    tour_of,
    trips_of,
    without_needless_reloads,
)
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.tours import Tours

_SHARE_OF_CALL = 0.6
"""The share of the remaining budget that one search gets, so that later ones have time too."""


def regrouped(homes: Sequence[int], counts: Sequence[int], trips: Sequence[Path]) -> list[Rotation]:
    """Each vehicle takes its count of the trips, which are in the vehicles' order."""
    rest = iter(trips)
    return [rotation_of(home, [*islice(rest, n)]) for home, n in zip(homes, counts, strict=True)]


class PostOptimisation:
    """Improves whole solutions by tabu search, and keeps the best solution of the agent."""

    def __init__(self, task: Task, problem: Problem, params: CrevierParams) -> None:
        self._task, self._problem, self._params = task, problem, params
        self._rng, self.keys = new_rng(task.seed), proximity_keys(problem.matrix)
        self.best: list[Rotation] = []
        self._best_cost = self._shown_cost = math.inf

    def improve(
        self, rotations: list[Rotation], budget: Budget, counts: Sequence[float]
    ) -> Generator[Step, None, float]:
        """Search until no trip falls empty and no other order of runs helps. Returns the cost.

        `counts` are the most iterations of each call, of which the last repeats.
        """
        for most in chain(counts, repeat(counts[-1])):
            call = budget.portion(_SHARE_OF_CALL * (1 - budget.used))
            found, reached = yield from self._search(rotations, call, int(most))
            arranged = [self._arranged(rotation) for rotation in found]
            yield from self.offer(found)
            cost = yield from self.offer(arranged)
            if self._task.pool is not None and cost < math.inf:
                self._task.pool.add_solution(self._tours(arranged), cost)
            emptied = sum(len(r.runs) for r in found) < sum(len(r.runs) for r in rotations)
            if budget.spent or not (emptied or cost < reached * (1 - ROUNDING)):
                break
            rotations = arranged
        return cost

    def _arranged(self, rotation: Rotation) -> Rotation:
        return without_needless_reloads(self._problem, cheapest_rotation(self._problem, rotation))

    def offer(self, rotations: list[Rotation]) -> Generator[Step, None, float]:
        """Yields them if they are the best so far. Returns their cost; infinity if infeasible."""
        tours = self._tours(rotations)
        verdict = check_tours(self._task.instance, tours)
        if not verdict.feasible:
            yield Step(closest=tours) if self._shown_cost == math.inf else Step()
            return math.inf
        if verdict.cost < self._best_cost * (1 - ROUNDING):
            self.best, self._best_cost = rotations, verdict.cost
        if verdict.cost < self._shown_cost * (1 - ROUNDING):
            self._shown_cost = verdict.cost
            yield Step(best=tours)
        return verdict.cost

    def _progress(self, rotations: list[Rotation], searched_cost: float) -> Step:
        """Only what the call's outcome is sure to match, or results would depend on the slices."""
        tours = self._tours(rotations)
        verdict = check_tours(self._task.instance, tours)
        if not verdict.feasible or abs(verdict.cost - searched_cost) > ROUNDING * searched_cost:
            return Step()
        self._shown_cost = verdict.cost
        return Step(best=tours)

    def _tours(self, rotations: list[Rotation]) -> Tours:
        return tuple(tour_of(self._problem, rotation) for rotation in rotations if rotation.runs)

    def _search(
        self, rotations: list[Rotation], budget: Budget, most: int
    ) -> Generator[Step, None, tuple[list[Rotation], float]]:
        """The best solution, or the nearest to feasible, and its cost with any empty trips."""
        problem, homes = self._problem, [rotation.home for rotation in rotations]
        vehicles = [
            Vehicle(
                trips_of(problem, r), problem.capacity[r.home], problem.max_duration[r.home], True
            )
            for r in rotations
        ]
        counts, cost = [len(vehicle.trips) for vehicle in vehicles], math.inf
        tabu = TabuSearch(problem, self.keys, vehicles, self._params)
        for records in tabu.run(budget, self._rng, most):
            if records:
                rotations, cost = regrouped(homes, counts, records[-1].paths()), records[-1].cost
                if not records[-1].excess and cost < self._shown_cost * (1 - ROUNDING):
                    yield self._progress(rotations, cost)
            yield Step()
        return rotations, cost
