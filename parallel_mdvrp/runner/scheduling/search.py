"""The search of one instance: which agents wait, which run, and what follows when one ends."""

import math
from abc import ABC, abstractmethod
from collections import Counter, deque
from typing import Any

from parallel_mdvrp.algorithms.portfolio import Choice, Seat
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.recording.recorder import Attempt, Ledger
from parallel_mdvrp.runner.scheduling.jobs import MAX_LOSSES, Ending
from parallel_mdvrp.runner.scheduling.shift import Shift
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.strategies.recombination import EMPTY, Recombination
from parallel_mdvrp.runner.worker.agent import Allowance
from parallel_mdvrp.runner.worker.work import AgentWork, Handover

SHIFT_S = 1.0
"""Agents that take no longer together go to a core at once."""


class Search(ABC):
    def __init__(
        self, config: Config, ledger: Ledger, seats: list[Seat], pool: Recombination | None
    ) -> None:
        self.config, self.ledger, self.seats, self.pool = config, ledger, seats, pool
        self.waiting = deque(agent for agent in range(len(seats)) if agent not in ledger.done)
        self.agents: set[Shift] = set()
        """Those that are on a core."""
        self.pool_tasks: set[Shift] = set()
        self.succeeded = len(seats) - len(self.waiting)
        self.error: str | None = None
        """Of the latest agent to have failed."""
        self._losses = Counter[int]()
        self._suspects: set[int] = set()
        """The agents of shifts that were lost. They run alone, so that the culprit is known."""
        self._took: dict[Choice, float] = {}
        """The CPU seconds of the latest agent of its kind."""
        self._pool_numbers = min([0, *ledger.attempts])
        # Under iterations only the user's start may enter: a resumed run's best is a chance one.
        if pool and not (config.iterations and ledger.attempts):
            pool.absorb_best(ledger.best)

    @property
    def running(self) -> int:
        return len(self.agents) + len(self.pool_tasks)

    @property
    def agents_ended(self) -> int:
        dealt = sum(1 + len(shift.queued) for shift in self.agents)
        return len(self.seats) - len(self.waiting) - dealt

    @abstractmethod
    def width(self) -> int:
        """The most cores that it may still use at once; 0 when it is over."""

    @abstractmethod
    def share_done(self) -> float: ...

    @abstractmethod
    def next_shift(self, cores: int) -> Shift | None:
        """`cores` are this instance's, those at work included."""

    @abstractmethod
    def pool_task_ended(self, task: Shift, ending: Ending) -> None: ...

    def start_agents(self, allowance: Allowance, cores: int, within_s: float = math.inf) -> Shift:
        """The next agent, and as many after it as are brief enough."""
        # Shifts shrink towards the end, so that all cores finish together.
        most, agents = len(self.waiting) // (2 * cores), [self.waiting.popleft()]
        room = min(SHIFT_S, within_s) - self._expected_s(agents[0], allowance)
        while len(agents) < most and room >= (need := self._expected_s(self.waiting[0], allowance)):
            agents.append(self.waiting.popleft())
            room -= need
        shift = Shift(self.ledger, [(agent, self._work(agent, allowance)) for agent in agents])
        self.agents.add(shift)
        return shift

    def start_pool_task(self, work: AgentWork) -> Shift:
        self._pool_numbers -= 1
        self.pool_tasks.add(task := Shift(self.ledger, [(self._pool_numbers, work)]))
        return task

    def heard(self, shift: Shift, message: Any) -> None:
        if isinstance(message, Handover):
            self._agent_ended(shift.hand_over(message), message.ending)
        elif shift in self.agents or shift in self.pool_tasks:
            self.ledger.heard(shift.attempt, message)

    def ended(self, shift: Shift, ending: Ending) -> None:
        if shift in self.pool_tasks:
            self.pool_tasks.remove(shift)
            shift.close(ending)
            self.pool_task_ended(shift, ending)
        elif shift in self.agents:
            self.agents.remove(shift)
            self.waiting.extendleft(reversed(shift.queued))
            if ending.status == "lost":
                self._suspects |= {shift.attempt.agent, *shift.queued}
            self._agent_ended(shift.close(ending), ending)

    def checkpoint(self) -> None:
        self.ledger.checkpoint()
        if self.pool and not self.ledger.record.finished:
            # To repeat exactly after a resume, every agent stored as done must be in the pool.
            self.pool.save(urgent=bool(self.config.iterations) or not self.running)

    def _work(self, agent: int, allowance: Allowance) -> AgentWork:
        choice, share = self.seats[agent]
        pool = (EMPTY, self.pool.routes_per_agent) if self.pool else (None, 0)
        return AgentWork(choice, seed_of(self.config.seed, agent), allowance, share, *pool)

    def _expected_s(self, agent: int, allowance: Allowance) -> float:
        if agent in self._suspects:
            return math.inf
        return allowance.seconds or self._took.get(self.seats[agent][0], math.inf)

    def _agent_ended(self, attempt: Attempt, ending: Ending) -> None:
        if self.pool and (ending.status == "done" or not self.config.iterations):
            self.pool.absorb(attempt.routes)
        self._losses[attempt.agent] += ending.status == "lost"
        if ending.status == "done":
            self.succeeded += 1
            self._took[self.seats[attempt.agent][0]] = attempt.row["cpu_s"]
        elif ending.status in ("lost", "interrupted") and self._losses[attempt.agent] < MAX_LOSSES:
            self.waiting.appendleft(attempt.agent)
        if ending.error:
            self.error = ending.error
