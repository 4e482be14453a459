"""One agent at work: its search, with the plain checker between it and the world."""

import math
import time
from collections.abc import Iterator
from threading import Event
from typing import NamedTuple

from parallel_mdvrp.algorithms.method import Step, Task, Trial
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.model.tours import Tours, canonical

CHECKING_SHARE = 0.03
"""Of an agent's CPU time. Improvements that come faster wait, and only the latest is checked."""
RESOLUTION, MAX_WAIT_S = 0.02, 0.5
"""Improvements are also thinned to one in this share of the time so far, or in these seconds."""
OVERRUN_S = 1.0
"""A search that goes on for this long past its time is cut off."""


class Improvement(NamedTuple):
    """It has passed the checker. Times count from the agent's start to when it was found."""

    tours: Tours
    cost: float
    wall_s: float
    cpu_s: float
    iteration: int


class Outcome(NamedTuple):
    """An agent's last message."""

    iterations: int
    violations: tuple[str, ...]
    """If it found nothing feasible: what its nearest solution breaks."""


Message = Improvement | Trial | Outcome | None


def search(algorithm: Algorithm, task: Task, stop: Event) -> Iterator[Message]:
    """Run a method until it ends or is asked to stop. Its last best is always passed on."""
    judge, budget, closest = _Judge(task), task.budget, None
    try:
        for step in _steps(algorithm, task):
            closest = step.closest or closest
            if step.best is not None:
                judge.note(step.best)
            yield judge.verdict() if judge.due() else None
            yield from step.trials
            if stop.is_set() or (budget.seconds and budget.elapsed > budget.seconds + OVERRUN_S):
                break
    except Exception:
        yield judge.verdict()
        raise
    yield judge.verdict()
    failed = judge.cost == math.inf
    violations = check_tours(task.instance, closest).violations if closest and failed else ()
    judge.leave_best(task.pool)
    yield Outcome(budget.done, violations)


def _steps(algorithm: Algorithm, task: Task) -> Iterator[Step]:
    if not task.instance.num_customers:
        return iter([Step(best=())])
    return algorithm.method.search(task, algorithm.params)


class _Judge:
    """Checks an agent's improvements, as often as that is cheap."""

    def __init__(self, task: Task) -> None:
        self.cost = math.inf
        self._task, self._best = task, Tours()
        self._began, self._cpu_began = time.perf_counter(), time.thread_time()
        self._next_check = 0.0
        self._waiting: Improvement | None = None

    def note(self, tours: Tours) -> None:
        wall_s = time.perf_counter() - self._began
        self._waiting = Improvement(tours, math.nan, wall_s, self._cpu_s(), self._task.budget.done)

    def due(self) -> bool:
        return self._waiting is not None and self._cpu_s() >= self._next_check

    def verdict(self) -> Improvement | None:
        found, self._waiting = self._waiting, None
        if found is None:
            return None
        before = self._cpu_s()
        verdict = check_tours(self._task.instance, found.tours)
        if verdict.violations:
            raise RunError(f"the search gave an invalid solution: {verdict.violations[0]}")
        now = self._cpu_s()
        wait = max((now - before) / CHECKING_SHARE, min(RESOLUTION * now, MAX_WAIT_S))
        self._next_check = now + wait
        if verdict.cost >= self.cost:
            return None
        self.cost, self._best = verdict.cost, canonical(found.tours)
        return found._replace(tours=self._best, cost=self.cost)

    def leave_best(self, pool: RoutePool | None) -> None:
        if pool is not None and self._best:
            pool.add_solution(self._best, self.cost)

    def _cpu_s(self) -> float:
        return time.thread_time() - self._cpu_began
