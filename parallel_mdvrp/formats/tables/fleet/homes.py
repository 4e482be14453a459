"""Vehicles that give their own start or end as coordinates. Each such place becomes a depot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, is_empty
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.positions import AXES, coordinates_in, pair_of

Spot = tuple[float, ...]
Spots = dict[str, Spot]
"""By id. A row that gives no position has an empty one."""


def with_own_places(
    depots: Table, fleet: Table, known: Places, assume: Notify
) -> tuple[Table, Table]:
    """The vehicles then name their places by id, like any others."""
    pair, added = pair_of(depots) or (), dict[str, Spot]()
    for field, side in (("depot", ""), ("end", "end_")):
        axes = [side + axis for axis in pair]
        has_all = bool(axes) and fleet.columns.keys() >= set(axes)
        fleet = fleet.using({}, *({side + axis for axis in AXES} - set(axes if has_all else ())))
        if has_all:
            listed = dict(zip(known.ids, _spots(depots, pair), strict=True))
            fleet = fleet.using({field: _by_id(fleet, field, axes, known, listed, added)})
    if not added:
        return depots, fleet
    assume("a vehicle sets out from its own start with its goods on board")
    return _extended(depots, known, added, pair), fleet


def _by_id(
    fleet: Table, field: str, axes: list[str], known: Places, listed: Spots, added: Spots
) -> Column:
    """It adds the places that are not listed."""
    column = fleet.columns.get(field) or replace(fleet.columns[axes[0]], cells=[""] * len(fleet))
    cells, ids = list(column.texts), {spot: name for name, spot in (listed | added).items()}
    names = fleet.columns["name"].texts if "name" in fleet.columns else [""] * len(fleet)
    for row, spot in enumerate(_spots(fleet, axes)):
        if spot and spot not in ids:
            if known.find(cells[row]) is not None:
                raise fleet.columns[axes[0]].doubt(f"differs from the place in {column.title}")
            name = cells[row] or f"{names[row]} {'end' if field == 'end' else 'start'}".strip()
            ids[spot] = name if name not in listed | added else f"{name} ({fleet.lines[row]})"
            added[ids[spot]] = spot
        cells[row] = ids[spot] if spot else cells[row]
    return replace(column, cells=cells)


def _spots(table: Table, axes: Sequence[str]) -> list[Spot]:
    columns = [table.columns[axis] for axis in axes]
    rows = [row for row in range(len(table)) if not all(is_empty(c.cells[row]) for c in columns)]
    given = table.select(rows)
    values = (coordinates_in(given.columns[axis], axis.removeprefix("end_")) for axis in axes)
    found = dict(zip(rows, map(tuple, np.column_stack(list(values)).tolist()), strict=True))
    return [found.get(row, ()) for row in range(len(table))]


def _extended(depots: Table, known: Places, added: Spots, pair: Sequence[str]) -> Table:
    blanks: list[Cell] = [""] * len(added)
    longer = depots.with_cells([*depots.lines, *[0] * len(added)], lambda c: [*c.cells, *blanks])
    ids = longer.columns.get("id") or replace(longer.every[0], position=-1)
    columns = {"id": replace(ids, cells=[*known.ids, *added])}
    for axis, values in zip(pair, zip(*added.values(), strict=True), strict=True):
        columns[axis] = replace(longer.columns[axis], cells=[*depots.columns[axis].cells, *values])
    return longer.using(columns)
