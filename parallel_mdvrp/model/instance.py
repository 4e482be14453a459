"""A problem to solve: its stops, its vehicles, and the travel between the stops."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from parallel_mdvrp.model.arrays import Flags, Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import check_access, who_serves, who_stocks
from parallel_mdvrp.model.fleet.merging import MergedFleet
from parallel_mdvrp.model.locking.ties import apply_locks, check_locks
from parallel_mdvrp.model.parts.carried import Carried
from parallel_mdvrp.model.parts.fleet import Fleet, check_fleet, fleet_fields, merged_types
from parallel_mdvrp.model.parts.shipments import NO_PARTNER, amounts_of
from parallel_mdvrp.model.parts.stops import Stops, check_stops, partners_of
from parallel_mdvrp.model.parts.streets import Streets
from parallel_mdvrp.model.parts.travel import Travel, check_travel
from parallel_mdvrp.model.support import building
from parallel_mdvrp.model.validation import Places, check_ids, check_size, count_loads
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of, end_of


@dataclass(frozen=True)
class BestKnown:
    """A published cost, tied to the content that it was found for."""

    cost: float
    source: str
    fingerprint: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(Travel, Fleet, Stops):
    """The fields of its three parts, and what follows from them together.

    Nodes are indexed depots first, then customers. An absent limit is infinite.
    """

    name: str
    clock_times: bool = False
    """Whether times are minutes after midnight, to be shown as such."""
    published: BestKnown | None = None
    notes: Mapping[str, Any] | None = field(default=None, repr=False)
    """What a reader keeps for the writer of the same format. It decides no route."""
    carried: Carried | None = field(default=None, repr=False)
    streets: Streets | None = field(default=None, repr=False)
    """If its matrices come from `roads`."""

    def __post_init__(self) -> None:
        """Raise an `InputError` that names the first fault."""
        places = Places(self.ids, self.num_depots)
        check_size(self.num_customers, self.num_depots)
        check_ids(self.ids)
        check_stops(self, places)
        check_travel(self, places)
        check_fleet(self, places, count_loads(self.other_demand))
        check_access(places, self.access, self.fleet)
        _check_names(self)
        check_locks(self, [each for each in self.fleet or () if each.lock])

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
        A node's entry in `windows` may be a list of several. `setup` and the arrays of `task_times`
        are like `service`. One `demand` for all does not apply to the stops of `shipments`.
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
        named = [each.vehicles for each in self.access or ()]
        return merged_types(self, count_loads(self.other_demand), named)

    @cached_property
    def _has_locks(self) -> bool:
        return any(each.lock for each in self.fleet or ())

    @cached_property
    def _serves(self) -> Flags | None:
        serves = self.access and who_serves(self.vehicle_types, self.access, self.ids)
        if self._has_locks:
            everyone = np.ones((len(self.vehicle_types), len(self.ids)), bool)
            apply_locks(self, self.vehicle_types, serves := serves if self.access else everyone)  # type: ignore[arg-type]
        if isinstance(serves, np.ndarray) and self.shipments:
            partners = partners_of(self)
            serves &= serves[:, partners] | (partners == NO_PARTNER)
            apply_locks(self, self.vehicle_types if self._has_locks else (), serves)
        staffed = [each.count > 0 for each in self.vehicle_types]
        return serves if isinstance(serves, np.ndarray) and not serves[staffed].all() else None

    @cached_property
    def _stocked(self) -> Flags | None:
        if not (self.reloads and self.access):
            return None
        stocked = who_stocks(self.num_depots, self.access) | ~self.deliveries.any(axis=1)
        stocked[[depot for depot in self.reloads.tips if depot not in self.reloads.depots]] = True
        return None if stocked[list(self.reloads.depots)].all() else stocked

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
        for key, values in chain(_fleet_parts(self), _day_parts(self)):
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
    def _stays(self) -> dict[str, tuple[Floats, Floats | None]]:
        stays, depots = {"": (self.stop_time, self.setup)}, self.num_depots
        for name, own in (self.task_times or {}).items():
            service = self.stop_time.copy()
            if own.service is not None:
                service[depots:] = own.service[depots:] + (self.stop_time - self.service)[depots:]
            stays[name] = service, self.setup if own.setup is None else own.setup
        return stays

    @cached_property
    def _sites(self) -> Longs:
        if self.sites is not None:
            return self.sites
        if self.coords is not None:
            return np.unique(self.coords + 0.0, axis=0, return_inverse=True)[1].ravel()
        assert self.distances is not None
        return (
            (self.distances + self.distances.T == 0) | np.eye(len(self.ids), dtype=bool)
        ).argmax(axis=1)

    @cached_property
    def _time_origin(self) -> float:
        spans = np.array([each.hours for each in self.vehicle_types])
        opens, closes = (spans if self.windows is None else np.vstack([spans, self.windows])).T
        ready = opens if self.release is None else np.append(opens, self.release)
        return float(closes.min() if np.isfinite(closes).any() else ready.max())

    def anonymous(self) -> Self:
        """The instance as a search may see it: with no name and no best-known cost."""
        return replace(self, name="", published=None, notes=None, carried=None, streets=None)


class EvenedInstance(Instance):
    """As a search sees one while it evens out the routes' durations."""


