"""The stops that a plan leaves out: what that costs, and why each is left out."""

import math
from collections import Counter
from functools import cache, partial
from weakref import WeakKeyDictionary

import numpy as np

from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.instance import Instance, stays_of, who_may_serve
from parallel_mdvrp.model.locking.routes import why_locked_out
from parallel_mdvrp.model.locking.ties import fixed_customers
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.parts.stops import shipment_at
from parallel_mdvrp.model.parts.travel import matrices_of, roads_of
from parallel_mdvrp.model.servable import free_customers, obstacles
from parallel_mdvrp.model.support.roads import NO_ROAD
from parallel_mdvrp.model.tours import Tours, loads_on_board, stops_of, type_of
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of, lock_of, overtime_premium

_FORFEITS: WeakKeyDictionary[Instance, Floats] = WeakKeyDictionary()
_HOPELESS: WeakKeyDictionary[Instance, dict[int, str]] = WeakKeyDictionary()


def has_optional(instance: Instance) -> bool:
    prizes = instance.prizes
    given = prizes is not None and np.isfinite(prizes[instance.num_depots :]).any()
    return bool(given or instance.allow_unserved)


def left_out(instance: Instance, tours: Tours) -> Longs:
    """The customers that no tour visits."""
    is_out = np.arange(len(instance.ids)) >= instance.num_depots
    for tour in tours:
        is_out[list(stops_of(tour))] = False
    return np.flatnonzero(is_out)


def lost_prizes(instance: Instance, tours: Tours) -> float:
    if instance.prizes is None:
        return 0.0
    lost = instance.prizes[left_out(instance, tours)]
    return math.fsum(lost[np.isfinite(lost)])


def forfeits(instance: Instance) -> Floats:
    """What leaving each node out adds to the objective; infinite where that is not allowed.

    It is the prize. Under `allow_unserved`, a stop without one forfeits more than any plan costs,
    and each point of its priority more than all such stops together.
    """
    if instance not in _FORFEITS:
        prizes = (
            np.full(len(instance.ids), math.inf) if instance.prizes is None else instance.prizes
        )
        if instance.allow_unserved:
            prizes = np.where(np.isinf(prizes), least_forfeit(instance) * _ranks(instance), prizes)
        if fixed := fixed_customers(instance, instance.vehicle_types):
            prizes = np.where(np.isin(range(len(prizes)), fixed), math.inf, prizes)
        _FORFEITS[instance] = prizes
    return _FORFEITS[instance]


def least_forfeit(instance: Instance) -> float:
    """More than any plan costs. Every forfeit of a required stop is a whole multiple of it."""
    return _highest_cost(instance) + vehicle_charge(instance) * instance.num_customers


def vehicle_charge(instance: Instance) -> float:
    """What a route adds to the objective, but not to the cost, under `fewest_vehicles`."""
    return _highest_cost(instance) if instance.fewest_vehicles else 0.0


def _highest_cost(instance: Instance) -> float:
    prizes = np.zeros(0) if instance.prizes is None else instance.prizes
    return float(_dearest_plan(instance) + prizes[np.isfinite(prizes)].sum())


def _ranks(instance: Instance) -> Floats | float:
    if instance.priorities is None:
        return 1.0
    # Smaller numbers leave more digits for the cost.
    step = max(1, np.gcd.reduce(instance.priorities.astype(np.int64)))
    return 1 + instance.priorities / step * instance.num_customers


