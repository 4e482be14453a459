"""How a search begins, and how it divides its iterations. One agent and a team share these."""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.sisr.first_plan import first_plan
from parallel_mdvrp.algorithms.sisr.fitting import fitted
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.refleeting import has_large_steps, improve_mix
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.algorithms.sisr.squeezing import shrink_fleet, squeeze
from parallel_mdvrp.model.instance import Instance, has_locks, who_may_serve
from parallel_mdvrp.model.locking.routes import keeping_locks
from parallel_mdvrp.model.support.times import is_timed
from parallel_mdvrp.model.tours import Tours

DESCENT, DESCENT_LENGTH = 0.02, 5
"""The first descent takes at most this share of the budget, and these iterations per customer."""
SIZING = 0.5
"""The most of the budget for `size_fleet`."""
_SERVING, _BEFORE_MIXING, _MIXING = 0.3, 0.15, 0.4
"""Shares of that."""
_FEW_ABSENT = 0.05
"""With a larger share of the customers, the fleet is too small for all."""
_BEGINNING, _BATCH = 0.3, 500
"""Optional customers are inserted in this share of the budget, so many at a time."""
SHORTEST_ANNEAL = 100
"""The iterations per customer below which an anneal from full heat is of little use."""
MELTING = 0.04
"""Of a founder's budget. A melted solution is a better start than a fresh one, and no more like
the other founders."""
_PACKINGS = (1.0, 0.0, 2.5, 0.4)
"""The best number of routes is not known, so founders are taxed differently."""
_FOUNDING = (0.4, 0.85)
"""The least and the most of the budget for the anneals that found the population."""
_BREEDING_LENGTH = 1200
"""After so many iterations per member and customer, the members have become alike."""
_FEWEST_FOUNDERS, _FEWEST_IF_LARGE, _LARGE = 3, 8, 400
"""On a large instance a few founders do worse than one long anneal, unless it has windows."""
_SLOWER_IF_BARRED = 10
"""Where only some vehicles may serve a stop, short anneals do not settle which goes where."""
_SLOWER_IF_FEWEST = 5
"""With no vehicle to spare, founders need longer, and few children can be mended."""
_FULL_HEAT = 400
"""The iterations per customer from which an anneal starts at the full heat."""
_USUAL_ROUTE, _USUAL_ROUTE_IN_WINDOWS = (20, 125), (11, 30)
"""The stops per route between which the heat grows."""


def begin(series: AnnealSeries, budget: Budget, start: Tours | None) -> Iterator[Step]:
    """Set the given plan or a new one, and insert whom it lacks.

    Optional customers go in by their prize for their load: the first batch always, and more for as
    long as there is time.
    """
    annealer, problem = series.annealer, series.problem
    tours = keeping_locks(series.instance, start or first_plan(series.instance, annealer.customers))
    annealer.start(fitted(problem, tours, annealer.drafts.most_stops))
    absent = annealer.absent
    worth = problem.forfeit[absent] / (problem.demand[absent] + 1e-3 * problem.loads.typical)
    absent = absent[np.argsort(-worth, kind="stable")]
    for number, batch in enumerate(np.array_split(absent, 1 + len(absent) // _BATCH)):
        is_late = number > 0 and budget.iterations is None and budget.used > _BEGINNING
        annealer.insert(batch[np.isinf(problem.forfeit[batch])] if is_late else batch, strict=True)
        yield Step()
    yield series.report()


def descend(series: AnnealSeries, budget: Budget) -> Iterator[Step]:
    """A brief cold descent gives a decent answer at once, and tells the pace."""
    annealer = series.annealer
    length = DESCENT_LENGTH * len(annealer.customers)
    yield from series.anneal(budget, series.params.cold, length)
    if series.best_cost < math.inf:
        # Mending the first plan may have raised it, and a penalty falls far slower than it rises.
        annealer.penalties = annealer.penalties._replace(load=annealer.first_penalties.load)


def size_fleet(series: AnnealSeries, budget: Budget, seed: int) -> Iterator[Step]:
    """See to what annealing cannot: the last unserved stops, and then the vehicles."""
    annealer, problem, customers = series.annealer, series.problem, len(series.annealer.customers)
    if 0 < annealer.lacking <= _FEW_ABSENT * customers + 5 and series.best:
        yield from squeeze(series, budget.portion(_SERVING), series.best, None)
        yield series.start(series.best)
    while problem.charge and series.best_cost == math.inf and not budget.spent:
        yield from descend(series, budget)
    if annealer.lacking:
        return
    if problem.charge and series.best:
        yield from shrink_fleet(series, budget)
    elif has_large_steps(problem) and not has_locks(series.instance):
        first = budget.portion(_BEFORE_MIXING)
        yield from series.anneal(first, series.params.hot / 2, 2 * SHORTEST_ANNEAL * customers)
        yield from improve_mix(series, budget.portion(_MIXING), np.random.default_rng(seed))


def packing_of(founder: int) -> float:
    """Its tax, as a share of the usual one."""
    return _PACKINGS[founder % len(_PACKINGS)]


def founder_length(instance: Instance, params: SisrParameters) -> float:
    """The larger the instance, the more a long anneal gains over several short ones. With windows
    it gains less, as it soon sticks."""
    customers, power = instance.num_customers, 1.25 if is_timed(instance) else 2.5
    return params.founder_length * customers * max(1.0, customers / 200) ** power


def _least_length(instance: Instance, params: SisrParameters) -> float:
    return max(founder_length(instance, params), SHORTEST_ANNEAL * instance.num_customers)


def founders(iterations: float, instance: Instance, params: SisrParameters) -> int:
    """How many restarts these iterations pay for. With 1, there is one long anneal.

    More iterations go in equal parts into more restarts and into longer ones.
    """
    if has_locks(instance):  # A child that has lost a locked route cannot be mended.
        return 1
    iterations /= _SLOWER_IF_FEWEST if instance.fewest_vehicles else 1
    iterations /= 1 if who_may_serve(instance) is None else _SLOWER_IF_BARRED
    is_large = instance.num_customers > _LARGE and not is_timed(instance)
    balanced = math.sqrt(iterations / founder_length(instance, params))
    affordable = _FOUNDING[0] * iterations / _least_length(instance, params)
    count = int(min(params.population, balanced, affordable))
    return count if count >= (_FEWEST_IF_LARGE if is_large else _FEWEST_FOUNDERS) else 1


def most_founders(iterations: float, instance: Instance, params: SisrParameters) -> int:
    """How many they pay for if little is kept for breeding."""
    return int(_FOUNDING[1] * iterations / _least_length(instance, params))


def founding_share(
    count: int, iterations: float, instance: Instance, params: SisrParameters
) -> float:
    """Enough for `count` founders, and all that breeding them would have no use for."""
    needed = count * _least_length(instance, params) / iterations
    spare = 1 - count * _BREEDING_LENGTH * instance.num_customers / iterations
    return min(max(needed, spare, _FOUNDING[0]), _FOUNDING[1])


def heat(iterations: float, instance: Instance, routes: int, params: SisrParameters) -> float:
    """With few iterations per customer, there is no time to mend what heat would break. Long
    routes take more heat to find their courses."""
    customers = instance.num_customers
    usual, longest = _USUAL_ROUTE_IN_WINDOWS if is_timed(instance) else _USUAL_ROUTE
    stops = min(max(customers / max(1, routes), usual), longest)
    return params.hot * math.sqrt(stops / usual * min(1.0, iterations / customers / _FULL_HEAT))
