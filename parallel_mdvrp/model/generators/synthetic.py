"""Seeded random instances of any size."""

import math
from dataclasses import dataclass, replace

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.generators.crevier import RANDOM_SHAPES, crevier_instance
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import flag
from parallel_mdvrp.model.validation import check_size

KINDS = ("uniform", "clustered", *RANDOM_SHAPES)

_SIDE = 1000.0
_LARGEST_DEMAND = 25
_CUSTOMERS_A_CLUSTER = 40
_SERVICE_TIME = 10.0
_DAY = 4000.0
"""Long enough to serve any corner of the square from any other."""
_WINDOW_WIDTHS = (0.05 * _DAY, 0.25 * _DAY)


@dataclass(frozen=True)
class _Shape:
    """The options of a generated instance."""

    customers: int = 200
    depots: int = 4
    route_size: int = 10
    tightness: float | None = None
    windows: bool = False

    def __post_init__(self) -> None:
        for name in ("customers", "depots", "route_size"):
            _require_whole(name, getattr(self, name), 1)
        check_size(self.customers, self.depots)
        if self.tightness is not None and not 0.01 <= self.tightness <= 1:
            raise InputError(f"--tightness is {self.tightness:g}; it must be from 0.01 to 1")


def generate(
    kind: str = "uniform",
    *,
    seed: int = 0,
    customers: int | None = None,
    depots: int | None = None,
    route_size: int | None = None,
    tightness: float | None = None,
    windows: bool = False,
) -> Instance:
    """Make an instance; the same arguments give the same one.

    `route_size` is about how many customers fill a vehicle. `tightness` is the share of the
    fleet's capacity that the demand fills; without it the fleet has no limit.
    """
    _require_whole("seed", seed, 0)
    rng, kind = np.random.default_rng(seed), kind.lower()
    options = {"customers": customers, "depots": depots, "route_size": route_size}
    given = options | {"tightness": tightness, "windows": windows or None}
    given = {name: value for name, value in given.items() if value is not None}
    if kind not in KINDS:
        raise InputError(f"unknown kind {kind!r}; use uniform, clustered, or one of a1 to l1")
    if kind not in RANDOM_SHAPES:
        shape = _Shape(**given)  # type: ignore[arg-type]
        name = f"{kind}-n{shape.customers}-d{shape.depots}-s{seed}"
        return replace(_square(rng, kind, shape), name=name)
    if given:
        raise InputError(f"{kind} has the paper's size and fleet; leave out {flag(min(given))}")
    return crevier_instance(rng, kind, f"{kind}-s{seed}")


def _require_whole(name: str, value: int, least: int) -> None:
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{flag(name)} is {value!r}; it must be a whole number, {least} or more")


def _square(rng: np.random.Generator, kind: str, shape: _Shape) -> Instance:
    depots = rng.uniform(0.1 * _SIDE, 0.9 * _SIDE, (shape.depots, 2)).round(2)
    scatter = _clustered if kind == "clustered" else _uniform
    customers = scatter(rng, shape.customers).round(2)
    demand = rng.integers(1, _LARGEST_DEMAND + 1, shape.customers).astype(float)
    vehicles, capacity = _fleet(demand, shape)
    return Instance.from_arrays(
        depots,
        customers,
        ids=[str(number + 1) for number in range(shape.depots + shape.customers)],
        demand=demand,
        vehicles=vehicles,
        capacity=capacity,
        service=_SERVICE_TIME * shape.windows,
        windows=_windows(rng, depots, customers) if shape.windows else None,
    )


def _uniform(rng: np.random.Generator, count: int) -> Floats:
    return rng.uniform(0, _SIDE, (count, 2))


def _clustered(rng: np.random.Generator, count: int) -> Floats:
    centres = _uniform(rng, max(3, count // _CUSTOMERS_A_CLUSTER))
    spread = 0.1 * _SIDE / math.sqrt(len(centres))
    points = rng.normal(centres[rng.integers(len(centres), size=count)], spread)
    # Mirrored at the edges, where clipping would pile them up.
    return _SIDE - np.abs(_SIDE - np.abs(points))


def _fleet(demand: Floats, shape: _Shape) -> tuple[float, float]:
    """Vehicles come whole, so it is the capacity that gives way to reach the tightness."""
    capacity = max(demand.max(), math.ceil(demand.mean() * min(shape.route_size, len(demand))))
    if shape.tightness is None:
        return math.inf, capacity
    room_a_depot = demand.sum() / shape.tightness / shape.depots
    vehicles = max(1, round(room_a_depot / capacity))
    return vehicles, max(demand.max(), math.ceil(room_a_depot / vehicles))


def _windows(rng: np.random.Generator, depots: Floats, customers: Floats) -> Floats:
    """Each window holds a time at which the nearest depot can serve it and be back by night."""
    reach = np.full(len(customers), math.inf)
    for depot in depots:
        reach = np.minimum(reach, np.hypot(*(customers - depot).T))
    middle = rng.uniform(reach, _DAY - _SERVICE_TIME - reach)
    half = rng.uniform(*_WINDOW_WIDTHS, len(customers)) / 2
    windows = np.column_stack([middle - half, middle + half]).round().clip(0, _DAY)
    return np.vstack([np.tile([0, _DAY], (len(depots), 1)), windows])
