"""The schedule of a run: instances in order, as many at once as the cores allow."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.algorithms.portfolio import Algorithm, AlgorithmMix
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import Ending, Progress
from parallel_mdvrp.runner.recording.history import recalled
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.runner.recording.summary import result_of
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.scheduling.instance_schedule import InstanceSchedule
from parallel_mdvrp.runner.scheduling.plans import InstancePlan, Planner
from parallel_mdvrp.runner.scheduling.task_job import TaskJob
from parallel_mdvrp.runner.starts import read_start
from parallel_mdvrp.runner.worker.agent import Notice
from parallel_mdvrp.runner.worker.tasks import SearchInput
from parallel_mdvrp.runner.worker.warming import WarmUps, warm_ups_of
from parallel_mdvrp.store.schema import BALANCE, START, Role
from parallel_mdvrp.store.writer import RunWriter


class _Waiting(NamedTuple):
    """An instance whose search has not begun."""

    recorder: Recorder
    plan: InstancePlan


class RunSchedule:
    """Takes up where the writer's folder stands, so it serves a new run and a resumed one."""

    def __init__(
        self,
        writer: RunWriter,
        instances: list[Instance],
        notify: Notify,
        clock: Callable[[], float] = time.monotonic,
        *,
        own: OwnMethods | None = None,
    ) -> None:
        self._writer, self._notify, self._notify_once = writer, notify, cache(notify)
        self._config = config = Config.stored(writer.manifest.config)
        self._mix = AlgorithmMix(config.algorithm, config.grid, own)
        self._start = None
        if config.start_from or (writer.folder / START).exists():
            self._start = read_start(writer.folder / START, instances[0], ignore)
        self._recorders = recalled(writer, instances, clock)
        for recorder in self._recorders:
            recorder.best.percent = config.balance
            recorder.best.consider(self._start)
            recorder.checkpoint()
        self._waiting: deque[_Waiting] = deque()
        self._active: list[InstanceSchedule] = []
        self._owners: dict[TaskJob, InstanceSchedule] = {}
        self._errors: list[str] = []
        self._agents, self._side_by_side = 0, 1

    def prepare(self, cores: int) -> WarmUps:
        config, manifest = self._config, self._writer.manifest
        self._agents = config.agents = config.agents or cores
        manifest.config, manifest.command = vars(config), config.command()
        unfinished = [recorder for recorder in self._recorders if not recorder.record.finished]
        side_by_side = self._side_by_side = max(1, min(len(unfinished), cores // self._agents))
        planner = Planner(config, self._mix, cores // side_by_side, manifest.format_version)
        notices: list[str] = []
        for recorder in unfinished:
            plan = planner.plan(recorder.best.instance, notices.append)
            self._waiting.append(_Waiting(recorder, plan))
            if not recorder.attempts:  # A resume on other cores changes nothing that has run.
                recorder.record.agent_seconds = plan.agent_seconds(cores)
        for notice in (self._opening_words(cores), *notices):
            self._notify_once(notice)
        algorithms = set[Algorithm]().union(*(plan.algorithms for _, plan in self._waiting))
        manifest.methods |= sorted({each.name: each.traits for each in algorithms}.items())
        return warm_ups_of(algorithms, (recorder.best.instance for recorder in unfinished))

    def demand(self) -> int:
        widths = {search: search.width() for search in self._active}
        for search, width in widths.items():
            if not width:
                self._finish(search)
        return sum(widths.values()) + sum(plan.width for _, plan in self._waiting)

    def widen(self, cores: int) -> None:
        """The team that ends a default run takes all the cores that there are."""
        own = cores // self._side_by_side
        self._waiting = deque(each._replace(plan=each.plan.on(own)) for each in self._waiting)
        for search in self._active if not self._config.cooperate else ():
            for stage in search.stages.all:
                stage.strategy.widen(own)

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> Any:
        """An instance starts only with all its cores under --time, so that all are treated alike,
        and as a team, lest workers go back and forth between instances in every round."""
        free, keeps_cores = cores, self._config.time or self._config.cooperate
        for search in self._active:
            own = min(search.width(), free) if keeps_cores else cores
            if own and (job := self._job_of(search, own, nodes or [cores])):
                return job
            free -= own if keeps_cores else 0
        if not self._waiting or free < min(width := self._waiting[0].plan.width, cores):
            return None
        self._active.append(search := self._begin(*self._waiting.popleft()))
        return self._job_of(search, min(width, free), nodes or [cores])

    def heard(self, job: Any, message: Any) -> None:
        if isinstance(message, Notice):
            self._notify_once(f"{self._owners[job].recorder.record.name}: {message.text}")
        else:
            self._owners[job].heard(job, message)

    def ended(self, job: Any, ending: Ending) -> None:
        self._owners.pop(job).ended(job, ending)
        if ending.status == "failed":
            self._notify(f"{job.task.algorithm.name} failed: {ending.error}")

    def progress(self) -> Progress:
        instances, active = len(self._recorders), self._active
        over = instances - len(self._waiting) - len(active)
        return Progress(
            share=(over + sum(search.share_done() for search in active)) / instances,
            running=sum(each.running(Role.AGENT) + each.running(Role.TEAM) for each in active),
            done=over * self._agents + sum(len(search.recorder.agents_done) for search in active),
            total=instances * self._agents,
            lines=tuple(map(_standing, active)),
        )

    def checkpoint(self) -> None:
        for search in self._active:
            search.checkpoint()

    def close(self) -> None:
        for search in self._active:
            search.interrupt()

    def failure(self) -> str | None:
        if len(self._errors) < len(self._recorders):
            return None
        return f"every agent failed, the last with: {self._errors[-1]}"

    def result(self) -> RunResult:
        return result_of(self._writer.folder, [recorder.best for recorder in self._recorders])

    def _job_of(self, search: InstanceSchedule, cores: int, nodes: Sequence[int]) -> TaskJob | None:
        if job := search.next_job(cores, nodes):
            self._owners[job] = search
        return job

    def _begin(self, recorder: Recorder, plan: InstancePlan) -> InstanceSchedule:
        given = SearchInput(recorder.best.instance.anonymous(), self._start)
        return InstanceSchedule(recorder, given, self._config.budget, plan.stages(recorder))

    def _finish(self, search: InstanceSchedule) -> None:
        recorder = search.recorder
        self._active.remove(search)
        search.finish()
        if search.error and search.has_failed:
            self._errors.append(search.error)  # It stays unfinished, so that a resume tries again.
            return
        recorder.record.finished = True
        search.stages.discard()
        if left_out := search.agents_left_out:
            self._notify(
                f"{recorder.record.name}: the time ran out before {left_out:,} agents' turn"
            )
        if len(self._recorders) > 1:
            self._notify(recorder.best.standing())

    def _opening_words(self, cores: int) -> str:
        agents = self._agents * len(self._recorders)
        if self._waiting and not any(recorder.attempts for recorder in self._recorders):
            return self._waiting[0].plan.described(min(cores, agents))
        if self._config.cooperate:
            return f"going on with a team of {self._agents:,}, on {plural(cores, 'core')}"
        left = sum(self._agents - len(recorder.agents_done) for recorder, _ in self._waiting)
        return (
            f"going on with {left:,} of {plural(agents, 'agent')} left, on {plural(cores, 'core')}"
        )


def _standing(search: InstanceSchedule) -> str:
    doing = {Role.POOL: ", recombining", Role.TEAM: ", as a team"}
    if any(job.task.algorithm.name == BALANCE for job in search.jobs):
        doing[Role.POOL] = ", balancing"
    words = "".join(text for role, text in doing.items() if search.running(role))
    return search.recorder.best.standing() + words
