"""Short anneals that build on one another, by crossover and by set partitioning."""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget, Stretch
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.sisr.annealer import Annealer, mean_penalties
from parallel_mdvrp.algorithms.sisr.crew.children import Brood, Rearing, new_brood
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize, Tempo, work
from parallel_mdvrp.algorithms.sisr.crew.hiring import hired, room_for
from parallel_mdvrp.algorithms.sisr.crew.population import (
    Priced,
    cost_at,
    members_of,
    new_population,
    offer,
)
from parallel_mdvrp.algorithms.sisr.schedule import MELTING, SHORTEST_ANNEAL, packing_of
from parallel_mdvrp.algorithms.sisr.series import HARVEST_HEAT, AnnealSeries
from parallel_mdvrp.algorithms.sisr.squeezing import anneal_tightly
from parallel_mdvrp.core.jit.records import new_record
from parallel_mdvrp.core.recombination.harvest import drain
from parallel_mdvrp.core.recombination.partition import best_partition

_GRAFT_SHARE, _LARGEST_GRAFT, _GRAFT_ROUTES = 0.375, 225, 9
"""A child takes at most this share of the customers from its donor, and at most so many of them
or of its routes."""
_ITERATIONS_PER_PARTITION = 1_000_000
"""Several times what one set partitioning costs."""
_PARTITION_SECONDS = (0.1, 1.5)
"""HiGHS finds nothing in less. It cannot be interrupted, and Ctrl-C must not wait for more."""
_PARTITION_SHARE = 0.05
"""Of an evolution's time, for each. What HiGHS finds at all, it mostly finds at once."""
OFFERED_STOPS = 30_000
_COLUMNS = 1000
_PACKING_OF_CHILDREN = 0.4
_HOPE = 0.25
"""See `Rearing`. It is in units of heat, times the square of the `dearness`."""
_EFFORT_LENGTH, _MOST_EFFORT = 400, 30
"""Children get more effort from so many iterations per member and customer on. Where they
have been changed, they must come out as good as parents that were annealed for longer."""
_TURN, _TURN_ALONE = 1000, 5000
_HARVESTED = 6000
"""The most routes that a crew's agents together give the pool at a time."""
_ALONE = CrewSize()


def partitions_in(iterations: float) -> int:
    """How often an evolution of this length partitions, apart from the last time."""
    return int(math.sqrt(iterations / _ITERATIONS_PER_PARTITION)) if iterations < math.inf else 0


