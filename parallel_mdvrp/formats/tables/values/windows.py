"""Time windows on one clock, however each cell gives its time."""

from datetime import date
from functools import reduce
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.doubts import Reading, merged
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.spans import BREAK, CLOSED, OPEN, Span, spans_of
from parallel_mdvrp.formats.tables.values.times import IN_SECONDS, SAY_WHICH, Times, read_times
from parallel_mdvrp.formats.units import (
    MINUTES_A_DAY,
    TIME_UNITS,
    UNIX_SECONDS,
    UNIX_UNITS,
    is_placeholder,
)
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.parts.windows import Spans, whole_and_gaps, without
from parallel_mdvrp.model.support.words import clock_text
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_EPOCH = date(1970, 1, 1).toordinal()
_NOON = MINUTES_A_DAY / 2


class RowSpans(NamedTuple):
    """What the rows of a table have besides their first opening and their last closing."""

    closed: dict[int, Spans]
    """By row."""
    breaks: dict[int, dict[int, list[tuple[float, float]]]]
    """By the number of the break, and then by row."""


class Windows(NamedTuple):
    """When each row of some tables opens and closes."""

    bounds: list[Floats] | None
    """By table, like the next."""
    spans: list[RowSpans]
    in_minutes: bool = False
    """Whether a clock or a unit fixes the scale."""
    from_unix: bool = False
    release: Floats | None = None
    """Of the customers, on the same clock."""


class _Side(NamedTuple):
    """One end of a span of a table."""

    table: int
    span: int
    closes: bool
    column: Column
    times: Times
    field: str


def read_windows(tables: list[Table], in_minutes: bool, assume: Notify) -> Windows:
    """The last table holds the customers; the others say when vehicles are at work."""
    spans = [list(spans_of(table)) for table in tables]
    sides = [
        _Side(at, number, closes, column, read_times(column), field)
        for at, own in enumerate(spans)
        for number, span in enumerate(own)
        for field, closes, column in span.ends
    ]
    if release := tables[-1].columns.get("release"):
        sides.append(_Side(len(tables) - 1, -1, False, release, read_times(release), "release"))
    if all(np.isnan(side.times.values).all() for side in sides):
        return Windows(None, [RowSpans({}, {})] * len(tables))
    in_minutes = in_minutes or any(side.times.in_minutes for side in sides)
    stamps = [_unix_stamps(side, in_minutes) for side in sides]
    sides = [_dated(side, unix) for side, unix in zip(sides, stamps, strict=True)]
    _require_one_scale(sides, in_minutes)
    sides = _on_one_day(_in_one_zone(sides, assume))
    bounds, others = list[Floats](), list[RowSpans]()
    for at, table in enumerate(tables):
        working = bounds if table is tables[-1] else []
        own = [
            _span([s for s in sides if s[:2] == (at, k)], working, assume)
            for k in range(len(spans[at]))
        ]
        whole, rest = _combined(table, spans[at], own)
        bounds, others = [*bounds, whole], [*others, rest]
    fixed = any(side.times.in_minutes for side in sides)
    released = _span(sides[-1:], bounds[:-1], assume)[:, 0] if release else None
    return Windows(bounds, others, fixed, any(unix.any() for unix in stamps), released)


def _span(sides: list[_Side], working: list[Floats], assume: Notify) -> Floats:
    bounds = _bounds(sides, len(sides[0].column.cells), assume)
    if working:
        _move_into_night([*working, bounds], sides, assume)
    return bounds


