"""Writes a VRPLIB instance, with the depots first as PyVRP needs them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import vrplib
from numpy.typing import ArrayLike

from parallel_mdvrp.formats.benchmarks.lines import bounded
from parallel_mdvrp.formats.benchmarks.truncation import follows
from parallel_mdvrp.formats.benchmarks.vrplib.allowed_clients import ALLOWED_CLIENTS
from parallel_mdvrp.formats.benchmarks.vrplib.distances import (
    BY_TYPE,
    ROUNDINGS,
    Family,
    customary_rounding,
)
from parallel_mdvrp.formats.benchmarks.vrplib.document import MAX_VEHICLES
from parallel_mdvrp.formats.benchmarks.vrplib.numbering import numbered_types
from parallel_mdvrp.formats.benchmarks.vrplib.problem_type import HUNDREDTHS, MIXED_FLEET
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.constraints import Constraint, constraints_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance, who_may_serve
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.solution import types_by_name
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.validation import check_matrix_size
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of

Fields = dict[str, Any]

_OWN_KEYS = ("DOCKING_TIME", "LOADING_TIME")
_RATE = "VEHICLES_UNIT_DISTANCE_COST"
_TYPES_WITH_WINDOWS = {
    Constraint.RELEASE_TIMES: "MTVRPTWR",
    Constraint.OPTIONAL_STOPS: "PCVRPTW",
    Constraint.ACCESS: "SDVRPTW",
}


def beyond_vrplib(instance: Instance) -> Iterator[str]:
    """The forms that it has no words for, of constraints that it otherwise holds."""
    if any(each.time_cost for each in instance.vehicle_types):
        yield "a cost per time"
    if any(each.max_stops < math.inf for each in instance.vehicle_types):
        yield "a limit on stops"
    if instance.allow_unserved:
        yield "--allow-unserved"
    if instance.prizes is not None and not instance.prizes[instance.num_depots :].all():
        yield "an optional stop with a prize of 0"
    if Constraint.BACKHAULS in constraints_of(instance):
        if instance.pickups_alone:
            yield "strict backhauls that allow a trip of pickups alone"
        if not instance.deliveries_first:
            yield "pickups that need a delivery on their trip, but may come first"


def write_vrplib(path: Path, instance: Instance, notify: Notify) -> None:
    kind = _type(instance)
    scale = HUNDREDTHS if kind == MIXED_FLEET else 1
    fields = {
        # The package ends a file at any line with EOF in it, and writes in the locale's encoding.
        "NAME": ascii(instance.name)[1:-1].replace("EOF", "eof").replace("_SECTION", ""),
        "TYPE": kind,
        "DIMENSION": len(instance.ids),
        **_distances(instance, kind),
        **_places(instance, scale),
        **_fleet(instance, scale, notify),
        "DEPOT_SECTION": [*range(1, instance.num_depots + 1), -1],
    }
    if scale > 1:
        notify(f"its costs are in hundredths, as TYPE {kind} has them")
    if own := [key for key in _OWN_KEYS if key in fields]:
        notify(f"other programs will not heed {' and '.join(own)}, which VRPLIB lacks")
    keys_first = sorted(fields.items(), key=lambda item: item[0].endswith("_SECTION"))
    vrplib.write_instance(path, dict(keys_first))


def _type(instance: Instance) -> str:
    """One of PyVRP's, where the instance is of such a kind."""
    has, timed = constraints_of(instance), instance.windows is not None
    if Constraint.BACKHAULS in has:
        return "O" * instance.open_routes + "VRPB"
    if not instance.open_routes:
        for constraint, name in _TYPES_WITH_WINDOWS.items():
            if timed and constraint in has:
                return name
        is_mixed = has & {Constraint.VEHICLE_TYPES, Constraint.VEHICLE_RATES}
        if is_mixed and _has_whole_hundredths(instance):
            return MIXED_FLEET
    kind = "MD" * (instance.num_depots > 1) + ("O" if instance.open_routes else "C") + "VRP"
    return kind.replace("MDC", "MD") + "TW" * timed


def _has_whole_hundredths(instance: Instance) -> bool:
    costs = np.ravel([(each.fixed_cost, each.distance_cost) for each in instance.vehicle_types])
    costs = np.append(costs, _prizes(instance))
    return np.array_equal(_scaled(costs, HUNDREDTHS) / HUNDREDTHS, costs)


def _scaled(costs: ArrayLike, scale: int) -> Floats:
    values = np.asarray(costs, dtype=float)
    return values if scale == 1 else np.round(values * scale)


def _prizes(instance: Instance) -> Floats:
    """0 for a place that must be served."""
    if instance.prizes is None:
        return np.zeros(len(instance.ids))
    return np.nan_to_num(instance.prizes, posinf=0)


def _rows(values: ArrayLike) -> list[str]:
    table = np.asarray(values)
    return ["\t".join(map(number_text, row)) for row in table.reshape(len(table), -1).tolist()]


