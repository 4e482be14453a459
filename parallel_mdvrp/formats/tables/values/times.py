"""Columns of times, in minutes wherever a unit or a clock says so."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.doubts import Reading
from parallel_mdvrp.formats.tables.meaning.fields import FIELDS, Kind
from parallel_mdvrp.formats.tables.sheets.sheet import Cell
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import read_clock
from parallel_mdvrp.formats.units import MINUTES_A_DAY, TIME_UNITS, UNIX_UNITS, is_placeholder
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.support.words import quoted

_POINT_FIELDS = tuple(each.name for each in FIELDS if each.kind in (Kind.TIME, Kind.WINDOW))
LENGTH_FIELDS = (*(each.name for each in FIELDS if each.kind in (Kind.STAY, Kind.LENGTH)),)
_UNITS = (*TIME_UNITS, *UNIX_UNITS, "hhmm", "mmss")
_LONGEST = dict.fromkeys(("service", "pickup_service", "setup"), 300)
_LONGEST |= dict.fromkeys(("max_duration", "max_travel_time"), 7 * MINUTES_A_DAY)
"""Lengths that are usually as long as this are more likely seconds than minutes."""
SAY_WHICH = "add --time-unit s or --time-unit min, or end the heading with (s) or (min)"
IN_SECONDS: Reading = {"time_unit": "s"}


class Times(NamedTuple):
    """The times in a column."""

    values: Floats
    """NaN where the cell is empty, as in the next two."""
    days: Floats
    """The ordinal of the day."""
    zones: Floats
    """In minutes ahead of UTC."""
    clocked: Flags
    bare: Flags
    """The numbers above 0 whose unit is not known."""
    in_minutes: bool
    """Whether a clock or a unit fixes the scale."""


def with_time_unit(table: Table, unit: str | None) -> Table:
    """Give the unit of --time-unit to the columns of times that state none."""
    stated = {
        field: replace(column, unit=unit.lower())
        for field, column in table.columns.items()
        if unit and field in (*_POINT_FIELDS, *LENGTH_FIELDS, "break") and column.unit not in _UNITS
    }
    return replace(table, columns=table.columns | stated)


def read_times(column: Column) -> Times:
    minutes, days, zones = np.full((3, len(column.cells)), np.nan)
    rest: list[Cell] = list(column.cells)
    clock_of = cache(read_clock)
    for row, cell in enumerate(column.cells):
        if not isinstance(cell, str):
            continue
        if clock := clock_of(cell):
            is_short = column.unit == "mmss" and cell.count(":") == 1
            minutes[row], rest[row] = clock.minutes / (60 if is_short else 1), ""
            if clock.day or clock.zone is not None:
                days[row], zones[row] = clock.day, clock.zone
        elif ":" in cell:
            problem = "is not a time; write it as 08:30, 8:30 pm or 2025-03-01 08:30"
            raise column.fault(row, f"{quoted([cell])} {problem}")
    clocked = ~np.isnan(minutes)
    numbers = replace(column, cells=rest).numbers()
    column.require(~(numbers < 0), "is negative; times start at 0")
    has_unit = column.unit in TIME_UNITS or column.unit == "hhmm"
    scaled = np.where(np.isinf(numbers), np.inf, _scaled(column, np.minimum(numbers, 1e300)))
    bare = (numbers > 0) & np.isfinite(numbers) & (not has_unit)
    values = np.where(clocked, minutes, scaled)
    return Times(values, days, zones, clocked, bare, has_unit or bool(clocked.any()))


def _scaled(column: Column, numbers: Floats) -> Floats:
    if column.unit == "hhmm":
        column.require(~(numbers % 100 >= 60), "is not a time; write it as 0830 or 08:30")
        return numbers // 100 * 60 + numbers % 100
    return numbers * TIME_UNITS.get(column.unit, 1.0)


def read_lengths(column: Column) -> Times:
    """Lengths of time, which have no day."""
    times = read_times(column)
    column.require(np.isnan(times.days), "is a date, not a length of time; write 90 or 1:30")
    return times


def states_seconds(tables: list[Table]) -> bool:
    units = (
        table.columns[f].unit
        for table in tables
        for f in (*_POINT_FIELDS, *LENGTH_FIELDS)
        if f in table.columns
    )
    return any(TIME_UNITS.get(unit, 1.0) < 1 for unit in units)


def require_minutes(table: Table, beside_seconds: bool) -> None:
    """Where times are minutes, refuse the lengths without a unit that may well be seconds."""
    for field in _LONGEST:
        column = table.columns.get(field)
        if column and column.unit not in _UNITS:
            times = read_times(column)
            bare = times.bare & ~is_placeholder(times.values)
            longest = _LONGEST[field] / (5 if beside_seconds else 1)
            if bare.any() and np.median(times.values[bare]) >= longest:
                doubtful = bare & (times.values >= longest)
                column.require(~doubtful, f"may be seconds or minutes; {SAY_WHICH}", IN_SECONDS)
