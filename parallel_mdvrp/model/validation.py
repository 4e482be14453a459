"""What the parts of every instance must satisfy. Each check raises an `InputError`."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.vehicles import Reloads

MAX_CUSTOMERS = 100_000
MAX_DEPOTS = 1_000
MAX_MATRIX_PLACES = 5_000
MAX_LOADS = 16
MAX_MAGNITUDE = 1e15
"""Beyond this, sums of distances or loads lose whole units."""


class Places(NamedTuple):
    """The ids of the depots and then the customers, by which a fault is pointed out."""

    ids: Sequence[str]
    num_depots: int

    def require(self, sound: Flags, what: str, values: Floats, rule: str) -> None:
        if not sound.all():
            node = int(np.argmin(sound))
            kind = "depot" if node < self.num_depots else "customer"
            value = values[node].tolist()
            raise InputError(f"{kind} {self.ids[node]!r} has {what} {value}; it must be {rule}")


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


def check_ids(ids: Sequence[str]) -> None:
    for node_id, count in Counter(ids).items():
        if count > 1:
            raise InputError(f"duplicate id {node_id!r}, used {count} times; ids must differ")


def count_loads(other_demand: Floats | None) -> int:
    loads = 1 if other_demand is None else 1 + np.shape(other_demand)[-1]
    if loads > MAX_LOADS:
        raise InputError(f"{loads} loads are past the limit of {MAX_LOADS}")
    return loads


def check_shapes(places: Places, fields: Mapping[str, Any]) -> None:
    nodes, depots = len(places.ids), places.num_depots
    shapes: dict[str, tuple[int, ...]] = {"coords": (nodes, 2), "windows": (nodes, 2)}
    shapes |= dict.fromkeys(
        ("demand", "service", "labels", "access", "prizes", "release", "priorities"), (nodes,)
    )
    loads = count_loads(fields["other_demand"])
    shapes |= {"other_demand": (nodes, loads - 1), "pickup": (nodes, loads), "load_names": (loads,)}
    shapes |= dict.fromkeys(("distances", "durations"), (nodes, nodes))
    shapes |= dict.fromkeys(("capacity", "max_duration", "depot_capacity"), (depots,))
    for what, shape in shapes.items():
        values = fields[what]
        found = (len(values),) if isinstance(values, tuple) else np.shape(values)
        if values is not None and found != shape:
            raise InputError(f"{what} has shape {found}, but {shape} is needed")
    if fields["coords"] is None and fields["distances"] is None:
        raise InputError("there are neither coordinates nor a distance matrix; give one of them")


def check_amounts(places: Places, demand: Floats, service: Floats) -> None:
    for what, values in (("demand", demand), ("service time", service)):
        places.require(_is_amount(values), what, values, "from 0 to 1e15, not negative or NaN")
    places.require(demand[: places.num_depots] == 0, "demand", demand, "0")


def check_orders(places: Places, fields: Mapping[str, Any]) -> None:
    """What only some instances say of their customers."""
    for key, what in (
        ("other_demand", "demand"),
        ("pickup", "pickup"),
        ("release", "release time"),
        ("priorities", "priority"),
    ):
        if (values := fields[key]) is not None:
            table = values.reshape(len(values), -1)
            sound = np.asarray(_is_amount(table).all(axis=1))
            places.require(sound, what, values, "from 0 to 1e15, not negative or NaN")
            places.require(~np.asarray(table[: places.num_depots].any(axis=1)), what, values, "0")
    if (prizes := fields["prizes"]) is not None:
        sound = _is_amount(prizes) | (prizes == math.inf)
        places.require(sound, "prize", prizes, "from 0 to 1e15, or infinite if it must be served")


def check_coords(places: Places, coords: Floats | None, metric: Metric) -> None:
    if coords is None:
        return
    finite = np.logical_and(*_is_amount(np.abs(coords)).T)
    places.require(finite, "position", coords, "two numbers of at most 1e15")
    if metric is Metric.GREAT_CIRCLE:
        degrees = (np.abs(coords[:, 0]) <= 180) & (np.abs(coords[:, 1]) <= 90)
        places.require(degrees, "position", coords, "longitude and latitude in degrees")


def check_windows(places: Places, windows: Floats | None) -> None:
    if windows is not None:
        ordered = _is_amount(windows[:, 0]) & (windows[:, 0] <= windows[:, 1])
        places.require(ordered, "window", windows, "from 0 up, and open before it closes")


def check_fleets(
    places: Places, vehicles: Floats, capacity: Floats, max_duration: Floats, depot_capacity: Floats
) -> None:
    whole = (vehicles >= 0) & (vehicles == np.floor(vehicles))
    places.require(whole, "a vehicle count of", vehicles, "a whole number, 0 or more")
    for what, values in (
        ("capacity", capacity),
        ("a duration limit of", max_duration),
        ("a total load limit of", depot_capacity),
    ):
        places.require(values >= 0, what, values, "0 or more")


def check_matrices(places: Places, distances: Floats | None, durations: Floats | None) -> None:
    for what, matrix in (("distance", distances), ("duration", durations)):
        if matrix is not None and not (sound := _is_amount(matrix)).all():
            origin, target = divmod(int(np.argmin(sound)), len(matrix))
            raise InputError(
                f"the {what} from {places.ids[origin]!r} to {places.ids[target]!r} is "
                f"{matrix[origin, target]}; it must be from 0 to 1e15"
            )


def check_rules(metric: Metric, speed: float, vehicle_cost: float) -> None:
    if not isinstance(metric, Metric):
        raise InputError(f"the metric is {metric!r}; use one of {', '.join(Metric)}")
    if not 0 < speed < math.inf:
        raise InputError(f"the speed is {speed}; it must be above 0")
    _check_amount("vehicle cost", vehicle_cost)


def check_reloads(places: Places, reloads: Reloads | None) -> None:
    if reloads is None:
        return
    if not reloads.depots or not set(reloads.depots) <= set(range(places.num_depots)):
        raise InputError("reloads need at least one reload depot, and only depots can be")
    _check_amount("docking time", reloads.docking_time)
    _check_amount("loading time", reloads.loading_time)
    _check_amount("reload limit", min(reloads.limit, MAX_MAGNITUDE))


def _check_amount(what: str, amount: float) -> None:
    if not 0 <= amount <= MAX_MAGNITUDE:
        raise InputError(f"the {what} is {amount}; it must be from 0 to 1e15")


def _is_amount(values: Floats) -> Flags:
    return (values >= 0) & (values <= MAX_MAGNITUDE)
