"""How far it is, and how long it takes, from one node to another."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, point_distance
from parallel_mdvrp.model.validation import Places, check_shapes, is_amount
from parallel_mdvrp.model.vehicles import VehicleType


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """Matrices, [from, to], for some of the vehicles."""

    distances: Floats | None = None
    """Without them, the instance's."""
    durations: Floats | None = None
    """Without them, times follow from these distances and the speed."""
    costs: Floats | None = None
    """If given, a vehicle's `distance_cost` is paid for these, and not for its distances."""


_NO_PROFILE = Profile()


class Roads(NamedTuple):
    """How one type of vehicle travels."""

    distances: Floats | None
    durations: Floats | None
    costs: Floats | None
    speed: float
    """What the durations are divided by; or without them, the distances."""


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
    profiles: Mapping[str, Profile] | None = field(default=None, repr=False)
    """By the name that a vehicle type gives."""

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


def roads_of(travel: Travel, vehicle: VehicleType) -> Roads:
    own = (travel.profiles or {}).get(vehicle.profile) or _NO_PROFILE
    distances = travel.distances if own.distances is None else own.distances
    is_usual = own.durations is None and own.distances is None and vehicle.speed is None
    durations = travel.durations if is_usual else own.durations
    speed = (vehicle.speed or travel.speed) if durations is None else 1.0
    return Roads(distances, durations, own.costs, speed * vehicle.speed_factor)


def length_on(travel: Travel, roads: Roads, origin: int, target: int) -> float:
    given = roads.distances
    return travel.distance(origin, target) if given is None else given.item(origin, target)


def time_on(travel: Travel, roads: Roads, origin: int, target: int) -> float:
    if roads.durations is not None:
        return roads.durations.item(origin, target) / roads.speed
    return length_on(travel, roads, origin, target) / roads.speed


def matrices_of(travel: Travel) -> Iterator[tuple[str, Floats]]:
    """All that are given, each with what it holds."""
    for owner in (travel, *(travel.profiles or {}).values()):
        for what in ("distance", "duration", "cost"):
            if (matrix := getattr(owner, f"{what}s", None)) is not None:
                yield what, matrix


def check_travel(travel: Travel, places: Places) -> None:
    square = len(places.ids), len(places.ids)
    check_shapes(travel, {"coords": (square[0], 2), "distances": square, "durations": square})
    for profile in (travel.profiles or {}).values():
        check_shapes(profile, dict.fromkeys(vars(profile), square))
    if travel.coords is None and travel.distances is None:
        raise InputError("there are neither coordinates nor a distance matrix; give one of them")
    if not isinstance(travel.metric, Metric):
        raise InputError(f"the metric is {travel.metric!r}; use one of {', '.join(Metric)}")
    if not 0 < travel.speed < math.inf:
        raise InputError(f"the speed is {travel.speed}; it must be above 0")
    if travel.coords is not None:
        _check_coords(places, travel.coords, travel.metric)
    for what, matrix in matrices_of(travel):
        if not (sound := is_amount(matrix)).all():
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
