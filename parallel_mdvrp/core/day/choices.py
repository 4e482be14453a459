"""The ways to choose windows and breaks along a route, as in `model.timing.choices`.

Each way is a row of a table, and each routine gives the number of rows that are then in use.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.day.rules import Day, Duty
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.jit.stack import on_stack
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.timing.choices import MOST_RESTS

READY, LATE, TAKEN, FREE, LEGS, ROUTE = range(6)
"""A way's columns. Each clock has two: its busy time, and its latest beginning."""
WORK = ROUTE + 2
"""The second clock, for a vehicle that rests. Those of the rides follow."""
LEG_BASE = 1 << 13
"""`LEGS` has the legs of the last few breaks, counted from 1, as digits to this base."""
MOST_RIDES = 64
"""With a limit on their time, on board at once."""
LAST_COLUMN = WORK + 2 + 2 * MOST_RIDES
_MOST_WAYS = 48
_LOST = 1e25
new_ways = on_stack(np.float64, _MOST_WAYS, LAST_COLUMN)


class Ways(NamedTuple):
    """The table, and how much of it is in use."""

    table: Floats
    width: int
    is_plain: bool
    """Whether only the earliest time matters, and perhaps the work since the last break."""


class Leg(NamedTuple):
    """The one at hand."""

    number: int
    drive: float
    barred: int
    """A bit for each break for which too much is on board."""
    opens: float
    """The last window of the call that it leads to."""
    stay: float
    """There. It is infinite at a depot, past which no break should be put off."""


@inlined
def begin_way(ways: Ways, way: int, ready: float, taken: int) -> None:
    row = ways.table[way]
    row[READY], row[LATE], row[TAKEN], row[FREE] = ready, 0.0, taken, -math.inf
    row[LEGS] = row[ROUTE] = row[WORK] = 0.0
    row[ROUTE + 1] = row[WORK + 1] = math.inf


@inlined
def elapsed(row: Floats, clock: int) -> float:
    return max(row[clock], row[READY] - row[clock + 1])


@inlined
def go_on(row: Floats, width: int, time: float) -> None:
    row[READY] += time
    row[ROUTE] += time
    for clock in range(WORK, width, 2):
        row[unsigned(clock)] += time


@inlined
def meet(row: Floats, width: int, opens: float, closes: float) -> None:
    ready = max(row[READY], opens)
    row[READY], row[LATE] = min(ready, closes), row[LATE] + max(0.0, ready - closes)
    _bound_clocks(row, width, closes)


@inlined
def _bound_clocks(row: Floats, width: int, deadline: float) -> None:
    row[ROUTE + 1] = min(row[ROUTE + 1], deadline - row[ROUTE])
    for clock in range(WORK, width, 2):
        row[unsigned(clock + 1)] = min(row[unsigned(clock + 1)], deadline - row[unsigned(clock)])


@inlined
def stop_clock(row: Floats, width: int, clock: int, limit: float) -> None:
    span = elapsed(row, clock)
    row[LATE] += max(0.0, span - limit)
    _bound_clocks(row, width, row[clock + 1] + max(span, limit))
    row[clock], row[clock + 1] = 0.0, math.inf


@routine
def take_breaks(day: Day, duty: Duty, ways: Ways, count: int, leg: Leg) -> int:
    """Add the ways that take their next breaks on this leg, and drive it."""
    keep_loops_rolled()
    way = 0
    while way < count:
        row = ways.table[unsigned(way)]
        taken = int(row[TAKEN])
        if taken < duty.breaks:
            own = day.breaks[unsigned(duty.first_break + taken)]
            onward = max(max(row[READY] + leg.drive, row[FREE]), leg.opens) + leg.stay
            can_wait = ways.is_plain and not own.limits_load
            if not (can_wait and onward <= day.windows[own.first_window, 0]):
                count = _take_break(day, duty, ways, count, way, leg)
        go_on(row, ways.width, leg.drive)
        row[READY], row[FREE], way = max(row[READY], row[FREE]), -math.inf, way + 1
    return count


