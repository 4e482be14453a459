"""The plain checker. It judges all that is stored or shown, and calls no kernel."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from parallel_mdvrp.model.instance import Instance, members_of
from parallel_mdvrp.model.roads import NO_ROAD
from parallel_mdvrp.model.servable import of_load
from parallel_mdvrp.model.solution import Route, Solution, plan_cost, types_at, types_by_name
from parallel_mdvrp.model.support.words import time_text
from parallel_mdvrp.model.tours import (
    Tour,
    Tours,
    depot_of,
    driven,
    leg_lengths,
    loads_on_board,
    path_of,
    stops_of,
    timetable,
    trip_loads,
    trips_of,
    type_of,
    vehicle_of,
)
from parallel_mdvrp.model.unserved import forfeits, has_optional, left_out
from parallel_mdvrp.model.vehicles import capacities_of, has_hours

TOLERANCE = 1e-10
"""A load or a time may pass its limit by this share of the limit: rounding error, no more."""
STATED_COST_TOLERANCE = 0.006
"""Published solutions state their cost to two decimals."""


@dataclass(frozen=True)
class Verdict:
    """What the checker says of a solution."""

    cost: float
    """Recomputed from the routes."""
    violations: tuple[str, ...]
    shortfall: float = 0.0
    """Under `allow_unserved`, the forfeits of the required stops that are left out."""

    @property
    def objective(self) -> float:
        """What searches minimise, and compare solutions by."""
        return self.cost + self.shortfall

    @property
    def feasible(self) -> bool:
        return not self.violations


def exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + TOLERANCE)


def check(instance: Instance, solution: Solution) -> Verdict:
    """Recompute a solution's cost and list every rule that it breaks."""
    unknown = [
        f"route {number}: {fault}"
        for number, route in enumerate(solution.routes, 1)
        for fault in _unknown_ids(instance, route)
    ]
    verdict = check_tours(instance, solution.tours(instance))
    violations = [*unknown, *verdict.violations, *_listing_faults(instance, solution)]
    allowed = max(STATED_COST_TOLERANCE, TOLERANCE * verdict.cost)
    if not unknown and not abs(verdict.cost - solution.cost) <= allowed:
        violations.append(f"the stated cost is {solution.cost}, the true cost {verdict.cost:.4f}")
    return Verdict(verdict.cost, tuple(violations), verdict.shortfall)


def check_tours(instance: Instance, tours: Tours) -> Verdict:
    """The same for routes by index. Empty ones cost nothing and use no vehicle."""
    violations = [
        f"route {number}: {fault}"
        for number, tour in enumerate(tours, 1)
        for fault in tour_faults(instance, tour)
    ]
    used = driven(tours)
    for faults in (_visit_faults, _fleet_faults, _depot_faults):
        violations += faults(instance, used)
    return Verdict(plan_cost(instance, used), tuple(violations), _shortfall(instance, used))


def objective_of(instance: Instance, tours: Tours) -> float:
    """Without checking them."""
    return plan_cost(instance, tours) + _shortfall(instance, tours)


def _shortfall(instance: Instance, tours: Tours) -> float:
    if not instance.allow_unserved:
        return 0.0
    out = left_out(instance, tours)
    required = out if instance.prizes is None else out[np.isinf(instance.prizes[out])]
    return math.fsum(forfeits(instance)[required])


def tour_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    """The rules that one route breaks by itself."""
    if not stops_of(tour):
        return
    for faults in (_reload_faults, _load_faults, _order_faults, _access_faults, _limit_faults):
        yield from faults(instance, tour)
    vehicle = vehicle_of(instance, tour)
    if instance.windows is not None or vehicle.max_duration < math.inf or has_hours(vehicle):
        yield from _time_faults(instance, tour)


def _over(what: str, value: float, limit_name: str, limit: float) -> str:
    return f"{what} {value:g} is over {limit_name} of {limit:g} by {value - limit:g}"


def _unknown_ids(instance: Instance, route: Route) -> Iterator[str]:
    if instance.index.get(route.depot, math.inf) >= instance.num_depots:
        yield f"{route.depot!r} is not a depot"
    elif instance.fleet and route.stops:
        types = types_at(instance, instance.index[route.depot])
        names = [member.name for each in types for member in members_of(instance, each)]
        if route.vehicle is None and len(types) > 1:
            yield f"names no vehicle, and depot {route.depot!r} has several kinds"
        elif route.vehicle is not None and route.vehicle not in names:
            yield f"depot {route.depot!r} has no vehicle {route.vehicle!r}"
    yield from (f"unknown stop {stop!r}" for stop in route.stops if stop not in instance.index)


