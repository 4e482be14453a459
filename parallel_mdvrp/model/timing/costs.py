"""What a tour costs."""

import math
from itertools import pairwise
from typing import NamedTuple

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.travel import roads_of
from parallel_mdvrp.model.timing.timetable import overtime_of, timetable
from parallel_mdvrp.model.tours import (
    Tour,
    leg_lengths,
    leg_times,
    path_of,
    stays_on,
    stops_of,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import overtime_premium


class CostParts(NamedTuple):
    """What a route costs for its distance, for its time, and for using the vehicle at all."""

    distance: float
    time: float
    fixed: float


def tour_cost(instance: Instance, tour: Tour) -> float:
    return sum(cost_parts(instance, tour))


def cost_parts(instance: Instance, tour: Tour) -> CostParts:
    if not stops_of(tour):
        return CostParts(0.0, 0.0, 0.0)
    vehicle = vehicle_of(instance, tour)
    if (costs := roads_of(instance, vehicle).costs) is None:
        priced = leg_lengths(instance, tour)
    else:
        priced = list(map(costs.item, pairwise(path_of(instance, tour))))
    return CostParts(
        vehicle.distance_cost * math.fsum(priced), _time_cost(instance, tour), vehicle.fixed_cost
    )


def task_time(instance: Instance, tour: Tour) -> float:
    """Of setup and service at the customers."""
    stays = zip(path_of(instance, tour), stays_on(instance, tour), strict=True)
    return math.fsum(stay for node, stay in stays if node >= instance.num_depots)


def _time_cost(instance: Instance, tour: Tour) -> float:
    vehicle, cost = vehicle_of(instance, tour), 0.0
    if (premium := overtime_premium(vehicle)) or vehicle.time_cost:
        times = timetable(instance, tour)
        cost += vehicle.time_cost * times.duration + premium * overtime_of(vehicle, times)
    if vehicle.travel_time_cost:
        cost += vehicle.travel_time_cost * math.fsum(leg_times(instance, tour))
    if vehicle.task_time_cost:
        cost += vehicle.task_time_cost * task_time(instance, tour)
    return cost
