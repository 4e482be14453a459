"""Refuses, before any search, instances that plainly cannot be served.

Every test uses a lower bound on what a route needs, so no servable instance is ever refused.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.lone_trips import MARGIN, LoneTrips
from parallel_mdvrp.model.instance import Instance, who_may_serve
from parallel_mdvrp.model.locking.routes import owners_of
from parallel_mdvrp.model.locking.ties import (
    begun_shipments,
    customers_of,
    fixed_customers,
    nodes_of,
)
from parallel_mdvrp.model.parts.stops import cargo_of, shipment_at, windows_at
from parallel_mdvrp.model.support.roads import NO_ROAD, no_road_limit
from parallel_mdvrp.model.support.words import quoted, time_text
from parallel_mdvrp.model.timing.faults import time_faults
from parallel_mdvrp.model.tours import loads_on_board, new_tour
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of, has_hours, lock_of

SERVE_THE_MOST = "--allow-unserved serves as many stops as it can, and lists the rest"
SPLIT_THEM = "add --split-orders to share it between several visits"


class Explanation(NamedTuple):
    """Why a customer cannot be served, in words that go on from its name, and what would help."""

    cause: str
    remedy: str


class Obstacle(NamedTuple):
    """Customers whom no plan can serve, for one kind of reason."""

    customers: Longs
    explain: Callable[[int], Explanation]


def require_servable(instance: Instance) -> None:
    """Raise an `InputError` that names the customer or the totals at fault."""
    if instance.num_customers and (fault := next(_faults(instance), None)):
        raise InputError(f"{instance.name}: {fault}" if instance.name else fault)


def _faults(instance: Instance) -> Iterator[str]:
    if not _staffed(instance):
        yield "no depot has a vehicle; give at least one"
    yield from _lock_faults(instance)
    if instance.allow_unserved:
        return
    required = free_customers(instance)
    if instance.prizes is not None:
        required = required[np.isinf(instance.prizes[required])]
    found = obstacles(instance, required)
    for obstacle in (next(found), next(found)):
        yield from _refusal(instance, obstacle)
    yield from _fleet_faults(instance, required)
    yield from _refusal(instance, next(found))


def free_customers(instance: Instance) -> Longs:
    """Those that a route of their own could stand for: with no locked place, and not under way."""
    locks = map(lock_of, instance.vehicle_types)
    carried = [own.delivery for lock in locks for own in begun_shipments(instance, lock)]
    fixed = fixed_customers(instance, instance.vehicle_types) + carried
    return np.setdiff1d(np.arange(instance.num_depots, len(instance.ids)), fixed)


def _lock_faults(instance: Instance) -> Iterator[str]:
    """Further stops are taken not to make a locked sequence quicker."""
    for kind, vehicle in enumerate(instance.vehicle_types):
        if (lock := lock_of(vehicle)).stops and not lock.not_before:
            tour, nodes = (
                new_tour(kind, nodes_of(instance, lock.stops)),
                customers_of(instance, lock.stops),
            )
            barred = (
                f"may not serve {instance.ids[n]!r}"
                for n in nodes
                if not _may_serve(instance, kind, np.array([n]))[0]
            )
            is_heavy = (
                loads_on_board(instance, tour) > np.array(capacities_of(vehicle)) * MARGIN
            ).any()
            heavy = ["has no room for them"] * bool(is_heavy and not instance.reloads)
            for fault in chain(barred, heavy, time_faults(instance, tour)):
                locked = quoted(lock.stops, 3)
                yield f"with the stops {locked} locked to it, the vehicle {fault}; unlock some"


def _refusal(instance: Instance, obstacle: Obstacle) -> Iterator[str]:
    if len(nodes := obstacle.customers):
        others = f" (and {len(nodes) - 1:,} more)" if len(nodes) > 1 else ""
        cause, remedy = obstacle.explain(int(nodes[0]))
        yield f"customer {instance.ids[nodes[0]]!r}{others} {cause}; {remedy}"


def obstacles(instance: Instance, customers: Longs) -> Iterator[Obstacle]:
    """Three, in this order: who may serve, loads, and times and distances."""
    barred = _left_by_all(instance, customers, partial(_may_serve, instance))
    yield Obstacle(barred, partial(_why_barred, instance))
    customers = np.setdiff1d(customers, barred, assume_unique=True)
    heavy = too_heavy(instance, customers)
    yield Obstacle(heavy, partial(_why_heavy, instance))
    customers, trips = np.setdiff1d(customers, heavy, assume_unique=True), LoneTrips(instance)
    for detours in (False, True):
        customers = _left_by_all(instance, customers, partial(_can_reach, trips, detours))
    yield Obstacle(customers, partial(_why_out_of_reach, trips))


def _staffed(instance: Instance) -> list[int]:
    return [k for k, each in enumerate(instance.vehicle_types) if each.count and each.max_stops]


def _left_by_all(instance: Instance, left: Longs, can: Callable[[int, Longs], Flags]) -> Longs:
    """Each vehicle type looks only at the customers that no earlier one can serve."""
    for vehicle_type in _staffed(instance):
        if left.size:
            left = left[~can(vehicle_type, left)]
    return left


def _able(instance: Instance, node: int, can: Callable[..., Flags]) -> list[VehicleType]:
    types = instance.vehicle_types
    return [types[k] for k in _staffed(instance) if can(instance, k, np.array([node]))[0]]


def _may_serve(instance: Instance, vehicle_type: int, customers: Longs) -> Flags:
    serves = who_may_serve(instance)
    return np.ones(len(customers), bool) if serves is None else serves[vehicle_type, customers]


def _why_barred(instance: Instance, node: int) -> Explanation:
    if node in owners_of(instance) or not instance.access or _is_shut_out(instance, node):
        return Explanation("may be served by no vehicle that the locks leave it", "unlock some")
    own, types = (
        shipment_at(instance, node),
        [instance.vehicle_types[k] for k in _staffed(instance)],
    )
    asked = [instance.access[end] for end in ((own.pickup, own.delivery) if own else (node,))]
    for skill in chain.from_iterable(each.skills for each in asked):
        if not any(skill in each.skills for each in types):
            cause = f"needs the skill {skill!r}, which no vehicle has"
            return Explanation(cause, "give it to a vehicle, or leave the customer out")
    wishes = dict.fromkeys(
        filter(None, (a.refusal(each, instance.ids) for a in asked for each in types))
    )
    cause = f"{' and '.join(wishes)}, and there is no such vehicle"
    return Explanation(cause, "add one, or leave the customer out")


def _is_shut_out(instance: Instance, node: int) -> bool:
    asked = instance.access[node] if instance.access else None
    closed = (each for each in instance.vehicle_types if lock_of(each).is_closed)
    return any(asked and not asked.refusal(each, instance.ids) for each in closed)


def rooms_on(instance: Instance, vehicle: VehicleType) -> tuple[Floats, Floats, Floats]:
    """For deliveries, pickups and shipments. A depot's own limit counts only deliveries."""
    homeward = np.array(capacities_of(vehicle))
    outward = homeward.copy()
    outward[0] = min(outward[0], instance.depot_capacity[vehicle.depot])
    return outward, homeward, homeward


