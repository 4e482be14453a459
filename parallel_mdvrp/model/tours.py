"""Routes by node index, as searches hand them over, and what driving one amounts to."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance, time_origin
from parallel_mdvrp.model.vehicles import VehicleType, end_of, has_hours

Tour = tuple[int, ...]
"""The index of a vehicle type, then the stops. A depot among the stops is a reload.

It is a plain tuple so that it hashes and sorts quickly. Read it with the functions below.
"""
Tours = tuple[Tour, ...]


@dataclass(frozen=True)
class Timetable:
    """When a vehicle is where. The lists follow `path_of`, so they begin at the depot."""

    arrivals: list[float]
    starts: list[float]
    ends: float
    duration: float


class CostParts(NamedTuple):
    """What a route costs for its distance, for its time, and for using the vehicle at all."""

    distance: float
    time: float
    fixed: float


def new_tour(vehicle_type: int, stops: Iterable[int] = ()) -> Tour:
    return (vehicle_type, *stops)


def type_of(tour: Tour) -> int:
    """Its place in `Instance.vehicle_types`."""
    return tour[0]


def stops_of(tour: Tour) -> tuple[int, ...]:
    return tour[1:]


def vehicle_of(instance: Instance, tour: Tour) -> VehicleType:
    return instance.vehicle_types[type_of(tour)]


def depot_of(instance: Instance, tour: Tour) -> int:
    return vehicle_of(instance, tour).depot


def driven(tours: Iterable[Tour]) -> Tours:
    """Those with stops, in the order given. The others cost nothing and use no vehicle."""
    return tuple(tour for tour in tours if stops_of(tour))


def canonical(tours: Iterable[Tour]) -> Tours:
    """Those with stops, in a fixed order, so that equal solutions compare as equal."""
    return tuple(sorted(driven(tours)))


def path_of(instance: Instance, tour: Tour) -> tuple[int, ...]:
    """Every node that the vehicle passes, from its depot to its end."""
    vehicle = vehicle_of(instance, tour)
    path = (vehicle.depot, *stops_of(tour))
    return path if (end := end_of(vehicle)) is None else (*path, end)


def leg_lengths(instance: Instance, tour: Tour) -> list[float]:
    return [instance.distance(here, there) for here, there in pairwise(path_of(instance, tour))]


def tour_cost(instance: Instance, tour: Tour) -> float:
    return sum(cost_parts(instance, tour))


def cost_parts(instance: Instance, tour: Tour) -> CostParts:
    if not stops_of(tour):
        return CostParts(0.0, 0.0, 0.0)
    vehicle = vehicle_of(instance, tour)
    return CostParts(
        vehicle.distance_cost * math.fsum(leg_lengths(instance, tour)),
        vehicle.time_cost and vehicle.time_cost * timetable(instance, tour).duration,
        vehicle.fixed_cost,
    )


def trips_of(instance: Instance, tour: Tour) -> list[list[int]]:
    """The customers between one depot and the next."""
    trips: list[list[int]] = [[]]
    for node in stops_of(tour):
        if node < instance.num_depots:
            trips.append([])
        else:
            trips[-1].append(node)
    return trips


def loads_on_board(instance: Instance, tour: Tour) -> Floats:
    """[place, load]: on leaving the depot, and on leaving each stop.

    A trip sets out with all that it delivers, and keeps its pickups until it ends.
    """
    legs = []
    for trip in trips_of(instance, tour):
        loads = np.zeros((len(trip) + 1, instance.deliveries.shape[1]))
        loads[:-1] = instance.deliveries[trip][::-1].cumsum(axis=0)[::-1]
        if instance.pickup is not None:
            loads[1:] += instance.pickup[trip].cumsum(axis=0)
        legs.append(loads)
    return np.vstack(legs)


def trip_loads(instance: Instance, tour: Tour) -> list[float]:
    """The `demand` with which each trip sets out."""
    loads, num_depots = [0.0], instance.num_depots
    for node in stops_of(tour):
        if node < num_depots:
            loads.append(0.0)
        else:
            loads[-1] += instance.demand.item(node)
    return loads


def timetable(instance: Instance, tour: Tour) -> Timetable:
    """The shortest timetable: the vehicle leaves as late as saves waiting and misses no window."""
    path = path_of(instance, tour)
    steps = [instance.stop_time.item(a) + instance.travel_time(a, b) for a, b in pairwise(path)]
    vehicle = vehicle_of(instance, tour)
    last_stop = instance.stop_time.item(path[-1]) if vehicle.open_route else 0.0
    offsets = list(accumulate(steps, initial=0.0))
    if instance.windows is None and instance.release is None and not has_hours(vehicle):
        return Timetable(offsets, offsets, offsets[-1] + last_stop, offsets[-1] + last_stop)
    opens, closes = _bounds(instance, tour, last_stop)
    unwaited, latest = (
        pick(time - offset for time, offset in zip(bounds, offsets, strict=True))
        for pick, bounds in ((max, opens), (min, closes))
    )
    leave = max(opens[0], min(unwaited, latest))
    # Sums of large times such as Unix stamps would lose digits, so these count from leaving.
    arrivals, starts = _drive(steps, [time - leave for time in opens])
    duration, origin = starts[-1] + last_stop, time_origin(instance)
    arrivals, starts = ([origin + (leave + time) for time in each] for each in (arrivals, starts))
    return Timetable(arrivals, starts, origin + (leave + duration), duration)


def _bounds(instance: Instance, tour: Tour, last_stop: float) -> tuple[list[float], list[float]]:
    """The earliest and the latest start at each node of the path, from the `time_origin`."""
    path, (first, last) = path_of(instance, tour), vehicle_of(instance, tour).hours
    opens, closes = [0.0] * len(path), [math.inf] * len(path)
    if instance.windows is not None:
        opens, closes = instance.windows[list(path)].T.tolist()
    if instance.release is not None:
        at = 0
        for trip in trips_of(instance, tour):
            opens[at] = max([opens[at], *instance.release[trip].tolist()])
            at += len(trip) + 1
    opens[0], origin = max(opens[0], first), time_origin(instance)
    opens, closes = ([time - origin for time in each] for each in (opens, closes))
    closes[-1] = min(closes[-1], last - origin - last_stop)
    return opens, closes


def _drive(steps: list[float], opens: list[float]) -> tuple[list[float], list[float]]:
    arrivals, starts = [0.0], [0.0]
    for step, earliest in zip(steps, opens[1:], strict=True):
        arrivals.append(starts[-1] + step)
        starts.append(max(arrivals[-1], earliest))
    return arrivals, starts
