"""The workers of a run, one Ray actor per core, and the jobs that are on them.

A worker has at most one call under way. It answers when its job ends or after a short wait, so
an answer is also a sign of life. Workers that have no core yet are what the autoscaler sees.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import ray

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.runner.cluster.connection import Cluster
from parallel_mdvrp.runner.cluster.local_ray import first_line
from parallel_mdvrp.runner.cluster.remote import WorkerActor
from parallel_mdvrp.runner.jobs import ANSWER_S, Broadcast, Ending, Job, Schedule
from parallel_mdvrp.runner.scheduling.placement import IdleWorkers
from parallel_mdvrp.runner.worker.job_runner import Reply
from parallel_mdvrp.runner.worker.warming import WarmUps, warming_work

MAX_PENDING = 256
"""Workers asked for beyond the cores at hand."""
MAX_FALSE_STARTS = 8
ANSWERS_PER_S = 1000
"""Beyond those that end a job. Many workers each answer more rarely, down to once per second."""
UNANSWERED_S = 5.0

_ACTOR = ray.remote(num_cpus=1, max_restarts=0, enable_task_events=False)(WorkerActor)


class WorkerState(Enum):
    """A worker waits for a core, then loads its kernels, and is then ready for jobs."""

    PENDING = auto()
    WARMING = auto()
    READY = auto()
    REFUSED = auto()
    """Its node is unfit. It keeps the core, lest another be started there."""


@dataclass(eq=False)
class Worker:
    """What the driver knows of one actor. The times are on the driver's monotonic clock."""

    actor: Any
    state: WorkerState = WorkerState.PENDING
    node: str | None = None
    call: Any = None
    job: Job | None = None
    lenders: list["Worker"] = field(default_factory=list)
    """Those whose cores its job uses too."""
    broadcast: Broadcast | None = None
    began: float = 0.0
    """When its job was sent."""
    answered: float = 0.0
    """When it last answered a call."""
    yielded: float = 0.0
    """When its job last gave a sign of life."""


