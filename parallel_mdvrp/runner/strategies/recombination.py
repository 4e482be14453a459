"""The driver's pool of one instance's routes, and the tasks that recombine them.

Agents add to it when they end, and never read it.
"""

import math
import pickle
import time
from pathlib import Path

from parallel_mdvrp.algorithms.portfolio import Choice
from parallel_mdvrp.core.recombination.pool import MAX_ROUTES, RoutePool
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.worker.agent import Allowance
from parallel_mdvrp.runner.worker.work import AgentWork
from parallel_mdvrp.store.pools import StoredPool, load_pool, save_pool
from parallel_mdvrp.store.schema import POOL

POOL_SHARE = 0.2
"""Of --time, kept for the closing rounds of recombination."""
MAX_TASKS = 8
"""At one time, for one instance."""
SAVE_S = 10.0

EMPTY = pickle.dumps(RoutePool())


def recombiner() -> Choice:
    from parallel_mdvrp.algorithms.sisr.recombine import METHOD

    return Choice(POOL, METHOD.params(), METHOD)


def rounds_in(seconds: float) -> int:
    return 3 if seconds >= 6 else 2 if seconds >= 2 else 1


class Recombination:
    def __init__(self, path: Path, seed: int, agents: int) -> None:
        self.path, self._seed, self._choice = path, seed, recombiner()
        routes, solutions, self.rounds_done = load_pool(path)
        self._pool = RoutePool(routes, solutions)
        self.routes_per_agent = min(MAX_ROUTES, max(250, 10 * MAX_ROUTES // agents))
        """The more agents, the fewer routes each sends: that bounds the driver's work."""
        self._packed: bytes | None = None
        self._unsaved, self._saved_at = False, -math.inf

    @property
    def has_solution(self) -> bool:
        return bool(self._pool.solutions)

    def absorb(self, routes: RoutePool | None) -> None:
        if routes:
            self._pool.merge(routes)
            self._packed, self._unsaved = None, True

    def absorb_best(self, best: Best) -> None:
        if best.tours and best.tours not in self._pool.solutions:
            self.absorb(RoutePool(solutions={best.tours: best.cost}))

    def end_round(self) -> None:
        self.rounds_done += 1
        self._unsaved = True

    def pack(self) -> bytes:
        if self._packed is None:
            self._pool.trim()
            self._packed = pickle.dumps(self._pool)
        return self._packed

    def work(self, number: int, allowance: Allowance, *, last: bool = False) -> AgentWork:
        """`number` decides its seed. What the last round adds to the pool would never be read."""
        seed, wanted = seed_of(self._seed, number, 0), 0 if last else MAX_ROUTES
        return AgentWork(self._choice, seed, allowance, pool=self.pack(), routes_wanted=wanted)

    def save(self, *, urgent: bool) -> None:
        if self._unsaved and (urgent or time.monotonic() - self._saved_at > SAVE_S):
            stored = StoredPool(self._pool.routes, self._pool.solutions, self.rounds_done)
            save_pool(self.path, stored)
            self._unsaved, self._saved_at = False, time.monotonic()
