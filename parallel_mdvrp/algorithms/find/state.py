"""What FIND's kernels work on, beside the routes. Each depot has a fixed block of rows."""

import math
from typing import NamedTuple

from parallel_mdvrp.core.jit.reference import by_reference
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

# The steps of an iteration, as bits, in the order in which they are taken.
FORCED, ALL_PAIRS, INTER_DEPOT, INTRA_DEPOT, THREE_ROUTE = 1, 2, 4, 8, 16
# Entries of `Memory.counters`.
ITERATION, FRUITLESS, ROUND = range(3)
REPAIRED = -math.inf
"""The best value once a repair has come by a feasible solution, which ends it."""


class Phase(NamedTuple):
    steps: int
    patience: int
    """It ends after so many iterations in a row that do not beat its best solution."""
    tenure: tuple[int, int]
    rows: tuple[int, int]
    """The range of routes that it works on."""
    longest_chain: int
    aspiration: bool = True
    rest_rounds: int = 0
    weights: tuple[float, float] = (0.0, 0.0)
    """Of overload and overtime, in a repair. Zero forbids them."""


@by_reference
class Layout(NamedTuple):
    first_row: Longs
    """Of each depot, and the number of rows last."""
    partners: Flags
    """[depot, depot]: whether the inter-depot step pairs them."""
    changed: Flags
    """The routes that have yet to be reordered and evaluated."""
    centres: Floats
    offered: Flags
    """The routes with stops, and the first without at each depot."""
    facing: Flags
    """[route, depot]: whether it is in the half of its own depot's routes nearer to that one."""
    bound: Floats
    """[route, later route]: no move between the two is better; minus infinity if unknown."""
    ring: Ints


@by_reference
class Memory(NamedTuple):
    tabu_until: Longs
    """[route, customer]."""
    resting_until: Longs
    """The last round in which each customer may not be forced to move."""
    counters: Longs
    best_value: Floats
    """One number: of the phase's best solution, whose rows follow."""
    best_nodes: Ints
    best_size: Ints


Trade = tuple[int, int, int, int, int, int]
"""The route, first position and stops of a span, then those of the span that it trades with."""
NO_TRADE = (-1, -1, -1, -1, -1, -1)


class Move(NamedTuple):
    value: float
    trades: tuple[Trade, Trade]


NO_MOVE = Move(math.inf, (NO_TRADE, NO_TRADE))
