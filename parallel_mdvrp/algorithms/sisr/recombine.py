"""The `pool` contributor: better solutions out of those that the agents left in the pool."""

from collections.abc import Iterator
from dataclasses import replace

from parallel_mdvrp.algorithms.method import Step, Task
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.search import METHOD as SISR
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries


def search(task: Task, params: SisrParameters) -> Iterator[Step]:
    """Yields only what beats the pool's best solution, and adds its finds to the pool."""
    elite = task.pool.elite() if task.pool else []
    if not elite:
        return
    series = AnnealSeries(task, params)
    series.best_cost = elite[0][1]
    evolution = Evolution(series, task.seed, len(elite))
    for tours, cost in elite:
        evolution.admit(Priced(cost, tours))
    yield from evolution.partition(task.budget, 0.25, 0.0)
    yield from evolution.evolve(task.budget)


METHOD = replace(
    SISR, summary="Set partitioning and crossover over the routes of all agents", search=search
)
