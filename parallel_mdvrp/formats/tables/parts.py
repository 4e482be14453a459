"""Sorts the sheets' rows into depots, vehicles and customers, and gives columns their fields."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from parallel_mdvrp.formats.notices import Notify, ignore, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.choosing import Sheets
from parallel_mdvrp.formats.tables.fleet.columns import (
    fleet_table,
    home_names,
    may_be_capacity,
    with_fleet_fields,
    with_own_notation,
)
from parallel_mdvrp.formats.tables.fleet.naming import Roster
from parallel_mdvrp.formats.tables.fleet.vehicles import capacity_count, read_homes
from parallel_mdvrp.formats.tables.header import Choices, find_header, is_for_fleet, require_found
from parallel_mdvrp.formats.tables.layout import make_table
from parallel_mdvrp.formats.tables.names import DEPOT_WORDS, meaning, nouns
from parallel_mdvrp.formats.tables.orders.access import with_allowed_vehicles, with_assigned_depot
from parallel_mdvrp.formats.tables.orders.kinds import with_letters_spelled, with_order_type
from parallel_mdvrp.formats.tables.orders.load_columns import Limits, idle_capacities, with_loads
from parallel_mdvrp.formats.tables.orders.measures import is_capacity
from parallel_mdvrp.formats.tables.orders.prizes import with_prizes
from parallel_mdvrp.formats.tables.orders.skills import with_mapped_flags_alike, with_skills
from parallel_mdvrp.formats.tables.suspects import refuse_shipments
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.positions import require_pair, with_one_pair
from parallel_mdvrp.formats.tables.values.roles import (
    identify,
    rejoined,
    require_no_depots,
    split,
    without_false_flags,
)
from parallel_mdvrp.formats.tables.values.times import is_release, with_time_unit
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.listing import names_in
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.validation import check_size
from parallel_mdvrp.model.vehicles import VehicleType


@dataclass(frozen=True)
class Parts:
    """The rows of each kind, whichever sheets held them."""

    depots: Table
    fleet: Table | None
    customers: Table
    whole: Table | None
    """The one table that held both depots and customers."""
    depot_names: Places
    """As their own table has them; their ids may get a prefix later."""
    roster: Roster | None = None

    @property
    def tables(self) -> list[Table]:
        return [*self.providers, self.customers]

    @property
    def providers(self) -> list[Table]:
        """Those that say what vehicles can do."""
        return [self.depots] if self.fleet is None else [self.depots, self.fleet]

    @property
    def as_written(self) -> tuple[Table, Table | None, Table | None]:
        """The main table, that of the depots and that of the vehicles."""
        if self.whole is None:
            return self.customers, self.depots, self.fleet
        return rejoined(self.whole, self.depots, self.customers), None, self.fleet

    @property
    def limits(self) -> list[Limits]:
        found = [Limits(self.depots, list(filter(_is_of_vehicles, self.depots.spare)))]
        if self.fleet is not None:
            found.append(Limits(self.fleet, list(filter(may_be_capacity, self.fleet.spare))))
        return found

    @property
    def idle(self) -> list[Column]:
        """The capacities for loads that the stops do not have."""
        loads = [
            *self.customers.all_of("demand").values(),
            *self.customers.all_of("pickup").values(),
        ]
        return [column for own in self.limits for column in idle_capacities(own, loads)]

    def changed(self, customers: Table, providers: Sequence[Table]) -> "Parts":
        depots, *fleet = providers
        return replace(self, customers=customers, depots=depots, fleet=next(iter(fleet), None))


def _is_of_vehicles(column: Column) -> bool:
    """Whether a depot's column is a capacity of its vehicles, and not of the depot itself."""
    said = nouns(column.heading)
    is_own = (
        said & {*DEPOT_WORDS, "total", "storage"}
        and "capacity" not in meaning(column.heading).ranks
    )
    return is_capacity(column) and not is_own and column.holds_quantities()


def read_parts(
    sheets: Sheets, types: Sequence[VehicleType], options: InstanceOptions, assume: Notify
) -> Parts:
    """`types` take the place of a table of vehicles."""
    main, of_depots, fleet = _tables(sheets, options, assume)
    if of_depots is None:
        homes = [] if fleet is None else home_names(fleet)
        homes += [each.depot for each in types if isinstance(each.depot, str)]
        depots, customers = split(main, options.texts("depot_id"), homes, assume)
    else:
        depots, customers = of_depots, main
    with naming(sheets.main.where):
        check_size(len(customers), len(depots))
    ids, labels = identify(depots, customers.select([]), ignore)
    names = Places(ids, labels, len(ids), None, Metric.EUCLIDEAN, ())
    parts = Parts(depots, fleet, customers, main if of_depots is None else None, names)
    parts = _with_orders(_with_vehicles(parts, types), types)
    if parts.fleet is not None:
        parts = replace(parts, fleet=with_own_notation(parts.fleet))
    *providers, customers = (with_time_unit(table, options.time_unit) for table in parts.tables)
    return parts.changed(customers, providers)


def _with_vehicles(parts: Parts, types: Sequence[VehicleType]) -> Parts:
    if parts.fleet is None:
        names = [str(each.name) or f"type {number}" for number, each in enumerate(types, 1)]
        return replace(parts, roster=Roster.of(names) if types else None)
    fleet = with_fleet_fields(parts.fleet, parts.depot_names)
    roster = Roster.of_table(fleet, read_homes(fleet, parts.depot_names))
    return replace(parts, fleet=fleet, roster=roster)


def _with_orders(parts: Parts, types: Sequence[VehicleType]) -> Parts:
    """The loads come last, since almost any column of numbers may be one."""
    customers = with_assigned_depot(parts.customers, parts.depot_names)
    customers = with_allowed_vehicles(customers, parts.roster)
    customers = with_prizes(with_order_type(customers)).claiming("release", is_release)
    customers = with_mapped_flags_alike(customers, parts.providers)
    skills = [skill for each in types for skill in names_in(each.skills)]
    parts = parts.changed(*with_skills(customers, parts.providers, skills))
    return parts.changed(*with_loads(parts.customers, parts.limits, capacity_count(types)))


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
        refuse_shipments(table)
        if not (options.matrix or options.durations):
            require_pair(table)
    depots = tables[1] if of_depots else None
    stops = without_false_flags(with_letters_spelled(tables[0], depots is not None), depots)
    if of_depots:
        require_no_depots(stops, of_depots)
    fleet = fleet_table(of_fleet, fleet_headers[0], options, assume) if of_fleet else None
    return stops, depots, fleet


def _require_fitting(sheets: Sheets, options: InstanceOptions) -> None:
    if sheets.depots and options.texts("depot_id"):
        raise InputError(f"the depots are those of {sheets.depots.where}; drop --depot-id")
    if not sheets.fleet and (named := next(filter(is_for_fleet, options.columns), None)):
        raise InputError(f"--column {named} needs a table of vehicles; give --fleet FILE")
