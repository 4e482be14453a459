"""Searches in this process, with no Ray: one agent, or a team on threads."""

import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from queue import SimpleQueue
from threading import Event
from typing import Any

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy, Timing
from parallel_mdvrp.runner.strategies.team.phase import TeamSetup
from parallel_mdvrp.runner.strategies.team.team import Team
from parallel_mdvrp.runner.worker.agent import (
    Improvement,
    MergeJudge,
    Message,
    Outcome,
    search,
)
from parallel_mdvrp.runner.worker.tasks import Result, RunnerTask, SearchInput

_LEAST_S = 0.005
"""No timed round but the first is begun for less."""
_WATCH_S = 0.1

_Work = Generator[Message, None, list[Any]]
"""Runs a round, and returns the results by slot."""


class LocalSearch(ABC):
    """Its budget begins when it is made, in the thread that is to ask for its messages."""

    @property
    @abstractmethod
    def share_done(self) -> float: ...

    @abstractmethod
    def messages(self, stop: Event) -> Iterator[Message]:
        """As from one agent: checked improvements, None in between, and last an outcome."""


class LocalAgent(LocalSearch):
    """Searches as the agent with this `number` does in a run with this seed."""

    def __init__(
        self,
        given: SearchInput,
        algorithm: Algorithm,
        seed: int,
        budget: PlannedBudget,
        pooled: bool,
        number: int = 0,
        closing: float = 0.0,
    ) -> None:
        self._closing = closing
        self._algorithm, pool = algorithm, RoutePool() if pooled else None
        self._task = Task(
            given.instance, seed_of(seed, number), budget.begin(), start=given.start, pool=pool
        )

    @property
    def share_done(self) -> float:
        return self._task.budget.used

    def messages(self, stop: Event) -> Iterator[Message]:
        return search(self._algorithm, self._task, stop, self._closing)


class LocalTask(LocalSearch):
    """Carries out a strategy's one round of one task."""

    def __init__(self, given: SearchInput, strategy: Strategy, timing: Timing | None) -> None:
        planned, self._given, self._strategy = strategy.plan(timing), given, strategy
        [self._task], self._budget = planned.tasks, planned.budget.begin()

    @property
    def share_done(self) -> float:
        return self._budget.used

    def messages(self, stop: Event) -> Iterator[Message]:
        for message in self._task.run(self._given, self._budget, stop):
            if isinstance(message, Result):
                self._strategy.merge([message.value])
            else:
                yield message


class LocalTeam(LocalSearch):
    """Carries out a team's rounds on `threads`. With 1, its tasks run in the caller's thread."""

    def __init__(
        self, setup: TeamSetup, start: Tours | None, threads: int, closing: float = 0.0
    ) -> None:
        self._team, self._given = Team(setup), SearchInput(setup.instance, start)
        self._threads, self._is_timed = threads, setup.budget.is_timed
        self._budget = setup.budget.begin()
        """It is the clock of a timed team, and counts the iterations of all agents."""
        self._judge = MergeJudge(setup.instance, self._budget, time.perf_counter, closing)
        self._found: SimpleQueue[Message] = SimpleQueue()

    @property
    def share_done(self) -> float:
        return self._budget.used if self._is_timed else self._team.state.progress

    def messages(self, stop: Event) -> Iterator[Message]:
        """Agents find things at the same time, so an improvement may be worse than the last."""
        team, judge = self._team, self._judge
        with ThreadPoolExecutor(self._threads, "pmdvrp") as executor:
            while not stop.is_set() and (planned := self._next_round()):
                if self._threads > 1:
                    team.merge((yield from self._at_once(planned, executor, stop)))
                else:
                    team.merge((yield from self._in_turn(planned, stop)))
                if (best := team.found.best) is not None:
                    judge.note(best)
        yield judge.verdict()
        closest = team.found.closest
        violations = check_tours(self._given.instance, closest).violations if closest else ()
        yield Outcome(self._budget.done, violations)

    def _next_round(self) -> Round | None:
        team, left = self._team, self._budget.seconds_left or 0.0
        if team.is_over or (self._is_timed and left < _LEAST_S and team.state.rounds):
            return None
        return team.plan(Timing(left, [self._threads]) if self._is_timed else None)

    def _at_once(self, planned: Round, executor: Executor, stop: Event) -> _Work:
        def result_of(task: RunnerTask) -> Any:
            share = self._threads if self._is_timed else max(1, self._threads // len(planned.tasks))
            return [None, *self._run(task.on(share, self._is_timed), planned.budget, stop)][-1]

        running = [executor.submit(result_of, task) for task in planned.tasks]
        try:
            is_running = True
            while is_running:
                is_running = bool(wait(running, _WATCH_S).not_done)
                yield from self._news()
        except BaseException:
            stop.set()  # Or leaving the executor would wait for the whole round.
            raise
        return [future.result() for future in running]

    def _in_turn(self, planned: Round, stop: Event) -> _Work:
        results: list[Any] = [None] * len(planned.tasks)
        for slot, task in enumerate(planned.tasks):
            for result in self._run(task, planned.budget, stop):
                results[slot] = result
                yield from self._news()
        return results

    def _run(self, task: Any, budget: PlannedBudget, stop: Event) -> Iterator[Any]:
        """Yields None until the task has its result."""
        for message in () if stop.is_set() else task.run(self._given, budget.begin(), stop):
            if isinstance(message, Improvement):
                self._found.put(message)
            elif isinstance(message, Outcome):
                self._found.put(message._replace(iterations=message.iterations * len(task.agents)))
            yield message.value if isinstance(message, Result) else None

    def _news(self) -> Iterator[Improvement | None]:
        """What agents have found in the middle of a round, and what the last round has merged."""
        while not self._found.empty():
            if isinstance(message := self._found.get(), Outcome):
                self._budget.count(message.iterations)
            elif isinstance(message, Improvement):
                yield message
        yield self._judge.verdict() if self._judge.due() else None
