"""Builds an instance from one or two sheets, and says what it understood and assumed."""

import numpy as np

from parallel_mdvrp.formats.garbage import without_collection
from parallel_mdvrp.formats.matrices.reading import read_matrices
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.header import Choices, find_header, require_found
from parallel_mdvrp.formats.tables.layout import make_table
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.summary import summary
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.amounts import read_loads, read_service_and_shifts
from parallel_mdvrp.formats.tables.values.positions import (
    read_positions,
    require_pair,
    with_one_pair,
)
from parallel_mdvrp.formats.tables.values.roles import identify, require_no_depots, split
from parallel_mdvrp.formats.tables.values.times import read_windows
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.validation import check_size

DEFAULT_SPEED = 40.0
"""In km/h along the straight line, between latitudes and longitudes."""


def assemble(
    name: str, main: Sheet, of_depots: Sheet | None, options: InstanceOptions, notify: Notify
) -> Instance:
    """The limits that the sheets lack are left infinite, for the options to fill in."""
    assumed: list[str] = []
    with without_collection():
        tables = _tables(main, of_depots, options, assumed.append)
        depots, customers = tables[::-1] if of_depots else split(tables[0], assumed.append)
        with naming(main.where):
            check_size(len(customers), len(depots))
        instance = _instance(name, depots, customers, options, assumed.append)
    for line in summary(instance, tables, options, assumed):
        notify(line)
    return instance


def _tables(
    main: Sheet, of_depots: Sheet | None, options: InstanceOptions, assume: Notify
) -> list[Table]:
    """The main table, then that of the depots if there is one."""
    kinds = [(main, "customers"), (of_depots, "depots")] if of_depots else [(main, "both")]
    choices = [Choices.of(options.columns, depots=holds != "customers") for _, holds in kinds]
    headers = [find_header(sheet, own) for (sheet, _), own in zip(kinds, choices, strict=True)]
    for own in choices:
        require_found(own, headers, main.where)
    tables = [
        with_one_pair(make_table(sheet, header, own, holds, options.decimal, assume))
        for (sheet, holds), header, own in zip(kinds, headers, choices, strict=True)
    ]
    if not (options.matrix or options.durations):
        for table in tables:
            require_pair(table)
    if of_depots:
        require_no_depots(tables[0], of_depots)
    return tables


def _instance(
    name: str, depots: Table, customers: Table, options: InstanceOptions, assume: Notify
) -> Instance:
    ids, labels = identify(depots, customers, assume)
    coords, metric = read_positions(depots, customers, assume)
    geographic = metric is Metric.GREAT_CIRCLE
    loads = read_loads(depots, customers, assume)
    lengths = read_service_and_shifts(depots, customers, assume)
    places = Places(ids, labels, coords if geographic else None, _file_order(depots, customers))
    roads = read_matrices(places, options, assume)
    if coords is None and roads.distances is None:
        assume("the cost is the travel time, as there are no distances")
        roads = roads._replace(distances=roads.durations)
    in_minutes = geographic or lengths.in_minutes or roads.in_minutes
    windows = read_windows(depots, customers, in_minutes)
    with naming(customers.sheet.where):
        return Instance(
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
            windows=windows.bounds,
            distances=roads.distances,
            durations=roads.durations,
            speed=DEFAULT_SPEED / 60 if geographic else 1.0,
            clock_times=windows.in_minutes or (in_minutes and not geographic),
        )


def _file_order(depots: Table, customers: Table) -> list[int]:
    if depots.sheet is not customers.sheet:
        return list(range(len(depots) + len(customers)))
    return np.argsort([*depots.lines, *customers.lines]).tolist()
