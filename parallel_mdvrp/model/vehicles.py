"""The vehicles of an instance: their types, and the rules for reloading them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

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