@inlined
def _take_break(day: Day, duty: Duty, ways: Ways, count: int, way: int, leg: Leg) -> int:
    row = ways.table[unsigned(way)]
    taken, time = int(row[TAKEN]), max(row[READY], row[FREE])
    own = day.breaks[unsigned(duty.first_break + taken)]
    first = _first_open(day, own.first_window, own.past_window, time)
    for window in range(first, first + 1 if ways.is_plain else signed(own.past_window)):
        if count < _MOST_WAYS:
            _copy(ways, way, count)
            new, closes = ways.table[unsigned(count)], day.windows[window, 1]
            new[LATE] += max(0.0, new[FREE] - max(closes, new[READY]))
            new[LATE] += (leg.barred >> taken & 1) * (own.length + 1)
            meet(new, ways.width, -math.inf, closes)
            go_on(new, ways.width, own.length)
            new[FREE] = min(max(new[FREE], day.windows[window, 0]), closes) + own.length
            new[TAKEN], count = taken + 1, count + 1
            _note_leg(new, leg)
    row[LATE] += _LOST * (row[READY] > day.windows[own.past_window - 1, 1])
    return count


@routine
def take_rests(day: Day, duty: Duty, ways: Ways, count: int, leg: Leg) -> int:
    """Drive the leg with the breaks that it forces, and add the ways that take one on arriving."""
    keep_loops_rolled()
    for way in range(count):
        row, left = ways.table[unsigned(way)], leg.drive
        for _ in range(MOST_RESTS):
            if elapsed(row, WORK) + left <= duty.rest_after * day.leeway:
                break
            drive = max(0.0, duty.rest_after - elapsed(row, WORK))
            go_on(row, ways.width, drive)
            _rest(day, duty, row, ways.width, leg)
            left -= drive
        go_on(row, ways.width, left)
        if count < _MOST_WAYS:
            _copy(ways, way, count)
            _rest(day, duty, ways.table[unsigned(count)], ways.width, leg)
            count += 1
    return count


@inlined
def _rest(day: Day, duty: Duty, row: Floats, width: int, leg: Leg) -> None:
    stop_clock(row, width, WORK, duty.rest_after * day.leeway)
    go_on(row, width, duty.rest_length)
    row[WORK] = 0.0
    _note_leg(row, leg)


@inlined
def _note_leg(row: Floats, leg: Leg) -> None:
    row[LEGS] = (int(row[LEGS]) & (LEG_BASE**3 - 1)) * LEG_BASE + min(leg.number, LEG_BASE - 1)


@routine
def choose_windows(day: Day, ways: Ways, count: int, node: int, ready: float) -> int:
    """For a node that has several. No call starts before `ready`."""
    keep_loops_rolled()
    site = day.sites[unsigned(node)]
    for way in range(count):
        row = ways.table[unsigned(way)]
        first = _first_open(day, site.first_window, site.past_window, max(row[READY], ready))
        for window in range(first + 1, first + 1 if ways.is_plain else signed(site.past_window)):
            if count < _MOST_WAYS:
                _copy(ways, way, count)
                new, count = ways.table[unsigned(count)], count + 1
                meet(new, ways.width, day.windows[window, 0], day.windows[window, 1])
        meet(row, ways.width, max(ready, day.windows[first, 0]), day.windows[first, 1])
    return count


@inlined
def _first_open(day: Day, first: int, past: int, time: float) -> int:
    """Or the last, if all are over."""
    window = signed(first)
    while window < past - 1 and day.windows[unsigned(window), 1] < time:
        window += 1
    return window


@routine
def drop_dominated(ways: Ways, count: int) -> int:
    keep_loops_rolled()
    way, first = count - 1, WORK if ways.is_plain else ROUTE
    while way >= 0 and count > 1:
        row = ways.table[unsigned(way)]
        is_needless = row[LATE] >= _LOST
        for other in range(count):
            if other != way and _dominates(ways.table[unsigned(other)], row, first, ways.width):
                is_needless = True
                break
        if is_needless:
            count -= 1
            _copy(ways, count, way)
        way -= 1
    return count


@inlined
def _dominates(row: Floats, other: Floats, first: int, width: int) -> bool:
    if row[TAKEN] != other[TAKEN] or row[LATE] + max(0.0, row[READY] - other[READY]) > other[LATE]:
        return False
    for clock in range(first, 0 if other[LATE] else width, 2):
        at = unsigned(clock)
        if row[at] > other[at] or row[at + 1] < other[at + 1]:
            return False
    return True


@inlined
def _copy(ways: Ways, source: int, target: int) -> None:
    row, new = ways.table[unsigned(source)], ways.table[unsigned(target)]
    for column in range(WORK + 2):
        new[column] = row[column]
    for column in range(WORK + 2, ways.width):
        new[unsigned(column)] = row[unsigned(column)]
