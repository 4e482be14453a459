"""Sorts the sheets' rows into depots, vehicles and stops, and gives their columns fields."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify, ignore, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.choices import as_chosen, choices_in, chosen_rows, require_found
from parallel_mdvrp.formats.tables.choosing import Sheets
from parallel_mdvrp.formats.tables.evidence.rows import require_one_days_orders
from parallel_mdvrp.formats.tables.fleet.homes import with_own_places
from parallel_mdvrp.formats.tables.fleet.naming import Roster, with_names_in_use, with_one_name
from parallel_mdvrp.formats.tables.fleet.profiles import files_by_profile
from parallel_mdvrp.formats.tables.fleet.reloading import with_only_base
from parallel_mdvrp.formats.tables.fleet.vehicles import capacity_count, read_homes
from parallel_mdvrp.formats.tables.layout import new_table, told_apart
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.kinds import Known
from parallel_mdvrp.formats.tables.meaning.matching import matched
from parallel_mdvrp.formats.tables.orders.load_columns import with_loads
from parallel_mdvrp.formats.tables.orders.locks import with_lock_columns
from parallel_mdvrp.formats.tables.orders.order_types import with_order_type
from parallel_mdvrp.formats.tables.orders.prizes import without_idle_prizes
from parallel_mdvrp.formats.tables.orders.shipments import with_shipments
from parallel_mdvrp.formats.tables.orders.skills import with_skills
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values import roles
from parallel_mdvrp.formats.tables.values.positions import (
    AXES,
    require_pair,
    with_one_pair,
)
from parallel_mdvrp.formats.tables.values.times import with_time_unit
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.listing import names_in
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.validation import check_size
from parallel_mdvrp.model.vehicles import VehicleType

_IDENTITY = ("id", "name", "type", "depot", *AXES)
"""In a table of both depots and stops, these fields are the same columns for both."""


@dataclass(frozen=True)
class Parts:
    """The rows of each kind, whichever sheets held them."""

    depots: Table
    fleet: Table | None
    customers: Table
    depot_names: Places
    """As their own table has them; their ids may get a prefix later."""
    roster: Roster | None

    @property
    def tables(self) -> list[Table]:
        return [*self.providers, self.customers]

    @property
    def providers(self) -> list[Table]:
        """Those that say what vehicles can do."""
        return [self.depots] if self.fleet is None else [self.depots, self.fleet]


def read_parts(
    sheets: Sheets, types: Sequence[VehicleType], options: InstanceOptions, assume: Notify
) -> Parts:
    """`types` take the place of a table of vehicles."""
    stops, depots, fleet = _tables(sheets, types, options, assume)
    names = _names_of(depots := _matched(depots, Known(), options, assume))
    listed = [str(each.name) or f"type {number}" for number, each in enumerate(types, 1)]
    roster = Roster.of(listed) if listed else None
    if fleet is not None:
        fleet = with_one_name(_matched(fleet, Known(names), options, assume))
        depots = _known_by_name(depots, fleet, names)
        depots, fleet = with_own_places(depots, fleet, _names_of(depots), assume)
        fleet = with_only_base(fleet, depots, _names_of(depots))
        fleet = fleet if options.roads or files_by_profile(options) else fleet.using({}, "profile")
        roster = Roster.of_table(fleet, read_homes(fleet, names := _names_of(depots)))
    stops = _matched(stops, Known(names, roster.knows if roster else None), options, assume)
    require_one_days_orders(stops)
    with naming(sheets.main.where):
        check_size(len(stops), len(depots))
    providers = [depots] if fleet is None else [depots, with_names_in_use(fleet, stops)]
    stops, depots, *rest = _with_orders(stops, providers, types, options)
    if stops.sheet is depots.sheet:
        stops, depots = _apart(stops, depots, assume), _apart(depots, stops, assume)
    stops = with_shipments(with_lock_columns(stops, roster, assume), assume)
    return Parts(depots, next(iter(rest), None), stops, names, roster)


def _with_orders(
    stops: Table, providers: list[Table], types: Sequence[VehicleType], options: InstanceOptions
) -> list[Table]:
    """Settles the fields that depend on both what the stops ask and what the vehicles offer."""
    stops = without_idle_prizes(with_order_type(stops), options)
    skills = [skill for each in types for skill in names_in(each.skills)]
    stops, providers = with_skills(stops, providers, skills)
    count = capacity_count(types) if types or options.capacity else 0
    stops, providers = with_loads(stops, providers, count)
    return [with_time_unit(table, options.time_unit) for table in (stops, *providers)]


def _matched(table: Table, known: Known, options: InstanceOptions, assume: Notify) -> Table:
    table, selecting = chosen_rows(table, options, assume)
    table = with_one_pair(matched(table, known))
    idle = (column for column in table.spare if column.position in selecting)
    return table.using({f"where{at}": column for at, column in enumerate(idle, 1)})


def _names_of(depots: Table) -> Places:
    ids, labels = roles.identify(depots, depots.select([]), ignore)
    return Places(ids, labels, len(ids), None, Metric.EUCLIDEAN, ())


def _known_by_name(depots: Table, fleet: Table, names: Places) -> Table:
    """Where the vehicles call the depots by their names, so does the plan."""
    name, homes = depots.columns.get("name"), fleet.columns.get("depot")
    is_used = homes and set(homes.distinct).isdisjoint(names.ids)
    return depots.using({"name": replace(name, rank=0)}) if name and is_used else depots


def _apart(table: Table, other: Table, assume: Notify) -> Table:
    """In a table of depots and stops, a column that one kind of row uses is used."""
    taken = {column.position for column in other.columns.values()}
    for column in table.spare:
        if column.position in taken and column.holds_quantities():
            assume(f"{column.title} means nothing in the rows of the {table.role}")
    return replace(table, spare=[c for c in table.spare if c.position not in taken])


def _tables(
    sheets: Sheets, types: Sequence[VehicleType], options: InstanceOptions, assume: Notify
) -> tuple[Table, Table, Table | None]:
    """With the fields that the user chose, and those that say what and where a place is."""
    depots = new_table(sheets.depots, Role.DEPOTS, options, assume) if sheets.depots else None
    fleet = new_table(sheets.fleet, Role.FLEET, options, assume) if sheets.fleet else None
    others = [table for table in (depots, fleet) if table is not None]
    main = told_apart(new_table(sheets.main, Role.STOPS, options, assume), others)
    if empty := [table for table in (*others, *[main] * (depots is None)) if not len(table)]:
        raise InputError(f"{empty[0].sheet.where} has no rows of data; it needs at least one")
    choices, listed = list(choices_in(options)), depots or replace(main, role=Role.DEPOTS)
    require_found(choices, options.texts("where"), [main, listed, *others])
    stops, listed = (_identified(as_chosen(table, choices), options) for table in (main, listed))
    fleet = fleet and as_chosen(fleet, choices)
    if depots:
        stops = roles.without_false_flags(stops, True)
        roles.require_apart(stops, listed, options.texts("depot_id"))
        return stops, listed, fleet
    chosen = {field: column for field, column in listed.columns.items() if column.chosen}
    shared = {f: c for f, c in (stops.columns | chosen).items() if f in _IDENTITY}
    stops = stops.using(shared)
    homes = [each.depot for each in types if isinstance(each.depot, str)]
    listed = listed.using(shared, *_IDENTITY)
    marks = roles.depot_marks(stops, listed, fleet, options.texts("depot_id"), homes, assume)
    stops = roles.without_false_flags(stops, "type" in stops.columns)
    return stops.select(np.flatnonzero(~marks)), listed.select(np.flatnonzero(marks)), fleet


def _identified(table: Table, options: InstanceOptions) -> Table:
    table = with_one_pair(matched(table, Known(), _IDENTITY))
    if not (options.matrix or options.durations):
        require_pair(table)
    return table
