"""How a search begins, and how it divides its iterations. One agent and a team share these."""

import math
from collections.abc import Iterator

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.savings_start import savings_start
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.core.fleet import is_timed
from parallel_mdvrp.model.instance import Instance, who_may_serve
from parallel_mdvrp.model.tours import Tours

DESCENT, DESCENT_LENGTH = 0.02, 5
"""The first descent takes at most this share of the budget, and these iterations per customer."""
SHORTEST_ANNEAL = 100
"""The iterations per customer below which an anneal from full heat is of little use."""
_FOUNDING = (0.4, 0.85)
"""The least and the most of the budget for the anneals that found the population."""
_BREEDING_LENGTH = 1200
"""After so many iterations per member and customer, the members have become alike."""
_FEWEST_FOUNDERS, _FEWEST_IF_LARGE, _LARGE = 3, 8, 400
"""On a large instance a few founders do worse than one long anneal, unless it has windows."""
_SLOWER_IF_BARRED = 10
"""Where only some vehicles may serve a stop, short anneals do not settle which goes where."""
_FULL_HEAT = 400
"""The iterations per customer from which an anneal starts at the full heat."""
_USUAL_ROUTE = (20, 125)
"""The stops per route between which the heat grows."""


def first_step(series: AnnealSeries, start: Tours | None) -> Step:
    """Savings know nothing of windows, reloads or real fleets; there each customer is inserted."""
    tours = start or (savings_start(series.problem) if series.problem.plain else ())
    return series.start(tours, strict=True)


def descend(series: AnnealSeries, budget: Budget) -> Iterator[Step]:
    """A brief cold descent gives a decent answer at once, and tells the pace."""
    length = DESCENT_LENGTH * len(series.annealer.customers)
    yield from series.anneal(budget, series.params.cold, length)
    if (annealer := series.annealer).drafts and series.best_cost < math.inf:
        # Mending the first plan may have raised it, and a penalty falls far slower than it rises.
        annealer.penalties = annealer.penalties._replace(load=annealer.first_penalties.load)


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
    routes take more heat to find their courses, unless windows have raised its unit already."""
    customers, (usual, longest) = instance.num_customers, _USUAL_ROUTE
    stops = usual if is_timed(instance) else min(max(customers / max(1, routes), usual), longest)
    return params.hot * math.sqrt(stops / usual * min(1.0, iterations / customers / _FULL_HEAT))
