"""One instance's clock, its best solution, and the rows that record its attempts."""

import json
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from parallel_mdvrp.algorithms.method import Trial
from parallel_mdvrp.model.bounds import Bound
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.jobs import Ending
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.worker.agent import Improvement, Outcome
from parallel_mdvrp.runner.worker.tasks import RunnerTask
from parallel_mdvrp.store.manifest import InstanceRecord
from parallel_mdvrp.store.schema import Role, Searcher
from parallel_mdvrp.store.writer import RunWriter


@dataclass
class Attempt:
    """One start of a searcher, which becomes one row of the table of agents."""

    key: dict[str, Any]
    """The columns with which all its rows begin."""
    row: dict[str, Any]
    """The rest of its row, as far as it is known."""


@dataclass
class Recorder:
    """Turns what the driver hears of one instance into rows and a best solution."""

    writer: RunWriter
    record: InstanceRecord
    best: Best
    clock: Callable[[], float] = time.monotonic
    attempts: Counter[Searcher] = field(default_factory=Counter)
    """How often each searcher has been started."""
    agents_done: set[int] = field(default_factory=set)
    """The independent agents that have finished."""
    _searchers: Counter[Role] = field(default_factory=Counter)
    _zero: float | None = None
    _stored: tuple[Tours | None, int] | None = None

    def now(self) -> float:
        """The instance's clock. It runs from the first attempt until the instance is finished."""
        if self._zero is None or self.record.finished:
            return self.record.search_s
        return self.clock() - self._zero

    def start_clock(self) -> float:
        """Set it going, unless it is, and read it."""
        if self._zero is None:
            self._zero = self.clock() - self.record.search_s
        return self.now()

    def recall(self, searcher: Searcher, attempt: int, status: str | None) -> None:
        """Count an attempt, such as one from before a resume."""
        self.attempts[searcher] = max(self.attempts[searcher], attempt + 1)
        self._searchers[searcher.role] = max(self._searchers[searcher.role], searcher.number + 1)
        if status == "done" and searcher.role is Role.AGENT:
            self.agents_done.add(searcher.number)

    def open(self, task: RunnerTask, started_s: float) -> Attempt:
        number = self._searchers[task.role] if task.number is None else task.number
        searcher = Searcher(task.role, number)
        key = {"instance": self.record.name, "attempt": self.attempts[searcher]}
        key |= searcher.columns() | {"algorithm": task.algorithm.name, "seed": task.seed}
        self.recall(searcher, self.attempts[searcher], None)
        return Attempt(key, {"params": task.algorithm.changed, "started_s": started_s})

    def heard(self, attempt: Attempt, message: Improvement | Trial | Outcome) -> None:
        match message:
            case Improvement():
                figures = {"cost": message.cost, "cpu_s": message.cpu_s}
                attempt.row |= figures | {"iterations": message.iteration}
                wall_s = attempt.row["started_s"] + message.wall_s
                when = {"wall_s": wall_s, "iteration": message.iteration}
                self.writer.add("events", [attempt.key | figures | when])
                self.best.offer(message.cost, message.tours)
            case Trial():
                trial = vars(message) | {"params": json.dumps(dict(message.params))}
                self.writer.add("trials", [attempt.key | trial])
            case Outcome():
                attempt.row["iterations"] = message.iterations
                self.best.missed(message.violations)
            case _:
                raise TypeError(f"a task sent {message!r}")

    def close(self, attempt: Attempt, ending: Ending, node: str | None, ended_s: float) -> None:
        attempt.row |= {name: value for name, value in vars(ending).items() if value is not None}
        self.writer.add("agents", [attempt.key | attempt.row | {"node": node, "ended_s": ended_s}])
        self.recall(Searcher.of_row(attempt.key), attempt.key["attempt"], ending.status)

    def note_bound(self, bound: Bound) -> None:
        self.best.bound = replace(bound, instance=self.record.name)
        self.record.bound, self._stored = self.best.bound.to_dict(), None

    def checkpoint(self) -> None:
        self.record.search_s = self.now()
        known = self.best.tours, len(self.best.evened)
        if known != self._stored and (solution := self.best.solution()):
            self._stored = known
            self.writer.put_solution(solution)
