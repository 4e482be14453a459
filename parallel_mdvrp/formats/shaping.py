"""Applies the options that work on any instance. One that changes nothing is reported."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.truncation import has_few_decimals, truncated_distances
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.splitting import split_orders
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.roads import no_road_limit
from parallel_mdvrp.model.support.words import flag
from parallel_mdvrp.model.vehicles import Reloads, capacities_of, has_hours, overtime_limit

Changes = dict[str, Any]
Step = Callable[[Instance, InstanceOptions, Notify], Changes]
_ON_TYPES = {"capacity": "capacity", "vehicles": "count", "max_duration": "max_duration"}
"""The limits of a depot's vehicles, and their names on a `VehicleType`."""


def fill_in(instance: Instance, options: InstanceOptions, notify: Notify) -> Instance:
    """Apply the limits and the speed, which the table reader applies by itself."""
    return _changed(instance, (_without_road_limit, _fill_limits, _speed), options, notify)


def apply_rules(instance: Instance, options: InstanceOptions, notify: Notify = ignore) -> Instance:
    """Apply the options that change the rules of the problem."""
    steps = (_lift_fleet_limit, _reloads, _rounding, _costs, _stop_rules, _split, _road_limit)
    return _changed(instance, steps, options, notify)


def _changed(
    instance: Instance, steps: tuple[Step, ...], options: InstanceOptions, notify: Notify
) -> Instance:
    for step in steps:
        if "fleet" in (changes := step(instance, options, notify)):
            instance = instance.with_fleet(changes["fleet"])
        elif changes:
            instance = replace(instance, **changes)
    return instance


def is_timed(instance: Instance) -> bool:
    """Whether times decide what is feasible, or what it costs."""
    has_rides = any(each.max_time < math.inf for each in instance.shipments or ())
    return (
        instance.windows is not None
        or has_rides
        or any(
            min(t.max_duration, t.max_travel_time) < math.inf
            or has_hours(t)
            or t.time_cost
            or t.travel_time_cost
            or t.breaks
            for t in instance.vehicle_types
        )
    )


def _own(instance: Instance, name: str) -> Floats:
    """A limit of each depot's vehicles, or of each listed type. A capacity is the first load's."""
    if instance.fleet is None:
        return getattr(instance, name)
    return np.array([np.ravel(getattr(each, _ON_TYPES[name]))[0] for each in instance.fleet])


def _with_limits(instance: Instance, limits: dict[str, Floats]) -> Changes:
    """`limits` are new values for `_own`."""
    if instance.fleet is None or not limits:
        return limits
    fleet = []
    for k, each in enumerate(instance.fleet):
        own: Changes = {_ON_TYPES[name]: values[k] for name, values in limits.items()}
        if "capacity" in own:
            own["capacity"] = (own["capacity"], *capacities_of(each)[1:])
        fleet.append(replace(each, **own))
    return {"fleet": fleet}


