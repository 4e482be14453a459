"""The team as a strategy: its phases one after another, in rounds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.algorithms.budget import WHOLE, PlannedBudget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.team.method import METHOD
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.config.options import MAX_TEAM
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy, Timing
from parallel_mdvrp.runner.strategies.team.annealing import Annealing
from parallel_mdvrp.runner.strategies.team.breeding import Breeding, Founding
from parallel_mdvrp.runner.strategies.team.crews import Staff
from parallel_mdvrp.runner.strategies.team.opening import EarlierAgents, Opening
from parallel_mdvrp.runner.strategies.team.pacing import Pacing
from parallel_mdvrp.runner.strategies.team.phase import Duty, Phase, TeamSetup
from parallel_mdvrp.runner.strategies.team.state import TeamState
from parallel_mdvrp.runner.worker.team_task import TeamResult, TeamTask
from parallel_mdvrp.store.schema import TEAM, Role

_MOST_EMPTY_ROUNDS = 3
"""After so many in a row from which nothing has come, the team gives up."""


def team_algorithm(params: Any) -> Algorithm:
    """`params` are those of `sisr`."""
    return Algorithm(TEAM, params, METHOD)


class Team(Strategy):
    """Under a counted budget all its agents work in every round. Under a timed one, as many do
    as there are cores, and the agents take turns."""

    def __init__(
        self, setup: TeamSetup, state: TeamState | None = None, earlier: EarlierAgents | None = None
    ) -> None:
        self.state = state = state or TeamState()
        self._setup, self._algorithm = setup, team_algorithm(setup.params)
        self._opening, self._breeding = Opening(setup, state, earlier), Breeding(setup, state)
        self._annealing, self._founding = Annealing(setup, state), Founding(setup, state)
        self._pacing = None if setup.budget.is_timed else Pacing(setup.budget)
        self._phase: Phase = self._opening
        self._stretch, self._empty_rounds, self._turn = WHOLE, 0, 0

    @property
    def width(self) -> int:
        return self._setup.agents

    @property
    def is_over(self) -> bool:
        is_spent = self.state.progress >= 1 and not self._setup.budget.is_timed
        return is_spent or self._empty_rounds >= _MOST_EMPTY_ROUNDS

    @property
    def size(self) -> float:
        return self._setup.agents

    @property
    def planned_so_far(self) -> float:
        return self._setup.agents * self.state.progress

    @property
    def found(self) -> Step:
        best, candidates = self.state.best, self.state.candidates
        return (
            Step(best=best.tours)
            if best
            else Step(closest=candidates[0].tours if candidates else None)
        )

    def plan(self, timing: Timing | None) -> Round:
        state, pacing, start = self.state, self._paced(timing), self.state.progress
        staff = Staff.on(timing.nodes, self.width) if timing else Staff(self.width)
        if timing and state.seconds:
            start = max(0.0, 1 - timing.seconds_left / state.seconds)
        # What is left of a phase may be too little for a round.
        self._phase = phase = self._phase_at(start + pacing.least_share / 2)
        wish = phase.span.length / phase.rounds(staff)
        # The opening is one round wherever it starts, as it is repeated if nothing came of it.
        until = phase.span.end if state.shape else min(1.0, start + max(wish, pacing.least_share))
        self._stretch = pacing.next_round(start, wish, until)
        rng = np.random.default_rng(seed_of(self._setup.seed, state.rounds, 0, 2))
        tasks = self._tasks(phase.plan(self._stretch.within(phase.span), staff, rng))
        return Round(tasks, pacing.budget_of(self._stretch), quorum=(len(tasks) + 1) // 2)

    def merge(self, results: Sequence[TeamResult | None]) -> None:
        came = list(filter(None, results))
        self._empty_rounds = 0 if came else self._empty_rounds + 1
        self._phase.merge([result and result.report for result in results])
        if self._pacing:
            self._pacing.searched([result.seconds for result in came])
        self.state.rounds, self.state.progress = self.state.rounds + 1, self._stretch.end

    def receive(self, result: TeamResult) -> None:
        """A late report is of no use: other agents have been given its routes since."""

    def widen(self, cores: int) -> None:
        self._setup = replace(self._setup, agents=max(self.width, min(cores, MAX_TEAM)))

    def offer(self, tours: Tours, cost: float) -> None:
        self.state.offer(Priced(cost, tours))

    def _paced(self, timing: Timing | None) -> Pacing:
        if self._pacing is None:
            assert timing
            self.state.seconds = self.state.seconds or max(timing.seconds_left, 1e-3)
            self._pacing = Pacing(PlannedBudget(self.state.seconds))
        return self._pacing

    def _phase_at(self, progress: float) -> Phase:
        if not (shape := self.state.shape):
            return self._opening
        if shape.solutions > 1 and progress >= shape.annealing:
            return self._breeding
        return self._annealing if shape.in_regions else self._founding

    def _tasks(self, duties: Sequence[Duty]) -> list[TeamTask]:
        setup, tasks, turn = self._setup, [], self._turn
        for slot, (work, count, held) in enumerate(duties):
            agents = tuple((turn + each) % setup.agents for each in range(count))
            seed, turn = seed_of(setup.seed, self.state.rounds, slot, 1), turn + count
            tasks.append(TeamTask(Role.TEAM, agents[0], self._algorithm, seed, work, agents, held))
        self._turn = turn * setup.budget.is_timed
        return tasks
