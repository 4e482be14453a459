"""`crevier`: generate routes, cover the customers with rotations of them, and post-optimise."""

import math
import sys
import time
from collections.abc import Iterator, Mapping
from itertools import count

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.crevier.covering import Relaxation, cover, is_too_large
from parallel_mdvrp.algorithms.crevier.generation import RouteGeneration
from parallel_mdvrp.algorithms.crevier.packing import packed
from parallel_mdvrp.algorithms.crevier.params import CrevierParams
from parallel_mdvrp.algorithms.crevier.post_optimisation import PostOptimisation, regrouped
from parallel_mdvrp.algorithms.crevier.repeats import without_repeats
from parallel_mdvrp.algorithms.crevier.rotations import Rotation, cheapest_rotation
from parallel_mdvrp.algorithms.method import Method, Step, Task, Trial, small_instance
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.problem import Problem, problem_of
from parallel_mdvrp.model.constraints import Constraint

# Shares of the budget: for making routes, of what was left when the run began; else of the whole.
_MDVRP, _SUBPROBLEMS = 0.04, 0.22
_FIRST_SOLUTION, _COVERING, _POST_OPTIMISATION = 0.01, 0.03, 0.06
_COVERING_SECONDS, _MOST_COVERING = 1.5, 0.25
"""A short budget gives a cover that long, up to that share, since less would find nothing."""
_LAST_START = 0.82
"""Past this share no new solution is begun, and the best is searched further."""


def search(task: Task, params: CrevierParams) -> Iterator[Step]:
    if task.instance.vehicles.any():
        yield from _RepeatedRuns(task, params).steps()


def _by_trips(problem: Problem) -> Problem:
    """The kernels see each trip as a route, so to them the problem is plain."""
    depots = problem.reload_depots if problem.max_reloads else problem.reload_depots[:0]
    most = problem.max_reloads if len(depots) else 0
    return problem._replace(plain=True, reload_depots=depots, max_reloads=most)


class _RepeatedRuns:
    """Independent runs of the whole method, each with a pool of its own."""

    def __init__(self, task: Task, params: CrevierParams) -> None:
        self._task, self._params = task, params
        self._problem = _by_trips(problem_of(task.instance))
        self._random = np.random.default_rng(task.seed)
        self._post = PostOptimisation(task, self._problem, params)

    def steps(self) -> Iterator[Step]:
        budget = self._task.budget
        for run in count(1):
            if self._is_late():
                yield from self._post.improve(self._post.best, budget.portion(1.0), [sys.maxsize])
            else:
                yield from self._run(run, budget)
            if budget.spent:
                return

    def _is_late(self) -> bool:
        budget = self._task.budget
        return bool(self._post.best) and budget.used > _LAST_START

    def _run(self, run: int, budget: Budget) -> Iterator[Step]:
        problem, params, coords = self._problem, self._params, self._task.instance.coords
        assert coords is not None
        generation, left = RouteGeneration(problem, coords, params, self._random), 1 - budget.used
        mdvrp = yield from generation.solve_mdvrp(budget.portion(_MDVRP * left))
        rotations, first = packed(problem, mdvrp), budget.portion(_FIRST_SOLUTION)
        yield from self._post.improve(rotations, first, params.post_iterations)
        yield from generation.solve_subproblems(budget.portion(_SUBPROBLEMS * left))
        began, homes = time.thread_time(), [rotation.home for rotation in rotations]
        for number, covered in enumerate(self._covers(generation.routes, len(mdvrp), homes), 1):
            labels = {"run": run, "cover": number}
            cost = (yield from self._post.offer(covered)) if covered else math.inf
            yield _phase(labels | {"phase": "set covering"}, cost, began)
            began, portion = time.thread_time(), budget.portion(_POST_OPTIMISATION)
            cost = yield from self._post.improve(
                covered or rotations, portion, params.post_iterations
            )
            yield _phase(labels | {"phase": "post-optimisation"}, cost, began)
            began = time.thread_time()

    def _covers(
        self, routes: list[Path], needed: int, homes: list[int]
    ) -> Iterator[list[Rotation] | None]:
        """One after another while there is time. None stands for a search that found none."""
        problem, params, budget = self._problem, self._params, self._task.budget
        if budget.spent or not routes or is_too_large(problem, len(routes), needed, homes):
            yield None
            return
        relaxation, seen = Relaxation(problem, routes, homes), list[list[Rotation] | None]()
        share = min(
            max(_COVERING, _COVERING_SECONDS / (budget.seconds or math.inf)), _MOST_COVERING
        )
        while len(seen) < params.covers and not (budget.spent or self._is_late()):
            likely = relaxation.dive(
                params.columns // len(homes), self._random, budget.portion(share)
            )
            dealt = cover(problem, likely, homes, budget.portion(share), params.nodes)
            rotations = self._rotations(homes, dealt) if dealt else None
            if rotations not in seen:
                yield rotations
            elif seen[-1] == rotations:
                return  # The pool has no more to give.
            seen.append(rotations)

    def _rotations(self, homes: list[int], dealt: list[list[Path]]) -> list[Rotation]:
        trips = [trip for own in dealt for trip in own]
        trips = without_repeats(self._problem, self._post.keys, trips, self._params.neighbours)
        rotations = regrouped(homes, [len(own) for own in dealt], trips)
        return [cheapest_rotation(self._problem, rotation) for rotation in rotations]


def _phase(labels: Mapping[str, object], cost: float, began: float) -> Step:
    known = cost if cost < math.inf else None
    return Step(trials=(Trial("phase", labels, known, time.thread_time() - began),))


def _warm_up() -> None:
    task, params = Task(small_instance(), 0, Budget(iterations=1)), CrevierParams()
    for _ in search(task, params):
        pass
    problem = problem_of(task.instance)
    without_repeats(problem, proximity_keys(problem.matrix), [(0, 2, 0)], params.neighbours)


METHOD = Method(
    "Crevier, Cordeau and Laporte: tabu searches make routes, set covering chains them",
    CrevierParams,
    search,
    handles=frozenset({Constraint.RELOADS}),
    scheduled=True,
    warm_up=_warm_up,
)
