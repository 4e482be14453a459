"""An instance from a table in memory: Arrow, pandas, or a mapping of columns."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify, about, ignore
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.choosing import Sheets, fleet_sheet
from parallel_mdvrp.formats.tables.reading import read_tables
from parallel_mdvrp.formats.tables.sheets.sheet import Row, Sheet, as_cell, is_empty
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import VehicleType

Columns = list[tuple[Any, list[Any]]]


def from_table(
    table: Any,
    depots: Any = None,
    *,
    vehicle_types: Any = None,
    name: str = "instance",
    notify: Notify | None = None,
    **options: Any,
) -> Instance:
    """Build an instance from an Arrow table, a pandas frame or a mapping of columns.

    The columns and the options are those of a CSV file. `depots` is a second table, if the first
    holds only customers. `vehicle_types` is a table of vehicles, or a list of `VehicleType` whose
    capacities follow the order of the columns of loads. Errors count rows from 0.
    """
    if vehicle_types is not None and options.get("fleet") is not None:
        raise InputError("vehicle_types and fleet exclude each other; give one")
    if not isinstance(options.get("fleet"), str | os.PathLike | None):
        vehicle_types = options.pop("fleet")
    given, tell = InstanceOptions.from_dict(options), about(name, notify or ignore)
    of_depots = None if depots is None else sheet_of(depots, "the table of depots")
    of_fleet, types = _fleet(vehicle_types)
    main = sheet_of(table, "the table")

    def choose(tried: InstanceOptions, say: Notify) -> Sheets:
        return Sheets(main, of_depots, of_fleet or fleet_sheet(tried, say))

    return read_tables(name, choose, given, tell, types)


def _fleet(given: Any) -> tuple[Sheet | None, Sequence[VehicleType]]:
    if given is None:
        return None, ()
    if not isinstance(given, list | tuple | VehicleType):
        return sheet_of(given, "the table of vehicles"), ()
    types = [given] if isinstance(given, VehicleType) else given
    if not types or not all(isinstance(each, VehicleType) for each in types):
        raise InputError("vehicle_types must be a table, or a list of at least one VehicleType")
    return None, types


def sheet_of(table: Any, source: str) -> Sheet:
    columns = _columns(table, source)
    if len({len(values) for _, values in columns}) > 1:
        raise InputError(f"the columns of {source} differ in length; each needs a value a place")
    return Sheet(source, partial(_rows, columns))


def _columns(table: Any, source: str) -> Columns:
    if hasattr(table, "to_pydict"):
        return [(name, table[at].to_pylist()) for at, name in enumerate(table.column_names)]
    if hasattr(table, "reset_index") and hasattr(table, "columns"):
        table = table.reset_index(drop=not any(table.index.names), allow_duplicates=True)
    elif not isinstance(table, Mapping) or not all(map(np.iterable, table.values())):
        raise InputError(
            f"{source} is a {type(table).__name__}; "
            "give an Arrow table, a pandas frame or a mapping from headings to columns"
        )
    return [(name, list(values)) for name, values in table.items()]


def _rows(columns: Columns) -> Iterator[Row]:
    # pandas numbers the columns of a frame that has no header.
    if any(isinstance(name, str) for name, _ in columns):
        yield -1, [str(name) for name, _ in columns]
    for row, values in enumerate(zip(*(values for _, values in columns), strict=True)):
        cells = list(map(as_cell, values))
        if not all(map(is_empty, cells)):
            yield row, cells