class WorkerGroup:
    """Keeps as many workers as the schedule can use, and carries jobs and messages for them."""

    def __init__(
        self, cluster: Cluster, schedule: Schedule, warm_ups: WarmUps, notify: Notify
    ) -> None:
        self._cluster, self._schedule, self._notify = cluster, schedule, notify
        self._warming = Job(partial(warming_work, warm_ups), Broadcast(None))
        self._by_state: dict[WorkerState, dict[Worker, None]] = {state: {} for state in WorkerState}
        self._idle = IdleWorkers[Worker]()
        self._calls: dict[Any, tuple[Worker, Callable[[Worker, Any], None]]] = {}
        self._stored: WeakKeyDictionary[Broadcast, Any] = WeakKeyDictionary()
        self._false_starts = 0
        self._stopping = False

    def count(self, state: WorkerState) -> int:
        return len(self._by_state[state])

    @property
    def answer_s(self) -> float:
        return min(1.0, max(ANSWER_S, self.count(WorkerState.READY) / ANSWERS_PER_S))

    def resize(self, demand: int) -> None:
        placed = self.count(WorkerState.READY) + self.count(WorkerState.WARMING)
        most = self._cluster.most_cores or max(placed, self._cluster.cores) + MAX_PENDING
        lacking = min(demand, most) - placed - self.count(WorkerState.PENDING)
        for _ in range(lacking):
            worker = Worker(_ACTOR.remote())
            self._by_state[WorkerState.PENDING][worker] = None
            self._await(worker, worker.actor.greet.remote(), self._greeted)
        if lacking < 0:
            for worker in [*reversed(self._by_state[WorkerState.PENDING]), *self._idle][:-lacking]:
                self._dismiss(worker)

    def dispatch(self) -> None:
        idle = self._idle
        while idle and (job := self._schedule.next_job(self.count(WorkerState.READY), idle.nodes)):
            worker, *worker.lenders = idle.take(job)
            self._start(worker, job)

    def listen(self, timeout: float) -> None:
        """Handle the answers that have come, or the first to come."""
        calls = list(self._calls)
        if not calls:
            time.sleep(timeout)
            return
        if ray.wait(calls, timeout=timeout)[0]:
            for call in ray.wait(calls, num_returns=len(calls), timeout=0)[0]:
                if call in self._calls:
                    self._handle(call)

    def end_hung_jobs(self) -> None:
        now = time.monotonic()
        for worker in [*self._by_state[WorkerState.READY], *self._by_state[WorkerState.WARMING]]:
            job = worker.job
            if job and now > max(worker.began + job.seconds, worker.yielded + job.patience):
                if now - worker.answered > min(UNANSWERED_S, job.patience / 2):
                    self._lose(worker, Ending("lost", "its worker stopped answering"))
                else:
                    silence = f"it gave no sign for {now - worker.yielded:.0f} s"
                    self._lose(worker, Ending("hung", silence))

    def stop(self) -> None:
        """Ask all jobs to stop, and wait a moment for their last messages."""
        self._stopping, until = True, time.monotonic() + self.answer_s + 0.5
        while self._busy() and time.monotonic() < until:
            self.listen(0.05)

    def close(self) -> None:
        for worker in self._busy():
            self._end_job(worker, Ending("interrupted"))
        for workers in self._by_state.values():
            for worker in list(workers):
                self._dismiss(worker)

    def _busy(self) -> list[Worker]:
        return [worker for worker in self._by_state[WorkerState.READY] if worker.job]

    def _await(self, worker: Worker, call: Any, then: Callable[[Worker, Any], None]) -> None:
        worker.call, self._calls[call] = call, (worker, then)

    def _handle(self, call: Any) -> None:
        worker, then = self._calls.pop(call)
        try:
            answer = ray.get(call)
        except ray.exceptions.RayError as error:
            self._lose(worker, Ending("lost", _cause_of(error)))
        else:
            then(worker, answer)

    def _greeted(self, worker: Worker, greeting: tuple[str, dict[str, Any]]) -> None:
        try:
            worker.node = self._cluster.admit(*greeting)
        except RunError as refusal:
            self._refuse(worker, str(refusal))
        else:
            self._move(worker, WorkerState.WARMING)
            self._start(worker, self._warming)

    def _start(self, worker: Worker, job: Job) -> None:
        if job.broadcast not in self._stored:
            self._stored[job.broadcast] = ray.put(job.broadcast.packed())
        broadcast = None if worker.broadcast is job.broadcast else self._stored[job.broadcast]
        worker.job, worker.broadcast, job.node = job, job.broadcast, worker.node
        worker.began = worker.answered = worker.yielded = time.monotonic()
        call = worker.actor.exchange.remote(job.work, broadcast, False, self.answer_s)
        self._await(worker, call, self._answered)

    def _answered(self, worker: Worker, reply: Reply) -> None:
        worker.answered = time.monotonic()
        worker.yielded = worker.answered - reply.silent_s
        for message in reply.messages:
            if worker.state is WorkerState.WARMING:
                self._notify(message)
            elif worker.job:
                self._schedule.heard(worker.job, message)
        if reply.ending is None:
            call = worker.actor.exchange.remote(None, None, self._stopping, self.answer_s)
            self._await(worker, call, self._answered)
        elif worker.state is WorkerState.READY:
            self._end_job(worker, reply.ending)
            self._idle.add(worker)
        elif reply.ending.error:
            self._refuse(worker, f"node {worker.node} cannot compile: {reply.ending.error}")
        else:
            worker.job, self._false_starts = None, 0
            self._move(worker, WorkerState.READY)
            self._idle.add(worker)

    def _end_job(self, worker: Worker, ending: Ending) -> None:
        job, worker.job = worker.job, None
        while worker.lenders:
            self._idle.add(worker.lenders.pop())
        if job:
            self._schedule.ended(job, ending)

    def _lose(self, worker: Worker, ending: Ending) -> None:
        self._dismiss(worker)
        if worker.state is not WorkerState.READY:
            self._false_starts += 1
            if self._false_starts >= MAX_FALSE_STARTS and not self.count(WorkerState.READY):
                raise RunError(f"the workers do not start: {ending.error}")
            return
        self._notify(f"a worker on {worker.node} {'hung' if ending.status == 'hung' else 'died'}")
        self._end_job(worker, ending)
        # The whole node may be gone: its idle workers get no job before they have answered.
        for other in [other for other in self._idle if other.node == worker.node]:
            self._idle.discard(other)
            self._await(other, other.actor.greet.remote(), lambda it, _: self._idle.add(it))

    def _refuse(self, worker: Worker, cause: str) -> None:
        if not self.count(WorkerState.READY):
            raise RunError(cause)
        self._notify(f"{cause}; it is left out")
        self._move(worker, WorkerState.REFUSED)

    def _move(self, worker: Worker, state: WorkerState) -> None:
        del self._by_state[worker.state][worker]
        worker.state, self._by_state[state][worker] = state, None

    def _dismiss(self, worker: Worker) -> None:
        del self._by_state[worker.state][worker]
        self._calls.pop(worker.call, None)
        self._idle.discard(worker)
        ray.kill(worker.actor)


def _cause_of(error: Exception) -> str:
    cause = getattr(error, "cause", None)
    if cause is None and isinstance(error, ray.exceptions.RayActorError):
        return "its worker or its node died"
    return first_line(cause or error)
