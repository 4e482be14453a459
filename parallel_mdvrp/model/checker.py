"""The plain checker. It judges all that is stored or shown, and calls no kernel."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from parallel_mdvrp.model.instance import Instance, members_of
from parallel_mdvrp.model.locking.amending import as_planned
from parallel_mdvrp.model.locking.routes import price_of_moves
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.solution import Route, Solution, plan_cost, types_at, types_by_name
from parallel_mdvrp.model.support.balance import Tradeoff
from parallel_mdvrp.model.support.limits import TOLERANCE, exceeds, over
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import (
    Tours,
    depot_of,
    driven,
    stops_of,
    trip_loads,
    type_of,
)
from parallel_mdvrp.model.unserved import forfeits, has_optional, left_out, vehicle_charge

STATED_COST_TOLERANCE = 0.006
"""Published solutions state their cost to two decimals."""


@dataclass(frozen=True)
class Verdict:
    """What the checker says of a solution."""

    cost: float
    """Recomputed from the routes."""
    violations: tuple[str, ...]
    shortfall: float = 0.0
    """What counts before any cost: under `allow_unserved` the forfeits of the required stops that
    are left out, and under `fewest_vehicles` a charge per route. It also has the price of the
    stops that have left the vehicles of a former plan."""

    @property
    def objective(self) -> float:
        """What searches minimise, and compare solutions by."""
        return self.cost + self.shortfall

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(instance: Instance, solution: Solution) -> Verdict:
    """Recompute a solution's cost and list every rule that it breaks."""
    instance = as_planned(instance, solution)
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
    return Verdict(plan_cost(instance, used), tuple(violations), plan_shortfall(instance, used))


def objective_of(instance: Instance, tours: Tours) -> float:
    """Without checking them."""
    return plan_cost(instance, tours) + plan_shortfall(instance, tours)


def tradeoff_of(instance: Instance, tours: Tours) -> Tradeoff:
    """Likewise."""
    durations = durations_of(instance, tours) or [0.0]
    spread = max(durations) - min(durations)
    return Tradeoff(plan_shortfall(instance, tours), plan_cost(instance, tours), spread)


def durations_of(instance: Instance, tours: Tours) -> list[float]:
    return [timetable(instance, tour).duration for tour in driven(tours)]


def plan_shortfall(instance: Instance, tours: Tours) -> float:
    charges = vehicle_charge(instance) * len(driven(tours)) + price_of_moves(instance, tours)
    if not instance.allow_unserved:
        return charges
    out = left_out(instance, tours)
    required = out if instance.prizes is None else out[np.isinf(instance.prizes[out])]
    return math.fsum(forfeits(instance)[required]) + charges


def _unknown_ids(instance: Instance, route: Route) -> Iterator[str]:
    if instance.index.get(route.depot, math.inf) >= instance.num_depots:
        yield f"{route.depot!r} is not a depot"
    elif instance.fleet and route.stops:
        types = types_at(instance, instance.index[route.depot])
        names = [member.name for each in types for member in members_of(instance, each)]
        if route.vehicle is None and len(types) > 1 and any(names):
            yield f"names no vehicle, and depot {route.depot!r} has several kinds"
        elif route.vehicle is not None and route.vehicle not in names:
            yield f"depot {route.depot!r} has no vehicle {route.vehicle!r}"
    yield from (f"unknown stop {stop!r}" for stop in route.stops if stop not in instance.index)


def _listing_faults(instance: Instance, solution: Solution) -> Iterator[str]:
    """What tours do not tell: the names of vehicles that are alike, and who is unserved."""
    named = types_by_name(instance)
    used = Counter((route.depot, route.vehicle) for route in solution.routes if route.stops)
    counts = defaultdict[tuple[str, str], float](float)
    for each in instance.fleet or ():
        counts[instance.ids[each.depot], each.name] += each.count
    for key, count in counts.items():
        if key in named and len(members_of(instance, named[key])) > 1 and used[key] > count:
            fault = over("vehicle count", used[key], "the fleet", count)
            yield f"depot {key[0]!r}, vehicle {key[1]!r}: {fault}"
    if solution.unserved is not None and has_optional(instance):
        out = {instance.ids[node] for node in left_out(instance, solution.tours(instance))}
        for stop in sorted(out.symmetric_difference(solution.unserved)):
            fault = "left out, but not listed" if stop in out else "not left out, but listed"
            yield f"{stop!r} is {fault} as unserved"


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
            fault = over("vehicle count", used, "the fleet", vehicle.count)
            kind = f", vehicle {vehicle.name!r}" if vehicle.name else ""
            yield f"depot {instance.ids[vehicle.depot]!r}{kind}: {fault}"


def _depot_faults(instance: Instance, tours: Tours) -> Iterator[str]:
    loads = defaultdict[int, float](float)
    for tour in tours:
        if instance.depot_capacity[depot := depot_of(instance, tour)] < math.inf:
            loads[depot] += sum(trip_loads(instance, tour))
    for depot, load in sorted(loads.items()):
        if exceeds(load, limit := instance.depot_capacity[depot]):
            yield f"depot {instance.ids[depot]!r}: {over('total load', load, 'the limit', limit)}"
