"""Service times, and the limits of vehicles, whether their own row gives them or their depot's."""

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.break_texts import break_columns
from parallel_mdvrp.formats.tables.values.times import LENGTH_FIELDS, read_lengths
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

ROUTE_LIMITS = ("max_duration", "max_distance", "max_stops")


def read_limits(table: Table, field: str, default: float = np.inf) -> Floats:
    if not (column := table.columns.get(field)):
        return np.full(len(table), default)
    is_length = field in LENGTH_FIELDS
    values = read_lengths(column).values if is_length else column.numbers()
    column.require(~(values < 0), "is negative; correct it, or leave the cell empty")
    values = np.where(np.isnan(values), default, values)
    if is_length:
        column.require((values <= MAX_MAGNITUDE) | (values == default), "is too long a time")
    if field in ("vehicles", "max_stops"):
        column.require(values == np.floor(values), "is not a whole number")
    return values


def read_route_limits(table: Table, assume: Notify) -> dict[str, Floats]:
    limits = {field: read_limits(table, field) for field in ROUTE_LIMITS}
    for field in (field for field, values in limits.items() if not values.all()):
        assume(f"0 in {table.columns[field].title} means no limit")
    return {field: np.where(values == 0, np.inf, values) for field, values in limits.items()}


def has_minutes(table: Table) -> bool:
    """Whether a clock or a unit makes its lengths of time minutes."""
    columns = [
        *map(table.columns.get, set(LENGTH_FIELDS)),
        *(b.length for b in break_columns(table)),
    ]
    return any(read_lengths(column).in_minutes for column in columns if column)
