"""VRPLIB numbers every vehicle from 1: in the order of the fleet's list, or else depot by depot."""

import math
from dataclasses import replace
from itertools import accumulate

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution, vehicle_names
from parallel_mdvrp.model.tours import Tour, depot_of, driven
from parallel_mdvrp.model.vehicles import VehicleType


def numbered_types(instance: Instance) -> list[VehicleType]:
    """Those with vehicles. One vehicle per customer stands in for a count without limit."""
    return [
        replace(each, count=max(1, instance.num_customers)) if each.count == math.inf else each
        for each in instance.fleet or instance.vehicle_types
        if each.count
    ]


def first_numbers(types: list[VehicleType]) -> list[int]:
    """That of each type's first vehicle, and then the number after the last vehicle."""
    return list(accumulate((int(each.count) for each in types), initial=1))


def vehicles_of(instance: Instance, solution: Solution) -> list[tuple[str, Tour]]:
    """The routes of a valid plan that have stops, each with the name of its listed type, if any."""
    tours = driven(solution.tours(instance))
    names = [route.vehicle for route in solution.routes if route.stops]
    if None in names or not instance.fleet:
        names = list(vehicle_names(instance, tours))
    return [(name or "", tour) for name, tour in zip(names, tours, strict=True)]


def by_vehicle_number(instance: Instance, solution: Solution) -> dict[int, Tour]:
    """In the order of the numbers."""
    types, numbered = numbered_types(instance), {}
    keys = [(each.depot, each.name) for each in types]
    free = dict(zip(keys, first_numbers(types), strict=False))
    for name, tour in sorted(vehicles_of(instance, solution)):
        numbered[free[key := (depot_of(instance, tour), name)]] = tour
        free[key] += 1
    return dict(sorted(numbered.items()))
