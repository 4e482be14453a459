"""Which idle workers a job gets. One runs it, and the others lend it their cores."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Generic, Protocol, TypeVar

from parallel_mdvrp.runner.jobs import Broadcast, Job


class Placed(Protocol):
    """What matters here of a worker."""

    @property
    def node(self) -> Hashable: ...

    @property
    def broadcast(self) -> Broadcast | None: ...


Worker = TypeVar("Worker", bound=Placed)


class IdleWorkers(Generic[Worker]):
    """In the order in which they became idle."""

    def __init__(self) -> None:
        self._workers: dict[Worker, None] = {}
        self._by_node = Counter[Hashable]()

    def __iter__(self) -> Iterator[Worker]:
        return iter(list(self._workers))

    def __len__(self) -> int:
        return len(self._workers)

    @property
    def nodes(self) -> list[int]:
        """How many each has, the most first."""
        return sorted(filter(None, self._by_node.values()), reverse=True)

    def add(self, worker: Worker) -> None:
        self._workers[worker] = None
        self._by_node[worker.node] += 1

    def discard(self, worker: Worker) -> None:
        if worker in self._workers:
            del self._workers[worker]
            self._by_node[worker.node] -= 1

    def take(self, job: Job) -> list[Worker]:
        """From the fullest node that has room. The first holds the job's instance, if any does."""
        workers = self._workers
        if job.cores > 1:
            roomy = (node for node, idle in self._by_node.items() if idle >= job.cores)
            node = min(roomy, key=self._by_node.__getitem__)
            workers = {each: None for each in workers if each.node == node}
        holders = (each for each in reversed(workers) if each.broadcast is job.broadcast)
        taken = [first := next(holders, next(iter(workers)))]
        if job.cores > 1:
            others = [each for each in workers if each is not first]
            taken += sorted(others, key=lambda each: each.broadcast is not None)[: job.cores - 1]
        for worker in taken:
            self.discard(worker)
        return taken
