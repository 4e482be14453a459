"""Stops that are locked to a vehicle, to a place in its sequence, or with its whole route."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.fleet.naming import Roster
from parallel_mdvrp.formats.tables.meaning.headings import nouns
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import answer
from parallel_mdvrp.formats.tables.values.lists import folded
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.fleet.locks import Level, lock_on
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import with_locks
from parallel_mdvrp.model.locking.record import LockedVehicle
from parallel_mdvrp.model.support.words import quoted

_LEVELS = {level.value: level for level in Level} | {
    "order": Level.SEQUENCE,
    "locked": Level.SEQUENCE,
}
_LEVELS |= {"driver": Level.VEHICLE, "whole route": Level.ROUTE, "all": Level.ROUTE}
_ALLOWING = {"allowed", "permitted", "compatible", "eligible", "only", "type", "class", "size"}


def level_in(text: str) -> str:
    """Empty for none. A plain yes locks the sequence. Raises `ValueError` with the cause."""
    if (word := tidy(text)) in BLANKS or word in ("free", "unlocked") or answer(text) is False:
        return ""
    if level := Level.SEQUENCE if answer(text) else _LEVELS.get(word):
        return level
    raise ValueError(f"{quoted([text])} is no lock; write vehicle, sequence, route or no")


def with_lock_columns(stops: Table, roster: Roster | None, assume: Notify) -> Table:
    """Beside a column of locks, the one vehicle in an unlocked row is only a former plan's."""
    locked, vehicles = map(stops.columns.get, ("locked", "allowed_vehicles"))
    if not locked:
        is_chosen = (sequence := stops.columns.get("sequence")) and sequence.chosen
        return stops if is_chosen else stops.using({}, "sequence")
    levels = locked.parsed(level_in, locked.read_as("ignore"))
    if not (vehicles and roster):
        if any(levels):
            raise locked.doubt("locks stops, but no column names their vehicles; add one")
        return stops
    if nouns(vehicles.heading) & _ALLOWING:
        return stops
    is_free = [
        not own and folded(t) in map(folded, roster.names)
        for own, t in zip(levels, vehicles.texts, strict=True)
    ]
    if any(is_free):
        assume(f"{vehicles.title} binds only the stops that are locked")
    cells = ["" if free else cell for cell, free in zip(vehicles.cells, is_free, strict=True)]
    return stops.using({"allowed_vehicles": replace(vehicles, cells=cells)})


def with_locks_of(instance: Instance, stops: Table, ids: tuple[str, ...]) -> Instance:
    """`ids` are those of the rows. A lock to a vehicle alone is already among the `access`."""
    locked, sequence = map(stops.columns.get, ("locked", "sequence"))
    if not (column := locked or sequence):
        return instance
    ranks = sequence.numbers() if sequence else np.full(len(stops), np.nan)
    levels = locked.parsed(level_in) if locked else [Level.SEQUENCE * (r == r) for r in ranks]
    routes: dict[str, list[int]] = defaultdict(list)
    for row in (row for row, level in enumerate(levels) if level):
        if ids[row] not in instance.index:
            raise column.fault(row, "the stop is locked, but is not served as one; unlock it")
        named = instance.access[instance.index[ids[row]]].vehicles if instance.access else ()
        if len(named) != 1:
            raise column.fault(row, f"the stop is locked, but to {len(named)} vehicles; name one")
        if levels[row] == Level.ROUTE or (
            levels[row] != Level.VEHICLE and ranks[row] == ranks[row]
        ):
            routes[named[0]].append(row)
    vehicles = []
    for name, rows in routes.items():
        _require_one_order(sequence or column, ranks, rows)
        own = {ids[row]: levels[row] for row in sorted(rows, key=ranks.__getitem__)}
        depot = next(each.depot for each in instance.fleet or () if each.name == name)
        vehicles.append(LockedVehicle(instance.ids[depot], name, lock_on(list(own), own)))
    return with_locks(instance, vehicles)


def _require_one_order(column: Column, ranks: np.ndarray, rows: list[int]) -> None:
    for at, row in enumerate(rows):
        if (rows[1:] and np.isnan(ranks[row])) or ranks[row] in ranks[rows[:at]]:
            problem = (
                "the stops that are locked to one vehicle need different numbers under 'Sequence'"
            )
            raise column.fault(row, f"{problem}; number them")
