"""Repairing a plan that needs more vehicles than a depot has, which the paper does not do."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.lar.improvement import improve
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.layout import get_tours, set_tours
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.tours import Tour, Tours, new_tour, stops_of, type_of

_WEIGHTS = (1.0, 4.0, 16.0, 64.0, 1e3, 1e6)
"""What an excess of one mean demand, or of one `scale` of time, costs in `scale`s."""
_ROUNDS = 10
SPARE_ROUTES = 3
"""The empty routes that are offered for each surplus one."""


def fits_fleet(problem: Problem, routes: Routes) -> bool:
    return bool((routes.used <= problem.vehicles).all())


def within_limits(routes: Routes) -> bool:
    return not (routes.overload.any() or routes.overtime.any())


def repair(problem: Problem, routes: Routes, budget: Budget) -> Iterator[Step]:
    """Squeeze the lightest surplus tours into the others, then swap their excess away."""
    tours = _squeezed(problem, get_tours(routes))
    set_tours(problem, routes, tours)
    mean_demand = float(problem.demand.mean()) or 1.0
    for weight in _WEIGHTS:
        penalties = Penalties(weight * problem.scale / mean_demand, weight)
        yield from improve(problem, routes, len(tours), _ROUNDS, penalties, budget)
        if within_limits(routes):
            return


def _squeezed(problem: Problem, tours: Tours) -> Tours:
    """Tours within the fleet but perhaps not within their limits, and empty ones to fill."""
    spare, kept, surplus = problem.vehicles.copy(), [], []
    for tour in sorted(tours, key=lambda tour: -problem.demand[_leg_origins(problem, tour)].sum()):
        if spare[type_of(tour)]:
            spare[type_of(tour)] -= 1
            kept.append(tour)
        else:
            surplus.append(tour)
    for tour in surplus:
        # The nearest depots with vehicles to spare each offer one.
        nearest = np.argsort(problem.matrix[stops_of(tour)[0], : problem.num_depots], kind="stable")
        for depot in nearest[spare[nearest] > 0][:SPARE_ROUTES].tolist():
            spare[depot] -= 1
            kept.append(new_tour(depot))
    _insert_cheapest(problem, kept, [stop for tour in surplus for stop in stops_of(tour)])
    return tuple(kept)


def _insert_cheapest(problem: Problem, tours: list[Tour], customers: list[int]) -> None:
    """Insert each customer where its detour is least, whatever the limits."""
    matrix = problem.matrix
    for customer in customers:
        paths = [_leg_origins(problem, tour) for tour in tours]
        origins = np.fromiter(chain.from_iterable(paths), np.int64)
        targets = np.fromiter(chain.from_iterable(p[1:] + p[:1] for p in paths), np.int64)
        detours = matrix[customer, origins] + matrix[customer, targets] - matrix[origins, targets]
        leg = int(detours.argmin())
        starts = np.flatnonzero(origins[: leg + 1] < problem.num_depots)
        route, cut = len(starts) - 1, leg - starts[-1]
        stops = stops_of(tours[route])
        tours[route] = new_tour(type_of(tours[route]), (*stops[:cut], customer, *stops[cut:]))


def _leg_origins(problem: Problem, tour: Tour) -> list[int]:
    """The node at which each leg begins: the depot, then the stops."""
    return [problem.type_depot.item(type_of(tour)), *stops_of(tour)]
