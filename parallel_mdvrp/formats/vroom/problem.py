"""Reads a problem."""

import math
import re
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.text import parse_json
from parallel_mdvrp.formats.units import DEFAULT_SPEED, UNIX_SECONDS
from parallel_mdvrp.formats.vroom.entries import Entry, entries
from parallel_mdvrp.formats.vroom.notes import Notes
from parallel_mdvrp.formats.vroom.pricing import Day, Pricing, Tariff, tariff_of
from parallel_mdvrp.formats.vroom.roads import Roads
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import ANYONE, Access
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import listed, plural
from parallel_mdvrp.model.vehicles import VehicleType

_DAY = 86_400
_MAX_PRIORITY = 100


def is_vroom(text: str) -> bool:
    has_keys = '"vehicles"' in text and ('"jobs"' in text or '"shipments"' in text)
    return bool(re.match(r"\s*\{", text)) and has_keys


def parse_vroom(text: str, name: str, notify: Notify, options: InstanceOptions) -> Instance:
    """Costs and limits on travel depend on the options that set the speed or the roads."""
    problem = _Problem(Entry("the file", parse_json(text)), options)
    instance = problem.instance(name)
    problem.report(notify)
    return instance


class _Problem:
    """A file's jobs and vehicles, on their way to an instance."""

    def __init__(self, file: Entry, options: InstanceOptions) -> None:
        file.refuse_other_keys("file")
        self.jobs, self.vehicles = entries(file, "job"), entries(file, "vehicle")
        if not self.vehicles:
            raise InputError("it lists no vehicle; add one")
        self.roads = Roads(file, self.jobs, self.vehicles)
        self.loads = _count_loads(self.jobs, self.vehicles)
        self.midnight = _midnight(self.jobs, self.vehicles)
        types = {vehicle.text("type") for vehicle in self.vehicles}
        self.setups, self.services = (
            self._per_node([_task_time(job, key, types) for job in self.jobs])
            for key in ("setup", "service")
        )
        self.priorities = self._per_node(list(map(_priority, self.jobs)))
        windows = [self._minutes(job) for job in self.jobs]
        self.windows = np.array([(0.0, math.inf)] * len(self.roads.depots) + windows)
        day = Day(bool((self.setups + self.services).any()), bool(self.windows[:, 0].any()))
        self.speed = options.speed or DEFAULT_SPEED
        self.has_other_roads = bool(options.matrix or options.durations)
        self._require_roads()
        self.pricing = Pricing(self.vehicles, self.roads.matrices, day, self.speed)
        self.measure = self.pricing.measure()

    def instance(self, name: str) -> Instance:
        depots, coords = len(self.roads.depots), self.roads.coords()
        labels = ("",) * depots + tuple(job.text("description") for job in self.jobs)
        seconds, unlimited = self.roads.matrices.get("durations"), np.full(depots, math.inf)
        plain = Instance(
            name=name,
            ids=(*(f"D{at + 1}" for at in range(depots)), *(job.id for job in self.jobs)),
            labels=labels if any(labels) else None,
            coords=coords,
            metric=Metric.EUCLIDEAN if coords is None else Metric.GREAT_CIRCLE,
            distances=self.measure.matrix,
            durations=None if seconds is None else seconds / 60,
            speed=self.speed / 60,
            service=(self.setups + self.services) / 60,
            windows=self.windows if any(job.window() for job in self.jobs) else None,
            clock_times=True,
            vehicles=unlimited,
            capacity=unlimited,
            max_duration=unlimited,
            depot_capacity=unlimited,
            allow_unserved=True,
            priorities=self.priorities if len(set(self.priorities[depots:])) > 1 else None,
            notes=self._notes().stored(),
            **self._orders(),
        )
        access = (ANYONE,) * depots + tuple(Access(job.skills()) for job in self.jobs)
        types = [self._vehicle_type(at) for at in range(len(self.vehicles))]
        return plain.with_fleet(types, access=access if set(access) - {ANYONE} else None)

    def report(self, notify: Notify) -> None:
        depots = len(self.roads.depots)
        counts = (len(self.jobs), "job"), (len(self.vehicles), "vehicle"), (depots, "depot")
        notify("VROOM's problem with {}, {} and {}".format(*(plural(*each) for each in counts)))
        if not self.has_other_roads:
            self._report_cost(notify)
        first = "the highest sum of priorities, then " * (len(set(self.priorities[depots:])) > 1)
        notify(f"as in VROOM, a plan serves {first}as many jobs as it can, and lists the rest")
        pairs = zip(self.roads.visits, self.roads.shares_its_place(), self.setups, strict=True)
        if repeated := [visit.entry.name for visit, shared, setup in pairs if shared and setup]:
            notify(
                f"setup is planned for {listed(repeated, 3)} even after a stop at the same place"
            )

    def _report_cost(self, notify: Notify) -> None:
        if not self.roads.matrices:
            notify(
                f"distances are great-circle kilometres, at {self.speed:g} km/h (--matrix, --speed)"
            )
        elif "durations" not in self.roads.matrices:
            notify(
                f"the matrices have no durations, so vehicles drive {self.speed:g} km/h (--speed)"
            )
        if not self.measure.is_vrooms:
            notify(f"the cost is the {self.measure.words}; VROOM's would be the travel time")
        elif self.measure.is_km:
            notify("the cost is VROOM's, from the vehicles' costs")
        else:
            notify(f"the cost is VROOM's, and a plan's distances are the {self.measure.words}")

    def _require_roads(self) -> None:
        if "costs" in self.roads.matrices and "durations" not in self.roads.matrices:
            raise InputError('the matrices have "costs", but no "durations"; add them')
        for vehicle in self.vehicles if self.has_other_roads else ():
            limits = ("max_travel_time", "max_distance" if self.roads.matrices else "")
            keys = [*filter(vehicle.has, limits), *["costs"] * (tariff_of(vehicle) != Tariff())]
            if keys:
                raise vehicle.error(
                    f"has {keys[0]!r}, which does not go with --matrix or --durations; "
                    'put the matrices into the file, under "matrices"'
                )

    def _orders(self) -> dict[str, Any]:
        deliveries = self._amounts([job.amounts(_delivery_key(job)) for job in self.jobs])
        pickup = self._amounts([job.amounts("pickup") for job in self.jobs])
        return {
            "demand": deliveries[:, 0].copy(),
            "other_demand": deliveries[:, 1:].copy() if self.loads > 1 else None,
            "pickup": pickup if pickup.any() else None,
        }

    def _amounts(self, of_jobs: list[list[float]]) -> Floats:
        nothing = [0.0] * max(self.loads, 1)
        return np.array([nothing] * len(self.roads.depots) + [each or nothing for each in of_jobs])

    def _vehicle_type(self, at: int) -> VehicleType:
        vehicle = self.vehicles[at]
        end = self.roads.end_of(vehicle)
        return VehicleType(
            name=vehicle.id,
            depot=self.roads.start_of(vehicle),
            end=end,
            open_route=end is None,
            count=1,
            capacity=vehicle.amounts("capacity") or math.inf,
            hours=self._minutes(vehicle),
            max_stops=vehicle.limit("max_tasks"),
            skills=vehicle.skills(),
            **self.pricing.fields(self.measure, at),
        )

    def _notes(self) -> Notes:
        measure, matrices, own = self.measure, self.roads.matrices, not self.has_other_roads
        places = [
            {
                f"location{part}": entry.values[key + part]
                for part in ("", "_index")
                if entry.has(key + part)
            }
            for entry, key in self.roads.visits
        ]
        return Notes(
            midnight=self.midnight,
            places=places,
            setups=self.setups.tolist(),
            priorities=self.priorities.tolist(),
            descriptions={each.id: each.text("description") for each in self.vehicles},
            has_loads=self.loads > 0,
            is_km=measure.is_km,
            metres=matrices.get("distances") if own and not measure.is_km else None,
            has_vrooms_cost=own and measure.is_vrooms,
            has_roads=own and "durations" in matrices,
        )

    def _per_node(self, of_jobs: list[float]) -> Floats:
        """With zeros for the depots."""
        return np.array([0.0] * len(self.roads.depots) + of_jobs)

    def _minutes(self, entry: Entry) -> tuple[float, float]:
        opens, closes = entry.window() or (0, math.inf)
        return max(opens - self.midnight, 0) / 60, (closes - self.midnight) / 60


