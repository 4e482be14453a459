"""Dealing out what ties routes together: the spare vehicles, and the room at the depots.

So if every region keeps to its share, the whole solution keeps to the limits.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.crew.borders import NO_REGION, Borders, region_at
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_TYPE
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below, uniform
from parallel_mdvrp.model.arrays import Floats, Ints

HAIR = 1e-12
"""A region keeps this share of spare room, as it adds the same numbers in another order."""


@by_reference
class Spares(NamedTuple):
    """Of the solution that is being cut."""

    vehicles: Ints
    """[type]: those without a route."""
    depot_load: Floats
    first_served: Ints
    """[depot]: the region at which the dealing begins."""


def new_spares(problem: Problem) -> Spares:
    depots = problem.num_depots
    return Spares(np.zeros_like(problem.vehicles), np.zeros(depots), np.zeros(depots, np.int32))


@routine
def count_spares(
    problem: Problem, shelf: Shelf, row: int, borders: Borders, spares: Spares, rng: Rng
) -> int:
    """Half of the time a region near a depot is the first. Gives the number of routes."""
    for depot in range(problem.num_depots):
        near, region = problem.neighbours[depot], NO_REGION
        if len(near) and uniform(rng) < 0.5:
            region = region_at(borders, near[below(rng, len(near))])
        spares.first_served[depot] = below(rng, len(borders.growths)) if region < 0 else region
    for kind in range(len(spares.vehicles)):
        spares.vehicles[kind] = problem.vehicles[kind]
    if problem.has_depot_limits:
        _sum_loads(problem, shelf, row, spares.depot_load)
    return _count_routes(shelf, row, spares.vehicles, -1)


@routine
def deal_spares(whole: Problem, spares: Spares, parts: Shelf, region: int, part: Problem) -> None:
    """Set the limits in `part` for the routes in the region's row."""
    regions = len(parts.labels)
    for kind in range(len(spares.vehicles)):
        rank = (region - spares.first_served[whole.type_depot[kind]]) % regions
        part.vehicles[kind] = (spares.vehicles[kind] + regions - 1 - rank) // regions
    _count_routes(parts, region, part.vehicles, 1)
    if whole.has_depot_limits:
        _sum_loads(whole, parts, region, part.depot_capacity)
        for depot in range(whole.num_depots):
            own = part.depot_capacity[depot]
            part.depot_capacity[depot] = _room(whole, spares, depot, region, own)


@inlined
def _count_routes(shelf: Shelf, row: int, vehicles: Ints, sign: int) -> int:
    routes = 0
    for entry in shelf.entries[row, : shelf.labels[row].entries]:
        if entry.vehicle_type != NO_TYPE:
            vehicles[entry.vehicle_type], routes = vehicles[entry.vehicle_type] + sign, routes + 1
    return routes


@inlined
def _sum_loads(problem: Problem, shelf: Shelf, row: int, loads: Floats) -> None:
    for depot in range(len(loads)):
        loads[depot] = 0.0
    for entry in shelf.entries[row, : shelf.labels[row].entries]:
        for cell in range(entry.first, entry.first + entry.size * (entry.vehicle_type != NO_TYPE)):
            loads[problem.type_depot[entry.vehicle_type]] += problem.demand[shelf.nodes[row, cell]]


@inlined
def _room(whole: Problem, spares: Spares, depot: int, region: int, own: float) -> float:
    """One region gets all that is spare, lest no share fit a customer."""
    limit, total = whole.depot_capacity[depot], spares.depot_load[depot]
    if limit == math.inf:
        return limit
    factor = min(1 + HAIR, limit / total) if total else 1.0
    return own * factor + max(0.0, limit - total * factor) * (spares.first_served[depot] == region)
