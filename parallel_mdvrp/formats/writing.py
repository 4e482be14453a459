"""Writes an instance in any format that can hold all of its constraints."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from parallel_mdvrp.formats.allowed import OF_MATRICES, refused
from parallel_mdvrp.formats.atomic import users_file
from parallel_mdvrp.formats.benchmarks.cordeau import cordeau_numbers, format_cordeau
from parallel_mdvrp.formats.benchmarks.solomon import format_solomon
from parallel_mdvrp.formats.benchmarks.vrplib.writer import beyond_vrplib, write_vrplib
from parallel_mdvrp.formats.notices import Notify, about, ignore, naming
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.sheets.saving import TABLE_SUFFIXES
from parallel_mdvrp.formats.tables.writing import write_table
from parallel_mdvrp.model.constraints import Constraint, day_constraints_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

_TITLES = {"vrplib": "VRPLIB", "cordeau": "Cordeau's format", "solomon": "Solomon's format"}
_PLAIN = frozenset({Constraint.TIME_WINDOWS, Constraint.LARGE})
_OF_FLEETS = frozenset(
    {
        *(Constraint.RELOADS, Constraint.OPEN_ROUTES, Constraint.VEHICLE_COST),
        *(Constraint.VEHICLE_TYPES, Constraint.VEHICLE_RATES, Constraint.ROUTE_LIMITS),
        *(Constraint.SEVERAL_LOADS, Constraint.PICKUPS, Constraint.BACKHAULS, Constraint.ACCESS),
        *(Constraint.OPTIONAL_STOPS, Constraint.RELEASE_TIMES),
    }
)
_HANDLES = {"vrplib": _PLAIN | _OF_FLEETS | OF_MATRICES, "cordeau": _PLAIN, "solomon": _PLAIN}
_BY_SUFFIX = {".vrp": "vrplib", "": "cordeau", ".txt": "cordeau", ".dat": "cordeau"}


def write_instance(
    path: Source, instance: Instance, format: str | None = None, notify: Notify = ignore
) -> None:
    """`format` is vrplib, cordeau or solomon; by default the suffix decides."""
    if rules := ", ".join(sorted(day_constraints_of(instance))):
        raise InputError(f"{path}: not written, as {rules} cannot be converted; keep the original")
    if format is None and Path(path).suffix.lower() in TABLE_SUFFIXES:
        write_table(instance, path)
    else:
        _write_benchmark(path, instance, _choose(Path(path), format), about(path, notify))


def _write_benchmark(path: Source, instance: Instance, chosen: str, tell: Notify) -> None:
    if lost := list(_beyond(instance, chosen)):
        fits_vrplib = not any(_beyond(instance, "vrplib"))
        raise InputError(
            f"{path}: not written, as {_TITLES[chosen]} cannot hold {', '.join(lost)}; "
            + ("write a .vrp file instead" if fits_vrplib else "keep the instance as a table")
        )
    with users_file(path) as aside, naming(path):
        if chosen == "vrplib":
            write_vrplib(aside, instance, tell)
        else:
            formatter = format_cordeau if chosen == "cordeau" else format_solomon
            aside.write_bytes(formatter(instance).encode(errors="replace"))
    if instance.labels or instance.ids != tuple(map(str, _numbers(instance, chosen))):
        order = "customers first" if chosen == "cordeau" else "depots first"
        tell(f"{_TITLES[chosen]} has no ids or names; the places are numbered in order, {order}")


def _choose(path: Path, format: str | None) -> str:
    if format is not None and format.lower() not in _TITLES:
        raise InputError(f"unknown format {format!r}; use {', '.join(_TITLES)}")
    if not (chosen := format or _BY_SUFFIX.get(path.suffix.lower())):
        raise InputError(
            f"{path}: the suffix names no format; use .vrp, .txt (Cordeau's), "
            f"{', '.join(TABLE_SUFFIXES)}, or give --format"
        )
    return chosen.lower()


def _numbers(instance: Instance, format: str) -> list[int]:
    if format == "cordeau":
        return cordeau_numbers(instance)
    return [node + (format == "vrplib") for node in range(len(instance.ids))]


def _beyond(instance: Instance, format: str) -> Iterator[str]:
    """The rules of the instance that the format has no words for."""
    timed = is_timed(instance)
    if timed and instance.durations is None and instance.speed != 1:
        yield "a speed"
    if format != "vrplib" and instance.distances is not None:
        yield "a distance matrix"
    elif format != "vrplib" and instance.metric is not Metric.EUCLIDEAN:
        yield f"{instance.metric} distances"
    # Travel times decide nothing unless a window or a duration limit applies.
    handles = _HANDLES[format] | (set() if timed else {Constraint.TRAVEL_TIMES})
    yield from (lost for lost in refused(instance, handles) if lost not in OF_MATRICES)
    if format == "vrplib":
        yield from beyond_vrplib(instance)
    if format != "vrplib" and (instance.vehicles != instance.vehicles[0]).any():
        yield "fleets of different sizes"
    if format != "vrplib" and not instance.max_duration.all():
        yield "a duration limit of 0"
    if format == "solomon" and np.isfinite(instance.max_duration).any():
        yield "a duration limit"
