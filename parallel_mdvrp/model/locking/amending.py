"""The instance that a locked plan is for: each locked vehicle is a type of its own."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import Access
from parallel_mdvrp.model.fleet.locks import NO_LOCK, Lock, lock_on
from parallel_mdvrp.model.instance import Instance, sites_of
from parallel_mdvrp.model.locking.record import LockedVehicle, Replanning
from parallel_mdvrp.model.locking.ties import nodes_of
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.parts.stops import cargo_of, shipment_at
from parallel_mdvrp.model.solution import Solution, vehicle_names
from parallel_mdvrp.model.support.reordering import as_held, reordered
from parallel_mdvrp.model.tours import loads_on_board, new_tour, trip_loads
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of, lock_of


class BegunInstance(Instance):
    """One that `amended` has made."""


def as_planned(instance: Instance, solution: Solution) -> Instance:
    """The instance itself, unless the solution was planned again during its day."""
    if solution.replanning is None or isinstance(instance, BegunInstance):
        return instance
    return amended(instance, solution.replanning)


def amended(instance: Instance, day: Replanning) -> Instance:
    """Any stop may be left out of it. The record's locks take the place of the instance's."""
    instance, waiting = with_fetches(unlocked(instance), day.fetched), Lock(not_before=day.now)
    fleet = _split(instance, day.vehicles)
    fleet[len(day.vehicles) :] = [replace(t, lock=waiting) for t in fleet[len(day.vehicles) :]]
    begun = BegunInstance(**{each.name: getattr(instance, each.name) for each in fields(instance)})
    return _with_room_for_past(begun.with_fleet(fleet, allow_unserved=True, published=None))


def with_locks(instance: Instance, vehicles: Sequence[LockedVehicle]) -> Instance:
    if not vehicles:
        return instance
    # A lock, even an empty one, lets the vehicles of an instance without a fleet stay nameless.
    fleet = _split(instance, vehicles)
    return instance.with_fleet([t if t.name or t.lock else replace(t, lock=Lock()) for t in fleet])


def locks_of_plan(instance: Instance, plan: Solution) -> list[LockedVehicle]:
    """Those that a route sheet has marked."""
    if not any(route.locks for route in plan.routes):
        return []
    if locks_in(instance):
        raise InputError("both the stops and the plan have locks; keep those of one of the two")
    names = vehicle_names(instance, plan.tours(instance))
    return [
        LockedVehicle(
            route.depot,
            route.vehicle or name,
            lock_on([*filter(instance.index.__contains__, route.stops)], route.locks),
        )
        for route, name in zip(plan.routes, names, strict=True)
        if route.locks
    ]


def locks_in(instance: Instance) -> list[LockedVehicle]:
    locked = (each for each in instance.fleet or () if lock_of(each) != NO_LOCK)
    return [LockedVehicle(instance.ids[t.depot], t.name or None, lock_of(t)) for t in locked]


def unlocked(instance: Instance) -> Instance:
    if not any(each.lock for each in instance.fleet or ()):
        return instance
    whole: dict[tuple[int, str], VehicleType] = {}
    for each in instance.fleet or ():
        count = whole[key].count if (key := (each.depot, each.name)) in whole else 0
        whole[key] = replace(each, lock=None if each.name else Lock(), count=count + each.count)
    return instance.with_fleet(list(whole.values()))


def listed_vehicles(instance: Instance) -> list[VehicleType]:
    return list(instance.fleet or instance.vehicle_types)


def _split(instance: Instance, vehicles: Sequence[LockedVehicle]) -> list[VehicleType]:
    """The locked ones come first, in their order. A vehicle that has left needs no listing."""
    listed = {(each.depot, each.name): each for each in listed_vehicles(instance)}
    own = []
    for each in vehicles:
        if (depot := instance.index.get(each.depot, math.inf)) >= instance.num_depots:
            raise InputError(f"a vehicle of the plan is based at {each.depot!r}, which is no depot")
        key = int(depot), each.vehicle or ""
        if vehicle := listed.get(key):
            listed[key] = replace(vehicle, count=max(0.0, vehicle.count - 1))
        vehicle = vehicle or VehicleType(depot=key[0], name=key[1])
        if each.lock.past and each.lock.past.is_broken:
            vehicle = replace(vehicle, end=None, open_route=True)
        own.append(replace(vehicle, count=1, lock=each.lock))
    return [*own, *listed.values()]


def _with_room_for_past(instance: Instance) -> Instance:
    """What is on board did fit, and so did what the depots have given, whatever is said now."""
    fleet, given = list(instance.fleet or ()), np.zeros(instance.num_depots)
    for kind, vehicle in enumerate(instance.vehicle_types):
        if (lock := lock_of(vehicle)).past:
            tour = new_tour(kind, nodes_of(instance, lock.stops[: lock.begun]))
            room = np.maximum(capacities_of(vehicle), loads_on_board(instance, tour)[-1])
            fleet[fleet.index(vehicle)] = replace(vehicle, capacity=tuple(room.tolist()))
            given[vehicle.depot] += sum(trip_loads(instance, tour))
    if fleet == list(instance.fleet or ()) and (given <= instance.depot_capacity).all():
        return instance
    return instance.with_fleet(fleet, depot_capacity=np.maximum(given, instance.depot_capacity))


def fetch_id(stop: str) -> str:
    return f"{stop} fetch"


def can_be_fetched(instance: Instance, node: int) -> bool:
    """A shipment's end takes nothing else on board, and its time on board would begin anew."""
    own, picks_up = (
        shipment_at(instance, node),
        instance.pickup is not None and instance.pickup[node].any(),
    )
    is_timed = own is not None and own.max_time < math.inf
    return not (picks_up or is_timed or fetch_id(instance.ids[node]) in instance.index)


