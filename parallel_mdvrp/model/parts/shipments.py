"""Goods that are picked up at one stop and delivered at another."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_MAGNITUDE, Places

NO_PARTNER = -1


@dataclass(frozen=True)
class Shipment:
    """One vehicle serves both of its stops, the pickup first; or both are left out."""

    pickup: Any
    """Like the next, a customer's id or its index among the nodes. An `Instance` has the index."""
    delivery: Any
    amount: float | Sequence[float] = 0.0
    """One number per load. An `Instance` holds a tuple."""
    max_time: float = math.inf
    """On board: from the end of the service at the pickup to its start at the delivery."""


def listed_shipments(given: Any, places: Places, loads: int) -> tuple[Shipment, ...] | None:
    """In the form that an instance holds. Raises `InputError`."""
    shipments = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(each, Shipment) for each in shipments):
        raise InputError("shipments must be a list of Shipment")
    index, used, listed = {name: at for at, name in enumerate(places.ids)}, set[int](), []
    for each in shipments:
        try:
            listed.append(_in_form(each, index, places, loads, used))
        except InputError as error:
            ends = (_spelled(end, places) for end in (each.pickup, each.delivery))
            raise InputError("the shipment from {!r} to {!r} ".format(*ends) + str(error)) from None
    return tuple(listed) or None


def amounts_of(shipment: Shipment) -> tuple[Any, ...]:
    amount = shipment.amount
    return tuple(amount) if isinstance(amount, Iterable) else (amount,)


def _in_form(
    shipment: Shipment, index: dict[str, int], places: Places, loads: int, used: set[int]
) -> Shipment:
    ends = [index.get(_spelled(end, places), -1) for end in (shipment.pickup, shipment.delivery)]
    for end in ends:
        if end < places.num_depots:
            raise InputError("has an end that is no customer; list both of its stops")
        if end in used:
            raise InputError(f"uses {places.ids[end]!r} again; give each end a stop of its own")
        used.add(end)
    amounts, limit = amounts_of(shipment), shipment.max_time
    amounts = amounts * loads if amounts == (0,) else amounts
    if len(amounts) != loads or not all(_is_within(each, MAX_MAGNITUDE) for each in amounts):
        raise InputError(f"has the amount {shipment.amount!r}; give one per load, from 0 to 1e15")
    if not _is_within(limit, math.inf):
        raise InputError(f"has max_time {limit!r}; it must be a number, 0 or more")
    amounts, limit = tuple(map(float, amounts)), float(limit)
    return replace(shipment, pickup=ends[0], delivery=ends[1], amount=amounts, max_time=limit)


def _spelled(end: Any, places: Places) -> str:
    is_index = isinstance(end, Integral) and int(end) in range(len(places.ids))
    return places.ids[end] if is_index else str(end)


def _is_within(value: Any, most: float) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= most