def _delivery_key(job: Entry) -> str:
    """VROOM's older word counts only where a job has neither of the newer ones."""
    return "delivery" if job.has("delivery") or job.has("pickup") else "amount"


def _count_loads(jobs: list[Entry], vehicles: list[Entry]) -> int:
    """0 if nothing has an amount."""
    lists = [(vehicle, "capacity") for vehicle in vehicles]
    lists += [(job, key) for job in jobs for key in (_delivery_key(job), "pickup")]
    sizes = [(entry, key, size) for entry, key in lists if (size := len(entry.amounts(key)))]
    for entry, key, size in sizes:
        first, its_key, needed = sizes[0]
        if size != needed:
            raise entry.error(
                f"has {plural(size, 'number')} in {key!r}, but {first.name} has {needed} in "
                f"{its_key!r}; give all as many"
            )
    return sizes[0][2] if sizes else 0


def _task_time(job: Entry, key: str, types: set[str]) -> float:
    """In seconds. `types` are those of the vehicles."""
    usual, by_type = job.amount(key), job.part(f"{key}_per_type")
    if not by_type.values:
        return usual
    if len(times := {by_type.amount(each, usual) for each in types}) > 1:
        raise job.refusal(f"'{key}_per_type' with different times", "give it one time")
    return times.pop()


def _priority(job: Entry) -> float:
    if (priority := job.amount("priority")) > _MAX_PRIORITY or priority % 1:
        raise job.fault("priority", f"a whole number from 0 to {_MAX_PRIORITY}")
    return priority


def _midnight(jobs: list[Entry], vehicles: list[Entry]) -> float:
    """Where times are Unix times, a midnight in UTC before the first."""
    windows = [window for entry in (*jobs, *vehicles) if (window := entry.window())]
    stamps = [time for window in windows for time in window if time]
    if not stamps or min(stamps) < UNIX_SECONDS[0]:
        return 0.0
    if UNIX_SECONDS[0] < min(stamps) / 1000 < UNIX_SECONDS[1]:
        raise InputError(
            f"its time windows, such as {min(stamps):.0f}, look like Unix times in milliseconds, "
            "but VROOM's are in seconds; divide them by 1,000"
        )
    # A vehicle with no start of work may have to leave on the day before.
    is_free = not all((vehicle.window() or (0,))[0] for vehicle in vehicles)
    return float((min(stamps) - is_free * _DAY / 4) // _DAY * _DAY)
