"""The schedule of a run that races a grid. Each trial is stored as an agent."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.grid import GridSearch, points
from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.algorithms.portfolio import AlgorithmMix
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import Broadcast, Ending, Progress
from parallel_mdvrp.runner.recording.history import recalled
from parallel_mdvrp.runner.recording.summary import result_of
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.scheduling.open_round import OpenRound
from parallel_mdvrp.runner.scheduling.task_job import TaskJob
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.starts import read_start
from parallel_mdvrp.runner.strategies.race import FIRST_HEATS, MOST_REPEATS, Entry, Field, Race
from parallel_mdvrp.runner.worker.agent import Notice
from parallel_mdvrp.runner.worker.tasks import SearchInput, TrialTask
from parallel_mdvrp.runner.worker.warming import WarmUps, warm_ups_of
from parallel_mdvrp.store.schema import FRESH, POINT, START, Role
from parallel_mdvrp.store.writer import RunWriter


class RaceSchedule:
    """Takes up where the writer's folder stands, so it serves a new run and a resumed one."""

    def __init__(
        self,
        writer: RunWriter,
        instances: list[Instance],
        notify: Notify,
        *,
        own: OwnMethods | None = None,
    ) -> None:
        self._writer, self._notify = writer, cache(notify)
        self._config = config = Config.stored(writer.manifest.config)
        self._algorithm = AlgorithmMix(config.algorithm, config.grid, own).for_a_race()
        sweep = self._algorithm.method.search
        assert isinstance(sweep, GridSearch)
        self._sweep, self._points = sweep, list(points(sweep.grid))
        self._recorders = recalled(writer, instances, time.monotonic)
        start = None
        if config.start_from:
            start = read_start(writer.folder / START, instances[0], ignore)
            self._recorders[0].best.consider(start)
        self._given = [Broadcast(SearchInput(each.anonymous(), start)) for each in instances]
        self._round: OpenRound | None = None
        self._running: set[TaskJob] = set()
        self._error: str | None = None

    def prepare(self, cores: int) -> WarmUps:
        config, manifest = self._config, self._writer.manifest
        agents = config.agents = config.agents or cores
        manifest.config, manifest.command = vars(config), config.command()
        manifest.methods[self._algorithm.name] = self._algorithm.traits
        instances, count = len(self._recorders), len(self._points)
        field = Field(instances, count, instances * max(agents, count), config.seed)
        self._race = Race(field, self._task_of, self._trial_budget(agents, cores), self._known())
        trials = f"about {plural(field.trials, 'trial')} at most"
        self._notify(f"a race of {plural(count, 'point')} on {plural(cores, 'core')}: {trials}")
        if field.trials < (FIRST_HEATS + 1) * count:
            self._notify("those are too few to drop any point; give more --agents or instances")
        return warm_ups_of([self._algorithm], (each.best.instance for each in self._recorders))

    def demand(self) -> int:
        if self._round and not (self._round.waiting or self._running):
            self._round.close()
            self._round = None
        return len(self._round.planned.tasks) if self._round else self._race.width

    def widen(self, cores: int) -> None:
        """Its rounds do not depend on the cores."""

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> TaskJob | None:
        if not self.demand():
            return None
        current = self._round = self._round or OpenRound(self._race, self._race.plan(None), 0.0)
        if not current.waiting:
            return None
        [task] = (tasks := current.take(current.planned.budget, cores, within_s=0.0)).values()
        assert isinstance(task, TrialTask)
        recorder, given = self._recorders[task.instance], self._given[task.instance]
        self._running.add(
            job := TaskJob(recorder, recorder, given, tasks, current.planned.budget, 1)
        )
        return job

    def heard(self, job: Any, message: Any) -> None:
        if isinstance(message, Notice):
            self._notify(f"{self._recorders[job.task.instance].record.name}: {message.text}")
        else:
            job.heard(message)

    def ended(self, job: Any, ending: Ending) -> None:
        assert self._round
        self._running.remove(job)
        self._round.job_ended(job, ending)
        if ending.status == "failed":
            self._error = ending.error
            self._notify(f"{self._algorithm.name} failed: {ending.error}")

    def progress(self) -> Progress:
        race = self._race
        done = int(race.planned_so_far) + (self._round.ended if self._round else 0)
        line = f"{len(race.left):,} of {len(self._points):,} points left after {race.heats:,} heats"
        return Progress(
            done / race.size, len(self._running), done, int(race.size), "trials", (line,)
        )

    def checkpoint(self) -> None:
        for recorder in self._recorders:
            recorder.checkpoint()
        if self._race.winner is not None:
            self._writer.manifest.survivors = [self._points[point] for point in self._race.left]

    def close(self) -> None:
        self.checkpoint()
        for recorder in self._recorders:
            recorder.record.finished = self._race.is_over and not self.failure()

    def failure(self) -> str | None:
        if self._error and not any(recorder.agents_done for recorder in self._recorders):
            return f"every agent failed, the last with: {self._error}"
        return None

    def result(self) -> RunResult:
        return result_of(self._writer.folder, [recorder.best for recorder in self._recorders])

    def _trial_budget(self, agents: int, cores: int) -> PlannedBudget:
        """What a point would get without the race. It is counted, so that all get the same."""
        config, budget = self._config, self._config.budget
        if config.time:
            turn = config.time / math.ceil(agents / cores)
            seconds = self._recorders[0].record.agent_seconds or turn
            budget = PlannedBudget(seconds, of_cpu=True)
        for recorder in self._recorders:
            recorder.record.agent_seconds = budget.seconds
        if self._algorithm.method.constructive:
            return budget
        return budget.times(1 / math.ceil(len(self._points) / agents))

    def _task_of(self, entry: Entry) -> TrialTask:
        grid = {name: (value,) for name, value in self._points[entry.point].items()}
        search = replace(
            self._sweep, grid=grid, kind=POINT if entry.repeat < MOST_REPEATS else FRESH
        )
        algorithm = replace(self._algorithm, method=replace(self._algorithm.method, search=search))
        number = entry.repeat * len(self._points) + entry.point
        seed = seed_of(self._config.seed, entry.repeat)
        return TrialTask(Role.AGENT, number, algorithm, seed, instance=entry.instance)

    def _known(self) -> dict[Entry, float]:
        places = {recorder.record.name: place for place, recorder in enumerate(self._recorders)}
        return {
            Entry(places[row["instance"]], *divmod(row["agent"], len(self._points))): (
                math.inf if row["cost"] is None else row["cost"]
            )
            for row in self._writer.stored("agents").to_pylist()
            if row["status"] == "done"
        }
