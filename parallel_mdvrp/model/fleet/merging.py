"""Vehicles that differ only in name are one type to a search, which has fewer to try."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.vehicles import VehicleType

MAX_TYPES = 2_000


class MergedFleet(NamedTuple):
    """Type k is based at depot k, as far as there are depots. Any further types follow."""

    types: tuple[VehicleType, ...]
    """Each has the name of its first member."""
    members: tuple[tuple[VehicleType, ...], ...]
    """Of each type: the listed ones that it stands for."""


def merged(
    fleet: Sequence[VehicleType],
    absent: Sequence[VehicleType],
    allowed_vehicles: Sequence[Sequence[str]],
) -> MergedFleet:
    """`absent` has, for each depot, what stands in if no vehicle is based there."""
    asked_by: dict[str, list[int]] = {}
    for node, names in enumerate(allowed_vehicles):
        for name in names:
            asked_by.setdefault(name, []).append(node)
    groups: dict[object, list[VehicleType]] = {}
    for each in (each for each in fleet if each.count):
        key = replace(each, name="", count=0), tuple(asked_by.get(each.name, ()))
        groups.setdefault(key, []).append(each)
    if len(groups) > MAX_TYPES:
        raise InputError(f"{len(groups):,} different vehicles are past the limit of {MAX_TYPES:,}")
    members: list[tuple[VehicleType, ...]] = [()] * len(absent)
    for group in groups.values():
        if members[depot := group[0].depot]:
            members.append(tuple(group))
        else:
            members[depot] = tuple(group)
    types = (
        replace(group[0], count=sum(each.count for each in group)) if group else absent[depot]
        for depot, group in enumerate(members)
    )
    return MergedFleet(tuple(types), tuple(members))
