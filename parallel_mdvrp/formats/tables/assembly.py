"""Builds an instance from its sheets, and says what it understood and assumed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.fleets import with_fleet
from parallel_mdvrp.formats.garbage import without_collection
from parallel_mdvrp.formats.matrices.reading import read_matrices
from parallel_mdvrp.formats.notices import Notify, ignore, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.choosing import Sheets
from parallel_mdvrp.formats.tables.fleet import fleet_table, read_speed, read_vehicles
from parallel_mdvrp.formats.tables.header import Choices, find_header, is_for_fleet, require_found
from parallel_mdvrp.formats.tables.layout import make_table
from parallel_mdvrp.formats.tables.summary import summary
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.unused import Unused, refuse_unsupported
from parallel_mdvrp.formats.tables.values.amounts import (
    read_loads,
    read_service_and_shifts,
    read_shifts,
)
from parallel_mdvrp.formats.tables.values.positions import (
    in_metres,
    read_positions,
    require_pair,
    with_one_pair,
)
from parallel_mdvrp.formats.tables.values.roles import identify, require_no_depots, split
from parallel_mdvrp.formats.tables.values.times import (
    require_minutes,
    states_seconds,
    with_time_unit,
)
from parallel_mdvrp.formats.tables.values.windows import Windows, read_windows
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.validation import check_size


class _Parts(NamedTuple):
    """The rows of each kind, whichever sheets held them."""

    depots: Table
    fleet: Table | None
    customers: Table

    @property
    def tables(self) -> list[Table]:
        return [table for table in self if table is not None]


def assemble(name: str, sheets: Sheets, options: InstanceOptions, notify: Notify) -> Instance:
    """The limits that the sheets lack are left infinite, for the options to fill in."""
    assumed: list[str] = []
    assume = assumed.append
    with without_collection():
        main, of_depots, fleet = tables = _tables(sheets, options, assume)
        if of_depots is None:
            depots, customers = split(main, options.texts("depot_id"), assume)
        else:
            depots, customers = of_depots, main
        with naming(sheets.main.where):
            check_size(len(customers), len(depots))
        instance = _instance(name, _Parts(depots, fleet, customers), options, assume)
        Unused(instance, _depots(instance, depots), customers, options).require_harmless(*tables)
    for line in summary(instance, [t for t in tables if t is not None], options, assumed):
        notify(line)
    return instance


def _tables(
    sheets: Sheets, options: InstanceOptions, assume: Notify
) -> tuple[Table, Table | None, Table | None]:
    """The main table, that of the depots and that of the vehicles."""
    _require_fitting(sheets, options)
    main, of_depots, of_fleet = sheets
    kinds = [(main, "customers"), (of_depots, "depots")] if of_depots else [(main, "both")]
    choices = [Choices.of(options.columns, depots=holds != "customers") for _, holds in kinds]
    headers = [find_header(sheet, own) for (sheet, _), own in zip(kinds, choices, strict=True)]
    fleet_headers = [find_header(of_fleet, Choices.of({}))] if of_fleet else []
    for own in choices:
        require_found(own, headers + fleet_headers, main.where)
    tables = [
        with_one_pair(make_table(sheet, header, own, holds, options, assume))
        for (sheet, holds), header, own in zip(kinds, headers, choices, strict=True)
    ]
    for table in tables:
        refuse_unsupported(table)
        if not (options.matrix or options.durations):
            require_pair(table)
    if of_depots:
        require_no_depots(tables[0], of_depots)
    tables = [with_time_unit(table, options.time_unit) for table in tables]
    fleet = None
    if of_fleet:
        demand = tables[0].columns.get("demand")
        fleet = fleet_table(of_fleet, fleet_headers[0], demand, options, assume)
        fleet = with_time_unit(fleet, options.time_unit)
    return tables[0], tables[1] if of_depots else None, fleet


def _require_fitting(sheets: Sheets, options: InstanceOptions) -> None:
    if sheets.depots and options.texts("depot_id"):
        raise InputError(f"the depots are those of {sheets.depots.where}; drop --depot-id")
    if not sheets.fleet and (named := next(filter(is_for_fleet, options.columns), None)):
        raise InputError(f"--column {named} needs a table of vehicles; give --fleet FILE")


def _instance(name: str, parts: _Parts, options: InstanceOptions, assume: Notify) -> Instance:
    depots, fleet, customers = parts
    ids, labels = identify(depots, customers, assume)
    coords, metric = read_positions(depots, customers, assume)
    geographic = metric is Metric.GREAT_CIRCLE
    loads = read_loads(depots, customers, assume)
    lengths = read_service_and_shifts(depots, customers, assume)
    places = Places(ids, labels, len(depots), coords, metric, _file_order(depots, customers))
    speed = _fleet_speed(fleet, options, assume)
    by_default_speed = not (speed or options.speed) and _has_time_limits(parts, options)
    roads = read_matrices(places, options, assume, states_seconds(parts.tables), by_default_speed)
    in_minutes = geographic or lengths.in_minutes or roads.in_minutes
    in_minutes |= fleet is not None and read_shifts(fleet, ignore)[1]
    windows = _windows(parts, in_minutes, assume)
    clock_times = windows.in_minutes or (in_minutes and not geographic)
    if coords is not None and clock_times and _needs_kilometres(customers, options):
        assume("x and y are in metres; results are in km")
        coords = coords / 1000
    speed = speed or (DEFAULT_SPEED if geographic else None)
    with naming(customers.sheet.where):
        instance = Instance(
            name=name,
            ids=ids,
            labels=labels,
            coords=coords,
            metric=metric,
            demand=loads["demand"],
            service=lengths.service,
            vehicles=loads["vehicles"],
            capacity=loads["capacity"],
            max_duration=lengths.max_duration,
            depot_capacity=loads["depot_capacity"],
            windows=np.vstack([windows.bounds[0], windows.bounds[-1]]) if windows.bounds else None,
            distances=roads.distances,
            durations=roads.durations,
            speed=speed / (60 if geographic or clock_times else 1) if speed else 1.0,
            clock_times=clock_times,
        )
    if fleet is None:
        return instance
    hours = windows.bounds[1] if windows.bounds else None
    homes = _depots(instance, depots)
    listed = list(read_vehicles(fleet, homes, hours, options.open_routes, assume))
    with naming(fleet.sheet.where):
        return with_fleet(instance, listed, options.open_routes, assume)


def _fleet_speed(fleet: Table | None, options: InstanceOptions, assume: Notify) -> float | None:
    speed = None if fleet is None else read_speed(fleet)
    if speed and options.speed:
        assume("--speed replaces the speed of the vehicles")
    return speed


def _has_time_limits(parts: _Parts, options: InstanceOptions) -> bool:
    fields = {field for table in parts.tables for field in table.columns}
    return bool(options.max_duration or fields & {"closes", "window", "max_duration"})


def _windows(parts: _Parts, in_minutes: bool, assume: Notify) -> Windows:
    windows = read_windows(parts.tables, in_minutes, assume)
    if in_minutes or windows.in_minutes:
        for table in parts.tables:
            require_minutes(table, windows.from_unix or states_seconds(parts.tables))
    return windows


def _needs_kilometres(customers: Table, options: InstanceOptions) -> bool:
    """Whether x and y are metres that no --speed in metres per hour turns into times."""
    by_speed = not (options.matrix or options.durations) and (options.speed or 0) < 1000
    return by_speed and in_metres(customers)


def _depots(instance: Instance, table: Table) -> Places:
    """Under the ids of their own table, which may have been given a prefix since."""
    count = instance.num_depots
    ids = tuple(table.columns["id"].texts()) if "id" in table.columns else instance.ids[:count]
    labels = instance.labels and instance.labels[:count]
    return replace(Places.of(instance), ids=ids, labels=labels)


def _file_order(depots: Table, customers: Table) -> list[int]:
    if depots.sheet is not customers.sheet:
        return list(range(len(depots) + len(customers)))
    return np.argsort([*depots.lines, *customers.lines]).tolist()
