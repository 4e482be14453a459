"""A table of vehicles, with one row per vehicle or per kind of vehicle."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.fleets import Vehicles
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.header import Choices, Header, is_for_fleet, require_found
from parallel_mdvrp.formats.tables.layout import make_table, require_results
from parallel_mdvrp.formats.tables.names import (
    DEPOT_WORDS,
    FLEET_WORDS,
    LOAD_UNITS,
    key,
    meaning,
    nouns,
    words,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.amounts import read_limits, read_shifts, require_one_unit
from parallel_mdvrp.formats.tables.values.clock import is_quantity, is_window
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.formats.units import DISTANCE_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

FLEET_FIELDS = (
    *("depot", "end", "count", "capacity", "max_duration", "opens", "closes", "window"),
    *("fixed_cost", "speed"),
)
_VEHICLE_NOUNS = {*FLEET_WORDS, "of", "per", "total"}
_COUNTS = {"count", "quantity", "qty", "available", "anzahl", "aantal", "cantidad", "nombre"}
_NUMBERS = {"number", "num", "no", "nr", "n"}
_PLACES = {*DEPOT_WORDS, "base", "home", "garage", "location", "origin", "standort"}
_ENDS = {"end", "finish", "return"}
_CAPACITIES = {"capacity", "payload", "cap", "kapazitat", "nutzlast", "capacite", "capacidad"}
_FIXED_COSTS = ({"fixed", "cost"}, {"daily", "cost"}, {"cost", "day"}, {"fixkosten"})
_OTHER_MEASURES = {"fuel", "tank", "battery", "kwh", "empty", "tare", "gross", "seat", "engine"}


def fleet_table(
    sheet: Sheet, header: Header, demand: Column | None, options: InstanceOptions, assume: Notify
) -> Table:
    choices = _choices(options)
    require_found(choices, [header], sheet.where)
    # Of what is not addressed to this table, only names apply: positions are another table's.
    named = [name for name in Choices.of(options.columns).ignored if not name.isdecimal()]
    choices = replace(choices, ignored=(*choices.ignored, *named))
    table = make_table(sheet, header, replace(choices, columns={}), "vehicles", options, assume)
    at_hand = {column.position: column for column in table.spare}
    chosen = {field: header.find(name) for field, name in choices.columns.items()}
    columns = {
        f: replace(at_hand.pop(at), chosen=True) for f, at in chosen.items() if at in at_hand
    }
    for field in FLEET_FIELDS:
        found = [column for column in at_hand.values() if _field(column) == field]
        if found and field not in chosen:
            columns[field] = at_hand.pop(_best(field, found, demand).position)
    for column in columns.values():
        require_results(column)
    require_one_unit([demand, columns.get("capacity")], sheet.where)
    return replace(table, columns=columns, spare=list(at_hand.values()), prefix="fleet.")


def _choices(options: InstanceOptions) -> Choices:
    known = {key(field): field for field in (*FLEET_FIELDS, "ignore")}
    columns = {}
    for name in filter(is_for_fleet, options.columns):
        if not (field := known.get(key(name.rpartition(".")[2]))):
            raise InputError(
                f"--column: {name!r} is no field; use one of {', '.join(FLEET_FIELDS)}"
            )
        columns[field] = str(options.columns[name]).strip()
    ignored = [name.strip() for name in columns.pop("ignore", "").split(",")]
    return Choices(columns, tuple(filter(None, ignored)))


def _field(column: Column) -> str | None:
    """What a column holds, by its heading and, where that has two meanings, by its values."""
    said, ranks = nouns(column.heading), _ranks(column)
    rest = said - _VEHICLE_NOUNS
    texts = column.sample()
    is_text = not any(text[0].isdigit() or tidy(text) == "unlimited" for text in texts)
    if _holds_places(rest, is_text):
        return "end" if rest & _ENDS else "depot"
    if not (texts and is_text) and _is_count(column, rest):
        return "count"
    if is_text or said & _OTHER_MEASURES:
        return None
    if any(phrase <= said for phrase in _FIXED_COSTS):
        return "fixed_cost"
    if "speed" in said and not said & {"max", "top", "factor"}:
        return "speed"
    if all(map(is_window, texts)) and ranks.keys() & {"window", "max_duration"}:
        return "window"
    if is_capacity(column):
        return "capacity"
    return next((field for field in ("max_duration", "opens", "closes") if field in ranks), None)


def _ranks(column: Column) -> dict[str, int]:
    """Here the word "vehicle" adds nothing, as in "Vehicle start time"."""
    rest = [word for word in words(column.heading[:200]) if word not in FLEET_WORDS]
    return meaning(column.heading).ranks or meaning(" ".join(rest)).ranks


def _holds_places(said: set[str], is_text: bool) -> bool:
    """Under "Start" and "End", numbers are times."""
    others = said - {"id", "code", "name", "start", "assigned", *_ENDS}
    return others <= _PLACES and bool(others or (is_text and said & {"start", *_ENDS}))


def is_capacity(column: Column) -> bool:
    said, ranks = nouns(column.heading), _ranks(column)
    is_named = bool(said & _CAPACITIES or ranks.keys() & {"capacity", "demand"})
    return is_named and any(map(is_quantity, column.sample()))


def _is_count(column: Column, rest: set[str]) -> bool:
    """As "Number of vans" is. "Van number" names one, and "Number" may do either."""
    if rest and rest <= _COUNTS | _NUMBERS and rest & _COUNTS:
        return True
    return "vehicles" in meaning(column.heading).ranks and (bool(rest) or not is_numbering(column))


def is_numbering(column: Column) -> bool:
    """Whether the rows are merely counted: 1, 2, 3 and so on."""
    return column.texts() == [str(row + 1) for row in range(len(column.cells))]


def _best(field: str, found: list[Column], demand: Column | None) -> Column:
    """Of several capacities, the one with the demand's unit or name."""
    if field == "capacity" and demand:
        unit, name = LOAD_UNITS.get(demand.unit), nouns(demand.heading)
        alike = [c for c in found if unit and LOAD_UNITS.get(c.unit) == unit]
        found = alike or [c for c in found if nouns(c.heading) & name] or found
    if any(column.cells != found[0].cells for column in found):
        raise InputError(
            f"{found[0].sheet.where}: columns {quoted([c.heading for c in found])} could each be "
            f"the {field}; choose one, as in --column fleet.{field}={found[0].argument}"
        )
    return found[0]


