"""Whole sizes for the stops, by which the kernels order the steps of a route.

Any positive sizes give a valid bound, as long as no feasible trip holds more than its vehicle's
`room`. The bound is the stronger, the closer they follow the limit that binds.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats, Ints, Longs

SLACK = 1 + 1e-9
"""Widens every limit beyond the checker's tolerance."""
_STATES = 300_000
"""Stops times room. More make sizes truer, and each pass slower."""
_ROOM_PER_STOP, _MOST_ROOM = 8, 1000


class Limit(NamedTuple):
    """No trip's stops have more of something than its vehicle allows."""

    amounts: Floats
    """Per stop."""
    most: Floats
    """Per kind of vehicle."""

    @property
    def trips(self) -> float:
        """The fewest that could serve all stops."""
        return float(self.amounts.sum() / self.most.max()) if self.most.max() > 0 else 0.0


def scarcest_load(problem: Problem, nodes: Ints, types: Longs) -> Limit:
    """Of the deliveries and the pickups."""
    loads = zip(problem.loads.amount.T, problem.loads.capacity.T, strict=True)
    limits = (Limit(amount[nodes], capacity[types] * SLACK) for amount, capacity in loads)
    return max(limits, key=lambda limit: limit.trips)


def limits_of(problem: Problem, nodes: Ints, types: Longs, drives: Floats) -> list[Limit]:
    """`drives` are the least times in which each stop is reached from another place."""
    vehicles = problem.types[types]
    hours = np.minimum(vehicles["max_duration"], vehicles["arrive_by"] - vehicles["leave_from"])
    return [
        scarcest_load(problem, nodes, types),
        Limit(np.ones(len(nodes)), vehicles["max_stops"]),
        Limit(problem.service[nodes] + drives, hours * SLACK),
    ]


def sizes_and_room(limits: list[Limit]) -> tuple[Ints, Ints]:
    """Per stop, and per kind of vehicle."""
    sizes = _sizes(max(limits, key=lambda limit: limit.trips))
    room = np.min([_most_that_fits(sizes, limit) for limit in limits], axis=0)
    return sizes.astype(np.int32), room.astype(np.int32)


def _sizes(limit: Limit) -> Floats:
    amounts, largest = limit.amounts, limit.most.max()
    if limit.trips <= 1:
        return np.ones(len(amounts))
    stops = len(amounts) / limit.trips
    room = max(
        _ROOM_PER_STOP * stops, min(_STATES / len(amounts) / len(limit.most) ** 0.5, _MOST_ROOM)
    )
    unit = largest / room
    if amounts.all() and np.array_equal(amounts, np.round(amounts)):
        unit = max(unit, np.gcd.reduce(amounts.astype(np.int64)))
    return np.maximum(1, np.floor(np.minimum(amounts, 2 * largest) / unit * SLACK))


def _most_that_fits(sizes: Floats, limit: Limit) -> Floats:
    """By the relaxed knapsack: the stops with the most size per amount go first."""
    order = np.argsort(limit.amounts / sizes, kind="stable")
    filled, held = (np.append(0.0, each[order].cumsum()) for each in (limit.amounts, sizes))
    whole = np.searchsorted(filled, np.maximum(limit.most, 0.0), side="right") - 1
    density = np.append(sizes[order] / np.maximum(limit.amounts[order], math.ulp(1.0)), 0.0)
    part = (np.clip(limit.most, 0.0, filled[-1]) - filled[whole]) * density[whole]
    return np.floor((held[whole] + part) * SLACK)
