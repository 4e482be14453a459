"""The part of the plain checker that judges one route by itself."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import of_load
from parallel_mdvrp.model.support.roads import NO_ROAD
from parallel_mdvrp.model.support.times import time_into_day
from parallel_mdvrp.model.support.words import time_text
from parallel_mdvrp.model.tours import (
    Tour,
    leg_lengths,
    loads_on_board,
    path_of,
    stops_of,
    timetable,
    trip_loads,
    trips_of,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import capacities_of, has_hours

TOLERANCE = 1e-10
"""A load or a time may pass its limit by this share of the limit: rounding error, no more."""


def exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + TOLERANCE)


def is_late(instance: Instance, time: float, deadline: float) -> bool:
    """The tolerance is a share of the day, however large the numbers on the clock are."""
    return time - deadline > TOLERANCE * time_into_day(instance, deadline)


def over(what: str, value: float, limit_name: str, limit: float) -> str:
    return f"{what} {value:g} is over {limit_name} of {limit:g} by {value - limit:g}"


def tour_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    """The rules that one route breaks by itself."""
    if not stops_of(tour):
        return
    for faults in (_reload_faults, _load_faults, _order_faults, _access_faults, _limit_faults):
        yield from faults(instance, tour)
    vehicle = vehicle_of(instance, tour)
    if instance.windows is not None or vehicle.max_duration < math.inf or has_hours(vehicle):
        yield from _time_faults(instance, tour)


def _reload_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    num_depots, reloads = instance.num_depots, instance.reloads
    visited = [node for node in stops_of(tour) if node < num_depots]
    for depot in visited:
        if reloads is None or depot not in reloads.depots:
            yield f"stops at depot {instance.ids[depot]!r}, where it may not reload"
    if reloads and len(visited) > reloads.limit:
        yield over("reload count", len(visited), "the limit", reloads.limit)
    for depot, trip in zip(visited, trips_of(instance, tour)[1:], strict=True):
        for node in trip if instance.access else ():
            assigned = instance.access and instance.access[node].depots
            if assigned and depot not in assigned and instance.deliveries[node].any():
                stop, where = instance.ids[node], instance.ids[depot]
                yield f"loads the goods of {stop!r} at {where!r}, which does not have them"


def _load_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    capacities = capacities_of(vehicle_of(instance, tour))
    if instance.pickup is None and instance.other_demand is None:
        for load in trip_loads(instance, tour):
            if exceeds(load, capacities[0]):
                yield over("load", load, "the capacity", capacities[0])
        return
    path, on_board = path_of(instance, tour), loads_on_board(instance, tour)
    for which, (loads, capacity) in enumerate(zip(on_board.T, capacities, strict=True)):
        if exceeds(load := loads.max(), capacity):
            where = f"on leaving {instance.ids[path[loads.argmax()]]!r}, the load"
            yield over(where + of_load(instance, which), load, "the capacity", capacity)


def _order_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    if instance.pickup is None:
        return
    for trip in trips_of(instance, tour):
        drops, picks = (
            np.flatnonzero(a[trip].any(axis=1)) for a in (instance.deliveries, instance.pickup)
        )
        if len(picks) and not len(drops) and not instance.pickups_alone:
            yield "has a trip with pickups and no delivery"
        if len(picks) and len(drops) and instance.deliveries_first and drops[-1] > picks[0]:
            late, early = instance.ids[trip[drops[-1]]], instance.ids[trip[picks[0]]]
            yield f"delivers to {late!r} after the pickup at {early!r}"


def _access_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    vehicle = vehicle_of(instance, tour)
    for node in stops_of(tour) if instance.access else ():
        if instance.access and (refusal := instance.access[node].refusal(vehicle, instance.ids)):
            yield f"its vehicle may not serve {instance.ids[node]!r}, which {refusal}"


def _limit_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    vehicle = vehicle_of(instance, tour)
    if min(vehicle.max_distance, vehicle.max_stops) == math.inf:
        return
    if exceeds(length := math.fsum(leg_lengths(instance, tour)), vehicle.max_distance):
        yield over("distance", length, "the limit", vehicle.max_distance)
    if (stops := sum(map(len, trips_of(instance, tour)))) > vehicle.max_stops:
        yield over("stop count", stops, "the limit", vehicle.max_stops)


def _time_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    times, vehicle = timetable(instance, tour), vehicle_of(instance, tour)
    text, unit = (
        partial(time_text, on_clock=instance.clock_times),
        " minutes" * instance.clock_times,
    )
    if instance.windows is not None:
        for node, start in zip(path_of(instance, tour), times.starts, strict=True):
            if is_late(instance, start, closes := instance.windows[node, 1]):
                yield (
                    f"misses the time window of {instance.ids[node]!r}, "
                    f"which closes at {text(closes)}, by {start - closes:g}{unit}"
                )
    if is_late(instance, times.ends, last := vehicle.hours[1]):
        yield f"passes the end of work at {text(last)} by {times.ends - last:g}{unit}"
    if exceeds(times.duration, limit := vehicle.max_duration):
        yield _missing_road(instance, tour) or over("duration", times.duration, "the limit", limit)


def _missing_road(instance: Instance, tour: Tour) -> str | None:
    for here, there in pairwise(path_of(instance, tour)):
        if instance.distance(here, there) == NO_ROAD:
            return f"there is no road from {instance.ids[here]!r} to {instance.ids[there]!r}"
    return None
