"""Judges each unused column: first by what its values show, and then by its heading."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt, merged
from parallel_mdvrp.formats.tables.evidence import links, times
from parallel_mdvrp.formats.tables.evidence.case import Case, mapped
from parallel_mdvrp.formats.tables.meaning import fields
from parallel_mdvrp.formats.tables.meaning.fields import RULES, Kind, Role
from parallel_mdvrp.formats.tables.meaning.headings import Sense, fields_named, senses
from parallel_mdvrp.formats.tables.meaning.kinds import is_amount, is_numbering
from parallel_mdvrp.formats.tables.meaning.matching import fitting_senses
from parallel_mdvrp.formats.tables.orders.load_columns import is_idle_capacity
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.numbers import is_unlimited
from parallel_mdvrp.formats.tables.values.ranks import holds_levels
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import listed

_CALLED = {"capacity": "a limit", "depot_capacity": "a limit", "pickup": "pickups"}
_NO_LOAD = {"rank", "sequence", "seq", "route", "zone", "region", "area", "group", "class", "level"}
_NO_LOAD |= {"floor", "house", "population", "altitude", "elevation", "distance", "age", "unnamed"}
_NO_LOAD |= {"district", "territory", "cluster", "unit"}


def column_doubts(case: Case) -> Iterator[Doubt]:
    judges = {
        Role.STOPS: (_unplanned, times.missed, *links.OF_STOPS, _urgent, _headed, _unknown_load),
        Role.DEPOTS: (_unplanned, times.missed, _headed),
        Role.FLEET: (_unplanned, times.missed, *links.OF_VEHICLES, _headed, _unknown_number),
    }
    # A vehicle's yes or no may explain a stop's column, so the stops come last.
    for table in case.parts.tables:
        for column in (each for each in table.unused if not _repeats(each, table)):
            yield from filter(None, (judge(column, table, case) for judge in judges[table.role]))
    for table in (each for each in case.parts.tables if case.options.strict and each.unused):
        names = listed([column.title for column in table.unused], 20)
        reading = reduce(merged, (column.read_as("ignore") for column in table.unused))
        yield Doubt(f"{table.sheet.where}: --strict forbids the unused {names}", reading)


def _repeats(column: Column, table: Table) -> bool:
    """Whether it says again what a used column says, and hardly by chance."""
    same = {field for field, used in table.columns.items() if used.cells == column.cells}
    named = fields_named(column.heading, table.role)
    return bool(same) and (len(column.sample) > 2 or not same.isdisjoint(named))


def _unplanned(column: Column, table: Table, case: Case) -> Doubt | None:
    found = (sense.field for sense in fitting_senses(column, table, case.known))
    first = next((field for field in found if field in (*fields.UNPLANNED, *fields.ASIDES)), None)
    if not (first and first in fields.UNPLANNED and column.sample):
        return None
    if not (likely := fields.LIKELY_FIELDS.get(first.name)):
        return column.doubt(f"looks like {first.name}, which cannot be planned here")
    if first.name == "shipments" and case.instance.shipments:
        return None  # Such as the pickup's address.
    return column.doubt(
        f"looks like {first.name}, but is not used", *mapped(column, table, *likely)
    )


def _urgent(column: Column, table: Table, case: Case) -> Doubt | None:
    is_open = case.options.allow_unserved and not table.columns.keys() & {"priority", "rank"}
    if is_open and column.distinct[1:] and holds_levels(column) and column.mostly(lambda t: t[1:]):
        return column.doubt("looks like priorities", column.read_as("priority"))
    return None


def _headed(column: Column, table: Table, case: Case) -> Doubt | None:
    """Numbers show no rule by themselves, so there the heading decides."""
    sure = [s for s in senses(column.heading, table.role) if s.rank < 2 and s.field.kind in RULES]
    lacking = [sense for sense in sure if sense.field.name not in table.columns]
    first = next(iter([*fitting_senses(column, table, case.known), *lacking]), None)
    if not first or not column.sample or _binds_nothing(first, column, table, case):
        return None
    field = first.field
    what = field.name if field in fields.HINTS else _CALLED.get(field.name, RULES.get(field.kind))
    if not what or not (field.kind is Kind.ANY or column.holds_quantities() or first in lacking):
        return None
    readings = mapped(column, table, field.name)
    readings += links.as_skill(column, table, case) if what == fields.EQUIPMENT else []
    if table.role is Role.STOPS and "capacity" in column.said and len(column.sample) == 1:
        readings += [{"capacity": each} for each in _numbers(column)[-1:].tolist() if each]
    return column.doubt(f"looks like {what}, but is not used", *readings)


def _binds_nothing(sense: Sense, column: Column, table: Table, case: Case) -> bool:
    name, used = sense.field.name, table.columns.get(sense.field.name)
    if used and sense.is_exact and (used.chosen or column.said & {"amount", "size"}):
        return True  # The user has chosen between the two, or this is money or floor space.
    if name in ("demand", "a load"):
        return not np.isfinite(case.capacities).any()
    if name == "a limit":  # A capacity may stand in the row of every stop.
        return set(_numbers(column).tolist() or [-1]) <= {0, *case.capacities}
    if name == "capacity":
        return is_idle_capacity(column, table, case.parts.customers)
    return sense.field.kind is Kind.DAY


def _numbers(column: Column) -> Floats:
    with suppress(InputError):
        return np.nan_to_num(column.numbers())
    return np.zeros(0)


def _unknown_load(column: Column, table: Table, case: Case) -> Doubt | None:
    """A capacity that limits nothing suggests that its load, in any language, was missed."""
    limits = [] if table.columns.keys() & {"demand", "pickup"} else [case.capacities]
    limits += map(_numbers, case.idle_capacities)
    is_other = senses(column.heading, table.role) or column.said & _NO_LOAD or is_numbering(column)
    if is_other or not limits or not (values := _numbers(column)).size or values.min() < 0:
        return None
    if any(own.size and values.max() <= own.max() and values.sum() > own.min() for own in limits):
        return column.doubt("looks like a load, but is not used", *mapped(column, table, "demand"))
    return None


def _unknown_number(column: Column, table: Table, case: Case) -> Doubt | None:
    """Among vehicles, nearly every number is a limit or a cost."""
    if is_numbering(column) or not any(map(is_amount, column.sample)):
        return None
    found = fitting_senses(column, table, case.known)
    if column.said == {"no"} or any(map(is_unlimited, column.sample)):
        readings = mapped(column, table, "vehicles")
    elif found and found[0].field.kind is not Kind.POSITION:
        return None
    else:
        is_lacking = not found and np.isinf(case.capacities).all()
        readings = mapped(column, table, "capacity") if is_lacking else []
    return column.doubt("looks like a limit, but is not used", *readings)
