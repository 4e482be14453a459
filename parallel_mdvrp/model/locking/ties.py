"""What the locks of an instance's vehicles mean for its stops."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.parts.stops import Stops, shipment_at, windows_at
from parallel_mdvrp.model.parts.windows import Spans
from parallel_mdvrp.model.vehicles import VehicleType, lock_of


def nodes_of(stops: Stops, ids: Iterable[str]) -> list[int]:
    return [stops.index[each] for each in ids]


def customers_of(stops: Stops, ids: Iterable[str]) -> list[int]:
    return [node for node in nodes_of(stops, ids) if node >= len(stops.depot_capacity)]


def fixed_customers(stops: Stops, types: Sequence[VehicleType]) -> list[int]:
    """Those that never leave their routes."""
    return customers_of(stops, chain.from_iterable(lock_of(each).stops for each in types))


def past_customers(stops: Stops, lock: Lock) -> list[int]:
    return customers_of(stops, lock.stops[: lock.begun])


def begun_shipments(stops: Stops, lock: Lock) -> list[Shipment]:
    """Those that it has picked up, whether or not it has delivered them."""
    found = ((node, shipment_at(stops, node)) for node in past_customers(stops, lock))
    return [own for node, own in found if own and own.pickup == node]


def goods_aboard(stops: Stops, lock: Lock) -> list[int]:
    """Of `Past.aboard`: those whose goods have not become a shipment, to be fetched."""
    aboard = nodes_of(stops, lock.past.aboard if lock.past else ())
    return [node for node in aboard if stops.deliveries[node].any()]


def own_customers(stops: Stops, lock: Lock) -> list[int]:
    """Those that no other vehicle may serve."""
    carried = (own.delivery for own in begun_shipments(stops, lock))
    return [*customers_of(stops, lock.stops + lock.tied), *goods_aboard(stops, lock), *carried]


def apply_locks(stops: Stops, types: Sequence[VehicleType], serves: Flags) -> None:
    """`serves` is [type, node]."""
    for kind, lock in enumerate(map(lock_of, types)):
        own = own_customers(stops, lock)
        serves[:, own] &= (np.arange(len(types)) == kind)[:, None]
        serves[:, nodes_of(stops, lock.lost)] = False
        if lock.is_closed:
            others = np.arange(len(stops.depot_capacity), len(stops.ids))
            serves[kind, np.setdiff1d(others, nodes_of(stops, lock.stops))] = False
        serves[kind, past_customers(stops, lock)] = True


def on_present_trip(stops: Stops, lock: Lock) -> Flags:
    """[node]: whether a vehicle with a past may serve it before it loads again."""
    assert lock.past
    past, depots = lock.past, len(stops.depot_capacity)
    calls = [
        at for at, node in enumerate(nodes_of(stops, lock.stops[: past.begun]), 1) if node < depots
    ]
    fits: Flags = np.logical_or(~stops.deliveries.any(axis=1), past.may_load)
    if stops.release is not None:
        fits &= stops.release <= past.starts[max(calls, default=0)] * (1 + 1e-12)
    fits[nodes_of(stops, past.aboard)] = True
    return fits & (not past.is_homebound)


def ride_deadlines(stops: Stops, lock: Lock, stays: Sequence[float]) -> dict[int, float]:
    """By when each shipment on board must be delivered. `stays` are along its path."""
    if not (past := lock.past):
        return {}
    places = {node: at for at, node in enumerate(nodes_of(stops, lock.stops[: past.begun]), 1)}
    return {
        own.delivery: past.starts[places[own.pickup]] + stays[places[own.pickup]] + own.max_time
        for own in begun_shipments(stops, lock)
        if own.max_time < math.inf
    }


def windows_until(stops: Stops, node: int, deadline: float) -> Spans:
    """If none opens by then, the first is left, and closes before it opens."""
    windows = windows_at(stops, node)
    kept = [each for each in windows if each[0] <= deadline] or windows[:1]
    return tuple((opens, min(closes, deadline)) for opens, closes in kept)


def check_locks(stops: Stops, types: Sequence[VehicleType]) -> None:
    owners: dict[int, int] = {}
    for kind, (vehicle, lock) in enumerate((each, lock_of(each)) for each in types):
        aboard = lock.past.aboard if lock.past else ()
        for stop in chain(lock.stops, lock.tied, lock.lost, lock.planned, aboard):
            if stop not in stops.index:
                raise InputError(f"{stop!r} is locked to {vehicle.name!r}, but is no single stop")
        for node in own_customers(stops, lock):
            if owners.setdefault(node, kind) != kind:
                raise InputError(f"{stops.ids[node]!r} is locked to two vehicles; choose one")
        _require_whole_shipments(stops, lock)


def _require_whole_shipments(stops: Stops, lock: Lock) -> None:
    fixed = customers_of(stops, lock.stops)
    for node in customers_of(stops, lock.stops[lock.begun :]):
        if (own := shipment_at(stops, node)) and not {own.pickup, own.delivery} <= set(fixed):
            raise InputError(
                f"{stops.ids[node]!r} has a locked place in its route, but the other end of its "
                "shipment has none; lock both ends, or lock them only to the vehicle"
            )
