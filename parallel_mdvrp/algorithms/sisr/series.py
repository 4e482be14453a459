"""One anneal after another, with the best solution of them all and the routes that they met."""

import math
from collections.abc import Iterator

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.fitting import fitted
from parallel_mdvrp.algorithms.sisr.iteration.keeping import MARGIN
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.harvest import drain
from parallel_mdvrp.model.arrays import Ints
from parallel_mdvrp.model.tours import Tours

HARVEST_HEAT = 10
"""Routes go to the pool below so many times the last temperature."""
_CUSTOMERS_PER_SLICE = 1500
"""Reading a solution out takes time, so larger instances report after several slices only."""


class AnnealSeries:
    """The anneals of one task, which report their improvements as `Step`s."""

    def __init__(self, task: Task, params: SisrParameters) -> None:
        self.params, self.pool, self.problem = params, task.pool, problem_of(task.instance)
        self.instance, self.annealer = task.instance, Annealer(task.instance, params, task.seed)
        self.best: Tours = ()
        self.best_cost = self._least_excess = math.inf
        self._pause = 1 + task.instance.num_customers // _CUSTOMERS_PER_SLICE

    def start(self, tours: Tours, vehicles: Ints | None = None) -> Step:
        """Required customers that the tours lack are inserted."""
        tours = fitted(self.problem, tours, self.annealer.drafts.most_stops)
        self.annealer.start(tours, self.most_routes, vehicles)
        self.annealer.insert()
        return self.report()

    @property
    def most_routes(self) -> int | None:
        """Where the fewest come first: those of the best solution, which its objective tells."""
        if self.problem.charge and self.best_cost < self.problem.least_forfeit:
            return int(self.best_cost / self.problem.charge * (1 + 1e-15))
        return None

    def anneal(self, budget: Budget, hot: float, length: int | None = None) -> Iterator[Step]:
        """Cool from where the annealer stands, and leave what was found in the pool."""
        annealer, cold, pool = self.annealer, self.params.cold, self.pool
        annealer.harvest_below(0.0 if pool is None else HARVEST_HEAT * cold)
        for count, _ in enumerate(annealer.cool(budget, max(hot, cold), cold, length), 1):
            yield Step() if count % self._pause else self.report()
        yield self.report()
        if pool is not None and annealer.best_cost < math.inf:
            pool.add_routes(drain(annealer.harvest))
            pool.add_routes((tour, annealer.best_cost) for tour in annealer.best())

    def melt(self, budget: Budget, hot: float) -> Iterator[Step]:
        """Stay hot, and start anew from where that leads. The next anneal then gives its own
        best solution, even if that is dearer than the one that was melted."""
        for _ in self.annealer.cool(budget, hot, hot, swing=0.0):
            yield self.report()
        yield self.start(self.annealer.current())

    def leave(self, tours: Tours, cost: float) -> None:
        """Few whole solutions go to the pool, lest one agent's near copies crowd out the rest."""
        if self.pool is not None and cost < math.inf:
            self.pool.add_solution(tours, cost)

    def is_beaten_by(self, objective: float) -> bool:
        """By more than rounding error. Forfeits and charges are exact, however large."""
        cost = float(objective) % min(self.problem.least_forfeit, self.problem.charge or math.inf)
        return objective + MARGIN * cost + 4 * math.ulp(objective) < self.best_cost

    def adopt(self, objective: float, tours: Tours) -> Step:
        self.best_cost, self.best = objective, tours
        return Step(best=tours)

    def report(self) -> Step:
        if self.is_beaten_by(self.annealer.best_cost):
            return self.adopt(self.annealer.best_cost, self.annealer.best())
        if self.best_cost == math.inf and (excess := self.annealer.excess) < self._least_excess:
            self._least_excess = excess
            return Step(closest=self.annealer.current())
        return Step()
