"""The vehicle types in a table, or those that a program hands over beside its tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.fleet.ends import OPEN, find_end
from parallel_mdvrp.formats.tables.orders.access import find_depot
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.amounts import read_limits
from parallel_mdvrp.formats.tables.values.flags import answer, read_flags
from parallel_mdvrp.model import validation
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.listing import MAX_LISTED, listed_types
from parallel_mdvrp.model.vehicles import VehicleType


class Given(NamedTuple):
    """Types in the form that an instance holds, apart from where they end."""

    types: Sequence[VehicleType]
    ends: list[int | None]


def read_homes(table: Table, depots: Places) -> list[int]:
    if len(table) > MAX_LISTED:
        raise InputError(
            f"{table.sheet.where} has {len(table):,} rows, past the limit of {MAX_LISTED:,}; "
            "list each kind of vehicle once, with a count"
        )
    is_choice = len(depots.ids) > 1
    if column := table.columns.get("depot"):
        return column.parsed(lambda text: find_depot(text, depots) if text or is_choice else 0)
    if is_choice:
        likely = (c for c in table.unused if all(depots.find(t) is not None for t in c.distinct))
        raise Doubt(
            f"{table.sheet.where} does not say at which depot each vehicle is based; "
            "add a column 'depot', or name it with --column fleet.depot=NAME",
            *(column.read_as("depot") for column in likely),
        )
    return [0] * len(table)


def read_vehicles(fields: dict[str, Any]) -> list[VehicleType]:
    """From a value per row for each of their fields."""
    columns = [each.tolist() if isinstance(each, np.ndarray) else each for each in fields.values()]
    rows = zip(*columns, strict=True)
    return [VehicleType(**dict(zip(fields, row, strict=True))) for row in rows]


def read_counts(table: Table, assume: Notify) -> Floats:
    if column := table.columns.get("vehicles"):
        column.require(~np.isnan(column.numbers()), "is no count; write a number, or 'unlimited'")
    else:
        assume("each row of the vehicles is one vehicle (--column fleet.count=NAME)")
    counts = read_limits(table, "vehicles", 1.0)
    for field, idle in (("available", False), ("unavailable", True)):
        if flags := table.columns.get(field):
            # Where no cell says no, an empty one does.
            is_empty_yes = not idle and any(answer(text) is False for text in flags.distinct)
            counts[read_flags(flags, is_empty_yes) == idle] = 0
    return counts


def capacity_count(types: Sequence[VehicleType]) -> int:
    return max((int(np.size(each.capacity)) for each in types), default=1)


def given_types(types: Sequence[VehicleType], depots: Places, places: Places) -> Given:
    """Their depots are named as the tables name them, and they may end at any listed place."""
    placed, ends = [], []
    for each in types:
        depot = depots.find(each.depot) if isinstance(each.depot, str) else None
        end = find_end(each.end, depots, places) if isinstance(each.end, str) else None
        # The end stands in as a depot for the checks, which then name any fault.
        stand_in = each.end if end is None else 0
        placed.append(replace(each, depot=each.depot if depot is None else depot, end=stand_in))
        ends.append(end)
    known = validation.Places(depots.ids, len(depots.ids))
    fleet = listed_types(placed, known, capacity_count(types))
    return Given(
        [replace(each, end=None) for each in fleet],
        [
            OPEN if each.open_route else each.end if end is None else end
            for each, end in zip(fleet, ends, strict=True)
        ],
    )
