"""Writes an instance as one table, which reads back as the same problem."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from parallel_mdvrp.formats.allowed import OF_MATRICES, refused
from parallel_mdvrp.formats.atomic import write_atomically
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.names import DEPOT_FIELDS
from parallel_mdvrp.formats.tables.sheets.saving import table_bytes
from parallel_mdvrp.formats.tables.sheets.sheet import Cell
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import clock_text

_HANDLES = frozenset({Constraint.TIME_WINDOWS, Constraint.DEPOT_CAPACITY, Constraint.LARGE})
_NAMED_AS_MATRICES = OF_MATRICES | {Constraint.TRAVEL_TIMES}


def write_table(instance: Instance, path: Source) -> None:
    """As CSV, TSV or xlsx, by the suffix. Refuses to drop a constraint."""
    if lost := list(_beyond_tables(instance)):
        raise InputError(
            f"{path}: not written, as a table cannot hold {' or '.join(lost)}; write a .vrp file, "
            "or leave out the option that sets it and give it when solving"
        )
    columns = {heading: cells for heading, cells in _columns(instance) if set(cells) != {""}}
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    write_atomically(path, table_bytes(rows, Path(path).suffix.lower(), "Places"))


def _beyond_tables(instance: Instance) -> Iterator[str]:
    usual_speed = DEFAULT_SPEED / 60 if instance.metric is Metric.GREAT_CIRCLE else 1.0
    lost = [each for each in refused(instance, _HANDLES) if each not in _NAMED_AS_MATRICES]
    present: dict[str, bool] = {
        "a distance matrix": instance.distances is not None,
        "a matrix of travel times": instance.durations is not None,
        "rounded distances (--no-round drops them)": instance.metric is Metric.ROUNDED,
        **dict.fromkeys(lost, True),
        "a speed": is_timed(instance) and instance.speed != usual_speed,
        "a duration limit of 0": not instance.max_duration.all(),
    }
    return (what for what, there in present.items() if there)


def _columns(instance: Instance) -> Iterator[tuple[str, list[Cell]]]:
    assert instance.coords is not None
    geographic = instance.metric is Metric.GREAT_CIRCLE
    minutes = " (min)" if geographic or instance.clock_times else ""
    depots, customers = instance.num_depots, instance.num_customers
    yield "id", list(instance.ids)
    yield "name", list(instance.labels or [""])
    yield "type", [*["depot"] * depots, *["customer"] * customers]
    across, up = instance.coords.T.tolist()
    if geographic:
        yield from (("latitude (deg)", up), ("longitude (deg)", across))
    else:
        yield from (("x", across), ("y", up))
    yield "demand", [*[""] * depots, *instance.demand[depots:].tolist()]
    if instance.service.any():
        yield "service" + minutes, instance.service.tolist()
    if instance.windows is not None:
        yield from _windows(instance.windows, instance.clock_times, minutes)
    for field in DEPOT_FIELDS:
        unit = minutes if field == "max_duration" else ""
        yield field + unit, [*_limited(getattr(instance, field)), *[""] * customers]


def _windows(windows: Floats, clock_times: bool, unit: str) -> Iterator[tuple[str, list[Cell]]]:
    # A clock shows whole minutes, and a closing time of 00:00 reads as the end of the day.
    as_clock = clock_times and (windows == np.floor(windows)).all() and windows[:, 1].all()
    for heading, times in zip(("opens", "closes"), windows.T, strict=True):
        cells = _limited(times)
        if as_clock:
            yield heading, [c if isinstance(c, str) else clock_text(c) for c in cells]
        else:
            yield heading + unit, cells


def _limited(values: Floats) -> list[Cell]:
    return ["" if math.isinf(value) else value for value in values.tolist()]
