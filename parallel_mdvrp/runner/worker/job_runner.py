"""A worker's side of a job. The job runs in a thread, so it never waits for the driver."""

import pickle
import time
import traceback
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.clock import set_cpu_time
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.runner.jobs import Ending, Work


class Reply(NamedTuple):
    """A worker's answer to the driver."""

    messages: list[Any]
    silent_s: float
    """Since the job last yielded."""
    ending: Ending | None


class JobRunner:
    """Runs one job at a time, and keeps its messages until the driver asks for them."""

    def __init__(self) -> None:
        self._broadcast: Any = None
        self._messages: deque[Any] = deque()
        self._stop, self._over = Event(), Event()
        self._ending = Ending("done")
        self._yielded = 0.0
        # One thread for all jobs: each new one would leave its freed memory in a heap of its own.
        self._waiting: SimpleQueue[Work] = SimpleQueue()
        Thread(target=self._serve, daemon=True).start()

    def exchange(
        self, work: Work | None, broadcast: bytes | None, stop: bool, wait_s: float
    ) -> Reply:
        """Start `work`, if given; then answer when the job ends, or after `wait_s`."""
        if broadcast is not None:
            self._broadcast = pickle.loads(broadcast)
        if work is not None:
            self._stop.clear()
            self._over.clear()
            self._yielded = time.monotonic()
            self._waiting.put(work)
        if stop:
            self._stop.set()
        over = self._over.wait(wait_s)
        messages = [self._messages.popleft() for _ in range(len(self._messages))]
        return Reply(messages, time.monotonic() - self._yielded, self._ending if over else None)

    def _serve(self) -> None:
        while True:
            self._run(self._waiting.get())

    def _run(self, work: Work) -> None:
        set_cpu_time(0.0)
        try:
            self._pass_on(work(self._broadcast, self._stop))
            status, error = "interrupted" if self._stop.is_set() else "done", None
        except BaseException as failure:
            status, error = "failed", _described(failure)
        self._ending = Ending.measured(status, error)
        self._over.set()

    def _pass_on(self, messages: Iterator[Any]) -> None:
        for message in messages:
            self._yielded = time.monotonic()
            if message is not None:
                self._messages.append(message)


def _described(failure: BaseException) -> str:
    if isinstance(failure, RunError):
        return str(failure)
    place = traceback.extract_tb(failure.__traceback__)[-1]
    cause = str(failure).strip().partition("\n")[0]
    return f"{type(failure).__name__}: {cause} ({Path(place.filename).name}, line {place.lineno})"
