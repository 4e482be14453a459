"""The loads of an instance as kernels see them, and stretches of a trip summed up by load."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference, inlined
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.instance import Instance, who_has_goods
from parallel_mdvrp.model.vehicles import capacities_of


@by_reference
class Loads(NamedTuple):
    """The scarcest load comes first. Each is scaled so that a stop has about `typical` of it, and
    so one penalty serves them all. Pickups have columns of their own, after the deliveries.

    Under strict backhauls a trip is fullest at its start or its end, so there the pickups count as
    further loads that are delivered.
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


def new_loads(instance: Instance, leeway: float) -> Loads:
    """`leeway` widens the capacities."""
    delivery = np.pad(instance.deliveries, ((0, 1), (0, 0)))
    pickup = 0 * delivery if instance.pickup is None else np.pad(instance.pickup, ((0, 1), (0, 0)))
    capacity = np.array([capacities_of(each) for each in instance.vehicle_types], float) * leeway
    means = (delivery + pickup).sum(axis=0) / instance.num_customers
    order = _scarcest_first(instance, means, capacity)
    typical = float(means[order[0]]) or 1.0
    # Powers of two, so that scaling rounds nothing.
    factors = 2.0 ** np.round(np.log2(typical / np.where(means > 0, means, typical)))
    amount, picked, capacity = ((each * factors)[:, order] for each in (delivery, pickup, capacity))
    if has_pickups := bool(pickup.any()):
        amount, capacity = np.hstack([amount, picked]), np.hstack([capacity, capacity])
    strict = has_pickups and instance.deliveries_first
    if (stocked := who_has_goods(instance)) is None:
        stocked = np.zeros((0, 0), bool)
    return Loads(
        stocked=stocked,
        amount=np.ascontiguousarray(amount),
        capacity=np.ascontiguousarray(capacity),
        delivers=np.asarray(delivery.any(axis=1)),
        picks_up=np.asarray(pickup.any(axis=1)),
        delivered=amount.shape[1] if strict else len(order),
        typical=typical,
        has_pickups=has_pickups and not strict,
        deliveries_first=bool(strict),
        needs_delivery=has_pickups and not instance.pickups_alone,
    )


def _scarcest_first(instance: Instance, means: Floats, capacity: Floats) -> list[int]:
    """A depot's limit is on the instance's first load, which then stays first."""
    if np.isfinite(instance.depot_capacity).any():
        return list(range(len(means)))
    staffed = [each.count > 0 for each in instance.vehicle_types]
    room = capacity[staffed].sum(axis=0) + 1e-300
    return np.argsort(-np.minimum(means, 1e6 * room) / room, kind="stable").tolist()
