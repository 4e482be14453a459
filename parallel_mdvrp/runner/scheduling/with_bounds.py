"""A run that also proves a lower bound per instance."""

from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import Any

from parallel_mdvrp.runner.jobs import Broadcast, Ending, Job
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.runner.scheduling.run_schedule import RunSchedule
from parallel_mdvrp.runner.worker.bounds import WARM_UPS, bounding_work
from parallel_mdvrp.runner.worker.warming import WarmUps

_SHARE_OF_ONE_CORE = 0.25
"""Of the time, for a bound that must take turns with the search."""


class ScheduleWithBounds(RunSchedule):
    """The bounds have one core, instance after instance, and all cores once the search is over."""

    def prepare(self, cores: int) -> WarmUps:
        self._unproven = deque(each for each in self._recorders if each.record.bound is None)
        self._proving: dict[Job, Recorder] = {}
        self._cores = cores
        self._seconds = self._config.bound_seconds * (_SHARE_OF_ONE_CORE if cores == 1 else 1)
        warm_ups = super().prepare(max(1, cores - bool(self._unproven)))
        if self._unproven:
            where = "before the search" if cores == 1 else "on one more core"
            self._notify(f"each bound has up to {self._seconds:g} s {where}")
        return {**warm_ups, **WARM_UPS}

    def demand(self) -> int:
        bounds, searching = len(self._unproven) + len(self._proving), super().demand()
        return searching + min(1, bounds) if searching else bounds

    def widen(self, cores: int) -> None:
        self._cores = cores
        super().widen(max(1, cores - bool(self._unproven or self._proving)))

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> Job | None:
        if not self._unproven or (self._proving and super().demand()):
            return super().next_job(cores - len(self._proving), nodes)
        recorder = self._unproven.popleft()
        given = Broadcast(recorder.best.instance.anonymous())
        job = Job(partial(bounding_work, self._seconds), given, self._seconds)
        self._proving[job] = recorder
        return job

    def heard(self, job: Any, message: Any) -> None:
        if (recorder := self._proving.get(job)) is None:
            super().heard(job, message)
        else:
            recorder.note_bound(message)

    def ended(self, job: Any, ending: Ending) -> None:
        if (recorder := self._proving.pop(job, None)) is None:
            super().ended(job, ending)
            return
        if ending.error:
            self._notify(f"the bound of {recorder.record.name} ended early: {ending.error}")
        recorder.checkpoint()
        self.widen(self._cores)
