"""The rows of a team. An agent has one attempt for all its tasks, until one of them goes wrong."""

from dataclasses import dataclass, replace

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step, Trial
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.jobs import Ending
from parallel_mdvrp.runner.recording.recorder import Attempt, Recorder
from parallel_mdvrp.runner.worker.agent import Improvement, MergeJudge, Outcome
from parallel_mdvrp.runner.worker.team_task import TeamTask


@dataclass
class _Agent:
    """An attempt that is open, with the sums of the tasks that it has ended."""

    attempt: Attempt
    ended_s: float
    cpu_s: float = 0.0
    iterations: int = 0
    peak_memory_mb: float | None = None
    """The latest that is known. A task that is cut off tells none."""
    node: str | None = None


@dataclass
class Turn:
    """One task of one agent or crew."""

    task: TeamTask
    started_s: float
    iterations: int = 0
    """Of each agent."""


class TeamRecorder:
    """Records a team's tasks as `Recorder` does others, and checks what its rounds have merged."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._agents: dict[int | None, _Agent] = {}
        self._judge = MergeJudge(recorder.best.instance, Budget(iterations=0), recorder.clock)
        self._closest: Tours | None = None
        self._merged_at = Improvement((), 0.0, 0.0, 0.0, 0)
        """Only its times count."""
        self._cost: float | None = None
        self._last: TeamTask | None = None
        self._finder: TeamTask | None = None
        """A merged solution counts as found by the agent whose task ended last."""

    @property
    def has_searched(self) -> bool:
        return self._last is not None

    def open(self, task: TeamTask, started_s: float) -> Turn:
        turn = Turn(task, started_s)
        for number in task.agents:
            self._agent(turn, number)
        return turn

    def heard(self, turn: Turn, message: Improvement | Trial | Outcome) -> None:
        if isinstance(message, Outcome):
            turn.iterations = message.iterations
            self._recorder.best.missed(message.violations)
        elif isinstance(message, Improvement):
            agent = self._agent(turn)
            found = message._replace(
                wall_s=turn.started_s + message.wall_s,
                cpu_s=agent.cpu_s + message.cpu_s,
                iteration=agent.iterations + message.iteration,
            )
            self._record(agent, found)

    def close(self, turn: Turn, ending: Ending, node: str | None, ended_s: float) -> None:
        for number in turn.task.agents:
            agent = self._agent(turn, number)
            agent.cpu_s += (ending.cpu_s or 0.0) / len(turn.task.agents)
            agent.iterations += turn.iterations
            agent.peak_memory_mb = ending.peak_memory_mb or agent.peak_memory_mb
            agent.node, agent.ended_s = node, ended_s
            if ending.status not in ("done", "interrupted"):
                self._end(self._agents.pop(number), ending)
        if ending.status == "done":
            self._last = turn.task

    def merged(self, found: Step) -> None:
        """Hear what the team holds after a round. `check` looks at it later."""
        self._closest = found.closest
        if found.best is not None and self._last and self._judge.note(found.best):
            agent = self._agent(Turn(self._last, now := self._recorder.now()))
            self._merged_at = Improvement((), 0.0, now, agent.cpu_s, agent.iterations)
            self._finder = self._last

    def check(self, *, urgent: bool = False) -> None:
        """The checker runs as often as that is cheap."""
        if (urgent or self._judge.due()) and self._finder and (found := self._judge.verdict()):
            agent = self._agent(Turn(self._finder, self._merged_at.wall_s))
            self._record(agent, self._merged_at._replace(tours=found.tours, cost=found.cost))

    def finish(self, status: str) -> None:
        self.check(urgent=True)
        best = self._recorder.best
        if best.tours is None and self._closest:
            best.missed(check_tours(best.instance, self._closest).violations)
        while self._agents:
            self._end(self._agents.pop(next(iter(self._agents))), Ending(status))

    def _agent(self, turn: Turn, number: int | None = None) -> _Agent:
        """By default the first of its crew."""
        number = turn.task.number if number is None else number
        if number not in self._agents:
            attempt = self._recorder.open(replace(turn.task, number=number), turn.started_s)
            self._agents[number] = _Agent(attempt, turn.started_s)
        return self._agents[number]

    def _record(self, agent: _Agent, found: Improvement) -> None:
        """An event is a new best of the whole run. `wall_s` is on the instance's clock."""
        best = self._recorder.best
        if found.cost >= best.cost:
            best.offer(found.cost, found.tours)
            return
        self._cost, since = found.cost, found.wall_s - agent.attempt.row["started_s"]
        self._recorder.heard(agent.attempt, found._replace(wall_s=since))

    def _end(self, agent: _Agent, ending: Ending) -> None:
        agent.attempt.row |= {"iterations": agent.iterations, "cost": self._cost}
        ending = replace(ending, cpu_s=agent.cpu_s, peak_memory_mb=agent.peak_memory_mb)
        self._recorder.close(agent.attempt, ending, agent.node, agent.ended_s)
