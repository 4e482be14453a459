"""The tasks that one worker does in a row. They are one job, so brief ones share Ray's calls."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.runner.jobs import Broadcast, Ending, Job
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.runner.worker.tasks import Handover, Result, RunnerTask, TaskSeries

PATIENCE_S = 5.0
"""Of silence past a deadline, and a second more for every thousand customers."""


class EndedTask(NamedTuple):
    """What has come of one task."""

    slot: int
    ending: Ending
    result: Any
    """None if it sent none."""


class Rows(Protocol):
    """Records tasks. What `open` gives is handed back with all that follows for that task."""

    def open(self, task: Any, started_s: float, /) -> Any: ...

    def heard(self, attempt: Any, message: Any, /) -> None: ...

    def close(self, attempt: Any, ending: Ending, node: str | None, ended_s: float, /) -> None: ...


class TaskJob(Job):
    """A job of tasks with equal budgets, which records an attempt for each of them."""

    def __init__(
        self,
        recorder: Recorder,
        rows: Rows,
        broadcast: Broadcast,
        tasks: Mapping[int, RunnerTask],
        budget: PlannedBudget,
        cores: int,
    ) -> None:
        """`tasks` are by slot, in the order in which they run."""
        super().__init__(TaskSeries(tuple(tasks.values()), budget), broadcast, cores=cores)
        self._recorder, self._tasks, self._cpu_before = recorder, tasks, 0.0
        self._rows = rows
        self.queued = deque(tasks)
        """The slots whose turn has not come."""
        self._started_s = recorder.start_clock()
        self._begin_next(self._started_s)
        self.due_s = math.inf
        """On the instance's clock; infinite unless the budget is timed."""
        if budget.seconds is not None:
            self.seconds = budget.seconds * len(tasks)
            self.patience = PATIENCE_S + recorder.record.customers / 1000
            if budget.of_cpu:
                self.patience *= 4  # On a crowded machine, CPU seconds are long.
            else:
                self.due_s = self._started_s + self.seconds

    @property
    def task(self) -> RunnerTask:
        """The one that is under way, as far as the driver has heard."""
        return self._tasks[self.slot]

    def heard(self, message: Any) -> EndedTask | None:
        """Gives a task if the message says that it has ended and the next has begun."""
        if isinstance(message, Handover):
            moment = self._started_s + message.wall_s
            ended = self._record(message.ending, moment)
            self._begin_next(moment)
            return ended
        if isinstance(message, Result):
            self._result = message.value
        else:
            self._rows.heard(self._attempt, message)
        return None

    def close(self, ending: Ending) -> EndedTask:
        return self._record(ending, self._recorder.now())

    def _begin_next(self, moment: float) -> None:
        self.slot, self._result = self.queued.popleft(), None
        self._attempt = self._rows.open(self.task, moment)

    def _record(self, ending: Ending, moment: float) -> EndedTask:
        if (cpu_s := ending.cpu_s) is not None:
            ending, self._cpu_before = replace(ending, cpu_s=cpu_s - self._cpu_before), cpu_s
        self._rows.close(self._attempt, ending, self.node, moment)
        return EndedTask(self.slot, ending, self._result)
