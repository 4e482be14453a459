"""What every instance must satisfy, however it was made."""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric

if TYPE_CHECKING:
    from parallel_mdvrp.model.instance import Instance

MAX_CUSTOMERS = 100_000
MAX_DEPOTS = 1_000
MAX_MATRIX_PLACES = 5_000
MAX_MAGNITUDE = 1e15
"""Beyond this, sums of distances or loads lose whole units."""


def validate(instance: Instance) -> None:
    """Raise an `InputError` that names the first fault."""
    check_size(instance.num_customers, instance.num_depots)
    _check_ids(instance)
    _check_shapes(instance)
    _check_nodes(instance)
    _check_fleets(instance)
    _check_matrices(instance)
    _check_rules(instance)


def check_size(customers: int, depots: int) -> None:
    """Readers call this on a header, before they allocate anything."""
    if customers > MAX_CUSTOMERS:
        raise InputError(f"{customers:,} customers are past the limit of {MAX_CUSTOMERS:,}")
    if depots > MAX_DEPOTS:
        raise InputError(f"{depots:,} depots are past the limit of {MAX_DEPOTS:,}")
    if depots < 1:
        raise InputError("there is no depot; an instance needs at least one")
    if customers < 0:
        raise InputError("there are fewer nodes than depots")


def check_matrix_size(places: int) -> None:
    if places > MAX_MATRIX_PLACES:
        raise InputError(
            f"a matrix of {places:,} places is past the limit of {MAX_MATRIX_PLACES:,}"
        )


def _check_ids(instance: Instance) -> None:
    for node_id, count in Counter(instance.ids).items():
        if count > 1:
            raise InputError(f"duplicate id {node_id!r}, used {count} times; ids must differ")


def _check_shapes(instance: Instance) -> None:
    nodes, depots = len(instance.ids), instance.num_depots
    shapes: dict[str, tuple[int, ...]] = {"coords": (nodes, 2), "windows": (nodes, 2)}
    shapes |= dict.fromkeys(("demand", "service", "labels"), (nodes,))
    shapes |= dict.fromkeys(("distances", "durations"), (nodes, nodes))
    shapes |= dict.fromkeys(("capacity", "max_duration", "depot_capacity"), (depots,))
    for what, shape in shapes.items():
        values = getattr(instance, what)
        found = (len(values),) if isinstance(values, tuple) else np.shape(values)
        if values is not None and found != shape:
            raise InputError(f"{what} has shape {found}, but {shape} is needed")
    if instance.coords is None and instance.distances is None:
        raise InputError("there are neither coordinates nor a distance matrix; give one of them")


def _require(instance: Instance, sound: Flags, what: str, values: Floats, rule: str) -> None:
    if not sound.all():
        node = int(np.argmin(sound))
        kind = "depot" if node < instance.num_depots else "customer"
        value = values[node].tolist()
        raise InputError(f"{kind} {instance.ids[node]!r} has {what} {value}; it must be {rule}")


def _is_amount(values: Floats) -> Flags:
    return (values >= 0) & (values <= MAX_MAGNITUDE)


def _check_nodes(instance: Instance) -> None:
    for what, values in (("demand", instance.demand), ("service time", instance.service)):
        _require(instance, _is_amount(values), what, values, "from 0 to 1e15, not negative or NaN")
    _require(instance, instance.demand[: instance.num_depots] == 0, "demand", instance.demand, "0")
    if (coords := instance.coords) is not None:
        finite = np.logical_and(*_is_amount(np.abs(coords)).T)
        _require(instance, finite, "position", coords, "two numbers of at most 1e15")
        if instance.metric is Metric.GREAT_CIRCLE:
            degrees = (np.abs(coords[:, 0]) <= 180) & (np.abs(coords[:, 1]) <= 90)
            _require(instance, degrees, "position", coords, "longitude and latitude in degrees")
    if (windows := instance.windows) is not None:
        ordered = _is_amount(windows[:, 0]) & (windows[:, 0] <= windows[:, 1])
        _require(instance, ordered, "window", windows, "from 0 up, and open before it closes")


def _check_fleets(instance: Instance) -> None:
    vehicles = instance.vehicles
    whole = (vehicles >= 0) & (vehicles == np.floor(vehicles))
    _require(instance, whole, "a vehicle count of", vehicles, "a whole number, 0 or more")
    for what, values in (
        ("capacity", instance.capacity),
        ("a duration limit of", instance.max_duration),
        ("a total load limit of", instance.depot_capacity),
    ):
        _require(instance, values >= 0, what, values, "0 or more")


def _check_matrices(instance: Instance) -> None:
    for what, matrix in (("distance", instance.distances), ("duration", instance.durations)):
        if matrix is not None and not (sound := _is_amount(matrix)).all():
            origin, target = divmod(int(np.argmin(sound)), len(matrix))
            raise InputError(
                f"the {what} from {instance.ids[origin]!r} to {instance.ids[target]!r} is "
                f"{matrix[origin, target]}; it must be from 0 to 1e15"
            )


def _check_rules(instance: Instance) -> None:
    if not isinstance(instance.metric, Metric):
        raise InputError(f"the metric is {instance.metric!r}; use one of {', '.join(Metric)}")
    if not 0 < instance.speed < math.inf:
        raise InputError(f"the speed is {instance.speed}; it must be above 0")
    amounts = {"vehicle cost": instance.vehicle_cost}
    if reloads := instance.reloads:
        amounts |= {"docking time": reloads.docking_time, "loading time": reloads.loading_time}
        amounts["reload limit"] = min(reloads.limit, MAX_MAGNITUDE)
        if not reloads.depots or not set(reloads.depots) <= set(range(instance.num_depots)):
            raise InputError("reloads need at least one reload depot, and only depots can be")
    for what, amount in amounts.items():
        if not 0 <= amount <= MAX_MAGNITUDE:
            raise InputError(f"the {what} is {amount}; it must be from 0 to 1e15")
