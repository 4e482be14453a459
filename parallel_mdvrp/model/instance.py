"""A problem to solve: places, demands, fleets and the rules that routes obey."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from parallel_mdvrp.model import validation
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import Access, check_access, who_serves
from parallel_mdvrp.model.fleet.listing import listed_types, per_depot
from parallel_mdvrp.model.fleet.merging import MergedFleet, merged
from parallel_mdvrp.model.metric import Metric, point_distance
from parallel_mdvrp.model.support import building
from parallel_mdvrp.model.vehicles import Reloads, VehicleType, capacities_of, end_of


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
    """What is delivered to each node; of the first load, if there are several."""
    service: Floats = field(repr=False)
    """Time spent at each node; at a depot, each time that a vehicle sets out from it."""
    vehicles: Floats = field(repr=False)
    """Like the next three, one value per depot."""
    capacity: Floats = field(repr=False)
    max_duration: Floats = field(repr=False)
    depot_capacity: Floats = field(repr=False)
    """The limit on the total `demand` of the routes based at a depot."""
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
    fleet: tuple[VehicleType, ...] | None = field(default=None, repr=False)
    """The vehicles as the user listed them; set it by `with_fleet`. `vehicles`, `capacity`,
    `max_duration`, `open_routes` and `vehicle_cost` then only sum it up."""
    other_demand: Floats | None = field(default=None, repr=False)
    """[node, load], for the loads after the first."""
    load_names: tuple[str, ...] | None = field(default=None, repr=False)
    """One per load, such as "Weight (kg)"."""
    pickup: Floats | None = field(default=None, repr=False)
    """[node, load]: what is taken from there to the end of the trip."""
    deliveries_first: bool = field(default=False, repr=False)
    """Strict backhauls: on a trip, no delivery comes after a pickup."""
    pickups_alone: bool = field(default=True, repr=False)
    """Whether a trip may have pickups and no delivery."""
    access: tuple[Access, ...] | None = field(default=None, repr=False)
    """Who may serve each node."""
    prizes: Floats | None = field(default=None, repr=False)
    """What leaving each node out adds to the cost. It is infinite for one that must be served."""
    allow_unserved: bool = field(default=False, repr=False)
    """Whether even those may be left out. A plan that serves more of them is then the better."""
    release: Floats | None = field(default=None, repr=False)
    """When each node's goods are ready. The trip that serves it starts no earlier."""
    priorities: Floats | None = field(default=None, repr=False)
    """Under `allow_unserved`, whole numbers per node. The sum of those served counts first."""
    notes: Mapping[str, Any] | None = field(default=None, repr=False)
    """What a reader keeps for the writer of the same format. It decides no route."""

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
        validation.check_orders(places, vars(self))
        if self.fleet is not None:
            _check_fleet(self)
        check_access(places, self.access, self.fleet)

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
        vehicle_types: Sequence[VehicleType] | None = None,
        pickup: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        release: ArrayLike | None = None,
        skills: Sequence[Any] | None = None,
        allowed_vehicles: Sequence[Any] | None = None,
        allowed_depots: Sequence[Any] | None = None,
        **others: Any,
    ) -> Self:
        """Build an instance from coordinates, or from two counts and `distances`.

        `demand`, `service`, `pickup`, `prizes` and `release` take one value per customer and the
        limits one per depot; a single number stands for all. With several loads, `demand` and
        `pickup` have a row per customer. `skills` and the two `allowed_` lists have an entry per
        customer, which is None, one value or several. `ids`, `windows` and the matrices cover the
        depots, then the customers. `vehicle_types` take the place of the limits on vehicles.
        Other keywords are the fields of this class; `metric` is "euclidean", "rounded" or
        "great-circle".
        """
        given = {"name": name, "ids": ids, "demand": demand, "service": service, "pickup": pickup}
        given |= {"vehicles": vehicles, "capacity": capacity, "max_duration": max_duration}
        given |= {"depot_capacity": depot_capacity, "prizes": prizes, "release": release}
        given |= {"allowed_vehicles": allowed_vehicles, "allowed_depots": allowed_depots}
        fields = building.fields_from(depots, customers, given | {"skills": skills} | others)
        if vehicle_types is not None:
            building.require_left_to_types(fields)
            fields |= _fleet_fields(vehicle_types, fields)
        elif fields["other_demand"] is not None:
            raise InputError("several loads need vehicle_types, with one capacity per load")
        return cls(**fields)

    def with_fleet(self, vehicle_types: Sequence[VehicleType], **changes: Any) -> Self:
        """With these vehicles in place of its own, and any other fields changed at once."""
        return replace(self, **changes | _fleet_fields(vehicle_types, vars(self) | changes))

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

    @property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """The fleet as routes, the checker and the searches see it.

        Type k is based at depot k, and any further types follow. Listed types that differ only
        in name are one type here.
        """
        return self._merged.types

    @cached_property
    def _merged(self) -> MergedFleet:
        counts = np.zeros(self.num_depots) if self.fleet else self.vehicles
        others = (math.inf,) * (self.deliveries.shape[1] - 1)
        limits = zip(
            counts.tolist(), self.capacity.tolist(), self.max_duration.tolist(), strict=True
        )
        per_depot = tuple(
            VehicleType(
                depot=depot,
                count=count,
                capacity=(capacity, *others),
                max_duration=max_duration,
                fixed_cost=self.vehicle_cost,
                open_route=self.open_routes,
            )
            for depot, (count, capacity, max_duration) in enumerate(limits)
        )
        if self.fleet is None:
            return MergedFleet(per_depot, ((),) * self.num_depots)
        return merged(self.fleet, per_depot, [each.vehicles for each in self.access or ()])

    @cached_property
    def deliveries(self) -> Floats:
        """[node, load]: `demand` and `other_demand` side by side."""
        parts = [self.demand] if self.other_demand is None else [self.demand, self.other_demand]
        return np.column_stack(parts)

    @cached_property
    def _serves(self) -> Flags | None:
        serves = self.access and who_serves(self.vehicle_types, self.access, self.ids)
        staffed = [each.count > 0 for each in self.vehicle_types]
        return serves if isinstance(serves, np.ndarray) and not serves[staffed].all() else None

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
            digest.update(_bytes_of([] if part is None else part))
        for key, values in _fleet_parts(self):
            digest.update(key.encode() + _bytes_of(values))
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
        return replace(self, name="", published=None, notes=None)


