"""The locks and the past of the vehicles, in the fields of a `Day`."""

from itertools import chain
from typing import Any

import numpy as np

from parallel_mdvrp.core.jit.records import Records
from parallel_mdvrp.core.loads import Columns
from parallel_mdvrp.model.instance import Instance, has_locks, time_origin
from parallel_mdvrp.model.locking import ties
from parallel_mdvrp.model.locking.ties import customers_of, nodes_of
from parallel_mdvrp.model.parts.shipments import NO_PARTNER
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.tours import Tour, new_tour, stays_on
from parallel_mdvrp.model.vehicles import end_of, lock_of, work_began

NO_DEPOT = -1
PLANNED, ON_PRESENT_TRIP, ABOARD = 1, 2, 4
"""The bits of `Day.ties`."""
_CLOSED = 1 << 17
"""A position past the end of any route."""


def deadlines_of(instance: Instance) -> dict[int, float]:
    """Of the shipments that are on board, by their deliveries."""
    deadlines: dict[int, float] = {}
    for kind, lock in enumerate(map(lock_of, instance.vehicle_types)):
        if lock.past:
            deadlines |= ties.ride_deadlines(
                instance, lock, stays_on(instance, _begun(instance, kind))
            )
    return deadlines


def lock_fields(
    instance: Instance, duties: Records, sites: Records, columns: Columns
) -> dict[str, Any]:
    """It also fills in the duties and the sites."""
    locks = list(map(lock_of, instance.vehicle_types)) * has_locks(instance)
    marks = np.zeros((len(locks), len(sites)), np.int8)
    loaded, locked = np.zeros((len(locks), instance.deliveries.shape[1])), []
    duties["first_open"], duties["turns_at"], duties["not_before"] = 1, NO_DEPOT, -np.inf
    for kind, lock in enumerate(locks):
        ahead = customers_of(instance, lock.stops[lock.begun :])
        locked.append([*nodes_of(instance, lock.stops[: lock.begun]), *ahead])
        marks[kind, planned := nodes_of(instance, lock.planned)] = PLANNED
        sites["move_price"][planned] = lock.move_price
        marks[kind, aboard := ties.goods_aboard(instance, lock)] |= ABOARD
        loaded[kind] = instance.deliveries[aboard].sum(axis=0)
        if lock.past:
            marks[kind, :-1][ties.on_present_trip(instance, lock)] |= ON_PRESENT_TRIP
        for own in ties.begun_shipments(instance, lock):
            _part(sites, [own.pickup, own.delivery])
        for name, value in _duty_fields(instance, kind).items():
            duties[name][kind] = value
    edges = np.cumsum([0, *map(len, locked)])
    duties["first_locked"][: len(locks)], duties["past_locked"][: len(locks)] = (
        edges[:-1],
        edges[1:],
    )
    return {
        "locked": np.array(list(chain(*locked)), np.int32),
        "ties": marks,
        "loaded": np.ascontiguousarray(columns.of(loaded)),
    }


def _part(sites: Records, ends: list[int]) -> None:
    sites["partner"][ends], sites["ride"][ends] = NO_PARTNER, np.inf
    sites["is_pickup"][ends] = sites["is_delivery"][ends] = False


def _duty_fields(instance: Instance, kind: int) -> dict[str, Any]:
    lock = lock_of(vehicle := instance.vehicle_types[kind])
    found: dict[str, Any] = {
        "begun": lock.begun,
        "first_open": _CLOSED if lock.is_closed else lock.begun + 1,
    }
    times = {"not_before": lock.not_before}
    if past := lock.past:
        times |= {"departure": past.starts[0], "free": past.free, "work_began": work_began(vehicle)}
        found |= {"has_past": True, "is_over": past.is_over}
        found |= {"whole_cost": tour_cost(instance, _begun(instance, kind))} if past.is_over else {}
        found |= {"turns_at": end_of(vehicle)} if past.is_homebound else {}
    return found | {
        name: (time - time_origin(instance)) * instance.speed for name, time in times.items()
    }


def _begun(instance: Instance, kind: int) -> Tour:
    lock = lock_of(instance.vehicle_types[kind])
    return new_tour(kind, nodes_of(instance, lock.stops[: lock.begun]))
