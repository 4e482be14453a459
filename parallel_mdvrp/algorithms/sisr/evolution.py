"""Short anneals that build on one another, by crossover and by set partitioning."""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.algorithms.budget import WHOLE, Budget, Stretch
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.sisr.crossover import crossover
from parallel_mdvrp.algorithms.sisr.population import Population, least_apart, new_member
from parallel_mdvrp.algorithms.sisr.schedule import SHORTEST_ANNEAL
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.model.tours import Tours

_GRAFT_SHARE, _LARGEST_GRAFT = 0.25, 150
"""Two bounds on the customers that a child takes from its donor."""
_ITERATIONS_PER_PARTITION = 1_000_000
"""Several times what one set partitioning costs."""
_PARTITION_SECONDS = (0.1, 1.5)
"""HiGHS finds nothing in less. It cannot be interrupted, and Ctrl-C must not wait for more."""
_PARTITION_SHARE = 0.05
"""Of an evolution's time, for each. What HiGHS finds at all, it mostly finds at once."""
OFFERED_STOPS = 30_000
_COLUMNS = 1000
_MELTING = 0.04
"""Of a founder's budget. A melted solution is a better start than a fresh one, and no more like
the other founders."""
_PACKINGS = (1.0, 0.0, 2.5, 0.4)
"""The best number of routes is not known, so founders are taxed differently."""
_PACKING_OF_CHILDREN = 0.4
_TRIAL = 0.15
"""The share of its iterations in which a child is first mended, at half the heat."""
_HOPE = 0.25
"""It goes on only if it is then no dearer than its host by more than this, in units of heat,
times the root of the number of changed customers, and the square of the `dearness`."""
_NARROWING = 0.9
"""The share of the members, the worse ones, that no longer breed at the end."""


def partitions_in(iterations: float) -> int:
    """How often an evolution of this length partitions, apart from the last time."""
    return int(math.sqrt(iterations / _ITERATIONS_PER_PARTITION)) if iterations < math.inf else 0


class Evolution:
    """Founds a population by anneals, and breeds it."""

    def __init__(
        self, series: AnnealSeries, seed: int, size: int, stretch: Stretch = WHOLE
    ) -> None:
        """`stretch` is the part of the whole evolution that its budget stands for."""
        self._stretch = stretch
        self.series, self.annealer, self.problem = series, series.annealer, series.problem
        self.params, self.customers = series.params, len(series.annealer.customers)
        self.population, self.rng = Population(size), np.random.default_rng(seed)

    def admit(self, tours: Tours, cost: float, progress: float = 0.0) -> None:
        member = new_member(self.series.instance, tours, cost)
        self.population.offer(member, least_apart(self.customers, progress))

    def found(self, budget: Budget, count: int, hot: float) -> Iterator[Step]:
        """Anneal `count` times, each time from what the heat leaves of the last result."""
        packing = (settings := self.annealer.state.settings).packing
        for number in range(count):
            settings.packing = packing * _PACKINGS[number % len(_PACKINGS)]
            own = budget.portion(1 / count)
            yield from self.series.melt(own.portion(_MELTING), hot)
            yield from self.series.anneal(own, hot)
            self._admit_result(0.0)
        settings.packing = packing * _PACKING_OF_CHILDREN

    def evolve(self, budget: Budget) -> Iterator[Step]:
        """Breed until the budget is spent, and now and then partition; last a little before."""
        rounds = partitions_in(self.annealer.iterations_left(budget))
        for round_ in range(1, rounds + 2):
            while budget.used < min(1.0, round_ / (rounds + 0.4)):
                early = budget.used < 0.5
                yield from self.breed(budget)
                # At half time the members are good, and still far apart.
                for member in self.population.members if early and budget.used >= 0.5 else ():
                    self.series.leave(member.tours, member.cost)
            yield from self.partition(budget, _PARTITION_SHARE)
        self.series.leave(self.series.best, self.series.best_cost)

    def partition(self, budget: Budget, share: float) -> Iterator[Step]:
        """Choose the best solution among the pool's routes, in `share` of the time; polish it."""
        pool, seconds = self.series.pool, budget.portion(share).seconds_left
        if seconds is not None:
            seconds = min(seconds, _PARTITION_SECONDS[1], 0.7 * (budget.seconds_left or 0.0))
        in_time = seconds is None or seconds > _PARTITION_SECONDS[0]
        if pool is None or not self.population.members or budget.spent or not in_time:
            return
        best = self.population.members[0].tours
        # Tasks that work on one pool at the same time should not all solve the same model.
        stops = OFFERED_STOPS * self.rng.uniform(0.5, 1.5)
        offered = pool.best_routes(int(stops * len(best) / self.customers))
        if tours := best_partition(self.problem, offered, best, _COLUMNS, seconds):
            yield self.series.start(tours)
            length = self.params.child_length * self.customers // 2
            yield from self.series.anneal(budget, self.params.warm / 2, length)
            self._admit_result(self._stretch.at(budget.used))

    def breed(self, budget: Budget) -> Iterator[Step]:
        """Make one child."""
        members, penalties = self.population.members, self.annealer.penalties
        if len(members) < 2:
            # With no one to mate with, melt the surroundings of one customer.
            yield self.series.start(members[0].tours if members else self.annealer.current())
            centre = self.rng.choice(self.annealer.customers)
            self.annealer.focus_on(region := np.append(self.problem.neighbours[centre], centre))
            length = SHORTEST_ANNEAL * len(region)
            yield from self.series.anneal(budget, self.params.hot, length)
        else:
            yield from self._cross(budget)
        if members and self.annealer.best_cost == math.inf:
            # A child that cannot be mended would leave them far too high for the next.
            self.annealer.penalties = penalties
        self._admit_result(self._stretch.at(budget.used))

    def _cross(self, budget: Budget) -> Iterator[Step]:
        members, progress = self.population.members, self._stretch.at(budget.used)
        breeding = max(2, math.ceil(len(members) * (1 - _NARROWING * progress)))
        host, donor = (members[k] for k in self.rng.choice(breeding, 2, replace=False))
        size = self.rng.uniform(0.1, 1) * min(_GRAFT_SHARE * self.customers, _LARGEST_GRAFT)
        child, changed = crossover(self.problem, host, donor, int(size), self.rng)
        yield self.series.start(child, host)
        self.annealer.focus_on(changed)
        length = self.params.child_length * max(len(changed), 10)
        trial = math.ceil(_TRIAL * length)
        yield from self.series.anneal(budget, self.params.warm / 2, trial, pooled=False)
        hope = _HOPE * self.annealer.unit * self.annealer.dearness**2 * len(changed) ** 0.5
        if self.annealer.best_cost <= host.cost + hope:
            yield from self.series.anneal(budget, self.params.warm, length)

    def _admit_result(self, progress: float) -> None:
        if self.annealer.best_cost < self.population.bar:
            self.admit(self.annealer.best(), self.annealer.best_cost, progress)