def members_of(instance: Instance, vehicle_type: int) -> tuple[VehicleType, ...]:
    """The listed types that one of `vehicle_types` stands for. None without a `fleet`."""
    return instance._merged.members[vehicle_type]


def has_locks(instance: Instance) -> bool:
    return instance._has_locks


def time_origin(instance: Instance) -> float:
    """The first deadline, or else the last opening. Times count from here to stay precise."""
    return instance._time_origin


def who_may_serve(instance: Instance) -> Flags | None:
    """[vehicle type, node]; None if every vehicle may serve every stop."""
    return instance._serves


def who_has_goods(instance: Instance) -> Flags | None:
    """[depot, node]: whether a trip from there may serve it; None if a reload anywhere will do."""
    return instance._stocked


def stays_of(instance: Instance, vehicle: VehicleType) -> tuple[Floats, Floats | None]:
    """Per node: its `stop_time`, and its setup if there is any."""
    return instance._stays[vehicle.task_times]


def sites_of(instance: Instance) -> Longs:
    return instance._sites


def _check_names(instance: Instance) -> None:
    for each in instance.fleet or ():
        for what, name in (("profiles", each.profile), ("task_times", each.task_times)):
            if name and name not in (getattr(instance, what) or ()):
                raise InputError(f"vehicle {each.name!r} asks for {name!r}; add it to the {what}")


def _fleet_fields(types: Sequence[VehicleType], fields: Mapping[str, Any]) -> dict[str, Any]:
    places = Places(fields["ids"], len(fields["vehicles"]))
    return fleet_fields(types, places, count_loads(fields["other_demand"]))


def _bytes_of(part: Any) -> bytes:
    # Adding zero turns -0.0 into 0.0.
    values = np.asarray(part, dtype="<f8") + 0.0
    return b"%d:" % values.size + values.tobytes()


def _fleet_parts(instance: Instance) -> Iterator[tuple[str, ArrayLike]]:
    """Only what an instance has, so that one without these keeps its fingerprint."""
    for key in ("other_demand", "pickup", "prizes", "release", "priorities", "_serves", "_stocked"):
        if (values := getattr(instance, key)) is not None:
            yield key, values
    rules = [instance.deliveries_first, not instance.pickups_alone, instance.allow_unserved]
    if any(rules):
        yield "rules", rules
    if instance.fewest_vehicles:
        yield "fewest_vehicles", [1]
    unlisted = instance.fleet and replace(instance, fleet=None, access=None)
    if unlisted and (numbers := _type_numbers(instance)) != _type_numbers(unlisted):
        yield "types", numbers


def _day_parts(instance: Instance) -> Iterator[tuple[str, ArrayLike]]:
    """Likewise."""
    for each in instance.shipments or ():
        yield "shipment", [each.pickup, each.delivery, each.max_time, *amounts_of(each)]
    for node, closed in enumerate(instance.closed or ()):
        yield f"closed {node}", closed
    if instance.reloads and instance.reloads.tips:
        yield "tips", instance.reloads.tips
    if any(setup is not None for _, setup in instance._stays.values()):
        yield "sites", sites_of(instance)
    if instance.setup is not None:
        yield "setup", instance.setup
    for name, own in (*(instance.profiles or {}).items(), *(instance.task_times or {}).items()):
        yield from ((name + key, array) for key, array in vars(own).items() if array is not None)
    for kind, vehicle in enumerate(instance.vehicle_types if instance.fleet else ()):
        if (rules := _rules_of(vehicle)) != _rules_of(VehicleType()):
            yield repr(rules), [kind]


def _rules_of(each: VehicleType) -> tuple[Any, ...]:
    return (
        *(each.profile, each.speed, each.speed_factor, each.travel_time_cost, each.max_travel_time),
        *(each.task_times, each.task_time_cost, each.overtime_cost, each.max_overtime),
        *(replace(own, name="") for own in each.breaks),
        *filter(None, [each.lock]),
    )


def _type_numbers(instance: Instance) -> list[list[float]]:
    return [
        [
            *(each.depot, -1 if (end := end_of(each)) is None else end, each.count, *each.hours),
            *(each.fixed_cost, each.distance_cost, each.time_cost, *capacities_of(each)),
            *(each.max_duration, each.max_distance, each.max_stops),
        ]
        for each in instance.vehicle_types
    ]
