"""The search of one instance: its strategies one after another, round by round.

It serves all three budgets. Under a counted one, no result depends on the number of cores, on a
wall clock or on the order in which jobs end.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.runner.jobs import Broadcast, Ending
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.runner.recording.team_recorder import TeamRecorder
from parallel_mdvrp.runner.scheduling.open_round import OpenRound
from parallel_mdvrp.runner.scheduling.stages import Stage, Stages
from parallel_mdvrp.runner.scheduling.task_job import TaskJob
from parallel_mdvrp.runner.scheduling.turns import SHORTEST_S, next_turn
from parallel_mdvrp.runner.strategies.strategy import Round, Timing, cores_between
from parallel_mdvrp.runner.worker.tasks import SearchInput
from parallel_mdvrp.store.schema import Role

GRACE_S, GRACE_SHARE = 0.12, 0.01
"""A late job is waited for so long, or for this share of the time if that is more."""


class InstanceSchedule:
    """Opens each round when the last is merged, and makes jobs of its tasks."""

    def __init__(
        self, recorder: Recorder, given: SearchInput, budget: PlannedBudget, stages: Stages
    ) -> None:
        self.recorder, self.stages, self._budget = recorder, stages, budget
        self._broadcast, self._team = Broadcast(given), TeamRecorder(recorder)
        self.jobs: dict[TaskJob, OpenRound] = {}
        """Those that are on a core."""
        self._running: Counter[Role] = Counter()
        """The cores of `jobs`, as counting them for each new job is slow on a thousand cores."""
        self.error: str | None = None
        """Of the latest agent to have failed."""
        self.agents_left_out = 0
        """Those for which no time was left."""
        self._round: OpenRound | None = None
        self._stage_until = math.inf
        self._lacked_quorum = -math.inf
        """When the round last did. The grace for its other tasks counts from then."""
        self._side_jobs: set[TaskJob] = set()

    @property
    def has_failed(self) -> bool:
        return bool(self.error) and not (self.recorder.agents_done or self._team.has_searched)

    def running(self, role: Role) -> int:
        return self._running[role]

    def width(self) -> int:
        """The most cores that it may still use at once; 0 when it is over."""
        self._close_round_if_over()
        widths = [stage.strategy.width for stage in self.stages.all if self._is_open(stage)]
        # After a round in order another may follow, for which the workers are kept.
        if not self._budget.is_timed and (current := self._round) and not current.planned.in_order:
            widths[0] = min(widths[0], len(current.planned.tasks) - current.ended)
        # An agent is waited for even if it is late, as it holds its best until it ends.
        return max([self.running(Role.AGENT), *widths])

    def share_done(self) -> float:
        if self._budget.is_timed:
            return min(1.0, self.recorder.now() / (self._budget.seconds or 1.0))
        strategies = [stage.strategy for stage in self.stages.all]
        done = sum(strategy.planned_so_far for strategy in strategies)
        if self._round and not self._round.planned.in_order:
            done += self._round.ended
        return done / sum(strategy.size for strategy in strategies)

    def next_job(self, cores: int, nodes: Sequence[int]) -> TaskJob | None:
        """`cores` are this instance's, those at work included. `nodes` are as in `Schedule`."""
        if self._budget.is_timed and self._running.total() >= cores:
            return None
        self._close_round_if_over()
        if not (current := self._round or self._open_round(cores, nodes)):
            return None
        if self._may_start(current):
            return self._side_job(mid_run=True) or self._job_of(current, cores, nodes[0])
        return self._side_job(mid_run=False)

    def heard(self, job: TaskJob, message: Any) -> None:
        if job in self.jobs and (ended := job.heard(message)):
            self.jobs[job].task_ended(ended)

    def ended(self, job: TaskJob, ending: Ending) -> None:
        if job not in self.jobs:
            return
        if ending.error and job.task.role is not Role.POOL:
            self.error = ending.error
        self._running[job.task.role] -= job.cores
        self.jobs.pop(job).job_ended(job, ending)
        if job in self._side_jobs and (times := self.stages.side_task_times):
            self._side_jobs.remove(job)
            times.ended(job.seconds, job.due_s - self.recorder.now())

    def checkpoint(self) -> None:
        self._team.check()
        self.recorder.checkpoint()
        self.stages.save(urgent=False)

    def finish(self) -> None:
        for job in list(self.jobs):
            self.ended(job, Ending("interrupted", "it ran past the time limit"))
        self._team.finish("done")
        self.recorder.checkpoint()

    def interrupt(self) -> None:
        """Its jobs have been ended."""
        self._team.finish("interrupted")
        self.recorder.checkpoint()
        self.stages.save(urgent=True)

    def _is_open(self, stage: Stage) -> bool:
        if self._round and self._round.strategy is stage.strategy:
            return True
        return not stage.strategy.is_over and self._has_time(stage.until)

    def _has_time(self, until: float) -> bool:
        """However brief the run, something is started."""
        return until - self.recorder.now() > SHORTEST_S or not self.recorder.attempts

    def _may_start(self, current: OpenRound) -> bool:
        return bool(current.waiting) and self._has_time(current.until)

    def _open_round(self, cores: int, nodes: Sequence[int]) -> OpenRound | None:
        if not (stage := next(filter(self._is_open, self.stages.all), None)):
            return None
        timing = None
        if self._budget.is_timed:
            free = cores_between(nodes, 0, cores - self._running.total())
            timing = Timing(stage.until - self.recorder.now(), free)
        planned, self._stage_until = stage.strategy.plan(timing), stage.until
        # Its time counts from now, as planning may take longer than a brief round.
        self._round = OpenRound(stage.strategy, planned, self.recorder.now())
        self._round.until = min(self._round.until, stage.until)
        return self._round

    def _close_round_if_over(self) -> None:
        if not (current := self._round) or self._may_start(current) or self._awaits_a_job(current):
            return
        if current.planned.tasks[0].role is Role.AGENT:
            self.agents_left_out = len(current.waiting)
        self._round = None
        current.close()
        self._team.merged(current.strategy.found)
        self._offer_best()

    def _awaits_a_job(self, current: OpenRound) -> bool:
        now = self.recorder.now()
        too_late = now - max(GRACE_S, GRACE_SHARE * (self._budget.seconds or 0.0))
        if current.planned.quorum and current in self.jobs.values():
            if current.ended < current.planned.quorum:
                self._lacked_quorum = now
            # With nothing to show, even the end of the time is no reason to give up.
            is_vital = current.planned.is_vital or self.recorder.best.tours is None
            if (is_vital or self._stage_until > too_late) and self._lacked_quorum > too_late:
                return True
        return any(job.due_s > too_late for job in self.jobs)

    def _offer_best(self) -> None:
        """Under a counted budget the best so far depends on chance, so no strategy hears of it."""
        if self._budget.is_timed and (best := self.recorder.best).tours:
            for stage in self.stages.all:
                stage.strategy.offer(best.tours, best.cost)

    def _job_of(self, current: OpenRound, cores: int, room: int) -> TaskJob:
        """`room` is the most free cores of one node."""
        budget, now = current.planned.budget, self.recorder.now()
        left, free = max(current.until - now, 1e-3), cores - self._running.total()
        if budget.is_timed:
            busy_for = [job.due_s - now for job in self.jobs]
            turn = next_turn(left, len(current.waiting), free, busy_for)
            budget = PlannedBudget(turn)
        rows = self._team if current.planned.tasks[0].role is Role.TEAM else self.recorder
        tasks = current.take(budget, cores, left / 2)
        share = free if budget.is_timed else cores // len(current.planned.tasks)
        own = max(1, min(share, room, *(task.cores for task in tasks.values())))
        tasks = {slot: task.on(own, budget.is_timed) for slot, task in tasks.items()}
        job = TaskJob(self.recorder, rows, self._broadcast, tasks, budget, own)
        self.jobs[job] = current
        self._running[job.task.role] += job.cores
        return job

    def _side_job(self, *, mid_run: bool) -> TaskJob | None:
        times, now = self.stages.side_task_times, self.recorder.now()
        if not times or not self._round or self._round.strategy is not self.stages.all[0].strategy:
            return None
        later = self.stages.all[1]
        if mid_run:
            seconds = times.mid_run(now)
        else:
            has_room = self.running(Role.AGENT) and len(self._side_jobs) < later.strategy.width
            seconds = times.filler(now) if has_room else 0.0
            self._offer_best()
        if not seconds or not (task := later.strategy.side_task()):
            return None
        times.started()
        side = OpenRound(later.strategy, Round([task], PlannedBudget(seconds), False), now)
        self._side_jobs.add(job := self._job_of(side, len(self.jobs) + 1, 1))
        return job
