"""Puts a list of vehicles into an instance, which has one kind of vehicle per depot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance

_ALIKE = {"capacity": "capacity", "max_duration": "duration limit", "hours": "working hours"}


@dataclass(frozen=True, kw_only=True)
class Vehicles:
    """One entry of a file's list of vehicles. An absent limit is infinite."""

    name: str
    """What messages call it, such as "row 3"."""
    depot: int
    count: float = 1.0
    capacity: float = math.inf
    max_duration: float = math.inf
    hours: tuple[float, float] = (0.0, math.inf)
    fixed_cost: float = 0.0


def with_fleet(
    instance: Instance, listed: Sequence[Vehicles], open_routes: bool, assume: Notify
) -> Instance:
    """Refuses by name every difference between vehicles that the instance cannot hold."""
    if not (listed := [entry for entry in listed if entry.count]):
        raise InputError("it lists no vehicle; add one")
    _require_alike(listed, "fixed_cost", "fixed cost", "in a fleet")
    by_depot: dict[int, list[Vehicles]] = {}
    for entry in listed:
        by_depot.setdefault(entry.depot, []).append(entry)
    kinds = [_one_kind(instance, entries, assume) for entries in by_depot.values()]
    if idle := instance.num_depots - len(kinds):
        assume(f"no vehicle is based at {idle} of the depots")
    return replace(
        instance,
        **_limits(instance, kinds),
        windows=_windows(instance, kinds, open_routes),
        vehicle_cost=listed[0].fixed_cost,
    )


def _one_kind(instance: Instance, entries: list[Vehicles], assume: Notify) -> Vehicles:
    capacities = {entry.capacity for entry in entries}
    if len(capacities) > 1 and min(capacities) >= instance.demand.sum():
        assume("vehicles of different capacities count as alike, as each could carry everything")
        entries = [replace(entry, capacity=min(capacities)) for entry in entries]
    for field, what in _ALIKE.items():
        _require_alike(entries, field, what, f"at depot {instance.ids[entries[0].depot]!r}")
    return replace(entries[0], count=sum(entry.count for entry in entries))


def _require_alike(entries: Sequence[Vehicles], field: str, what: str, where: str) -> None:
    for entry in entries:
        if getattr(entry, field) != getattr(entries[0], field):
            raise InputError(
                f"{entries[0].name} and {entry.name} differ in {what}, but several kinds of "
                f"vehicle {where} cannot be planned here; give them the same {what}"
            )


def _limits(instance: Instance, kinds: list[Vehicles]) -> dict[str, Any]:
    """A depot's own limit fills in what its vehicles lack, and must not contradict them."""
    limits = {}
    for field, key, absent in (
        ("vehicles", "count", 0.0),
        ("capacity", "capacity", math.inf),
        ("max_duration", "max_duration", math.inf),
    ):
        own, given = getattr(instance, field), np.full(instance.num_depots, absent)
        given[[kind.depot for kind in kinds]] = [getattr(kind, key) for kind in kinds]
        if (differs := np.isfinite(own) & np.isfinite(given) & (own != given)).any():
            at = int(differs.argmax())
            raise InputError(
                f"it gives depot {instance.ids[at]!r} {field} {given[at]:g}, but the depot's own "
                f"row says {own[at]:g}; correct one of the two"
            )
        limits[field] = np.minimum(own, given)
    return limits


def _windows(instance: Instance, kinds: list[Vehicles], open_routes: bool) -> Floats | None:
    """Working hours narrow the window of the vehicles' depot."""
    if all(kind.hours == (0, math.inf) for kind in kinds):
        return instance.windows
    always = np.tile([0.0, math.inf], (len(instance.ids), 1))
    windows = always if instance.windows is None else instance.windows.copy()
    for kind in kinds:
        (opens, closes), (start, end) = windows[kind.depot], kind.hours
        windows[kind.depot] = max(opens, start), min(closes, end)
    if open_routes:
        # No return to the depot keeps these to the end of their work, so every stop must.
        _require_alike(
            [replace(k, hours=(0, k.hours[1])) for k in kinds],
            "hours",
            "end of work",
            "on open routes",
        )
        served = slice(instance.num_depots, None)
        latest = kinds[0].hours[1] - instance.service[served]
        windows[served, 1] = np.minimum(windows[served, 1], latest)
    if (closed := windows[:, 0] > windows[:, 1]).any():
        raise InputError(
            f"{instance.ids[closed.argmax()]!r} is not open in the vehicles' working hours; "
            "widen one of the two"
        )
    return windows
