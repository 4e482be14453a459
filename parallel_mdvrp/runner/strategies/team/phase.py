"""What the phases of a team have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import PlannedBudget, Stretch
from parallel_mdvrp.algorithms.sisr.annealer import mean_penalties
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.team.assignments import Report, TeamWork
from parallel_mdvrp.algorithms.sisr.team.shape import Shape
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.strategies.team.crews import Staff
from parallel_mdvrp.runner.strategies.team.state import TeamState

_USUAL_PACE = 400_000
"""The iterations that stand for a second."""
_ROUTES_PER_ROUND, _FEWEST_ROUTES = 6000, 100
"""What all agents together send to the pool, which bounds the driver's work; and each at least."""


@dataclass(frozen=True)
class TeamSetup:
    """What a team is set up with."""

    instance: Instance
    params: SisrParameters
    agents: int
    seed: int
    budget: PlannedBudget
    """Each agent's if it is counted. If it is timed, `Timing` says how much is the team's."""
    pooled: bool = True
    """Whether it partitions."""


class Duty(NamedTuple):
    """A piece of work, and who does it. The numbers are those of `TeamTask`."""

    work: TeamWork
    agents: int = 1
    held: int = 1


class Phase(ABC):
    """Plans and merges the rounds of one part of the budget. All that lasts is in the state."""

    def __init__(self, setup: TeamSetup, state: TeamState) -> None:
        self.setup, self.state = setup, state

    @property
    @abstractmethod
    def span(self) -> Stretch:
        """Its part of the budget."""

    @abstractmethod
    def rounds(self, staff: Staff) -> float:
        """How many it would like to have."""

    @abstractmethod
    def plan(self, stretch: Stretch, staff: Staff, rng: np.random.Generator) -> list[Duty]:
        """`stretch` is the round's part of the phase."""

    @abstractmethod
    def merge(self, reports: Sequence[Report | None]) -> None:
        """There is a report for each piece of work, or None where none has come."""

    @property
    def shape(self) -> Shape:
        assert self.state.shape, "the first round has chosen it"
        return self.state.shape

    @property
    def to_beat(self) -> float:
        return self.state.best.cost if self.state.best else math.inf

    def rounds_of(self, seconds: float) -> float:
        """How many fit, if each takes about so long."""
        budget = self.setup.budget
        whole = self.state.seconds or budget.seconds or self.shape.iterations / _USUAL_PACE
        return self.span.length * whole / seconds

    def routes_wanted(self, tasks: int) -> int:
        return max(_FEWEST_ROUTES, _ROUTES_PER_ROUND // tasks) if self.setup.pooled else 0


def penalties_of(reports: Sequence[Report]) -> Penalties:
    return mean_penalties([report.penalties for report in reports])
