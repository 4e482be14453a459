"""The plain checker. It judges all that is stored or shown, and calls no kernel."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.roads import NO_ROAD
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.words import time_text
from parallel_mdvrp.model.tours import (
    Tour,
    Tours,
    depot_of,
    driven,
    path_of,
    stops_of,
    timetable,
    tour_cost,
    trip_loads,
    type_of,
    vehicle_of,
)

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
    violations = [*unknown, *verdict.violations]
    allowed = max(STATED_COST_TOLERANCE, TOLERANCE * verdict.cost)
    if not unknown and not abs(verdict.cost - solution.cost) <= allowed:
        violations.append(f"the stated cost is {solution.cost}, the true cost {verdict.cost:.4f}")
    return Verdict(verdict.cost, tuple(violations))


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
    return Verdict(math.fsum(tour_cost(instance, tour) for tour in used), tuple(violations))


def tour_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    """The rules that one route breaks by itself."""
    if not stops_of(tour):
        return
    yield from _reload_faults(instance, tour)
    vehicle = vehicle_of(instance, tour)
    for load in trip_loads(instance, tour):
        if exceeds(load, vehicle.capacity):
            yield _over("load", load, "the capacity", vehicle.capacity)
    if instance.windows is not None or vehicle.max_duration < math.inf:
        yield from _time_faults(instance, tour)


def _over(what: str, value: float, limit_name: str, limit: float) -> str:
    return f"{what} {value:g} is over {limit_name} of {limit:g} by {value - limit:g}"


def _unknown_ids(instance: Instance, route: Route) -> Iterator[str]:
    if instance.index.get(route.depot, math.inf) >= instance.num_depots:
        yield f"{route.depot!r} is not a depot"
    yield from (f"unknown stop {stop!r}" for stop in route.stops if stop not in instance.index)


def _reload_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    num_depots, reloads = instance.num_depots, instance.reloads
    visited = [node for node in stops_of(tour) if node < num_depots]
    for depot in visited:
        if reloads is None or depot not in reloads.depots:
            yield f"stops at depot {instance.ids[depot]!r}, where it may not reload"
    if reloads and len(visited) > reloads.limit:
        yield _over("reload count", len(visited), "the limit", reloads.limit)


def _time_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    times = timetable(instance, tour)
    if instance.windows is not None:
        for node, start in zip(path_of(instance, tour), times.starts, strict=True):
            if exceeds(start, closes := instance.windows[node, 1]):
                yield (
                    f"misses the time window of {instance.ids[node]!r}, "
                    f"which closes at {time_text(closes, instance.clock_times)}, "
                    f"by {start - closes:g}{' minutes' * instance.clock_times}"
                )
    if exceeds(times.duration, limit := vehicle_of(instance, tour).max_duration):
        yield _missing_road(instance, tour) or _over("duration", times.duration, "the limit", limit)


def _missing_road(instance: Instance, tour: Tour) -> str | None:
    for here, there in pairwise(path_of(instance, tour)):
        if instance.distance(here, there) == NO_ROAD:
            return f"there is no road from {instance.ids[here]!r} to {instance.ids[there]!r}"
    return None


def _visit_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    visits = Counter(node for tour in tours for node in stops_of(tour))
    for customer in range(instance.num_depots, len(instance.ids)):
        if (count := visits[customer]) != 1:
            fault = f"is visited {count} times" if count else "is not visited"
            yield f"customer {instance.ids[customer]!r} {fault}"


def _fleet_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    for vehicle_type, used in sorted(Counter(map(type_of, tours)).items()):
        vehicle = instance.vehicle_types[vehicle_type]
        if used > vehicle.count:
            fault = _over("vehicle count", used, "the fleet", vehicle.count)
            yield f"depot {instance.ids[vehicle.depot]!r}: {fault}"


def _depot_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    loads = defaultdict[int, float](float)
    for tour in tours:
        if instance.depot_capacity[depot := depot_of(instance, tour)] < math.inf:
            loads[depot] += sum(trip_loads(instance, tour))
    for depot, load in sorted(loads.items()):
        if exceeds(load, limit := instance.depot_capacity[depot]):
            yield f"depot {instance.ids[depot]!r}: {_over('total load', load, 'the limit', limit)}"
