"""An instance without the rules of a working day, in which every valid plan costs no more."""

import math
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from parallel_mdvrp.core.roads import lengths_of
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import day_constraints_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import unlocked
from parallel_mdvrp.model.parts.travel import roads_of
from parallel_mdvrp.model.unserved import hopeless
from parallel_mdvrp.model.vehicles import VehicleType, calling_places, last_end, longest_route


def eased(instance: Instance) -> Instance:
    """The two ends of a shipment become stops without loads, and every vehicle the quickest."""
    if not day_constraints_of(instance):
        return instance
    instance = unlocked(instance)
    changes = _stop_fields(instance)
    if not instance.fleet:
        return replace(instance, **changes)
    has_matrices = instance.profiles or instance.durations is not None
    rates, travel = (_by_matrices if has_matrices else _by_speeds)(instance, instance.fleet)
    return instance.with_fleet(list(map(_plain, instance.fleet, rates)), **changes, **travel)


def _stop_fields(instance: Instance) -> dict[str, Any]:
    own = (each.service for each in (instance.task_times or {}).values())
    service = reduce(np.minimum, (each for each in own if each is not None), instance.service)
    reloads, prizes = instance.reloads, instance.prizes
    if instance.allow_unserved and (lost := list(hopeless(instance))):
        prizes = np.full(len(instance.ids), math.inf) if prizes is None else prizes.copy()
        prizes[lost] = np.nan_to_num(prizes[lost], posinf=0.0)
    return dict.fromkeys(("shipments", "closed", "setup", "task_times", "profiles")) | {
        "service": service,
        "prizes": prizes,
        "reloads": reloads and replace(reloads, depots=calling_places(reloads), tips=()),
    }


def _by_speeds(
    instance: Instance, fleet: tuple[VehicleType, ...]
) -> tuple[list[float], dict[str, Any]]:
    """Each type's cost per unit of distance, and the fields of `Travel` that change."""
    speeds = [roads_of(instance, each).speed for each in fleet]
    pairs = zip(fleet, speeds, strict=True)
    rates = [each.distance_cost + each.travel_time_cost / speed for each, speed in pairs]
    return rates, {"speed": max(speeds)}


def _by_matrices(
    instance: Instance, fleet: tuple[VehicleType, ...]
) -> tuple[list[float], dict[str, Any]]:
    """Likewise. A leg's distance is then the least that any vehicle pays for it."""
    keys = [
        (t.profile, t.speed, t.speed_factor, t.distance_cost, t.travel_time_cost) for t in fleet
    ]
    kinds = dict(zip(keys, fleet, strict=True))
    costs = reduce(np.minimum, (_leg_costs(instance, each) for each in kinds.values()))
    times = reduce(np.minimum, (_leg_times(instance, each) for each in kinds.values()))
    paid = costs > 0
    rates = {
        key: float((_leg_costs(instance, each)[paid] / costs[paid]).min()) if paid.any() else 0.0
        for key, each in kinds.items()
    }
    return [rates[key] for key in keys], {"distances": costs, "durations": times}


def _leg_times(instance: Instance, vehicle: VehicleType) -> Floats:
    roads = roads_of(instance, vehicle)
    given = lengths_of(instance, roads) if roads.durations is None else roads.durations
    return (given / roads.speed).clip(max=1e15)


def _leg_costs(instance: Instance, vehicle: VehicleType) -> Floats:
    roads = roads_of(instance, vehicle)
    priced = lengths_of(instance, roads) if roads.costs is None else roads.costs
    by_time = vehicle.travel_time_cost * _leg_times(instance, vehicle)
    return (vehicle.distance_cost * priced + by_time).clip(max=1e15)


def _plain(vehicle: VehicleType, distance_cost: float) -> VehicleType:
    kept = ("name", "depot", "count", "capacity", "fixed_cost", "time_cost", "max_stops")
    return VehicleType(
        distance_cost=distance_cost,
        hours=(vehicle.hours[0], last_end(vehicle)),
        max_duration=longest_route(vehicle),
        **{name: getattr(vehicle, name) for name in (*kept, "end", "open_route", "skills")},
    )