def _without_road_limit(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    """An instance may be read twice, and this limit must not pass for the file's own."""
    if (limit := no_road_limit(instance)) == math.inf:
        return {}
    own = _own(instance, "max_duration")
    return _with_limits(instance, {"max_duration": np.where(own == limit, math.inf, own)})


def _road_limit(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    if (limit := no_road_limit(instance)) == math.inf:
        return {}
    changes = _with_limits(
        instance, {"max_duration": np.minimum(_own(instance, "max_duration"), limit)}
    )
    for at, each in enumerate(changes.get("fleet", ())):
        if overtime_limit(each) > limit / 2:
            changes["fleet"][at] = replace(each, max_overtime=limit / 2)
    return changes


def _lift_fleet_limit(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    if options.fleet_limit:
        return {}
    # A depot without vehicles is closed, or only for reloading, and stays so.
    own = _own(instance, "vehicles")
    lifted = np.where(own > 0, options.vehicles or math.inf, 0.0)
    if options.vehicles is None and np.array_equal(lifted, own):
        notify("--no-fleet-limit changes nothing: the fleet has no limit")
    return _with_limits(instance, {"vehicles": lifted})


def _fill_limits(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    limits = {}
    for name in _ON_TYPES:
        if (given := getattr(options, name)) is None:
            continue
        own = _own(instance, name)
        limits[name] = np.where(np.isinf(own), given, own)
        if not np.isinf(own).any() and (options.fleet_limit or name != "vehicles"):
            remedy = "add --no-fleet-limit" if name == "vehicles" else "edit the file"
            notify(
                f"{flag(name)} {given:g} is NOT used: it only fills in what the file lacks, and "
                f"every {'vehicle' if instance.fleet else 'depot'} has its own; {remedy} to "
                "replace them"
            )
    return _with_limits(instance, limits)


def _stop_rules(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    if options.deliveries_first and instance.pickup is None:
        notify("--deliveries-first changes nothing: no stop has a pickup")
    changes = {"allow_unserved": options.allow_unserved, "fewest_vehicles": options.fewest_vehicles}
    changes["deliveries_first"] = options.deliveries_first and instance.pickup is not None
    return {name: True for name, asked in changes.items() if asked}


def _split(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    return split_orders(instance, notify) if options.split_orders else {}


def _reloads(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    reloads = instance.reloads
    if options.reload and reloads:
        notify("--reload changes nothing: the instance has its own rules for reloading")
    elif options.reload:
        # A place at which routes only end, such as a driver's home, has no goods.
        ends = {each.end for each in instance.vehicle_types}
        stocked = (d for d in range(instance.num_depots) if instance.vehicles[d] or d not in ends)
        reloads = Reloads(tuple(stocked))
    if options.docking_time is not None:
        if reloads is None:
            raise InputError("--docking-time applies to routes with reloads; add --reload")
        reloads = replace(reloads, docking_time=float(options.docking_time))
        if not is_timed(instance):
            notify("--docking-time changes only arrival times: no duration limit or window applies")
    return {} if reloads is instance.reloads else {"reloads": reloads}


def _rounding(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    if options.round_distances is None and not options.truncate:
        return {}
    by_roads = instance.distances is not None and not has_few_decimals(instance)
    if by_roads or instance.coords is None or instance.metric is Metric.GREAT_CIRCLE:
        given = "--truncate changes" if options.truncate else "--round and --no-round change"
        notify(f"{given} nothing: the distances are not Euclidean")
        return {}
    return {
        "metric": Metric.ROUNDED if options.round_distances else Metric.EUCLIDEAN,
        "distances": truncated_distances(instance.coords) if options.truncate else None,
    }


def _speed(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    if options.speed is None:
        return {}
    if instance.durations is not None:
        notify("--speed is NOT used: the travel times are given as a matrix")
        return {}
    if not is_timed(instance):
        notify("--speed changes only arrival times: no duration limit or window applies")
    in_minutes = instance.clock_times or instance.metric is Metric.GREAT_CIRCLE
    return {"speed": options.speed / 60 if in_minutes else float(options.speed)}


def _costs(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    changes: Changes = {"open_routes": True} if options.open_routes else {}
    if options.open_routes and instance.open_routes:
        notify("--open-routes changes nothing: the routes are open already")
    if options.vehicle_cost is not None:
        changes["vehicle_cost"] = float(options.vehicle_cost)
        if instance.vehicle_cost:
            notify(f"--vehicle-cost replaces the instance's own of {instance.vehicle_cost:g}")
        elif any(each.fixed_cost for each in instance.vehicle_types):
            notify("--vehicle-cost replaces the vehicles' own fixed costs")
    if instance.fleet is None or not changes:
        return changes
    if options.open_routes and any(each.end is not None for each in instance.fleet):
        raise InputError("--open-routes contradicts the vehicles' places to end; drop one of them")
    own: Changes = {"open_route": True} if options.open_routes else {}
    own |= {"fixed_cost": changes["vehicle_cost"]} if "vehicle_cost" in changes else {}
    return {"fleet": [replace(each, **own) for each in instance.fleet]}