def _dearest_plan(instance: Instance) -> float:
    """No feasible plan costs more: it has at most a vehicle and two legs per customer."""
    types, customers = instance.vehicle_types, instance.num_customers
    largest = {id(matrix): _largest(matrix) for _, matrix in matrices_of(instance)}
    longest, stay = (
        _longest_leg(instance),
        max(map(partial(_longest_stay, instance), {t.task_times for t in types})),
    )
    waits = [each.hours[0] for each in types]
    waits += [] if instance.windows is None else [instance.windows[:, 0].max()]
    waits += [] if instance.release is None else [instance.release.max()]
    waits += [closed[-1][1] for closed in instance.closed or () if closed]
    waits += [b.windows[-1][0] for each in types for b in each.breaks if b.windows]
    waits += [lock.past.free if lock.past else lock.not_before for lock in map(lock_of, types)]
    wait = max(waits)

    def most(vehicle: VehicleType) -> float:
        roads = roads_of(instance, vehicle)
        leg = largest.get(id(roads.distances), longest)
        drive = largest.get(id(roads.durations), leg) / roads.speed
        time = 2 * (drive + stay) + wait
        time += sum(each.length * (2 + 2 * drive / each.after) for each in vehicle.breaks)
        rate = vehicle.time_cost + overtime_premium(vehicle)
        rate += vehicle.travel_time_cost + vehicle.task_time_cost
        return (
            vehicle.fixed_cost
            + lock_of(vehicle).move_price
            + 2 * largest.get(id(roads.costs), leg) * vehicle.distance_cost
            + time * rate
        )

    return float(customers * max(map(most, types)) + 1)


def _longest_stay(instance: Instance, task_times: str) -> float:
    service, setup = stays_of(instance, VehicleType(task_times=task_times))
    return (service if setup is None else service + setup).max()


def _longest_leg(instance: Instance) -> float:
    """By the coordinates."""
    if instance.coords is None:
        return 0.0
    return 2 * distances_between(instance.metric, instance.coords[:1], instance.coords).max() + 2


def _largest(matrix: Floats) -> float:
    return float(matrix.max(initial=0.0, where=matrix != NO_ROAD))


def reasons(instance: Instance, tours: Tours) -> dict[int, str]:
    """For each customer that is left out, words that go on from "it"."""
    causes, room = hopeless(instance), cache(lambda: _most_room(instance, tours))
    found = {}
    for node in left_out(instance, tours).tolist():
        if cause := why_locked_out(instance, node):
            found[node] = cause
        elif node in causes:
            found[node] = causes[node]
        elif not _fits(instance, node, *room()):
            found[node] = "finds no room: every vehicle that may serve it is too full"
        elif (prize := _whole_prize(instance, node)) < math.inf:
            found[node] = f"has a prize of {prize:.12g}, and no way to serve it for less was found"
        else:
            found[node] = "has no place yet: none was found within the vehicles' times and limits"
    return found


def _whole_prize(instance: Instance, node: int) -> float:
    own = shipment_at(instance, node)
    nodes = [own.pickup, own.delivery] if own else [node]
    return math.inf if instance.prizes is None else instance.prizes[nodes].sum()


def hopeless(instance: Instance) -> dict[int, str]:
    """The customers that no plan can serve, and why."""
    if instance not in _HOPELESS:
        customers = free_customers(instance)
        _HOPELESS[instance] = {
            node: obstacle.explain(node).cause
            for obstacle in obstacles(instance, customers)
            for node in obstacle.customers.tolist()
        }
    return _HOPELESS[instance]


def _most_room(instance: Instance, tours: Tours) -> tuple[Longs, Floats, Floats]:
    """Each vehicle's type, and its room for deliveries and pickups. Idle ones come once."""
    types, used = instance.vehicle_types, Counter(map(type_of, tours))
    rows = [(k, 0.0, 0.0) for k, each in enumerate(types) if used[k] < each.count]
    for tour in tours:
        loads = loads_on_board(instance, tour) * (instance.reloads is None)
        rows.append((type_of(tour), loads[0], loads[-1]))
    kinds = np.array([row[0] for row in rows], int)
    capacities = [np.array(capacities_of(types[kind])) for kind in kinds]
    shape = len(rows), instance.deliveries.shape[1]
    outward, homeward = (
        np.reshape([most - row[end] for most, row in zip(capacities, rows, strict=True)], shape)
        for end in (1, 2)
    )
    return kinds, outward, homeward


def _fits(instance: Instance, node: int, kinds: Longs, outward: Floats, homeward: Floats) -> bool:
    fits = (instance.deliveries[node] <= outward).all(axis=1)
    if instance.pickup is not None:
        fits &= (instance.pickup[node] <= homeward).all(axis=1)
    if (serves := who_may_serve(instance)) is not None:
        fits &= serves[kinds, node]
    return bool(fits.any())
