"""Gives an instance its matrices from --roads."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from parallel_mdvrp.formats.matrices.reading import without_gaps
from parallel_mdvrp.formats.matrices.waypoints import MAX_SNAP_KM, require_near
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.streets.routers import open_service, routers_of
from parallel_mdvrp.formats.streets.tables import street_table
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, point_distance
from parallel_mdvrp.model.parts.streets import Router, Streets
from parallel_mdvrp.model.parts.travel import Profile
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.validation import check_matrix_size
from parallel_mdvrp.model.vehicles import VehicleType, end_of


def with_streets(
    instance: Instance, options: InstanceOptions, assume: Notify, notify: Notify
) -> Instance:
    """`notify` hears the progress at once. Vehicles with matrices of their own keep them."""
    if not options.roads:
        return instance
    _require_routable(instance)
    given = {k: own for k, own in (instance.profiles or {}).items() if _has_matrices(own)}
    types = list(instance.fleet or [VehicleType()])
    routers = routers_of(
        [replace(t, profile="") if t.profile in given else t for t in types], options
    )
    lenient = _may_have_gaps(instance, options, bool(given) or len(set(routers)) > 1)
    found = {r: _matrices(instance, r, lenient, assume, notify) for r in dict.fromkeys(routers)}
    _report(instance, types, routers, assume)
    names, usual = [], found[routers[0]]
    profiles: dict[str, Profile] = {}
    for vehicle, router in zip(types, routers, strict=True):
        own = given.get(vehicle.profile)
        names.append(name := vehicle.profile if own else _name(vehicle, router, list(found)))
        profiles |= {name: _profile(vehicle, own, found[router])} if name else {}
    changes: dict[str, Any] = {"distances": usual.distances, "durations": usual.durations}
    changes["profiles"] = profiles or None
    changes["streets"] = Streets(dict(zip(names, routers, strict=True)))
    if instance.fleet is None:
        return replace(instance, **changes)
    fleet = [replace(each, profile=name) for each, name in zip(types, names, strict=True)]
    return instance.with_fleet(fleet, **changes)


def _require_routable(instance: Instance) -> None:
    if instance.coords is None or instance.metric is not Metric.GREAT_CIRCLE:
        raise InputError("--roads needs latitudes and longitudes; add them, or give --matrix")
    if instance.distances is not None or instance.durations is not None:
        raise InputError("it has matrices of its own, which --roads would replace; drop one")
    check_matrix_size(len(instance.ids))


def _has_matrices(profile: Profile) -> bool:
    return any(matrix is not None for matrix in vars(profile).values())


def _may_have_gaps(instance: Instance, options: InstanceOptions, is_mixed: bool) -> InstanceOptions:
    """A place that some vehicles cannot reach is left to the others."""
    is_open = any(end_of(each) is None for each in instance.vehicle_types)
    return replace(
        options,
        open_routes=options.open_routes or is_open,
        allow_unserved=options.allow_unserved or instance.allow_unserved or is_mixed,
    )


def _matrices(
    instance: Instance, router: Router, options: InstanceOptions, assume: Notify, notify: Notify
) -> Profile:
    assert instance.coords is not None
    service, places = open_service(router, notify), Places.of(instance)
    table = street_table(service, instance.coords, notify)
    pairs = zip(instance.coords.tolist(), table.on_road.tolist(), strict=True)
    moved = np.array([point_distance(Metric.GREAT_CIRCLE, *pair) for pair in pairs])
    mover = f"OSRM ({_words(router)})"
    require_near(moved, places, options.max_snap or MAX_SNAP_KM, assume, mover)
    distances, durations = without_gaps(table.distances, table.durations, places, options)
    return Profile(distances=distances, durations=durations)


def _profile(vehicle: VehicleType, given: Profile | None, streets: Profile) -> Profile:
    if given:
        return replace(given, distances=streets.distances) if given.distances is None else given
    return replace(streets, durations=None) if vehicle.speed else streets


def _name(vehicle: VehicleType, router: Router, routers: list[Router]) -> str:
    """Of its entry in `profiles`. The first router's matrices are the instance's own."""
    if not (number := routers.index(router)):
        return ""
    return f"{_words(router)} {number}" + " at its own speed" * bool(vehicle.speed)


def _words(router: Router) -> str:
    return Path(router.profile).stem


def _report(
    instance: Instance, types: list[VehicleType], routers: list[Router], assume: Notify
) -> None:
    for router in dict.fromkeys(routers):
        own = [each.name for each, its in zip(types, routers, strict=True) if its == router]
        who = "all vehicles" if len(own) == len(types) else quoted(list(dict.fromkeys(own)), 5)
        assume(f"the profile is {_words(router)} for {who} (--roads-for)")
    if any(each.speed for each in types):
        assume("a vehicle with a speed of its own keeps to that, and not to the map's times")
    elif instance.speed not in (1.0, DEFAULT_SPEED / 60):
        assume("the speed is NOT used: the travel times come from the map")
