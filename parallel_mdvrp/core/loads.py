"""The loads of an instance as kernels see them, and stretches of a trip summed up by load."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference, inlined
from parallel_mdvrp.model.arrays import Flags, Floats, Ints
from parallel_mdvrp.model.instance import Instance, who_has_goods
from parallel_mdvrp.model.parts.stops import cargo_of
from parallel_mdvrp.model.vehicles import capacities_of

BARRED = 10
"""A stop on a vehicle that may not serve it counts as so many typical loads too much."""


@by_reference
class Loads(NamedTuple):
    """The scarcest load comes first. Each is scaled so that a stop has about `typical` of it, and
    so one penalty serves them all. Pickups have columns of their own, after the deliveries.

    Under strict backhauls a trip is fullest at its start or its end, so there the pickups count as
    further loads that are delivered, except under the rules of a `Day`. A shipment is a pickup at
    its first stop and a negative one at its second.
    """

    amount: Floats
    """[node, column], the sink included."""
    capacity: Floats
    """[vehicle type, column]."""
    delivers: Flags
    picks_up: Flags
    stocked: Flags
    """[depot, node]: whether a trip from there may serve it. Empty where any may."""
    delivered: int
    """The columns before those of the pickups."""
    typical: float
    """It is also the overload of a stop that is one too many, or out of order."""
    has_pickups: bool
    """Whether some share the vehicle with deliveries."""
    deliveries_first: bool
    needs_delivery: bool
    """Whether a trip with pickups must have a delivery."""


class Columns(NamedTuple):
    """How an instance's loads become those of `Loads`."""

    order: list[int]
    factors: Floats
    typical: float

    def of(self, table: Floats) -> Floats:
        return (table * self.factors)[:, self.order]


class LoadSegment(NamedTuple):
    """All that matters of one load on a stretch of a trip, when that is joined to others."""

    delivery: float
    pickup: float
    peak: float


@inlined
def load_at(loads: Loads, node: int, load: int) -> LoadSegment:
    delivery = loads.amount[node, load]
    pickup = loads.amount[node, loads.delivered + load] if loads.has_pickups else 0.0
    return LoadSegment(delivery, pickup, max(delivery, pickup))


@inlined
def join_loads(first: LoadSegment, second: LoadSegment) -> LoadSegment:
    peak = max(first.peak + second.delivery, first.pickup + second.peak)
    return LoadSegment(first.delivery + second.delivery, first.pickup + second.pickup, peak)


@inlined
def disorder_of(loads: Loads, trip: Ints) -> int:
    """The pairs of a pickup and a later delivery, or the pickups that lack a delivery."""
    drops = picks = pairs = 0
    for node in trip:
        pairs += picks * (loads.delivers[node] & loads.deliveries_first)
        drops += loads.delivers[node]
        picks += loads.picks_up[node]
    return picks if loads.needs_delivery and drops == 0 else pairs


def columns_of(instance: Instance, leeway: float) -> Columns:
    amounts = instance.deliveries + (0 if instance.pickup is None else instance.pickup)
    amounts = amounts + np.abs(cargo_of(instance)) if instance.shipments else amounts
    means = np.pad(amounts, ((0, 1), (0, 0))).sum(axis=0) / instance.num_customers
    order = _scarcest_first(instance, means, _capacities(instance) * leeway)
    typical = float(means[order[0]]) or 1.0
    # Powers of two, so that scaling rounds nothing.
    factors = np.exp2(np.round(np.log2(typical / np.where(means > 0, means, typical))), dtype=float)
    return Columns(order, factors, typical)


def new_loads(instance: Instance, columns: Columns, leeway: float, has_day: bool) -> Loads:
    """`leeway` widens the capacities."""
    delivery = np.pad(instance.deliveries, ((0, 1), (0, 0)))
    pickup = 0 * delivery if instance.pickup is None else np.pad(instance.pickup, ((0, 1), (0, 0)))
    taken = pickup + np.pad(cargo_of(instance), ((0, 1), (0, 0))) if instance.shipments else pickup
    amount, picked, capacity = map(columns.of, (delivery, taken, _capacities(instance) * leeway))
    if has_pickups := bool(taken.any()):
        amount, capacity = np.hstack([amount, picked]), np.hstack([capacity, capacity])
    strict = bool(pickup.any()) and instance.deliveries_first
    is_shared = has_pickups and (has_day or not strict)
    if (stocked := who_has_goods(instance)) is None:
        stocked = np.zeros((0, 0), bool)
    return Loads(
        stocked=stocked,
        amount=np.ascontiguousarray(amount),
        capacity=np.ascontiguousarray(capacity),
        delivers=np.asarray(delivery.any(axis=1)),
        picks_up=np.asarray(pickup.any(axis=1)),
        delivered=len(columns.order) if is_shared else amount.shape[1],
        typical=columns.typical,
        has_pickups=is_shared,
        deliveries_first=bool(strict),
        needs_delivery=bool(pickup.any()) and not instance.pickups_alone,
    )


def _capacities(instance: Instance) -> Floats:
    return np.array([capacities_of(each) for each in instance.vehicle_types], float)


def _scarcest_first(instance: Instance, means: Floats, capacity: Floats) -> list[int]:
    """A depot's limit is on the instance's first load, which then stays first."""
    if np.isfinite(instance.depot_capacity).any():
        return list(range(len(means)))
    staffed = [each.count > 0 for each in instance.vehicle_types]
    room = capacity[staffed].sum(axis=0) + 1e-300
    return np.argsort(-np.minimum(means, 1e6 * room) / room, kind="stable").tolist()