def _distances(instance: Instance, kind: str) -> Fields:
    coords, matrix = instance.coords, instance.distances
    fields: Fields = {} if coords is None else {"NODE_COORD_SECTION": _rows(coords)}
    if coords is not None and instance.metric is not Metric.GREAT_CIRCLE:
        family = Family(instance.name, kind)
        customary = customary_rounding(family, coords, instance.windows is not None)
        fields["EDGE_WEIGHT_TYPE"] = "EUC_2D"
        if matrix is None:
            word = next(word for word, metric in ROUNDINGS.items() if metric is instance.metric)
            return fields if instance.metric is customary else fields | {"ROUNDING": word}
        # Other programs go by TYPE, and take no hint from a name.
        if customary is BY_TYPE.get(kind) and callable(customary) and follows(instance, customary):
            return fields
    check_matrix_size(len(instance.ids))
    if matrix is None:
        assert coords is not None
        matrix = distances_between(instance.metric, coords, coords)
    fields |= {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    return fields | {"EDGE_WEIGHT_SECTION": [_rows([row])[0] for row in matrix]}


def _places(instance: Instance, scale: int) -> Fields:
    fields = {"DEMAND_SECTION": _rows(instance.deliveries)}
    for name, values in (
        ("BACKHAUL", instance.pickup),
        ("SERVICE_TIME", instance.service),
        ("RELEASE_TIME", instance.release),
        ("PRIZE", _scaled(_prizes(instance), scale)),
    ):
        if values is not None and values.any():
            fields[f"{name}_SECTION"] = _rows(values)
    if instance.windows is not None:
        fields["TIME_WINDOW_SECTION"] = _rows(bounded(instance.windows))
    return fields


def _fleet(instance: Instance, scale: int, notify: Notify) -> Fields:
    """What all vehicles share is a key, and what they differ in is a section."""
    types = numbered_types(instance)
    values = _vehicle_values(types, scale)
    keys = {
        name: each for name, each in values.items() if len(np.unique(each)) == 1 == each[0].size
    }
    fields: Fields = {name: number_text(each.item(0)) for name, each in keys.items()}
    if _RATE in values and (values[_RATE] % 1).any():
        notify("PyVRP will not read its costs per distance, which are not whole numbers")
    is_limited = np.isfinite(instance.vehicles).any() or instance.reloads
    if len(keys) == len(values) and not is_limited and who_may_serve(instance) is None:
        if instance.num_depots > 1:
            notify("with no fleet size, PyVRP would use the first depot alone")
        return fields
    type_of = _type_of_each_vehicle(types)
    fields["VEHICLES"] = len(type_of)
    sections = {name: _rows(bounded(each)) for name, each in values.items() if name not in keys}
    if instance.num_depots > 1:
        sections = {"VEHICLES_DEPOT": _rows([each.depot + 1 for each in types])} | sections
    sections |= _allowed_clients(instance, types)
    fields |= {f"{name}_SECTION": [rows[k] for k in type_of] for name, rows in sections.items()}
    return fields | _reloads(instance, len(type_of))


def _vehicle_values(types: list[VehicleType], scale: int) -> dict[str, Floats]:
    """A row per type, of those values that a reader would not assume by itself."""
    stated = {
        "CAPACITY": ([capacities_of(each) for each in types], math.inf),
        "VEHICLES_MAX_DURATION": ([each.max_duration for each in types], math.inf),
        "VEHICLES_MAX_DISTANCE": ([each.max_distance for each in types], math.inf),
        "VEHICLES_FIXED_COST": (_scaled([each.fixed_cost for each in types], scale), 0),
        # Stated rates are what shows a reader that the costs are in hundredths.
        _RATE: (_scaled([each.distance_cost for each in types], scale), 1 if scale == 1 else -1),
    }
    arrays = {name: (np.array(values), assumed) for name, (values, assumed) in stated.items()}
    return {name: each for name, (each, assumed) in arrays.items() if (each != assumed).any()}


def _type_of_each_vehicle(types: list[VehicleType]) -> Longs:
    if not 0 < (total := sum(each.count for each in types)) <= MAX_VEHICLES:
        raise InputError(
            f"VRPLIB lists every vehicle, and here they are {total:,.0f}; "
            f"give 1 to {MAX_VEHICLES:,} in all with --no-fleet-limit --vehicles N"
        )
    return np.repeat(np.arange(len(types)), [int(each.count) for each in types])


def _allowed_clients(instance: Instance, types: list[VehicleType]) -> dict[str, list[str]]:
    if (serves := who_may_serve(instance)) is None:
        return {}
    named, first = types_by_name(instance), instance.num_depots
    merged = [named.get((instance.ids[each.depot], each.name), each.depot) for each in types]
    numbers = (np.flatnonzero(serves[k, first:]) + first + 1 for k in merged)
    return {ALLOWED_CLIENTS: ["\t".join(map(str, row)) for row in numbers]}


def _reloads(instance: Instance, vehicles: int) -> Fields:
    if (reloads := instance.reloads) is None:
        return {}
    depots = _rows([[depot + 1 for depot in reloads.depots]])
    fields: Fields = {"VEHICLES_RELOAD_DEPOT_SECTION": depots * vehicles}
    if reloads.limit < math.inf:
        fields["VEHICLES_MAX_RELOADS"] = number_text(reloads.limit)
    times = zip(_OWN_KEYS, (reloads.docking_time, reloads.loading_time), strict=True)
    return fields | {key: number_text(time) for key, time in times if time}
