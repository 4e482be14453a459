"""Writes an instance as tables that read back as the same problem."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from parallel_mdvrp.formats.allowed import OF_MATRICES, refused
from parallel_mdvrp.formats.atomic import write_atomically
from parallel_mdvrp.formats.notices import ignore, naming
from parallel_mdvrp.formats.options import InstanceOptions, Source
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.choosing import Sheets
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import fields_named
from parallel_mdvrp.formats.tables.reading import read_tables
from parallel_mdvrp.formats.tables.sheets.saving import (
    SEPARATORS,
    Rows,
    table_bytes,
    workbook_bytes,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance, who_may_serve
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import clock_text
from parallel_mdvrp.model.vehicles import has_hours

_OF_STOPS = {
    *(Constraint.TIME_WINDOWS, Constraint.DEPOT_CAPACITY, Constraint.LARGE, Constraint.PICKUPS),
    *(Constraint.ACCESS, Constraint.OPTIONAL_STOPS, Constraint.RELEASE_TIMES),
}
_OF_VEHICLES = {
    *(Constraint.VEHICLE_TYPES, Constraint.VEHICLE_RATES, Constraint.WORKING_HOURS),
    *(Constraint.ROUTE_LIMITS, Constraint.END_PLACES, Constraint.SEVERAL_LOADS),
}
_OF_ALL_VEHICLES = {Constraint.OPEN_ROUTES, Constraint.VEHICLE_COST}
"""A sheet of vehicles holds these too."""
_NAMED_AS_MATRICES = OF_MATRICES | {Constraint.TRAVEL_TIMES}
_Columns = Iterator[tuple[str, list[Cell]]]


def write_table(instance: Instance, path: Source) -> None:
    """As CSV, TSV or xlsx, by the suffix. Refuses to drop a constraint."""
    suffix = Path(path).suffix.lower()
    lists_fleet = instance.fleet is not None and suffix not in SEPARATORS
    if lost := list(_beyond_tables(instance, lists_fleet)):
        remedy = "write a .vrp file, or leave out the option that sets it and give it when solving"
        if instance.fleet and not any(_beyond_tables(instance, True)):
            remedy = "write an .xlsx file, which has a second sheet for the vehicles"
        raise InputError(f"{path}: not written, as a table cannot hold {', '.join(lost)}; {remedy}")
    with naming(path):
        sheets = _faithful_sheets(instance, lists_fleet)
    data = (
        workbook_bytes(sheets) if lists_fleet else table_bytes(sheets["Places"], suffix, "Places")
    )
    write_atomically(path, data)


def _beyond_tables(instance: Instance, lists_fleet: bool) -> Iterator[str]:
    handles = _OF_STOPS | _NAMED_AS_MATRICES
    handles |= _OF_VEHICLES | _OF_ALL_VEHICLES if lists_fleet else set()
    asks = any(each.skills or each.vehicles for each in instance.access or ())
    types = instance.vehicle_types
    present: dict[str, bool] = {
        "a distance matrix": instance.distances is not None,
        "a matrix of travel times": instance.durations is not None,
        "rounded distances (--no-round drops them)": instance.metric is Metric.ROUNDED,
        **dict.fromkeys(refused(instance, handles), True),
        "skills or named vehicles": asks and not lists_fleet,
        "--allow-unserved": instance.allow_unserved,
        "a speed": _has_own_speed(instance) and not lists_fleet,
        "a duration limit of 0": not all(each.max_duration for each in types),
        "a limit of 0 on distance or stops": not all(t.max_distance and t.max_stops for t in types),
    }
    return (what for what, there in present.items() if there)


def _has_own_speed(instance: Instance) -> bool:
    usual_speed = DEFAULT_SPEED / 60 if instance.metric is Metric.GREAT_CIRCLE else 1.0
    return is_timed(instance) and instance.speed != usual_speed


def _faithful_sheets(instance: Instance, lists_fleet: bool) -> dict[str, Rows]:
    """Users' names of loads, skills and vehicles may read back as something else, so try them."""
    numbered = [str(load + 1) if load else "" for load in range(instance.deliveries.shape[1])]
    for loads in filter(None, (instance.load_names if numbered[1:] else None, numbered)):
        sheets = {"Places": _rows(_places(instance, loads, lists_fleet))}
        if lists_fleet:
            sheets["Vehicles"] = _rows(_vehicles(instance, loads))
        if not (lists_fleet or instance.access) or _reads_back(instance, sheets):
            return sheets
    raise InputError(
        "not written, as a table cannot hold the names of its skills, vehicles or depots so that "
        "they read back the same; use names that differ in more than case and have no , ; / or |"
    )


def _reads_back(instance: Instance, sheets: dict[str, Rows]) -> bool:
    main, *fleet = (Sheet(title, partial(_numbered, rows), title) for title, rows in sheets.items())
    chosen = Sheets(main, None, next(iter(fleet), None))
    try:
        again = read_tables("", lambda *_: chosen, InstanceOptions(), ignore)
    except InputError:
        return False
    same_speed = math.isclose(again.speed, instance.speed) or not is_timed(instance)
    return same_speed and _rules(again) == _rules(instance)


def _numbered(rows: Rows) -> Iterator[Row]:
    return enumerate(map(list, rows), 1)


