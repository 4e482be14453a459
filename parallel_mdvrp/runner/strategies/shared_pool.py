"""The driver's pool of one instance's routes."""

import pickle

from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.store.pools import StoredPool

EMPTY = pickle.dumps(RoutePool())


class SharedPool:
    """All the state of independent agents and of recombination that a resume needs."""

    def __init__(self, stored: StoredPool) -> None:
        self.routes = RoutePool(stored.routes, stored.solutions)
        self.rounds_done = stored.rounds
        """Of recombination."""
        self.version = 0
        """It grows with every change."""
        self._packed: bytes | None = None

    def absorb(self, routes: RoutePool) -> None:
        self.routes.merge(routes)
        self._packed, self.version = None, self.version + 1

    def absorb_solution(self, tours: Tours, cost: float) -> None:
        if tours and tours not in self.routes.solutions:
            self.absorb(RoutePool(solutions={tours: cost}))

    def end_round(self) -> None:
        self.rounds_done, self.version = self.rounds_done + 1, self.version + 1

    def packed(self) -> bytes:
        """Pickled once for all the tasks that read it."""
        if self._packed is None:
            self.routes.trim()
            self._packed = pickle.dumps(self.routes)
        return self._packed

    def stored(self) -> StoredPool:
        return StoredPool(self.routes.routes, self.routes.solutions, self.rounds_done)
