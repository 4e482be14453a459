"""Shipments: a row with two places, or two rows that share a reference.

A row with two places becomes two such rows, so that all else reads the second form alone.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.tables.meaning.fields import OF_PICKUPS
from parallel_mdvrp.formats.tables.meaning.headings import nouns, senses
from parallel_mdvrp.formats.tables.orders.order_types import kinds_of_orders
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, is_empty
from parallel_mdvrp.formats.tables.table import Column, Table, says_something
from parallel_mdvrp.formats.tables.values.amounts import read_limits
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.formats.tables.values.positions import AXES, pair_of
from parallel_mdvrp.formats.tables.values.roles import ids_of
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.support.words import quoted

Pairs = list[tuple[int, int]]
"""The rows of each pickup and its delivery."""
_SHIPMENT = {"shipment", "pair", "paired", "sibling"}
_REFERENCE = {"ref", "reference", "order", "job", "booking", "request", "consignment", "parcel"}
_WINDOW = ("opens", "closes", "window")
_OF_DELIVERIES = (
    *(*_WINDOW, "closed", "closed_from", "closed_until"),
    *(f"{nth}_{each}" for nth in ("second", "third") for each in _WINDOW),
)


def with_shipments(stops: Table, assume: Notify) -> Table:
    """Afterwards the field `shipment` pairs the rows, if there are any."""
    if any(f"pickup_{axis}" in stops.columns for axis in AXES):
        return _doubled(_with_reference(_with_pickup_places(stops)), assume)
    for stray in (stops.columns[f] for f in OF_PICKUPS if f in stops.columns):
        if stray.chosen:
            raise stray.doubt("is for the pickup in a row with two places, and there is none")
    stops = stops.using({}, *OF_PICKUPS)
    own = filter(None, (stops.columns.get("shipment"), stops.columns.get("id"), *stops.unused))
    column = next((each for each in own if _pairs_rows(each, stops)), None)
    if column is None:
        return stops.using({}, "shipment", "max_ride")
    stops = stops.using({"shipment": column})
    if column is stops.columns.get("id"):
        stops = _with_own_ids(stops, column.texts, pairs_in(stops))
    return stops


def pairs_in(stops: Table) -> Pairs:
    if not (column := stops.columns.get("shipment")):
        return []
    picks_up, pairs = _picks_up(stops), []
    for rows in _groups(column, stops):
        if len(rows) == 2 and picks_up[rows].sum() == 1:
            pairs.append((rows[0], rows[1]) if picks_up[rows[0]] else (rows[1], rows[0]))
        elif rows[1:] or nouns(column.heading) & _SHIPMENT:
            problem = f"has {len(rows)} of its rows, {picks_up[rows].sum()} of them a pickup"
            remedy = (
                "give it one pickup and one delivery, and say which is which in a column 'Type'"
            )
            raise column.fault(
                rows[0], f"the shipment {quoted([column.texts[rows[0]]])} {problem}; {remedy}"
            )
    return pairs


def shipment_fields(
    stops: Table, pairs: Pairs, depots: int, fields: dict[str, Any]
) -> dict[str, Any]:
    """The `fields` of an instance, with what the pairs' rows say moved to their shipments."""
    limits, is_end = read_limits(stops, "max_ride"), np.isin(range(len(stops)), pairs)
    if column := stops.columns.get("max_ride"):
        column.require(
            is_end | np.isinf(limits), "limits the time on board of no shipment; empty the cell"
        )
    loads = [fields[name] for name in ("demand", "other_demand") if fields[name] is not None]
    amounts = np.column_stack(loads) + (0 if fields["pickup"] is None else fields["pickup"])
    shipments = []
    for rows in map(list, pairs):
        ends = [depots + row for row in rows]
        amount = _agreed(stops, rows, amounts[ends], amounts[ends] > 0, "amounts")
        shipments.append(
            Shipment(ends[0], ends[1], tuple(amount.tolist()), limits[rows].min().item())
        )
        if (prizes := fields.get("prizes")) is not None and np.isfinite(prizes[ends]).any():
            prizes[ends] = (
                _agreed(stops, rows, prizes[ends], np.isfinite(prizes[ends]), "prizes"),
                0.0,
            )
    for own in (*loads, fields["pickup"]):
        if own is not None:
            own[depots:][is_end] = 0.0
    has_pickups = fields["pickup"] is not None and fields["pickup"].any()
    return fields | {
        "shipments": tuple(shipments),
        "pickup": fields["pickup"] if has_pickups else None,
    }


