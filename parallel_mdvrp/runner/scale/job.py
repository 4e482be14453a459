"""One search of a scale run. A team's agents take turns on the one core that the job has."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.local import LocalAgent, LocalSearch, LocalTeam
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
