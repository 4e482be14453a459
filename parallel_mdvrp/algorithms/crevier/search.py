"""`crevier`: generate routes, cover the customers with rotations of them, and post-optimise."""

import math
import sys
from collections.abc import Generator, Iterator, Mapping
from itertools import count

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.clock import cpu_time
from parallel_mdvrp.algorithms.crevier.covering import (
    Cover,
    Relaxation,
    cover,
    cover_from_all,
    is_too_large,
)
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
_WHOLE_POOL_SECONDS = 3.0
"""With less, the time is better spent on further dives."""

_NO_COVER = (
    "crevier found no cover, so greedy packing of routes stood in for the paper's set covering; "
    "give it more time"
)
_PACKING_WON = "crevier's best solution grew from greedy packing of routes, not from a set cover"


def search(task: Task, params: CrevierParams) -> Iterator[Step]:
    if task.instance.vehicles.any():
        yield from _RepeatedRuns(task, params).steps()


def _by_trips(problem: Problem) -> Problem:
    """With no reload depots unless a route may use them."""
    depots = problem.reload_depots if problem.max_reloads else problem.reload_depots[:0]
    most = problem.max_reloads if len(depots) else 0
    return problem._replace(reload_depots=depots, max_reloads=most)


class _RepeatedRuns:
    """Independent runs of the whole method, each with a pool of its own."""

    def __init__(self, task: Task, params: CrevierParams) -> None:
        self._task, self._params = task, params
        self._problem = _by_trips(problem_of(task.instance))
        self._random = np.random.default_rng(task.seed)
        self._post = PostOptimisation(task, self._problem, params)
        self._has_cover = self._is_best_packed = False
        seconds = params.whole_pool * (task.budget.seconds or 0.0)
        self._whole_pool = params.whole_pool if seconds >= _WHOLE_POOL_SECONDS else 0.0

    def steps(self) -> Iterator[Step]:
        budget = self._task.budget
        for run in count(1):
            if self._is_late():
                yield from self._post.improve(self._post.best, budget.portion(1.0), [sys.maxsize])
            else:
                yield from self._run(run, budget)
            if budget.spent:
                break
        if self._post.best and not self._has_cover:
            yield Step(notice=_NO_COVER)
        elif self._is_best_packed:
            yield Step(notice=_PACKING_WON)

    def _is_late(self, ahead: float = 0.0) -> bool:
        budget = self._task.budget
        return bool(self._post.best) and budget.used + ahead > _LAST_START

    def _run(self, run: int, budget: Budget) -> Iterator[Step]:
        problem, params, coords = self._problem, self._params, self._task.instance.coords
        assert coords is not None
        generation, left = RouteGeneration(problem, coords, params, self._random), 1 - budget.used
        mdvrp = yield from generation.solve_mdvrp(budget.portion(_MDVRP * left))
        packing = packed(problem, mdvrp)
        yield from self._post_optimise(packing, _FIRST_SOLUTION, is_packed=True)
        yield from generation.solve_subproblems(budget.portion(_SUBPROBLEMS * left))
        routes, homes = generation.routes, [rotation.home for rotation in packing]
        labels: dict[str, object] = {"run": run, "cover": 1, "pool": len(routes)}
        if budget.spent or not routes or is_too_large(problem, len(routes), len(mdvrp), homes):
            yield from self._finish(None, packing, labels, cpu_time())
            return
        relaxation = Relaxation(problem, routes, homes)
        covers = yield from self._dive(relaxation, packing, labels)
        if self._whole_pool and not (budget.spent or self._is_late()):
            began, best = cpu_time(), min(filter(None, covers), default=None)
            portion = budget.portion(self._whole_pool)
            found = yield from cover_from_all(problem, routes, homes, portion, best)
            labels |= {"cover": len(covers) + 1, "branched": len(routes)}
            yield from self._finish(found, packing, labels, began)

    def _dive(
        self, relaxation: Relaxation, packing: list[Rotation], labels: dict[str, object]
    ) -> Generator[Step, None, list[Cover | None]]:
        """Covers from a few routes each, one after another while there is time."""
        params, budget, homes = self._params, self._task.budget, [each.home for each in packing]
        share = max(_COVERING, _COVERING_SECONDS / (budget.seconds or math.inf))
        share, covers = min(share, _MOST_COVERING), list[Cover | None]()
        seen: list[list[Rotation] | None] = []
        while len(seen) < params.covers and not budget.spent:
            if self._is_late(self._whole_pool + share if seen and self._whole_pool else 0.0):
                break
            began, most = cpu_time(), params.columns // len(homes)
            likely = relaxation.dive(most, self._random, budget.portion(share))
            found = cover(self._problem, likely, homes, budget.portion(share), params.nodes)
            rotations = found and self._rotations(homes, found.routes)
            if rotations not in seen:
                covers.append(found)
                own = labels | {"cover": len(covers), "branched": len(likely)}
                yield from self._finish(found, packing, own, began)
            elif seen[-1] == rotations:
                break  # The pool has no more to give.
            seen.append(rotations)
        return covers

    def _finish(
        self, found: Cover | None, packing: list[Rotation], labels: dict[str, object], began: float
    ) -> Iterator[Step]:
        """Post-optimise a cover, or else the packing."""
        rotations, cost, before = packing, math.inf, self._post.best
        if found:
            rotations = self._rotations([each.home for each in packing], found.routes)
            cost, self._has_cover = (yield from self._post.offer(rotations)), True
            self._is_best_packed &= self._post.best is before
        yield _phase(labels | {"phase": "set covering"}, cost, began)
        began = cpu_time()
        cost = yield from self._post_optimise(rotations, _POST_OPTIMISATION, not found)
        phase = "post-optimisation" if found else "post-optimisation of greedy packing"
        yield _phase(labels | {"phase": phase}, cost, began)

    def _post_optimise(
        self, rotations: list[Rotation], share: float, is_packed: bool
    ) -> Generator[Step, None, float]:
        before, portion = self._post.best, self._task.budget.portion(share)
        cost = yield from self._post.improve(rotations, portion, self._params.post_iterations)
        if self._post.best is not before:
            self._is_best_packed = is_packed
        return cost

    def _rotations(self, homes: list[int], dealt: list[list[Path]]) -> list[Rotation]:
        trips = [trip for own in dealt for trip in own]
        trips = without_repeats(self._problem, self._post.keys, trips, self._params.neighbours)
        rotations = regrouped(homes, [len(own) for own in dealt], trips)
        return [cheapest_rotation(self._problem, rotation) for rotation in rotations]


def _phase(labels: Mapping[str, object], cost: float, began: float) -> Step:
    known = cost if cost < math.inf else None
    return Step(trials=(Trial("phase", labels, known, cpu_time() - began),))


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
