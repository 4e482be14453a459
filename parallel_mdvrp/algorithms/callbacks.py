"""Making a search of a solver that reports through callbacks, and cannot yield."""

import time
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from threading import Thread
from typing import Any

from parallel_mdvrp.algorithms.budget import SLICE_SECONDS
from parallel_mdvrp.algorithms.clock import cpu_time, set_cpu_time
from parallel_mdvrp.algorithms.method import Step


class _Abandoned(BaseException):
    """No one wants further steps."""


def steps_of(solver: Callable[[Callable[[Step], None]], Any]) -> Iterator[Step]:
    """Call `solver(report)`, and yield each step that it reports.

    The solver has a thread of its own, which takes turns with the agent's and shares its clock.
    When the search is stopped, `report` raises an exception that the solver must let pass.
    """
    relay = _Relay()
    thread = Thread(target=relay.serve, args=(solver,), daemon=True)
    thread.start()
    try:
        yield from iter(relay.next_step, None)
    finally:
        relay.turns.put(None)
        thread.join(1.0)


class _Relay:
    """Hands the turn, and the CPU time so far, from one thread to the other."""

    def __init__(self) -> None:
        self.turns: SimpleQueue[float | None] = SimpleQueue()
        self._news: SimpleQueue[tuple[Step | BaseException | None, float]] = SimpleQueue()
        self._quiet_until = 0.0

    def next_step(self) -> Step | None:
        self.turns.put(cpu_time())
        news, seconds = self._news.get()
        set_cpu_time(seconds)
        if isinstance(news, BaseException):
            raise news
        return news

    def serve(self, solver: Callable[[Callable[[Step], None]], Any]) -> None:
        failure = None
        try:
            self._await_turn()
            solver(self._report)
        except BaseException as error:
            failure = error
        self._news.put((failure, cpu_time()))

    def _report(self, step: Step) -> None:
        if step != Step() or time.perf_counter() > self._quiet_until:
            self._news.put((step, cpu_time()))
            self._await_turn()

    def _await_turn(self) -> None:
        if (seconds := self.turns.get()) is None:
            self.turns.put(None)
            raise _Abandoned
        set_cpu_time(seconds)
        self._quiet_until = time.perf_counter() + SLICE_SECONDS
