"""Lower bounds on the time and the distance of any route that serves a given customer."""

import math
from collections.abc import Callable, Hashable
from enum import Enum, auto
from functools import cached_property, partial

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats, Longs
from parallel_mdvrp.model.fleet.shortest import quickest, straight
from parallel_mdvrp.model.instance import Instance, sites_of, stays_of
from parallel_mdvrp.model.parts.stops import shipment_at, windows_at
from parallel_mdvrp.model.parts.travel import roads_of
from parallel_mdvrp.model.timing.choices import Call, best_way
from parallel_mdvrp.model.timing.timetable import duty_of, from_origin
from parallel_mdvrp.model.vehicles import VehicleType, end_of, has_hours, last_end, longest_route

MARGIN = 1 + 1e-9
"""Wider than the checker's tolerance."""


Measure = Callable[[VehicleType, Longs, bool], Floats]


class _Kind(Enum):
    """What is measured of a way."""

    LENGTH = auto()
    DRIVE = auto()
    TIME = auto()
    """With that at the stops in between."""


class LoneTrips:
    """Trips to one customer alone: direct, or with `detours` at the least by way of other stops."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._ways: dict[Hashable, Floats] = {}

    def are_possible(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Flags:
        """For an end of a shipment, the trip is to both."""
        possible = np.ones(len(customers), bool)
        for _, measure, limit in self.limits(vehicle):
            if limit < math.inf:
                possible &= measure(vehicle, customers, detours) <= limit * MARGIN
        if self.instance.windows is not None or has_hours(vehicle):
            for ends in self._ends(customers)[: 1 + bool(self.instance.shipments)]:
                possible &= self._in_time(vehicle, ends, detours)
        if vehicle.breaks or self.instance.closed or self.instance.shipments:
            possible[possible] = self._have_timetables(vehicle, customers[possible], detours)
        return possible

    def limits(self, vehicle: VehicleType) -> list[tuple[str, Measure, float]]:
        return [
            ("duration", self.durations, longest_route(vehicle)),
            ("distance", self.lengths, vehicle.max_distance),
            ("travel time", self.travel_times, vehicle.max_travel_time),
        ]

    def lengths(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Floats:
        return sum(self.legs(vehicle, customers, detours, _Kind.LENGTH))  # type: ignore[return-value]

    def travel_times(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Floats:
        return sum(self.legs(vehicle, customers, detours, _Kind.DRIVE))  # type: ignore[return-value]

    def durations(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Floats:
        (firsts, lasts), stays = self._ends(customers), self.stays(vehicle)
        out, between, back = self.legs(vehicle, customers, detours)
        rest = between + stays[lasts] * (lasts != firsts) + back
        return (stays[vehicle.depot] + out) + (stays[firsts] + rest)

    def stays(self, vehicle: VehicleType) -> Floats:
        """Per node. A stop that shares its site may be spared its setup."""
        service, setup = stays_of(self.instance, vehicle)
        return service if setup is None else service + setup * self._is_lonely

    def legs(
        self, vehicle: VehicleType, customers: Longs, detours: bool, kind: _Kind = _Kind.TIME
    ) -> tuple[Floats, Floats, Floats]:
        """To the first stop, from that to the last, and from there to the end."""
        way, (firsts, lasts) = partial(self._way, vehicle, detours, kind), self._ends(customers)
        between, back = np.zeros((2, len(customers)))
        for at in np.flatnonzero(firsts != lasts):
            between[at] = way(firsts[at], lasts[[at]], False)[0]
        if (end := end_of(vehicle)) is not None:
            back = way(end, lasts, True)
        return way(vehicle.depot, firsts, False), between, back

    @cached_property
    def _is_lonely(self) -> Flags:
        _, site, counts = np.unique(
            sites_of(self.instance), return_inverse=True, return_counts=True
        )
        return counts[site] == 1

    def _ends(self, customers: Longs) -> tuple[Longs, Longs]:
        """The first and the last stop of each one's trip."""
        return self._trips[0, customers], self._trips[1, customers]

    @cached_property
    def _trips(self) -> Longs:
        ends = np.tile(np.arange(len(self.instance.ids)), (2, 1))
        for each in self.instance.shipments or ():
            ends[0, each.delivery], ends[1, each.pickup] = each.pickup, each.delivery
        return ends

    def _in_time(self, vehicle: VehicleType, customers: Longs, detours: bool) -> Flags:
        instance, first, last = self.instance, vehicle.hours[0], last_end(vehicle)
        way, stays = partial(self._way, vehicle, detours, _Kind.TIME), self.stays(vehicle)
        before, after = (
            stays[vehicle.depot] + way(vehicle.depot, customers, False),
            stays[customers],
        )
        windows = instance.windows
        if windows is None:
            windows = np.broadcast_to([0.0, math.inf], (len(instance.ids), 2))
        start = max(first, windows[vehicle.depot, 0]) + before
        if instance.release is not None:
            # With reloads, the goods may be fetched from a depot that is nearer.
            start = np.maximum(start, instance.release[customers] + before * (not instance.reloads))
        start = np.maximum(start, windows[customers, 0])
        if (end := end_of(vehicle)) is not None:
            last, after = min(last, windows[end, 1]), after + way(end, customers, True)
        return (start <= windows[customers, 1] * MARGIN) & (start + after <= last * MARGIN)

    def _have_timetables(self, vehicle: VehicleType, customers: Longs, detours: bool) -> list[bool]:
        """Other stops on the way could serve as a place for a break, so their time is left out."""
        legs = np.column_stack(self.legs(vehicle, customers, detours, _Kind.DRIVE)).tolist()
        duty, stays = duty_of(self.instance, vehicle), self.stays(vehicle)
        return [
            not best_way(self._calls(vehicle, stays, node, own), duty).late
            for node, own in zip(customers.tolist(), legs, strict=True)
        ]

    def _calls(
        self, vehicle: VehicleType, stays: Floats, node: int, legs: list[float]
    ) -> list[Call]:
        instance, (out, between, back) = self.instance, legs

        def call(drive: float, at: int) -> Call:
            return Call(drive, from_origin(instance, windows_at(instance, at)), stays.item(at))

        stops, end = [call(out, node)], end_of(vehicle)
        if own := shipment_at(instance, node):
            stops = [
                call(out, own.pickup)._replace(ride=(2, own.max_time)),
                call(between, own.delivery),
            ]
        windows = ((-math.inf, math.inf),) if end is None else call(back, end).windows
        return [call(0.0, vehicle.depot), *stops, Call(back, windows, 0.0)]

    def _way(
        self,
        vehicle: VehicleType,
        detours: bool,
        kind: _Kind,
        origin: int,
        nodes: Longs,
        inward: bool,
    ) -> Floats:
        instance, roads = self.instance, roads_of(self.instance, vehicle)
        speed = 1.0 if kind is _Kind.LENGTH else roads.speed
        is_by_distance = kind is _Kind.LENGTH or roads.durations is None
        if (matrix := roads.distances if is_by_distance else roads.durations) is None:
            return straight(instance, origin, nodes, detours) / speed
        legs = matrix.T if inward else matrix
        if not detours:
            return legs[origin, nodes] / speed
        pauses = kind is _Kind.TIME and (speed, vehicle.task_times)
        if (key := (origin, id(matrix), inward, pauses)) not in self._ways:
            self._ways[key] = quickest(legs, self.stays(vehicle) * speed * bool(pauses), origin)
        return self._ways[key][nodes] / speed