def members_of(instance: Instance, vehicle_type: int) -> tuple[VehicleType, ...]:
    """The listed types that one of `vehicle_types` stands for. None without a `fleet`."""
    return instance._merged.members[vehicle_type]


def who_may_serve(instance: Instance) -> Flags | None:
    """[vehicle type, node]; None if every vehicle may serve every stop."""
    return instance._serves


def _fleet_fields(types: Sequence[VehicleType], fields: Mapping[str, Any]) -> dict[str, Any]:
    places = validation.Places(fields["ids"], len(fields["vehicles"]))
    fleet = listed_types(types, places, validation.count_loads(fields["other_demand"]))
    return per_depot(fleet, places.num_depots) | {"fleet": fleet}


def _check_fleet(instance: Instance) -> None:
    for key, value in _fleet_fields(instance.fleet or (), vars(instance)).items():
        own = getattr(instance, key)
        if not (own == value if key == "fleet" else np.array_equal(own, value)):
            raise InputError(
                f"{key} does not follow from the listed vehicles; change them by with_fleet"
            )


def _bytes_of(part: Any) -> bytes:
    # Adding zero turns -0.0 into 0.0.
    values = np.asarray(part, dtype="<f8") + 0.0
    return b"%d:" % values.size + values.tobytes()


def _fleet_parts(instance: Instance) -> Iterator[tuple[str, ArrayLike]]:
    """Only what an instance has, so that one without these keeps its fingerprint."""
    for key in ("other_demand", "pickup", "prizes", "release", "priorities", "_serves"):
        if (values := getattr(instance, key)) is not None:
            yield key, values
    rules = [instance.deliveries_first, not instance.pickups_alone, instance.allow_unserved]
    if any(rules):
        yield "rules", rules
    unlisted = instance.fleet and replace(instance, fleet=None, access=None)
    if unlisted and (numbers := _type_numbers(instance)) != _type_numbers(unlisted):
        yield "types", numbers


def _type_numbers(instance: Instance) -> list[list[float]]:
    return [
        [
            *(each.depot, -1 if (end := end_of(each)) is None else end, each.count, *each.hours),
            *(each.fixed_cost, each.distance_cost, each.time_cost, *capacities_of(each)),
            *(each.max_duration, each.max_distance, each.max_stops),
        ]
        for each in instance.vehicle_types
    ]
