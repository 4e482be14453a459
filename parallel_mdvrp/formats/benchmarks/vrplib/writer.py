"""Writes a VRPLIB instance, with the depots first as PyVRP needs them."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import vrplib
from numpy.typing import ArrayLike

from parallel_mdvrp.formats.benchmarks.lines import bounded
from parallel_mdvrp.formats.benchmarks.vrplib.distances import ROUNDINGS, customary_metric
from parallel_mdvrp.formats.benchmarks.vrplib.document import MAX_VEHICLES
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.validation import check_matrix_size

Fields = dict[str, Any]

_OWN_KEYS = ("DOCKING_TIME", "LOADING_TIME")


def write_vrplib(path: Path, instance: Instance, notify: Notify) -> None:
    kind = "MD" * (instance.num_depots > 1) + ("O" if instance.open_routes else "C") + "VRP"
    fields = {
        # The package ends a file at any line with EOF in it, and writes in the locale's encoding.
        "NAME": ascii(instance.name)[1:-1].replace("EOF", "eof").replace("_SECTION", ""),
        "TYPE": kind.replace("MDC", "MD") + "TW" * (instance.windows is not None),
        "DIMENSION": len(instance.ids),
        **_distances(instance),
        **_places(instance),
        **_fleet(instance, notify),
        "DEPOT_SECTION": [*range(1, instance.num_depots + 1), -1],
    }
    if own := [key for key in _OWN_KEYS if key in fields]:
        notify(f"other programs will not heed {' and '.join(own)}, which VRPLIB lacks")
    keys_first = sorted(fields.items(), key=lambda item: item[0].endswith("_SECTION"))
    vrplib.write_instance(path, dict(keys_first))


def _rows(values: ArrayLike) -> list[str]:
    table = np.asarray(values)
    return ["\t".join(map(number_text, row)) for row in table.reshape(len(table), -1).tolist()]


def _distances(instance: Instance) -> Fields:
    coords, matrix = instance.coords, instance.distances
    fields: Fields = {} if coords is None else {"NODE_COORD_SECTION": _rows(coords)}
    if matrix is None and coords is not None and instance.metric is not Metric.GREAT_CIRCLE:
        fields["EDGE_WEIGHT_TYPE"] = "EUC_2D"
        customary = customary_metric(instance.name, coords, instance.windows is not None)
        if instance.metric is not customary:
            fields["ROUNDING"] = {metric: word for word, metric in ROUNDINGS.items()}[
                instance.metric
            ]
        return fields
    check_matrix_size(len(instance.ids))
    if matrix is None:
        assert coords is not None
        matrix = distances_between(instance.metric, coords, coords)
    fields |= {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    return fields | {"EDGE_WEIGHT_SECTION": [_rows([row])[0] for row in matrix]}


def _places(instance: Instance) -> Fields:
    fields = {"DEMAND_SECTION": _rows(instance.demand)}
    if instance.service.any():
        fields["SERVICE_TIME_SECTION"] = _rows(instance.service)
    if instance.windows is not None:
        fields["TIME_WINDOW_SECTION"] = _rows(bounded(instance.windows))
    return fields


def _fleet(instance: Instance, notify: Notify) -> Fields:
    limits = {"CAPACITY": instance.capacity, "VEHICLES_MAX_DURATION": instance.max_duration}
    mixed = {name: values for name, values in limits.items() if (values != values[0]).any()}
    fields: Fields = {
        name: number_text(values[0])
        for name, values in limits.items()
        if name not in mixed and values[0] < math.inf
    }
    if instance.vehicle_cost:
        fields["VEHICLES_FIXED_COST"] = number_text(instance.vehicle_cost)
    if not (mixed or instance.reloads or np.isfinite(instance.vehicles).any()):
        if instance.num_depots > 1:
            notify("with no fleet size, PyVRP would use the first depot alone")
        return fields
    homes = _homes(instance)
    fields["VEHICLES"] = len(homes)
    if instance.num_depots > 1:
        fields["VEHICLES_DEPOT_SECTION"] = _rows(homes + 1)
    fields |= {f"{name}_SECTION": _rows(bounded(values[homes])) for name, values in mixed.items()}
    return fields | _reloads(instance, len(homes))


def _homes(instance: Instance) -> Longs:
    """Each vehicle's depot. One vehicle per customer stands in for a fleet without limit."""
    counts = np.nan_to_num(instance.vehicles, posinf=max(1, instance.num_customers))
    if not 0 < counts.sum() <= MAX_VEHICLES:
        raise InputError(
            f"VRPLIB lists every vehicle, and here they are {counts.sum():,.0f}; "
            f"give 1 to {MAX_VEHICLES:,} in all with --no-fleet-limit --vehicles N"
        )
    return np.repeat(np.arange(instance.num_depots), counts.astype(np.int64))


def _reloads(instance: Instance, vehicles: int) -> Fields:
    if (reloads := instance.reloads) is None:
        return {}
    depots = _rows([[depot + 1 for depot in reloads.depots]])
    fields: Fields = {"VEHICLES_RELOAD_DEPOT_SECTION": depots * vehicles}
    if reloads.limit < math.inf:
        fields["VEHICLES_MAX_RELOADS"] = number_text(reloads.limit)
    times = zip(_OWN_KEYS, (reloads.docking_time, reloads.loading_time), strict=True)
    return fields | {key: number_text(time) for key, time in times if time}
