"""`run --cooperate --time S` on more cores than there are.

The run's own schedule deals out the jobs, and each is a real search. They run one after another,
on a clock of which each sees only its own share. The driver's work counts in full, and so does all
that a crew does in Python or on one thread. Only Ray and the start of threads are constants.
"""

import heapq
import math
import pickle
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget, Stretch
from parallel_mdvrp.algorithms.clock import cpu_time
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import ANSWER_S, FLUSH_S, TICK_S, Broadcast, Ending
from parallel_mdvrp.runner.scheduling.placement import IdleWorkers
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.scheduling.task_job import TaskJob
from parallel_mdvrp.runner.worker.tasks import Handover, SearchInput
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import RunWriter

CALL_S, WAY_S, THREAD_S = 0.0004, 0.0005, 0.00025
"""The driver's time for sending a job or reading an answer, that of a message on its way, and
that of starting and ending one thread of a crew. The benchmark `rounds-costs` measures
them."""


@dataclass(eq=False)
class _Core:
    """A simulated worker."""

    node: int
    broadcast: Broadcast | None = None
    given: SearchInput | None = None


class _Answer(NamedTuple):
    """What the driver hears of a job, and when."""

    due_s: float
    order: int
    job: TaskJob
    messages: list[bytes]
    ending: Ending | None
    cores: list[_Core]


@dataclass
class _Clock:
    """It runs while the driver works."""

    lost_s: float = field(default_factory=time.perf_counter)

    def __call__(self) -> float:
        return time.perf_counter() - self.lost_s

    def set(self, now: float) -> None:
        self.lost_s = time.perf_counter() - now


class SimulatedRun:
    """A team of `config.agents` on as many cores, of which each node has `node_cores`."""

    def __init__(self, instance: Instance, config: Config, node_cores: int) -> None:
        self._instance, self._config, self._cores = instance, config, config.agents or 1
        self._idle, self._clock, self._order = IdleWorkers[_Core](), _Clock(), count()
        for core in range(self._cores):
            self._idle.add(_Core(core // node_cores))
        self._answers: list[_Answer] = []
        self._shared: tuple[SearchInput, float] | None = None
        """For all single agents, with the seconds that setting it up would take each."""
        self.events: list[dict[str, Any]] = []
        self.agents: list[dict[str, Any]] = []
        self.solution: Solution | None = None
        self.share_done = 0.0

    def steps(self, stop: Event) -> Iterator[None]:
        """Yields often. Afterwards it has the solution, and the rows of the run's two tables."""
        records = [InstanceRecord.of(self._instance)]
        manifest = Manifest(command="", config=vars(self._config), instances=records)
        with TemporaryDirectory(prefix="pmdvrp-") as folder:
            writer = RunWriter.create(Path(folder), manifest, [self._instance], TABLES)
            schedule = RunSchedule(writer, [self._instance], ignore, self._clock)
            schedule.prepare(self._cores)
            yield from self._work(schedule, writer, stop)
            writer.close("done")
            if failure := schedule.failure():
                raise RunError(failure)
            self.solution = schedule.result().results[0].solution
            self.events, self.agents = (writer.stored(t).to_pylist() for t in ("events", "agents"))

    def _work(self, schedule: RunSchedule, writer: RunWriter, stop: Event) -> Iterator[None]:
        flushed = -math.inf
        while not stop.is_set() and schedule.demand():
            while self._idle and (job := schedule.next_job(self._cores, self._idle.nodes)):
                yield from self._start(job, stop)
            if self._clock() - flushed >= FLUSH_S:
                flushed, self.share_done = self._clock(), schedule.progress().share
                schedule.checkpoint()
                writer.flush()
            self._listen(schedule)

    def _listen(self, schedule: RunSchedule) -> None:
        now = self._clock()
        until = min([now + TICK_S, *(answer.due_s for answer in self._answers[:1])])
        self._clock.set(now := max(now, until))
        while self._answers and self._answers[0].due_s <= now:
            _, _, job, messages, ending, cores = heapq.heappop(self._answers)
            self._clock.set(self._clock() + CALL_S)
            for message in messages:
                schedule.heard(job, pickle.loads(message))
            for core in cores if ending else ():
                self._idle.add(core)
            if ending:
                schedule.ended(job, ending)

    def _start(self, job: TaskJob, stop: Event) -> Iterator[None]:
        cores, work = self._idle.take(job), pickle.dumps(job.work)
        sent = self._clock() + CALL_S
        job.node, said = str(cores[0].node), list[tuple[float, bytes]]()
        began = time.thread_time()
        series = pickle.loads(work)
        given, setting_up_s = self._input_of(cores[0], job)
        now, cpu_s = sent + WAY_S + time.thread_time() - began, 0.0
        for place, task in enumerate(series.tasks):
            if place:
                said.append((now, pickle.dumps(Handover(now - sent, Ending("done", None, cpu_s)))))
            budget = Budget(series.budget.seconds, None, cpu_time)
            budget.credit(-setting_up_s * (not place) - THREAD_S * (task.threads - 1))
            for message in task.on(1, False).run(given, budget, stop):
                if message is not None:
                    said.append((now + budget.elapsed, pickle.dumps(message)))
                yield
            now, cpu_s = now + budget.elapsed, cpu_s + budget.elapsed * task.threads
        self._answer(job, cores, said, Stretch(sent, now + WAY_S), Ending("done", None, cpu_s))
        self._clock.set(sent)

    def _answer(
        self,
        job: TaskJob,
        cores: list[_Core],
        said: list[tuple[float, bytes]],
        span: Stretch,
        ending: Ending,
    ) -> None:
        """As a worker does: at even intervals, and when the job ends."""
        former = -math.inf
        for due_s in [*np.arange(span.start + ANSWER_S, span.end, ANSWER_S).tolist(), span.end]:
            messages = [message for moment, message in said if former < moment <= due_s]
            last, former = ending if due_s == span.end else None, due_s
            answer = _Answer(due_s, next(self._order), job, messages, last, cores)
            heapq.heappush(self._answers, answer)

    def _input_of(self, core: _Core, job: TaskJob) -> tuple[SearchInput, float]:
        """A crew's worker has a copy of its own, and so does its own setting up."""
        is_new, core.broadcast = core.broadcast is None, job.broadcast
        if job.cores > 1 and not core.given:
            core.given = pickle.loads(job.broadcast.packed())
        if core.given:
            return core.given, 0.0
        if not self._shared:
            given, began = pickle.loads(job.broadcast.packed()), time.thread_time()
            Annealer(given.instance, job.task.algorithm.params, 0)
            self._shared = given, time.thread_time() - began
            return given, 0.0
        return self._shared[0], self._shared[1] * is_new
