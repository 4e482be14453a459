"""One search of a scale run. A team's agents take turns on the one core that the job has."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from threading import Event
from typing import NamedTuple

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.local import LocalAgent, LocalSearch, LocalTeam
from parallel_mdvrp.runner.scale.simulation import SimulatedRun
from parallel_mdvrp.runner.strategies.team.phase import TeamSetup
from parallel_mdvrp.runner.worker.agent import Improvement, Notice, Outcome
from parallel_mdvrp.runner.worker.tasks import SearchInput
from parallel_mdvrp.store.searches import Way

_STEPS = 200
"""Improvements are kept, and progress is told, once in so many parts of the budget."""


class Searched(NamedTuple):
    """A search's last message."""

    tours: Tours | None
    """They have passed the checker."""
    costs: dict[float, float]
    """The best so far, by the share of the budget that was gone."""
    outcome: Outcome


News = float | Notice | Searched


@dataclass(frozen=True)
class ScaleWork:
    """Yields the share that is done now and then, and `Searched` unless it is stopped."""

    strategy: Way
    agents: int
    algorithm: Algorithm
    seed: int
    budget: PlannedBudget
    """Of one agent."""

    @property
    def size(self) -> int:
        """In units of that budget."""
        return 1 if self.strategy is Way.INDEPENDENT else self.agents

    def __call__(self, given: SearchInput, stop: Event) -> Iterator[News | None]:
        search, costs, told = self._search(given), {}, 0.0
        best: Improvement | None = None
        for message in search.messages(stop):
            share = math.ceil(search.share_done * _STEPS) / _STEPS
            if isinstance(message, Improvement):
                best = min(message, best or message, key=lambda each: (each.cost, each.tours))
                costs[share] = best.cost
            elif isinstance(message, Notice):
                yield message
            elif isinstance(message, Outcome) and not stop.is_set():
                yield Searched(best.tours if best else None, costs, message)
            yield None if share == told else (told := share)

    def _search(self, given: SearchInput) -> LocalSearch:
        algorithm, seed, budget = self.algorithm, self.seed, self.budget
        if self.strategy is Way.TEAM:
            setup = TeamSetup(given.instance, algorithm.params, self.agents, seed, budget)
            return LocalTeam(setup, None, threads=1)
        if self.strategy is Way.SERIAL:
            return LocalAgent(given, algorithm, seed, budget.times(self.agents), pooled=True)
        return LocalAgent(given, algorithm, seed, budget, pooled=True, number=self.agents - 1)


@dataclass(frozen=True)
class SimulatedWork:
    """The same for a timed team on simulated cores."""

    config: Config
    """Of the run that is simulated."""
    node_cores: int

    @property
    def size(self) -> int:
        return self.config.agents or 1

    def __call__(self, given: SearchInput, stop: Event) -> Iterator[News | None]:
        instance, told = replace(given.instance, name="simulated"), 0.0
        run = SimulatedRun(instance, self.config, self.node_cores)
        for _ in run.steps(stop):
            yield None if run.share_done == told else (told := run.share_done)
        costs, seconds = {}, self.config.time or 1.0
        for event in sorted(run.events, key=lambda event: -event["cost"]):
            costs[min(1.0, math.ceil(event["wall_s"] / seconds * _STEPS) / _STEPS)] = event["cost"]
        outcome = Outcome(sum(row["iterations"] or 0 for row in run.agents), ())
        if not stop.is_set():
            tours = run.solution.tours(instance) if run.solution else None
            yield Searched(tours, _falling(costs), outcome)


def _falling(costs: dict[float, float]) -> dict[float, float]:
    """Of those that were heard late, an earlier may be the better."""
    shares = sorted(costs)
    return dict(zip(shares, accumulate(map(costs.__getitem__, shares), min), strict=True))
