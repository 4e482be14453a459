"""A column that says whether a row is a delivery or a pickup."""

from collections import Counter
from dataclasses import replace

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.names import (
    CUSTOMER_WORDS,
    DELIVERY_WORDS,
    DEPOT_WORDS,
    PICKUP_WORDS,
    constraint_in,
    is_one_of,
    key,
    nouns,
    order_kind,
    says_pickup,
)
from parallel_mdvrp.formats.tables.suspects import shipments_error
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import holds_flags, read_flags
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

_HEADINGS = {"type", "kind", "action", "task", "operation", "activity", "service", "typ", "art"}
_HEADINGS |= {"category", "direction"}
_LETTERS = {"p": "pickup", "d": "delivery"}
_LINKS = {"shipment", "pair", "order", "request", "job", "link", "booking", "consignment", "ref"}


def with_letters_spelled(table: Table, has_no_depots: bool) -> Table:
    """Beside P, D is a delivery if the depots are spelled out or are in another table."""
    if not (column := table.columns.get("type")):
        return table
    texts = column.distinct()
    letters = {key(text) for text in texts if not is_one_of(text, DEPOT_WORDS)}
    if letters != set(_LETTERS) or (len(texts) == len(letters) and not has_no_depots):
        return table
    cells = [_LETTERS.get(text.lower(), text) for text in column.texts()]
    return table.using({"type": replace(column, cells=cells)})


def with_order_type(customers: Table) -> Table:
    own = customers.columns.get("type")
    if own and "order_type" not in customers.columns and any(map(_picks_up, own.distinct())):
        return customers.using({"order_type": own}, "type")
    return customers.claiming("order_type", lambda column: _holds_kinds(column, customers))


def _picks_up(text: str) -> bool:
    return order_kind(text) == "pickup" or constraint_in(text) == "pickups"


def _holds_kinds(column: Column, customers: Table) -> bool:
    said, texts = nouns(column.heading), column.sample()
    if _asks_if_pickup(column):
        return bool(texts) and _are_flags(column, customers)
    if said & _HEADINGS or said & PICKUP_WORDS or key(column.heading) in ("pd", "dp"):
        if {key(text) for text in texts} == set(_LETTERS):
            return True
        return len(texts) < 20 and any(map(_picks_up, texts))
    return {order_kind(text) for text in texts} == {"pickup", "delivery"}


def _asks_if_pickup(column: Column) -> bool:
    """Not "Return", which may as well be to the depot."""
    said = nouns(column.heading) - {"is", "flag"}
    return says_pickup(column.heading) and said <= PICKUP_WORDS - {"return"} and holds_flags(column)


def _are_flags(column: Column, customers: Table) -> bool:
    """Under "Pickup", 0 and 1 may as well be amounts."""
    if not column.holds_quantities() or nouns(column.heading) & {"is", "flag"}:
        return True
    demand = customers.columns.get("demand")
    if column.unit or not demand or nouns(demand.heading) & DELIVERY_WORDS:
        return False
    if not (demand.numbers()[read_flags(column)] > 0).any():
        return False
    raise InputError(
        f"{column.sheet.where}: the 1 in column {column.title} may be an amount or mean yes; "
        f"add --column pickup={column.argument} or --column order_type={column.argument}"
    )


def by_order_type(
    customers: Table, delivered: Floats, picked: Floats, assume: Notify
) -> tuple[Floats, Floats]:
    """The amounts of a row that is a pickup are picked up, in whichever column they stand."""
    column = customers.columns["order_type"]
    kinds = _kinds(column, assume)
    for other in customers.spare:
        if nouns(other.heading) - {"is", "flag"} == {"delivery"} and holds_flags(other):
            kinds = np.where((kinds == "pickup") & read_flags(other), "both", kinds)
    is_pickup, has_both = kinds == "pickup", delivered.any(axis=1) & picked.any(axis=1)
    column.require(~(is_pickup & has_both), "contradicts the row's two amounts; correct one")
    column.require(
        (kinds != "both") | picked.any(),
        "needs two amounts; give them in columns 'Delivery' and 'Pickup'",
    )
    moved = delivered * is_pickup[:, None]
    return delivered - moved, picked + moved


def _kinds(column: Column, assume: Notify) -> np.ndarray:
    if holds_flags(column):
        if not says_pickup(column.heading):
            assume(f"yes in {column.title} means a pickup")
        return np.where(read_flags(column), "pickup", "delivery")
    unknown = []

    def parse(text: str) -> str:
        kind = _LETTERS.get(key(text)) or order_kind(text)
        if not kind and says_pickup(text):
            raise ValueError(f"{quoted([text])} is unclear; write 'delivery' or 'pickup'")
        if not kind and not is_one_of(text, CUSTOMER_WORDS):
            unknown.append(text)
        return kind or "delivery"

    kinds = np.array(column.parsed(parse))
    if unknown:
        assume(f"{quoted(unknown, 4)} in {column.title} means a delivery")
    return kinds


def refuse_linked_orders(customers: Table, delivers: Flags, picks_up: Flags) -> None:
    """If each pickup shares a number with one delivery, its goods go there and not to a depot."""
    for column in (each for each in customers.spare if nouns(each.heading) & _LINKS):
        if nouns(column.heading) & {"type", "date", "value", "status"}:
            continue
        texts = np.array(column.texts())
        sources, targets = (Counter(texts[rows]) for rows in (picks_up & ~delivers, delivers))
        del sources[""]
        if sources and all(count == targets[text] == 1 for text, count in sources.items()):
            raise shipments_error(customers, column)
