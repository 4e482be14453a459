"""Reads a problem."""

import math
import re
from collections import Counter
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.text import parse_json
from parallel_mdvrp.formats.units import DEFAULT_SPEED, UNIX_SECONDS
from parallel_mdvrp.formats.vroom.entries import Entry, entries, objects
from parallel_mdvrp.formats.vroom.notes import Notes
from parallel_mdvrp.formats.vroom.pricing import Pricing, tariff_of
from parallel_mdvrp.formats.vroom.roads import Roads, profile_of
from parallel_mdvrp.formats.vroom.tasks import Task, ids_of, tasks_of, times_by_type
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import ANYONE, Access
from parallel_mdvrp.model.fleet.breaks import Break
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.parts.stops import TaskTimes
from parallel_mdvrp.model.parts.travel import Profile
from parallel_mdvrp.model.parts.windows import whole_and_gaps
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.vehicles import VehicleType

_DAY = 86_400
Arrays = TypeVar("Arrays", Profile, TaskTimes)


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
    """A file's tasks and vehicles, on their way to an instance."""

    def __init__(self, file: Entry, options: InstanceOptions) -> None:
        file.refuse_other_keys("file")
        self.tasks, self.vehicles = tasks_of(file), entries(file, "vehicle")
        if not self.vehicles:
            raise InputError("it lists no vehicle; add one")
        self.breaks = {each.id: _breaks_of(each) for each in self.vehicles}
        stops, breaks = [task.entry for task in self.tasks], [*chain(*self.breaks.values())]
        self.roads = Roads(file, stops, self.vehicles)
        self.depots, self.loads = (
            len(self.roads.depots),
            _count_loads(self.tasks, self.vehicles, breaks),
        )
        self.midnight = _midnight([*stops, *breaks], self.vehicles)
        self.times = times_by_type(self.tasks, {v.text("type") for v in self.vehicles}, self.depots)
        self.priorities = np.array([0.0] * self.depots + [task.priority() for task in self.tasks])
        self.speed, has_other_roads = (
            options.speed or DEFAULT_SPEED,
            bool(options.matrix or options.durations or options.roads),
        )
        self.pricing = Pricing(self.vehicles, self.roads.matrices, self.speed, has_other_roads)
        self.profiles = self.pricing.profiles()
        self.other_profiles, self.other_times = (
            _unlike_first(self.profiles),
            _unlike_first(self.times),
        )
        self.other_profiles |= {k: own for k, own in self.profiles.items() if own.costs is not None}
        if has_other_roads and (self.other_profiles or self.roads.anywhere):
            raise InputError(
                "--matrix, --durations and --roads do not go with several profiles' matrices, or "
                'with a vehicle without a start; put the matrices into the file, under "matrices"'
            )
        if options.roads and not self.roads.by_index:
            self.other_profiles = self.profiles

    def instance(self, name: str) -> Instance:
        coords, unlimited = self.roads.coords(), np.full(self.depots, math.inf)
        labels = ["anywhere" * (depot in self.roads.anywhere) for depot in range(self.depots)]
        labels += [task.entry.text("description") for task in self.tasks]
        usual = next(iter(self.profiles.values()))
        plain = Instance(
            name=name,
            ids=(*(f"D{at + 1}" for at in range(self.depots)), *ids_of(self.tasks)),
            labels=tuple(labels) if any(labels) else None,
            coords=coords,
            metric=Metric.EUCLIDEAN if coords is None else Metric.GREAT_CIRCLE,
            distances=usual.distances,
            durations=usual.durations,
            profiles=self.other_profiles or None,
            speed=self.speed / 60 if self.pricing.is_km else 60.0,
            clock_times=True,
            **dict.fromkeys(("vehicles", "capacity", "max_duration", "depot_capacity"), unlimited),  # type: ignore[arg-type]
            allow_unserved=True,
            priorities=self.priorities if self._has_priorities else None,
            notes=self._notes().stored(),
            **self._stays() | self._windows() | self._orders(),
        )
        access = (ANYONE,) * self.depots + tuple(Access(task.order.skills()) for task in self.tasks)
        types = list(map(self._vehicle_type, self.vehicles))
        return plain.with_fleet(types, access=access if set(access) - {ANYONE} else None)

    def report(self, notify: Notify) -> None:
        kinds = Counter(task.kind for task in self.tasks)
        counts = [
            plural(kinds["job"], "job"),
            *[plural(kinds["pickup"], "shipment")] * bool(kinds["pickup"]),
        ]
        counts.append(plural(len(self.vehicles), "vehicle"))
        notify(f"VROOM's problem with {', '.join(counts)} and {plural(self.depots, 'depot')}")
        if not self.pricing.has_other_roads:
            self._report_roads(notify)
        unit = (
            "" if self.pricing.is_km else f", and a plan's distances are the {self.pricing.words}"
        )
        notify(f"the cost is VROOM's{unit or ', from the costs of the vehicles'}")
        first = "the highest sum of priorities, then " * self._has_priorities
        notify(f"as in VROOM, a plan serves {first}as many jobs as it can, and lists the rest")

    def _report_roads(self, notify: Notify) -> None:
        if not self.roads.by_index:
            notify(
                f"distances are great-circle kilometres, at {self.speed:g} km/h (--matrix, --speed)"
            )
        elif not self._has_durations:
            notify(
                f"the matrices have no durations, so vehicles drive {self.speed:g} km/h (--speed)"
            )

    @property
    def _has_priorities(self) -> bool:
        return len(set(self.priorities[self.depots :])) > 1

    @property
    def _has_durations(self) -> bool:
        return all("durations" in own for own in self.roads.matrices.values())

    @cached_property
    def _fixed_setups(self) -> Floats:
        """Where no setup is ever spared, it is part of the service. Faster kernels then suffice."""
        sites, setup = self.roads.sites(), next(iter(self.times.values())).setup
        assert setup is not None
        return setup * (not self.other_times and not setup[np.bincount(sites)[sites] > 1].any())

    def _stays(self) -> dict[str, Any]:
        usual = next(iter(self.times.values()))
        assert usual.setup is not None
        assert usual.service is not None
        setup = usual.setup - self._fixed_setups
        return {
            "service": usual.service + self._fixed_setups,
            "setup": setup if setup.any() else None,
            "sites": self.roads.sites() if setup.any() or self.other_times else None,
            "task_times": self.other_times or None,
        }

    def _windows(self) -> dict[str, Any]:
        given = [self._minutes(task.entry) for task in self.tasks]
        if not any(given):
            return {}
        wholes, closed = zip(
            *(whole_and_gaps(own or [(0, math.inf)]) for own in (*[()] * self.depots, *given)),
            strict=True,
        )
        return {"windows": np.array(wholes), "closed": closed if any(closed) else None}

    def _orders(self) -> dict[str, Any]:
        deliveries, pickup, carried = map(self._amounts, ("delivery", "pickup", "amount"))
        pickups = [node for node, t in enumerate(self.tasks, self.depots) if t.kind == "pickup"]
        return {
            "demand": deliveries[:, 0].copy(),
            "other_demand": deliveries[:, 1:].copy() if self.loads > 1 else None,
            "pickup": pickup if pickup.any() else None,
            "shipments": tuple(Shipment(n, n + 1, tuple(carried[n].tolist())) for n in pickups)
            or None,
        }

    def _amounts(self, key: str) -> Floats:
        nothing = [0.0] * max(self.loads, 1)
        return np.array(
            [nothing] * self.depots + [task.amounts(key) or nothing for task in self.tasks]
        )

    def _vehicle_type(self, vehicle: Entry) -> VehicleType:
        end, tariff, kind = self.roads.end_of(vehicle), tariff_of(vehicle), vehicle.text("type")
        breaks = [
            Break(
                b.amount("service") / 60,
                self._minutes(b),
                name=b.id,
                max_load=b.amounts("max_load") or math.inf,
            )
            for b in self.breaks[vehicle.id]
        ]
        return VehicleType(
            name=vehicle.id,
            depot=self.roads.start_of(vehicle),
            end=end,
            open_route=end is None,
            count=1,
            capacity=vehicle.amounts("capacity") or math.inf,
            hours=next(iter(self._minutes(vehicle)), (0.0, math.inf)),
            max_stops=vehicle.limit("max_tasks"),
            skills=vehicle.skills(),
            breaks=breaks,
            profile=profile_of(vehicle) * (profile_of(vehicle) in self.other_profiles),
            task_times=kind * (kind in self.other_times),
            # VROOM charges for breaks as it does for tasks.
            fixed_cost=tariff.fixed
            + tariff.per_task_hour / 60 * sum(each.length for each in breaks),
            **self.pricing.fields(vehicle),
        )

    def _notes(self) -> Notes:
        places = [
            {
                f"location{part}": entry.values[key + part]
                for part in ("", "_index")
                if entry.has(key + part)
            }
            for entry, key in self.roads.visits
        ]
        metres = {name: own.get("distances") for name, own in self.roads.matrices.items()}
        is_apart = not self.pricing.is_km and all(each is not None for each in metres.values())
        return Notes(
            midnight=self.midnight,
            places=[{} if node in self.roads.anywhere else own for node, own in enumerate(places)],
            setups=(60 * self._fixed_setups).tolist(),
            priorities=self.priorities.tolist(),
            descriptions={each.id: each.text("description") for each in self.vehicles},
            has_loads=self.loads > 0,
            is_km=self.pricing.is_km,
            metres=next(iter(metres.values())) if is_apart else None,
            has_vrooms_cost=True,
            has_roads=self._has_durations and not self.pricing.has_other_roads,
            tasks=[None] * self.depots + [[task.kind, task.entry.id] for task in self.tasks],
            steps={v.id: v.values["steps"] for v in self.vehicles if objects(v, "steps", "step")},
            more_metres=dict(list(metres.items())[1:]) if is_apart else None,
            break_descriptions={
                v: {b.id: b.text("description") for b in own} for v, own in self.breaks.items()
            },
        )

    def _minutes(self, entry: Entry) -> list[tuple[float, float]]:
        midnight = self.midnight
        return [(max(a - midnight, 0) / 60, (b - midnight) / 60) for a, b in entry.windows()]


