"""Which customers a subproblem holds: a disc round a depot, or an ellipse round two."""

import numpy as np

from parallel_mdvrp.algorithms.crevier.params import CrevierParams
from parallel_mdvrp.core.construction.districts import by_angle
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats, Ints, Longs


class Domains:
    """Draws the customers of subproblems at random, and lists them in order of angle."""

    def __init__(
        self,
        problem: Problem,
        coords: Floats,
        depots: Longs,
        params: CrevierParams,
        random: np.random.Generator,
    ) -> None:
        """`depots` are those that any vehicle may visit."""
        self._problem, self._coords, self._params, self._random = problem, coords, params, random
        self._customers = np.arange(problem.num_depots, problem.num_nodes)
        away = problem.matrix[np.ix_(self._customers, depots)]
        self._two_nearest = depots[away.argsort(kind="stable")[:, :2]]
        self._usual = len(self._customers) / len(depots)

    def disc(self, depot: int) -> Ints:
        """The customers to whom the depot is nearest, and the nearest few of the others."""
        own = self._two_nearest[:, 0] == depot
        others = self._customers[~own]
        count = int(np.ceil(self._random.uniform(0, self._params.outreach) * self._usual))
        guests = others[self._problem.matrix[depot, others].argsort(kind="stable")[:count]]
        return by_angle(self._coords, np.append(self._customers[own], guests), self._coords[depot])

    def ellipse(self, one: int, other: int) -> Ints:
        """The customers inside an ellipse round two depots, and those to whom both are nearest."""
        coords, widths = self._coords, self._params.ellipse_width
        centre, (east, north) = (coords[one] + coords[other]) / 2, coords[other] - coords[one]
        length = 0.5 + self._random.uniform(0, self._params.ellipse_length)
        width = length * self._random.uniform(min(widths), max(widths))
        # Both are in units of the depots' distance; multiplied out, no zero divides.
        x, y = (coords[self._customers] - centre).T
        along, across, unit = x * east + y * north, y * east - x * north, east**2 + north**2
        inside = (along * width) ** 2 + (across * length) ** 2 < (length * width * unit) ** 2
        between = np.isin(self._two_nearest, (one, other)).all(axis=1)
        return by_angle(coords, self._customers[inside | between], centre)
