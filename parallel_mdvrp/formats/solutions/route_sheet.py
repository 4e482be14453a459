"""Reads a route sheet back, as it was written or as a planner has edited it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from parallel_mdvrp.formats.notices import Notify, about, ignore
from parallel_mdvrp.formats.places import Places, loosely
from parallel_mdvrp.formats.solutions.journeys import FINAL, Action
from parallel_mdvrp.formats.tables.layout import HEADER_ROWS
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.orders.locks import level_in
from parallel_mdvrp.formats.tables.sheets.opening import SUFFIXES, is_binary_workbook, read_sheets
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.numbers import Notation
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.locks import Level
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution, plan_cost
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.unserved import has_optional, left_out
from parallel_mdvrp.model.vehicles import end_of

_NEEDED = ("depot", "vehicle", "id")
_NAME = "vehiclename"
_FIELDS = {field: field for field in (*_NEEDED, "order", "action", "locked", _NAME)}
_FIELDS |= {"vehicletype": _NAME, "lock": "locked"}
"""By the key of a heading."""
_SERIAL_NUMBER = re.compile(r"[\s#_-]*\d+\Z")


class _Visit(NamedTuple):
    """A row of a route sheet that belongs to a vehicle."""

    rank: float
    row: int
    stop: str
    action: str
    """As its `key`."""
    name: str
    """Of the vehicle."""
    lock: str


def is_route_sheet(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES or is_binary_workbook(path)


def is_other_table(path: Path) -> bool:
    """Whether a file holds a table that is no route sheet, such as the user's list of stops."""
    try:
        sheets = read_sheets(path) if path.is_file() else []
        rows = (cells for sheet in sheets for _, cells in sheet.rows() if cells[1:])
        return len(list(islice(rows, 2))) == 2 and all(_table(sheet) is None for sheet in sheets)
    except (InputError, OSError):
        return False


def read_route_sheet(path: Path, instance: Instance, notify: Notify = ignore) -> Solution:
    """Needs depot, vehicle and id, and heeds order, vehicle_name and locked. Nothing is checked."""
    tables = (table for table in map(_table, read_sheets(path)) if table is not None)
    if (table := next(tables, None)) is None:
        raise InputError(f"{path}: a route sheet needs the columns depot, vehicle and id")
    reader = _RouteReader(_without_unserved(table), instance, about(path, notify))
    plan = Solution(instance.name, 0.0, reader.routes())
    tours = plan.tours(instance)
    if has_optional(instance):
        plan = replace(plan, unserved=tuple(instance.ids[n] for n in left_out(instance, tours)))
    return replace(plan, cost=plan_cost(instance, tours))


def _table(sheet: Sheet) -> Table | None:
    for skipped, (_, header) in enumerate(islice(sheet.rows(), HEADER_ROWS), 1):
        headings = [sheet.text(cell) for cell in header]
        fields = [_FIELDS.get(key(heading)) for heading in headings]
        if set(_NEEDED) <= set(fields):
            rows = [row for row in islice(sheet.rows(), skipped, None) if row[1] != header]
            lines, notation = [line for line, _ in rows], Notation(None, None, list, ignore)
            columns = {}
            for field in filter(None, set(fields)):
                at = fields.index(field)
                cells = [row[at] if at < len(row) else "" for _, row in rows]
                columns[field] = Column(sheet, at, headings[at], "", lines, cells, notation)
            return Table(sheet, Role.STOPS, lines, columns=columns)
    return None


def _texts(table: Table, field: str) -> list[str]:
    return table.columns[field].texts if field in table.columns else [""] * len(table)


def _without_unserved(table: Table) -> Table:
    """Also without breaks, and rows with neither a vehicle nor a stop, such as a sum of costs."""
    kept = []
    cells = zip(*(_texts(table, field) for field in ("action", "vehicle", "id")), strict=True)
    for row, (action, vehicle, stop) in enumerate(cells):
        if key(action) != Action.UNSERVED:
            kept += [row] if stop or (vehicle and key(action) != Action.BREAK) else []
        elif vehicle:
            raise table.columns["action"].fault(
                row, "the stop is unserved, but has a vehicle; empty one of the two cells"
            )
    return table.select(kept)


