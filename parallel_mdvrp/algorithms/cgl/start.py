"""The first solution: nearest depots, then a sweep from a random customer at each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.cgl.tabu import Vehicle
from parallel_mdvrp.core.construction.districts import working_fleet
from parallel_mdvrp.core.construction.sweep import Line, sweep
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Ints


class SweepOrder(NamedTuple):
    """The customers that the routes of one line are to serve, in order of angle."""

    line: Line
    customers: Ints


def swept_vehicles(
    problem: Problem,
    keys: Ints,
    orders: Sequence[SweepOrder],
    neighbours: int,
    random: np.random.Generator,
) -> list[Vehicle]:
    """A vehicle for each route of each line, and idle ones as far as the lines allow."""
    swept, wanted = [], []
    for line, order in orders:
        turned = np.roll(order, random.integers(max(1, len(order))))
        paths = sweep(problem, keys, line, turned, neighbours)
        swept.append(paths)
        if paths and len(paths) == line.most:  # The last may hold what several should.
            rest = np.array(paths[-1][1:-1], np.int32)
            unlimited = line._replace(most=len(rest))
            paths = paths[:-1] + sweep(problem, keys, unlimited, rest, neighbours)
        wanted.append(len(paths))
    fleet = working_fleet(np.array([line.most for line, _ in orders]), wanted)
    return [
        Vehicle([path], line.capacity, line.max_duration)
        for (line, _), paths, count in zip(orders, swept, fleet, strict=True)
        for path in paths + [(line.start, line.end)] * (count - len(paths))
    ]
