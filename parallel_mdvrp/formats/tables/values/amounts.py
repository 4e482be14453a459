"""Service times, and the limits of depots and vehicles."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.times import read_lengths
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE


class Lengths(NamedTuple):
    """The service time of each place and the duration limit of each depot."""

    service: Floats
    max_duration: Floats
    in_minutes: bool


def read_limits(table: Table, field: str, default: float = np.inf) -> Floats:
    if not (column := table.columns.get(field)):
        return np.full(len(table), default)
    values = column.numbers()
    column.require(~(values < 0), "is negative; correct it, or leave the cell empty")
    values = np.where(np.isnan(values), default, values)
    if field in ("vehicles", "count", "max_stops"):
        column.require(values == np.floor(values), "is not a whole number")
    return values


def read_service_and_shifts(depots: Table, customers: Table, assume: Notify) -> Lengths:
    at_depots, first = _lengths(depots, "service", 0.0)
    at_customers, second = _lengths(customers, "service", 0.0)
    limits, third = read_shifts(depots, assume)
    return Lengths(np.append(at_depots, at_customers), limits, first or second or third)


def read_shifts(table: Table, assume: Notify) -> tuple[Floats, bool]:
    """The duration limits, and whether a clock or a unit makes them minutes."""
    limits, in_minutes = _lengths(table, "max_duration", np.inf)
    return without_zeros(limits, "duration", assume), in_minutes


def without_zeros(limits: Floats, what: str, assume: Notify) -> Floats:
    if not limits.all():
        assume(f"a {what} limit of 0 means none")
    return np.where(limits == 0, np.inf, limits)


def _lengths(table: Table, field: str, default: float) -> tuple[Floats, bool]:
    if not (column := table.columns.get(field)):
        return np.full(len(table), default), False
    times = read_lengths(column)
    values = np.where(np.isnan(times.values), default, times.values)
    column.require((values <= MAX_MAGNITUDE) | (values == default), "is too long a time")
    return values, times.in_minutes
