"""Where routes end. A listed place at which they do becomes a depot without vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.meaning.headings import nouns
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.flags import read_flags
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.fleet.access import ANYONE
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.stops import shipment_at
from parallel_mdvrp.model.support.reordering import as_held, reordered
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.vehicles import VehicleType

OPEN = -1
"""In the place of a node: the route ends at its last stop."""
_AT_HOME = {"depot", "owndepot", "home", "base", "start", "same", "sameasstart", "return", "yes"}
_AT_LAST_STOP = {"open", "openend", "openroute", "any", "anywhere", "noreturn", "no", "last"}
_AT_LAST_STOP |= {f"last{word}" for word in ("stop", "customer", "delivery", "drop", "job")}
_NO_STOPS = {"home", "end", "garage", "parking", "yard", "base"}
_OF_STOPS = {
    **dict.fromkeys(("demand", "other_demand", "pickup", "service", "release", "priorities"), 0.0),
    **{"prizes": np.inf, "windows": (0.0, np.inf), "closed": (), "access": ANYONE, "setup": 0.0},
}
"""Each with what a mere place to end has."""


def find_end(text: str, depots: Places, places: Places) -> int | None:
    depot = depots.find(text)
    return places.find(text) if depot is None else depot


def read_ends(table: Table, depots: Places, places: Places, open_routes: bool) -> list[int | None]:
    """Of each row: a node, `OPEN`, or None for its own depot."""

    def parse(text: str) -> int | None:
        if text and (node := find_end(text, depots, places)) is not None:
            return node
        if key(text).removeprefix("at") in _AT_LAST_STOP:
            return OPEN
        # "None" may as well mean that the route has no end.
        if tidy(text) in BLANKS - {"none"} or key(text) in _AT_HOME:
            return None
        raise ValueError(
            f"{quoted([text])} is no listed place; write a place's id, 'last stop', "
            "or nothing to end at the vehicle's depot"
        )

    column = table.columns.get("end")
    ends = column.parsed(parse) if column else [None] * len(table)
    is_open = np.full(len(table), open_routes)
    for field, returns in (("returns", True), ("open_route", False)):
        if flags := table.columns.get(field):
            is_open |= read_flags(flags, empty=returns) != returns
    if column:
        column.require(
            ~is_open | [end in (None, OPEN) for end in ends],
            "is a place to end, but the route is open; drop one of the two",
            column.read_as("ignore"),
        )
    return [OPEN if each else end for each, end in zip(is_open, ends, strict=True)]


def with_fleet_and_ends(
    instance: Instance,
    fleet: Sequence[VehicleType],
    ends: Sequence[int | None],
    customers: Table,
    assume: Notify,
    **changes: Any,
) -> Instance:
    """`ends` are those of `read_ends`, and `changes` other fields to set at once."""
    count = instance.num_depots
    nodes = sorted({end for end in ends if end is not None and end >= count})
    depot_of = {node: count + at for at, node in enumerate(nodes)}
    fleet = [
        replace(each, open_route=True)
        if end == OPEN
        else each
        if end is None
        else replace(each, end=depot_of.get(end, end))
        for each, end in zip(fleet, ends, strict=True)
    ]
    if nodes:
        visited = [node for node in nodes if _is_stop(instance, node, customers)]
        for node in nodes:
            role = "is still served as a stop" if node in visited else "is no stop"
            assume(f"{quoted([instance.ids[node]])}, where routes end, {role}")
        changes = _with_depots_at(vars(instance) | changes, nodes, visited)
    return instance.with_fleet(fleet, **changes)


def _is_stop(instance: Instance, node: int, customers: Table) -> bool:
    kinds = (column for column in customers.every if "type" in column.said)
    has_amounts = customers.all_of("demand") or customers.all_of("pickup")
    if not has_amounts and any(
        nouns(c.texts[node - instance.num_depots]) & _NO_STOPS for c in kinds
    ):
        return False
    picks_up = instance.pickup is not None and instance.pickup[node].any()
    is_task = instance.service[node] or shipment_at(instance, node)
    return bool(instance.deliveries[node].any() or picks_up or is_task)


def _with_depots_at(fields: dict[str, Any], nodes: list[int], visited: list[int]) -> dict[str, Any]:
    """The nodes are moved behind the depots, or copied there if they are stops as well."""
    count, ids, moved = len(fields["vehicles"]), fields["ids"], set(nodes) - set(visited)
    order = [*range(count), *nodes, *(n for n in range(count, len(ids)) if n not in moved)]
    changes = reordered(fields, order)
    for at, node in enumerate(nodes, count):
        for name in changes.keys() & _OF_STOPS:
            # A place that is no stop keeps its hours.
            if name not in ("windows", "closed") or node not in moved:
                changes[name][at] = _OF_STOPS[name]
        while node not in moved and changes["ids"][at] in ids:
            changes["ids"][at] += " (end)"
    stock = np.append(fields["depot_capacity"], np.full(len(nodes), np.inf))
    return as_held(changes) | {"vehicles": np.zeros(len(stock)), "depot_capacity": stock}
