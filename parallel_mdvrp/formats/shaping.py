"""Applies the options that work on any instance. One that changes nothing is reported."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.truncation import is_truncated, truncated_distances
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.roads import no_road_limit
from parallel_mdvrp.model.support.words import flag
from parallel_mdvrp.model.vehicles import Reloads

Changes = dict[str, Any]
Step = Callable[[Instance, InstanceOptions, Notify], Changes]


def fill_in(instance: Instance, options: InstanceOptions, notify: Notify) -> Instance:
    """Apply the limits and the speed, which the table reader applies by itself."""
    return _changed(instance, (_without_road_limit, _fill_limits, _speed), options, notify)


def apply_rules(instance: Instance, options: InstanceOptions, notify: Notify = ignore) -> Instance:
    """Apply the options that change the rules of the problem."""
    steps = (_lift_fleet_limit, _reloads, _rounding, _costs, _road_limit)
    return _changed(instance, steps, options, notify)


def _changed(
    instance: Instance, steps: tuple[Step, ...], options: InstanceOptions, notify: Notify
) -> Instance:
    for step in steps:
        if changes := step(instance, options, notify):
            instance = replace(instance, **changes)
    return instance


def is_timed(instance: Instance) -> bool:
    """Whether times decide what is feasible."""
    return instance.windows is not None or bool(np.isfinite(instance.max_duration).any())


def _without_road_limit(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    """An instance may be read twice, and this limit must not pass for the file's own."""
    limit, own = no_road_limit(instance), instance.max_duration
    return {"max_duration": np.where(own == limit, math.inf, own)} if limit < math.inf else {}


def _road_limit(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    limit = no_road_limit(instance)
    return {"max_duration": np.minimum(instance.max_duration, limit)} if limit < math.inf else {}


def _lift_fleet_limit(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    if options.fleet_limit:
        return {}
    # A depot without vehicles is closed, or only for reloading, and stays so.
    lifted = np.where(instance.vehicles > 0, options.vehicles or math.inf, 0.0)
    if options.vehicles is None and np.array_equal(lifted, instance.vehicles):
        notify("--no-fleet-limit changes nothing: the fleet has no limit")
    return {"vehicles": lifted}


def _fill_limits(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    changes = {}
    for name in ("capacity", "vehicles", "max_duration"):
        if (given := getattr(options, name)) is None:
            continue
        own = getattr(instance, name)
        changes[name] = np.where(np.isinf(own), given, own)
        if not np.isinf(own).any() and (options.fleet_limit or name != "vehicles"):
            remedy = "add --no-fleet-limit" if name == "vehicles" else "edit the file"
            notify(
                f"{flag(name)} {given:g} is NOT used: it only fills in what the file lacks, "
                f"and every depot has its own; {remedy} to replace them"
            )
    return changes


def _reloads(instance: Instance, options: InstanceOptions, notify: Notify) -> Changes:
    reloads = instance.reloads
    if options.reload and reloads:
        notify("--reload changes nothing: the instance has its own rules for reloading")
    elif options.reload:
        reloads = Reloads(tuple(range(instance.num_depots)))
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
    by_roads = instance.distances is not None and not is_truncated(instance)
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
    return changes