def _breaks_of(vehicle: Entry) -> list[Entry]:
    with naming(vehicle.name):
        return [
            Entry(f"{each.name} of {vehicle.name}", each.values)
            for each in entries(vehicle, "break")
        ]


def _unlike_first(named: dict[str, Arrays]) -> dict[str, Arrays]:
    """The first are the instance's own."""
    first = vars(next(iter(named.values()))).values()
    return {
        k: own
        for k, own in named.items()
        if not all(map(np.array_equal, vars(own).values(), first))
    }


def _count_loads(tasks: list[Task], vehicles: list[Entry], breaks: list[Entry]) -> int:
    """0 if nothing has an amount."""
    lists = [(each, "capacity", each.amounts("capacity")) for each in vehicles]
    lists += [
        (t.order, key, t.amounts(key)) for t in tasks for key in ("delivery", "pickup", "amount")
    ]
    lists += [(each, "max_load", each.amounts("max_load")) for each in breaks]
    sizes = [(entry, key, len(amounts)) for entry, key, amounts in lists if amounts]
    for entry, key, size in sizes:
        first, its_key, needed = sizes[0]
        if size != needed:
            raise entry.error(
                f"has {plural(size, 'number')} in {key!r}, but {first.name} has {needed} in "
                f"{its_key!r}; give all as many"
            )
    return sizes[0][2] if sizes else 0


def _midnight(others: list[Entry], vehicles: list[Entry]) -> float:
    """Where times are Unix times, a midnight in UTC before the first."""
    stamps = [time for entry in (*others, *vehicles) for time in chain(*entry.windows()) if time]
    if not stamps or min(stamps) < UNIX_SECONDS[0]:
        return 0.0
    if UNIX_SECONDS[0] < min(stamps) / 1000 < UNIX_SECONDS[1]:
        raise InputError(
            f"its time windows, such as {min(stamps):.0f}, look like Unix times in milliseconds, "
            "but VROOM's are in seconds; divide them by 1,000"
        )
    # A vehicle with no start of work may have to leave on the day before.
    is_free = not all(vehicle.windows() and vehicle.windows()[0][0] for vehicle in vehicles)
    return float((min(stamps) - is_free * _DAY / 4) // _DAY * _DAY)
