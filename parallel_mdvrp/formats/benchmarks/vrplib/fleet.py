"""Turns VRPLIB's row per vehicle into one fleet per depot."""

import math
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import Line, unbounded
from parallel_mdvrp.formats.benchmarks.vrplib.document import MAX_VEHICLES, Document
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.vehicles import Reloads

_BY_VEHICLE = (
    *("VEHICLES_DEPOT", "CAPACITY", "VEHICLES_MAX_DURATION"),
    *("VEHICLES_RELOAD_DEPOT", "VEHICLES_MAX_RELOADS", "VEHICLES_FIXED_COST"),
)


def read_fleet(document: Document, depots: list[int], notify: Notify) -> dict[str, Any]:
    """The instance's fields on vehicles. `depots` are the file's numbers of the depots."""
    fleet = _Fleet(document, depots, notify)
    counts = np.bincount(fleet.homes, minlength=len(depots)).astype(float)
    return {
        "vehicles": counts if fleet.numbers else np.full(len(depots), math.inf),
        "capacity": fleet.by_depot("CAPACITY"),
        "max_duration": np.minimum(fleet.by_depot("VEHICLES_MAX_DURATION"), _distance(document)),
        "depot_capacity": np.full(len(depots), math.inf),
        "vehicle_cost": fleet.shared("VEHICLES_FIXED_COST", 0.0),
        "reloads": fleet.reloads(),
    }


class _Fleet:
    """The vehicles that a file lists, each with its depot."""

    def __init__(self, document: Document, depots: list[int], notify: Notify) -> None:
        self.document = document
        self.depots = {number: depot for depot, number in enumerate(depots)}
        self.numbers = _vehicle_numbers(document)
        self.homes = np.array(self._homes(notify), dtype=np.int64)

    def by_depot(self, name: str) -> Floats:
        if name not in self.document.sections:
            return unbounded(np.full(len(self.depots), self.document.amount(name, math.inf)))
        values = self.document.table(name, self.numbers, 1)[:, 0]
        limits = np.full(len(self.depots), values.max())
        limits[self.homes] = values
        if (differs := limits[self.homes] != values).any():
            raise self.document.rows(name, self.numbers)[differs.argmax()].error(
                f"vehicles of one depot differ in {name}, which is not supported; "
                "list the depot once for each kind of vehicle"
            )
        return unbounded(limits)

    def shared(self, name: str, default: float) -> float:
        if name not in self.document.sections:
            return self.document.amount(name, default)
        values = self.document.table(name, self.numbers, 1)
        if (values != values[0]).any():
            raise InputError(
                f"vehicles differ in {name}, which is not supported; give all the same"
            )
        return float(values[0, 0])

    def reloads(self) -> Reloads | None:
        document, name = self.document, "VEHICLES_RELOAD_DEPOT"
        limit = self.shared("VEHICLES_MAX_RELOADS", math.inf)
        times = [document.amount(key, 0.0) for key in ("DOCKING_TIME", "LOADING_TIME")]
        rows = document.rows(name, self.numbers) if name in document.sections else []
        allowed = [{self._depot(line, at) for at in range(1, len(line.fields))} for line in rows]
        for line, depots in zip(rows, allowed, strict=True):
            if depots != allowed[0]:
                raise line.error("vehicles differ in where they reload, which is not supported")
        if any(allowed):
            return Reloads(tuple(sorted(allowed[0])), limit, *times)
        if any(times) or 0 < limit < math.inf:
            raise InputError(f"the file has rules for reloading, but no depot in {name}_SECTION")
        return None

    def _depot(self, line: Line, position: int) -> int:
        if (number := line.count(position, "the depot")) not in self.depots:
            raise line.error(f"{number} is not a depot; list it in DEPOT_SECTION")
        return self.depots[number]

    def _homes(self, notify: Notify) -> list[int]:
        count, num_depots = len(self.numbers), len(self.depots)
        if "VEHICLES_DEPOT" in self.document.sections:
            self.document.table("VEHICLES_DEPOT", self.numbers, 1)
            rows = self.document.rows("VEHICLES_DEPOT", self.numbers)
            if (homes := [self._depot(line, 1) for line in rows]) != sorted(homes):
                notify("the vehicles are renumbered depot by depot, also in .sol files")
            return homes
        if num_depots == 1 or not count:
            return [0] * count
        if "VEHICLES_RELOAD_DEPOT" in self.document.sections:
            notify("with no VEHICLES_DEPOT_SECTION, all vehicles are based at the first depot")
            return [0] * count
        if count < num_depots:
            raise InputError(
                f"{count} vehicles are to serve {num_depots} depots; say where each is based in a "
                "VEHICLES_DEPOT_SECTION, or remove VEHICLES"
            )
        notify(f"with no VEHICLES_DEPOT_SECTION, the {count} vehicles are shared out evenly")
        return sorted(vehicle % num_depots for vehicle in range(count))


def _vehicle_numbers(document: Document) -> range:
    """Empty if the fleet has no limit."""
    listed = [len(document.sections[name]) for name in _BY_VEHICLE if name in document.sections]
    stated = document.count("VEHICLES")
    count = max(listed, default=None) if stated is None else stated
    if count is not None and not 0 < count <= MAX_VEHICLES:
        raise InputError(f"there are {count:,} vehicles; give 1 to {MAX_VEHICLES:,}, or no number")
    return range(1, (count or 0) + 1)


def _distance(document: Document) -> float:
    """DISTANCE limits a route's length plus its service times, as in the CMT instances."""
    limit = document.amount("DISTANCE", 0.0)
    if limit and "TIME_WINDOW" in document.sections:
        raise document.keys["DISTANCE"].error(
            "DISTANCE with time windows is not supported; for a duration limit, "
            "write VEHICLES_MAX_DURATION"
        )
    return limit or math.inf