def amounts_of(instance: Instance) -> list[tuple[str, Floats]]:
    """In the order of `rooms_on`."""
    nothing = np.broadcast_to(0.0, instance.deliveries.shape)
    return [
        ("demand", instance.deliveries),
        ("pickup", nothing if instance.pickup is None else instance.pickup),
        ("a shipment of", np.abs(cargo_of(instance)) if instance.shipments else nothing),
    ]


def too_heavy(instance: Instance, customers: Longs) -> Longs:
    """Those of them that no vehicle which may serve them can carry."""
    return _left_by_all(instance, customers, partial(_can_carry, instance))


def allowed_types(instance: Instance, node: int) -> list[VehicleType]:
    return _able(instance, node, _may_serve)


def _can_carry(instance: Instance, vehicle_type: int, customers: Longs) -> Flags:
    fits, vehicle = (
        _may_serve(instance, vehicle_type, customers),
        instance.vehicle_types[vehicle_type],
    )
    for (_, amounts), room in zip(amounts_of(instance), rooms_on(instance, vehicle), strict=True):
        fits = fits & (amounts[customers] <= room * MARGIN).all(axis=1)
    return fits


def _why_heavy(instance: Instance, node: int) -> Explanation:
    allowed = allowed_types(instance, node)
    remedy = f"raise the capacity, or {SPLIT_THEM}"
    who = "vehicle" if len(allowed) == len(_staffed(instance)) else "vehicle that may serve it"
    largest = np.max([rooms_on(instance, each) for each in allowed], axis=0)
    for (what, amounts), room in zip(amounts_of(instance), largest, strict=True):
        for load in np.flatnonzero(amounts[node] > room * MARGIN).tolist():
            amount = f"{what} {amounts[node, load]:.12g}{of_load(instance, load)}"
            return Explanation(
                f"has {amount}, but no {who} can take more than {room[load]:.12g}", remedy
            )
    return Explanation(f"has loads that no {who} can take together", remedy)


def of_load(instance: Instance, load: int) -> str:
    """Says which load an amount is of, where there are several."""
    if instance.other_demand is None:
        return ""
    return f" of {instance.load_names[load]!r}" if instance.load_names else f" of load {load + 1}"


