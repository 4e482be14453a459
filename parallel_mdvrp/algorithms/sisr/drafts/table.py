"""Drafts: copies of the routes in single precision, laid out so that lanes can scan them.

Each route has a slot of its own that mirrors it. An iteration copies the routes that it changes
to spare slots, so giving up costs nothing. A slot is a head, and a row of cells in each field.
"""

import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.jit.compile import by_reference, inlined, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, Singles
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.arrays import Floats, Ints

NO_LEG = -1e18
"""Stands where there is no leg, so that a detour there is never the least."""
NO_PRICE = 3e38
NO_LIMIT = 1e15
ROUNDING = 2e-6
"""Time limits are widened by this share, lest a route that just fits seem late."""
SPARE_SLOTS = 48
"""The most routes that one iteration changes."""
MOST_SORTED = 64
_LEVELS = 1 << 13

PLACE = np.dtype(
    [(name, "f4") for name in ("x", "y", "opens", "closes", "service", "detour", "alone")]
    + [("offer_uses", "i4"), ("demand", "f8")]
)
"""`detour` is what the customer adds to its route now, and `alone` the least that a route of its
own would cost. `offer_uses` says how often its offers may still be used."""
HEAD = np.dtype(
    [(name, "f8") for name in ("excess", "cost", "busy", "overtime", "limit", "value")]
    + [(name, "f8") for name in ("capacity", "slack", "load_rate", "tax_rate", "barrier")]
    + [("time_rate", "f4"), ("size", "i4"), ("first", "i8"), ("vehicle_type", "i8")]
)
"""`excess` is the load less the capacity, `busy` the time without waiting, and `limit` that on
the duration. `first` is the slot's first cell. For the others, see `values`."""


@by_reference
class Drafts(NamedTuple):
    """The slots, and what the iteration at hand has done with them."""

    node: Singles
    x: Singles
    y: Singles
    leg: Singles
    """The one that leads to the position."""
    departure: Singles
    """Like the next five, it is for an insertion into that leg, and empty without windows."""
    earliest_before: Singles
    latest_before: Singles
    earliest_after: Singles
    latest_after: Singles
    lateness: Singles
    heads: NDArray[Any]
    places: NDArray[Any]
    """A record of `PLACE` per node."""
    weight: Floats
    """[route]: what its penalties are multiplied by."""
    slot_of: Ints
    """[route]: its own index, or a spare slot while it is being changed."""
    drafted: Ints
    """The routes in the spare slots, and after them those whose offers were just looked at."""
    offer_price: Singles
    """`LANES` per node, least first: what other routes asked for it when it last looked."""
    offer_route: Singles
    levels: NDArray[np.int16]
    """[order, node]: where a customer comes in each of the orders of insertion."""
    keys: Singles
    queue: Ints
    """The removed customers in the order of their insertion."""


@inlined
def head_of(drafts: Drafts, route: int) -> Any:
    return drafts.heads[unsigned(drafts.slot_of[unsigned(route)])]


@inlined
def node_in(drafts: Drafts, cell: int) -> int:
    return unsigned(drafts.node[wide(cell)])


def new_drafts(problem: Problem, routes: Routes) -> Drafts:
    rows, width = len(routes.size), (routes.nodes.shape[1] // LANES + 3) * LANES
    heads = np.zeros(rows + SPARE_SLOTS, HEAD)
    heads["first"], cells = np.arange(len(heads)) * width, len(heads) * width
    node, x, y, leg = (_aligned(cells, field) for field in range(4))
    timed = [_aligned(cells * problem.has_windows, field) for field in range(4, 10)]
    places, levels = _fixed_tables(problem)
    return Drafts(
        node, x, y, leg, timed[0], timed[1], timed[2], timed[3], timed[4], timed[5],
        heads=heads,
        places=places.copy(),
        weight=np.ones(rows),
        slot_of=np.arange(rows, dtype=np.int32),
        drafted=np.zeros(SPARE_SLOTS + LANES, np.int32),
        offer_price=_aligned(problem.num_nodes * LANES, 0),
        offer_route=_aligned(problem.num_nodes * LANES, 1),
        levels=levels,
        keys=np.zeros(MOST_SORTED + LANES, np.float32),
        queue=np.zeros(problem.num_nodes, np.int32),
    )  # fmt: skip


def _aligned(count: int, field: int) -> Singles:
    """Each field begins at another cache line of a page, so that they do not evict one another."""
    cells = np.zeros(count + 1024, np.float32)
    first = (field * 96 - cells.ctypes.data // 4) % 1024
    return cells[first : first + count]


_FIXED: dict[int, tuple[NDArray[Any], NDArray[np.int16]]] = {}


def _fixed_tables(problem: Problem) -> tuple[NDArray[Any], NDArray[np.int16]]:
    """Made once for as long as the plane lives, since a team sets up drafts in every round."""
    if (key := id(problem.plane)) not in _FIXED:
        ways = np.linalg.norm(problem.plane[problem.near_depots] - problem.plane[:, None], axis=2)
        _FIXED[key] = _places(problem, ways), _levels(problem, ways[:, 0])
        weakref.finalize(problem.plane, _FIXED.pop, key, None)
    return _FIXED[key]


def _places(problem: Problem, ways: Floats) -> NDArray[Any]:
    """Times count from the start of the day, where precision is best."""
    places, dawn = np.zeros(problem.num_nodes, PLACE), problem.opens[: problem.num_depots].min()
    places["x"], places["y"] = problem.plane.T
    places["opens"] = problem.opens[:-1] - dawn
    places["closes"] = np.minimum((problem.closes[:-1] - dawn) * (1 + ROUNDING), NO_LIMIT)
    places["service"], places["demand"] = problem.service[:-1], problem.demand[:-1]
    there_and_back = 2 * ways * (1 - ROUNDING) - problem.rounded
    places["alone"] = (there_and_back + problem.fixed_cost[problem.near_types]).min(axis=1)
    return places


def _levels(problem: Problem, way: Floats) -> NDArray[np.int16]:
    """At random, by demand, far ones first or near ones first, as 3 : 6 : 2 : 1; or by window."""
    orders = [(0 * way, 3), (-problem.demand[:-1], 6), (-way, 2), (way, 1)]
    if problem.has_windows:
        opens, closes = problem.opens[:-1], problem.closes[:-1]
        orders += [(closes - opens, 2), (opens, 1)]
    ranks = [np.unique(key, return_inverse=True)[1] for key, _ in orders]
    levels = np.array([rank * _LEVELS // (rank.max() + 1) for rank in ranks], np.int16)
    return levels.repeat([times for _, times in orders], axis=0)