def _combined(table: Table, spans: list[Span], bounds: list[Floats]) -> tuple[Floats, RowSpans]:
    """A row is open in any of its windows, unless it is closed."""
    has_first = bool(spans) and spans[0].purpose == OPEN
    whole, rest = (
        bounds[0] if has_first else np.tile([0.0, np.inf], (len(table), 1)),
        RowSpans({}, {}),
    )
    others = list(zip(spans, bounds, strict=True))[has_first:]
    for span, own in (each for each in others if each[0].purpose == BREAK):
        for row in np.flatnonzero(span.is_given).tolist():
            rest.breaks.setdefault(span.number, {}).setdefault(row, []).append(
                tuple(own[row].tolist())
            )
    further = [span for span, _ in others if span.purpose != BREAK]
    for row in np.flatnonzero(np.any([span.is_given for span in further], axis=0)).tolist():
        given = [
            (span.purpose, own[row])
            for span, own in zip(spans, bounds, strict=True)
            if span.is_given[row]
        ]
        opened, closed = (
            [own for purpose, own in given if purpose == each] for each in (OPEN, CLOSED)
        )
        windows = [each for own in opened or [(0, np.inf)] for each in without(own, closed)]
        column = next(span.ends[-1].column for span in further if span.is_given[row])
        if table.role is Role.FLEET:
            problem = "a vehicle has one span of work; give the time between as its 'Break'"
            raise column.fault(row, problem, column.read_as("ignore"))
        if not windows:
            raise column.fault(row, "it is closed for all of its window; correct one of the two")
        whole[row], rest.closed[row] = whole_and_gaps(windows)
    return whole, rest


def _unix_stamps(side: _Side, in_minutes: bool) -> Flags:
    """On a plane without units, even such numbers are times like any other."""
    numbers = side.times.values / TIME_UNITS.get(side.column.unit, 1.0)
    first, last = UNIX_SECONDS
    recent = ((first <= numbers) & (numbers < last)) | (
        (first <= numbers / 1000) & (numbers / 1000 < last)
    )
    recent &= ~side.times.clocked & ~is_placeholder(numbers)
    return recent & (in_minutes or side.column.unit in UNIX_UNITS)


def _dated(side: _Side, unix: Flags) -> _Side:
    if not unix.any():
        return side
    times = side.times
    numbers = np.round(np.where(unix, times.values, 0) / TIME_UNITS.get(side.column.unit, 1.0), 3)
    days, seconds = np.divmod(np.where(numbers < UNIX_SECONDS[1], numbers, numbers / 1000), 86_400)
    dated = Times(
        values=np.where(unix, seconds / 60, times.values),
        days=np.where(unix, _EPOCH + days, times.days),
        zones=np.where(unix, 0.0, times.zones),
        clocked=times.clocked | unix,
        bare=times.bare & ~unix,
        in_minutes=True,
    )
    return side._replace(times=dated)


def _require_one_scale(sides: list[_Side], in_minutes: bool) -> None:
    """A bare 8 may be eight o'clock, 1730 half past five, and 32400 nine o'clock in seconds."""
    values = np.concatenate([side.times.values[side.times.bare] for side in sides])
    meant = values[~is_placeholder(values)]
    latest = values.max(initial=0)
    like_military = MINUTES_A_DAY < latest <= 2400 and (values % 100 % 15 == 0).all()
    at_work = [side for side in sides if side.table < sides[-1].table and not side.closes]
    # A night's hours go on past 24.
    like_hours = latest <= (48 if any(side.times.bare.any() for side in at_work) else 24)
    days, readings = meant.max(initial=0) / MINUTES_A_DAY, []
    if in_minutes and 25 < days < 45 and np.ptp(meant) < 7 and (meant % 1).any():
        problem = "looks like a spreadsheet's number for a date; format the cells as times"
    elif in_minutes and (days > 7 or (days > 2 and (meant % 300 == 0).all())):
        problem, readings = f"may be seconds or minutes; {SAY_WHICH}", [IN_SECONDS]
    elif any(side.times.clocked.any() for side in sides) or (
        in_minutes and (like_hours or like_military)
    ):
        problem = (
            "may be hours or minutes; write clock times such as 08:00, add --time-unit h or "
            "--time-unit min, or end the heading with (h), (min) or (hhmm)"
        )
        unit = "h" if like_hours else "hhmm" if like_military else "min"
        readings = [_in_unit(sides, each) for each in dict.fromkeys((unit, "hhmm", "min"))]
    else:
        return
    for side in sides:
        side.column.require(~side.times.bare, problem, *readings)


