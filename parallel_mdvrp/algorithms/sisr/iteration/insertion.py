"""A place for a request."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.scan import ALONE
from parallel_mdvrp.core.jit.compile import inlined, signed

NOWHERE, NEW_ROUTE = -1, -2


class Insertion(NamedTuple):
    """Where a customer could go, and what that would add to the solution's value."""

    price: float
    route: int
    at: int
    """The position that it gets."""
    vehicle_type: int
    """That of the route afterwards."""
    kind: int
    """Of the `Request`."""
    other: int
    """The depot of its reload; or for a shipment, as `Candidate.second`."""


@inlined
def insertion_of(price: float, route: int, at: int, vehicle_type: int) -> Insertion:
    return Insertion(price, signed(route), signed(at), signed(vehicle_type), signed(ALONE), 0)
