"""A few closing rounds that build better solutions from the routes of all agents."""

from collections.abc import Sequence
from itertools import count

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.core.recombination.pool import MAX_ROUTES, RoutePool
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.strategies.shared_pool import SharedPool
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy, Timing
from parallel_mdvrp.runner.worker.tasks import SearchTask
from parallel_mdvrp.store.schema import POOL, Role

POOL_SHARE = 0.2
"""Of a timed budget, or of the counted budgets of up to `_PAID_FOR` agents."""
_PAID_FOR = 32
_TIMED_TASKS, _COUNTED_TASKS = 8, 4
"""The most in one round."""


def recombiner() -> Algorithm:
    from parallel_mdvrp.algorithms.sisr.recombine import METHOD

    return Algorithm(POOL, METHOD.params(), METHOD)


def rounds_in(budget: PlannedBudget) -> int:
    """`budget` is the run's."""
    if not budget.is_timed:
        return 2
    seconds = POOL_SHARE * (budget.seconds or 0.0)
    return 3 if seconds >= 6 else 2 if seconds >= 2 else 1


class Recombination(Strategy):
    """All the tasks of a round read the same pool, and add to it what they find."""

    def __init__(
        self, pool: SharedPool, agents: int, seed: int, budget: PlannedBudget, earlier: int
    ) -> None:
        """`earlier` tasks have run before a resume; under a clock their seeds are not reused."""
        self._pool, self._agents, self._seed, self._budget = pool, agents, seed, budget
        self._algorithm, self._rounds = recombiner(), rounds_in(budget)
        self._numbers = count(earlier)

    @property
    def width(self) -> int:
        return min(self._agents, _TIMED_TASKS if self._budget.is_timed else _COUNTED_TASKS)

    @property
    def is_over(self) -> bool:
        return self._pool.rounds_done >= self._rounds or not self._pool.routes.solutions

    @property
    def size(self) -> float:
        return POOL_SHARE * min(self._agents, _PAID_FOR)

    @property
    def planned_so_far(self) -> float:
        return self.size * self._pool.rounds_done / self._rounds

    def plan(self, timing: Timing | None) -> Round:
        rounds_left = self._rounds - self._pool.rounds_done
        # What the last round adds to the pool would never be read.
        routes = MAX_ROUTES if rounds_left > 1 else 0
        if timing is None:
            first = self._pool.rounds_done * _COUNTED_TASKS
            tasks = [self._task(first + slot, routes) for slot in range(self.width)]
            return Round(tasks, self._budget.times(self.size / (self._rounds * self.width)))
        tasks = [self._task(next(self._numbers), routes) for _ in range(self.width)[: timing.cores]]
        longest = 1.1 * POOL_SHARE * (self._budget.seconds or 0.0) / self._rounds
        return Round(tasks, PlannedBudget(min(timing.seconds_left / rounds_left, longest)))

    def merge(self, results: Sequence[RoutePool | None]) -> None:
        for routes in filter(None, results):
            self._pool.absorb(routes)
        self._pool.end_round()

    def receive(self, result: RoutePool) -> None:
        self._pool.absorb(result)

    def offer(self, tours: Tours, cost: float) -> None:
        self._pool.absorb_solution(tours, cost)

    def side_task(self) -> SearchTask | None:
        return None if self.is_over else self._task(next(self._numbers), MAX_ROUTES)

    def _task(self, number: int, routes: int) -> SearchTask:
        seed, pool = seed_of(self._seed, number, 0), self._pool.packed()
        return SearchTask(Role.POOL, None, self._algorithm, seed, pool=pool, routes_wanted=routes)