def _listing_faults(instance: Instance, solution: Solution) -> Iterator[str]:
    """What tours do not tell: the names of vehicles that are alike, and who is unserved."""
    named = types_by_name(instance)
    used = Counter((route.depot, route.vehicle) for route in solution.routes if route.stops)
    for each in instance.fleet or ():
        key = instance.ids[each.depot], each.name
        if key in named and len(members_of(instance, named[key])) > 1 and used[key] > each.count:
            fault = _over("vehicle count", used[key], "the fleet", each.count)
            yield f"depot {key[0]!r}, vehicle {each.name!r}: {fault}"
    if solution.unserved is not None and has_optional(instance):
        out = {instance.ids[node] for node in left_out(instance, solution.tours(instance))}
        for stop in sorted(out.symmetric_difference(solution.unserved)):
            fault = "left out, but not listed" if stop in out else "not left out, but listed"
            yield f"{stop!r} is {fault} as unserved"


def _load_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    capacities = capacities_of(vehicle_of(instance, tour))
    if instance.pickup is None and instance.other_demand is None:
        for load in trip_loads(instance, tour):
            if exceeds(load, capacities[0]):
                yield _over("load", load, "the capacity", capacities[0])
        return
    path, on_board = path_of(instance, tour), loads_on_board(instance, tour)
    for which, (loads, capacity) in enumerate(zip(on_board.T, capacities, strict=True)):
        if exceeds(load := loads.max(), capacity):
            where = f"on leaving {instance.ids[path[loads.argmax()]]!r}, the load"
            yield _over(where + of_load(instance, which), load, "the capacity", capacity)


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
        yield _over("distance", length, "the limit", vehicle.max_distance)
    if (stops := sum(map(len, trips_of(instance, tour)))) > vehicle.max_stops:
        yield _over("stop count", stops, "the limit", vehicle.max_stops)


def _reload_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    num_depots, reloads = instance.num_depots, instance.reloads
    visited = [node for node in stops_of(tour) if node < num_depots]
    for depot in visited:
        if reloads is None or depot not in reloads.depots:
            yield f"stops at depot {instance.ids[depot]!r}, where it may not reload"
    if reloads and len(visited) > reloads.limit:
        yield _over("reload count", len(visited), "the limit", reloads.limit)


def _time_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    times, vehicle = timetable(instance, tour), vehicle_of(instance, tour)
    text, unit = (
        partial(time_text, on_clock=instance.clock_times),
        " minutes" * instance.clock_times,
    )
    if instance.windows is not None:
        for node, start in zip(path_of(instance, tour), times.starts, strict=True):
            if exceeds(start, closes := instance.windows[node, 1]):
                yield (
                    f"misses the time window of {instance.ids[node]!r}, "
                    f"which closes at {text(closes)}, by {start - closes:g}{unit}"
                )
    if exceeds(times.ends, last := vehicle.hours[1]):
        yield f"passes the end of work at {text(last)} by {times.ends - last:g}{unit}"
    if exceeds(times.duration, limit := vehicle.max_duration):
        yield _missing_road(instance, tour) or _over("duration", times.duration, "the limit", limit)


def _missing_road(instance: Instance, tour: Tour) -> str | None:
    for here, there in pairwise(path_of(instance, tour)):
        if instance.distance(here, there) == NO_ROAD:
            return f"there is no road from {instance.ids[here]!r} to {instance.ids[there]!r}"
    return None


def _visit_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    visits = Counter(node for tour in tours for node in stops_of(tour))
    for customer in range(instance.num_depots, len(instance.ids)):
        if (count := visits[customer]) != 1 and (count or forfeits(instance)[customer] == math.inf):
            fault = f"is visited {count} times" if count else "is not visited"
            yield f"customer {instance.ids[customer]!r} {fault}"


def _fleet_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    for vehicle_type, used in sorted(Counter(map(type_of, tours)).items()):
        vehicle = instance.vehicle_types[vehicle_type]
        if used > vehicle.count:
            fault = _over("vehicle count", used, "the fleet", vehicle.count)
            kind = f", vehicle {vehicle.name!r}" if vehicle.name else ""
            yield f"depot {instance.ids[vehicle.depot]!r}{kind}: {fault}"


def _depot_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    loads = defaultdict[int, float](float)
    for tour in tours:
        if instance.depot_capacity[depot := depot_of(instance, tour)] < math.inf:
            loads[depot] += sum(trip_loads(instance, tour))
    for depot, load in sorted(loads.items()):
        if exceeds(load, limit := instance.depot_capacity[depot]):
            yield f"depot {instance.ids[depot]!r}: {_over('total load', load, 'the limit', limit)}"
