"""A search whose agents share the instance's wall time: --time.

The agents run in turns until the pool's share is left; closing rounds of recombination use that.
A core that has no agent left to run recombines meanwhile.
"""

import math

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.runner.scheduling.jobs import Ending
from parallel_mdvrp.runner.scheduling.search import Search
from parallel_mdvrp.runner.scheduling.shift import Shift
from parallel_mdvrp.runner.strategies.recombination import (
    MAX_TASKS,
    POOL_SHARE,
    Recombination,
    rounds_in,
)
from parallel_mdvrp.runner.worker.agent import Allowance

SHORTEST_S = 0.02
"""No job is started for less."""
MID_RUN_SHARE = 0.02
"""Of the time, on one core, for recombination when half of the agents' time is gone."""


def turn_length(free: Floats, agents: int) -> float:
    """The longest time that all the agents can get, on cores that are free for these spans."""
    # Each core wastes less than one turn, so the answer lies between these.
    short, long = free.sum() / (agents + len(free)), free.sum() / agents
    while long - short > 1e-6 * long:
        middle = (short + long) / 2
        enough = np.floor(free / middle).sum() >= agents
        short, long = (middle, long) if enough else (short, middle)
    return float(short)


class TimedSearch(Search):
    _round_left = 0
    """Tasks of the current closing round that have not been started."""
    _round_until = 0.0
    _looked_mid_run = False
    _may_fill = True

    @property
    def seconds(self) -> float:
        return self.config.time or 0.0

    @property
    def agents_until(self) -> float:
        return self.seconds * (1 - POOL_SHARE if self.pool else 1)

    def width(self) -> int:
        if self.agents or self._agents_may_start():
            return len(self.seats)
        closing = min(len(self.seats), MAX_TASKS)
        return closing if self._awaited() or self._may_recombine() else 0

    def share_done(self) -> float:
        return min(1.0, self.ledger.now() / self.seconds)

    def next_shift(self, cores: int) -> Shift | None:
        if self.running >= cores:
            return None
        if self._agents_may_start():
            return self._mid_run_task() or self._next_agents(cores)
        if not self.pool:
            return None
        self.pool.absorb_best(self.ledger.best)
        if not self._may_recombine():
            return None
        if self._round_left and self._round_until - self.ledger.now() > SHORTEST_S:
            return self._closing_task(self.pool)
        if not self._awaited():
            return self._open_round(self.pool, cores)
        return self._filler(self.pool)

    def pool_task_ended(self, task: Shift, ending: Ending) -> None:
        if self.pool:
            self.pool.absorb(task.attempt.routes)
        # One that fails or soon runs dry would be started again and again.
        self._may_fill &= self.ledger.now() > task.due_s - task.seconds / 2

    def _agents_may_start(self) -> bool:
        untouched = not self.ledger.attempts
        in_time = self.agents_until - self.ledger.now() > SHORTEST_S
        return bool(self.waiting) and (in_time or untouched)

    def _may_recombine(self) -> bool:
        if not self.pool or not self.ledger.best.tours:
            return False
        now = self.ledger.now()
        in_round = self._round_left > 0 and self._round_until - now > SHORTEST_S
        return in_round or (
            self.pool.rounds_done < self._rounds and self.seconds - now > SHORTEST_S
        )

    def _awaited(self) -> bool:
        """Whether a job is running that is not yet too late to wait for."""
        too_late = self.ledger.now() - max(0.12, 0.01 * self.seconds)
        return any(job.due_s > too_late for job in self.agents | self.pool_tasks)

    @property
    def _rounds(self) -> int:
        return rounds_in(POOL_SHARE * self.seconds)

    @property
    def _round_s(self) -> float:
        return POOL_SHARE * self.seconds / self._rounds

    def _next_agents(self, cores: int) -> Shift:
        left = max(self.agents_until - self.ledger.now(), 1e-3)
        return self.start_agents(Allowance(self._turn(left, cores)), cores, left / 2)

    def _turn(self, left: float, cores: int) -> float:
        """An even share of what is left, stretched so that this core's turns end on time."""
        if len(self.waiting) <= cores - self.running:
            return left
        due = np.array([job.due_s for job in (*self.agents, *self.pool_tasks)])
        spans = np.append((self.agents_until - due).clip(0, left), [left] * (cores - self.running))
        length = max(turn_length(spans, len(self.waiting)), SHORTEST_S)
        return left / max(1, math.floor(left / length + 1e-3))

    def _mid_run_task(self) -> Shift | None:
        now, seconds = self.ledger.now(), MID_RUN_SHARE * self.seconds
        half_gone = self.agents_until / 2 - SHORTEST_S < now < self.agents_until - 4 * seconds
        if self._looked_mid_run or not half_gone or not self.pool or not self.pool.has_solution:
            return None
        self._looked_mid_run = True
        return self._pool_task(self.pool, now + seconds) if seconds > 10 * SHORTEST_S else None

    def _filler(self, pool: Recombination) -> Shift | None:
        now = self.ledger.now()
        until = min(self.agents_until, now + self._round_s)
        room = self.agents and len(self.pool_tasks) < MAX_TASKS and until - now > 10 * SHORTEST_S
        return self._pool_task(pool, until) if room and self._may_fill else None

    def _open_round(self, pool: Recombination, cores: int) -> Shift:
        now = self.ledger.now()
        even = (self.seconds - now) / (self._rounds - pool.rounds_done)
        self._round_until = now + min(even, 1.1 * self._round_s)
        self._round_left = min(cores - self.running, MAX_TASKS)
        pool.end_round()
        return self._closing_task(pool)

    def _closing_task(self, pool: Recombination) -> Shift:
        self._round_left -= 1
        return self._pool_task(pool, self._round_until, last=pool.rounds_done == self._rounds)

    def _pool_task(self, pool: Recombination, until: float, *, last: bool = False) -> Shift:
        pool.pack()  # This takes time, so the clock is read after it.
        allowance = Allowance(max(until - self.ledger.now(), 1e-3))
        return self.start_pool_task(pool.work(len(self.ledger.attempts), allowance, last=last))
