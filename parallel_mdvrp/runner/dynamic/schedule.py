"""Deals out simulated days: a day's static plan first, since it sets the others' fleet."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from parallel_mdvrp.algorithms.method import KernelSet
from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.dynamic.history import Habits
from parallel_mdvrp.dynamic.settings import Scenario
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.dynamic.config import DaysConfig, Setup
from parallel_mdvrp.runner.dynamic.job import (
    STATIC_METHOD,
    DayInput,
    DayRows,
    DayWork,
    Row,
    compile_dispatcher,
)
from parallel_mdvrp.runner.jobs import MAX_LOSSES, Broadcast, Ending, Job, Progress
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.store.days import POLICIES, load_history
from parallel_mdvrp.store.writer import RunWriter

_PATIENCE = 24 * 3600.0
"""A day says nothing until it is over, and one of a large instance takes long."""


class _Key(NamedTuple):
    """One day under one setup."""

    setup: int
    day: int


class DaysSchedule:
    """Takes up where the writer's folder stands, so it serves a new run and a resumed one."""

    def __init__(
        self,
        writer: RunWriter,
        instances: list[Instance],
        notify: Notify,
        own: OwnMethods | None = None,
    ) -> None:
        config, [instance] = DaysConfig.stored(writer.manifest.config), instances
        habits = Habits.of(instance, load_history(writer.folder)) if config.history else None
        self._writer, self._broadcast = writer, Broadcast(DayInput(instance, habits))
        setups = config.setups()
        self._total = config.days * len(setups)
        self._followers: dict[Scenario, list[Setup]] = defaultdict(list)
        for setup in setups:
            if setup.policy:
                self._followers[setup.scenario].append(setup)
        self._vehicles: dict[_Key, int] = {}
        """For all the days that are done."""
        self._distance: dict[str, float] = defaultdict(float)
        self._days, self._losses = Counter[str](), Counter[DayWork]()
        for row in writer.stored("days").to_pylist():
            self._count(row)
        # A kill between the writing of the two tables leaves stops without their day.
        drawn = writer.stored("stops").group_by(["setup", "day"]).aggregate([])
        self._has_stops = {_Key(row["setup"], row["day"]) for row in drawn.to_pylist()}
        statics = [setup for setup in setups if not setup.policy]
        firsts = (DayWork(s, day, config.seed) for day in range(config.days) for s in statics)
        self._waiting = deque(work for first in firsts for work in self._due(first))
        self._running: dict[Job, DayWork] = {}
        self._failure: str | None = None

    def prepare(self, cores: int) -> Mapping[str, Callable[[], None]]:
        static = partial(
            method_named(STATIC_METHOD).compile_kinds,
            [KernelSet.of(self._broadcast.value.instance)],
        )
        return {STATIC_METHOD: static, "dynamic": compile_dispatcher}

    def demand(self) -> int:
        left = 0 if self._failure else self._total - len(self._vehicles)
        return max(left, len(self._running))

    def widen(self, cores: int) -> None:
        """Its demand does not depend on the cores."""

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> Job | None:
        if self._failure or not self._waiting:
            return None
        work = self._waiting.popleft()
        job = Job(work, self._broadcast, patience=_PATIENCE)
        self._running[job] = work
        return job

    def heard(self, job: Job, message: DayRows) -> None:
        work, (row, stops) = self._running[job], message
        if _key(work) not in self._has_stops:
            self._writer.add("stops", stops)
        self._writer.add("days", [row])
        self._count(row)
        # In front, so that an interrupted run holds whole days.
        self._waiting.extendleft(reversed(self._due(work)))

    def ended(self, job: Job, ending: Ending) -> None:
        work = self._running.pop(job)
        if _key(work) in self._vehicles:
            return
        self._losses[work] += 1
        if ending.status == "lost" and self._losses[work] < MAX_LOSSES:
            self._waiting.appendleft(work)
        else:
            cause = ending.error or ending.status
            self._failure = f"day {work.day} of {work.setup.name} routing failed: {cause}"

    def progress(self) -> Progress:
        done = len(self._vehicles)
        means = [f"{p} {self._distance[p] / self._days[p]:,.1f}" for p in POLICIES if self._days[p]]
        lines = ("means: " + ", ".join(means),) if means else ()
        running = len(self._running)
        return Progress(done / self._total, running, done, self._total, "policy days", lines)

    def checkpoint(self) -> None:
        self._writer.manifest.instances[0].finished = len(self._vehicles) == self._total

    def close(self) -> None:
        """It holds nothing back."""

    def failure(self) -> str | None:
        return self._failure

    def result(self) -> RunResult:
        return RunResult(self._writer.folder)

    def _count(self, row: Row) -> None:
        self._vehicles[_Key(row["setup"], row["day"])] = row["vehicles"]
        self._distance[row["policy"]] += row["distance"]
        self._days[row["policy"]] += 1

    def _due(self, work: DayWork) -> list[DayWork]:
        """The work itself if it is not done, or else what has been waiting for it."""
        if _key(work) not in self._vehicles:
            return [work]
        setups = [] if work.setup.policy else self._followers[work.setup.scenario]
        after = (replace(work, setup=s, on_duty=self._vehicles[_key(work)]) for s in setups)
        return [each for each in after if _key(each) not in self._vehicles]


def _key(work: DayWork) -> _Key:
    return _Key(work.setup.number, work.day)
