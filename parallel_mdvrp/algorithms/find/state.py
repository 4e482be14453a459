"""What FIND's kernels work on, beside the routes. Each depot has a fixed block of rows."""

import math
from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

# The steps of an iteration, as bits, in the order in which they are taken.
FORCED, ALL_PAIRS, INTER_DEPOT, INTRA_DEPOT, THREE_ROUTE = 1, 2, 4, 8, 16
# Entries of `TabuMemory.counters`.
MOVES, FRUITLESS, ROUND = range(3)
REPAIRED = -math.inf
"""The best value once a repair has come by a feasible solution, which ends it."""


class Phase(NamedTuple):
    """The settings of one phase of the search: its steps, its routes and when it ends."""

    steps: int
    patience: int
    """It ends after so many iterations in a row that do not beat its best solution."""
    tenure: tuple[int, int]
    """For how many moves a customer may not return to a route that it has left."""
    rows: tuple[int, int]
    """The range of routes that it works on."""
    longest_chain: int
    aspiration: bool = True
    rest_rounds: int = 0
    penalties: Penalties = Penalties(0.0, 0.0)
    """What overload and overtime cost in a repair. Zero forbids them."""


@by_reference
class Pairing(NamedTuple):
    """Where the routes lie, and which pairs of them a step looks at."""

    first_row: Longs
    """The first row of each depot, and then the number of rows."""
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
class TabuMemory(NamedTuple):
    """The tabu lists, the counters and the best solution of the present phase."""

    tabu_until: Longs
    """[route, customer]."""
    resting_until: Longs
    """The last round in which each customer may not be forced to move."""
    counters: Longs
    best_value: Floats
    """One number: the value of the phase's best solution, whose rows follow."""
    best_nodes: Ints
    best_size: Ints


class Trade(NamedTuple):
    """An exchange of two spans, each given by its route, first position and number of stops."""

    route: int
    first: int
    stops: int
    other_route: int
    other_first: int
    other_stops: int
    reverse: bool


NO_TRADE = Trade(-1, -1, -1, -1, -1, -1, False)


class Move(NamedTuple):
    """One or two trades, and the change in value that they make together."""

    value: float
    trades: tuple[Trade, Trade]


NO_MOVE = Move(math.inf, (NO_TRADE, NO_TRADE))