def _agreed(stops: Table, rows: list[int], values: Floats, is_given: Flags, what: str) -> Any:
    if (is_given.all(axis=0) & (values[0] != values[1])).any():
        problem = f"this shipment's {what} differ from those in row {stops.lines[rows[0]]}"
        raise stops.columns["shipment"].fault(
            rows[1], f"{problem}; correct or empty one of the two"
        )
    return np.where(is_given[0], values[0], values[1])


def _picks_up(stops: Table) -> Flags:
    if column := stops.columns.get("order_type"):
        return np.array(kinds_of_orders(column, ignore)) == "pickup"
    given = [list(map(says_something, each.texts)) for each in stops.all_of("pickup").values()]
    return np.any([[False] * len(stops), *given], axis=0)


def _groups(column: Column, stops: Table) -> list[list[int]]:
    """The rows that share a reference, or of which one names the other."""
    groups, ids = defaultdict(list), stops.columns.get("id")
    for row, text in enumerate(column.texts):
        if tidy(text) not in BLANKS:
            groups[text].append(row)
    named = {text: row for row, text in enumerate(ids.texts)} if ids and ids is not column else {}
    if any(rows[1:] or text not in named for text, rows in groups.items() if text != "0"):
        return list(groups.values())
    pairs = {frozenset((rows[0], named[text])) for text, rows in groups.items() if text in named}
    return sorted(map(sorted, pairs))


def _pairs_rows(column: Column, stops: Table) -> bool:
    """A delivery and a return at one place are no shipment, though they share their order."""
    said = nouns(column.heading)
    if column is stops.columns.get("shipment"):
        return bool(column.chosen or column.sample)
    has_sides = "order_type" in stops.columns or "pickup" in stops.columns
    if not has_sides or not (said & (_SHIPMENT | _REFERENCE) or column is stops.columns.get("id")):
        return False
    picks_up, axes = _picks_up(stops), [stops.columns[axis].cells for axis in pair_of(stops) or ()]
    shared = [rows for rows in _groups(column, stops) if rows[1:]]
    are_pairs = [
        len(rows) == 2
        and picks_up[rows].sum() == 1
        and (not axes or any(a[rows[0]] != a[rows[1]] for a in axes))
        for rows in shared
    ]
    return any(are_pairs) and (all(are_pairs) or bool(said & _SHIPMENT))


def _with_pickup_places(stops: Table) -> Table:
    """Of the same kind as the other places. One of the two may have passed for a constant."""
    wanted = [f"pickup_{axis}" for axis in pair_of(stops) or AXES]
    for field, column in ((f, c) for f in wanted if f not in stops.columns for c in stops.unused):
        if any(s.is_exact and s.field.name == field for s in senses(column.heading, stops.role)):
            stops = stops.using({field: column})
    if not pair_of(stops) or not stops.columns.keys() >= set(wanted):
        given = next(stops.columns[f] for f in OF_PICKUPS if f in stops.columns)
        raise given.doubt("is half of a pickup's place; give both places the same two coordinates")
    return stops


def _with_reference(stops: Table) -> Table:
    """A column such as "Job" names the two ends better than the numbers of their rows."""
    named = (
        c
        for c in stops.unused
        if nouns(c.heading) <= _SHIPMENT | _REFERENCE | {"no", "id", "number"}
    )
    column = next((each for each in named if len(each.distinct) == len(stops)), None)
    return stops.using({"id": column}) if column and "id" not in stops.columns else stops


