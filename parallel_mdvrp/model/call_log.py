"""The orders of past days, from which a dispatcher forecasts."""

from dataclasses import dataclass
from typing import NamedTuple


class Order(NamedTuple):
    """One customer's order on one day."""

    customer: str
    time: float | None
    """Of the call, in the instance's units; None if the order came before the day began."""


@dataclass(frozen=True)
class CallLog:
    """A log of past days, as `read_history` gives it."""

    days: int
    orders: tuple[Order, ...]
    """Of all the days. A customer has at most one per day."""
