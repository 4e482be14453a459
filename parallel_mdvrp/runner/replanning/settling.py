"""All that is settled at the time of planning again, and a valid plan to start from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.instance import Instance, members_of, who_may_serve
from parallel_mdvrp.model.locking import ties
from parallel_mdvrp.model.locking.amending import can_be_fetched
from parallel_mdvrp.model.locking.record import LockedVehicle
from parallel_mdvrp.model.locking.routes import order_faults
from parallel_mdvrp.model.locking.ties import customers_of, nodes_of
from parallel_mdvrp.model.parts.stops import shipment_at
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.tours import Tour, new_tour, stops_of
from parallel_mdvrp.model.vehicles import calling_places, lock_of
from parallel_mdvrp.runner.replanning.former import Driver, idle_driver


def require_possible(instance: Instance, driver: Driver, lock: Lock) -> None:
    """Changes to the instance that contradict what has been done."""
    nodes = nodes_of(instance, lock.stops[: lock.begun])
    for at, node in enumerate(nodes):
        if node < instance.num_depots and node not in calling_places(instance.reloads):
            where = f"{driver.name} has called at {instance.ids[node]!r}"
            raise InputError(f"{where}, where it may not reload; give the plan's options")
        if (
            (own := shipment_at(instance, node))
            and own.delivery == node
            and own.pickup not in nodes[:at]
        ):
            stop, other = instance.ids[node], instance.ids[own.pickup]
            raise InputError(
                f"{driver.name} has served {stop!r}, but not its pickup {other!r}; "
                "correct the shipment"
            )


def with_users_locks(
    instance: Instance,
    pairs: list[tuple[Driver, Lock]],
    wishes: Sequence[LockedVehicle],
    now: float,
    notify: Notify,
) -> list[tuple[Driver, Lock]]:
    """Each goes to the vehicle of its name that has most of its stops. The past comes first."""
    pairs, taken = list(pairs), set[int]()
    held = {
        instance.ids[n]: at
        for at, (_, lock) in enumerate(pairs)
        for n in ties.own_customers(instance, lock)
    }
    for wish in wishes:
        own, key = {*wish.lock.stops, *wish.lock.tied}, (wish.depot, wish.vehicle)
        alike = [
            at
            for at, (d, _) in enumerate(pairs)
            if (d.route.depot, d.route.vehicle) == key and at not in taken
        ]
        if not alike:
            pairs.append((idle_driver(instance, *key), Lock(not_before=now)))
        at = max(
            alike,
            key=lambda at: len(own.intersection(pairs[at][0].route.stops)),
            default=len(pairs) - 1,
        )
        (driver, lock), _ = pairs[at], taken.add(at)  # type: ignore[func-returns-value]
        void = {stop for stop in own if driver.is_broken or held.get(stop, at) != at}
        if void - set(lock.stops):
            notify(
                f"the lock of {quoted(sorted(void - set(lock.stops)), 4)} cannot be kept any more"
            )
        pairs[at] = driver, lock if driver.is_broken else _joined(instance, lock, wish.lock, void)
    return pairs


def _joined(instance: Instance, lock: Lock, wish: Lock, void: set[str]) -> Lock:
    done = [
        at
        for at, stop in enumerate(wish.stops)
        if instance.index[stop] in customers_of(instance, lock.stops)
    ]
    ahead = (
        s
        for at, s in enumerate(wish.stops)
        if at > max(done, default=-1) or instance.index[s] >= instance.num_depots
    )
    settled = void.union(instance.ids[node] for node in customers_of(instance, lock.stops))
    return replace(
        lock,
        stops=(*lock.stops, *(stop for stop in ahead if stop not in settled)),
        tied=tuple(stop for stop in wish.tied if stop not in settled),
        is_whole=wish.is_whole,
    )


def goods_to_fetch(instance: Instance, vehicles: Sequence[LockedVehicle]) -> dict[str, str]:
    """By stop: where the vehicle with its goods has broken down."""
    fetched = {}
    for each in vehicles:
        if (lock := each.lock).past and lock.past.is_broken:
            carried = (own.delivery for own in ties.begun_shipments(instance, lock))
            for node in chain(ties.goods_aboard(instance, lock), carried):
                if instance.ids[node] not in lock.stops and can_be_fetched(instance, node):
                    fetched[instance.ids[node]] = (each.depot, *lock.stops)[-1]
    return fetched


def kinds_of(day: Instance, count: int) -> list[int]:
    """The type of each of the first listed vehicles."""
    kinds = {own: k for k in range(len(day.vehicle_types)) for own in members_of(day, k)}
    return [kinds[each] for each in (day.fleet or ())[:count]]


def mended(day: Instance, kind: int, planned: Sequence[str]) -> tuple[Lock, Tour, str]:
    """As much of its route as is still valid, and the lock that allows it.

    A vehicle that breaks a rule even so makes no further stop. That fault is given too.
    """
    lock, serves = lock_of(day.vehicle_types[kind]), who_may_serve(day)
    begun, locked = (
        nodes_of(day, part) for part in (lock.stops[: lock.begun], lock.stops[lock.begun :])
    )
    known = (day.index[stop] for stop in planned if stop in day.index)
    ahead = [n for n in known if n < day.num_depots or serves is None or serves[kind, n]]
    for tour in chain(_shortened(day, kind, begun, ahead), _shortened(day, kind, begun, locked)):
        if not any(tour_faults(day, tour)) and (tour[1:] or not locked):
            return lock, tour, ""
    for tour in _shortened(day, kind, begun, locked):
        if not _other_faults(day, lock, tour):
            return _cut_to(day, lock, tour), tour, ""
    assert lock.past
    tour, over = new_tour(kind, begun), replace(lock.past, is_over=True)
    return replace(_cut_to(day, lock, tour), past=over), tour, _other_faults(day, lock, tour)[0]


def _other_faults(day: Instance, lock: Lock, tour: Tour) -> list[str]:
    """Than that it gives up some locked stops."""
    given_up = set(order_faults(day, lock, stops_of(tour)))
    return [fault for fault in tour_faults(day, tour) if fault not in given_up]


def _cut_to(day: Instance, lock: Lock, tour: Tour) -> Lock:
    kept = set(tour[1:])
    ahead = [day.ids[node] for node in customers_of(day, lock.stops[lock.begun :])]
    stops = (*lock.stops[: lock.begun], *(stop for stop in ahead if day.index[stop] in kept))
    return replace(lock, stops=stops, lost=tuple(s for s in ahead if day.index[s] not in kept))


def _shortened(day: Instance, kind: int, begun: list[int], ahead: list[int]) -> Iterator[Tour]:
    """Ever shorter, with whole shipments, and each also with a tip at its end."""
    tips = [[tip] for tip in day.reloads.tips] if day.reloads else []
    for length in range(len(ahead), -1, -1):
        stops = {*begun, *ahead[:length]}
        ends = ((node, shipment_at(day, node)) for node in ahead[:length])
        kept = [node for node, own in ends if not own or {own.pickup, own.delivery} <= stops]
        is_idle = all(node < day.num_depots for node in kept) or kept[-1] < day.num_depots
        if length < len(ahead) and kept and is_idle:
            continue
        yield from (new_tour(kind, begun + kept + tip) for tip in [[], *tips * bool(begun + kept)])