def read_vehicles(
    table: Table, depots: Places, hours: Floats | None, open_routes: bool, assume: Notify
) -> Iterator[Vehicles]:
    homes = _homes(table, depots)
    _require_return(table, depots, homes, open_routes)
    if "count" not in table.columns:
        assume("each row of the vehicles is one vehicle (--column fleet.count=NAME)")
    else:
        column = table.columns["count"]
        column.require(~np.isnan(column.numbers()), "is no count; write a number, or 'unlimited'")
    counts = read_limits(table, "count", 1.0)
    capacities, costs = read_limits(table, "capacity"), read_limits(table, "fixed_cost", 0.0)
    shifts, _ = read_shifts(table, assume)
    hours = np.tile([0.0, math.inf], (len(table), 1)) if hours is None else hours
    for row, line in enumerate(table.lines):
        yield Vehicles(
            name=f"row {line}",
            depot=homes[row],
            count=float(counts[row]),
            capacity=float(capacities[row]),
            max_duration=float(shifts[row]),
            hours=tuple(hours[row].tolist()),
            fixed_cost=float(costs[row]),
        )


def read_speed(table: Table) -> float | None:
    """As --speed takes it. Miles per hour become kilometres."""
    if not (column := table.columns.get("speed")):
        return None
    speeds = column.numbers()
    column.require((speeds > 0) & np.isfinite(speeds), "is no speed; write a number above 0")
    column.require(
        speeds == speeds[0],
        "differs from the first row's speed, but several kinds of vehicle cannot be planned here",
    )
    said = nouns(column.heading)
    if said & {"s", "sec", "second", "mps", "min", "minute"}:
        raise column.fault(0, "this speed is not per hour; give it in km/h or mph")
    return float(speeds[0]) * (DISTANCE_UNITS["mi"] if said & {"mph", "mile"} else 1)


def _homes(table: Table, depots: Places) -> list[int]:
    if column := table.columns.get("depot"):
        return [_depot(column, row, depots) for row in range(len(table))]
    if len(depots.ids) > 1:
        raise InputError(
            f"{table.sheet.where} does not say at which depot each vehicle is based; "
            "add a column 'depot', or name it with --column fleet.depot=NAME"
        )
    return [0] * len(table)


def _depot(column: Column, row: int, depots: Places) -> int:
    text = column.sheet.text(column.cells[row])
    depot = depots.find(text) if text or len(depots.ids) > 1 else 0
    if depot is None:
        raise column.fault(row, f"{quoted([text])} is no depot; use one of {quoted(depots.ids, 5)}")
    return depot


def _require_return(table: Table, depots: Places, homes: list[int], open_routes: bool) -> None:
    if column := table.columns.get("end"):
        ends = zip(column.texts(), homes, strict=True)
        sound = [
            tidy(end) in BLANKS or (depots.find(end) == home and not open_routes)
            for end, home in ends
        ]
        column.require(
            np.array(sound),
            "is another place to end, which cannot be planned here; to end at the depot, or with "
            f"--open-routes at the last stop, add --column fleet.ignore={column.argument}",
        )