class Evolution:
    """Founds a population by anneals, and breeds it."""

    def __init__(self, series: AnnealSeries, seed: int, size: int, crew: CrewSize = _ALONE) -> None:
        self.series, self.annealer, self.problem = series, series.annealer, series.problem
        self.params, self.customers = series.params, len(series.annealer.customers)
        self._population = new_population(self.problem, size, crew.agents)
        self._crew, self._rng = crew, np.random.default_rng(seed)

    def members(self, most: int | None = None) -> list[Priced]:
        """Best first."""
        return members_of(self._population, most)

    def admit(self, found: Priced, progress: float = 0.0) -> None:
        offer(self.problem, self._population, found, progress)

    def found(self, budget: Budget, count: int, hot: float) -> Iterator[Step]:
        """Anneal `count` times, each time from what the heat leaves of the last result."""
        packing = (settings := self.annealer.state.settings).packing
        for number in range(count):
            settings.packing = packing * packing_of(number)
            own = budget.portion(1 / count)
            if self.series.most_routes:
                yield from anneal_tightly(self.series, own, hot)
            else:
                yield from self.series.melt(own.portion(MELTING), hot)
                yield from self.series.anneal(own, hot)
            self._admit_result(0.0)
        settings.packing = packing

    def evolve(self, budget: Budget) -> Iterator[Step]:
        """Breed until the budget is spent, and now and then partition; last a little before."""
        iterations = self.annealer.iterations_left(budget)
        rounds = partitions_in(iterations)
        for until in sorted({0.5, *(min(1.0, k / (rounds + 0.4)) for k in range(1, rounds + 2))}):
            while (used := budget.used) < until:
                yield from self.breed(
                    budget.portion(until - used), Stretch(used, until), iterations
                )
            if until != 0.5:
                yield from self.partition(budget, _PARTITION_SHARE, budget.used)
                continue
            for cost, tours in self.members():  # Now they are good, and still far apart.
                self.series.leave(tours, cost)
        self.series.leave(self.series.best, self.series.best_cost)

    def partition(self, budget: Budget, share: float, progress: float) -> Iterator[Step]:
        """Choose the best solution among the pool's routes, in `share` of the time; polish it."""
        pool, seconds = self.series.pool, budget.portion(share).seconds_left
        if seconds is not None:
            seconds = min(seconds, _PARTITION_SECONDS[1], 0.7 * (budget.seconds_left or 0.0))
        in_time = seconds is None or seconds > _PARTITION_SECONDS[0]
        if pool is None or budget.spent or not in_time or not (members := self.members(1)):
            return
        best = members[0].tours
        # Tasks that work on one pool at the same time should not all solve the same model.
        stops = OFFERED_STOPS * self._rng.uniform(0.5, 1.5)
        offered = pool.best_routes(int(stops * len(best) / self.customers))
        if tours := best_partition(self.problem, offered, best, _COLUMNS, seconds):
            yield self.series.start(tours)
            length = self.params.child_length * self.customers // 2
            yield from self.series.anneal(budget, self.params.warm / 2, length)
            self._admit_result(progress)

    def breed(self, budget: Budget, stretch: Stretch, iterations: float) -> Iterator[Step]:
        """For this `stretch` of an evolution that has so many `iterations` in all."""
        while cost_at(self._population, 0) == math.inf:
            if budget.spent:
                return
            yield self.series.start(self.annealer.current())
            yield from self.series.anneal(budget, self.params.hot, SHORTEST_ANNEAL * self.customers)
            self._admit_result(stretch.start)
        series, (count, threads) = self.series, self._crew
        brood = self._brood(iterations)
        tempo = Tempo(stretch, _TURN if count > 1 else _TURN_ALONE, self.annealer.pace)
        with hired(series.instance, self.annealer, brood, self._rng) as agents:
            for agent in agents:
                agent.state.settings.packing *= _PACKING_OF_CHILDREN
            for is_at_rest in work(brood, agents, threads, budget, tempo):
                yield self._news() if is_at_rest else Step()
            self.annealer.penalties = mean_penalties([agent.penalties for agent in agents])
            self._harvest(agents)
        yield self._news()

    def _brood(self, iterations: float) -> Brood:
        annealer, params, population = self.annealer, self.params, self._population
        routes = int(population.shelf.labels["entries"].max())
        largest = max(_LARGEST_GRAFT, _GRAFT_ROUTES * self.customers / max(1, routes))
        effort = iterations / (population.size * self.customers * _EFFORT_LENGTH)
        heats = {"hot": params.hot, "warm": params.warm, "half_warm": params.warm / 2}
        heats |= {"cold": params.cold}
        harvest_heat = HARVEST_HEAT * params.cold * (self.series.pool is not None)
        rearing = new_record(
            Rearing,
            largest_graft=min(_GRAFT_SHARE * self.customers, largest),
            length=params.child_length,
            most_effort=min(max(effort, 1.0), _MOST_EFFORT),
            hope=_HOPE * annealer.unit * annealer.dearness**2,
            harvest_below=annealer.temperature(harvest_heat),
            room=(room := room_for(annealer, routes)),
            most_routes=min(room, self.series.most_routes or room),
            **{name: math.sqrt(annealer.temperature(heat)) for name, heat in heats.items()},
        )
        return new_brood(self.problem, rearing, population, annealer.customers)

    def _news(self) -> Step:
        if self.series.is_beaten_by(cost_at(self._population, 0)):
            return self.series.adopt(*self.members(1)[0])
        return Step()

    def _harvest(self, agents: list[Annealer]) -> None:
        if (pool := self.series.pool) is not None:
            for agent in agents:
                pool.add_routes(drain(agent.harvest, _HARVESTED // len(agents)))
            pool.add_routes((tour, cost) for cost, tours in self.members() for tour in tours)

    def _admit_result(self, progress: float) -> None:
        if self.annealer.best_cost < cost_at(self._population, self._population.size - 1):
            self.admit(Priced(self.annealer.best_cost, self.annealer.best()), progress)
