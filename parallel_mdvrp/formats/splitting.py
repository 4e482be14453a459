"""Shares each order that no vehicle can carry between as few visits as possible."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts import shipments
from parallel_mdvrp.model.parts.carried import Carried, Details
from parallel_mdvrp.model.parts.stops import shipment_at
from parallel_mdvrp.model.servable import allowed_types, amounts_of, rooms_on, too_heavy
from parallel_mdvrp.model.support.reordering import as_held, reordered
from parallel_mdvrp.model.support.words import plural, quoted
from parallel_mdvrp.model.validation import check_matrix_size, check_size
from parallel_mdvrp.model.vehicles import VehicleType

MAX_VISITS = 1000
Parts = dict[int, list[Floats]]
"""By node: for each visit, the rows of `amounts_of`."""


def split_orders(instance: Instance, notify: Notify) -> dict[str, Any]:
    """The fields that change."""
    if not (parts := _parts(instance)):
        notify("--split-orders changes nothing: no order is too large for every vehicle")
        return {}
    order = [node for node in range(len(instance.ids)) for _ in parts.get(node, [0])]
    check_size(len(order) - instance.num_depots, instance.num_depots)
    if instance.distances is not None or instance.durations is not None or instance.profiles:
        check_matrix_size(len(order))
    firsts, changes = (
        np.searchsorted(order, range(len(instance.ids))).tolist(),
        reordered(vars(instance), order),
    )
    for node, own in parts.items():
        _write_parts(instance, node, own, firsts[node], changes)
    changes["shipments"] = [
        replace(
            each, pickup=firsts[each.pickup] + k, delivery=firsts[each.delivery] + k, amount=amount
        )
        for each in instance.shipments or ()
        for k, amount in enumerate(
            [tuple(p[2].tolist()) for p in parts.get(each.pickup, ())]
            or [shipments.amounts_of(each)]
        )
    ] or None
    visits = plural(sum(map(len, parts.values())), "visit")
    notify(f"--split-orders makes {visits} of {quoted([instance.ids[node] for node in parts], 4)}")
    renamed = list(zip(changes["ids"], (instance.ids[node] for node in order), strict=True))
    return as_held(changes) | {
        "carried": instance.carried and _carried(instance.carried, renamed),
        "notes": None,
    }


def _parts(instance: Instance) -> Parts:
    parts: Parts = {}
    amounts, filled = np.array([each for _, each in amounts_of(instance)]), Counter[VehicleType]()
    for node in too_heavy(instance, np.arange(instance.num_depots, len(instance.ids))).tolist():
        if node not in parts and (own := _shared_out(instance, node, amounts[:, node], filled)):
            ends = shipment_at(instance, node)
            parts |= dict.fromkeys((ends.pickup, ends.delivery) if ends else (node,), own)
    return parts


def _shared_out(
    instance: Instance, node: int, left: Floats, filled: Counter[VehicleType]
) -> list[Floats]:
    """Each visit but the last fills the largest vehicle that no other such visit has `filled`."""
    rooms = {each: np.array(rooms_on(instance, each)) for each in allowed_types(instance, node)}
    rooms = {each: room for each, room in rooms.items() if _share(room, left) > 0}
    trips, is_whole = 1 + (instance.reloads.limit if instance.reloads else 0), left % 1 == 0
    parts: list[Floats] = []
    while rooms and len(parts) < MAX_VISITS:
        free = [each for each in rooms if filled[each] < each.count * trips] or list(rooms)
        share, at = max((_share(rooms[each], left), at) for at, each in enumerate(free))
        if share >= 1 - 1e-12:
            return [*parts, left]
        part = np.minimum(share * left, rooms[free[at]])
        whole = np.where(is_whole, np.floor(part + 1e-9), part)
        parts.append(whole if whole.any() else part)
        left, filled[free[at]] = np.round(left - parts[-1], 12), filled[free[at]] + 1
    if rooms:
        raise InputError(
            f"customer {instance.ids[node]!r} would need more visits than the limit of "
            f"{MAX_VISITS:,}; check the units of its order and of the capacities"
        )
    return []


def _share(room: Floats, amounts: Floats) -> float:
    """Of the amounts that fits."""
    return float((room[amounts > 0] / amounts[amounts > 0]).min(initial=math.inf))


def _write_parts(
    instance: Instance, node: int, parts: list[Floats], first: int, changes: dict[str, Any]
) -> None:
    total = sum(parts)
    for at, part in enumerate(parts, first):
        changes["ids"][at] += f" ({at - first + 1}/{len(parts)})"
        changes["demand"][at] = part[0, 0]
        for name, amounts in (("other_demand", part[0, 1:]), ("pickup", part[1])):
            if name in changes:
                changes[name][at] = amounts
        if instance.prizes is not None and instance.prizes[node] < math.inf:
            changes["prizes"][at] *= np.mean(part[total > 0] / total[total > 0])  # type: ignore[index]


def _carried(carried: Carried, renamed: list[tuple[str, str]]) -> Carried:
    """Each visit has its order's details."""

    def for_visits(details: Details) -> Details:
        rows = {key: row for row, key in enumerate(details.keys)}
        own = {new: rows[old] for new, old in renamed if old in rows}
        columns = {
            h: tuple(cells[row] for row in own.values()) for h, cells in details.columns.items()
        }
        return Details(tuple(own), columns)

    return replace(carried, places=tuple(map(for_visits, carried.places)))
