"""A problem to solve: places, demands, fleets and the rules that routes obey."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from parallel_mdvrp.model import validation
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, point_distance
from parallel_mdvrp.model.vehicles import Reloads, VehicleType


@dataclass(frozen=True)
class BestKnown:
    """A published cost, tied to the content that it was found for."""

    cost: float
    source: str
    fingerprint: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Nodes are indexed depots first, then customers. An absent limit is infinite."""

    name: str
    ids: tuple[str, ...]
    coords: Floats | None = field(repr=False)
    """(x, y), or (longitude, latitude), per node. Optional if `distances` is given."""
    demand: Floats = field(repr=False)
    service: Floats = field(repr=False)
    """Time spent at each node; at a depot, each time that a vehicle sets out from it."""
    vehicles: Floats = field(repr=False)
    """Like the next three, one value per depot."""
    capacity: Floats = field(repr=False)
    max_duration: Floats = field(repr=False)
    depot_capacity: Floats = field(repr=False)
    """The limit on the total load of the routes based at a depot."""
    windows: Floats | None = field(default=None, repr=False)
    """(opens, closes) per node, which bound the start of service."""
    metric: Metric = Metric.EUCLIDEAN
    distances: Floats | None = field(default=None, repr=False)
    """[from, to]; takes the place of the metric."""
    durations: Floats | None = field(default=None, repr=False)
    """[from, to]; takes the place of distance / speed."""
    speed: float = 1.0
    open_routes: bool = False
    vehicle_cost: float = 0.0
    reloads: Reloads | None = None
    labels: tuple[str, ...] | None = field(default=None, repr=False)
    """The user's name for each node, beside its id."""
    clock_times: bool = False
    """Whether times are minutes after midnight, to be shown as such."""
    published: BestKnown | None = None

    def __post_init__(self) -> None:
        """Raise an `InputError` that names the first fault."""
        places = validation.Places(self.ids, self.num_depots)
        validation.check_size(self.num_customers, self.num_depots)
        validation.check_ids(self.ids)
        validation.check_shapes(places, vars(self))
        validation.check_amounts(places, self.demand, self.service)
        validation.check_coords(places, self.coords, self.metric)
        validation.check_windows(places, self.windows)
        limits = self.capacity, self.max_duration, self.depot_capacity
        validation.check_fleets(places, self.vehicles, *limits)
        validation.check_matrices(places, self.distances, self.durations)
        validation.check_rules(self.metric, self.speed, self.vehicle_cost)
        validation.check_reloads(places, self.reloads)

    @classmethod
    def from_arrays(
        cls,
        depots: ArrayLike | int,
        customers: ArrayLike | int,
        *,
        name: str = "instance",
        ids: Sequence[str] | None = None,
        demand: ArrayLike = 1.0,
        service: ArrayLike = 0.0,
        vehicles: ArrayLike = math.inf,
        capacity: ArrayLike = math.inf,
        max_duration: ArrayLike = math.inf,
        depot_capacity: ArrayLike = math.inf,
        **others: Any,
    ) -> Self:
        """Build an instance from coordinates, or from two counts and `distances`.

        `demand` and `service` take one value per customer and the limits one per depot; a single
        number stands for all. `ids`, `windows` and the matrices cover the depots, then the
        customers. Other keywords are the fields of this class; `metric` is "euclidean",
        "rounded" or "great-circle".
        """
        num_depots, num_customers, coords = _places(depots, customers)
        if ids is None:
            ids = [f"D{k + 1}" for k in range(num_depots)]
            ids += [str(k + 1) for k in range(num_customers)]
        for key in ("windows", "distances", "durations"):
            if others.get(key) is not None:
                others[key] = _numbers(key, others[key])
        if others.get("metric") in tuple(Metric):
            others["metric"] = Metric(others["metric"])
        at_depots = np.zeros(num_depots)
        return cls(
            name=name,
            ids=tuple(map(str, ids)),
            coords=coords,
            demand=np.append(at_depots, _spread("demand", demand, num_customers)),
            service=np.append(at_depots, _spread("service", service, num_customers)),
            vehicles=_spread("vehicles", vehicles, num_depots),
            capacity=_spread("capacity", capacity, num_depots),
            max_duration=_spread("max_duration", max_duration, num_depots),
            depot_capacity=_spread("depot_capacity", depot_capacity, num_depots),
            **others,
        )

    @property
    def num_depots(self) -> int:
        return len(self.vehicles)

    @property
    def num_customers(self) -> int:
        return len(self.ids) - self.num_depots

    @property
    def best_known(self) -> float | None:
        """The published cost, unless the content or the constraints have changed since."""
        if self.published and self.published.fingerprint == self.fingerprint:
            return self.published.cost
        return None

    @cached_property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """The fleet as routes, the checker and the searches see it: one type per depot."""
        fleets = zip(
            self.vehicles.tolist(), self.capacity.tolist(), self.max_duration.tolist(), strict=True
        )
        return tuple(
            VehicleType(
                depot=depot,
                count=count,
                capacity=capacity,
                max_duration=max_duration,
                fixed_cost=self.vehicle_cost,
                end=None if self.open_routes else depot,
            )
            for depot, (count, capacity, max_duration) in enumerate(fleets)
        )

    @cached_property
    def index(self) -> dict[str, int]:
        """The index of each id."""
        return {node_id: node for node, node_id in enumerate(self.ids)}

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides costs and feasibility: not of names, labels or ids."""
        digest = hashlib.sha256(self.metric.encode())
        reloads = self.reloads
        rules = reloads and [reloads.limit, reloads.docking_time, reloads.loading_time]
        for part in (
            *(self.coords, self.demand, self.service, self.windows, self.distances, self.durations),
            *(self.vehicles, self.capacity, self.max_duration, self.depot_capacity),
            *([self.speed, self.open_routes, self.vehicle_cost], rules, reloads and reloads.depots),
        ):
            # Adding zero turns -0.0 into 0.0.
            values = np.asarray([] if part is None else part, dtype="<f8") + 0.0
            digest.update(b"%d:" % values.size + values.tobytes())
        return digest.hexdigest()[:16]

    @cached_property
    def stop_time(self) -> Floats:
        """The time spent at each node, docking and loading included."""
        if self.reloads is None:
            return self.service
        total = self.service + self.reloads.loading_time * self.demand
        total[: self.num_depots] += self.reloads.docking_time
        return total

    @cached_property
    def _points(self) -> list[list[float]]:
        return [] if self.coords is None else self.coords.tolist()

    def distance(self, origin: int, target: int) -> float:
        if self.distances is not None:
            return float(self.distances[origin, target])
        return point_distance(self.metric, self._points[origin], self._points[target])

    def travel_time(self, origin: int, target: int) -> float:
        if self.durations is not None:
            return float(self.durations[origin, target])
        return self.distance(origin, target) / self.speed

    def anonymous(self) -> Self:
        """The instance as a search may see it: with no name and no best-known cost."""
        return replace(self, name="", published=None)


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
