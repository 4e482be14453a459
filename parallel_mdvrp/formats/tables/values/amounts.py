"""Demands, service times and each depot's limits."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.names import LOAD_UNITS
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.times import read_lengths
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_MAGNITUDE


class Lengths(NamedTuple):
    """The service time of each place and the duration limit of each depot."""

    service: Floats
    max_duration: Floats
    in_minutes: bool


def read_loads(depots: Table, customers: Table, assume: Notify) -> dict[str, Floats]:
    """The demand of every place and the limits on loads and fleets, as fields of an instance."""
    limits = [depots.columns.get(field) for field in ("capacity", "depot_capacity")]
    require_one_unit([customers.columns.get("demand"), *limits], depots.sheet.where)
    loads = {"demand": np.append(np.zeros(len(depots)), _demand(customers, assume))}
    if (own := depots.columns.get("demand")) and np.nan_to_num(own.numbers()).any():
        assume(f"{own.title} means nothing in a depot's row")
    for field in ("vehicles", "capacity", "depot_capacity"):
        loads[field] = read_limits(depots, field)
    return loads


def read_limits(table: Table, field: str, default: float = np.inf) -> Floats:
    if not (column := table.columns.get(field)):
        return np.full(len(table), default)
    values = column.numbers()
    column.require(~(values < 0), "is negative; correct it, or leave the cell empty")
    values = np.where(np.isnan(values), default, values)
    if field in ("vehicles", "count"):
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
    if not limits.all():
        assume("a duration limit of 0 means none")
        limits[limits == 0] = np.inf
    return limits, in_minutes


def _lengths(table: Table, field: str, default: float) -> tuple[Floats, bool]:
    if not (column := table.columns.get(field)):
        return np.full(len(table), default), False
    times = read_lengths(column)
    values = np.where(np.isnan(times.values), default, times.values)
    column.require((values <= MAX_MAGNITUDE) | (values == default), "is too long a time")
    return values, times.in_minutes


def _demand(customers: Table, assume: Notify) -> Floats:
    if not (column := customers.columns.get("demand")):
        if len(customers):
            assume("a demand of 1 each (--column demand=NAME)")
        return np.ones(len(customers))
    values = column.numbers()
    column.require(~np.isnan(values), "is no demand; write 0 if there is nothing to deliver")
    column.require(values >= 0, "is negative; pickups cannot be planned here")
    column.require(values <= MAX_MAGNITUDE, "is too large a demand; use a larger unit")
    return values


def require_one_unit(columns: list[Column | None], where: str) -> None:
    units: dict[str, Column] = {
        LOAD_UNITS[c.unit]: c for c in columns if c and c.unit in LOAD_UNITS
    }
    if len(units) > 1:
        stated = " but ".join(f"{column.title} is in {unit}" for unit, column in units.items())
        raise InputError(f"{where}: {stated}; give all loads in one unit")
