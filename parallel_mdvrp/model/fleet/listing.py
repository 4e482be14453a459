"""Checks the vehicle types that a user lists, and puts them in the form that an instance holds."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.breaks import listed_breaks
from parallel_mdvrp.model.validation import MAX_MAGNITUDE, Places
from parallel_mdvrp.model.vehicles import Depot, VehicleType, last_end, overtime_premium

MAX_LISTED = 10_000
_COSTS = (
    *("fixed_cost", "distance_cost", "time_cost"),
    *("travel_time_cost", "task_time_cost", "overtime_cost"),
)
_LIMITS = ("count", "max_duration", "max_distance", "max_stops", "max_travel_time", "max_overtime")
_PACES = ("speed", "speed_factor")
_OPTIONAL = ("speed", "overtime_cost", "max_overtime")
_WHOLE = ("count", "max_stops")


def listed_types(
    types: Iterable[VehicleType], places: Places, loads: int
) -> tuple[VehicleType, ...]:
    """With names, depots by index and one capacity per load. Raises `InputError`."""
    given = list(types) if isinstance(types, Iterable) else [types]
    if not given or not all(isinstance(each, VehicleType) for each in given):
        raise InputError("the fleet must be a list of at least one VehicleType")
    if len(given) > MAX_LISTED:
        raise InputError(f"{len(given):,} vehicle types are past the limit of {MAX_LISTED:,}")
    fleet = []
    for number, each in enumerate(given, 1):
        name = str(each.name) or ("" if each.lock else f"type {number}")
        try:
            fleet.append(_in_form(replace(each, name=name), places, loads))
        except InputError as error:
            raise InputError(f"vehicle {name!r} {error}") from None
    _require_distinct(fleet, places)
    return tuple(fleet)


def per_depot(fleet: Sequence[VehicleType], num_depots: int) -> dict[str, Any]:
    """The fields of `Instance` that sum a fleet up: per depot, the count and largest limits."""
    used = [each for each in fleet if each.count]
    depots = np.array([each.depot for each in used], int)
    counts, limits = np.zeros(num_depots), np.zeros((num_depots, 2))
    np.add.at(counts, depots, [each.count for each in used])
    own = [(np.ravel(each.capacity)[0], each.max_duration) for each in used]
    np.maximum.at(limits, depots, np.reshape(own, (-1, 2)))
    limits[counts == 0] = math.inf
    fixed_costs = {each.fixed_cost for each in used}
    return {
        "vehicles": counts,
        "capacity": limits[:, 0].copy(),
        "max_duration": limits[:, 1].copy(),
        "vehicle_cost": fixed_costs.pop() if len(fixed_costs) == 1 else 0.0,
        "open_routes": bool(used) and all(each.open_route for each in used),
    }


def depot_index(depot: Depot, places: Places) -> int | None:
    """None if there is no such depot."""
    if isinstance(depot, Integral) and not isinstance(depot, bool):
        return int(depot) if int(depot) in range(places.num_depots) else None
    depots = places.ids[: places.num_depots]
    return depots.index(depot) if depot in depots else None


def names_in(given: Any) -> tuple[str, ...]:
    """One name, or several, in a fixed order."""
    if given is None or isinstance(given, str):
        return (given,) if given else ()
    return tuple(sorted(set(map(str, given if isinstance(given, Iterable) else [given]))))


def _in_form(vehicle: VehicleType, places: Places, loads: int) -> VehicleType:
    depot = _depot("starts", vehicle.depot, places)
    end = None if vehicle.end is None else _depot("ends", vehicle.end, places)
    if vehicle.open_route and end is not None:
        raise InputError("has both an open route and a place to end; keep one of the two")
    numbers: dict[str, Any] = {
        field: _number(field, value)
        for field in (*_COSTS, *_LIMITS, *_PACES)
        if (value := getattr(vehicle, field)) is not None or field not in _OPTIONAL
    }
    vehicle = replace(
        vehicle,
        **numbers,
        depot=depot,
        end=None if end == depot else end,
        open_route=bool(vehicle.open_route),
        capacity=_capacities(vehicle.capacity, loads),
        hours=_hours(vehicle.hours),
        skills=names_in(vehicle.skills),
    )
    _check_overtime(vehicle)
    work = vehicle.hours[0], last_end(vehicle)
    return replace(vehicle, breaks=listed_breaks(vehicle.breaks, work, loads))


def _check_overtime(vehicle: VehicleType) -> None:
    if overtime_premium(vehicle) < 0:
        raise InputError("has an overtime rate below its rate for time; give the whole rate")


def _depot(verb: str, given: Depot, places: Places) -> int:
    if (index := depot_index(given, places)) is None:
        raise InputError(
            f"{verb} at {given!r}, which is no depot; give a depot's id, or its index from 0"
        )
    return index


def _number(field: str, value: Any) -> float:
    most = MAX_MAGNITUDE if field in _COSTS else math.inf
    if not isinstance(value, Real) or not 0 <= float(value) <= most:
        rule = "from 0 to 1e15" if field in _COSTS else "0 or more"
        raise InputError(f"has {field} {value!r}; it must be a number, {rule}")
    if field in _PACES and not 1 / MAX_MAGNITUDE <= float(value) <= MAX_MAGNITUDE:
        raise InputError(f"has {field} {value!r}; it must be above 0")
    if field in _WHOLE and math.isfinite(value) and float(value) % 1:
        raise InputError(f"has {field} {value!r}; it must be a whole number")
    return float(value)


def _capacities(given: Any, loads: int) -> tuple[float, ...]:
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    capacities = tuple(_number("capacity", value) for value in values)
    if capacities == (math.inf,):
        return capacities * loads
    if len(capacities) != loads:
        raise InputError(
            f"has {len(capacities)} capacities, but the stops have {loads} loads; give one per load"
        )
    return capacities


def _hours(given: Any) -> tuple[float, float]:
    values = list(given) if isinstance(given, Iterable) else []
    if len(values) != 2:
        raise InputError(f"has hours {given!r}; give its earliest start and its latest end")
    start, end = (_number("hours", value) for value in values)
    if not start <= min(end, MAX_MAGNITUDE):
        raise InputError(f"has hours from {start:g} to {end:g}; they must start before they end")
    return start, end


def _require_distinct(fleet: Sequence[VehicleType], places: Places) -> None:
    for (depot, name), count in Counter((t.depot, t.name) for t in fleet if not t.lock).items():
        if count > 1:
            raise InputError(
                f"{count} vehicle types at depot {places.ids[depot]!r} are named {name!r}; "
                "give them different names"
            )
