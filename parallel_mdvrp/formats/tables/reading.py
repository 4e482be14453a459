"""Reads an instance from spreadsheets, and says what it understood, assumed and left out."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from parallel_mdvrp.formats.doubts import settled
from parallel_mdvrp.formats.garbage import without_collection
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.shaping import apply_rules, fill_in
from parallel_mdvrp.formats.streets.travel import with_streets
from parallel_mdvrp.formats.tables.assembly import Assembly
from parallel_mdvrp.formats.tables.choosing import Sheets
from parallel_mdvrp.formats.tables.evidence.case import Case
from parallel_mdvrp.formats.tables.evidence.columns import column_doubts
from parallel_mdvrp.formats.tables.evidence.sheets import sheet_doubts
from parallel_mdvrp.formats.tables.layout import find_header
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.orders.locks import with_locks_of
from parallel_mdvrp.formats.tables.parts import read_parts
from parallel_mdvrp.formats.tables.sheets.opening import SUFFIXES, is_binary_workbook, read_sheets
from parallel_mdvrp.formats.tables.summary import summary
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.carried import Carried, Details
from parallel_mdvrp.model.vehicles import VehicleType

_READ_AS_WRITTEN = re.compile(r"priority|rank|(?:where|name)\d+")


def is_table(path: Path, options: InstanceOptions) -> bool:
    """Whether a file in no benchmark format is meant as a table."""
    if path.suffix.lower() in SUFFIXES or is_binary_workbook(path) or options.columns:
        return True
    with suppress(InputError):
        header = find_header(read_sheets(path, options.encoding)[0], Role.STOPS, options)
        return len(header.fields(Role.STOPS) | header.fields(Role.DEPOTS)) >= 2
    return False


def read_tables(
    name: str,
    choose: Callable[[InstanceOptions, Notify], Sheets],
    options: InstanceOptions,
    notify: Notify,
    types: Sequence[VehicleType] = (),
) -> Instance:
    """With the options applied. `types` take the place of a sheet of vehicles."""
    said: list[str] = []

    def attempt(tried: InstanceOptions, check: Callable[[Instance], None]) -> Instance:
        sheets, assumed, changed = choose(tried, said.append), list[str](), list[str]()
        assembly = Assembly(
            read_parts(sheets, types, tried, assumed.append), types, tried, assumed.append
        )
        plain = assembly.instance(name, _carried(assembly, sheets, tried))
        with naming(name):
            plain = with_streets(plain, tried, assumed.append, notify)
            rules = replace(tried, reload=tried.reload and not plain.reloads)
            instance = apply_rules(fill_in(plain, tried, changed.append), rules, changed.append)
        stops = assembly.parts.customers
        instance = with_locks_of(instance, stops, assembly.places.ids[-len(stops) :])
        check(instance)
        case = Case(instance, assembly.parts, tried)
        for doubts in (column_doubts(case), sheet_doubts(sheets, tried)):
            if doubt := next(doubts, None):
                raise doubt
        said.extend([*summary(case, assumed), *changed])
        return instance

    with without_collection():
        instance = settled(attempt, options)
    for line in said:
        notify(line)
    return instance


def _carried(assembly: Assembly, sheets: Sheets, options: InstanceOptions) -> Carried | None:
    parts, ids = assembly.parts, assembly.places.ids
    depots, stops = ids[: len(parts.depots)], ids[len(parts.depots) :]
    places = (_details(parts.depots, depots), _details(parts.customers, stops))
    omitted = {str(table.role): _omitted(table) for table in parts.tables[::-1]}
    omitted["sheets"] = (*(str(s.title) for s in sheets.unused), *options.texts("ignore_sheet"))
    vehicles = (
        Details((), {}) if parts.fleet is None else _details(parts.fleet, assembly.vehicle_keys)
    )
    if not (any(omitted.values()) or places[1].columns):
        return None
    return Carried(places, vehicles, {what: names for what, names in omitted.items() if names})


def _omitted(table: Table) -> tuple[str, ...]:
    return tuple(c.heading or c.title for c in (*table.spare, *table.ignored) if c.is_filled)


def _details(table: Table, keys: Sequence[str]) -> Details:
    """Also the columns that a driver reads better as they were written."""
    words = [c for f, c in table.columns.items() if _READ_AS_WRITTEN.fullmatch(f)]
    columns = sorted((*table.spare, *table.ignored, *words), key=lambda column: column.position)
    texts = {
        f"{c.heading} ({c.position + 1})" if c.is_repeated else c.heading or c.title: tuple(c.texts)
        for c in columns
        if c.is_filled
    }
    return Details(tuple(keys) if texts else (), texts)
