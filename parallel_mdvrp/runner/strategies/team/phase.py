"""What the phases of a team have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from parallel_mdvrp.algorithms.budget import PlannedBudget, Stretch
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.team.assignments import Report, TeamWork
from parallel_mdvrp.algorithms.sisr.team.shape import Shape
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.strategies.team.state import TeamState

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


class Phase(ABC):
    """Plans and merges the rounds of one part of the budget. All that lasts is in the state."""

    def __init__(self, setup: TeamSetup, state: TeamState) -> None:
        self.setup, self.state = setup, state

    @property
    @abstractmethod
    def span(self) -> Stretch:
        """Its part of the budget."""

    @abstractmethod
    def rounds(self, agents: int) -> float:
        """How many it would like to have."""

    @abstractmethod
    def plan(self, stretch: Stretch, agents: int, rng: np.random.Generator) -> Sequence[TeamWork]:
        """Work for so many agents. `stretch` is the round's part of the phase."""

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

    def routes_wanted(self, agents: int) -> int:
        return max(_FEWEST_ROUTES, _ROUTES_PER_ROUND // agents) if self.setup.pooled else 0


def mean_penalties(reports: Sequence[Report]) -> Penalties:
    """One set for all. Left to itself, a small region's would swing wildly."""
    return Penalties(*map(geometric_mean, zip(*(each.penalties for each in reports), strict=True)))
