"""Tours and their locks: the plain checker's rules, and a plan that keeps them."""

import math
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.instance import Instance, has_locks
from parallel_mdvrp.model.locking import ties
from parallel_mdvrp.model.locking.ties import customers_of, nodes_of
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.tours import Tour, Tours, new_tour, stops_of, type_of, vehicle_of
from parallel_mdvrp.model.vehicles import end_of, loads_at, lock_of

_NO_ONE = -1
_OWNERS: WeakKeyDictionary[Instance, dict[int, int]] = WeakKeyDictionary()


def owners_of(instance: Instance) -> dict[int, int]:
    """By customer: the one type that may serve it, or -1 if none may."""
    if instance not in _OWNERS:
        locks = list(map(lock_of, instance.vehicle_types))
        owners = {n: k for k, lock in enumerate(locks) for n in ties.own_customers(instance, lock)}
        lost = (node for lock in locks for node in nodes_of(instance, lock.lost))
        _OWNERS[instance] = owners | dict.fromkeys(lost, _NO_ONE)
    return _OWNERS[instance]


def lock_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    if not has_locks(instance):
        return
    lock, owners, stops = lock_of(vehicle_of(instance, tour)), owners_of(instance), stops_of(tour)
    for node in stops:
        if owners.get(node, type_of(tour)) != type_of(tour):
            yield f"serves {instance.ids[node]!r}, which is locked to another route"
    yield from order_faults(instance, lock, stops)
    if lock.past:
        yield from _goods_faults(instance, tour, lock)


def order_faults(instance: Instance, lock: Lock, stops: tuple[int, ...]) -> Iterator[str]:
    if list(stops[: lock.begun]) != nodes_of(instance, begun := lock.stops[: lock.begun]):
        yield f"does not begin with {quoted(begun, 3)}, which the vehicle has done"
    locked, served = (
        customers_of(instance, lock.stops),
        [n for n in stops if n >= instance.num_depots],
    )
    if list(filter(set(locked).__contains__, served)) != locked:
        yield f"does not serve {quoted(lock.stops, 3)} in their locked order"
    elif lock.is_closed and served != locked:
        yield "serves further stops, though its route is closed"


def _goods_faults(instance: Instance, tour: Tour, lock: Lock) -> Iterator[str]:
    assert lock.past
    fits, aboard = ties.on_present_trip(instance, lock), set(ties.goods_aboard(instance, lock))
    further, has_loaded = stops_of(tour)[lock.begun :], False
    if further and lock.past.is_homebound and further[0] != end_of(vehicle_of(instance, tour)):
        yield f"goes to {instance.ids[further[0]]!r}, though it is on its way back"
    for node in further:
        if node < instance.num_depots:
            has_loaded |= loads_at(instance.reloads, node)
        elif not has_loaded and not fits[node]:
            yield f"serves {instance.ids[node]!r} without having loaded for it"
        elif has_loaded and node in aboard:
            yield f"reloads before it has delivered to {instance.ids[node]!r}"


def keeping_locks(instance: Instance, tours: Tours) -> Tours:
    """A locked route that these do not keep in order is cut down to its locked stops."""
    if not has_locks(instance):
        return tours
    locks = {k: each.lock for k, each in enumerate(instance.vehicle_types) if lock_of(each).stops}
    fixed, kept = set(ties.fixed_customers(instance, instance.vehicle_types)), []
    for tour in tours:
        if not (lock := locks.get(type_of(tour))):
            kept.append(new_tour(type_of(tour), (n for n in stops_of(tour) if n not in fixed)))
        elif not any(order_faults(instance, lock, stops_of(tour))):
            foreign = fixed.difference(nodes_of(instance, locks.pop(type_of(tour)).stops))  # type: ignore[union-attr]
            kept.append(new_tour(type_of(tour), (n for n in stops_of(tour) if n not in foreign)))
    bare = (new_tour(k, nodes_of(instance, lock.stops)) for k, lock in locks.items() if lock)
    return (*bare, *kept)


def price_of_moves(instance: Instance, tours: Tours) -> float:
    if not has_locks(instance):
        return 0.0
    served = {node: type_of(tour) for tour in tours for node in stops_of(tour)}
    return math.fsum(
        lock.move_price
        for kind, lock in enumerate(map(lock_of, instance.vehicle_types))
        for node in nodes_of(instance, lock.planned)
        if served.get(node, kind) != kind
    )


def why_locked_out(instance: Instance, node: int) -> str:
    """For a stop that is left out: words that follow "it", if a lock or the past explains that."""
    if not has_locks(instance):
        return ""
    if (kind := owners_of(instance).get(node)) is None:
        return _why_not_loaded(instance, node)
    if kind == _NO_ONE:
        return "no longer fits the route to which it is locked"
    lock, name = lock_of(vehicle := instance.vehicle_types[kind]), vehicle.name
    whose = repr(name) if name else "its vehicle"
    if not lock.past or instance.ids[node] in lock.tied:
        return f"is locked to {whose}, which cannot serve it within its times and limits"
    if lock.past.is_broken:
        return f"has its goods on {whose}, which has broken down, and no vehicle can fetch them"
    return f"has its goods on {whose}, which can no longer serve it within its times and limits"


def _why_not_loaded(instance: Instance, node: int) -> str:
    waiting = (
        t.count and not (lock_of(t).past or lock_of(t).is_closed) for t in instance.fleet or ()
    )
    has_begun = any(lock_of(each).past for each in instance.vehicle_types)
    if instance.reloads or not (has_begun and instance.deliveries[node].any()) or any(waiting):
        return ""
    return "is on board of no vehicle, and all have left; --reload lets one come back for it"
