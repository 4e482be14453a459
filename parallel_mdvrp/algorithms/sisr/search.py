"""The `sisr` agent: how it starts, and how it divides its budget."""

from collections.abc import Iterator

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Method, Step, Task, small_instance
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.savings_start import savings_start
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.tours import Tours

HANDLES = frozenset(
    {
        Constraint.TIME_WINDOWS,
        Constraint.RELOADS,
        Constraint.ASYMMETRY,
        Constraint.TRAVEL_TIMES,
        Constraint.OPEN_ROUTES,
        Constraint.VEHICLE_COST,
        Constraint.DEPOT_CAPACITY,
        Constraint.NO_COORDINATES,
        Constraint.LARGE,
    }
)
_FULL_HEAT = 300
"""The iterations per customer from which an anneal starts at the full heat."""
_FEWEST_FOUNDERS = 3
_FOUNDING = 0.3
"""The share of the budget for the restarts that found the population."""


def search(task: Task, params: SisrParameters) -> Iterator[Step]:
    series, budget, customers = AnnealSeries(task, params), task.budget, task.instance.num_customers
    yield series.start(task.start or _first_tours(series.problem), strict=True)
    # A brief cold descent gives a decent answer at once, and tells the pace.
    yield from series.anneal(budget.portion(0.02), params.cold, 5 * customers)
    iterations = series.annealer.iterations_left(budget)
    founders = _founders(iterations, customers, params)
    if founders < _FEWEST_FOUNDERS:
        yield from series.anneal(budget, _heat(iterations / customers, params))
        series.leave(series.best, series.best_cost)
        return
    evolution = Evolution(series, task.seed, founders)
    yield from evolution.found(budget.portion(_FOUNDING), founders)
    yield from evolution.evolve(budget.portion(1.0))


def _first_tours(problem: Problem) -> Tours:
    """Savings know nothing of windows or reloads; there all customers are inserted one by one."""
    return savings_start(problem) if problem.plain else ()


def _founders(iterations: float, customers: int, params: SisrParameters) -> int:
    """The larger the instance, the more a long anneal gains over several short ones."""
    length = params.founder_length * customers * max(1.0, customers / 200) ** 1.5
    return int(min(params.population, _FOUNDING * iterations / length))


def _heat(iterations_each: float, params: SisrParameters) -> float:
    """With few iterations per customer, there is no time to mend what heat would break."""
    return params.hot * min(1.0, iterations_each / _FULL_HEAT) ** 0.5


def warm_up() -> None:
    series = AnnealSeries(Task(small_instance(), 0, Budget(iterations=1)), SisrParameters())
    series.start(_first_tours(series.problem))
    list(series.anneal(Budget(iterations=10), 1.0))
    best_partition(series.problem, (), series.annealer.current(), 1, None)


METHOD = Method(
    summary="Ruin and recreate under annealing, with crossover between restarts",
    params=SisrParameters,
    search=search,
    handles=HANDLES,
    scheduled=True,
    warm_up=warm_up,
)
