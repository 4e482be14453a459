"""What the search's kernels work on, beside the routes.

A row of `Routes` is a trip. Several trips may share a vehicle, and with it a duration limit.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.reference import by_reference
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

# Entries of `Memory.figures`.
COST, OVERLOAD, OVERTIME, LOAD_WEIGHT, TIME_WEIGHT, BEST_COST, LEAST_EXCESS, BAR = range(8)
# Entries of `Memory.counters`.
ITERATION, LOGGED = range(2)


class Rules(NamedTuple):
    tenure: int
    penalty_factor: float
    diversification: float
    """Already multiplied by the root of the number of attributes."""
    load_unit: float
    """The distance that a unit of load is worth at first."""
    margin: float
    """Solutions within this share of the best are logged too, now and then."""


@by_reference
class Fleet(NamedTuple):
    vehicle: Longs
    """Like the next three, one value a trip."""
    capacity: Floats
    opening_cost: Floats
    """The length of the trip without stops, if it is not driven then; else 0."""
    opening_time: Floats
    max_duration: Floats
    """Like the next, one value a vehicle."""
    duration: Floats


@by_reference
class Prices(NamedTuple):
    """Only those of the trips that a move changed are worked out again."""

    stale: Flags
    insertion: Floats
    """[trip, node]: the distance added; infinite for depots and for the trip's own stops."""
    removal: Floats
    """The distance added by taking each customer out."""
    leaving: Floats
    """The same with the change in penalties, at the present weights."""


@by_reference
class Memory(NamedTuple):
    """An attribute is a customer's being on a trip; the tables are [trip, customer]."""

    tabu_until: Longs
    times_added: Longs
    aspiration: Floats
    """The cost of the best feasible solution that had the attribute."""
    figures: Floats
    counters: Longs


@by_reference
class Log(NamedTuple):
    """Solutions that Python has yet to collect."""

    stops: Ints
    """[entry, place]: of all trips, one after another."""
    sizes: Ints
    cost: Floats
    excess: Floats
