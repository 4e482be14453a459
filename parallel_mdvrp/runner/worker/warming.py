"""Compiling or loading kernels before any clock starts, once per machine."""

import gc
import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import partial
from queue import SimpleQueue
from threading import Event
from typing import Any

from filelock import FileLock, Timeout
from numba.core import event

from parallel_mdvrp.algorithms.method import KernelSet, Method
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.algorithms.registry import MODULES
from parallel_mdvrp.core.jit.compile import cache_folder
from parallel_mdvrp.model.instance import Instance

WarmUps = Mapping[str, Callable[[], None]]


def warm_ups_of(algorithms: Iterable[Algorithm], instances: Iterable[Instance]) -> WarmUps:
    """Methods with the same kernels share a warm-up, lest two cores compile it at once."""
    methods = sorted({algorithm.name: algorithm.method for algorithm in algorithms}.items())
    # The last name wins, and it should be the method's own, not that of the pool or the team.
    methods.sort(key=lambda named: named[0] in MODULES)
    distinct = {_kernels_of(name, method): (name, method) for name, method in methods}
    distinct |= {m.extends: (distinct[m.extends][0], m) for _, m in methods if m.extends}
    kinds = {KernelSet.of(instance) for instance in instances if instance.num_customers}
    return {
        name: partial(method.compile_kinds, kinds) for name, method in reversed(distinct.values())
    }


def _kernels_of(name: str, method: Method[Any]) -> Any:
    if method.own_module:
        return name
    return method.extends or method.warm_up_for or method.warm_up or method.compile


def warm_up(calls: WarmUps, notify: Callable[[str], None]) -> None:
    """Processes that do this at once share the compiling, and load each other's work."""
    left_to_others = []
    for name, call in calls.items():
        try:
            with _lock(name).acquire(blocking=False), _announcing(name, notify):
                call()
        except Timeout:
            left_to_others.append(name)
    for name in left_to_others:
        with _lock(name):
            pass  # Loading needs no lock, so all who waited can do it at once.
        with _announcing(name, notify):
            calls[name]()


def warming_work(calls: WarmUps, _broadcast: None, _stop: Event) -> Iterator[str | None]:
    """`warm_up` as a job, whose messages are the notices."""
    notices: SimpleQueue[str | None] = SimpleQueue()
    with ThreadPoolExecutor(1) as thread:
        warming = thread.submit(warm_up, calls, notices.put)
        warming.add_done_callback(lambda _: notices.put(None))
        yield from iter(notices.get, None)
        warming.result()
    # A full collection would walk all that Ray and Numba hold, on some agent's clock.
    gc.collect()
    gc.freeze()


def _lock(name: str) -> FileLock:
    return FileLock(cache_folder() / f"{hashlib.sha256(name.encode()).hexdigest()[:12]}.lock")


def _announcing(name: str, notify: Callable[[str], None]) -> AbstractContextManager[Any]:
    message = f"compiling the kernels of {name}; this is done once on each machine"
    return event.install_listener("numba:compile", _FirstCompile(lambda: notify(message)))


class _FirstCompile(event.Listener):
    """Numba raises this event only for what is not in its cache."""

    def __init__(self, react: Callable[[], None]) -> None:
        self._react, self._seen = react, False

    def on_start(self, _: event.Event) -> None:
        if not self._seen:
            self._seen = True
            self._react()

    def on_end(self, _: event.Event) -> None:
        pass
