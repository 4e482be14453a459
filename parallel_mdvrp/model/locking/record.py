"""What a plan that was made again says of the day, and of its changes."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.locks import NO_LOCK, Lock
from parallel_mdvrp.model.support.arguments import with_tuples


@dataclass(frozen=True)
class LockedVehicle:
    """One vehicle of the listed type with this depot and name."""

    depot: str
    vehicle: str | None
    lock: Lock


@dataclass(frozen=True, kw_only=True)
class Change:
    """All that is new to one driver."""

    route: int | None
    """Its number in the plan, from 1. Like the next, it is None where there is none."""
    was: int | None
    """Its number in the former plan."""
    depot: str
    vehicle: str | None
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    reordered: tuple[str, ...] = ()
    """The stops that it keeps, but at another place among the others."""
    later_by: float = 0.0
    """The most by which one of those that it keeps is put off."""
    is_broken: bool = False
    fault: str = ""
    """A rule that it breaks even though it makes no further stop."""


@dataclass(frozen=True)
class Replanning:
    """With the user's instance, it gives the one that the plan is for. See `amending`."""

    now: float
    vehicles: tuple[LockedVehicle, ...] = ()
    fetched: dict[str, str] = field(default_factory=dict, hash=False)
    """By stop: the place where its goods are taken from a vehicle that has broken down."""
    changes: tuple[Change, ...] = ()
    broken_promises: dict[str, str] = field(default_factory=dict, hash=False)
    """By each stop of the former plan that is now late or unserved: words that follow "it"."""

    def to_dict(self) -> dict[str, Any]:
        day = {"now": self.now, "vehicles": list(map(_vehicle_dict, self.vehicles))}
        return {
            "changes": [_with_lists(asdict(each)) for each in self.changes],
            "broken_promises": dict(self.broken_promises),
            "replanned": day | {"fetched": dict(self.fetched)},
        }

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Self:
        try:
            day = document["replanned"]
            vehicles = tuple(
                LockedVehicle(**each | {"lock": _sound(Lock.from_dict(each["lock"]))})
                for each in day["vehicles"]
            )
            changes = tuple(Change(**with_tuples(each)) for each in document.get("changes", ()))
            broken = dict(document.get("broken_promises", {}))
            return cls(float(day["now"]), vehicles, dict(day["fetched"]), changes, broken)
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError(
                'a solution\'s "replanned" is damaged; use the file as written'
            ) from None


def _sound(lock: Lock) -> Lock:
    past = lock.past
    times = [lock.not_before, *((*past.arrivals, *past.starts, past.free) if past else ())]
    has_times = not past or 0 < len(past.arrivals) == len(past.starts) <= len(lock.stops) + 1
    if not (has_times and all(map(math.isfinite, times))):
        raise ValueError
    return lock


def _vehicle_dict(each: LockedVehicle) -> dict[str, Any]:
    usual = asdict(NO_LOCK)
    lock = {key: value for key, value in asdict(each.lock).items() if value != usual[key]}
    return {"depot": each.depot, "vehicle": each.vehicle, "lock": _with_lists(lock)}


def _with_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_lists(each) for key, each in value.items()}
    return list(map(_with_lists, value)) if isinstance(value, tuple) else value