def with_fetches(instance: Instance, fetched: Mapping[str, str]) -> Instance:
    """The goods of each stop become a shipment, from a new stop at the place where they are."""
    if unknown := [each for each in (*fetched, *fetched.values()) if each not in instance.index]:
        raise InputError(f"the plan fetches goods for or from {unknown[0]!r}, which is unknown")
    if not fetched:
        return instance
    count, known = len(instance.ids), vars(instance) | {"shipments": None}
    known["sites"] = sites_of(instance) if instance.setup is not None else instance.sites
    changes = reordered(known, [*range(count), *nodes_of(instance, fetched.values())])
    changes.setdefault("pickup", np.zeros((count + len(fetched), instance.deliveries.shape[1])))
    shipments = {each.delivery: each for each in instance.shipments or ()}
    for new, node in enumerate(nodes_of(instance, fetched), count):
        amount = instance.deliveries[node] - cargo_of(instance)[node]
        if former := shipments.get(node):
            changes["pickup"][former.pickup] = amount
        shipments[node] = Shipment(new, node, tuple(amount.tolist()))
        _write_fetch(instance, node, new, changes)
    changes["pickup"] = changes["pickup"] if changes["pickup"].any() else None
    return replace(instance, **as_held(changes | {"shipments": list(shipments.values())}))


def _write_fetch(instance: Instance, node: int, new: int, changes: dict[str, Any]) -> None:
    """Taking the goods over takes as long as delivering them."""
    access = instance.access[node] if instance.access else Access()
    is_optional = instance.prizes is not None and instance.prizes[node] < math.inf
    for_both: dict[str, Any] = dict.fromkeys(("demand", "other_demand", "release"), 0.0)
    for_both |= {"access": replace(access, depots=())}
    own: dict[str, Any] = {
        "ids": fetch_id(instance.ids[node]),
        "labels": "Broken-down vehicle",
        "closed": (),
    }
    own |= {"service": instance.service[node], "windows": (0.0, math.inf), "pickup": 0.0}
    own |= {"prizes": 0.0 if is_optional else math.inf, "priorities": 0.0}
    for at, values in ((node, for_both), (new, for_both | own)):
        for name in values.keys() & changes.keys():
            changes[name][at] = values[name]
