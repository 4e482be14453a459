"""VRPLIB numbers every vehicle from 1: in the order of the fleet's list, or else depot by depot."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import vehicle_names
from parallel_mdvrp.model.tours import Tours, depot_of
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


def vehicle_numbers(instance: Instance, tours: Tours) -> Iterator[int]:
    """The vehicle that drives each tour."""
    types = numbered_types(instance)
    keys = [(each.depot, each.name) for each in types]
    free = dict(zip(keys, first_numbers(types), strict=False))
    for tour, name in zip(tours, vehicle_names(instance, tours), strict=True):
        key = depot_of(instance, tour), name or ""
        yield free[key]
        free[key] += 1
