"""The plan as a dispatcher's program reads it, in the instance's own ids and times."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class State(StrEnum):
    """What has become of a customer so far: the paper's five states."""

    UNCONFIRMED = "unconfirmed"
    ANTICIPATED = "anticipated"
    CONFIRMED = "confirmed"
    SERVICED = "serviced"
    """From the moment that a vehicle sets out for it, since none is ever diverted."""
    REJECTED = "rejected"


@dataclass(frozen=True)
class Stop:
    """One visit to a customer, with its times."""

    customer: str
    state: State
    leave: float
    """When the vehicle sets out for it; at a depot, when the depot's service time begins."""
    start: float
    """When the service starts."""


class Drive(NamedTuple):
    """One leg of an itinerary, to a customer or back to the depot."""

    destination: str
    leave: float
    start: float
    """When the service there starts; at the depot, when the day ends."""


@dataclass(frozen=True)
class Itinerary:
    """One vehicle's day: the stops that it has been sent to, then those that are planned."""

    depot: str
    stops: tuple[Stop, ...]
    leave_for_depot: float | None
    """None if routes are open."""
    ends: float
    distance: float

    def legs(self) -> list[Drive]:
        """Each drive, the way home included."""
        legs = [Drive(stop.customer, stop.leave, stop.start) for stop in self.stops]
        if self.leave_for_depot is not None:
            legs.append(Drive(self.depot, self.leave_for_depot, self.ends))
        return legs
