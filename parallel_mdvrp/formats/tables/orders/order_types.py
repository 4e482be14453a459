"""A column that says whether a row is a delivery or a pickup."""

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.meaning.fields import Kind
from parallel_mdvrp.formats.tables.meaning.kinds import (
    LETTERS,
    Known,
    fits,
    order_kind,
    says_pickup,
)
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import holds_flags, read_flags
from parallel_mdvrp.formats.tables.values.roles import says_role
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import quoted


def with_order_type(stops: Table) -> Table:
    """The type of a place may be that of its order. One that says something else is given up."""
    own, pickup = stops.columns.get("type"), stops.columns.get("pickup")
    if own and (fits(own, Kind.ORDER, stops, Known()) or any(map(says_pickup, own.sample))):
        return stops if "order_type" in stops.columns else stops.using({"order_type": own}, "type")
    if own and not own.chosen and not all(says_role(t) or t.lower() == "d" for t in own.sample):
        stops = stops.using({}, "type")
    if pickup and _may_say_yes(pickup, stops.columns.get("demand")):
        problem = "has 1, which may be an amount or mean yes"
        raise pickup.doubt(problem, pickup.read_as("order_type"), pickup.read_as("pickup"))
    both = (c for c in stops.unused if set(map(order_kind, c.sample)) == {"pickup", "delivery"})
    column = stops.columns.get("order_type") or next(both, None)
    return stops.using({"order_type": column}) if column else stops


def _may_say_yes(pickup: Column, demand: Column | None) -> bool:
    if pickup.chosen or pickup.said - {"pickup", "collect", "up"} or not holds_flags(pickup):
        return False
    if pickup.unit or not demand or "delivery" in demand.said:
        return False
    return bool((demand.numbers()[read_flags(pickup)] > 0).any())


def by_order_type(
    customers: Table, delivered: Floats, picked: Floats, assume: Notify
) -> tuple[Floats, Floats]:
    """The amounts of a row that is a pickup are picked up, in whichever column they stand."""
    column = customers.columns["order_type"]
    kinds = kinds_of_orders(column, assume)
    for other in customers.every:
        if other.said - {"is", "flag"} == {"delivery"} and holds_flags(other):
            kinds = np.where((kinds == "pickup") & read_flags(other), "both", kinds)
    is_pickup, has_both = kinds == "pickup", delivered.any(axis=1) & picked.any(axis=1)
    column.require(~(is_pickup & has_both), "contradicts the row's two amounts; correct one")
    column.require(
        (kinds != "both") | picked.any(),
        "needs two amounts; give them in columns 'Delivery' and 'Pickup'",
    )
    moved = delivered * is_pickup[:, None]
    return delivered - moved, picked + moved


def kinds_of_orders(column: Column, assume: Notify) -> np.ndarray:
    if holds_flags(column):
        if not says_pickup(column.heading):
            assume(f"yes in {column.title} means a pickup")
        return np.where(read_flags(column), "pickup", "delivery")
    if unknown := [t for t in column.distinct if t.lower() not in LETTERS and not says_role(t)]:
        assume(f"{quoted(unknown, 4)} in {column.title} means a delivery")
    return np.array(column.parsed(_kind_of))


def _kind_of(text: str) -> str:
    kind = LETTERS.get(text.lower()) or order_kind(text)
    if not kind and says_pickup(text):
        raise ValueError(f"{quoted([text])} is unclear; write 'delivery' or 'pickup'")
    return kind or "delivery"
