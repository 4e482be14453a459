"""Keeping an instance's pool on disk, for a resume."""

import math
import time

from parallel_mdvrp.runner.strategies.shared_pool import SharedPool
from parallel_mdvrp.store.pools import load_pool, pool_path, save_pool
from parallel_mdvrp.store.writer import RunWriter

SAVE_S = 10.0


class PoolFile:
    """Loads the pool, and saves it now and then until its instance is finished."""

    def __init__(self, writer: RunWriter, name: str, *, exact: bool) -> None:
        """To repeat `exact`ly after a resume, every agent stored as done must be in the pool."""
        self._writer, self._path, self._exact = writer, pool_path(writer.folder, name), exact
        self.pool = SharedPool(load_pool(self._path))
        self._version, self._saved_at = self.pool.version, -math.inf

    def save(self, *, urgent: bool) -> None:
        due = urgent or self._exact or time.monotonic() - self._saved_at > SAVE_S
        if due and self.pool.version != self._version:
            save_pool(self._path, self.pool.stored())
            self._version, self._saved_at = self.pool.version, time.monotonic()

    def discard(self) -> None:
        self._writer.discard(self._path)
