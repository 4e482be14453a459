"""The work that a team gives its agents. Each piece holds all that it needs but the instance."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget, Stretch
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr import schedule
from parallel_mdvrp.algorithms.sisr.annealer import Annealer, Part
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.population import Member
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.algorithms.sisr.team.regions import Region
from parallel_mdvrp.algorithms.sisr.tuning import temperature_at, whole_swing
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.tours import Tour, Tours

_FEASIBLE_SHARE = 0.85
"""What the penalties aim at in each of several regions. With less, regions drop whole routes
into overload and open them again."""
_TIMING_LENGTH = 200
"""Iterations that tell the pace, where setting up has used all of the time."""


class Priced(NamedTuple):
    """Feasible tours, and their cost by the kernels. The cheaper sorts first."""

    cost: float
    tours: Tours


@dataclass(frozen=True)
class Report:
    """What an agent hands back to its team."""

    current: Tours
    """Where its anneal stands; perhaps not feasible."""
    best: Priced | None
    penalties: Penalties
    pace: float
    """In iterations per second."""
    children: Sequence[Member] = ()
    routes: Mapping[Tour, float] = field(default_factory=dict)
    """For the team's pool."""

    @classmethod
    def of(cls, annealer: Annealer) -> "Report":
        found = annealer.best_cost < math.inf
        best = Priced(annealer.best_cost, annealer.best()) if found else None
        return cls(annealer.current(), best, annealer.penalties, annealer.pace)


Search = Generator[Step, None, Report]


class TeamWork(ABC):
    """One agent's work in one round."""

    @abstractmethod
    def search(self, task: Task, params: SisrParameters) -> Search:
        """Its steps hold only whole solutions."""


@dataclass(frozen=True)
class Descent(TeamWork):
    """Makes a first solution, or takes the given one, and improves it a little."""

    start: Tours | None

    def search(self, task: Task, params: SisrParameters) -> Search:
        series, budget = AnnealSeries(task, params), task.budget
        yield from schedule.begin(series, budget, self.start or task.start)
        yield from schedule.descend(series, budget)
        if budget.iterations is None and budget.done < _TIMING_LENGTH:
            yield from schedule.descend(series, Budget(None, _TIMING_LENGTH, budget.clock, budget))
        yield from schedule.size_fleet(series, budget.portion(1.0), task.seed)
        return Report.of(series.annealer)


@dataclass(frozen=True)
class RegionAnneal(TeamWork):
    """Takes one region through one stretch of its solution's cooling schedule."""

    region: Region
    alone: bool
    """Whether the region is the whole solution."""
    hot: float
    """Where the whole schedule starts."""
    stretch: Stretch
    penalties: Penalties
    is_sized: bool = False
    """Whether no route may be added, as the fewest come first and these are known to be enough."""

    def search(self, task: Task, params: SisrParameters) -> Search:
        annealer = self._annealer(task, params)
        annealer.penalties = self.penalties
        annealer.start(self.region.tours, len(self.region.tours) if self.is_sized else None)
        annealer.insert()
        hot = max(self.hot, params.cold)
        first, last = (temperature_at(share, hot, params.cold) for share in self.stretch)
        swing = (
            whole_swing(params, task.instance, task.instance.num_customers) * self.stretch.length
        )
        for _ in annealer.cool(task.budget, first, last, swing=swing):
            yield Step()
        return Report.of(annealer)

    def _annealer(self, task: Task, params: SisrParameters) -> Annealer:
        tours, vehicles, depot_capacity, unserved = self.region
        packed = PackedTours.of(tours)
        customers = np.append(packed.stops[packed.stops >= task.instance.num_depots], unserved)
        part = Part(
            customers.astype(np.int32), vehicles, depot_capacity, int(packed.sizes.max(initial=0))
        )
        if not self.alone:
            params = replace(params, feasible_share=max(params.feasible_share, _FEASIBLE_SHARE))
        return Annealer(task.instance, params, task.seed, part)


@dataclass(frozen=True, kw_only=True)
class WholeWork(TeamWork):
    """Work on whole solutions, which reports at once what beats the team's best."""

    start: Tours
    to_beat: float
    penalties: Penalties
    routes_wanted: int
    """The most routes that it sends to the team's pool."""

    def _series(self, task: Task, params: SisrParameters) -> AnnealSeries:
        pool = RoutePool() if self.routes_wanted else None
        series = AnnealSeries(replace(task, pool=pool), params)
        series.best_cost, series.annealer.penalties = self.to_beat, self.penalties
        return series

    def _report(self, series: AnnealSeries, children: Sequence[Member] = ()) -> Report:
        pool = series.pool or RoutePool()
        pool.trim(self.routes_wanted)
        return replace(Report.of(series.annealer), children=children, routes=pool.routes)


@dataclass(frozen=True, kw_only=True)
class Founder(WholeWork):
    """Anneals a whole solution from a heat that forgets the start."""

    hot: float

    def search(self, task: Task, params: SisrParameters) -> Search:
        series = self._series(task, params)
        yield series.start(self.start)
        yield from series.anneal(task.budget, self.hot)
        return self._report(series)


@dataclass(frozen=True, kw_only=True)
class Breeder(WholeWork):
    """Breeds some members of the team's population, and reports the children that survive."""

    parents: Sequence[Member]
    """Best first."""
    stretch: Stretch
    """Of the whole evolution."""
    offered: Mapping[Tour, float] | None = None
    """Routes to partition before it breeds."""

    def search(self, task: Task, params: SisrParameters) -> Search:
        series = self._series(task, params)
        evolution = Evolution(series, task.seed, max(2, len(self.parents)), self.stretch)
        evolution.population.members = list(self.parents)
        if not self.parents:
            yield series.start(self.start)
        if self.offered:
            yield from self._partition(evolution, task.budget)
        while not task.budget.spent:
            yield from evolution.breed(task.budget)
        members = evolution.population.members
        return self._report(series, [each for each in members if each not in self.parents])

    def _partition(self, evolution: Evolution, budget: Budget) -> Iterator[Step]:
        """The team has the offered routes already, so they stay out of the report."""
        series = evolution.series
        own, series.pool = series.pool, RoutePool(dict(self.offered or {}))
        yield from evolution.partition(budget, share=1.0)
        series.pool = own