def _fleet_faults(instance: Instance, required: Longs) -> Iterator[str]:
    for (what, amounts), fleet in zip(amounts_of(instance), _fleet_room(instance), strict=False):
        totals = np.array([math.fsum(column) for column in amounts[required].T])
        for load in np.flatnonzero(totals > fleet * MARGIN).tolist():
            yield (
                f"the total {what} is {totals[load]:.12g}{of_load(instance, load)}, but the whole "
                f"fleet can carry {fleet[load]:.12g}; add vehicles or capacity, or use "
                f"--no-fleet-limit or --reload. {SERVE_THE_MOST}"
            )
    types = [instance.vehicle_types[k] for k in _staffed(instance)]
    if len(required) > (most := sum(each.count * each.max_stops for each in types)):
        yield (
            f"there are {len(required):,} stops, but the whole fleet may make {most:,.0f}; "
            f"add vehicles, or allow them more stops. {SERVE_THE_MOST}"
        )


def _fleet_room(instance: Instance) -> tuple[Floats, Floats]:
    """For each load: what all vehicles can deliver, and what they can pick up."""
    trips = 1 + (instance.reloads.limit if instance.reloads else 0)
    by_depot = np.zeros((instance.num_depots, instance.deliveries.shape[1]))
    for each in (instance.vehicle_types[k] for k in _staffed(instance)):
        by_depot[each.depot] += [most and most * each.count * trips for most in capacities_of(each)]
    homeward = by_depot.sum(axis=0)
    by_depot[:, 0] = np.minimum(by_depot[:, 0], instance.depot_capacity)
    return by_depot.sum(axis=0), homeward


def _can_reach(trips: LoneTrips, detours: bool, vehicle_type: int, customers: Longs) -> Flags:
    vehicle = trips.instance.vehicle_types[vehicle_type]
    fits = _can_carry(trips.instance, vehicle_type, customers)
    return fits & trips.are_possible(vehicle, customers, detours)


def _why_out_of_reach(trips: LoneTrips, node: int) -> Explanation:
    instance, customer = trips.instance, np.array([node])
    able = _able(instance, node, _can_carry)
    is_cut_off = (trips.lengths(each, customer, True)[0] >= NO_ROAD for each in able)
    if no_road_limit(instance) < math.inf and all(is_cut_off):
        return Explanation("has no road to or from a depot", "check the matrix")
    for which, verb in enumerate(("takes", "has a length of", "drives for")):
        limits = [(*trips.limits(each)[which], each) for each in able]
        needs = [(float(of(t, customer, False)[0]), most, what, t) for what, of, most, t in limits]
        if not (able := [each for need, most, _, each in needs if need <= most * MARGIN]):
            need, most, what, vehicle = min(needs, key=lambda row: (row[0] - row[1], row[0]))
            return Explanation(
                f"is too far from every depot: the trip from {instance.ids[vehicle.depot]!r} "
                f"{verb} {need:.8g}, over the {what} limit of {most:.8g}",
                "raise the limit or leave the customer out",
            )
    return _why_by_rule(trips, able, node) or _why_never_in_time(instance, able, node)


def _why_by_rule(trips: LoneTrips, able: list[VehicleType], node: int) -> Explanation | None:
    """If the breaks or its shipment are what stands in the way."""
    instance, customer = trips.instance, np.array([node])
    if any(trips.are_possible(replace(each, breaks=()), customer, False)[0] for each in able):
        cause = "cannot be served in time by any vehicle that also takes its breaks"
        return Explanation(cause, "move the breaks, or widen its window or shorten its service")
    if not (own := shipment_at(instance, node)):
        return None
    origin, target = instance.ids[own.pickup], instance.ids[own.delivery]
    whose = f"belongs to the shipment from {origin!r} to {target!r}"
    if (drive := min(trips.legs(each, customer, False)[1][0] for each in able)) > own.max_time:
        cause = f"{whose}, which takes {drive:.8g} but may be on board for only {own.max_time:g}"
        return Explanation(cause, "raise that limit or leave the shipment out")
    limit = " and its time on board" * (own.max_time < math.inf)
    cause = f"{whose}, which no vehicle can carry within its windows{limit} and the working hours"
    return Explanation(cause, "widen them or leave the shipment out")


def _why_never_in_time(instance: Instance, able: list[VehicleType], node: int) -> Explanation:
    text = partial(time_text, on_clock=instance.clock_times)
    released = instance.release is not None and instance.release[node]
    after = f" after its release at {text(released)}" if released else ""
    hours = "the vehicles' working hours" if any(map(has_hours, able)) else "the depot's hours"
    if instance.windows is None:
        return Explanation(
            f"cannot be served{after} within {hours}", "widen them or leave the customer out"
        )
    window = instance.windows[node]
    opens, closes = map(text, window)
    first = instance.windows[[each.depot for each in able], 0].min()
    if instance.clock_times and window[1] < first:
        later = " to ".join(text(time + 24 * 60) for time in window)
        return Explanation(
            f"has the time window {opens} to {closes}, but no depot opens before {text(first)}",
            f"if the next day is meant, write {later}",
        )
    spans = ", ".join(" to ".join(map(text, each)) for each in windows_at(instance, node))
    return Explanation(
        f"cannot be served{after} in its time window ({spans}) from any depot within "
        f"{hours} and duration limit",
        "widen the window or leave the customer out",
    )
