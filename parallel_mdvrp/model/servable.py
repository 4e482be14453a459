"""Refuses, before any search, instances that plainly cannot be served.

Every test uses a lower bound on what a route needs, so no servable instance is ever refused.
"""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.support.words import time_text

_MARGIN = 1 + 1e-9
"""Wider than the checker's tolerance."""


def require_servable(instance: Instance) -> None:
    """Raise an `InputError` that names the customer or the totals at fault."""
    if instance.num_customers and (fault := next(_faults(instance), None)):
        raise InputError(f"{instance.name}: {fault}" if instance.name else fault)


def _faults(instance: Instance) -> Iterator[str]:
    staffed = np.flatnonzero(instance.vehicles > 0)
    if not staffed.size:
        yield "no depot has a vehicle; give at least one"
    largest = np.minimum(instance.capacity, instance.depot_capacity)[staffed].max()
    if (heavy := np.flatnonzero(instance.demand > largest * _MARGIN)).size:
        yield (
            f"{_customers(instance, heavy)} has demand {instance.demand[heavy[0]]:.12g}, but no "
            f"vehicle can take more than {largest:.12g}; raise the capacity or split the order"
        )
    total, fleet = math.fsum(instance.demand), _fleet_capacity(instance, staffed)
    if total > fleet * _MARGIN:
        yield (
            f"the total demand is {total:.12g}, but the whole fleet can carry {fleet:.12g}; "
            "add vehicles or capacity, or use --no-fleet-limit or --reload"
        )
    if instance.windows is not None or np.isfinite(instance.max_duration[staffed]).any():
        yield from _time_faults(instance, staffed)


def _customers(instance: Instance, nodes: Longs) -> str:
    others = f" (and {len(nodes) - 1:,} more)" if len(nodes) > 1 else ""
    return f"customer {instance.ids[nodes[0]]!r}{others}"


def _fleet_capacity(instance: Instance, staffed: Longs) -> float:
    trips = 1 + (instance.reloads.limit if instance.reloads else 0)
    carrying = staffed[instance.capacity[staffed] > 0]
    loads = instance.vehicles[carrying] * instance.capacity[carrying] * trips
    return float(np.minimum(loads, instance.depot_capacity[carrying]).sum())


def _time_faults(instance: Instance, staffed: Longs) -> Iterator[str]:
    """Each depot looks only at the customers that no earlier one can serve."""
    left = np.arange(instance.num_depots, len(instance.ids))
    matrix = _time_matrix(instance)
    for detours in (False, True):
        for depot in staffed:
            out, back = _travel_times(instance, matrix, depot, left, detours)
            duration, in_time = _lone_trips(instance, depot, left, out, back)
            room = min(instance.capacity[depot], instance.depot_capacity[depot])
            fits = instance.demand[left] <= room * _MARGIN
            left = left[~(fits & in_time & (duration <= instance.max_duration[depot] * _MARGIN))]
            if not left.size:
                return
    yield f"{_customers(instance, left)} {_why_not(instance, matrix, staffed, left[:1])}"


def _why_not(instance: Instance, matrix: Floats | None, staffed: Longs, customer: Longs) -> str:
    room = np.minimum(instance.capacity, instance.depot_capacity)[staffed]
    trips = []
    for depot in staffed[instance.demand[customer] <= room * _MARGIN]:
        out, back = _travel_times(instance, matrix, depot, customer, detours=False)
        (duration,), _ = _lone_trips(instance, depot, customer, out, back)
        trips.append((duration - instance.max_duration[depot], duration, depot))
    excess, duration, depot = min(trips)
    if excess > 0 or instance.windows is None:
        return (
            f"is too far from every depot: the trip from {instance.ids[depot]!r} takes "
            f"{duration:.8g}, over the duration limit of {instance.max_duration[depot]:.8g}; "
            "raise the limit or leave the customer out"
        )
    window = instance.windows[customer[0]]
    opens, closes = (time_text(time, instance.clock_times) for time in window)
    if instance.clock_times and window[1] < (first := instance.windows[staffed, 0].min()):
        later = " to ".join(time_text(time + 24 * 60, True) for time in window)
        return (
            f"has the time window {opens} to {closes}, but no depot opens before "
            f"{time_text(first, True)}; if the next day is meant, write {later}"
        )
    return (
        f"cannot be served in its time window ({opens} to {closes}) from any depot within the "
        "depot's hours and duration limit; widen the window or leave the customer out"
    )


def _time_matrix(instance: Instance) -> Floats | None:
    if instance.durations is not None or instance.distances is None:
        return instance.durations
    return instance.distances / instance.speed


def _travel_times(
    instance: Instance, matrix: Floats | None, depot: int, customers: Longs, detours: bool
) -> tuple[Floats, Floats]:
    """From the depot and back to it: directly, or at the least by way of other stops."""
    if matrix is not None and not detours:
        return matrix[depot, customers], matrix[customers, depot]
    if matrix is not None:
        out, back = (_quickest(legs, instance.stop_time, depot) for legs in (matrix, matrix.T))
        return out[customers], back[customers]
    assert instance.coords is not None
    (lengths,) = distances_between(
        instance.metric, instance.coords[[depot]], instance.coords[customers]
    )
    if detours and instance.metric is Metric.ROUNDED:
        lengths = _rounded_lower_bound(instance, lengths)
    return lengths / instance.speed, lengths / instance.speed


def _quickest(legs: Floats, stop_time: Floats, origin: int) -> Floats:
    """Dijkstra's method: a matrix may make the way through other stops the quicker one."""
    times, settled = legs[origin].copy(), np.zeros(len(legs), dtype=bool)
    settled[origin] = True
    for _ in range(len(legs) - 1):
        node = np.argmin(np.where(settled, math.inf, times))
        settled[node] = True
        np.minimum(times, times[node] + stop_time[node] + legs[node], out=times)
    return times


def _rounded_lower_bound(instance: Instance, lengths: Floats) -> Floats:
    """Rounding saves under half a unit per leg, so a way through other stops can be shorter.

    Between whole coordinates it saves the largest share on a diagonal step: 1 for the root of 2.
    """
    assert instance.coords is not None
    bound = np.maximum(lengths - len(instance.ids) / 2, 0)
    if (instance.coords % 1).any():
        return bound
    return np.maximum(bound, (lengths - 0.5) / math.sqrt(2))


def _lone_trips(
    instance: Instance, depot: int, customers: Longs, out: Floats, back: Floats
) -> tuple[Floats, Flags]:
    """The duration of a route to each customer alone, and whether it keeps the windows."""
    before = instance.stop_time[depot] + out
    after = instance.stop_time[customers] + (0 if instance.open_routes else back)
    if instance.windows is None:
        return before + after, np.ones(len(customers), dtype=bool)
    depot_opens, depot_closes = instance.windows[depot]
    opens, closes = instance.windows[customers].T
    start = np.maximum(depot_opens + before, opens)
    home_in_time = instance.open_routes | (start + after <= depot_closes * _MARGIN)
    return before + after, (start <= closes * _MARGIN) & home_in_time
