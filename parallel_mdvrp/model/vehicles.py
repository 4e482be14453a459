"""The vehicles of an instance: their types, and the rules for reloading them."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """Vehicles that are alike. Every route belongs to one type. An absent limit is infinite."""

    depot: int
    """Where its routes start, by index."""
    count: float = math.inf
    capacity: float = math.inf
    max_duration: float = math.inf
    fixed_cost: float = 0.0
    """Paid for each vehicle that is used."""
    end: int | None
    """The depot at which its routes end, by index, or None if they end at their last stop."""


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
