"""Turns the arguments of `Instance.from_arrays` into the fields of an instance."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import access_of
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.parts.shipments import Shipment, amounts_of, listed_shipments
from parallel_mdvrp.model.parts.stops import TaskTimes
from parallel_mdvrp.model.parts.travel import Profile
from parallel_mdvrp.model.parts.windows import whole_and_gaps
from parallel_mdvrp.model.validation import Places, count_loads

_PER_DEPOT = ("vehicles", "capacity", "max_duration", "depot_capacity")
_OF_ACCESS = ("skills", "allowed_vehicles", "allowed_depots")
_AT_DEPOTS = {"service": 0.0, "setup": 0.0, "release": 0.0, "prizes": math.inf}
_ON_TYPES = {
    "vehicles": "count",
    "capacity": "capacity",
    "max_duration": "max_duration",
    "vehicle_cost": "fixed_cost",
    "open_routes": "open_route",
}


def fields_from(
    depots: ArrayLike | int, customers: ArrayLike | int, given: dict[str, Any]
) -> dict[str, Any]:
    """`given` are the keywords. Those that need no change are passed on."""
    num_depots, num_customers, coords = _places(depots, customers)
    places = Places(_ids(given["ids"], num_depots, num_customers), num_depots)
    fields = {key: value for key, value in given.items() if key not in _OF_ACCESS}
    fields |= {key: _spread(key, given[key], num_depots) for key in _PER_DEPOT}
    for key, at_depots in _AT_DEPOTS.items():
        if given.get(key) is not None:
            values = _spread(key, given[key], num_customers)
            fields[key] = np.append(np.full(num_depots, at_depots), values)
    fields |= _windows(given.get("windows"), places) | _of_vehicles(given, places)
    for key in ("distances", "durations"):
        if given.get(key) is not None:
            fields[key] = _numbers(key, given[key])
    if given.get("metric") in tuple(Metric):
        fields["metric"] = Metric(given["metric"])
    if given.get("load_names") is not None:
        fields["load_names"] = tuple(map(str, given["load_names"]))
    if any(given[key] is not None for key in _OF_ACCESS):
        fields["access"] = access_of(places, *(given[key] for key in _OF_ACCESS))
    loads = _loads(given["demand"], given["pickup"], num_depots, num_customers)
    fields |= loads | {"ids": places.ids, "coords": coords}
    return fields if given.get("shipments") is None else _with_shipments(fields, given, places)


def require_left_to_types(fields: dict[str, Any]) -> None:
    """With vehicle types, the keywords for all vehicles would say the same thing twice."""
    for key, own in _ON_TYPES.items():
        if np.isfinite(fields[key]).any() if key in _PER_DEPOT else fields.get(key):
            raise InputError(f"{key} and vehicle_types exclude each other; set {own} on each type")


def _windows(given: Any, places: Places) -> dict[str, Any]:
    """A node has a pair, or a list of pairs."""
    if given is None:
        return {}
    rows = [_numbers("windows", row) for row in given] if isinstance(given, Iterable) else []
    if all(row.ndim < 2 for row in rows):
        return {"windows": _numbers("windows", given)}
    for node_id, row in zip(places.ids, rows, strict=False):
        if row.shape[-1:] != (2,) or row.ndim > 2 or not (row[..., 0] <= row[..., 1]).all():
            raise InputError(f"{node_id!r} has the windows {row.tolist()}; give (opens, closes)")
    wholes, closed = zip(*(whole_and_gaps(row.reshape(-1, 2)) for row in rows), strict=True)
    return {"windows": np.array(wholes), "closed": closed if any(closed) else None}


def _of_vehicles(given: dict[str, Any], places: Places) -> dict[str, Any]:
    """`profiles` and `task_times`. The latter are per customer, as `service` is."""

    def times(what: str, values: ArrayLike) -> Floats:
        return np.pad(
            _spread(what, values, len(places.ids) - places.num_depots), (places.num_depots, 0)
        )

    found = {}
    for key, kind, numbers in (("profiles", Profile, _numbers), ("task_times", TaskTimes, times)):
        named = given.get(key) or {}
        if not isinstance(named, Mapping) or not all(isinstance(v, kind) for v in named.values()):
            raise InputError(f"{key} must be a dict of {kind.__name__}, by name")
        found[key] = {
            name: kind(**{k: numbers(k, v) for k, v in vars(own).items() if v is not None})
            for name, own in named.items()
        } or None
    return found


def _with_shipments(
    fields: dict[str, Any], given: dict[str, Any], places: Places
) -> dict[str, Any]:
    """One `demand` for all is meant for the other stops."""
    shipments = given["shipments"]
    shipments = list(shipments) if isinstance(shipments, Iterable) else [shipments]
    loads = count_loads(fields["other_demand"])
    widths = (len(amounts_of(each)) for each in shipments if isinstance(each, Shipment))
    if loads == 1 and fields["pickup"] is None and (loads := max(widths, default=1)) > 1:
        fields["other_demand"] = np.zeros((len(places.ids), loads - 1))
    fields["shipments"] = listed_shipments(shipments, places, loads)
    for each in fields["shipments"] or () if np.ndim(given["demand"]) == 0 else ():
        fields["demand"][[each.pickup, each.delivery]] = 0.0
    return fields


def _ids(ids: Sequence[str] | None, num_depots: int, num_customers: int) -> tuple[str, ...]:
    if ids is not None:
        return tuple(map(str, ids))
    return (*(f"D{k + 1}" for k in range(num_depots)), *(str(k + 1) for k in range(num_customers)))


def _loads(
    demand: ArrayLike, pickup: ArrayLike | None, num_depots: int, num_customers: int
) -> dict[str, Floats | None]:
    tables = {}
    for what, values in (("demand", demand), ("pickup", 0.0 if pickup is None else pickup)):
        numbers = _numbers(what, values)
        if numbers.ndim != 2 or len(numbers) != num_customers or not numbers.shape[1]:
            numbers = _spread(what, numbers, num_customers)[:, None]
        tables[what] = np.pad(numbers, ((num_depots, 0), (0, 0)))
    # No load at all needs no shape of its own.
    shape = max(table.shape for table in tables.values())
    delivered, picked = (table if table.any() else np.zeros(shape) for table in tables.values())
    return {
        "demand": delivered[:, 0].copy(),
        "other_demand": delivered[:, 1:].copy() if delivered.shape[1] > 1 else None,
        "pickup": picked if picked.any() else None,
    }


def _numbers(what: str, values: ArrayLike) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers only: {error}") from None


def _spread(what: str, values: ArrayLike, count: int) -> Floats:
    numbers = _numbers(what, values)
    if numbers.shape not in ((), (count,)):
        raise InputError(f"{what} has shape {numbers.shape}; give one number, or {count}")
    return np.broadcast_to(numbers, count).copy()


def _places(depots: ArrayLike | int, customers: ArrayLike | int) -> tuple[int, int, Floats | None]:
    if isinstance(depots, int) and isinstance(customers, int):
        return depots, customers, None
    groups = [_numbers("depots", depots), _numbers("customers", customers)]
    if any(group.size and group.shape[1:] != (2,) for group in groups):
        raise InputError("depots and customers must be lists of (x, y) pairs, or both be counts")
    return len(groups[0]), len(groups[1]), np.vstack([group.reshape(-1, 2) for group in groups])
