"""What kernels know of a real fleet and its stops, beyond what every `Problem` has."""

import math
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.model.arrays import Flags, Floats, Ints
from parallel_mdvrp.model.instance import Instance, who_may_serve
from parallel_mdvrp.model.unserved import forfeits
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of, end_of, has_hours


@by_reference
class Fleet(NamedTuple):
    """Times and limits are as in `Problem`. Arrays by node include the sink.

    Each load is scaled so that a typical stop has `typical_load` of it, and so one penalty
    serves them all. Under strict backhauls a trip is fullest at its start or its end, so there
    the pickups count as further loads that are delivered.
    """

    distance_cost: Floats
    """Like the next six, one value per vehicle type."""
    time_cost: Floats
    opens: Floats
    closes: Floats
    max_distance: Floats
    max_stops: Floats
    largest_of_kin: Floats
    """The largest `Problem.capacity` among the type's kin."""
    capacity: Floats
    """[type, load]."""
    types: Ints
    """Those with vehicles, depot by depot, and kin side by side."""
    depot_span: Ints
    """[depot]: where its types begin and end in `types`."""
    kin_span: Ints
    """[type]: the same for its kin, which share its depot, its end and its hours."""
    delivery: Floats
    """[node, load]."""
    pickup: Floats
    delivers: Flags
    picks_up: Flags
    serves: Flags
    """[type, node]. Empty unless `has_access`."""
    prize: Floats
    """What leaving a customer out costs; 0 if it is `required`."""
    required: Flags
    release: Floats
    typical_load: float
    """It is also the overload of a stop that is one too many, or out of place."""
    least_distance_cost: float
    has_kin: bool
    has_access: bool
    has_optional: bool
    has_releases: bool
    deliveries_first: bool
    needs_delivery: bool
    """Whether a trip with pickups must have a delivery."""
    loads_by_leg: bool
    """Whether the overload that a stop adds depends on its place in the route."""


def is_timed(instance: Instance) -> bool:
    """Whether a route's times depend on the clock."""
    released = instance.release is not None and instance.release.any()
    return bool(
        instance.windows is not None or released or any(map(has_hours, instance.vehicle_types))
    )


def cost_rate(instance: Instance, scale: float) -> float:
    """What a unit of distance costs on the cheaper vehicles, whose routes need the coldest end."""
    types = [each for each in instance.vehicle_types if each.count] or instance.vehicle_types
    rates = [each.distance_cost + each.time_cost / instance.speed for each in types]
    # Where there are only fixed costs, a route is taken to be ten `scale` long.
    rates = rates if any(rates) else [each.fixed_cost / (10 * scale) for each in types]
    return max(min(rates), fmean(rates) / 4) or 1.0


def new_fleet(instance: Instance, leeway: float, never: float) -> Fleet:
    """`leeway` widens the limits, and `never` is the latest of times."""
    types, speed, serves = instance.vehicle_types, instance.speed, who_may_serve(instance)
    lost = np.append(forfeits(instance), math.inf)
    lost[: instance.num_depots] = math.inf
    release = np.zeros(len(instance.ids)) if instance.release is None else instance.release
    opens, closes = np.array([each.hours for each in types]).T * speed
    return Fleet(
        distance_cost=np.array([each.distance_cost for each in types], float),
        time_cost=np.array([each.time_cost for each in types], float) / speed,
        opens=opens.copy(),
        closes=np.minimum(closes * leeway, never),
        max_distance=np.array([each.max_distance for each in types], float) * leeway,
        max_stops=np.array([each.max_stops for each in types], float),
        **_kinship(instance, leeway),
        **_loads(instance, leeway),
        serves=np.zeros((0, 0), bool) if serves is None else np.pad(serves, ((0, 0), (0, 1))),
        prize=np.where(np.isinf(lost), 0.0, lost),
        required=np.isinf(lost),
        release=np.append(release * speed, 0.0),
        least_distance_cost=float(min(each.distance_cost for each in types)),
        has_access=serves is not None,
        has_optional=bool(np.isfinite(lost).any()),
        has_releases=bool(release.any()),
    )


def _kinship(instance: Instance, leeway: float) -> dict[str, Any]:
    types = instance.vehicle_types
    order = sorted((k for k, each in enumerate(types) if each.count), key=lambda k: _way(types[k]))
    spans, largest, first = np.zeros((len(types), 2), np.int32), np.zeros(len(types)), 0
    for _, group in groupby(order, lambda k: _way(types[k])):
        kin = list(group)
        spans[kin] = first, first + len(kin)
        largest[kin] = max(capacities_of(types[k])[0] for k in kin) * leeway
        first += len(kin)
    edges = np.searchsorted([types[k].depot for k in order], np.arange(instance.num_depots + 1))
    return {
        "types": np.array(order, np.int32),
        "depot_span": np.column_stack([edges[:-1], edges[1:]]).astype(np.int32),
        "kin_span": spans,
        "largest_of_kin": largest,
        "has_kin": bool((np.diff(spans) > 1).any()),
    }


def _way(vehicle: VehicleType) -> tuple[int, int, tuple[float, float]]:
    return vehicle.depot, -1 if (end := end_of(vehicle)) is None else end, vehicle.hours


def _loads(instance: Instance, leeway: float) -> dict[str, Any]:
    delivery = np.pad(instance.deliveries, ((0, 1), (0, 0)))
    pickup = 0 * delivery if instance.pickup is None else np.pad(instance.pickup, ((0, 1), (0, 0)))
    capacity = np.array([capacities_of(each) for each in instance.vehicle_types], float) * leeway
    typical = float(instance.demand[instance.num_depots :].mean()) or 1.0
    means = (delivery + pickup).sum(axis=0) / instance.num_customers
    # Powers of two, so that scaling rounds nothing.
    factors = 2.0 ** np.round(np.log2(typical / np.where(means > 0, means, typical)))
    flags = {"delivers": delivery.any(axis=1), "picks_up": pickup.any(axis=1)}
    delivery, pickup, capacity = delivery * factors, pickup * factors, capacity * factors
    needs_delivery = bool(pickup.any() and not instance.pickups_alone)
    if strict := bool(pickup.any() and instance.deliveries_first):
        delivery, capacity = np.hstack([delivery, pickup]), np.hstack([capacity, capacity])
        pickup = np.zeros(delivery.shape)
    return flags | {
        "delivery": delivery,
        "pickup": pickup,
        "capacity": capacity,
        "typical_load": typical,
        "deliveries_first": strict,
        "needs_delivery": needs_delivery,
        "loads_by_leg": bool(pickup.any() or instance.reloads),
    }
