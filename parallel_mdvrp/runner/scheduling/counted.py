"""A search in which each agent has its own budget: --iterations or --agent-time.

Nothing here depends on the number of cores, on a wall clock or on the order in which jobs end.
"""

from collections import deque
from functools import cached_property

from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.runner.scheduling.jobs import MAX_LOSSES, Ending
from parallel_mdvrp.runner.scheduling.search import Search
from parallel_mdvrp.runner.scheduling.shift import Shift
from parallel_mdvrp.runner.strategies.recombination import POOL_SHARE, Recombination
from parallel_mdvrp.runner.worker.agent import Allowance

ROUNDS, TASKS = 2, 4
PAID_FOR = 32
"""Recombination gets its share of the budgets of at most so many agents."""


class CountedSearch(Search):
    _round: "_Round | None" = None

    def width(self) -> int:
        agents = len(self.waiting) + len(self.agents)
        closing = self.pool and self.pool.rounds_done < ROUNDS
        if closing and (agents or (self.pool and self.pool.has_solution)):
            return max(agents, self._tasks)
        return agents

    def share_done(self) -> float:
        if not self.pool:
            return self.agents_ended / len(self.seats)
        closing = POOL_SHARE * min(len(self.seats), PAID_FOR)
        done = self.agents_ended + closing * self.pool.rounds_done / ROUNDS
        return done / (len(self.seats) + closing)

    def next_shift(self, cores: int) -> Shift | None:
        if self.waiting:
            return self.start_agents(self._allowance(1.0), cores)
        if self.agents or not self.pool or not self.width():
            return None
        self._round = self._round or _Round(self._tasks)
        return self._start_in_round(self.pool, self._round) if self._round.waiting else None

    def pool_task_ended(self, task: Shift, ending: Ending) -> None:
        if not (current := self._round) or not self.pool:
            return
        slot = current.running.pop(task)
        current.losses += ending.status == "lost"
        again = ending.status == "lost" and current.losses < MAX_LOSSES * self._tasks
        if again or ending.status == "interrupted":
            current.waiting.append(slot)
        elif task.attempt.routes:
            current.routes[slot] = task.attempt.routes
        if not current.waiting and not current.running:
            for slot in sorted(current.routes):
                self.pool.absorb(current.routes[slot])
            self.pool.end_round()
            self._round = None

    @cached_property
    def _tasks(self) -> int:
        return min(len(self.seats), TASKS)

    def _start_in_round(self, pool: Recombination, current: "_Round") -> Shift:
        slot, last = current.waiting.popleft(), pool.rounds_done == ROUNDS - 1
        share = POOL_SHARE * min(len(self.seats), PAID_FOR) / (ROUNDS * self._tasks)
        work = pool.work(pool.rounds_done * TASKS + slot, self._allowance(share), last=last)
        task = self.start_pool_task(work)
        current.running[task] = slot
        return task

    def _allowance(self, share: float) -> Allowance:
        if self.config.agent_time:
            return Allowance(share * self.config.agent_time, of_cpu=True)
        return Allowance(iterations=max(1, round(share * (self.config.iterations or 0))))


class _Round:
    """All its tasks read the same pool, which learns of their routes when the last has ended."""

    def __init__(self, tasks: int) -> None:
        self.waiting = deque(range(tasks))
        self.running: dict[Shift, int] = {}
        self.routes: dict[int, RoutePool] = {}
        self.losses = 0
