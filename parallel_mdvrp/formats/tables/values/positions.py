"""Coordinates, and whether they are degrees."""

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt, Reading, merged
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import as_flags
from parallel_mdvrp.formats.tables.meaning.headings import LOOSE
from parallel_mdvrp.formats.tables.meaning.words import DEGREE_UNITS
from parallel_mdvrp.formats.tables.sheets.sheet import Cell
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.formats.units import DISTANCE_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import listed
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_GEOGRAPHIC, _PLANE = ("longitude", "latitude"), ("x", "y")
AXES = (*_PLANE, *_GEOGRAPHIC)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"(-?){_PART} ?(?:\u00b0 ?(?:{_PART}' ?(?:{_PART}(?:\"|''))?)?)? ?([nsew]?)")
_HEMISPHERES = {"longitude": "ew", "latitude": "ns"}
_GRID_PLACES, _GRID_SPAN = 6, 20
"""So many places, all on whole degrees and spread so far, are points on a grid."""


class NoPositionsError(Doubt):
    """A table has no coordinates, so it may well be about something else."""


def with_one_pair(table: Table) -> Table:
    """Keeps one pair of coordinate columns: the user's choice, or else the degrees."""
    pairs = [pair for pair in (_GEOGRAPHIC, _PLANE) if set(pair) <= set(table.columns)]
    pairs.sort(key=lambda pair: table.columns[pair[0]].rank >= LOOSE)
    pairs.sort(key=lambda pair: not any(table.columns[field].chosen for field in pair))
    return table.using({}, *(f for f in AXES if not pairs or f not in pairs[0]))


def read_positions(depots: Table, customers: Table, assume: Notify) -> tuple[Floats | None, Metric]:
    tables = [table for table in (depots, customers) if len(table)]
    pairs = [pair_of(table) for table in tables]
    if None in pairs:
        if any(pairs):
            assume("no place has a position, as one of the tables gives none")
        return None, Metric.EUCLIDEAN
    if (pair := pairs[0]) != pairs[-1] or pair is None:
        raise InputError(
            f"{depots.sheet.where} and {customers.sheet.where} differ: one has x and y, the other "
            "latitude and longitude; use the same in both, or map them with --column"
        )
    parts = [[coordinates_in(table.columns[field], field) for field in pair] for table in tables]
    coords = np.vstack([np.column_stack(part) for part in parts])
    across, up = (tables[-1].columns[field] for field in pair)
    if pair == _PLANE:
        if not across.chosen and _resemble_degrees(coords):
            assume(f"x and y are not degrees (if they are: {_mapping(_GEOGRAPHIC, across, up)})")
        return coords, Metric.EUCLIDEAN
    if not any(c.chosen or c.unit in DEGREE_UNITS for c in (across, up)) and _on_grid(coords):
        assume(
            f"{across.title} and {up.title} are x and y, not degrees, being whole numbers far "
            f"apart (if they are degrees: {_mapping(_GEOGRAPHIC, across, up)})"
        )
        return coords, Metric.EUCLIDEAN
    for table, (longitudes, latitudes) in zip(tables, parts, strict=True):
        _require_degrees(table, longitudes, latitudes, coords)
    return coords, Metric.GREAT_CIRCLE


def pair_of(table: Table) -> tuple[str, str] | None:
    return next((pair for pair in (_GEOGRAPHIC, _PLANE) if pair[0] in table.columns), None)


def require_pair(table: Table) -> None:
    if len(table) and not pair_of(table):
        raise NoPositionsError(
            f"{table.sheet.where}: no x and y, or latitude and longitude, among "
            f"{listed([column.title for column in table.every])}; name them as in "
            "--column x=NAME or --column latitude=NAME, or give --matrix FILE",
            *_likely_pair(table),
        )


def _likely_pair(table: Table) -> Iterator[Reading]:
    """The columns whose values are most like coordinates."""
    numeric = [(c, values) for c in table.unused if (values := _as_numbers(c)) is not None]
    likely = [(c, values) for c, values in numeric if (values % 1).any() or c.said & set(AXES)]
    if len(likely) == 1:
        # The other coordinate may happen to be whole, and then stands beside it.
        beside = [each for each in numeric if abs(each[0].position - likely[0][0].position) == 1]
        likely = sorted([*likely, *beside[:1]], key=lambda each: each[0].position)
    if len(found := likely or numeric[-2:]) > 1:
        (first, firsts), (second, seconds) = found[:2]
        sizes = np.abs(firsts).max(), np.abs(seconds).max()
        if likely and max(sizes) <= 180 and min(sizes) <= 90:
            is_across = sizes[0] > 90 or "longitude" in first.said or "latitude" in second.said
            yield _reading(_GEOGRAPHIC, *((first, second) if is_across else (second, first)))
        yield _reading(_PLANE, first, second)


