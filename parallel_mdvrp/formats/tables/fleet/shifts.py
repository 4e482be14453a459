"""A driver's breaks and overtime, whether the vehicle's row gives them or its depot's."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.break_texts import BreakColumns, break_columns
from parallel_mdvrp.formats.tables.values.times import read_lengths
from parallel_mdvrp.formats.tables.values.windows import RowSpans
from parallel_mdvrp.formats.units import MINUTES_A_DAY
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.fleet.breaks import Break
from parallel_mdvrp.model.parts.windows import Span

_HOURS_UP_TO = 12
"""Where times are minutes, so much work or overtime with no unit may well be hours."""


def read_shifts(
    table: Table, spans: RowSpans, starts: Floats, in_minutes: bool
) -> list[dict[str, Any]]:
    """Per row: the fields of `VehicleType` that it states. Work begins at `starts`."""
    shifts: list[dict[str, Any]] = [{} for _ in range(len(table))]
    for field in ("max_overtime", "max_travel_time"):
        for row, limit in enumerate(_lengths(table, field, table.columns.get(field), in_minutes)):
            is_given = limit > 0 or (limit == 0 and field == "max_overtime")
            shifts[row] |= {field: limit} if is_given else {}
    listed = [
        list(_breaks(table, own, spans.breaks.get(number, {}), starts, in_minutes))
        for number, own in enumerate(break_columns(table))
    ]
    for row, own in enumerate(zip(*listed, strict=True)):
        if breaks := sorted(filter(None, own), key=lambda each: tuple(each.windows)):
            shifts[row]["breaks"] = tuple(breaks)
    return shifts


def _lengths(table: Table, field: str, column: Column | None, in_minutes: bool) -> list[float]:
    """NaN where there is none."""
    if not column:
        return [math.nan] * len(table)
    times = read_lengths(column)
    if in_minutes and field != "break":
        readings = (column.read_as(field, f" ({unit})") for unit in ("h", "min"))
        problem = "may be hours or minutes; end the heading with (h) or (min)"
        column.require(~(times.bare & (times.values <= _HOURS_UP_TO)), problem, *readings)
    return times.values.tolist()


def _breaks(
    table: Table,
    own: BreakColumns,
    windows: dict[int, list[Span]],
    starts: Floats,
    in_minutes: bool,
) -> Iterator[Break | None]:
    lengths, works = (
        _lengths(table, "break", own.length, in_minutes),
        _lengths(table, "break_after", own.after, in_minutes),
    )
    column = own.length or own.after or next(iter(own.times.values()))
    for row, (length, work) in enumerate(zip(lengths, works, strict=True)):
        spans = [_in_shift(span, starts[row]) for span in windows.get(row, ())]
        if len(spans) == 1 and math.isnan(length):
            length = spans[0][1] - spans[0][0]
        if length == 0 or (math.isnan(length) and not spans and not work > 0):
            yield None
        elif not 0 < length < math.inf or bool(spans) == (work > 0):
            problem = (
                "a break needs a length, and either a window or the work after which it is due"
            )
            raise column.fault(
                row, f"{problem}, as in '45 min after 4.5h'", column.read_as("ignore")
            )
        else:
            yield (
                Break(length, _starts_within(spans, length, own))
                if spans
                else Break(length, after=work)
            )


def _in_shift(span: Span, start: float) -> Span:
    """On a night shift, 01:00 is the next day."""
    is_next_day = span[1] < start - 8 * 60 and 12 * 60 < start < MINUTES_A_DAY
    return (span[0] + MINUTES_A_DAY, span[1] + MINUTES_A_DAY) if is_next_day else span


def _starts_within(spans: Sequence[Span], length: float, own: BreakColumns) -> list[Span]:
    """The whole break lies in its window, unless that is too short or said to be for its start."""
    opens, closes = map(own.times.get, ("break_opens", "break_closes"))
    if opens and len(own.times) == 1 and not opens.said & {"earliest", "from", "after"}:
        return [(first, first) for first, _ in spans]
    is_for_start = closes and "start" in closes.said
    return [(a, b if is_for_start or b - a < length else b - length) for a, b in spans]
