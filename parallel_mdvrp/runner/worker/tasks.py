"""Tasks as they are sent to a core, and what they do there."""

import math
import pickle
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Event
from typing import Any, NamedTuple, Self

from parallel_mdvrp.algorithms.budget import Budget, PlannedBudget
from parallel_mdvrp.algorithms.method import ALONE, Share, Task
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.jobs import Ending
from parallel_mdvrp.runner.worker.agent import Improvement, Message, search
from parallel_mdvrp.store.schema import Role

ROUTES_PER_SOLUTION = 100
"""An agent that may send few routes sends few whole solutions too."""


class SearchInput(NamedTuple):
    """What all the tasks of an instance read. It reaches each worker once."""

    instance: Instance
    """Anonymous."""
    start: Tours | None


class Result(NamedTuple):
    """A task's last message, which is for the strategy that planned it."""

    value: Any


@dataclass(frozen=True)
class RunnerTask(ABC):
    """A piece of search. It holds all that it needs, so it can be lost and run again."""

    role: Role
    number: int | None
    """Of the searcher whose rows record it. With None, each start has a new number."""
    algorithm: Algorithm
    seed: int

    @property
    def cores(self) -> int:
        """Of one node: the most that it has a use for."""
        return 1

    def on(self, cores: int, is_timed: bool) -> Self:
        """The task as it runs on so many."""
        return self

    @abstractmethod
    def run(self, given: SearchInput, budget: Budget, stop: Event) -> Iterator[Message | Result]:
        """Yields every few tens of milliseconds, and ends soon after `stop` is set."""


@dataclass(frozen=True)
class SearchTask(RunnerTask):
    """Runs a method. Its result is a `RoutePool` of what it has added to its pool."""

    share: Share = ALONE
    pool: bytes | None = None
    """The pickled pool to begin with, if routes are kept."""
    routes_wanted: int = 0
    """The most routes that it sends back."""

    def run(self, given: SearchInput, budget: Budget, stop: Event) -> Iterator[Message | Result]:
        pool: RoutePool | None = None if self.pool is None else pickle.loads(self.pool)
        known = dict(pool.routes) if pool else {}
        task = Task(given.instance, self.seed, budget, self.share, given.start, pool)
        yield from search(self.algorithm, task, stop)
        if pool and self.routes_wanted:
            added = {tour: merit for tour, merit in pool.routes.items() if known.get(tour) != merit}
            best = pool.elite()[: max(1, self.routes_wanted // ROUTES_PER_SOLUTION)]
            news = RoutePool(added, dict(best))
            news.trim(self.routes_wanted)
            yield Result(news)


@dataclass(frozen=True, kw_only=True)
class TrialTask(SearchTask):
    """Runs a method on one of a run's instances. Its result is the least checked cost."""

    instance: int

    def run(self, given: SearchInput, budget: Budget, stop: Event) -> Iterator[Message | Result]:
        cost = math.inf
        for message in super().run(given, budget, stop):
            cost = message.cost if isinstance(message, Improvement) else cost
            yield message
        yield Result(cost)


class Handover(NamedTuple):
    """One task of a job is done and the next begins. Times count from the job's start."""

    wall_s: float
    ending: Ending


@dataclass(frozen=True)
class TaskSeries:
    """The work of a job: tasks that run one after another, each with the same budget."""

    tasks: tuple[RunnerTask, ...]
    budget: PlannedBudget

    def __call__(self, given: SearchInput, stop: Event) -> Iterator[Message | Result | Handover]:
        began, (first, *others) = time.perf_counter(), self.tasks
        yield from first.run(given, self.budget.begin(), stop)
        for task in others:
            if stop.is_set():
                return
            yield Handover(time.perf_counter() - began, Ending.measured("done"))
            yield from task.run(given, self.budget.begin(), stop)
