"""Turns VRPLIB's row per vehicle into one fleet per depot, or into a list of vehicle types."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import Line, unbounded
from parallel_mdvrp.formats.benchmarks.vrplib.allowed_clients import (
    ALLOWED_CLIENTS,
    access_by_name,
    read_allowed,
)
from parallel_mdvrp.formats.benchmarks.vrplib.document import MAX_VEHICLES, Document, is_by_vehicle
from parallel_mdvrp.formats.benchmarks.vrplib.orders import count_loads
from parallel_mdvrp.formats.benchmarks.vrplib.problem_type import ProblemType
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import ANYONE
from parallel_mdvrp.model.fleet.listing import MAX_LISTED
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.vehicles import Reloads, VehicleType

_RATE = "VEHICLES_UNIT_DISTANCE_COST"
_ONLY_ON_TYPES = (_RATE, "VEHICLES_MAX_DISTANCE", ALLOWED_CLIENTS)


class VehicleRows:
    """The vehicles of a file, a row for each. Without a limit, a row stands for a depot's fleet."""

    def __init__(
        self, document: Document, kind: ProblemType, nodes: list[int], depots: int, notify: Notify
    ) -> None:
        """`nodes` are the file's numbers of the places, and the first `depots` of them depots."""
        self._document, self._kind, self._notify = document, kind, notify
        self._depots = {number: depot for depot, number in enumerate(nodes[:depots])}
        self._customers = nodes[depots:]
        count = _vehicle_count(document)
        self._is_limited, self._numbers = count is not None, range(1, (count or depots) + 1)
        self._homes = np.array(self._read_homes(), dtype=np.int64)
        self._capacity = self._limits("CAPACITY", count_loads(document))
        self._values = self._read_values()
        self._sets, self._set_of = read_allowed(document, self._numbers, nodes)
        rows = np.column_stack([self._homes, self._capacity, *self._values.values(), self._set_of])
        self._firsts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
        """Where each run of alike vehicles begins."""
        self._num_kinds = len(np.unique(rows[self._firsts], axis=0))

    @property
    def is_mixed(self) -> bool:
        """Whether limits per depot and one vehicle cost fail to describe it."""
        return (
            self._num_kinds > len(np.unique(self._homes))
            or len(np.unique(self._values["fixed_cost"])) > 1
            or self._capacity.shape[1] > 1
            or any(map(self._document.has, _ONLY_ON_TYPES))
        )

    def per_depot(self) -> dict[str, Any]:
        """The instance's fields on vehicles."""
        counts = np.bincount(self._homes, minlength=len(self._depots)).astype(float)
        return {
            "vehicles": counts if self._is_limited else np.full(len(counts), math.inf),
            "capacity": self._by_depot(self._capacity[:, 0]),
            "max_duration": self._by_depot(self._values["max_duration"]),
            "depot_capacity": np.full(len(counts), math.inf),
            "vehicle_cost": float(self._values["fixed_cost"][0]),
            "open_routes": self._kind.open_routes,
            "reloads": self._reloads(),
        }

    def listed_in(self, instance: Instance) -> Instance:
        """With a list of vehicle types, where the fields of `per_depot` do not say enough."""
        if self.is_mixed:
            count = f"the {len(self._numbers):,} vehicles" if self._is_limited else "the vehicles"
            self._notify(f"{count} are read as {plural(len(self._firsts), 'type')}, in their order")
            return self._with_types(instance)
        if (np.diff(self._homes) >= 0).all():
            return instance
        # A list keeps the vehicles' numbers, but has no limits for a depot without vehicles.
        if instance.vehicles.all() and len(self._firsts) <= MAX_LISTED:
            return self._with_types(instance)
        self._notify("the vehicles are renumbered depot by depot, also in .sol files")
        return instance

    def _with_types(self, instance: Instance) -> Instance:
        if len(self._firsts) > MAX_LISTED:
            raise InputError(
                f"the vehicles change kind over {MAX_LISTED:,} times; list those alike together"
            )
        counts = np.diff(self._firsts, append=len(self._numbers))
        types, allowed = [], {}
        for number, (row, count) in enumerate(zip(self._firsts.tolist(), counts, strict=True), 1):
            limit = float(count) if self._is_limited else math.inf
            types.append(replace(self._vehicle(row), name=f"type {number}", count=limit))
            allowed[types[-1].name] = self._sets[self._set_of[row]]
        if not self._document.has(ALLOWED_CLIENTS):
            return instance.with_fleet(types)
        access = access_by_name(allowed, self._customers, self._notify)
        return instance.with_fleet(types, access=(*[ANYONE] * len(self._depots), *access))

    def _vehicle(self, row: int) -> VehicleType:
        values: dict[str, Any] = {key: float(each[row]) for key, each in self._values.items()}
        return VehicleType(
            depot=int(self._homes[row]),
            capacity=self._capacity[row].tolist(),
            open_route=self._kind.open_routes,
            **values,
        )

    def _read_values(self) -> dict[str, Floats]:
        """By the names that a `VehicleType` has for them."""
        document, scale = self._document, self._kind.cost_scale
        duration = self._limits("VEHICLES_MAX_DURATION")[:, 0]
        return {
            "max_duration": np.minimum(duration, _distance(document)),
            "max_distance": self._limits("VEHICLES_MAX_DISTANCE")[:, 0],
            "fixed_cost": document.each("VEHICLES_FIXED_COST", self._numbers, 0.0)[:, 0] / scale,
            "distance_cost": document.each(_RATE, self._numbers, 1.0)[:, 0] / scale,
        }

    def _limits(self, name: str, width: int = 1) -> Floats:
        return unbounded(self._document.each(name, self._numbers, math.inf, width))

    def _by_depot(self, values: Floats) -> Floats:
        limits = np.full(len(self._depots), values.max())
        limits[self._homes] = values
        return limits

    def _reloads(self) -> Reloads | None:
        document, name = self._document, "VEHICLES_RELOAD_DEPOT"
        limit = self._reload_limit()
        times = [document.amount(key, 0.0) for key in ("DOCKING_TIME", "LOADING_TIME")]
        rows = document.rows(name, self._numbers) if name in document.sections else []
        allowed = [{self._depot(line, at) for at in range(1, len(line.fields))} for line in rows]
        for line, depots in zip(rows, allowed, strict=True):
            if depots != allowed[0]:
                raise line.error("vehicles differ in where they reload, which is not supported")
        if any(allowed):
            return Reloads(tuple(sorted(allowed[0])), limit, times[0], times[1])
        if any(times) or 0 < limit < math.inf:
            raise InputError(f"the file has rules for reloading, but no depot in {name}_SECTION")
        return None

    def _reload_limit(self) -> float:
        limits = self._document.each(name := "VEHICLES_MAX_RELOADS", self._numbers, math.inf)
        if (limits != limits[0]).any():
            raise InputError(
                f"vehicles differ in {name}, which is not supported; give all the same"
            )
        return float(limits[0, 0])

    def _depot(self, line: Line, position: int) -> int:
        if (number := line.count(position, "the depot")) not in self._depots:
            raise line.error(f"{number} is not a depot; list it in DEPOT_SECTION")
        return self._depots[number]

    def _read_homes(self) -> list[int]:
        document, count, num_depots = self._document, len(self._numbers), len(self._depots)
        if not self._is_limited:
            return list(range(num_depots))
        if "VEHICLES_DEPOT" in document.sections:
            document.table("VEHICLES_DEPOT", self._numbers, 1)
            return [self._depot(line, 1) for line in document.rows("VEHICLES_DEPOT", self._numbers)]
        if num_depots == 1:
            return [0] * count
        if "VEHICLES_RELOAD_DEPOT" in document.sections:
            self._notify(
                "with no VEHICLES_DEPOT_SECTION, all vehicles are based at the first depot"
            )
            return [0] * count
        if count < num_depots:
            raise InputError(
                f"{count} vehicles are to serve {num_depots} depots; say where each is based in a "
                "VEHICLES_DEPOT_SECTION, or remove VEHICLES"
            )
        self._notify(
            f"with no VEHICLES_DEPOT_SECTION, the {count} vehicles are shared out evenly; "
            "PyVRP would base them all at the first depot, so costs may differ from its"
        )
        return sorted(vehicle % num_depots for vehicle in range(count))


def _vehicle_count(document: Document) -> int | None:
    """None if the fleet has no limit."""
    listed = [len(rows) for name, rows in document.sections.items() if is_by_vehicle(name)]
    stated = document.count("VEHICLES")
    count = max(listed, default=None) if stated is None else stated
    if count is not None and not 0 < count <= MAX_VEHICLES:
        raise InputError(f"there are {count:,} vehicles; give 1 to {MAX_VEHICLES:,}, or no number")
    return count


def _distance(document: Document) -> float:
    """DISTANCE limits a route's length plus its service times, as in the CMT instances."""
    limit = document.amount("DISTANCE", 0.0)
    if limit and "TIME_WINDOW" in document.sections:
        raise document.keys["DISTANCE"].error(
            "DISTANCE with time windows is not supported; for a duration limit, "
            "write VEHICLES_MAX_DURATION, and for a length alone VEHICLES_MAX_DISTANCE"
        )
    return limit or math.inf
