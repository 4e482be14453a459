"""What the runner costs, and how far it scales. All but `driver` want two idle cores."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from threading import Event
from typing import Any
from unittest.mock import patch

import psutil
import pyarrow.parquet as pq

from benchmarks.bench import COMMAND, Bench
from benchmarks.pages import Row
from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.runner.cluster.connection import Cluster, Machines, connected
from parallel_mdvrp.runner.cluster.workers import Worker, WorkerGroup, WorkerState
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import FLUSH_S, Broadcast, Ending, Job, Work
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.worker.agent import Improvement
from parallel_mdvrp.runner.worker.job_runner import Reply
from parallel_mdvrp.runner.worker.tasks import Result, TaskSeries
from parallel_mdvrp.store.manifest import InstanceRecord, Manifest
from parallel_mdvrp.store.schema import TABLES, Role, Searcher
from parallel_mdvrp.store.writer import RunWriter

MOST_EVENTS_IN_48_S = 300
"""About what thinning lets through of an agent that improves all the time."""
Figures = Iterator[tuple[str, str]]


@dataclass
class Measured:
    """A finished run, with what it cost."""

    agents: list[dict[str, Any]]
    manifest: dict[str, Any]
    files: int
    seconds: float
    driver_mb: float

    @property
    def search_s(self) -> float:
        return self.manifest["instances"][0]["search_s"]

    def total(self, column: str) -> float:
        return sum(row[column] or 0 for row in self.agents)


def measured(options: str) -> Measured:
    with tempfile.TemporaryDirectory() as scratch:
        folder, began, memory = Path(scratch), time.monotonic(), 0
        command = [*COMMAND, "run", *options.split(), "--out", scratch]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                memory = max(memory, process.memory_info().rss)
            time.sleep(0.1)
        seconds = time.monotonic() - began
        if process.returncode:
            sys.exit(process.returncode)
        agents = pq.read_table(folder / "agents").to_pylist()
        files = sum(path.is_file() for path in folder.rglob("*"))
        manifest = json.loads((folder / "run.json").read_text())
        return Measured(agents, manifest, files, seconds, memory / 2**20)


def overhead(bench: Bench) -> Figures:
    count = 20 if bench.is_trial else 2000
    run = measured(f"p21 --algorithm sisr --agents {count} --agent-time 0.05 --cores 2")
    agents = [row for row in run.agents if Searcher.of_row(row).role is Role.AGENT]
    lost = 1 - len(agents) * 0.05 / (2 * max(row["ended_s"] for row in agents))
    yield "2,000 agents of 50 ms: time lost to overhead", f"{lost:.1%}"
    yield "their driver's peak memory", f"{run.driver_mb:.0f} MB"
    yield "the files in their folder", str(run.files)


def cores(bench: Bench) -> Figures:
    options = f"p21 --algorithm sisr --time {bench.seconds(10)} --no-pool"
    one, two = (measured(f"{options} --cores {count}").total("iterations") for count in (1, 2))
    yield "iterations on two cores over those on one", f"{two / one:.2f}"


def limits(bench: Bench) -> Figures:
    measured("--agents 32 --time 2 --cores 2")  # So that nothing below has to compile.
    began = time.monotonic()
    subprocess.run([*COMMAND, "solve", "p21", "--time", "1"], check=True, capture_output=True)
    yield "`solve p21 --time 1`, in all", f"{time.monotonic() - began:.1f} s"
    run = measured(f"--agents 32 --time {bench.seconds(60)} --cores 2")
    yield "`run --agents 32 --time 60`, in all", f"{run.seconds:.1f} s"
    yield "its search", f"{run.search_s:.2f} s"
    yield "its cores' busy share", f"{run.total('cpu_s') / (2 * run.search_s):.1%}"
    yield "its largest worker", f"{max(row['peak_memory_mb'] or 0 for row in run.agents):.0f} MB"
    yield "from Ctrl-C to the exit", f"{stopping_time():.1f} s"


def compiling(bench: Bench) -> Figures:
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, PMDVRP_CACHE=empty):
        run = measured("--agents 32 --time 2 --cores 2")
    yield (
        "start-up with no kernel compiled, for the whole portfolio",
        f"{run.manifest['startup_s']:.0f} s",
    )


def stopping_time() -> float:
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen([*COMMAND, "run", "--out", folder], stdout=subprocess.DEVNULL)
        while not (Path(folder) / "solutions").exists() and process.poll() is None:
            time.sleep(0.5)
        began = time.monotonic()
        process.send_signal(signal.SIGINT)
        process.wait()
        return time.monotonic() - began


def driver(bench: Bench, agent_s: float = 3.0, many: int = 1000) -> Figures:
    """Real agents' messages are replayed into the schedule of a run on many cores."""
    config = Config(agents=16 * many, time=20 * agent_s, algorithm=["sisr"])
    with scheduled(config, many) as (schedule, writer):
        jobs = [schedule.next_job(many) for _ in range(many)]
        recorded = [_messages(job, agent_s) for job in jobs[:2]]
        cost = dict.fromkeys(("event", "agent"), 0.0)
        for number, job in enumerate(jobs):
            *events, pool = recorded[number % 2]
            with _timing(cost, "event"):
                for message in events:
                    schedule.heard(job, pickle.loads(message))
                if number % round(many * FLUSH_S / agent_s) == 0:
                    writer.flush()
            pool = _renumbered(pickle.loads(pool).value, number)
            with _timing(cost, "agent"):
                schedule.heard(job, pickle.loads(pool))
                schedule.ended(job, Ending("done", cpu_s=agent_s))
                schedule.next_job(many)
    events = sum(isinstance(pickle.loads(m), Improvement) for each in recorded for m in each) / 2
    (answer, start), event, agent = (
        call_costs(),
        cost["event"] / many / events,
        cost["agent"] / many,
    )
    yield "`answer`: one answer from a worker", f"{1e3 * answer:.2f} ms"
    yield "`start`: sending it a job", f"{1e3 * start:.2f} ms"
    yield "`event`: storing one event", f"{1e3 * event:.3f} ms"
    yield (
        "`pool`: one agent's pool and its successor",
        f"{1e3 * agent:.2f} ms",
    )
    yield f"the events of one `sisr` agent of {agent_s:g} s on p21", f"{events:.0f}"
    for seconds, stored in ((agent_s, events), (48, MOST_EVENTS_IN_48_S)):
        load = answer + (start + stored * event + agent) / seconds
        yield f"the cores that fill one driver, with agents of {seconds:g} s", f"{1 / load:,.0f}"


