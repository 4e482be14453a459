"""Writes an instance in any format that can hold all of its constraints."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from parallel_mdvrp.formats.atomic import users_file
from parallel_mdvrp.formats.benchmarks.cordeau import cordeau_numbers, format_cordeau
from parallel_mdvrp.formats.benchmarks.solomon import format_solomon
from parallel_mdvrp.formats.benchmarks.vrplib.writer import write_vrplib
from parallel_mdvrp.formats.notices import Notify, about, ignore, naming
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.sheets.saving import TABLE_SUFFIXES
from parallel_mdvrp.formats.tables.writing import write_table
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

_TITLES = {"vrplib": "VRPLIB", "cordeau": "Cordeau's format", "solomon": "Solomon's format"}
_BY_SUFFIX = {".vrp": "vrplib", "": "cordeau", ".txt": "cordeau", ".dat": "cordeau"}


def write_instance(
    path: Source, instance: Instance, format: str | None = None, notify: Notify = ignore
) -> None:
    """`format` is vrplib, cordeau or solomon; by default the suffix decides."""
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
    timed, explicit = is_timed(instance), instance.distances is not None
    present = {
        "separate travel times": timed and instance.durations is not None,
        "a speed": timed and instance.durations is None and instance.speed != 1,
        "depot load limits": np.isfinite(instance.depot_capacity).any(),
    }
    if format != "vrplib":
        present |= {
            "a distance matrix": explicit,
            f"{instance.metric} distances": not explicit and instance.metric != Metric.EUCLIDEAN,
            "reloads": instance.reloads,
            "open routes": instance.open_routes,
            "a vehicle cost": instance.vehicle_cost,
            "fleets of different sizes": (instance.vehicles != instance.vehicles[0]).any(),
            "a duration limit of 0": (instance.max_duration == 0).any(),
        }
    if format == "solomon":
        present["a duration limit"] = np.isfinite(instance.max_duration).any()
    return (rule for rule, holds in present.items() if holds)
