"""Lower bounds at work: in a call, on a thread beside a search, or as the job of a worker."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event

from parallel_mdvrp.algorithms.bound import proving
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.model.bounds import Bound
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.jobs import TICK_S

WARM_UPS = {"the bound": proving.warm_up}

Bounds = SimpleQueue[Bound]


@contextmanager
def proving_beside(
    instance: Instance, seconds: float, stop: Event, found: Bounds
) -> Iterator[Future[Bound]]:
    """On a thread. The future has the last of those `found`."""

    def prove() -> Bound:
        for each in proving.lower_bounds(instance, Budget(seconds), lambda: not stop.is_set()):
            found.put(each)
        return each

    with ThreadPoolExecutor(1) as thread:
        try:
            yield thread.submit(prove)
        except BaseException:
            stop.set()
            raise


def bounding_work(seconds: float, instance: Instance, stop: Event) -> Iterator[Bound | None]:
    """Each better bound, and None while there is no news."""
    with proving_beside(instance, seconds, stop, found := Bounds()) as last:
        while not (last.done() and found.empty()):
            news = None
            with suppress(Empty):
                news = found.get(timeout=TICK_S)
            yield news
        last.result()