def _in_unit(sides: list[_Side], unit: str) -> Reading:
    """Not --time-unit, which would hold for the service times too."""
    bare = (side for side in sides if side.times.bare.any())
    return reduce(merged, (side.column.read_as(side.field, f" ({unit})") for side in bare), {})


def _in_one_zone(sides: list[_Side], assume: Notify) -> list[_Side]:
    """That of the first time that has one, which is a depot's if any is."""
    zones = np.concatenate([side.times.zones for side in sides])
    if not (zones := zones[~np.isnan(zones)]).size:
        return sides
    zone = zones[0]
    assume(
        "times are shown in UTC"
        + (f"{'+-'[bool(zone < 0)]}{clock_text(abs(zone))}" if zone else "")
    )
    moved = []
    for side in sides:
        times = side.times
        # Programs write UTC wherever they are, so it says nothing of the local clock.
        if not zone or (zones != zone).any():
            side.column.require(
                ~(np.isnan(times.zones) & (times.values > 0) & np.isfinite(times.values)),
                "has no time zone, but other times have; write it as 2025-03-01T08:30+01:00",
            )
        values = times.values + np.nan_to_num(zone - times.zones)
        moved.append(side._replace(times=times._replace(values=values)))
    return moved


def _on_one_day(sides: list[_Side]) -> list[_Side]:
    """Count from the midnight before the earliest time that has a date."""
    days = [
        side.times.days
        + np.minimum(side.times.values, MINUTES_A_DAY)
        // MINUTES_A_DAY
        * ~np.isnan(side.times.zones)
        for side in sides
    ]
    first = np.nanmin(np.concatenate(days), initial=np.inf)
    later = [np.nan_to_num(side.times.days - first) * MINUTES_A_DAY for side in sides]
    return [
        side._replace(times=side.times._replace(values=side.times.values + shift))
        for side, shift in zip(sides, later, strict=True)
    ]


def _bounds(sides: list[_Side], count: int, assume: Notify) -> Floats:
    opens, closes = np.zeros(count), np.full(count, np.inf)
    for side in sorted(sides, key=lambda side: side.closes):
        if side.closes:
            closes = np.fmin(closes, _closing(side, opens, assume))
        else:
            side.column.require(~(side.times.values > MAX_MAGNITUDE), "is too late an opening time")
            opens = np.fmax(opens, side.times.values)
    return np.column_stack([opens, closes])


def _closing(side: _Side, opens: Floats, assume: Notify) -> Floats:
    closes, undated = side.times.values.copy(), _is_time_of_day(side)
    closes[side.times.clocked & np.isnan(side.times.zones) & (closes == 0)] = MINUTES_A_DAY
    # 22:00 to 02:00 is a night, but 9:00 to 5:00 and 14:00 to 12:00 are more likely slips.
    nightly = undated & (closes < _NOON) & (opens > _NOON) & (opens - closes >= 8 * 60)
    if (nightly := nightly & (opens < MINUTES_A_DAY)).any():
        assume("a window that closes before it opens runs past midnight")
        closes[nightly] += MINUTES_A_DAY
    remedy = "past midnight, write 26:00 for 02:00" if undated.any() else "correct the window"
    side.column.require(~(opens > closes), f"is before the window opens; {remedy}")
    return closes


def _is_time_of_day(side: _Side) -> Flags:
    return side.times.clocked & np.isnan(side.times.days)


def _move_into_night(bounds: list[Floats], of_customers: list[_Side], assume: Notify) -> None:
    """01:00 to 03:00 is the next day if work starts later than that and goes on past midnight."""
    *working, customers = bounds
    first = max(hours[:, 0].min() for hours in working)
    last = min(hours[:, 1].max() for hours in working)
    undated = np.zeros(len(customers), dtype=bool)
    for side in of_customers:
        undated |= _is_time_of_day(side) & (side.times.values > 0)
    opens, closes = customers.T
    is_early = np.where(np.isinf(closes), opens, closes) < first
    nightly = undated & is_early & (opens + MINUTES_A_DAY < last)
    if last < np.inf and nightly.any():
        assume(f"times before work starts at {clock_text(first)} are after midnight")
        customers[nightly] += MINUTES_A_DAY
