"""A round under way: which of its tasks wait, and what follows when one ends."""

import math
from collections import Counter, deque
from typing import Any

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.runner.jobs import MAX_LOSSES, Ending
from parallel_mdvrp.runner.scheduling.task_job import EndedTask, TaskJob
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy
from parallel_mdvrp.runner.worker.tasks import RunnerTask

BATCH_S = 1.0
"""Tasks that take no longer together go to a core as one job."""


class OpenRound:
    """Hands out a round's tasks, again if they are lost, and passes their results on."""

    def __init__(self, strategy: Strategy, planned: Round, now: float) -> None:
        self.strategy, self.planned, tasks = strategy, planned, planned.tasks
        self.until = now + (planned.budget.seconds or 0.0) if planned.budget.is_timed else math.inf
        """On the instance's clock."""
        self.waiting = deque(sorted(range(len(tasks)), key=lambda slot: -tasks[slot].cores))
        """The widest first, while the nodes have room for them."""
        self.ended = 0
        """How many of its tasks will not run again."""
        self._results: list[Any] | None = [None] * len(planned.tasks) * planned.in_order
        self._losses = Counter[int]()
        self._suspects: set[int] = set()
        """The slots of jobs that were lost. They run alone, so that the culprit is known."""
        self._took: dict[Algorithm, float] = {}
        """The CPU seconds of the latest task of each kind."""

    def take(self, budget: PlannedBudget, cores: int, within_s: float) -> dict[int, RunnerTask]:
        """The next task, and as many after it as are brief enough, by slot."""
        # Jobs shrink towards the end, so that all cores finish together.
        most, slots = len(self.waiting) // (2 * cores), [self.waiting.popleft()]
        room = min(BATCH_S, within_s) - self._expected_s(slots[0], budget)
        while len(slots) < most and room >= (need := self._expected_s(self.waiting[0], budget)):
            slots.append(self.waiting.popleft())
            room -= need
        return {slot: self.planned.tasks[slot] for slot in slots}

    def job_ended(self, job: TaskJob, ending: Ending) -> None:
        self.waiting.extendleft(reversed(job.queued))
        if ending.status == "lost":
            self._suspects |= {job.slot, *job.queued}
        self.task_ended(job.close(ending))

    def task_ended(self, task: EndedTask) -> None:
        slot, status = task.slot, task.ending.status
        # Under iterations a part of a task must leave no trace, or a resume would differ.
        if task.result is not None and (status == "done" or not self.planned.budget.iterations):
            self._pass_on(slot, task.result)
        self._losses[slot] += status == "lost"
        if status in ("lost", "interrupted") and self._losses[slot] < MAX_LOSSES:
            self.waiting.appendleft(slot)
            return
        self.ended += 1
        if status == "done" and task.ending.cpu_s is not None:
            self._took[self.planned.tasks[slot].algorithm] = task.ending.cpu_s

    def close(self) -> None:
        """Have the strategy merge what has come. What comes later it receives one by one."""
        results, self._results = self._results or [], None
        self.strategy.merge(results)

    def _pass_on(self, slot: int, result: Any) -> None:
        if self._results:
            self._results[slot] = result
        else:
            self.strategy.receive(result)

    def _expected_s(self, slot: int, budget: PlannedBudget) -> float:
        if slot in self._suspects:
            return math.inf
        task = self.planned.tasks[slot]
        return (
            task.cores * budget.seconds
            if budget.seconds
            else self._took.get(task.algorithm, math.inf)
        )
