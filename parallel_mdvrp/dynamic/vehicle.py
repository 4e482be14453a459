"""One vehicle's past and plan, and the waiting strategies that time the plan."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from parallel_mdvrp.dynamic.settings import windows_of
from parallel_mdvrp.model.instance import Instance


class Leg(NamedTuple):
    """A drive to a customer, or the last one, to the depot."""

    node: int
    leave: float
    start: float


@dataclass(eq=False)
class Vehicle:
    """One vehicle during the day: what it has driven, and what is planned for it."""

    depot: int
    planned: list[int]
    """The customers that it has yet to set out for."""
    driven: list[Leg] = field(default_factory=list)
    """The legs that it has set out on, which can no longer change."""
    ahead: list[Leg] = field(default_factory=list)
    """`planned` and the way home, as `retime` last timed them."""

    @property
    def gone_home(self) -> bool:
        return bool(self.driven) and self.driven[-1].node == self.depot

    @property
    def visited(self) -> list[int]:
        return [leg.node for leg in self.driven if leg.node != self.depot]

    def free_at(self, instance: Instance, now: float) -> float:
        """The earliest that it can set out on a new leg."""
        if not self.driven:
            return max(now, windows_of(instance).item(self.depot, 0))
        last = self.driven[-1]
        return max(now, last.start + instance.service.item(last.node))


def retime(instance: Instance, vehicle: Vehicle, now: float, pivot: int, day_ends: float) -> None:
    """Push the legs before `pivot` backward (as early as can be), and the others forward.

    Either way a vehicle waits where it is, and arrives just as the service can start.
    """
    path = [vehicle.driven[-1].node if vehicle.driven else vehicle.depot, *vehicle.planned]
    path += [] if instance.open_routes else [vehicle.depot]
    if len(path) == 1:
        vehicle.ahead = []
        return
    legs = _RemainingLegs(instance, path, under_way=bool(vehicle.driven))
    free, limit = vehicle.free_at(instance, now), instance.max_duration.item(vehicle.depot)
    if vehicle.driven:
        departure = vehicle.driven[0].leave
    else:
        free = departure = legs.departure(free, limit, day_ends, late=pivot == 0)
    starts = legs.earliest(free)
    latest = legs.latest(departure + limit, day_ends)
    starts[pivot:] = map(max, starts[pivot:], latest[pivot:])
    leaves = [start - drive for start, drive in zip(starts, legs.drives, strict=True)]
    leaves[0] = max(free, leaves[0]) if vehicle.driven else departure
    vehicle.ahead = list(map(Leg, path[1:], leaves, starts))


class _RemainingLegs:
    """The legs that a vehicle has yet to drive. Each list has one entry per leg."""

    def __init__(self, instance: Instance, path: list[int], under_way: bool) -> None:
        windows = windows_of(instance)
        self.drives = [instance.travel_time(here, there) for here, there in pairwise(path)]
        self.services: list[float] = instance.service[path[1:]].tolist()
        self.opens, self.closes = windows[path[1:]].T.tolist()
        self.origin_closes: float = windows.item(path[0], 1)
        if not under_way:
            self.drives[0] += instance.service.item(path[0])
        if not instance.open_routes:
            self.services[-1] = 0.0

    def earliest(self, free: float) -> list[float]:
        starts = []
        for drive, opens, service in zip(self.drives, self.opens, self.services, strict=True):
            starts.append(max(opens, free + drive))
            free = starts[-1] + service
        return starts

    def latest(self, deadline: float, day_ends: float) -> list[float]:
        if min(deadline, self.closes[-1]) == math.inf:
            deadline = day_ends
        starts = [0.0] * len(self.drives)
        for leg in reversed(range(len(starts))):
            starts[leg] = min(self.closes[leg], deadline - self.services[leg])
            deadline = starts[leg] - self.drives[leg]
        return starts

    def departure(self, free: float, limit: float, day_ends: float, late: bool) -> float:
        """When to leave the depot. Leaving too early would spend the duration limit waiting."""
        starts = self.earliest(free)
        first = max(starts[0], self.latest(math.inf, day_ends)[0]) if late else starts[0]
        wanted = min(first - self.drives[0], self.origin_closes)
        return max(free, wanted, starts[-1] + self.services[-1] - limit)
