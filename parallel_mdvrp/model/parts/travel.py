"""How far it is, and how long it takes, from one node to another."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, point_distance
from parallel_mdvrp.model.validation import Places, check_shapes, is_amount


@dataclass(frozen=True, eq=False, kw_only=True)
class Travel:
    """By coordinates and a speed, or by matrices."""

    coords: Floats | None = field(repr=False)
    """(x, y), or (longitude, latitude), per node. Optional if `distances` is given."""
    metric: Metric = Metric.EUCLIDEAN
    distances: Floats | None = field(default=None, repr=False)
    """[from, to]; takes the place of the metric."""
    durations: Floats | None = field(default=None, repr=False)
    """[from, to]; takes the place of distance / speed."""
    speed: float = 1.0

    @cached_property
    def _points(self) -> list[list[float]]:
        return [] if self.coords is None else self.coords.tolist()

    def distance(self, origin: int, target: int) -> float:
        if self.distances is not None:
            return float(self.distances[origin, target])
        return point_distance(self.metric, self._points[origin], self._points[target])

    def travel_time(self, origin: int, target: int) -> float:
        if self.durations is not None:
            return float(self.durations[origin, target])
        return self.distance(origin, target) / self.speed


def check_travel(travel: Travel, places: Places) -> None:
    square = len(places.ids), len(places.ids)
    check_shapes(travel, {"coords": (square[0], 2), "distances": square, "durations": square})
    if travel.coords is None and travel.distances is None:
        raise InputError("there are neither coordinates nor a distance matrix; give one of them")
    if not isinstance(travel.metric, Metric):
        raise InputError(f"the metric is {travel.metric!r}; use one of {', '.join(Metric)}")
    if not 0 < travel.speed < math.inf:
        raise InputError(f"the speed is {travel.speed}; it must be above 0")
    if travel.coords is not None:
        _check_coords(places, travel.coords, travel.metric)
    for what, matrix in (("distance", travel.distances), ("duration", travel.durations)):
        if matrix is not None and not (sound := is_amount(matrix)).all():
            origin, target = divmod(int(np.argmin(sound)), len(matrix))
            raise InputError(
                f"the {what} from {places.ids[origin]!r} to {places.ids[target]!r} is "
                f"{matrix[origin, target]}; it must be from 0 to 1e15"
            )


def _check_coords(places: Places, coords: Floats, metric: Metric) -> None:
    finite = np.logical_and(*is_amount(np.abs(coords)).T)
    places.require(finite, "position", coords, "two numbers of at most 1e15")
    if metric is Metric.GREAT_CIRCLE:
        degrees = (np.abs(coords[:, 0]) <= 180) & (np.abs(coords[:, 1]) <= 90)
        places.require(degrees, "position", coords, "longitude and latitude in degrees")
