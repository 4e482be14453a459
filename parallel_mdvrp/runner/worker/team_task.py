"""The part of one agent, or of one crew, in a round of its team."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from threading import Event
from typing import NamedTuple, Self

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize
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
    agents: tuple[int, ...]
    """The numbers of those that do it together."""
    held: int = 1
    """It holds at least so many cores, which keeps other tasks off their node."""
    threads: int = 1

    @property
    def cores(self) -> int:
        return max(self.held, len(self.agents))

    def on(self, cores: int, is_timed: bool) -> Self:
        """Under a clock, agents cannot take turns. Those that lack a core stay out."""
        agents = self.agents[:cores] if is_timed else self.agents
        return replace(self, agents=agents, threads=min(cores, len(agents)))

    def run(self, given: SearchInput, budget: Budget, stop: Event) -> Iterator[Message | Result]:
        task, reports = Task(given.instance, self.seed, budget, start=given.start), []

        def steps() -> Iterator[Step]:
            crew = CrewSize(len(self.agents), self.threads)
            reports.append((yield from self.work.search(task, self.algorithm.params, crew)))

        yield from judged(steps(), task, stop)
        if reports:
            yield Result(TeamResult(reports[0], budget.elapsed))