def _rules(instance: Instance) -> tuple[object, ...]:
    """What names decide. A load that no stop has may go missing, as it limits nothing."""
    carried = instance.deliveries + (0 if instance.pickup is None else instance.pickup)
    used = carried.any(axis=0)
    types = [
        replace(each, name="", skills=(), capacity=np.array(each.capacity)[used].tolist())
        for each in instance.vehicle_types
        if each.count
    ]
    serves = who_may_serve(instance)
    return types, carried[:, used].tolist(), None if serves is None else serves.tolist()


def _rows(columns: _Columns) -> Rows:
    filled = {heading: cells for heading, cells in columns if set(cells) != {""}}
    return [list(filled), *zip(*filled.values(), strict=True)]


def _minutes(instance: Instance) -> str:
    return " (min)" if instance.metric is Metric.GREAT_CIRCLE or instance.clock_times else ""


def _places(instance: Instance, loads: Sequence[str], lists_fleet: bool) -> _Columns:
    assert instance.coords is not None
    depots, customers = instance.num_depots, instance.num_customers
    yield "id", list(instance.ids)
    yield "name", list(instance.labels or [""])
    yield "type", [*["depot"] * depots, *["customer"] * customers]
    across, up = instance.coords.T.tolist()
    if instance.metric is Metric.GREAT_CIRCLE:
        yield from (("latitude (deg)", up), ("longitude (deg)", across))
    else:
        yield from (("x", across), ("y", up))
    for heading, cells in _orders(instance, loads):
        yield heading, [*[""] * depots, *cells[depots:]]
    if instance.service.any():
        yield "service" + _minutes(instance), instance.service.tolist()
    if instance.windows is not None:
        yield from _windows(instance, ("opens", "closes"), instance.windows)
    for field in (
        *(() if lists_fleet else ("vehicles", "capacity", "max_duration")),
        "depot_capacity",
    ):
        unit = _minutes(instance) if field == "max_duration" else ""
        yield field + unit, [*_limited(getattr(instance, field)), *[""] * customers]


def _orders(instance: Instance, loads: Sequence[str]) -> _Columns:
    for load, name in enumerate(loads):
        heading = name if "demand" in fields_named(name, Role.STOPS) else f"demand {name}".strip()
        yield heading, instance.deliveries[:, load].tolist()
        if instance.pickup is not None and instance.pickup[:, load].any():
            # Under a bare "pickup", 0 and 1 could be no and yes.
            yield f"pickup {name or 'quantity'}", instance.pickup[:, load].tolist()
    if access := instance.access:
        yield "skills", ["; ".join(each.skills) for each in access]
        yield "allowed vehicles", ["; ".join(each.vehicles) for each in access]
        yield "assigned depot", ["; ".join(instance.ids[d] for d in each.depots) for each in access]
    if instance.prizes is not None:
        yield "prize", _limited(instance.prizes)
        if not instance.prizes.all():
            yield "optional", ["yes" if prize < math.inf else "no" for prize in instance.prizes]
    if instance.release is not None and instance.release.any():
        yield from _windows(instance, ("release",), instance.release[:, None])


def _vehicles(instance: Instance, loads: Sequence[str]) -> _Columns:
    fleet, ids = instance.fleet or (), instance.ids
    in_km, minutes = instance.metric is Metric.GREAT_CIRCLE, _minutes(instance)

    def stated(field: str, usual: float) -> list[Cell]:
        values = np.array([getattr(each, field) for each in fleet])
        return [""] if (values == usual).all() else _limited(values)

    yield "vehicle", [each.name for each in fleet]
    yield "depot", [ids[each.depot] for each in fleet]
    yield "count", _limited(np.array([each.count for each in fleet]), "unlimited")
    for name, values in zip(loads, np.array([each.capacity for each in fleet]).T, strict=True):
        if len(loads) > 1 or np.isfinite(values).any():
            yield f"capacity {name}".strip(), _limited(values, "unlimited")
    yield "fixed cost", stated("fixed_cost", 0)
    yield "cost per km" if in_km else "distance cost", stated("distance_cost", 1)
    yield "cost per minute" if minutes else "time cost", stated("time_cost", 0)
    yield "skills", ["; ".join(each.skills) for each in fleet]
    if any(map(has_hours, fleet)):
        yield from _windows(
            instance, ("start time", "end time"), np.array([t.hours for t in fleet])
        )
    yield (
        "end place",
        ["last stop" if t.open_route else "" if t.end is None else ids[t.end] for t in fleet],
    )
    yield "max duration" + minutes, stated("max_duration", math.inf)
    yield "max distance" + " (km)" * in_km, stated("max_distance", math.inf)
    yield "max stops", stated("max_stops", math.inf)
    if _has_own_speed(instance):
        yield "speed", [instance.speed * (60 if minutes else 1)] * len(fleet)


def _windows(instance: Instance, headings: Sequence[str], times: Floats) -> _Columns:
    # A clock shows whole minutes, and a closing time of 00:00 reads as the end of the day.
    as_clock = instance.clock_times and (times == np.floor(times)).all() and times[:, 1:].all()
    for heading, cells in zip(headings, map(_limited, times.T), strict=True):
        if as_clock:
            yield heading, [c if isinstance(c, str) else clock_text(c) for c in cells]
        else:
            yield heading + _minutes(instance), cells


def _limited(values: Floats, no_limit: str = "") -> list[Cell]:
    return [no_limit if math.isinf(value) else value for value in values.tolist()]
