"""Agents that never see each other's solutions."""

from collections.abc import Container, Sequence
from typing import Any

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.portfolio import Agent
from parallel_mdvrp.core.recombination.pool import MAX_ROUTES, RoutePool
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.strategies.shared_pool import EMPTY, SharedPool
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy, Timing
from parallel_mdvrp.runner.worker.tasks import SearchTask
from parallel_mdvrp.store.schema import Role


class IndependentAgents(Strategy):
    """One round with a task per agent. They leave routes in the pool, and never read it."""

    def __init__(
        self,
        agents: Sequence[Agent],
        done: Container[int],
        seed: int,
        budget: PlannedBudget,
        pool: SharedPool | None,
    ) -> None:
        self._agents, self._seed, self._budget, self._pool = agents, seed, budget, pool
        self._left = [number for number in range(len(agents)) if number not in done]

    @property
    def width(self) -> int:
        return len(self._agents)

    @property
    def is_over(self) -> bool:
        return not self._left

    @property
    def size(self) -> float:
        return len(self._agents)

    @property
    def planned_so_far(self) -> float:
        return len(self._agents) - len(self._left)

    def plan(self, timing: Timing | None) -> Round:
        budget = PlannedBudget(timing.seconds_left) if timing else self._budget
        return Round([self._task(number) for number in self._left], budget, in_order=False)

    def merge(self, results: Sequence[Any]) -> None:
        self._left = []

    def receive(self, result: RoutePool) -> None:
        if self._pool:
            self._pool.absorb(result)

    def _task(self, number: int) -> SearchTask:
        algorithm, share, like = self._agents[number]
        seed = seed_of(self._seed, like)
        if not self._pool:
            return SearchTask(Role.AGENT, number, algorithm, seed, share)
        # The more agents, the fewer routes each sends: that bounds the driver's work.
        routes = min(MAX_ROUTES, max(250, 10 * MAX_ROUTES // len(self._agents)))
        return SearchTask(Role.AGENT, number, algorithm, seed, share, EMPTY, routes)
