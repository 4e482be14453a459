"""Cutting a route at a few legs and joining the stretches anew, as GENI and 4-opt* do.

The route is taken as a cycle of `size + 1` legs, in which its start and its end are one vertex.
They may be different depots: every route that comes out still runs from the one to the other.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.model.arrays import Ints

NOBODY = -1
ROUNDING = 1e-11
"""Costs of solutions that differ by less than this share count as equal."""


class Rewiring(NamedTuple):
    """A move that cuts one route into pieces, and joins them in another order."""

    change: float
    """The distance that it adds."""
    side: int
    """1 if the route is read from its end to its start, else 0."""
    origin: int
    """The first leg that is cut, in that reading."""
    cuts: tuple[int, int, int, int, int, int]
    """Three stretches in their new order, each from one cut to another, in legs past `origin`.

    A stretch from a higher cut to a lower is reversed, and one between equal cuts is empty. What
    lies past the highest cut stays, and what lies before it in no stretch leaves the route.
    """


@inlined
def wrapped(leg: int, legs: int) -> int:
    """`leg % legs` for a leg less than one lap out of range, without the division."""
    return leg + legs if leg < 0 else leg - legs if leg >= legs else leg


@routine
def rewire(nodes: Ints, size: int, move: Rewiring, newcomer: int, ring: Ints) -> int:
    """Rewrite a row, with `newcomer` (or `NOBODY`) put at the first cut. Returns its new size."""
    legs, filled, depot_at, depot_step = size + 1, 0, 0, 1
    if newcomer != NOBODY:
        ring[0], filled = newcomer, 1
    cuts = (*move.cuts, max(move.cuts), legs)
    for stretch in range(4):
        begin, end = cuts[2 * stretch], cuts[2 * stretch + 1]
        step = 1 if begin <= end else -1
        for passed in range(abs(end - begin)):
            at = wrapped(move.origin + begin + step * passed + (step > 0), legs)
            if at == 0:
                depot_at, depot_step = filled, -step if move.side else step
            ring[filled] = nodes[legs - at if move.side else at]
            filled += 1
    nodes[filled] = nodes[legs]
    for at in range(1, filled):
        nodes[at] = ring[wrapped(depot_at + depot_step * at, filled)]
    return filled - 1
