"""Service times, duration limits and windows, in minutes wherever a unit or a clock says so."""

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.tables.sheets.sheet import Cell
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import MINUTES_A_DAY, TIME_UNITS, read_clock
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_RANGE = re.compile(r"\s*(?:[-\u2013\u2014~]|\bto\b|\bbis\b)\s*")


class Times(NamedTuple):
    """The times in a column."""

    values: Floats
    """NaN where the cell is empty."""
    days: Floats
    """The ordinal of the day, or NaN."""
    clocked: Flags
    in_minutes: bool
    """Whether a clock or a unit fixes the scale."""


class Windows(NamedTuple):
    """When each place opens and closes, and whether a clock or a unit fixes the scale."""

    bounds: Floats | None
    in_minutes: bool


def read_times(column: Column) -> Times:
    count = len(column.cells)
    minutes, days = np.full(count, np.nan), np.full(count, np.nan)
    rest: list[Cell] = list(column.cells)
    clock_of = cache(read_clock)
    for row, cell in enumerate(column.cells):
        if isinstance(cell, str) and (clock := clock_of(cell)):
            minutes[row], days[row], rest[row] = clock.minutes, clock.day or np.nan, ""
        elif isinstance(cell, str) and ":" in cell:
            problem = "is not a time; write it as 08:30, 8:30 pm or 2025-03-01 08:30"
            raise column.fault(row, f"{quoted([cell])} {problem}")
    clocked = ~np.isnan(minutes)
    numbers = replace(column, cells=rest).numbers()
    column.require(~(numbers < 0), "is negative; times start at 0")
    unit = TIME_UNITS.get(column.unit)
    scaled = np.minimum(numbers, 1e300) * (unit or 1.0)
    values = np.where(clocked, minutes, np.where(np.isinf(numbers), np.inf, scaled))
    return Times(values, days, clocked, bool(unit or clocked.any()))


def read_lengths(column: Column) -> Times:
    """Lengths of time, which have no day."""
    times = read_times(column)
    column.require(np.isnan(times.days), "is a date, not a length of time; write 90 or 1:30")
    return times


def read_windows(depots: Table, customers: Table, in_minutes: bool) -> Windows:
    sides = [_window_columns(table) for table in (depots, customers)]
    read = [[(c, read_times(c)) if c else None for c in pair] for pair in sides]
    given = [side for pair in read for side in pair if side]
    if all(np.isnan(times.values).all() for _, times in given):
        return Windows(None, False)
    clocked = any(times.clocked.any() for _, times in given)
    _require_one_scale(given, clocked, in_minutes)
    days = np.concatenate([times.days for _, times in given])
    first_day = np.nanmin(days, initial=np.inf)
    parts = []
    for table, (opening, closing) in zip((depots, customers), read, strict=True):
        opens = _on_one_clock(opening, first_day, 0.0, len(table))
        closes = _on_one_clock(closing, first_day, np.inf, len(table))
        if opening:
            opening[0].require(opens <= MAX_MAGNITUDE, "is too late an opening time")
        if closing:
            closes[closing[1].clocked & (closes == 0)] = MINUTES_A_DAY
            remedy = "; past midnight, write 26:00 for 02:00" if clocked else "; correct the window"
            closing[0].require(opens <= closes, f"is before the window opens{remedy}")
        parts.append(np.column_stack([opens, closes]))
    return Windows(np.vstack(parts), any(times.in_minutes for _, times in given))


def _window_columns(table: Table) -> tuple[Column | None, Column | None]:
    if not (column := table.columns.get("window")):
        return table.columns.get("opens"), table.columns.get("closes")
    opens: list[Cell] = []
    closes: list[Cell] = []
    for row, text in enumerate(column.texts()):
        ends = ["", ""] if tidy(text) in BLANKS else _RANGE.split(text.strip("[]()"))
        if len(ends) != 2:
            raise column.fault(row, f"{quoted([text])} is not a window; write it as 08:00-12:00")
        opens.append(ends[0])
        closes.append(ends[1])
    return replace(column, cells=opens), replace(column, cells=closes)


def _require_one_scale(given: list[tuple[Column, Times]], clocked: bool, in_minutes: bool) -> None:
    """A bare 8 may be eight o'clock or eight minutes past midnight, and 1730 half past five."""
    bare = [
        (column, times, ~times.clocked & (times.values > 0) & np.isfinite(times.values))
        for column, times in given
        if column.unit not in TIME_UNITS
    ]
    values = np.concatenate([[], *(times.values[numbers] for _, times, numbers in bare)])
    latest = values.max(initial=0)
    like_military = MINUTES_A_DAY < latest <= 2400 and (values % 100 % 15 == 0).all()
    if clocked or (in_minutes and (latest <= 24 or like_military)):
        for column, _, numbers in bare:
            column.require(
                ~numbers,
                "may be hours or minutes; write clock times such as 08:00, "
                "or end the heading with (h) or (min)",
            )


def _on_one_clock(
    side: tuple[Column, Times] | None, first_day: float, default: float, count: int
) -> Floats:
    if side is None:
        return np.full(count, default)
    times = side[1]
    later = np.nan_to_num(times.days - first_day) * MINUTES_A_DAY
    return np.where(np.isnan(times.values), default, times.values + later)
