"""The table of all places to all, asked for in blocks and kept on disk."""

import hashlib
import zipfile
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.waypoints import DAMAGE
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.streets.service import (
    Service,
    TooLargeError,
    progress,
    roads_cache,
    shrink,
)
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.files import replacing

_KEPT_TABLES = 20


class StreetTable(NamedTuple):
    """In km and minutes, with infinity for no road."""

    distances: Floats
    durations: Floats
    on_road: Floats
    """The position to which each place was moved."""


def street_table(service: Service, degrees: Floats, notify: Notify) -> StreetTable:
    points, rows = np.unique(degrees.round(6), axis=0, return_inverse=True)
    key = hashlib.sha256(service.version(points.tolist()).encode() + points.tobytes())
    path = roads_cache() / f"{key.hexdigest()[:24]}.npz"
    try:
        with np.load(path) as stored:
            table = StreetTable(**stored)
    except (OSError, EOFError, ValueError, TypeError, zipfile.BadZipFile):
        _keep(path, table := _asked(service, points, notify))
    pairs = np.ix_(rows.ravel(), rows.ravel())
    return StreetTable(table.distances[pairs], table.durations[pairs], table.on_road[rows.ravel()])


def _asked(service: Service, points: Floats, notify: Notify) -> StreetTable:
    count = len(points)
    table = StreetTable(np.empty((count, count)), np.empty((count, count)), np.empty((count, 2)))
    advance = progress(f"distances and times from {service.name}", count**2, notify)
    _fill(service, points, table, (range(count), range(count)), advance)
    for matrix in (table.distances, table.durations):
        np.fill_diagonal(matrix, 0.0)
    return table


def _fill(
    service: Service,
    points: Floats,
    table: StreetTable,
    sides: tuple[range, range],
    advance: Callable[[int], None],
) -> None:
    if (size := max(map(len, sides))) <= service.block:
        try:
            _enter(service, service.table(*(points[own].tolist() for own in sides)), table, *sides)
            return advance(len(sides[0]) * len(sides[1]))
        except TooLargeError as error:
            shrink(service, size, error)
    step = service.block
    parts = ([own[at : at + step] for at in range(0, len(own), step)] for own in sides)
    for origins, targets in product(*parts):
        _fill(service, points, table, (origins, targets), advance)
    return None


def _enter(
    service: Service, reply: Any, table: StreetTable, origins: range, targets: range
) -> None:
    try:
        for key, per_unit in (("distances", 1000), ("durations", 60)):
            values = np.array([list(row) for row in reply[key]], dtype=float) / per_unit
            if values.shape != (len(origins), len(targets)):
                raise ValueError
            # Between places on one stretch of road, OSRM may give a little less than 0.
            values = np.where(np.isnan(values), np.inf, values.clip(min=0))
            getattr(table, key)[np.ix_(origins, targets)] = values
        on_road = [list(each["location"]) for each in reply["sources"]]
        table.on_road[origins] = np.reshape(on_road, (len(origins), 2))
    except DAMAGE:
        raise InputError(
            f"{service.name} did not give the distances, times and sources that were asked for; "
            "use OSRM 5.19 or later"
        ) from None


def _keep(path: Path, table: StreetTable) -> None:
    """A cache that cannot be written costs only time."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as aside, aside.open("wb") as file:
            np.savez(file, **table._asdict())
        by_age = sorted(path.parent.glob("*.npz"), key=lambda each: each.stat().st_mtime)
        for each in by_age[:-_KEPT_TABLES]:
            each.unlink()
