"""What the search's kernels work on, beside the routes.

A row of `Routes` is a trip. Several trips may share a vehicle, and with it a duration limit.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

# Entries of `TabuMemory.figures`.
COST, OVERLOAD, OVERTIME, LOAD_WEIGHT, TIME_WEIGHT, BEST_COST, LEAST_EXCESS, BAR = range(8)
# Entries of `TabuMemory.counters`.
ITERATION, LOGGED = range(2)


class TabuRules(NamedTuple):
    """The constants of one tabu search, worked out from its parameters and its problem."""

    tenure: int
    penalty_factor: float
    diversification: float
    """Already multiplied by the root of the number of attributes."""
    load_unit: float
    """The distance that a unit of load is worth at first."""
    margin: float
    """Solutions within this share of the best are logged too, now and then."""


@by_reference
class TripLimits(NamedTuple):
    """The vehicle and the limits of each trip, and the duration of each vehicle's trips."""

    vehicle: Longs
    """Like the next three, one value per trip."""
    capacity: Floats
    opening_cost: Floats
    """The length of the trip without stops, if it is not driven then; else 0."""
    opening_time: Floats
    max_duration: Floats
    """Like the next, one value per vehicle."""
    duration: Floats


@by_reference
class MovePrices(NamedTuple):
    """The cost of inserting and removing each customer, kept until a move changes its trip."""

    stale: Flags
    insertion: Floats
    """[trip, node]: the distance added; infinite for depots and for the trip's own stops."""
    removal: Floats
    """The distance added by taking each customer out."""
    leaving: Floats
    """The same with the change in penalties, at the present weights."""


@by_reference
class TabuMemory(NamedTuple):
    """What the search remembers of its past, and its running totals.

    An attribute is the fact that a customer is on a trip; the tables are [trip, customer].
    """

    tabu_until: Longs
    times_added: Longs
    aspiration: Floats
    """The cost of the best feasible solution that had the attribute."""
    figures: Floats
    counters: Longs


@by_reference
class SolutionLog(NamedTuple):
    """The solutions that the kernel has found and Python has yet to collect."""

    stops: Ints
    """[entry, place]: the stops of all trips, one after another."""
    sizes: Ints
    cost: Floats
    excess: Floats
