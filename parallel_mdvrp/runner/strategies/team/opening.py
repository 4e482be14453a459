"""A team's first round: it gives a solution, the penalties and the pace, and so the shape."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.refleeting import has_large_steps
from parallel_mdvrp.algorithms.sisr.schedule import DESCENT, DESCENT_LENGTH
from parallel_mdvrp.algorithms.sisr.team.assignments import Descent, Report
from parallel_mdvrp.algorithms.sisr.team.shape import Shape, choose_shape
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.runner.strategies.team.breeding import admit
from parallel_mdvrp.runner.strategies.team.crews import Staff
from parallel_mdvrp.runner.strategies.team.phase import Duty, Phase, TeamSetup, penalties_of
from parallel_mdvrp.runner.strategies.team.state import Candidate, TeamState

_SQUEEZING, _MIXING = 0.4, 0.2
"""The shares of the budget in which every agent tries for fewer vehicles, or for a cheaper mix."""
_MOST_SIZERS = 64
_WORTH_A_FOUNDER = 0.5
"""The share of a founder's iterations from which an earlier agent's solution will do for one."""


class EarlierAgents(NamedTuple):
    """What independent agents have left to a team."""

    pool: RoutePool
    agent_seconds: float
    """For which each of them searched."""


class Opening(Phase):
    """Agents descend briefly from the start. The team goes on from the best of them."""

    def __init__(self, setup: TeamSetup, state: TeamState, earlier: EarlierAgents | None) -> None:
        super().__init__(setup, state)
        self._earlier, self._agents = earlier, setup.agents

    @property
    def span(self) -> Stretch:
        share = DESCENT
        if iterations := self.setup.budget.iterations:
            share = min(share, DESCENT_LENGTH * self.setup.instance.num_customers / iterations)
        return Stretch(0.0, share + self._sizing)

    @cached_property
    def _sizing(self) -> float:
        instance = self.setup.instance
        if instance.fewest_vehicles:
            return _SQUEEZING
        has_steps = any(each.fixed_cost for each in instance.vehicle_types)
        return _MIXING if has_steps and has_large_steps(problem_of(instance)) else 0.0

    def rounds(self, staff: Staff) -> float:
        return 1

    def plan(self, stretch: Stretch, staff: Staff, rng: np.random.Generator) -> list[Duty]:
        """Under a clock, more descents would only keep the driver busy. One per node has the
        instance set up where the next round needs it."""
        work, self._agents = (
            Descent(self.state.best.tours if self.state.best else None),
            staff.agents,
        )
        if staff.nodes is None:
            return [Duty(work)] * staff.agents
        if self._sizing:
            return [Duty(work)] * min(staff.agents, _MOST_SIZERS)
        return [Duty(work, held=cores) for cores in staff.nodes]

    def merge(self, reports: Sequence[Report | None]) -> None:
        state, came = self.state, list(filter(None, reports))
        if not came:
            return
        first = min(came, key=lambda report: report.best.cost if report.best else math.inf)
        state.offer(first.best)
        tours = first.current
        state.shape = self._shape(len(tours), self._agents, median(each.pace for each in came))
        candidates = state.shape.solutions if state.shape.in_regions else 1
        state.candidates = [Candidate(tours, penalties_of(came))] * candidates
        if self._earlier and state.shape.solutions > 1:
            state.pool.add_routes(self._earlier.pool.routes.items())
            for tours, cost in self._earlier.pool.elite():
                admit(self, Priced(cost, tours))

    def _shape(self, routes: int, agents: int, pace: float) -> Shape:
        setup = self.setup
        seconds = self.state.seconds or setup.budget.seconds or 0.0
        iterations = setup.budget.iterations or max(1.0, pace * seconds)
        shape = choose_shape(setup.instance, routes, agents, iterations, setup.params)
        if self._earlier and min(shape.solutions, len(self._earlier.pool.solutions)) > 1:
            founder = shape.annealing * agents * iterations / shape.solutions
            if pace * self._earlier.agent_seconds >= _WORTH_A_FOUNDER * founder:
                return replace(shape, annealing=0.0, in_regions=False)
        return shape
