"""The part of the plain checker that judges one route by itself."""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.routes import lock_faults
from parallel_mdvrp.model.locking.ties import begun_shipments
from parallel_mdvrp.model.parts.stops import shipment_at
from parallel_mdvrp.model.servable import of_load
from parallel_mdvrp.model.support.limits import exceeds, over
from parallel_mdvrp.model.timing.faults import time_faults
from parallel_mdvrp.model.tours import (
    Tour,
    leg_lengths,
    leg_times,
    loadings_of,
    loads_on_board,
    path_of,
    pickups_on_board,
    rides_on,
    stops_of,
    trip_loads,
    trips_of,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import calling_places, capacities_of, empties_at, end_of, lock_of


def tour_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    """The rules that one route breaks by itself."""
    if not stops_of(tour):
        return
    yield from lock_faults(instance, tour)
    if (past := lock_of(vehicle_of(instance, tour)).past) and past.is_over:
        return
    for faults in (
        *(_reload_faults, _tip_faults, _shipment_faults, _load_faults, _order_faults),
        *(_access_faults, _limit_faults, time_faults),
    ):
        yield from faults(instance, tour)


def _reload_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    stops, reloads = stops_of(tour), instance.reloads
    if not (visited := [node for node in stops if node < instance.num_depots]):
        return
    for depot in visited:
        if depot not in calling_places(reloads):
            yield f"stops at depot {instance.ids[depot]!r}, where it may not reload"
    if reloads and len(visited) > reloads.limit:
        yield over("reload count", len(visited), "the limit", reloads.limit)
    for at, trip in loadings_of(instance, tour).items():
        for node in trip if instance.access and at else ():
            assigned = instance.access and instance.access[node].depots
            if assigned and stops[at - 1] not in assigned and instance.deliveries[node].any():
                stop, where = instance.ids[node], instance.ids[stops[at - 1]]
                yield f"loads the goods of {stop!r} at {where!r}, which does not have them"


def _tip_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    is_tip = empties_at(instance.reloads, end_of(vehicle_of(instance, tour)))
    if not is_tip and pickups_on_board(instance, tour)[-1].any():
        yield "ends with pickups on board, which may be emptied only at a tip"


def _shipment_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    if not instance.shipments:
        return
    stops, carried = stops_of(tour), {own for _, _, own in rides_on(instance, tour)}
    carried.update(begun_shipments(instance, lock_of(vehicle_of(instance, tour))))
    for own in dict.fromkeys(shipment_at(instance, node) for node in stops):
        if own is None or own in carried:
            continue
        pickup, delivery = instance.ids[own.pickup], instance.ids[own.delivery]
        if own.delivery not in stops:
            yield f"picks up at {pickup!r}, but does not deliver to {delivery!r}"
        else:
            yield f"delivers to {delivery!r} without having picked up at {pickup!r}"


def _load_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    capacities = capacities_of(vehicle_of(instance, tour))
    has_tips, lock = instance.reloads and instance.reloads.tips, lock_of(vehicle_of(instance, tour))
    if (
        instance.pickup is None
        and instance.other_demand is None
        and not (instance.shipments or has_tips or lock.past)
    ):
        for load in trip_loads(instance, tour):
            if exceeds(load, capacities[0]):
                yield over("load", load, "the capacity", capacities[0])
        return
    path, on_board = path_of(instance, tour), loads_on_board(instance, tour)
    on_board[: lock.begun] = 0.0
    for which, (loads, capacity) in enumerate(zip(on_board.T, capacities, strict=True)):
        if exceeds(load := loads.max(), capacity):
            where = f"on leaving {instance.ids[path[loads.argmax()]]!r}, the load"
            yield over(where + of_load(instance, which), load, "the capacity", capacity)


def _order_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    if instance.pickup is None:
        return
    for trip in trips_of(instance, tour):
        drops, picks = (
            np.flatnonzero(a[trip].any(axis=1)) for a in (instance.deliveries, instance.pickup)
        )
        if len(picks) and not len(drops) and not instance.pickups_alone:
            yield "has a trip with pickups and no delivery"
        if len(picks) and len(drops) and instance.deliveries_first and drops[-1] > picks[0]:
            late, early = instance.ids[trip[drops[-1]]], instance.ids[trip[picks[0]]]
            yield f"delivers to {late!r} after the pickup at {early!r}"


def _access_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    vehicle = vehicle_of(instance, tour)
    for node in stops_of(tour)[lock_of(vehicle).begun :] if instance.access else ():
        if instance.access and (refusal := instance.access[node].refusal(vehicle, instance.ids)):
            yield f"its vehicle may not serve {instance.ids[node]!r}, which {refusal}"


def _limit_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    vehicle = vehicle_of(instance, tour)
    if min(vehicle.max_distance, vehicle.max_stops, vehicle.max_travel_time) == math.inf:
        return
    if exceeds(length := math.fsum(leg_lengths(instance, tour)), vehicle.max_distance):
        yield over("distance", length, "the limit", vehicle.max_distance)
    if (stops := sum(map(len, trips_of(instance, tour)))) > vehicle.max_stops:
        yield over("stop count", stops, "the limit", vehicle.max_stops)
    if exceeds(time := math.fsum(leg_times(instance, tour)), vehicle.max_travel_time):
        yield over("travel time", time, "the limit", vehicle.max_travel_time)
