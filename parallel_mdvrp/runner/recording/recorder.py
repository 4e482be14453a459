"""One instance's clock, its best solution, and the rows that record its attempts."""

import json
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from parallel_mdvrp.algorithms.method import Trial
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.scheduling.jobs import Ending, Shared
from parallel_mdvrp.runner.worker.agent import Improvement, Outcome
from parallel_mdvrp.runner.worker.work import AgentWork
from parallel_mdvrp.store.manifest import InstanceRecord
from parallel_mdvrp.store.writer import RunWriter


@dataclass
class Attempt:
    """One start of an agent, or of recombination."""

    key: dict[str, Any]
    """The columns with which all its rows begin."""
    row: dict[str, Any]
    """The rest of its row in the table of agents, as far as it is known."""
    routes: RoutePool | None = None

    @property
    def agent(self) -> int:
        return self.key["agent"]


@dataclass
class Ledger:
    writer: RunWriter
    record: InstanceRecord
    best: Best
    shared: Shared
    """The anonymous instance and the start."""
    attempts: Counter[int] = field(default_factory=Counter)
    """How often each agent has been started."""
    done: set[int] = field(default_factory=set)
    """The agents that had finished before a resume."""
    clock: Callable[[], float] = time.monotonic
    _zero: float | None = None
    _stored: Any = None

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

    def open(self, agent: int, work: AgentWork, started_s: float) -> Attempt:
        key = {"instance": self.record.name, "agent": agent, "attempt": self.attempts[agent]}
        key |= {"algorithm": work.choice.name, "seed": work.seed}
        self.attempts[agent] += 1
        return Attempt(key, {"params": work.choice.changed, "started_s": started_s})

    def heard(self, attempt: Attempt, message: Any) -> None:
        if isinstance(message, Improvement):
            figures = {"cost": message.cost, "cpu_s": message.cpu_s}
            attempt.row |= figures | {"iterations": message.iteration}
            wall_s = attempt.row["started_s"] + message.wall_s
            when = {"wall_s": wall_s, "iteration": message.iteration}
            self.writer.add("events", [attempt.key | figures | when])
            self.best.offer(message.cost, message.tours)
        elif isinstance(message, Trial):
            trial = vars(message) | {"params": json.dumps(dict(message.params))}
            self.writer.add("trials", [attempt.key | trial])
        elif isinstance(message, Outcome):
            attempt.row["iterations"] = message.iterations
            self.best.missed(message.violations)
        else:
            attempt.routes = message

    def close(self, attempt: Attempt, ending: Ending, node: str | None, ended_s: float) -> None:
        attempt.row |= {name: value for name, value in vars(ending).items() if value is not None}
        self.writer.add("agents", [attempt.key | attempt.row | {"node": node, "ended_s": ended_s}])

    def checkpoint(self) -> None:
        self.record.search_s = self.now()
        if self.best.tours is not self._stored and (solution := self.best.solution()):
            self._stored = self.best.tours
            self.writer.put_solution(solution)