class _RouteReader:
    """Groups the rows of a sheet into routes. What the instance lacks is kept for the checker."""

    def __init__(self, table: Table, instance: Instance, notify: Notify) -> None:
        self._table, self._instance, self._notify = table, instance, notify
        self._places = Places.of(instance)

    def routes(self) -> tuple[Route, ...]:
        table = self._table
        depots, vehicles, stops = (_filled(table.columns[field]) for field in _NEEDED)
        ranks = _ranks(table.columns["order"]) if "order" in table.columns else range(len(table))
        actions, names = _texts(table, "action"), _texts(table, _NAME)
        locks = (
            table.columns["locked"].parsed(level_in)
            if "locked" in table.columns
            else [""] * len(table)
        )
        grouped: dict[tuple[str, str], list[_Visit]] = {}
        for row, stop in enumerate(stops):
            visit = _Visit(
                ranks[row], row, self._id(stop), key(actions[row]), names[row], locks[row]
            )
            grouped.setdefault((self._id(depots[row]), vehicles[row]), []).append(visit)
        return tuple(self._route(*whose, sorted(visits)) for whose, visits in grouped.items())

    def _id(self, text: str) -> str:
        place = self._places.find(text)
        return text if place is None else self._places.ids[place]

    def _route(self, depot: str, vehicle: str, visits: list[_Visit]) -> Route:
        name = self._name(depot, vehicle, visits) if self._instance.fleet else None
        if name is not None and name not in self._ends.get(depot, ()):
            self._notify(f"vehicle {vehicle} is {name!r}, which depot {depot!r} does not list")
        is_whole = visits[0].stop == depot and visits[0].lock in (Level.SEQUENCE, Level.ROUTE)
        visits = visits[1:] if visits[0].stop == depot else visits
        if visits and self._is_end(visits[-1], depot, vehicle, name):
            visits = visits[:-1]
        known = (
            v for v in visits if self._instance.index.get(v.stop, 0) >= self._instance.num_depots
        )
        locks = {v.stop: Level.ROUTE if is_whole else v.lock for v in known if is_whole or v.lock}
        return Route(
            depot, tuple(visit.stop for visit in visits), vehicle=name, locks=locks or None
        )

    def _name(self, depot: str, vehicle: str, visits: list[_Visit]) -> str | None:
        """A row that is moved to another vehicle keeps the old name, so the start decides."""
        named = {self._listed(depot, v.name) or v.name: v for v in visits[::-1] if v.name}
        if not named:
            kind = _SERIAL_NUMBER.sub("", vehicle)
            return self._listed(depot, vehicle) or self._listed(depot, kind)
        first = min(named, key=named.__getitem__)
        if others := sorted(named.keys() - {first}):
            if named[first].stop != depot:
                raise self._table.columns[_NAME].fault(
                    named[others[0]].row,
                    f"vehicle {vehicle} is both {first!r} and {others[0]!r}; give it one name",
                )
            self._notify(
                f"vehicle {vehicle} is {first!r}, as its first row says, and not {quoted(others)}"
            )
        return first

    def _listed(self, depot: str, text: str) -> str | None:
        """The name in the fleet, which a spreadsheet or a planner may have respelled."""
        if text in (ends := self._ends.get(depot, {})):
            return text
        for spelling in (str, loosely, key):
            alike = [n for n in ends if spelling(self._table.sheet.text(n)) == spelling(text)]
            if len(alike) == 1 and spelling(text):
                return alike[0]
        return None

    @cached_property
    def _ends(self) -> dict[str, dict[str, str | None]]:
        """By depot and name: the id of the place where the vehicle ends, if it has one."""
        ids, ends = self._instance.ids, dict[str, dict[str, str | None]]()
        for each in self._instance.fleet or ():
            end = end_of(each)
            ends.setdefault(ids[each.depot], {})[each.name] = None if end is None else ids[end]
        return ends

    def _is_end(self, last: _Visit, depot: str, vehicle: str, name: str | None) -> bool:
        """Whether a route's last row is no stop. The fleet says where a vehicle ends."""
        instance, ends = self._instance, self._ends.get(depot, {})
        if last.action in (Action.RELOAD, Action.TIP) and instance.reloads:
            return False
        own = {ends[name]} if name in ends else {depot, *ends.values()}
        if last.stop in own:
            return True
        at_depot = instance.index.get(last.stop, len(instance.ids)) < instance.num_depots
        is_stale = last.stop == depot or (bool(ends) and at_depot and last.action in FINAL)
        if is_stale:
            self._notify(f"vehicle {vehicle} ends where the fleet says, not at {last.stop!r}")
        return is_stale


def _filled(column: Column) -> list[str]:
    texts = column.texts
    if "" in texts:
        raise column.fault(texts.index(""), "the cell is empty; fill it in, or delete the row")
    return texts


def _ranks(column: Column) -> Sequence[float]:
    ranks = column.numbers()
    column.require(ranks >= 0, "is no place in the order; number the calls of each vehicle")
    return ranks.tolist()
