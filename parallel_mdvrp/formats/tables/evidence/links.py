"""Values that tie a stop to a depot, a vehicle or another stop, or that set vehicles apart."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from functools import reduce
from itertools import chain

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt, Reading, merged
from parallel_mdvrp.formats.tables.evidence.case import Case, mapped
from parallel_mdvrp.formats.tables.evidence.rows import is_headed
from parallel_mdvrp.formats.tables.meaning.headings import concepts
from parallel_mdvrp.formats.tables.orders.skills import is_equipment, names_in_column
from parallel_mdvrp.formats.tables.table import SAMPLE, Column, Table, nth
from parallel_mdvrp.formats.tables.values.clock import day_in, is_quantity
from parallel_mdvrp.formats.tables.values.flags import holds_flags, read_flags
from parallel_mdvrp.formats.tables.values.lists import folded, items_in
from parallel_mdvrp.model.parts.stops import partners_of

_ORDINARY = {"ambient", "dry", "normal", "standard", "regular", "any", "trocken", "sec", "seco"}
"""Among words that ask something of a vehicle, these likely ask nothing."""
_BY_CHANCE = 0.05
_REFERENCE = re.compile(r"\d{4,}|\S*[^\W\d]\S*\d")
_SHIPMENTS = "as for shipments from one stop to another"


def _refers_to(column: Column, ids: Collection[str], knows: Callable[[str], bool]) -> bool:
    """Whether all its values are such ids, and hardly by chance, as small numbers would be."""
    if len(ids) < 2 or not column.sample or is_headed(column) or "distance" in column.said:
        return False
    items = set[str]()
    for text in chain(column.sample, column.texts):
        items.update(own := items_in(text, knows))
        if not all(map(knows, own)) or not items:
            return False
    if not all(map(str.isdecimal, items)) or column.said & {"depot", "vehicle", "driver"}:
        return True
    largest = max(map(int, items))
    density = sum(each.isdecimal() and int(each) <= largest for each in ids) / (largest or 1)
    return min(density, 1) ** len(items) < _BY_CHANCE


def _holds_depots(column: Column, table: Table, case: Case) -> Doubt | None:
    if _refers_to(column, case.parts.depot_names.ids, case.known.is_depot):
        return column.doubt("holds depots", *mapped(column, table, "assigned_depot", "end"))
    return None


def _holds_ids(column: Column, table: Table, case: Case) -> Doubt | None:
    depots, roster, instance = case.parts.depot_names, case.parts.roster, case.instance
    if roster and roster.names[1:] and _refers_to(column, roster.rows, roster.knows):
        return column.doubt("holds vehicles", *mapped(column, table, "allowed_vehicles"))
    own = table.columns.get("id") or table.columns.get("name")
    is_stop = _refers_to(
        column, instance.ids, lambda t: instance.index.get(t, 0) >= len(depots.ids)
    )
    if (
        own
        and is_stop
        and any(t not in ("", o) for t, o in zip(column.texts, own.texts, strict=True))
    ):
        return column.doubt(f"holds other stops, {_SHIPMENTS}", *mapped(column, table, "shipment"))
    return None


def _shares_words(column: Column, table: Table, case: Case) -> Doubt | None:
    """With a column in which the vehicles differ."""
    is_other = column.mostly(is_quantity) or column.mostly(day_in) or is_headed(column)
    if not (fleet := case.parts.fleet) or not 0 < len(column.sample) < SAMPLE or is_other:
        return None
    for other in (*fleet.all_of("skills").values(), *fleet.unused):
        if len(set(other.texts)) > 1 and (
            shared := names_in_column(column) & names_in_column(other)
        ):
            offered = mapped(other, fleet, "skills") if other in fleet.unused else []
            as_lists = reduce(merged, mapped(column, table, "skills") + offered)
            as_flags = _needing(column, table, other, fleet, min(shared))
            return column.doubt(f"has words of the vehicles' {other.title}", as_lists, as_flags)
    return None


def _needing(column: Column, stops: Table, other: Column, fleet: Table, word: str = "") -> Reading:
    """The stops that say that word, or anything special, need the vehicles that say it, or yes."""
    field = nth("skills", max(len(table.all_of("skills")) for table in (stops, fleet)))
    asked = [word] if word else [text for text in column.sample if folded(text) not in _ORDINARY]
    asks = column.read_as(field, "" if holds_flags(column) else f"={','.join(asked)}")
    return merged(asks, other.read_as(field, "" if holds_flags(other) else f"={word}"))


def as_skill(column: Column, stops: Table, case: Case) -> list[Reading]:
    """With each yes or no of the vehicles that speaks of the same, as "Fridge" does of "Frozen"."""
    said, fleet = column.said.union(*map(concepts, column.sample)), case.parts.fleet
    alike = (other for other in (fleet.unused if fleet else ()) if other.said & said)
    return [
        _needing(column, stops, other, fleet) for other in alike if fleet and holds_flags(other)
    ]


def _rows_by_text(column: Column) -> list[list[int]]:
    groups = defaultdict(list)
    for row, text in enumerate(column.texts):
        groups[text].append(row)
    return [rows for text, rows in groups.items() if text]


def _pairs_rows(column: Column, table: Table, case: Case) -> Doubt | None:
    """A reference that two rows share, of which one picks up what the other gets."""
    instance = case.instance
    is_twice = 1 < len({*column.cells} - {""}) <= len(table) / 2
    is_twice &= column.mostly(_REFERENCE.fullmatch)
    if holds_flags(column) or column.mostly(day_in) or (instance.pickup is None and not is_twice):
        return None
    pairs = [case.nodes[rows] for rows in _rows_by_text(column)]
    pairs = [nodes for nodes in pairs if partners_of(instance)[nodes[0]] not in nodes[1:]]
    if instance.pickup is not None:
        picks_up = np.asarray(instance.pickup.any(axis=1) & ~instance.deliveries.any(axis=1))
        pairs = [nodes for nodes in pairs if picks_up[nodes].any()]
        if 2 * len(pairs) < picks_up.sum() or any(picks_up[nodes].all() for nodes in pairs):
            return None
    if pairs and all(len(nodes) == 2 and instance.distance(*nodes) for nodes in pairs):
        return column.doubt(f"pairs the rows, {_SHIPMENTS}", *mapped(column, table, "shipment"))
    return None


def _numbers_routes(column: Column, table: Table, case: Case) -> Doubt | None:
    """1, 2, 3 and so on among the stops of each vehicle."""
    vehicles = table.columns.get("allowed_vehicles")
    groups = _rows_by_text(vehicles) if vehicles and column.mostly(str.isdecimal) else []
    routes = [[column.texts[row] for row in rows if column.texts[row]] for rows in groups]
    is_order = all(set(own) == set(map(str, range(1, len(own) + 1))) for own in routes)
    if is_order and any(own[1:] for own in routes):
        return column.doubt("looks like a fixed order of stops", *mapped(column, table, "sequence"))
    return None


def _sets_apart(column: Column, fleet: Table, case: Case) -> Doubt | None:
    """A yes or no in which the vehicles differ, or words for their state."""
    if not holds_flags(column):
        is_state = column.said & {"status", "availability"} and len(column.distinct) > 1
        usual = column.read_as("available", f"={max(column.texts, key=column.texts.count)}")
        return column.doubt("may show a vehicle that is not in use", usual) if is_state else None
    stops = case.parts.customers
    few = [
        c
        for c in stops.unused
        if len(c.sample) < 5 and (holds_flags(c) or not c.mostly(is_quantity))
    ]
    # Equipment that no column of the stops could be asking for binds nothing.
    if len(set(read_flags(column))) == 1 or (is_equipment(column) and not few):
        return None
    readings = [reading for each in few for reading in as_skill(each, stops, case)]
    readings += [] if is_equipment(column) else mapped(column, fleet, "available")
    return column.doubt("sets some vehicles apart, but is not used", *readings)


OF_STOPS = (_holds_depots, _holds_ids, _shares_words, _pairs_rows, _numbers_routes)
OF_VEHICLES = (_holds_depots, _sets_apart)