@contextmanager
def scheduled(
    config: Config, cores: int, name: str = "p21"
) -> Iterator[tuple[RunSchedule, RunWriter]]:
    instance = read(name)
    record = InstanceRecord.of(instance)
    manifest = Manifest(command="", config=vars(config), instances=[record])
    with tempfile.TemporaryDirectory() as folder:
        writer = RunWriter.create(Path(folder), manifest, [instance], TABLES)
        schedule = RunSchedule(writer, [instance], _log, clock=lambda: 0.0)
        for warm_up in schedule.prepare(cores).values():
            warm_up()
        yield schedule, writer


def _messages(job: Any, seconds: float) -> list[bytes]:
    work = TaskSeries(job.work.tasks[:1], PlannedBudget(seconds, of_cpu=True))
    return [pickle.dumps(message) for message in work(job.broadcast.value, Event()) if message]


def _renumbered(pool: RoutePool, number: int) -> bytes:
    """Routes that no other agent has sent, which is the most work for the driver."""
    routes = {(*tour, number): merit for tour, merit in pool.routes.items()}
    return pickle.dumps(Result(RoutePool(routes, pool.solutions)))


@contextmanager
def _timing(totals: dict[str, float], name: str) -> Iterator[None]:
    began = time.thread_time()
    yield
    totals[name] += time.thread_time() - began


class Repeating:
    """As much of a schedule as workers need: the same work, again and again."""

    def __init__(self, work: Work) -> None:
        self._work, self._broadcast = work, Broadcast(None)

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> Job:
        return Job(self._work, self._broadcast)

    def ended(self, job: Job, ending: Ending) -> None: ...


class EagerGroup(WorkerGroup):
    """Its workers answer at once, as often as a thousand would between them."""

    answer_s, answers = 0.001, 0

    def _answered(self, worker: Worker, reply: Reply) -> None:
        self.answers += 1
        super()._answered(worker, reply)


def _call_cost(cluster: Cluster, work: Work, count: int = 1500) -> float:
    workers = EagerGroup(cluster, Repeating(work), {}, _log)
    workers.resize(cluster.cores)
    while workers.count(WorkerState.READY) < cluster.cores:
        workers.listen(1)
    workers.answers, began = 0, time.thread_time()
    while workers.answers < count:
        workers.dispatch()
        workers.listen(1)
    cost = (time.thread_time() - began) / workers.answers
    workers.close()
    return cost


def call_costs() -> tuple[float, float]:
    """Of an answer from a job that goes on, and of one after which the next job is sent."""
    with connected(Machines(2, "local"), _log) as cluster:
        answer = _call_cost(cluster, lambda _, stop: iter(stop.wait, True))
        return answer, _call_cost(cluster, lambda *_: iter(()))


def _log(message: str) -> None:
    print(message, file=sys.stderr)


def figures(bench: Bench, module: str, name: str) -> list[tuple[str, str]]:
    return list(getattr(import_module(module), name)(bench))


def rows_of(table: str, measure: Callable[[Bench], Figures], bench: Bench) -> Iterator[Row]:
    [found] = bench.results(figures, [(measure.__module__, measure.__name__)], alone=True)
    return (Row(table, cells) for cells in found)


PARTS = {
    f"runner-{measure.__name__}": partial(rows_of, "runner", measure)
    for measure in (compiling, limits, cores, overhead)
} | {"runner-driver": partial(rows_of, "driver", driver)}
