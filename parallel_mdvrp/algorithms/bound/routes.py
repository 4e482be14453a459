"""The columns of the linear program."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.algorithms.bound.relaxation import Relaxation, matrices_of
from parallel_mdvrp.model.arrays import Floats, Ints


class Routes(NamedTuple):
    """Of stops as the relaxation numbers them."""

    kinds: Ints
    lengths: Ints
    stops: Ints
    """[route, position]. Past its length, a route has the number of stops in all."""

    def only(self, rows: NDArray[Any]) -> "Routes":
        return Routes(*(each[rows] for each in self))

    def as_lists(self) -> list[list[int]]:
        return [row[:n] for row, n in zip(self.stops.tolist(), self.lengths.tolist(), strict=True)]


def joined(parts: list[Routes]) -> Routes:
    return Routes(*map(np.concatenate, zip(*parts, strict=True)))


def costs_of(relaxed: Relaxation, routes: Routes) -> Floats:
    problem, kinds, rows = relaxed.problem, routes.kinds, np.arange(len(routes.kinds))
    vehicles, is_stop = relaxed.kinds[kinds], routes.stops < len(relaxed.stops)
    stops = routes.stops * is_stop
    costs = vehicles["fixed_cost"] + relaxed.outward.cost[kinds, stops[:, 0]]
    costs += relaxed.homeward.cost[kinds, stops[rows, routes.lengths - 1]]
    costs += relaxed.visit_cost[kinds[:, None], stops].sum(axis=1, where=is_stop)
    nodes = relaxed.stops["node"][stops]
    for rate, matrix in zip(("distance_cost", "time_cost"), matrices_of(problem), strict=True):
        legs = matrix[nodes[:, :-1], nodes[:, 1:]]
        costs += vehicles[rate] * legs.sum(axis=1, where=is_stop[:, 1:])
    return costs
