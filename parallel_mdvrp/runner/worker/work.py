"""Agents as a job: what is sent to the worker, and what they do there."""

import pickle
import time
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.portfolio import Choice
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.scheduling.jobs import Ending
from parallel_mdvrp.runner.worker.agent import Allowance, Message, search

ROUTES_PER_SOLUTION = 100
"""An agent that may send few routes sends few whole solutions too."""


@dataclass(frozen=True)
class AgentWork:
    choice: Choice
    seed: int
    allowance: Allowance
    share: tuple[int, int] = (0, 1)
    pool: bytes | None = None
    """The pickled pool to begin with, if routes are kept."""
    routes_wanted: int = 0
    """How many of the routes that it adds to the pool are sent back, as its last message."""

    def __call__(
        self, shared: tuple[Instance, Tours | None], stop: Event
    ) -> Iterator[Message | RoutePool]:
        (instance, start), budget = shared, self.allowance.begin()
        pool: RoutePool | None = None if self.pool is None else pickle.loads(self.pool)
        known = dict(pool.routes) if pool else {}
        task = Task(instance, self.seed, budget, self.share, start, pool)
        yield from search(self.choice, task, stop)
        if pool and self.routes_wanted:
            added = {tour: merit for tour, merit in pool.routes.items() if known.get(tour) != merit}
            best = pool.elite()[: max(1, self.routes_wanted // ROUTES_PER_SOLUTION)]
            news = RoutePool(added, dict(best))
            news.trim(self.routes_wanted)
            yield news


class Handover(NamedTuple):
    """One agent of a shift is done and the next begins. Times count from the shift's start."""

    wall_s: float
    ending: Ending


@dataclass(frozen=True)
class ShiftWork:
    works: tuple[AgentWork, ...]

    def __call__(
        self, shared: tuple[Instance, Tours | None], stop: Event
    ) -> Iterator[Message | RoutePool | Handover]:
        began, (first, *others) = time.perf_counter(), self.works
        yield from first(shared, stop)
        for work in others:
            if stop.is_set():
                return
            yield Handover(time.perf_counter() - began, Ending.measured("done"))
            yield from work(shared, stop)
