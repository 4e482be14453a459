"""One agent's part in a round of its team."""

from collections.abc import Iterator
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr.team.assignments import Report, TeamWork
from parallel_mdvrp.runner.worker.agent import Message, judged
from parallel_mdvrp.runner.worker.tasks import Result, RunnerTask, SearchInput


class TeamResult(NamedTuple):
    """An agent's report, and for how long it searched."""

    report: Report
    seconds: float


@dataclass(frozen=True)
class TeamTask(RunnerTask):
    """Carries out a `TeamWork`. One that is stopped has no result."""

    work: TeamWork

    def run(self, given: SearchInput, budget: Budget, stop: Event) -> Iterator[Message | Result]:
        task, reports = Task(given.instance, self.seed, budget, start=given.start), []

        def steps() -> Iterator[Step]:
            reports.append((yield from self.work.search(task, self.algorithm.params)))

        yield from judged(steps(), task, stop)
        if reports:
            yield Result(TeamResult(reports[0], budget.elapsed))
