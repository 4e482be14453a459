"""One agent at work: its search, with the plain checker between it and the world."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from threading import Event
from typing import NamedTuple

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.clock import cpu_time
from parallel_mdvrp.algorithms.method import Step, Task, Trial
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours, canonical

CHECKING_SHARE = 0.03
"""Of an agent's CPU time. Improvements that come faster wait, and only the latest is checked."""
MERGE_CHECKING_SHARES, MERGE_WAIT_S = (0.01, 0.1), 1.0
"""Of a team's wall time. It is the first, as storing a solution costs more than checking it,
unless an improvement would then wait for longer than these seconds."""
RESOLUTION, MAX_WAIT_S = 0.02, 0.5
"""Improvements are also thinned to one in this share of the time so far, or in these seconds."""
OVERRUN_S = 1.0
"""A search that goes on for this long past its time is cut off."""
_NOTICEABLE, _MOST_KEPT_BACK = 0.01, 0.2
"""Shares of a budget."""


class Improvement(NamedTuple):
    """It has passed the checker. Times count from the agent's start to when it was found."""

    tours: Tours
    cost: float
    """The checker's `objective`."""
    wall_s: float
    cpu_s: float
    iteration: int


class Outcome(NamedTuple):
    """An agent's last message."""

    iterations: int
    violations: tuple[str, ...]
    """If it found nothing feasible: what its nearest solution breaks."""


class Notice(NamedTuple):
    """What a search has to tell the user."""

    text: str


Message = Improvement | Trial | Notice | Outcome | None


def search(
    algorithm: Algorithm, task: Task, stop: Event, closing: float = 0.0
) -> Iterator[Message]:
    """Run a method until it ends or is asked to stop. Its last best is always passed on."""
    return judged(_steps(algorithm, task), task, stop, closing)


def judged(
    steps: Iterable[Step], task: Task, stop: Event, closing: float = 0.0
) -> Iterator[Message]:
    """Pass on what the steps bring once the checker has passed it."""
    budget, closest = task.budget, None
    judge = Judge(task.instance, budget, cpu_time, closing)
    try:
        for step in steps:
            closest = step.closest or closest
            if step.best is not None:
                judge.note(step.best)
            yield judge.verdict() if judge.due() else None
            yield from step.trials
            if step.notice:
                yield Notice(str(step.notice))
            if stop.is_set():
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
        yield Step(best=())
        return
    budget = task.budget
    for step in algorithm.method.search(task, algorithm.params):
        yield step
        if budget.seconds and budget.elapsed > budget.seconds + OVERRUN_S:
            return


class Judge:
    """Checks an agent's improvements, as often as that is cheap."""

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        clock: Callable[[], float],
        closing: float = 0.0,
    ) -> None:
        """Checking takes a share of the time on `clock`, which also gives `cpu_s`.

        What follows the search takes as long as `closing` checks, and comes out of the budget.
        """
        self._closing = closing
        self.cost = math.inf
        self._instance, self._budget, self._clock, self._best = instance, budget, clock, Tours()
        self._began, self._cpu_began = time.perf_counter(), clock()
        self._next_check = 0.0
        self._noted: Tours | None = None
        self._waiting: Improvement | None = None

    def note(self, tours: Tours) -> bool:
        """Tells whether they are new."""
        if tours is self._noted:
            return False
        self._noted = tours
        wall_s = time.perf_counter() - self._began
        self._waiting = Improvement(tours, math.nan, wall_s, self._cpu_s(), self._budget.done)
        return True

    def due(self) -> bool:
        return self._waiting is not None and self._cpu_s() >= self._next_check

    def verdict(self) -> Improvement | None:
        found, self._waiting = self._waiting, None
        if found is None:
            return None
        before = self._cpu_s()
        verdict = check_tours(self._instance, found.tours)
        if verdict.violations:
            raise RunError(f"the search gave an invalid solution: {verdict.violations[0]}")
        now = self._cpu_s()
        self._keep_back(now - before)
        wait = max(self._pause_after(now - before), min(RESOLUTION * now, MAX_WAIT_S))
        self._next_check = now + wait
        if verdict.objective >= self.cost:
            return None
        self.cost, self._best = verdict.objective, canonical(found.tours)
        return found._replace(tours=self._best, cost=self.cost)

    def _pause_after(self, check_s: float) -> float:
        return check_s / CHECKING_SHARE

    def _keep_back(self, check_s: float) -> None:
        """Once, and only on instances so large that it matters."""
        needed, self._closing, seconds = self._closing * check_s, 0.0, self._budget.seconds
        if seconds and needed > _NOTICEABLE * seconds:
            self._budget.seconds = seconds - min(needed, _MOST_KEPT_BACK * seconds)

    def leave_best(self, pool: RoutePool | None) -> None:
        if pool is not None and self._best:
            pool.add_solution(self._best, self.cost)

    def _cpu_s(self) -> float:
        return self._clock() - self._cpu_began


class MergeJudge(Judge):
    """Checks what a team's rounds have merged."""

    def _pause_after(self, check_s: float) -> float:
        least, most = MERGE_CHECKING_SHARES
        return max(check_s / most, min(check_s / least, MERGE_WAIT_S))