def _doubled(stops: Table, assume: Notify) -> Table:
    axes = {axis: stops.columns[f"pickup_{axis}"] for axis in pair_of(stops) or ()}
    has_two = [not all(is_empty(c.cells[row]) for c in axes.values()) for row in range(len(stops))]
    rows = np.repeat(np.arange(len(stops)), np.add(has_two, 1)).tolist()
    first = np.array(
        [has_two[row] and rows[at - 1 : at] != [row] for at, row in enumerate(rows)], bool
    )
    second, ids = np.roll(first, 1), ids_of(stops, "", assume)
    table = stops.with_cells(
        [stops.lines[row] for row in rows], lambda c: [c.cells[row] for row in rows]
    )
    _require_on_pickups(table, first | second)
    columns = {f: _kept(table.columns[f], first) for f in OF_PICKUPS if f in table.columns}
    columns |= {
        axis: _kept(table.columns[axis], ~first, columns[f"pickup_{axis}"].cells) for axis in axes
    }
    columns |= {f: _kept(table.columns[f], ~first) for f in _delivery_fields(table, assume)}
    if release := table.columns.get("release"):
        columns |= {
            "release": _kept(release, ~(first | second)),
            "pickup_ready": _kept(release, first),
        }
    kinds = (
        table.columns["order_type"].cells
        if "order_type" in table.columns
        else ["delivery"] * len(rows)
    )
    made = replace(table.every[0], heading="", position=-1)
    ends = [
        "pickup" if a else "delivery" if b else own
        for a, b, own in zip(first, second, kinds, strict=True)
    ]
    columns["order_type"] = replace(table.columns.get("order_type", made), cells=ends)
    columns["shipment"] = replace(made, cells=[f"#{row}" * has_two[row] for row in rows])
    pairs = [(at, at + 1) for at in np.flatnonzero(first).tolist()]
    return _with_own_ids(table.using(columns), [ids[row] for row in rows], pairs)


def _require_on_pickups(table: Table, is_end: Flags) -> None:
    for column in (table.columns[field] for field in OF_PICKUPS if field in table.columns):
        is_idle = np.array([not says_something(text) for text in column.texts])
        column.require(
            is_end | is_idle, "is for a pickup, but the row has no place for one; add that"
        )


def _delivery_fields(table: Table, assume: Notify) -> list[str]:
    """A time from which the row is ready holds for both ends, unless the pickup has its own."""
    fields, opens = [f for f in _OF_DELIVERIES if f in table.columns], table.columns.get("opens")
    if (
        opens
        and "delivery" not in opens.said
        and not table.columns.keys() & {"pickup_opens", "pickup_window"}
    ):
        assume(f"a shipment can be picked up from {opens.title}")
        fields.remove("opens")
    if service := table.columns.get("service"):
        if (
            "pickup_service" in table.columns
            or "delivery" in service.said
            or "drop" in nouns(service.heading)
        ):
            return [*fields, "service"]
        assume(f"{service.title} is spent at both ends of a shipment")
    return fields


def _kept(column: Column, rows: Flags, others: Sequence[Cell] | None = None) -> Column:
    cells = zip(column.cells, rows.tolist(), others or [""] * len(rows), strict=True)
    return replace(column, cells=[cell if is_kept else other for cell, is_kept, other in cells])


def _with_own_ids(stops: Table, given: Sequence[str], pairs: Pairs) -> Table:
    ids = list(given)
    for pickup, delivery in pairs:
        ids[pickup], ids[delivery] = f"{ids[pickup]} pickup", f"{ids[delivery]} delivery"
    column = stops.columns.get("id") or replace(stops.every[0], heading="", position=-1)
    return stops.using({"id": replace(column, cells=ids)})
