"""The work that a team gives its agents. Each piece holds all that it needs but the instance."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from parallel_mdvrp.algorithms.budget import Budget, Stretch
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr import schedule
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.tours import Tour, Tours

_TIMING_CUSTOMERS, _TIMING_LENGTH = 100, 500
"""The pace is timed on a few customers, as the first iterations at any place are slow."""


@dataclass(frozen=True)
class Report:
    """What an agent or a crew hands back to its team."""

    current: Tours
    """Where its anneal stands; perhaps not feasible."""
    best: Priced | None
    penalties: Penalties
    pace: float = 0.0
    """In iterations per second, if it was timed."""
    members: Sequence[Priced] = ()
    routes: Mapping[Tour, float] = field(default_factory=dict)
    """For the team's pool."""
    taken: Sequence[int] = ()
    """The routes of a solution that `current` replaces."""

    @classmethod
    def of(cls, annealer: Annealer) -> "Report":
        found = annealer.best_cost < math.inf
        best = Priced(annealer.best_cost, annealer.best()) if found else None
        return cls(best.tours if best else annealer.current(), best, annealer.penalties)


Search = Generator[Step, None, Report]


class TeamWork(ABC):
    """The work of one agent, or of one crew, in one round."""

    @abstractmethod
    def search(self, task: Task, params: SisrParameters, crew: CrewSize) -> Search:
        """Its steps hold only whole solutions."""


@dataclass(frozen=True)
class Descent(TeamWork):
    """Makes a first solution, or takes the given one, and improves it a little."""

    start: Tours | None

    def search(self, task: Task, params: SisrParameters, crew: CrewSize) -> Search:
        series, budget = AnnealSeries(task, params), task.budget
        yield from schedule.begin(series, budget, self.start or task.start)
        yield from schedule.descend(series, budget)
        yield from schedule.size_fleet(series, budget.portion(1.0), task.seed)
        report = Report.of(series.annealer)
        return report if budget.iterations else replace(report, pace=_pace(series, budget))


def _pace(series: AnnealSeries, budget: Budget) -> float:
    annealer, warm = series.annealer, series.params.warm
    annealer.focus_on(annealer.customers[:_TIMING_CUSTOMERS])
    for _ in range(2):
        timed = Budget(None, _TIMING_LENGTH, budget.clock, budget)
        list(annealer.cool(timed, warm, warm))
    return _TIMING_LENGTH / max(timed.elapsed, 1e-6)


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

    def _routes(self, series: AnnealSeries) -> Mapping[Tour, float]:
        pool = series.pool or RoutePool()
        pool.trim(self.routes_wanted)
        return pool.routes


@dataclass(frozen=True, kw_only=True)
class Founder(WholeWork):
    """Anneals a whole solution from a heat that forgets the start."""

    hot: float
    packing: float
    """Its tax, as a share of the usual one."""

    def search(self, task: Task, params: SisrParameters, crew: CrewSize) -> Search:
        series = self._series(task, params)
        series.annealer.state.settings.packing *= self.packing
        yield series.start(self.start)
        yield from series.melt(task.budget.portion(schedule.MELTING), self.hot)
        yield from series.anneal(task.budget, self.hot)
        return replace(Report.of(series.annealer), routes=self._routes(series))


@dataclass(frozen=True, kw_only=True)
class Breeder(WholeWork):
    """Breeds the team's population, and reports what has become of it."""

    members: Sequence[Priced]
    newcomers: Sequence[Priced]
    """They have yet to win their places."""
    size: int
    stretch: Stretch
    """Of the whole evolution."""
    iterations: float
    """Of that, by all agents."""
    offered: Mapping[Tour, float] | None = None
    """Routes to partition before it breeds."""

    def search(self, task: Task, params: SisrParameters, crew: CrewSize) -> Search:
        series = self._series(task, params)
        evolution = Evolution(series, task.seed, self.size, crew)
        for found, progress in ((self.members, 1.0), (self.newcomers, self.stretch.start)):
            for each in found:
                evolution.admit(each, progress)
        if not (self.members or self.newcomers):
            yield series.start(self.start)
        if self.offered:
            yield from self._partition(evolution, task.budget)
        yield from evolution.breed(task.budget, self.stretch, self.iterations)
        members, annealer = evolution.members(), series.annealer
        current = members[0].tours if members else annealer.current()
        best, routes = min(members, default=None), self._routes(series)
        return Report(current, best, annealer.penalties, members=members, routes=routes)

    def _partition(self, evolution: Evolution, budget: Budget) -> Iterator[Step]:
        """The team has the offered routes already, so they stay out of the report."""
        series = evolution.series
        own, series.pool = series.pool, RoutePool(dict(self.offered or {}))
        yield from evolution.partition(budget, 1.0, self.stretch.start)
        series.pool = own
