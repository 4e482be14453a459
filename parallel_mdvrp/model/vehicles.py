"""The vehicles of an instance: their types, and the rules for reloading them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from parallel_mdvrp.model.fleet.breaks import Break, rest_of, windows_of_break
from parallel_mdvrp.model.fleet.locks import NO_LOCK, Lock

Depot: TypeAlias = Any
"""Its id, or its index among the depots. An `Instance` holds the index."""


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """Vehicles that are alike. Every route belongs to one type. An absent limit is infinite."""

    name: str = ""
    """What plans call it. Types at different depots may share a name."""
    depot: Depot = 0
    """Where its routes start."""
    count: float = math.inf
    capacity: float | Sequence[float] = math.inf
    """One number per load. An `Instance` holds a tuple."""
    fixed_cost: float = 0.0
    """Paid for each vehicle that is used."""
    distance_cost: float = 1.0
    """Per unit of distance."""
    time_cost: float = 0.0
    """Per unit of a route's duration, waiting included."""
    hours: tuple[float, float] = (0.0, math.inf)
    """The earliest start and the latest end of a route."""
    max_duration: float = math.inf
    max_distance: float = math.inf
    max_stops: float = math.inf
    """Customers on one route; reloads do not count."""
    end: Depot | None = None
    """Another depot at which its routes end. Any place can be a depot without vehicles."""
    open_route: bool = False
    """Whether its routes end at their last stop."""
    skills: Collection[str] = ()
    breaks: Sequence[Break] = ()
    """Those with windows are taken in this order, by every vehicle that is used."""
    profile: str = ""
    """Which of `Instance.profiles` it travels by."""
    speed: float | None = None
    """Its travel times are its distances over this, unless its profile has durations."""
    speed_factor: float = 1.0
    """All its travel times are divided by this."""
    travel_time_cost: float = 0.0
    """Per unit of time on the road."""
    max_travel_time: float = math.inf
    task_times: str = ""
    """Which of `Instance.task_times` it takes at the stops."""
    task_time_cost: float = 0.0
    """Per unit of setup and service at the customers."""
    overtime_cost: float | None = None
    """Takes the place of `time_cost` past the end of its `hours`, or past its `max_duration`."""
    max_overtime: float | None = None
    """By default there is no limit with an `overtime_cost`, and no overtime without one."""
    lock: Lock | None = None
    """What is settled of its route. Readers of locks and `replan` set it."""


def lock_of(vehicle: VehicleType) -> Lock:
    return vehicle.lock or NO_LOCK


def breaks_left(vehicle: VehicleType) -> tuple[Break, ...]:
    """Those with windows that it has yet to take. One that is overdue is taken at once."""
    past = lock_of(vehicle).past
    if rest_of(vehicle.breaks) or (past and past.is_broken):
        return ()
    if not past:
        return tuple(vehicle.breaks)
    left, free = [], past.free
    for each in vehicle.breaks[len(past.breaks) :]:
        windows = [own for own in windows_of_break(each) if own[1] >= free] or [(free, free)]
        left.append(replace(each, windows=tuple(windows)))
        free = max(free, windows[0][0]) + each.length
    return tuple(left)


def work_began(vehicle: VehicleType) -> float:
    """For one with a past: since when it has had no rest. If one is overdue, it is due now."""
    past, rest = lock_of(vehicle).past, rest_of(vehicle.breaks)
    assert past
    if not rest or past.is_broken:
        return past.free
    return max(past.starts[0], past.free - rest.after, *(each.end for each in past.breaks))


def capacities_of(vehicle: VehicleType) -> tuple[float, ...]:
    capacity = vehicle.capacity
    return tuple(capacity) if isinstance(capacity, Sequence) else (capacity,)


def end_of(vehicle: VehicleType) -> int | None:
    """The depot at which its routes end, or None if they end at their last stop."""
    if vehicle.open_route:
        return None
    return vehicle.depot if vehicle.end is None else vehicle.end


def has_hours(vehicle: VehicleType) -> bool:
    return vehicle.hours != (0.0, math.inf)


def overtime_limit(vehicle: VehicleType) -> float:
    if vehicle.max_overtime is not None:
        return vehicle.max_overtime
    return 0.0 if vehicle.overtime_cost is None else math.inf


def overtime_premium(vehicle: VehicleType) -> float:
    """What a unit of overtime costs beyond the `time_cost`."""
    return 0.0 if vehicle.overtime_cost is None else vehicle.overtime_cost - vehicle.time_cost


def last_end(vehicle: VehicleType) -> float:
    """The latest end of a route, overtime included."""
    return vehicle.hours[1] + overtime_limit(vehicle)


def longest_route(vehicle: VehicleType) -> float:
    """The same for its duration."""
    return vehicle.max_duration + overtime_limit(vehicle)


@dataclass(frozen=True)
class Reloads:
    """Vehicles may refill on the way, which splits a route into trips."""

    depots: tuple[int, ...]
    """The depots, by index, at which any vehicle may reload."""
    limit: float = math.inf
    """The most reloads on one route."""
    docking_time: float = 0.0
    """Spent at the start of every trip, the first too."""
    loading_time: float = 0.0
    """Spent for each unit delivered; counted with the customer's service."""
    tips: tuple[int, ...] = ()
    """If there are any: the only depots at which pickups are emptied. Any vehicle may call there,
    and one that ends elsewhere must do so before it ends. Without tips, any depot empties them."""


def calling_places(reloads: Reloads | None) -> tuple[int, ...]:
    """The depots that may be among a route's stops."""
    return tuple(dict.fromkeys((*reloads.depots, *reloads.tips))) if reloads else ()


def loads_at(reloads: Reloads | None, depot: int) -> bool:
    """Whether a call there, on the way, takes on the deliveries that follow."""
    return not reloads or depot in reloads.depots or depot not in reloads.tips


def empties_at(reloads: Reloads | None, depot: int | None) -> bool:
    return not reloads or not reloads.tips or depot in reloads.tips
