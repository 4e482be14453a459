"""The `sisr` agent: how it starts, and how it divides its budget."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from parallel_mdvrp.algorithms.budget import WHOLE, Budget
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.method import Method, Step, Task, small_instance
from parallel_mdvrp.algorithms.sisr import schedule, squeezing
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.vehicles import Reloads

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
        Constraint.VEHICLE_TYPES,
        Constraint.VEHICLE_RATES,
        Constraint.WORKING_HOURS,
        Constraint.ROUTE_LIMITS,
        Constraint.END_PLACES,
        Constraint.SEVERAL_LOADS,
        Constraint.PICKUPS,
        Constraint.BACKHAULS,
        Constraint.ACCESS,
        Constraint.OPTIONAL_STOPS,
        Constraint.RELEASE_TIMES,
        Constraint.ASSIGNED_GOODS,
        Constraint.FEWEST_VEHICLES,
        Constraint.SHIPMENTS,
        Constraint.SEVERAL_WINDOWS,
        Constraint.BREAKS,
        Constraint.OWN_TRAVEL,
        Constraint.TRAVEL_TIME_RULES,
        Constraint.SETUP,
        Constraint.TASK_TIMES,
        Constraint.OVERTIME,
        Constraint.TIPS,
        Constraint.BALANCE,
        Constraint.LOCKS,
        Constraint.BEGUN,
    }
)


def search(task: Task, params: SisrParameters) -> Iterator[Step]:
    series, budget = AnnealSeries(task, params), task.budget
    yield from schedule.begin(series, budget, task.start)
    yield from schedule.descend(series, budget.portion(schedule.DESCENT))
    yield from schedule.size_fleet(series, budget.portion(schedule.SIZING), task.seed)
    iterations = series.annealer.iterations_left(budget)
    founders = schedule.founders(iterations, task.instance, params)
    routes = len(series.annealer.current())
    if founders == 1:
        hot = schedule.heat(iterations, task.instance, routes, params)
        if series.most_routes:
            yield from squeezing.anneal_tightly(series, budget.portion(1.0), hot)
        else:
            yield from series.anneal(budget, hot)
        series.leave(series.best, series.best_cost)
        return
    evolution = Evolution(series, task.seed, founders)
    share = schedule.founding_share(founders, iterations, task.instance, params)
    hot = schedule.heat(share * iterations / founders, task.instance, routes, params)
    yield from evolution.found(budget.portion(share), founders, hot)
    yield from evolution.evolve(budget.portion(1.0))


def warm_up_for(kind: KernelSet) -> None:
    warmed_up(kind)


def warmed_up(kind: KernelSet) -> AnnealSeries:
    """That of a brief search which reaches every kernel."""
    instance = small_instance()
    if kind is KernelSet.WINDOWS:
        instance = replace(instance, windows=np.tile([0.0, 999.0], (len(instance.ids), 1)))
    if kind is KernelSet.FLEET:
        instance = replace(instance, depot_capacity=np.full(instance.num_depots, 99.0))
    if kind is KernelSet.TRIPS:
        instance = replace(instance, reloads=Reloads((0,)))
    if kind is KernelSet.DAY:
        instance = replace(instance, reloads=Reloads((0,), tips=(0,)))
    series = AnnealSeries(Task(instance, 0, Budget(iterations=1)), SisrParameters())
    list(schedule.begin(series, Budget(iterations=1), None))
    list(series.anneal(Budget(iterations=10), 1.0))
    breed_briefly(series, CrewSize())
    best_partition(series.problem, (), series.annealer.current(), 1, None)
    return series


def breed_briefly(series: AnnealSeries, crew: CrewSize) -> None:
    evolution = Evolution(series, 0, 1, crew)
    evolution.admit(Priced(series.best_cost, series.best))
    list(evolution.breed(Budget(iterations=1), WHOLE, 1))


METHOD = Method(
    summary="Ruin and recreate under annealing, with crossover between restarts",
    params=SisrParameters,
    search=search,
    handles=HANDLES,
    scheduled=True,
    warm_up_for=warm_up_for,
)
