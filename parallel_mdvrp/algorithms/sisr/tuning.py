"""How the parameters are fitted to an instance's shape. None of this looks at a solution."""

import math

import numpy as np

from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Ints

_WIDER = 2.5
"""So many times the neighbours are asked where their vehicles may be barred from a stop, and in
drafts, which ask them only now and then."""
_HEAT_IN_WINDOWS = ((0, 400), (1.0, 2.5))
"""By the customers. Windows make legs longer than the way to a neighbour, most in a crowd."""
_SHORTER_IN_WINDOWS = 0.5
"""For strings. Not where stops are optional, as a whole run of them must go at once."""
_SHORT_ROUTE = 5
"""Past so many stops per route, the tax falls with their square."""
_STEMS = (1.5, 4.0)
"""The way to a depot and back, over the way from stop to stop, between which the tax sets in."""


def temperature_at(share: float, hot: float, cold: float) -> float:
    """Its root falls evenly. A geometric fall would spend half of the time frozen."""
    return (math.sqrt(hot) * (1 - share) + math.sqrt(cold) * share) ** 2


def whole_swing(params: SisrParameters, customers: int) -> float:
    """A swing of the penalties upsets all routes at once, which many are slow to settle from."""
    return params.penalty_swing * min(max(200 / customers, 0.3), 1.0)


def heat_unit(problem: Problem) -> float:
    customers = problem.num_nodes - problem.num_depots
    return problem.scale * float(np.interp(customers * problem.has_windows, *_HEAT_IN_WINDOWS))


def fitted_settings(problem: Problem, params: SisrParameters, customers: Ints) -> dict[str, float]:
    """Those of the kernels' scalars that are not just the parameter of their name."""
    wider = problem.plane.size or (problem.fleet and problem.fleet.has_access)
    neighbours = int(params.neighbours * (_WIDER if wider else 1))
    has_choice = problem.fleet and problem.fleet.has_optional
    shorter = _SHORTER_IN_WINDOWS if problem.has_windows and not has_choice else 1.0
    largest = max(problem.capacity.max(), 1e-100)
    fewest = math.ceil(min(problem.demand[customers].sum() / largest, len(customers)))
    return {
        "neighbours": min(neighbours, problem.neighbours.shape[1]),
        # With a handful of customers, greed would otherwise rebuild the same routes every time.
        "blink_rate": max(params.blink_rate, 0.5 / len(customers)),
        "longest_string": max(1.0, shorter * params.longest_string),
        "fewest_routes": fewest,
        "packing": params.packing * _tax_share(problem, customers, fewest) / largest,
    }


def _tax_share(problem: Problem, customers: Ints, routes: int) -> float:
    """Fewer routes are better where routes are short and far from their depots. Elsewhere the
    best solution often has spare ones, and the tax does harm."""
    if not problem.plane.size or not routes:
        return 0.0
    plane, stops = problem.plane, len(customers) / routes
    way = np.linalg.norm(plane[customers] - plane[problem.near_depots[customers, 0]], axis=1).mean()
    stem = (2 * way + problem.fixed_cost.min()) / (stops * problem.scale)
    return min(1.0, _SHORT_ROUTE / stops) ** 2 * float(np.interp(stem, _STEMS, (0.0, 1.0)))
