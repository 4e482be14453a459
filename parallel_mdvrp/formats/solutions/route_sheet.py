"""A plan as a table with a row for every call of every vehicle, and back."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, islice
from pathlib import Path
from typing import NamedTuple

from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.header import HEADER_ROWS
from parallel_mdvrp.formats.tables.names import key
from parallel_mdvrp.formats.tables.sheets.opening import SUFFIXES, is_binary_workbook, read_sheets
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet
from parallel_mdvrp.formats.tables.table import Column
from parallel_mdvrp.formats.tables.values.numbers import Notation
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.words import clock_text
from parallel_mdvrp.model.tours import (
    Tours,
    depot_of,
    leg_lengths,
    new_tour,
    path_of,
    stops_of,
    timetable,
    tour_cost,
)

Call = dict[str, Cell]
_NEEDED = ("depot", "vehicle", "id")


class _Visit(NamedTuple):
    """A row of a route sheet: a stop and its place in the order."""

    rank: float
    stop: str


def calls(instance: Instance, tours: Tours) -> Iterator[Call]:
    """`load` is on board on leaving, and `distance` is driven since the start."""
    for vehicle, tour in enumerate(tours, 1):
        path, times = path_of(instance, tour), timetable(instance, tour)
        driven = list(accumulate(leg_lengths(instance, tour), initial=0.0))
        loads = _loads_on_leaving(instance, path)
        for order, node in enumerate(path):
            action = _action(instance, stops_of(tour), order)
            home = action == "return"
            leaves = times.starts[order] + instance.stop_time.item(node)
            yield {
                "depot": instance.ids[depot_of(instance, tour)],
                "vehicle": vehicle,
                "order": order,
                "id": instance.ids[node],
                "name": instance.labels[node] if instance.labels else "",
                "action": action,
                "demand": instance.demand.item(node) if node >= instance.num_depots else "",
                "load": loads[order],
                "distance": _rounded(driven[order]),
                "arrival": _time(instance, times.arrivals[order]),
                "start": "" if home else _time(instance, times.starts[order]),
                "departure": "" if home else _time(instance, leaves),
                **_position(instance, node),
            }


def sheet_rows(instance: Instance, tours: Tours) -> list[list[Cell]]:
    """With the header, which a plan without routes has too."""
    header = next(calls(instance, (new_tour(0),)))
    return [list(header), *(list(call.values()) for call in calls(instance, tours))]


def _action(instance: Instance, stops: tuple[int, ...], order: int) -> str:
    if order in (0, len(stops) + 1):
        return "return" if order else "start"
    return "reload" if stops[order - 1] < instance.num_depots else "deliver"


def _loads_on_leaving(instance: Instance, path: tuple[int, ...]) -> list[float]:
    loads, ahead = [], 0.0
    for node in reversed(path):
        # Twelve digits hide that 0.1 + 0.2 is not quite 0.3.
        loads.append(float(f"{ahead:.12g}"))
        ahead = ahead + instance.demand.item(node) if node >= instance.num_depots else 0.0
    return loads[::-1]


def _rounded(value: float) -> float:
    """To three decimals, or to four digits if that keeps more."""
    return round(value, 3) if value >= 1 else float(f"{value:.4g}")


def _time(instance: Instance, value: float) -> Cell:
    return clock_text(value) if instance.clock_times else _rounded(value)


def _position(instance: Instance, node: int) -> Call:
    if instance.coords is None:
        return {}
    across, up = instance.coords[node].tolist()
    geographic = instance.metric is Metric.GREAT_CIRCLE
    return {"latitude": up, "longitude": across} if geographic else {"x": across, "y": up}


def is_route_sheet(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES or is_binary_workbook(path)


def is_other_table(path: Path) -> bool:
    """Whether a file holds a table that is no route sheet, such as the user's list of stops."""
    try:
        sheets = read_sheets(path) if path.is_file() else []
        rows = (cells for sheet in sheets for _, cells in sheet.rows() if cells[1:])
        return len(list(islice(rows, 2))) == 2 and not any(map(_columns, sheets))
    except (InputError, OSError):
        return False


def read_route_sheet(path: Path, instance: Instance) -> Solution:
    """Needs the columns depot, vehicle and id, and heeds order. The plan is not checked."""
    columns = next(filter(None, map(_columns, read_sheets(path))), None)
    if columns is None:
        raise InputError(f"{path}: a route sheet needs the columns depot, vehicle and id")
    places = Places.of(instance)
    depots, vehicles, stops = (_filled(columns[field]) for field in _NEEDED)
    ranks = _ranks(columns["order"]) if "order" in columns else range(len(stops))
    grouped: dict[tuple[str, str], list[_Visit]] = {}
    for depot, vehicle, rank, stop in zip(depots, vehicles, ranks, stops, strict=True):
        route = grouped.setdefault((_known_as(depot, places), vehicle), [])
        route.append(_Visit(rank, _known_as(stop, places)))
    routes = (_route(depot, visits) for (depot, _), visits in grouped.items())
    plan = Solution(instance.name, 0.0, tuple(routes))
    return replace(plan, cost=math.fsum(tour_cost(instance, t) for t in plan.tours(instance)))


def _columns(sheet: Sheet) -> dict[str, Column] | None:
    for skipped, (_, header) in enumerate(islice(sheet.rows(), HEADER_ROWS), 1):
        names = [key(sheet.text(cell)) for cell in header]
        if set(_NEEDED) <= set(names):
            rows = [row for row in islice(sheet.rows(), skipped, None) if row[1] != header]
            lines, notation = [line for line, _ in rows], Notation(None, None, list, ignore)
            columns = {}
            for field in {*_NEEDED, "order"} & set(names):
                at = names.index(field)
                cells = [row[at] if at < len(row) else "" for _, row in rows]
                columns[field] = Column(sheet, at, field, "", False, lines, cells, notation)
            return columns
    return None


def _filled(column: Column) -> list[str]:
    texts = column.texts()
    if "" in texts:
        raise column.fault(texts.index(""), "the cell is empty; fill it in, or delete the row")
    return texts


def _ranks(column: Column) -> list[float]:
    ranks = column.numbers()
    column.require(ranks >= 0, "is no place in the order; number the calls of each vehicle")
    return ranks.tolist()


def _known_as(text: str, places: Places) -> str:
    """An unknown id is kept, for the checker to report."""
    place = places.find(text)
    return text if place is None else places.ids[place]


def _route(depot: str, visits: list[_Visit]) -> Route:
    stops = [visit.stop for visit in sorted(visits, key=lambda visit: visit.rank)]
    for end in (0, -1):
        if stops and stops[end] == depot:
            del stops[end]
    return Route(depot, tuple(stops))
