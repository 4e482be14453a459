"""The last stage under `--balance`: one round that evens out the cheapest plan."""

import pickle
from collections.abc import Callable, Sequence
from typing import NamedTuple

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.core.recombination.pool import MAX_ROUTES, RoutePool
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy, Timing
from parallel_mdvrp.runner.worker.tasks import SearchTask
from parallel_mdvrp.store.schema import BALANCE, Role

BALANCE_SHARE = 0.4
"""Of a timed budget. Under a counted one, each task gets this share of an agent's on top."""
_TIMED_TASKS, _COUNTED_TASKS = 32, 4
_IN_TIME = 0.95
"""A task's plans come at its end, so the run must wait if it is late."""


def balancer(percent: float) -> Algorithm:
    from parallel_mdvrp.algorithms.sisr.balancing import METHOD

    return Algorithm(BALANCE, METHOD.params(percent=percent), METHOD)


class Plans(NamedTuple):
    """How it reaches the run's best. All earlier stages are over, so that is no chance one."""

    cheapest: Callable[[], Tours | None]
    consider: Callable[[Tours], None]


class Balancing(Strategy):
    """Its tasks differ only in their seeds."""

    def __init__(
        self, percent: float, plans: Plans, agents: int, seed: int, budget: PlannedBudget
    ) -> None:
        self._algorithm, self._plans, self._agents = balancer(percent), plans, agents
        self._seed, self._budget, self._is_merged = seed, budget, False

    @property
    def width(self) -> int:
        return min(self._agents, _TIMED_TASKS if self._budget.is_timed else _COUNTED_TASKS)

    @property
    def is_over(self) -> bool:
        return self._is_merged or not self._plans.cheapest()

    @property
    def size(self) -> float:
        return BALANCE_SHARE * self.width

    @property
    def planned_so_far(self) -> float:
        return self.size * self._is_merged

    def plan(self, timing: Timing | None) -> Round:
        pool = pickle.dumps(RoutePool(solutions={self._plans.cheapest() or (): 0.0}))
        seeds = [seed_of(self._seed, slot, 0, 0, 0) for slot in range(self.width)]
        tasks = [
            SearchTask(Role.POOL, None, self._algorithm, seed, pool=pool, routes_wanted=MAX_ROUTES)
            for seed in seeds
        ]
        if timing is None:
            return Round(tasks, self._budget.times(BALANCE_SHARE))
        budget = PlannedBudget(_IN_TIME * timing.seconds_left)
        return Round(tasks[: timing.cores], budget, quorum=1, is_vital=True)

    def merge(self, results: Sequence[RoutePool | None]) -> None:
        self._is_merged = True
        for result in filter(None, results):
            self.receive(result)

    def receive(self, result: RoutePool) -> None:
        for tours in result.solutions:
            self._plans.consider(tours)
