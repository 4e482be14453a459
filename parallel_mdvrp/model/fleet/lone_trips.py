"""Lower bounds on the time and the distance of any route that serves a given customer."""

import math
from functools import cached_property

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.vehicles import VehicleType, end_of, has_hours

MARGIN = 1 + 1e-9
"""Wider than the checker's tolerance."""


class LoneTrips:
    """Trips to one customer alone: direct, or with `detours` at the least by way of other stops."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._ways: dict[tuple[int, bool, bool], Floats] = {}

    def are_possible(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Flags:
        possible = np.ones(len(customers), bool)
        if vehicle.max_distance < math.inf:
            possible &= self.lengths(vehicle, customers, detours) <= vehicle.max_distance * MARGIN
        if vehicle.max_duration < math.inf:
            possible &= self.durations(vehicle, customers, detours) <= vehicle.max_duration * MARGIN
        if self.instance.windows is not None or has_hours(vehicle):
            possible &= self._in_time(vehicle, customers, detours)
        return possible

    def lengths(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Floats:
        return np.add(*self._out_and_back(vehicle, customers, detours, timed=False))

    def durations(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Floats:
        return np.add(*self._before_and_after(vehicle, customers, detours))

    def _in_time(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Flags:
        instance, (first, last) = self.instance, vehicle.hours
        before, after = self._before_and_after(vehicle, customers, detours)
        windows = instance.windows
        if windows is None:
            windows = np.broadcast_to([0.0, math.inf], (len(instance.ids), 2))
        start = max(first, windows[vehicle.depot, 0]) + before
        if instance.release is not None:
            # With reloads, the goods may be fetched from a depot that is nearer.
            start = np.maximum(start, instance.release[customers] + before * (not instance.reloads))
        start = np.maximum(start, windows[customers, 0])
        last = last if (end := end_of(vehicle)) is None else min(last, windows[end, 1])
        return (start <= windows[customers, 1] * MARGIN) & (start + after <= last * MARGIN)

    def _before_and_after(
        self, vehicle: VehicleType, customers: Longs, detours: bool
    ) -> tuple[Floats, Floats]:
        """The time until the service starts, and from then to the route's end."""
        out, back = self._out_and_back(vehicle, customers, detours, timed=True)
        stop_time = self.instance.stop_time
        return stop_time[vehicle.depot] + out, stop_time[customers] + back

    def _out_and_back(
        self, vehicle: VehicleType, customers: Longs, detours: bool, timed: bool
    ) -> tuple[Floats, Floats]:
        out = self._way(vehicle.depot, customers, detours, timed, homeward=False)
        if (end := end_of(vehicle)) is None:
            return out, np.zeros(len(customers))
        return out, self._way(end, customers, detours, timed, homeward=True)

    def _way(
        self, depot: int, customers: Longs, detours: bool, timed: bool, homeward: bool
    ) -> Floats:
        instance = self.instance
        if (matrix := self._time_matrix if timed else instance.distances) is None:
            return _straight(instance, depot, customers, detours) / (instance.speed if timed else 1)
        legs = matrix.T if homeward else matrix
        if not detours:
            return legs[depot, customers]
        if (key := (depot, timed, homeward)) not in self._ways:
            self._ways[key] = _quickest(legs, instance.stop_time * timed, depot)
        return self._ways[key][customers]

    @cached_property
    def _time_matrix(self) -> Floats | None:
        instance = self.instance
        if instance.durations is not None or instance.distances is None:
            return instance.durations
        return instance.distances / instance.speed


def _straight(instance: Instance, depot: int, customers: Longs, detours: bool) -> Floats:
    assert instance.coords is not None
    (lengths,) = distances_between(
        instance.metric, instance.coords[[depot]], instance.coords[customers]
    )
    if detours and instance.metric is Metric.ROUNDED:
        return _rounded_lower_bound(instance, lengths)
    return lengths


def _quickest(legs: Floats, stop_time: Floats, origin: int) -> Floats:
    """Dijkstra's method: a matrix may make the way through other stops the quicker one."""
    times, settled = legs[origin].copy(), np.zeros(len(legs), dtype=bool)
    settled[origin] = True
    for _ in range(len(legs) - 1):
        node = np.argmin(np.where(settled, math.inf, times))
        settled[node] = True
        np.minimum(times, times[node] + stop_time[node] + legs[node], out=times)
    return times


def _rounded_lower_bound(instance: Instance, lengths: Floats) -> Floats:
    """Rounding saves under half a unit per leg, so a way through other stops can be shorter.

    Between whole coordinates it saves the largest share on a diagonal step: 1 for the root of 2.
    """
    assert instance.coords is not None
    bound = np.maximum(lengths - len(instance.ids) / 2, 0)
    if (instance.coords % 1).any():
        return bound
    return np.maximum(bound, (lengths - 0.5) / math.sqrt(2))
