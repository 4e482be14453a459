"""Clock times that the plan could miss."""

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.tables.evidence.case import Case, mapped
from parallel_mdvrp.formats.tables.evidence.rows import is_headed, is_stamped
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import (
    DATE_ALONE,
    day_in,
    is_time_of_day,
    is_window,
    read_clock,
    window_parts,
)

_LONGEST_STAY = 180
"""In minutes. A smaller time on a clock may be a length."""


def missed(column: Column, table: Table, case: Case) -> Doubt | None:
    clocks = _clocks(column)
    if not clocks or _is_past(column) or _is_outside_work(clocks, column, case):
        return None
    if column.mostly(is_window):
        fields = (
            ["window", "closes"]
            if "window" not in table.columns
            else ["closes", "second_window", "closed"]
        )
    elif any(np.median(_clocks(other) or [0]) > np.median(clocks) for other in table.unused):
        fields = ["opens", "closes"]
    else:
        fields = ["closes", "service"] if max(clocks) < _LONGEST_STAY else ["closes", "opens"]
    return column.doubt("has times that the plan could miss", *mapped(column, table, *fields))


def _clocks(column: Column) -> list[float]:
    """In minutes, with both ends of a window; none if it holds other things."""
    if not column.mostly(lambda text: is_time_of_day(text) and not DATE_ALONE.fullmatch(text)):
        return []
    ends = (end for text in column.distinct[:1000] for end in (text, *window_parts(text)))
    return [clock.minutes for clock in map(read_clock, ends) if clock] or [0.0]


def _is_past(column: Column) -> bool:
    """It takes two signs of three: dates, odd times, and a heading such as "Received"."""
    days = [day for day in map(day_in, column.sample) if day] or [0]
    return (days[0] > 0) + is_stamped(column) + is_headed(column) > 1 or max(days) - min(days) > 1


def _is_outside_work(clocks: list[float], column: Column, case: Case) -> bool:
    instance, types = case.instance, [t for t in case.instance.vehicle_types if t.count]
    hours = np.array([each.hours for each in types])
    if instance.windows is not None:
        hours = np.clip(hours, *instance.windows[[each.depot for each in types]].T[:, :, None])
    is_before = min(clocks) >= _LONGEST_STAY and max(clocks) <= hours[:, 0].min()
    return (is_before or min(clocks) >= hours[:, 1].max()) and not column.mostly(is_window)
