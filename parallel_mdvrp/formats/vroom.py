"""A problem in VROOM's JSON. Its seconds and metres become minutes and kilometres."""

import math
import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from parallel_mdvrp.formats.fleets import Vehicles, with_fleet
from parallel_mdvrp.formats.matrices.replies import square
from parallel_mdvrp.formats.matrices.waypoints import DAMAGE
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.text import parse_json
from parallel_mdvrp.formats.units import DEFAULT_SPEED, UNIX_SECONDS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.validation import check_size

Entry = dict[str, Any]

_KEYS = {
    "problem": {"jobs", "vehicles", "matrices", "matrix", "options", "description"},
    "job": {"id", "description", "location", "location_index", "service", "delivery", "amount"}
    | {"time_windows", "skills"},
    "vehicle": {"id", "description", "profile", "type", "start", "start_index", "end", "end_index"}
    | {"capacity", "time_window", "skills"},
}
_DEFAULTS = {
    "speed_factor": 1,
    "costs": {"fixed": 0, "per_hour": 3600, "per_km": 0, "per_task_hour": 0},
}
_DAY = 86_400


def is_vroom(text: str) -> bool:
    has_keys = '"vehicles"' in text and ('"jobs"' in text or '"shipments"' in text)
    return bool(re.match(r"\s*\{", text)) and has_keys


def parse_vroom(text: str, name: str, notify: Notify) -> Instance:
    problem = parse_json(text)
    try:
        _refuse_other_keys(problem, "problem", "the file")
        jobs, vehicles = problem.get("jobs") or [], problem["vehicles"]
        for kind, entries in (("job", jobs), ("vehicle", vehicles)):
            for entry in entries:
                _refuse_other_keys(entry, kind, _called(kind, entry))
        _require_skills(jobs, vehicles)
        return _instance(name, problem, jobs, vehicles, notify)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"a job or a vehicle lacks {error}; add it") from None
    except DAMAGE:
        raise InputError(
            "a value is not of the kind that VROOM's format has there; correct it"
        ) from None


def _called(kind: str, entry: Entry) -> str:
    return f"{kind} {entry['id']!r:.40}"


def _refuse_other_keys(entry: Entry, kind: str, whose: str) -> None:
    for key, value in entry.items():
        default = _DEFAULTS.get(key)
        if isinstance(default, dict) and isinstance(value, dict):
            is_stated = not value.items() <= default.items()
        elif default is not None:
            is_stated = value != default
        else:
            is_stated = any(value) if isinstance(value, list) else bool(value)
            is_stated |= value == 0 and key.startswith("max_")
        if is_stated and key not in _KEYS[kind]:
            raise InputError(f"{whose} has {key!r:.40}, which cannot be planned here; remove it")


def _require_skills(jobs: list[Entry], vehicles: list[Entry]) -> None:
    """Skills that every vehicle has bind nothing."""
    for job in jobs:
        for vehicle in vehicles if job.get("skills") else ():
            if not set(job["skills"]) <= set(vehicle.get("skills") or ()):
                raise InputError(
                    f"{_called('job', job)} needs skills that {_called('vehicle', vehicle)} lacks, "
                    "which cannot be planned here; remove the skills"
                )


def _instance(
    name: str, problem: Entry, jobs: list[Entry], vehicles: list[Entry], notify: Notify
) -> Instance:
    tables = _tables(problem, vehicles)
    suffix = "_index" if tables else ""
    starts = [_start(vehicle, suffix) for vehicle in vehicles]
    depots = dict(zip(starts, vehicles, strict=True))
    check_size(len(jobs), len(depots))
    stops = [*((each, "start") for each in depots.values()), *((job, "location") for job in jobs)]
    located = all(key in entry for entry, key in stops) or not tables
    coords = np.array([entry[key] for entry, key in stops], dtype=float) if located else None
    rows = [entry[key + suffix] for entry, key in stops]
    midnight = _midnight(jobs, vehicles)
    windows = [*[(0.0, math.inf)] * len(depots), *(_window(job, midnight) for job in jobs)]
    load = _one_load(jobs)
    labels = (*[""] * len(depots), *(str(job.get("description", "")) for job in jobs))
    at_depots, unlimited = [0.0] * len(depots), np.full(len(depots), math.inf)
    instance = Instance(
        name=name,
        ids=(*(f"D{at + 1}" for at in range(len(depots))), *(str(job["id"]) for job in jobs)),
        labels=labels if any(labels) else None,
        coords=coords,
        metric=Metric.GREAT_CIRCLE if located else Metric.EUCLIDEAN,
        demand=np.array(
            [*at_depots, *(_amounts(job)[load] if _amounts(job) else 0 for job in jobs)],
            dtype=float,
        ),
        service=np.array([*at_depots, *(job.get("service", 0) / 60 for job in jobs)]),
        windows=np.array(windows) if any(job.get("time_windows") for job in jobs) else None,
        vehicles=unlimited,
        capacity=unlimited,
        max_duration=unlimited,
        depot_capacity=unlimited,
        speed=DEFAULT_SPEED / 60 if located else 1.0,
        open_routes=_is_open(vehicles, suffix),
        clock_times=True,
        **_roads(tables, rows, notify),
    )
    index = {start: depot for depot, start in enumerate(depots)}
    listed = [
        Vehicles(
            name=_called("vehicle", vehicle),
            depot=index[start],
            capacity=float(vehicle["capacity"][load]) if vehicle.get("capacity") else math.inf,
            hours=_minutes(vehicle.get("time_window"), midnight),
        )
        for vehicle, start in zip(vehicles, starts, strict=True)
    ]
    return with_fleet(instance, listed, instance.open_routes, notify)