def _as_numbers(column: Column) -> Floats | None:
    try:
        return coordinates_in(column, "longitude")
    except InputError:
        return None


def plane_kilometres(table: Table) -> float | None:
    """The kilometres in a unit of x and y, if their headings say."""
    units = {table.columns[field].unit for field in _PLANE if field in table.columns}
    sizes = {DISTANCE_UNITS.get(unit) for unit in units}
    return sizes.pop() if len(sizes) == 1 else None


def coordinates_in(column: Column, field: str) -> Floats:
    values = _degrees(column, _HEMISPHERES[field]) if field in _HEMISPHERES else column.numbers()
    column.require(np.abs(values) <= MAX_MAGNITUDE, f"is no {field}; every place needs one")
    return values


def _degrees(column: Column, hemispheres: str) -> Floats:
    """They have no thousands, so either mark is the decimal one."""
    with suppress(ValueError):
        return np.array(list(map(float, column.cells)))
    cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in column.cells]
    with suppress(ValueError):
        return np.array(list(map(float, cells)))
    angles = [_angle(cell, hemispheres) for cell in cells]
    return replace(column, cells=angles, notation=replace(column.notation, stated=".")).numbers()


def _angle(cell: Cell, hemispheres: str) -> Cell:
    """The degrees in 52.52 N or 52°31'12"N. Any other cell is left as it is."""
    match = _ANGLE.fullmatch(tidy(str(cell).replace("\u00ba", "\u00b0")).replace("\u2032", "'"))
    if not match or match[5] not in hemispheres or (match[1] and match[5]):
        return cell
    parts = [float(part or 0) for part in match.group(2, 3, 4)]
    degrees = parts[0] + parts[1] / 60 + parts[2] / 3600
    return -degrees if match[1] or match[5] in ("s", "w") else degrees


def _on_grid(coords: Floats) -> bool:
    if len(coords) < _GRID_PLACES or (coords != np.round(coords)).any():
        return False
    return bool(np.ptp(coords, axis=0).max() >= _GRID_SPAN and np.abs(coords).max() < 1e5)


def _resemble_degrees(coords: Floats) -> bool:
    """A small patch well away from the origin, given to many decimals."""
    patch = np.ptp(coords, axis=0).max() < 10 < np.abs(coords).max() <= 180
    return bool(patch and (coords != np.round(coords, 2)).any())


def _require_degrees(table: Table, longitudes: Floats, latitudes: Floats, whole: Floats) -> None:
    across, up = table.columns["longitude"], table.columns["latitude"]
    is_swapped = (np.abs(whole) <= (90, 180)).all() and (np.abs(latitudes) > 90).all()
    remedy = "the columns may be swapped" if is_swapped else "correct it, unless they are x and y"
    # One slip among degrees is no reason to read them all as x and y.
    is_planar = np.mean((np.abs(whole) > (180, 90)).any(axis=1)) > 0.5
    readings = [_reading(_PLANE, across, up)] * bool(is_planar)
    readings = [_reading(_GEOGRAPHIC, up, across)] if is_swapped else readings
    for column, values, name, most in (
        (up, latitudes, "latitude", 90),
        (across, longitudes, "longitude", 180),
    ):
        problem = f"is no {name} (-{most} to {most} degrees); {remedy}"
        column.require(np.abs(values) <= most, problem, *readings)
    # Geocoders answer 0, 0 for an address that they cannot find.
    lost = (longitudes == 0) & (latitudes == 0)
    elsewhere = np.abs(whole[whole.any(axis=1)]).max(axis=1)
    if elsewhere.size and elsewhere.min() > 15:
        up.require(~lost, "with longitude 0 lies at sea, far from the rest; give the real position")


def _reading(fields: tuple[str, str], across: Column, up: Column) -> Reading:
    return merged(*sorted((across.read_as(fields[0]), up.read_as(fields[1])), key=str))


def _mapping(fields: tuple[str, str], across: Column, up: Column) -> str:
    return shlex.join(as_flags(_reading(fields, across, up)))