def _tables(problem: Entry, vehicles: list[Entry]) -> dict[str, Floats]:
    profiles = {vehicle.get("profile", "car") for vehicle in vehicles}
    if len(profiles) > 1:
        raise InputError("the vehicles differ in profile, which cannot be planned here; use one")
    if problem.get("matrices") and profiles:
        given = problem["matrices"][profiles.pop()]
    else:
        given = {"durations": problem.get("matrix")}
    return {
        key: square(rows, key)
        for key in ("costs", "distances", "durations")
        if (rows := given.get(key))
    }


def _roads(tables: dict[str, Floats], rows: list[Any], notify: Notify) -> Entry:
    if not tables:
        notify(
            f"distances are great-circle kilometres, at {DEFAULT_SPEED:g} km/h (--matrix, --speed)"
        )
        return {}
    size = min(map(len, tables.values()))
    if stray := [row for row in rows if row not in range(size)]:
        raise InputError(
            f"index {stray[0]!r:.20} is not in the matrix of {size:,} places; correct it"
        )
    divisors = {"costs": 1, "distances": 1000, "durations": 60}
    own = {key: table[np.ix_(rows, rows)] / divisors[key] for key, table in tables.items()}
    cost = next(iter(own))
    unit = {"costs": "", "distances": " in km", "durations": " in minutes"}[cost]
    notify(f"the cost is the sum of the matrix's {cost}{unit}")
    return {"distances": own[cost], "durations": own.get("durations")}


def _start(vehicle: Entry, suffix: str) -> Hashable:
    if (start := vehicle.get("start" + suffix)) is None:
        raise InputError(
            f"{_called('vehicle', vehicle)} has no start{suffix}, "
            "but every route starts at a depot; add one"
        )
    return tuple(start) if isinstance(start, list) else start


def _is_open(vehicles: list[Entry], suffix: str) -> bool:
    ends = [vehicle.get("end" + suffix) for vehicle in vehicles]
    if all(end is None for end in ends):
        return True
    for vehicle, end in zip(vehicles, ends, strict=True):
        if end != vehicle["start" + suffix]:
            raise InputError(
                f"{_called('vehicle', vehicle)} has another place to end than its start, which "
                "cannot be planned here; let all vehicles return, or give none an end"
            )
    return False


def _amounts(job: Entry) -> list[float]:
    return list(job.get("delivery") or job.get("amount") or [])


def _one_load(jobs: list[Entry]) -> int:
    """The position of the only kind of load that any job has."""
    used = {at for job in jobs for at, amount in enumerate(_amounts(job)) if amount}
    if len(used) > 1:
        raise InputError(
            "the jobs have several kinds of load, which cannot be planned here; keep one"
        )
    return min(used, default=0)


def _midnight(jobs: list[Entry], vehicles: list[Entry]) -> float:
    """Where times are Unix times, the midnight in UTC before the first."""
    windows = [window for job in jobs for window in job.get("time_windows") or ()]
    windows += [vehicle["time_window"] for vehicle in vehicles if vehicle.get("time_window")]
    stamps = [time for window in windows for time in window if time]
    return float(min(stamps) // _DAY * _DAY) if stamps and min(stamps) >= UNIX_SECONDS[0] else 0.0


def _window(job: Entry, midnight: float) -> tuple[float, float]:
    windows = job.get("time_windows") or [None]
    if len(windows) > 1:
        raise InputError(
            f"{_called('job', job)} has several windows, which cannot be planned here; keep one"
        )
    return _minutes(windows[0], midnight)


def _minutes(window: list[float] | None, midnight: float) -> tuple[float, float]:
    opens, closes = window or (0, math.inf)
    return max(opens - midnight, 0) / 60, (closes - midnight) / 60
